"""The Jacobian of a hypergraph's log ratios, as the rates of a random walk.

Draw one of an edge's r-tuples with probability proportional to its product of x, and let N_v
count v in it. Then v's term is proportional to E[N_v], and its logarithmic derivative in x_j is
E[N_v N_j] / E[N_v]. The rate from v to j is that, times the term's share of v's row.
"""

from collections.abc import Iterator

import numpy as np
from scipy.sparse import csr_array

from tenrho.arrays import Floats, Indices
from tenrho.hypergraph.product import Product
from tenrho.hypergraph.terms import Terms
from tenrho.wide import Wide

# Edges up to this size get an exact arc for each pair of members. A larger one gets a relay, which
# is exact for a full edge, and near enough for a short one that Newton's method barely slows.
_PAIRS = 4

Arcs = tuple[Indices, Indices, Floats]


def rates(product: Product, x: Wide) -> csr_array:
    n, order, terms = len(x.mantissa), product.order, product.terms
    pattern, x = terms.pattern, Wide(*x.split())
    if not pattern.edges:
        return csr_array((n, n))
    slots = terms.at(x, product.wide_weights())
    slot_of_pin = np.repeat(np.arange(pattern.edges), pattern.sizes())
    short_pins = pattern.indptr[terms.short_edges]
    slot_of_pin[:short_pins] = pattern.edges + np.arange(short_pins)
    own = slots.take(slot_of_pin)
    shares = _quotient(
        own, product.sums(slots, Wide(*Wide(np.ones(n)).split()), 1).take(pattern.members)
    )

    arcs = list(_short_pairs(product, x, own, shares))
    states = n
    for size, first, last in terms.groups():
        pins = slice(pattern.indptr[first], pattern.indptr[last])
        members, share = pattern.members[pins].reshape(-1, size), shares[pins].reshape(-1, size)
        if size > _PAIRS:
            relays = np.repeat(np.arange(states, states + last - first, dtype=np.int32), size)
            states += last - first
            inward, outward = _relay_rates(own.mantissa[pins].reshape(-1, size), order)
            arcs.append((members.ravel(), relays, (share * inward).ravel()))
            arcs.append((relays, members.ravel(), outward.ravel()))
        elif size == order:
            arcs += [_towards(place, members, share) for place in range(size)]
    return _gathered(arcs, states)


def _relay_rates(terms: Floats, order: int) -> tuple[Floats, Floats]:
    """The rates into and out of each edge's relay, from terms that share an exponent by row.

    The relay leads to j at the rate E[N_j]. The rate into it makes v's total what it would be if
    the tuple's spare places were dealt out independently.
    """
    counts = order * (terms / terms.sum(axis=1, keepdims=True))
    shortfall = order - terms.shape[1]
    variance = (counts - 1) * (shortfall + 1 - counts) / max(shortfall, 1)
    return order * (1 - variance / (counts * (order - counts))), counts


def _short_pairs(product: Product, x: Wide, own: Wide, shares: Floats) -> Iterator[Arcs]:
    """Marking j multiplies the term of v by E[N_v N_j] / E[N_v]."""
    terms = product.terms
    edges = terms.edges_below(min(_PAIRS + 1, product.order))
    if not edges:
        return
    small = Terms(terms.pattern.first(edges), product.order)
    weights = product.wide_weights().take(slice(edges))
    indptr, members = small.pattern
    for place in range(small.sizes[-1]):
        marked = small.at(x, weights, place).take(slice(edges, None))
        for size, first, last in small.groups():
            if size > max(place, 1):
                pins = slice(indptr[first], indptr[last])
                rate = shares[pins] * _quotient(marked.take(pins), own.take(pins))
                yield _towards(place, members[pins].reshape(-1, size), rate.reshape(-1, size))


def _towards(place: int, members: Indices, rate: Floats) -> Arcs:
    """The arcs from the other members of each edge to the one at this place."""
    targets = np.repeat(members[:, place], members.shape[1] - 1)
    return np.delete(members, place, 1).ravel(), targets, np.delete(rate, place, 1).ravel()


def _quotient(top: Wide, bottom: Wide) -> Floats:
    assert top.exponent is not None and bottom.exponent is not None
    return Wide(top.mantissa / bottom.mantissa, top.exponent - bottom.exponent).floats()


def _gathered(arcs: list[Arcs], states: int) -> csr_array:
    if not arcs:
        return csr_array((states, states))
    sources, targets, values = map(np.concatenate, zip(*arcs, strict=True))
    return csr_array((values, (sources, targets)), shape=(states, states))
