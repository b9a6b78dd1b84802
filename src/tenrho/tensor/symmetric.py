"""Symmetric tensors, held as one entry for each set of permutations.

The entry that stands for a set has its indices in ascending order. docs/internals/proofs.md counts
the roundings.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import ROUNDOFF, TINY, Floats, Indices, Mask, Offsets
from tenrho.tensor.layout import Entries, group
from tenrho.tensor.rows import Rows
from tenrho.wide import Wide

#: The most indices, over all entries, that listing the permutations may produce.
MAX_LISTED = 2 * 10**8


class FoldedRows(Rows):
    """The rows of a symmetric tensor, in which each tail stands for all its orders.

    A tail's value is multiplied by the number of those orders. That changes neither
    T x^(m-1), G(T) nor M(T), so everything that reads rows gives the symmetric tensor's answer.
    """

    def __init__(self, entries: Entries, symmetric: bool | None, exact: bool = False) -> None:
        """exact tells that no value was rounded when it was multiplied."""
        super().__init__(entries, symmetric)
        self.exact = exact

    def __reduce__(self) -> tuple[Any, ...]:
        return FoldedRows, (self.entries, self.symmetric, self.exact)

    @property
    def rounding(self) -> float:
        return super().rounding + (4 * self.order + 6) * ROUNDOFF

    def restrict(
        self, indices: Indices, labels: Indices | None = None, heads: Mask | None = None
    ) -> Rows:
        rows = super().restrict(indices, labels, heads)
        symmetric = self.symmetric and heads is None
        return self if rows is self else FoldedRows(rows.entries, symmetric, self.exact)

    def equitable_classes(self) -> Indices | None:
        """Rounding the multiples could have made unequal values equal, unless none was rounded."""
        return super().equitable_classes() if self.exact else None


def representatives(coords: NDArray[Any], values: Floats, n: int) -> Entries:
    """As layout.group, with one entry for all the permutations that are given.

    Entries with the same indices in the same order add first. Permutations must then agree.
    """
    if (coords[:-1] <= coords[1:]).all():
        return group(coords, values, n)
    order = len(coords)
    keys = np.vstack([np.sort(coords, axis=0), coords])
    given = group(keys, values, n)
    totals = given.values
    if not values.all():
        # Grouping drops a zero, which must agree with its permutations like any other value.
        given = group(keys, np.where(values > 0, 1.0, TINY), n)
        nonzero, totals = totals, np.zeros(len(given.values))
        totals[given.values >= 1] = nonzero
    ascending, written = np.split(given.coords(), [order])
    repeats = (ascending[:, 1:] == ascending[:, :-1]).all(axis=0)
    if (unequal := repeats & (totals[1:] != totals[:-1])).any():
        k = int(unequal.argmax())
        one, other = (f"{totals[j]} at {tuple(written[:, j].tolist())}" for j in (k, k + 1))
        raise ValueError(
            f"the tensor is not symmetric: it has {one} and {other}; "
            "with symmetric=True, give each entry once or give its permutations equal values"
        )
    first = np.append(True, ~repeats)
    return group(ascending[:, first], totals[first], n)


def permutation_counts(coords: NDArray[Any]) -> Wide:
    """The multinomial m! / (a_1! a_2! ...) of each ascending entry, whose indices come a_j times.

    It is exact below 2^53 / m, and takes 2m roundings otherwise.
    """
    run = np.ones(coords.shape[1])
    counts = Wide(*Wide(run).split())
    for place in range(1, len(coords)):
        run = np.where(coords[place] == coords[place - 1], run + 1, 1)
        counts = Wide(*Wide(counts.mantissa * (place + 1) / run, counts.exponent).split())
    return counts


def folded(entries: Entries) -> FoldedRows:
    """The operator: an entry joins the row of each of its distinct indices."""
    coords = entries.coords().astype(np.int32)
    counts, exponents = permutation_counts(coords).split()
    fractions, powers = Wide(entries.values).split()
    headed, source = _each_at(coords, 0)
    repeats = (headed == headed[0]).sum(axis=0)
    tails = counts[source] * repeats / len(coords)
    values = Wide(tails * fractions[source], (exponents + powers)[source]).floats()
    if np.isinf(values).any():
        place = tuple(coords[:, source[np.isinf(values).argmax()]].tolist())
        raise ValueError(
            f"the permutations of the entry at {place} add up to more than a double can hold; "
            "scale the tensor down"
        )
    # Up to order 11 a multiple has under 26 bits, so its product with a value of 26 bits is exact.
    exact = len(coords) == 2 or (len(coords) < 12 and not (fractions * 2**26 % 1).any())
    return FoldedRows(group(headed, values, len(entries.indptr) - 1), True, exact)


def expanded(entries: Entries) -> Entries:
    """Every permutation of every entry."""
    coords, values = entries.coords().astype(np.int32), entries.values
    with np.errstate(over="ignore"):
        total = permutation_counts(coords).floats().sum()
    if total > MAX_LISTED / len(coords):
        raise ValueError(
            f"this must list every permutation of the symmetric tensor's entries, and {total:.3g} "
            "are too many; T.coords and T.values hold each entry once"
        )
    for place in range(len(coords) - 1):
        coords, source = _each_at(coords, place)
        values = values[source]
    return group(coords, values, len(entries.indptr) - 1)


def _each_at(coords: Indices, place: int) -> tuple[Indices, Offsets]:
    """Copies of the entries, with each distinct index from this place on moved to it in turn.

    Those indices ascend, and the ones left behind still do. Also returns each copy's entry.
    """
    distinct = np.ones((len(coords) - place, coords.shape[1]), np.bool_)
    distinct[1:] = coords[place + 1 :] != coords[place:-1]
    source = np.nonzero(distinct)[1]
    copies, start = coords[:, source], 0
    for moved, stop in enumerate(np.cumsum(distinct.sum(axis=1)), place):
        span = copies[place : moved + 1, start:stop]
        span[:], start = np.roll(span, 1, axis=0), stop
    return copies, source
