"""singular_value: the largest l^p singular value of a tensor of any shape."""

import math
import numbers
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, fields
from fractions import Fraction
from functools import cached_property
from typing import Any, cast

import numpy as np

from tenrho.arrays import Floats, frozen
from tenrho.float_mode import exact_floats
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.labels import Labels
from tenrho.interop import data_arrays, frames
from tenrho.interop.tensors import labels_of, operator_of, tensor_of
from tenrho.protocol import TensorBase
from tenrho.ranking.scores import Scores
from tenrho.relatives.arithmetic import widened
from tenrho.relatives.keywords import check_keywords
from tenrho.relatives.mode_scores import Dependence, mode_scores
from tenrho.relatives.reduction import Reduction, checked_start
from tenrho.relatives.symmetric_form import SymmetricReduction
from tenrho.solve.options import Quantity
from tenrho.solve.radius import solve
from tenrho.solve.result import Result
from tenrho.tensor import Tensor
from tenrho.threads import limited_to

# A sum of 1/p this near 1 counts as 1, and the bounds widen to cover the difference.
_NEARLY_ONE = 1e-14

# The rest of the tolerance is left for that widening, and for the root of the radius.
_TOL_FACTOR = 0.9


@dataclass(frozen=True, eq=False, repr=False)
class SingularValue:
    """What singular_value returns. It is frozen, and float() of it is its value.

    Attributes
    ----------
    value : float
        The largest singular value sigma, midway between the bounds.
    lower, upper : float
        Proven bounds: lower <= sigma <= upper, converged or not.
    converged : bool
        Whether the tolerance was met.
    vectors : tuple of ndarray, or None
        A nonnegative vector for each mode, which sums to 1. None with vector=False.
    scores : tuple of Scores, or None
        The same vectors by label, each with a proven bound on its error.

    Examples
    --------
    >>> from tenrho import singular_value
    >>> singular_value([[3, 4]])
    SingularValue(value=5, lower=..., upper=..., converged=True)
    """

    value: float
    lower: float
    upper: float
    converged: bool
    # Any, in place of None, spares callers who want the vectors a type checker's question.
    vectors: tuple[Floats, ...] | Any
    _solved: Result
    #: The labels of each mode. Pickles up to version 0.2 lack this field and the next.
    _labels: tuple[Labels | None, ...] | None = None
    _dependence: Dependence | None = None

    def __post_init__(self) -> None:
        for vector in self.vectors or ():
            frozen(vector)

    @cached_property
    @exact_floats()
    def scores(self) -> tuple[Scores, ...] | Any:
        """A Scores for each mode, by its labels or else by its indices. None with vector=False.

        With certify=True, their to_pandas has bounds on each score and on each rank.

        Examples
        --------
        >>> import pandas as pd
        >>> from tenrho import singular_value
        >>> table = pd.DataFrame([[3, 4]], index=["ann"], columns=["tea", "coffee"])
        >>> people, drinks = singular_value(table).scores
        >>> round(drinks["coffee"], 4)
        0.5714
        """
        if self.vectors is None:
            return None
        labels = self._labels or (None,) * len(self.vectors)
        with np.errstate(under="ignore"):
            return mode_scores(self.vectors, labels, self._solved, self._dependence)

    def __reduce__(self) -> tuple[Any, ...]:
        return SingularValue, tuple(getattr(self, field.name) for field in fields(self))

    def __float__(self) -> float:
        return self.value

    def __repr__(self) -> str:
        bounds = f"lower={self.lower!r}, upper={self.upper!r}"
        return f"SingularValue(value={self.value:.10g}, {bounds}, converged={self.converged})"

    def __str__(self) -> str:
        return str(self._solved)


def singular_value(
    A: object,
    p: float | Iterable[float] | None = None,
    *,
    certify: bool = False,
    **solver_options: Any,
) -> SingularValue:
    """The largest l^p singular value of a nonnegative tensor of any shape, between proven bounds.

    Choose vectors x, y, ..., one for each mode, each with l^p norm 1. The singular value is the
    greatest value that the sum of A[i, j, ...] x[i] y[j] ... can take. The vectors that reach it
    rank the indices of each mode, and an index that is in no entry scores 0. An iteration takes
    time and memory proportional to the entries. docs/reference/relatives.md has more.

    Parameters
    ----------
    A
        Anything that `as_tensor` takes. Each axis of a DataFrame or a DataArray keeps its own
        labels, in their order.
    p
        A number from 1 to inf, or one for each mode. The sum of 1/p over the modes must be at most
        1. The default is the order, which gives a matrix's usual largest singular value.
    certify
        Prove bounds on every score of every mode, and so its best and worst rank. They are columns
        of `Scores.to_pandas`.
    **solver_options
        Those of `spectral_radius`. x0 holds a vector for each mode, or the scores of another call.

    Returns
    -------
    SingularValue
        The value, its bounds, and for each mode a vector and its scores by label.

    Raises
    ------
    ValueError
        If the sum of 1/p exceeds 1, where nothing can be proved.

    Examples
    --------
    >>> import numpy as np
    >>> from tenrho import singular_value
    >>> v = singular_value(np.arange(1, 25).reshape(2, 3, 4))
    >>> round(v.value, 6), v.vectors[0].round(4)
    (111.668428, array([0.377, 0.623]))
    """
    check_keywords("singular_value", solver_options)
    with limited_to(solver_options.get("threads")), np.errstate(under="ignore"):
        T, labels = _with_mode_labels(A, solver_options.pop("weight", "weight"))
        reciprocals, error = _reciprocals(p, T.order)
        reduction, x0 = _reduction(T, reciprocals), solver_options.pop("x0", None)
        shape = T.shape if isinstance(T, Tensor) else (T.n,) * T.order
        start = None if x0 is None else reduction.start(checked_start(x0, shape, labels))

        def bounds(lower: float, upper: float) -> tuple[float, float]:
            return widened(*reduction.bounds(lower, upper), error)

        quantity = Quantity("singular value", bounds, _TOL_FACTOR)
        result = solve(reduction.operator, quantity, x0=start, certify=certify, **solver_options)
        vectors = None if result.vector is None else reduction.vectors(result.log_vector)
    found = result.value, result.lower, result.upper, result.converged
    return SingularValue(*found, vectors, result, labels, reduction.dependence())


def _with_mode_labels(
    A: object, weight: Hashable | None
) -> tuple[TensorBase, tuple[Labels | None, ...]]:
    """A as a tensor, and the labels of each mode.

    Each mode has indices of its own, so a table's rows are not matched with its columns. An axis
    that repeats a label goes by its positions.
    """
    axes: list[list[Any] | None]
    if frames.is_table(A) and (frame := frames.numeric_frame(A)):
        T, axes = tensor_of(frames.numbers_of(frame), weight), [frame.rows, frame.columns]
    elif data_arrays.is_data_array(A):
        T, axes = tensor_of(cast(Any, A).data, weight), data_arrays.axis_labels(A)
    else:
        T = tensor_of(A, weight)
        return T, getattr(T, "labels", None) or (labels_of(T),) * T.order
    return T, tuple(axis if axis and len(set(axis)) == len(axis) else None for axis in axes)


def _reciprocals(p: object, order: int) -> tuple[list[Fraction], float]:
    """Exact values of 1/p whose sum is at most 1, and how far rounding them can move sigma."""
    given = order if p is None else p.tolist() if isinstance(p, np.ndarray) else p
    many = isinstance(given, Iterable) and not isinstance(given, str)
    each = list(given) if many and isinstance(given, Iterable) else [given] * order
    if len(each) != order:
        raise ValueError(f"p must be one number or one for each of {order} modes, not {len(each)}")
    reciprocals = list(map(_reciprocal, each))
    total = sum(reciprocals, Fraction(0))
    if abs(total - 1) <= _NEARLY_ONE:
        # No side reaches e^22, so no vector's norm moves by more than e^(22 |change in 1/p|).
        return [q / total for q in reciprocals], 22 * float(abs(total - 1))
    if total > 1:
        raise ValueError(
            f"the sum of 1/p over the modes must be at most 1, but p = {given} gives "
            f"{float(total):.15g}. Above 1 there may be several local maxima, and nothing can be "
            f"proved; with one p for all {order} modes, take p >= {order}"
        )
    return reciprocals, 0.0


def _reciprocal(p: object) -> Fraction:
    if isinstance(p, bool) or not isinstance(p, numbers.Real):
        raise TypeError(f"p must be a number, or one for each mode, not {p!r}")
    if p < 1 or p != p:
        raise ValueError(f"p must be at least 1, and the sum of 1/p at most 1, but p is {p}")
    if p == math.inf:
        return Fraction(0)
    if isinstance(p, numbers.Rational):
        return Fraction(int(p.denominator), int(p.numerator))
    return 1 / Fraction(float(p))


def _reduction(T: TensorBase, reciprocals: list[Fraction]) -> Reduction | SymmetricReduction:
    if not isinstance(T, Tensor | Hypergraph):
        raise TypeError(f"singular_value needs a tensor in memory, not a {type(T).__name__}")
    if isinstance(T, Tensor) and not T._symmetric:
        return Reduction(T, reciprocals)
    operator = operator_of(T)
    if len(set(reciprocals)) == 1:
        return SymmetricReduction(operator, reciprocals[0])
    # Unequal norms break the symmetry, so every permutation must be listed.
    if isinstance(T, Tensor):
        return Reduction(T._expanded(), reciprocals)
    edges = T._operator
    if (edges.pattern.sizes() < T.order).any():
        raise ValueError(
            "a hypergraph with edges of mixed sizes takes only one p for all its modes; "
            "H.uniform(k) takes a p for each"
        )
    coords = np.sort(edges.members.reshape(-1, T.order)).T
    tensor = Tensor(coords, edges.weights, T.n, symmetric=True)
    return Reduction(tensor._expanded(), reciprocals, math.factorial(T.order - 1))
