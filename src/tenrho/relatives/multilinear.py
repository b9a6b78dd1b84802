"""The operator whose radius gives a singular value. docs/internals/proofs.md derives it.

One mode, the rows, is eliminated: given the vectors of the others, its best vector is a power of
the row sums g. The indices of the other modes stand side by side as the operator's n indices, and
the solver's vector v stands for x = v^b, with a power b for each mode.
"""

from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from tenrho.arrays import ROUNDOFF, Floats, Indices
from tenrho.hypergraph.pattern import Pattern, offsets
from tenrho.protocol import Cost
from tenrho.relatives.adjoint import Adjoint
from tenrho.relatives.arithmetic import PLAIN_BITS, bits, doubled, power, times, two_doubles
from tenrho.relatives.form_gradient import FormGradient
from tenrho.relatives.undirected import Undirected
from tenrho.tensor import equitable
from tenrho.tensor.layout import Entries
from tenrho.tensor.rows import Rows
from tenrho.wide import Wide

# With more columns than this, an entry is a relay too, in place of an arc for each pair of them.
_FEW_COLUMNS = 3


class Exponents(NamedTuple):
    """The reciprocals of p, exact and with a sum of 1, and how the solver sees them."""

    rows: Fraction
    #: For each column of the tails.
    columns: tuple[Fraction, ...]
    #: x^p = v^order.
    order: int
    #: The values count as divided by 2^scale, which keeps the radius within range.
    scale: int


class Multilinear(Undirected):
    """Implements protocol.Operator, for the radius (sigma / 2^scale)^(1 / (1 - exponents.rows)).

    There is at least one entry, and no row is empty. Index j comes only in column modes[j].
    """

    def __init__(self, entries: Entries, modes: Indices, exponents: Exponents) -> None:
        self.entries, self._modes, self._exponents = entries, modes, exponents
        self.n, self.order = len(modes), exponents.order
        # As a square tensor, the rows are further indices, which are in no tail.
        indptr = np.append(np.zeros(self.n, np.int64), entries.indptr)
        self._square = Rows(entries._replace(indptr=indptr), symmetric=False)
        self._adjoint = Adjoint(entries, self.n)

        powers = [self.order * q for q in exponents.columns]
        self.symmetric, self._is_x = len(set(powers)) == 1, set(powers) == {1}
        self._powers = two_doubles(powers)
        self._divisors = two_doubles(b - self.order for b in powers)
        self._row_power = two_doubles([exponents.rows / (1 - exponents.rows)])
        self._plain = FormGradient(entries, modes, self._row_power[0], exponents.scale)
        of_powers = (12 * self.order + 16 * len(powers) + 24) * ROUNDOFF
        self.rounding = 1.01 * (self._square.rounding + self._adjoint.rounding + of_powers)

    @property
    def cost(self) -> Cost:
        (count, width), rows = self.entries.tails.shape, len(self.entries.indptr)
        arcs = count * width * (4 if width > _FEW_COLUMNS else width + 1)
        return Cost(3 * count * width + 20 * (rows + self.n), arcs)

    def vectors(self, v: Wide) -> tuple[Wide, Wide]:
        """The best vector h for the rows, and x, at a positive v."""
        x = self._x(v)
        exponent = None if x.exponent is None else self._with_rows(x.exponent, 0)
        sums = self._square.ratios(Wide(self._with_rows(x.mantissa, 1), exponent))
        g = doubled(sums.take(slice(self.n, None)), -self._exponents.scale)
        return power(g, self._row_power), x

    def ratios(self, v: Wide) -> Wide:
        x = self._x(v)
        if self._plain.bits(bits(x)) < PLAIN_BITS:
            gradient = Wide(self._plain(x.mantissa, flush=False))
        else:
            gradient = doubled(self._adjoint.gradient(*self.vectors(v)), -self._exponents.scale)
        return times(gradient, power(v, self._by_index(self._divisors)))

    def multiply(self, v: Floats) -> Floats:
        with np.errstate(all="ignore"):
            x = v if self._is_x else v ** self._powers[self._modes, 0]
            gradient = self._plain(x, flush=True)
            return gradient if self._is_x else np.where(v > 0, gradient * x / v, 0)

    def rates(self, v: Wide) -> csr_array:
        """Each row is a relay, which follows the mean of its entries' tails."""
        (indptr, tails, values), n, states = self.entries, self.n, self._square.n
        h, x = self.vectors(v)
        rows = np.repeat(np.arange(len(indptr) - 1, dtype=np.int32), np.diff(indptr))
        terms = np.log(values) + x.log()[tails].sum(axis=1)
        of_row = np.exp(terms - np.maximum.reduceat(terms, indptr[:-1])[rows])
        of_row /= np.add.reduceat(of_row, indptr[:-1])[rows]
        terms += h.log()[rows]
        totals = self._adjoint.gradient(h, x).log() + x.log()
        shares = np.exp(terms[:, None] - totals[tails])

        powers, relays, width = self._powers[:, 0], (n + rows)[:, None], tails.shape[1]
        through_row = shares * float(self.order * self._exponents.rows)
        arcs: list[tuple[Any, Any, Any]]
        arcs = [(relays, tails, of_row[:, None] * powers), (tails, relays, through_row)]
        if width > _FEW_COLUMNS:
            own = states + np.arange(len(values))[:, None]
            arcs += [(tails, own, shares * powers.sum()), (own, tails, powers)]
            states += len(values)
        else:
            for turn in range(1, width):
                arcs.append((tails, np.roll(tails, turn, axis=1), shares * np.roll(powers, turn)))
        sources, targets, rates = (
            np.stack([np.broadcast_to(part, tails.shape) for part in parts]).ravel()
            for parts in zip(*arcs, strict=True)
        )
        return csr_array((rates, (sources, targets)), shape=(states, states))

    def components(self) -> Indices:
        indptr, tails, _ = self.entries
        return Pattern(indptr * tails.shape[1], tails.ravel()).components(self.n)

    def induced(self, indices: Indices) -> "Multilinear | Rows":
        if len(indices) == self.n and (np.diff(indices) > 0).all():
            return self
        rows = np.arange(self.n, self._square.n, dtype=np.int32)
        entries = self._square.restrict(np.append(indices, rows)).entries
        if not len(entries.values):
            return zero(len(indices), self.order)
        return Multilinear(without_empty_rows(entries), self._modes[indices], self._exponents)

    def _x(self, v: Wide) -> Wide:
        return v if self._is_x else power(v, self._by_index(self._powers))

    def equitable_classes(self) -> Indices | None:
        """Each entry is an edge on its row and its tail. An edge of one node tells its mode."""
        (indptr, tails, values), n, states = self.entries, self.n, self._square.n
        rows = np.arange(n, states, dtype=np.int32).repeat(np.diff(indptr))
        members = np.append(np.column_stack([rows, tails]), np.arange(n, dtype=np.int32))
        sizes = np.repeat([tails.shape[1] + 1, 1], [len(values), n])
        weights = np.append(values, self._modes + 1.0)
        classes = equitable.classes_of_nodes(offsets(sizes), members, weights, states)
        return None if classes is None else equitable.renumbered(classes[:n])

    def _by_index(self, table: Floats) -> Floats:
        return table[:1] if (table == table[0]).all() else table[self._modes]

    def _with_rows(self, x: np.ndarray, fill: int) -> np.ndarray:
        padded = np.empty(self._square.n, x.dtype)
        padded[: self.n], padded[self.n :] = x, fill
        return padded


def without_empty_rows(entries: Entries) -> Entries:
    indptr = entries.indptr
    return entries._replace(indptr=indptr[np.append(True, indptr[1:] > indptr[:-1])])


def zero(n: int, order: int) -> Rows:
    """The operator with no entries."""
    return Rows(Entries(np.zeros(n + 1, np.int64), np.empty((0, order - 1), np.int32), np.empty(0)))
