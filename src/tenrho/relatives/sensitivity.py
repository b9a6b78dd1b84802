"""sensitivity: how the spectral radius moves with each entry or edge."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from tenrho.arrays import Floats, Indices, frozen, warm_start
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.edges import Edges
from tenrho.hypergraph.terms import Terms, unit_terms
from tenrho.interop.tensors import labels_of, operator_of, tensor_of
from tenrho.relatives.adjoint import Adjoint
from tenrho.relatives.arithmetic import exponential, normalised_exponential
from tenrho.relatives.keywords import check_keywords
from tenrho.relatives.walk import Walk
from tenrho.solve.options import Quantity
from tenrho.solve.radius import solve
from tenrho.solve.result import Result
from tenrho.tensor import Tensor
from tenrho.tensor.coordinates import MAX_ORDER
from tenrho.tensor.layout import Entries
from tenrho.tensor.rows import Rows
from tenrho.tensor.symmetric import permutation_counts
from tenrho.threads import limited_to
from tenrho.wide import Wide

# The options that apply to the left vector too.
_SHARED = "tol", "method", "max_iter", "threads", "progress"

# Edges go to the threads in this many runs.
_RUNS = 256


@dataclass(frozen=True, eq=False, repr=False)
class Sensitivity:
    """What sensitivity returns. It is frozen.

    Attributes
    ----------
    value : float
        The spectral radius rho.
    left : ndarray
        The left vector of the dominant block, which sums to 1. It is 0 outside that block.
    gradient : ndarray
        The derivative of rho by each of T.values, or by each of H.weights.
    elasticity : ndarray
        The derivative of log rho by the logarithm of each. These sum to 1.

    Examples
    --------
    >>> from tenrho import sensitivity
    >>> sensitivity([[0, 4], [1, 0]])
    Sensitivity(value=2, entries=2)
    """

    value: float
    left: Floats
    gradient: Floats
    elasticity: Floats
    _radius: Result

    def __post_init__(self) -> None:
        for array in self.left, self.gradient, self.elasticity:
            frozen(array)

    def __reduce__(self) -> tuple[Any, ...]:
        return Sensitivity, tuple(vars(self).values())

    def __repr__(self) -> str:
        return f"Sensitivity(value={self.value:.10g}, entries={len(self.gradient)})"


def sensitivity(A: object, **solver_options: Any) -> Sensitivity:
    """The derivative and the elasticity of the spectral radius, for each entry or edge.

    The cost is a solve for the Perron vector and, unless A is symmetric, one for the left vector.
    The derivatives are as accurate as those vectors, and carry no bounds.

    Parameters
    ----------
    A
        Anything in memory that `as_tensor` takes. The results run along the coords of
        ``as_tensor(A)``, or along its edges. An entry of a symmetric Tensor moves with all its
        permutations.
    **solver_options
        Those of `spectral_radius`, except vector and certify. x0 and callback are for the first
        solve alone.

    Returns
    -------
    Sensitivity
        The radius, the left vector, the gradient and the elasticities.

    Raises
    ------
    ValueError
        If blocks are tied for the radius, as far as rounding can tell. It then has no derivative.

    Examples
    --------
    >>> from tenrho import sensitivity
    >>> g = sensitivity([[0, 4], [1, 0]])
    >>> g.gradient.round(6), g.elasticity.round(6), g.left.round(4)
    (array([0.25, 1.  ]), array([0.5, 0.5]), array([0.3333, 0.6667]))
    """
    if not solver_options.get("vector", True) or solver_options.get("certify"):
        raise TypeError("sensitivity needs the vector and proves no bounds on it")
    check_keywords("sensitivity", solver_options)
    with limited_to(solver_options.get("threads")), np.errstate(under="ignore"):
        T = tensor_of(A, solver_options.pop("weight", "weight"))
        if not isinstance(T, Tensor | Hypergraph):
            raise TypeError(f"sensitivity needs a tensor in memory, not a {type(T).__name__}")
        x0 = warm_start(solver_options.pop("x0", None), labels_of(T), T.n)
        radius = solve(operator_of(T), x0=x0, **solver_options)
        _check_derivative(radius)
        # Only the block counts. Scaled so, x^m sums to 1 there.
        logs, u = radius.log_vector[radius.block], np.full(T.n, -np.inf)
        logs = logs - logs.max()
        u[radius.block] = logs - np.log(np.exp(T.order * logs).sum()) / T.order
        if isinstance(T, Hypergraph):
            found = _by_edge(T._operator, u)
        else:
            shared = {name: solver_options[name] for name in _SHARED if name in solver_options}
            found = _by_entry(T, u, radius, shared)
    return Sensitivity(radius.value, *found, radius)


def _check_derivative(radius: Result) -> None:
    if radius.upper == 0:
        raise ValueError(
            "the spectral radius is 0, with every block tied, so it has no derivative: "
            "no entry lies within a block"
        )
    if radius._contenders > 1:
        advice = "" if radius.converged else "; if they are not equal, try a larger max_iter"
        raise ValueError(
            f"{radius._contenders:,} blocks are tied for the spectral radius {radius.value:.10g}, "
            "as far as the bounds can tell, and with tied blocks it has no derivative. Take one "
            f"block, with T.induced or H.largest_component{advice}"
        )


def _by_entry(
    T: Tensor, u: Floats, radius: Result, options: dict[str, Any]
) -> tuple[Floats, Floats, Floats]:
    """With pi stationary for the walk, w = pi / x^[m-1], and an entry's derivative is w_i x_j ...

    The vectors are held as logarithms, since their products may be moderate where they are not.
    """
    x, log_rho, left = exponential(u), math.log(radius.value), u
    if not T._operator.symmetric and len(radius.block) > 1:
        left = _left(T._operator, radius.block.astype(np.int32), u, x, log_rho, options)
    entries, counts, values = Adjoint(T._entries, T.n), None, Wide(T.values)
    if T._symmetric:
        counts, (fractions, exponents) = permutation_counts(T.coords), values.split()
        values = Wide(counts.mantissa * fractions, counts.split()[1] + exponents)
    elasticity = entries.monomials(exponential(left - log_rho), x, values)
    elasticity /= elasticity.sum()
    return normalised_exponential(left), entries.monomials(exponential(left), x, counts), elasticity


def _left(
    T: Rows, block: Indices, u: Floats, x: Wide, log_rho: float, options: dict[str, Any]
) -> Floats:
    """log w, from the stationary vector of the walk."""
    width, logs = T.order - 1, np.full(T.n, -np.inf)
    logs[block] = -width * u[block]
    walk = Walk(T, block, exponential(logs - (log_rho + math.log(width))), x)
    solved = solve(walk, Quantity("left vector's eigenvalue"), **options)
    stationary = (walk.order - 1) * solved.log_vector
    logs[block] += stationary - np.log(np.exp(stationary).sum())
    return logs


def _by_edge(edges: Edges, u: Floats) -> tuple[Floats, Floats, Floats]:
    """rho is the maximum of A x^m, so an edge's derivative is its part of that at weight 1."""
    count, order = edges.pattern.edges, edges.order
    if len(edges.members) == count * order and order < MAX_ORDER:
        runs = np.arange(_RUNS + 1, dtype=np.int64) * count // _RUNS
        rows = Adjoint(Entries(runs, edges.members.reshape(count, order), edges.weights), edges.n)
        gradient = rows.monomials(Wide(np.full(_RUNS, float(order))), exponential(u))
    else:
        gradient = _of_any_sizes(edges, u)
    elasticity = edges.weights / edges.weights.max()
    elasticity *= gradient
    elasticity /= elasticity.sum()
    return normalised_exponential(u), gradient, elasticity


def _of_any_sizes(edges: Edges, u: Floats) -> Floats:
    """For each edge within the support of x, the sum of its members' terms."""
    inside, sizes = u > -np.inf, edges.pattern.sizes()
    chosen = np.flatnonzero(inside[edges.members[edges.indptr[:-1]]])
    chosen = chosen[np.argsort(sizes[chosen], kind="stable")]
    terms, sizes = Terms(edges.pattern.take(chosen), edges.order), sizes[chosen]
    x, ones = exponential(np.where(inside, u, 0)), Wide(np.ones(len(chosen)))
    logs = terms.at(Wide(*x.split()), Wide(*ones.split())).log()
    units = np.repeat(unit_terms(terms.sizes, edges.order).log(), np.diff(terms.bounds))
    gradient, short = np.zeros(edges.pattern.edges), terms.short_edges
    gradient[chosen[short:]] = edges.order * np.exp(logs[short : len(chosen)] - units[short:])
    by_pin = np.exp(logs[len(chosen) :] - np.repeat(units[:short], sizes[:short]))
    gradient[chosen[:short]] = np.add.reduceat(by_pin, terms.pattern.indptr[:short])
    return gradient
