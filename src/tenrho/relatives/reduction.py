"""From a tensor and its exponents to the operator of its singular value, and back to vectors."""

import math
from fractions import Fraction
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import (
    HUGE,
    ROUNDOFF,
    TINY,
    Floats,
    Indices,
    nonnegative_array,
    vector,
    warm_start,
)
from tenrho.hypergraph.labels import Labels
from tenrho.relatives.arithmetic import (
    exponential,
    normalised_exponential,
    two_doubles,
    widened,
)
from tenrho.relatives.errors import LOG_ROUNDING
from tenrho.relatives.mode_scores import Dependence, Power
from tenrho.relatives.multilinear import Exponents, Multilinear, without_empty_rows, zero
from tenrho.tensor import Tensor
from tenrho.tensor.coordinates import dimension
from tenrho.tensor.layout import Entries, group

# Values within this many bits of 1 are left unscaled.
_UNSCALED_BITS = 100

# The nonempty slices are sought in at least this many entries at a time.
_PIECE = 2**17


class Reduction:
    """Where each mode of a tensor goes.

    One mode becomes the operator's rows. The nonempty slices of each other mode with a finite p
    become its indices, in a column of the tails. Where the sum of 1/p falls short of 1, a last
    column, with one index that is in every entry, makes up the rest.

    The singular value is that of T / divisor.
    """

    def __init__(self, T: Tensor, reciprocals: list[Fraction], divisor: int = 1) -> None:
        self._shape, self._reciprocals, self._divisor = T.shape, reciprocals, divisor
        self._row_mode = row_mode = _row_mode(T.shape, reciprocals)
        entries, indices = _in_rows(T, row_mode)
        #: The nonempty slices of each mode.
        self._slices = {mode: _used(column, T.shape[mode]) for mode, column in indices.items()}
        if row_mode is not None:
            self._slices[row_mode] = np.flatnonzero(np.diff(entries.indptr))
        # Short modes come first, which suits FormGradient.
        finite = [mode for mode in indices if reciprocals[mode]]
        self._columns = sorted(finite, key=lambda mode: len(self._slices[mode]))

        rest = [q] if (q := 1 - sum(reciprocals, Fraction(0))) else []
        usual = set(reciprocals) == {Fraction(1, T.order)}
        bits = math.frexp(entries.values.max(initial=0))[1]
        self.exponents = Exponents(
            rows=Fraction(0) if row_mode is None else reciprocals[row_mode],
            columns=(*(reciprocals[mode] for mode in self._columns), *rest),
            # The solver takes an operator of order 2 to be linear.
            order=T.order if usual else max(T.order, 3),
            scale=bits if abs(bits) > _UNSCALED_BITS else 0,
        )

        self._root: list[float] = two_doubles([1 - self.exponents.rows])[0].tolist()

        sizes = [len(self._slices[mode]) for mode in self._columns] + [1] * len(rest)
        self._starts = np.cumsum([0, *sizes], dtype=np.int64)
        entries = without_empty_rows(entries._replace(tails=self._tails(indices, T.nnz)))
        dimension(sum(sizes) + len(entries.indptr), "the number of nonempty slices")
        columns = np.repeat(np.arange(len(sizes), dtype=np.int32), sizes)
        self.operator = Multilinear(entries, columns, self.exponents) if T.nnz else zero(1, 2)

    def _tails(self, indices: dict[int, Indices], nnz: int) -> Indices:
        tails = np.empty((nnz, len(self.exponents.columns)), np.int32)
        for column, mode in enumerate(self._columns):
            used, start = self._slices[mode], int(self._starts[column])
            if len(used) == self._shape[mode]:
                np.add(indices[mode], start, out=tails[:, column])
            else:
                renumbered = np.empty(self._shape[mode], np.int32)
                renumbered[used] = np.arange(start, start + len(used))
                tails[:, column] = renumbered[indices[mode]]
        tails[:, len(self._columns) :] = self._starts[len(self._columns)]
        return tails

    def bounds(self, lower: float, upper: float) -> tuple[float, float]:
        """From the radius to sigma = 2^scale radius^(1 - 1/p) / divisor, with the rows' p."""
        # A subnormal radius has too few digits for its root to be scaled up.
        least = self._sigma(lower) if lower >= TINY else 0.0
        if least > HUGE:
            raise ValueError("the singular value is too large for a double; scale the tensor down")
        # An upper bound that has underflowed to 0 must still widen.
        most = max(self._sigma(max(upper, TINY)), math.ulp(0.0)) if upper else 0.0
        return widened(least, most, 16 * ROUNDOFF)

    def _sigma(self, radius: float) -> float:
        """This runs twice in each iteration, so it uses no arrays."""
        exponent, rest = self._root
        try:
            root = radius**exponent * (1 + rest * math.log(min(radius, HUGE)))
            return math.ldexp(root / self._divisor, self.exponents.scale)
        except OverflowError:
            return math.inf

    def start(self, vectors: list[Floats]) -> Floats | None:
        """The solver's v for these vectors, once each has the norm 1."""
        if not isinstance(self.operator, Multilinear):
            return None
        v = np.ones(self.operator.n)
        for column, mode in enumerate(self._columns):
            x = vectors[mode][self._slices[mode]]
            if x.any():
                powers = (x / x.max()) ** float(1 / self._reciprocals[mode])
                v[self._span(column)] = np.maximum(powers / powers.sum(), TINY)
        return v ** (1 / self.exponents.order)

    def vectors(self, log_v: Floats) -> tuple[Floats, ...]:
        """A vector for each mode, from the solver's. Those of the zero tensor are constant."""
        if not isinstance(self.operator, Multilinear):
            return tuple(np.full(side, 1 / side) for side in self._shape)
        inside = log_v > -np.inf
        h, x = self.operator.vectors(exponential(np.where(inside, log_v, 0)))
        indptr, tails, _ = self.operator.entries
        # The support is a component, and a row lies within one.
        logs = {self._row_mode: np.where(inside[tails[indptr[:-1], 0]], h.log(), -np.inf)}
        log_x = np.where(inside, x.log(), -np.inf)
        logs |= {mode: log_x[self._span(column)] for column, mode in enumerate(self._columns)}
        vectors = tuple(map(np.zeros, self._shape))
        for mode, slices in self._slices.items():
            # With p = inf every entry may be 1.
            found = logs.get(mode, np.zeros(len(slices)))
            vectors[mode][slices] = normalised_exponential(found)
        return vectors

    def dependence(self) -> Dependence | None:
        """What vectors computes, without the entries. None for the zero tensor."""
        if not isinstance(self.operator, Multilinear):
            return None
        rows, columns, order, _ = self.exponents
        powers = {
            mode: Power(self._slices[mode], self._span(column), float(order * columns[column]))
            for column, mode in enumerate(self._columns)
        }
        rounding = self.operator.rounding + order * LOG_ROUNDING
        return Dependence(powers, self._row_mode, float(rows / (1 - rows)), rounding)

    def _span(self, column: int) -> slice:
        return slice(*self._starts[column : column + 2])


def checked_start(
    x0: Any, shape: tuple[int, ...], labels: tuple[Labels | None, ...]
) -> list[Floats]:
    """A user's x0, as a nonnegative vector for each mode."""
    if not hasattr(x0, "__len__") or len(x0) != len(shape):
        raise ValueError(f"x0 must hold a vector for each of the {len(shape)} modes")
    vectors = []
    for mode, side in enumerate(shape):
        name = f"x0[{mode}]"
        x = vector(warm_start(x0[mode], labels[mode], side, name), side, name)
        vectors.append(nonnegative_array(x, "x0", f"{name}[{{}}]".format))
    return vectors


def _row_mode(shape: tuple[int, ...], reciprocals: list[Fraction]) -> int | None:
    """The mode to eliminate: a long one with 2 <= p < inf, if there is any.

    The entries are in rows by the first mode already, which is worth a factor of 2.
    """
    modes = [mode for mode, q in enumerate(reciprocals) if 0 < q <= Fraction(1, 2)]
    return max(modes, key=lambda mode: shape[mode] * (1 if mode else 2), default=None)


def _in_rows(T: Tensor, row_mode: int | None) -> tuple[Entries, dict[int, Indices]]:
    """The entries in rows by one mode, and their indices in each of the others.

    With no such mode each entry is a row of its own, which joins it to no other.
    """
    entries = T._entries
    indices = dict(enumerate(entries.tails.T, 1))
    if row_mode == 0:
        return entries, indices
    indices[0] = np.repeat(np.arange(T.shape[0], dtype=np.int32), np.diff(entries.indptr))
    if row_mode is None:
        return entries._replace(indptr=np.arange(T.nnz + 1, dtype=np.int64)), indices
    coords = np.stack([indices.pop(row_mode), *indices.values()])
    modes = list(indices)
    del indices
    entries = group(coords, entries.values, max(T.shape), T.shape[row_mode])
    return entries, dict(zip(modes, entries.tails.T, strict=True))


def _used(indices: Indices, side: int) -> NDArray[np.intp]:
    used = np.zeros(side, np.bool_)
    # NumPy widens a copy of the indices, which is fastest in pieces. Often one piece has them all.
    length = max(side, _PIECE)
    for start in range(0, len(indices), length):
        used[indices[start : start + length]] = True
        if used.all():
            break
    return np.flatnonzero(used)
