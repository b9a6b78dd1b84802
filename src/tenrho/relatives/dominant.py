"""dominant_eigenvalue: a shift of the diagonal makes the tensor nonnegative."""

import dataclasses
import math
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from tenrho.arrays import ROUNDOFF, Floats, Indices, Mask, aligned, real_array, vector, warm_start
from tenrho.interop.entries import ArrayEntries, array_entries
from tenrho.interop.tensors import labels_of, operator_of, tensor_of
from tenrho.protocol import Cost, Operator, TensorBase
from tenrho.relatives.arithmetic import plus, scaled_rows
from tenrho.relatives.keywords import check_keywords
from tenrho.solve.options import Quantity
from tenrho.solve.radius import solve
from tenrho.solve.result import Result
from tenrho.tensor import Tensor
from tenrho.tensor.rows import sums_by_index
from tenrho.threads import limited_to
from tenrho.wide import Wide

# The shift exceeds the most negative diagonal entry by an eighth, so that subtracting the two
# loses only three bits, and every error stays relative.
_SHIFT = 1.125
_DIAGONAL_ROUNDING = 40 * ROUNDOFF

# Where A's own diagonal and the added one cancel, a row sum counts as at least this share of them.
_LEAST_SHARE = 1e-12


def dominant_eigenvalue(
    A: object, diagonal: ArrayLike | None = None, **solver_options: Any
) -> Result:
    """The greatest real eigenvalue of a tensor whose only negative entries are diagonal.

    No eigenvalue has a greater real part, and this one has a nonnegative eigenvector. The cost is
    that of `spectral_radius`. docs/reference/relatives.md has examples.

    Parameters
    ----------
    A
        Anything that `as_tensor` takes. An array may have negative entries A[i, ..., i].
    diagonal
        Real numbers to add to the entries A[i, ..., i]: one for each index, or one for all. A dict
        or a pandas Series is matched to the nodes by label.
    **solver_options
        Those of `spectral_radius`. Since the value may be 0, tol bounds upper - lower relative to
        the largest absolute row sum.

    Returns
    -------
    Result
        The eigenvalue of A + diag(diagonal), with proven bounds. The solver shifts the diagonal
        to make it nonnegative, and the residual is that of the shifted tensor.

    Raises
    ------
    ValueError
        If an entry off the diagonal is negative.

    Examples
    --------
    >>> from tenrho import dominant_eigenvalue
    >>> d = dominant_eigenvalue([[-3, 2], [1, -2]])
    >>> round(d.value, 9), d.lower <= -1 <= d.upper, d.vector.round(4)
    (-1.0, True, array([0.5, 0.5]))
    """
    check_keywords("dominant_eigenvalue", solver_options)
    with limited_to(solver_options.get("threads")), np.errstate(under="ignore"):
        tensor, own_losses = _separated(A, solver_options.pop("weight", "weight"))
        T, nodes = operator_of(tensor), labels_of(tensor)
        x0 = warm_start(solver_options.pop("x0", None), nodes, T.n)
        added = 0.0 if diagonal is None else aligned(diagonal, nodes, "diagonal")
        added = vector(np.full(T.n, added) if np.ndim(added) == 0 else added, T.n, "diagonal")
        with np.errstate(over="ignore", invalid="ignore"):
            gains, losses = np.maximum(added, 0), own_losses + np.maximum(-added, 0)
            shift = _SHIFT * float(losses.max())
            shifted = (shift - losses) + gains
            factor = _tol_factor(T, gains - losses, shifted)
        quantity = Quantity("dominant eigenvalue", partial(_shifted_back, shift), factor)
        given = np.column_stack(np.broadcast_arrays(own_losses, added))
        result = solve(WithDiagonal(T, shifted, given), quantity, x0=x0, **solver_options)
    return dataclasses.replace(result, _labels=nodes)


def _separated(A: object, weight: Any) -> tuple[TensorBase, Floats | float]:
    """A's nonnegative entries, and the size of the negative ones in each row."""
    entries = None if isinstance(A, TensorBase) else array_entries(A)
    if entries is None:
        return tensor_of(A, weight), 0.0
    name = partial(_entry_name, entries)
    values = real_array(entries.values, "values", name)
    nonnegative = np.where(values > -np.inf, np.maximum(values, 0), np.abs(values))
    T = Tensor(entries.coords, nonnegative, shape=entries.shape, nodes=entries.nodes)
    n, negative = T.n, np.flatnonzero(values < 0)
    places = entries.coords[:, negative]
    if (off := (places != places[0]).any(axis=0)).any():
        k = int(negative[off.argmax()])
        raise ValueError(
            f"{name(k)} is negative ({values[k]}) and off the diagonal; only the entries "
            "A[i, ..., i] may be negative"
        )
    return tensor_of(T, weight), sums_by_index(places[0].astype(np.int32), -values[negative], n)


def _entry_name(entries: ArrayEntries, k: int) -> str:
    place = entries.coords[:, k].tolist()
    labels = place if entries.nodes is None else [entries.nodes[index] for index in place]
    return f"the entry at {tuple(labels)}"


def _tol_factor(T: Operator, added: Floats, shifted: Floats) -> float:
    """A gap of tol times this, relative to the shifted radius, is within the promised one."""
    indices, ones = np.arange(T.n, dtype=np.int32), Wide(np.ones(T.n))
    sums = T.ratios(ones).floats()
    greatest_radius = float((sums + shifted).max())
    if not greatest_radius < math.inf:
        raise ValueError("the row sums are too large for a double; scale the tensor down")
    own = T.restrict(indices, indices).ratios(ones).floats()
    absolute = float((sums - own + np.abs(own + added)).max())
    # Half is left for the rounding of the shift back.
    return max(absolute / greatest_radius, _LEAST_SHARE) / 2 if absolute < greatest_radius else 0.5


def _shifted_back(shift: float, lower: float, upper: float) -> tuple[float, float]:
    if not shift:
        return lower, upper
    return math.nextafter(lower - shift, -math.inf), math.nextafter(upper - shift, math.inf)


class WithDiagonal:
    """T plus a nonnegative diagonal. The methods are those of tenrho.protocol.Operator."""

    def __init__(self, T: Operator, diagonal: Floats, given: Floats) -> None:
        """Row i of given holds the numbers from which diagonal[i] was rounded."""
        self._T, self._diagonal, self._given = T, diagonal, given
        self.n, self.order = T.n, T.order
        self.rounding = T.rounding + _DIAGONAL_ROUNDING

    @property
    def symmetric(self) -> bool:
        return self._T.symmetric

    @property
    def cost(self) -> Cost:
        work, arcs = self._T.cost
        return Cost(work + 3 * self.n, arcs)

    def multiply(self, x: Floats) -> Floats:
        return self._T.multiply(x) + self._diagonal * x ** (self.order - 1)

    def ratios(self, x: Wide) -> Wide:
        return plus(self._T.ratios(x), Wide(self._diagonal))

    def rates(self, x: Wide) -> csr_array | None:
        """T's, each scaled by the share of its row that is T's."""
        rates = self._T.rates(x)
        if rates is None:
            return None
        own = self._T.ratios(x)
        (p, i), (q, j) = own.split(), plus(own, Wide(self._diagonal)).split()
        return scaled_rows(rates, Wide(p / np.where(q > 0, q, 1), i - j).floats())

    def split(self, labels: Indices, unsettled: Mask) -> tuple[Indices, Mask]:
        return self._T.split(labels, unsettled)

    def restrict(
        self, indices: Indices, labels: Indices | None = None, heads: Mask | None = None
    ) -> "WithDiagonal":
        diagonal, given = self._diagonal[indices], self._given[indices]
        T = self._T.restrict(indices, labels, heads)
        if heads is not None:
            diagonal, given = diagonal * heads, given * heads[:, None]
        return WithDiagonal(T, diagonal, given)

    def equitable_classes(self) -> Indices | None:
        """T's, if the diagonal was constant on each class before it was rounded."""
        filled = self._T.ratios(Wide(np.ones(self.n))).mantissa.all()
        if not filled or (classes := self._T.equitable_classes()) is None:
            return None
        firsts = np.unique(classes, return_index=True)[1]
        return None if (self._given != self._given[firsts][classes]).any() else classes

    def closure(self, block: Indices) -> Indices:
        return self._T.closure(block)

    def empty_column(self) -> int:
        # The radius is 0 only where the diagonal is.
        return self._T.empty_column()
