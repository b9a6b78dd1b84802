"""The derivatives of the spectral radius, from its Perron vector. See docs/internals/proofs.md.

Vectors are held as logarithms, since their products may be moderate where they are not.
"""

import math
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np

from tenrho.arrays import ROUNDOFF, Floats
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.pattern import Pattern
from tenrho.hypergraph.terms import Terms, unit_terms
from tenrho.relatives.adjoint import Adjoint
from tenrho.relatives.arithmetic import exponential, power, times, two_doubles
from tenrho.relatives.errors import LOG_ROUNDING, log_bounds
from tenrho.relatives.walk import EntryWalk
from tenrho.solve.options import Quantity
from tenrho.solve.radius import solve
from tenrho.solve.result import Result
from tenrho.tensor import Tensor
from tenrho.tensor.coordinates import MAX_ORDER
from tenrho.tensor.layout import Entries, group
from tenrho.tensor.rows import Rows
from tenrho.tensor.symmetric import permutation_counts
from tenrho.wide import Wide

# Edges go to the threads in this many runs.
_RUNS = 256

# The bound on the elasticities is about six times each vector's, so both are proven more tightly.
RIGHT = Quantity(error_factor=1 / 8)
_LEFT = RIGHT._replace(name="left vector's eigenvalue")


class LeftVector(NamedTuple):
    """The left vector w of a tensor of order m, whose Perron vector is x."""

    #: log w, scaled so that w x^(m-1) sums to 1 over the dominant block.
    logs: Floats
    #: A proven bound on the 1-norm error of the nodes' elasticities.
    error: float


def check_derivative(radius: Result) -> None:
    """Refuse a radius that has no derivative."""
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


def scaled_right(radius: Result, order: int) -> Floats:
    """log x, scaled so that x^m sums to 1 over the dominant block."""
    logs = radius.log_vector - radius.log_vector[radius.block].max()
    return logs - _log_sum(order * logs[radius.block]) / order


def left_vector(T: Tensor | Hypergraph, radius: Result, options: dict[str, Any]) -> LeftVector:
    """A matrix's whole left eigenvector. Above order 2, that of the dominant block alone."""
    block, u = radius.block.astype(np.int32), scaled_right(radius, T.order)
    if isinstance(T, Hypergraph) or T._operator.symmetric:
        shortfall = log_bounds(radius, block).mean_shortfall(T.order)
        rounding = T.order * LOG_ROUNDING + 4 * T._operator.rounding
        return LeftVector(_only(block, u), 4 * T.order * shortfall + rounding)
    if T.order == 2:
        solved = solve(_transposed(T._entries), _LEFT, **options)
        check_derivative(solved)
        logs = solved.log_vector - _log_sum(solved.log_vector[block] + u[block])
        shortfall = log_bounds(radius, block).times(log_bounds(solved, block)).mean_shortfall(1)
        return LeftVector(logs, 2 * shortfall + LOG_ROUNDING)
    if len(block) == 1:
        return LeftVector(_only(block, u), LOG_ROUNDING)
    return _by_walk(T._operator, radius, u, options)


def _by_walk(T: Rows, radius: Result, u: Floats, options: dict[str, Any]) -> LeftVector:
    """w = pi / x^[m-1], where pi is stationary for the walk of the Jacobian at x."""
    block, width = radius.block.astype(np.int32), T.order - 1
    x = exponential(u[block])
    # Dividing by each row's own sum makes the walk stochastic, however rough x may be.
    sums = times(T.restrict(block).ratios(x), power(x, two_doubles([Fraction(width)])))
    fraction, exponent = sums.split()
    scales = Wide(np.zeros(T.n)).replaced(block, Wide.of(1 / (width * fraction), -exponent))
    rounding = T.rounding + (4 * width + 12) * ROUNDOFF
    walk = EntryWalk(T, block, scales, Wide(np.zeros(T.n)).replaced(block, x), rounding)
    solved = solve(walk, _LEFT, **options)
    stationary = 2 * solved.log_vector
    logs = np.full(T.n, -np.inf)
    logs[block] = stationary - _log_sum(stationary) - width * u[block]

    of_walk = 4 * log_bounds(solved, np.arange(len(block), dtype=np.int32)).mean_shortfall(2)
    lower, upper = log_bounds(radius, block)
    spread = (upper - radius.log_vector[block]).max() + (radius.log_vector[block] - lower).max()
    of_x = 1.01 * (len(block) - 1) * width * float(spread)
    return LeftVector(logs, of_walk + of_x + T.order * LOG_ROUNDING)


def by_entry(T: Tensor, radius: Result, left: Floats) -> tuple[Floats, Floats]:
    """Each entry's gradient w_i x_j ... x_k and its elasticity, which are 0 outside the block."""
    x = exponential(_only(radius.block, scaled_right(radius, T.order)))
    left = _only(radius.block, left)
    entries, counts, values = Adjoint(T._entries, T.n), None, Wide(T.values)
    if T._symmetric:
        counts, (fractions, exponents) = permutation_counts(T.coords), values.split()
        values = Wide(counts.mantissa * fractions, counts.split()[1] + exponents)
    elasticity = entries.monomials(exponential(left - math.log(radius.value)), x, values)
    elasticity /= elasticity.sum()
    return entries.monomials(exponential(left), x, counts), elasticity


def by_edge(H: Hypergraph, u: Floats) -> tuple[Floats, Floats]:
    """Each edge's gradient and elasticity, given log x as left_vector scales it.

    rho is the maximum of A x^m, so an edge's derivative is its part of that at weight 1.
    """
    (pattern, weights, *_), order = H._edges, H.order
    if len(pattern.members) == pattern.edges * order and order < MAX_ORDER:
        runs = np.arange(_RUNS + 1, dtype=np.int64) * pattern.edges // _RUNS
        rows = Adjoint(Entries(runs, pattern.members.reshape(-1, order), weights), H.n)
        gradient = rows.monomials(Wide(np.full(_RUNS, float(order))), exponential(u))
    else:
        gradient = _of_any_sizes(pattern, order, u)
    elasticity = weights / weights.max()
    elasticity *= gradient
    elasticity /= elasticity.sum()
    return gradient, elasticity


def _of_any_sizes(pattern: Pattern, order: int, u: Floats) -> Floats:
    """For each edge within the support of x, the sum of its members' terms."""
    inside, sizes = u > -np.inf, pattern.sizes()
    chosen = pattern.inside(inside.astype(np.int32) - 1)
    chosen = chosen[np.argsort(sizes[chosen], kind="stable")]
    terms, sizes = Terms(pattern.take(chosen), order), sizes[chosen]
    x, ones = exponential(np.where(inside, u, 0)), Wide(np.ones(len(chosen)))
    logs = terms.at(Wide(*x.split()), Wide(*ones.split())).log()
    units = np.repeat(unit_terms(terms.sizes, order).log(), np.diff(terms.bounds))
    gradient, short = np.zeros(pattern.edges), terms.short_edges
    gradient[chosen[short:]] = order * np.exp(logs[short : len(chosen)] - units[short:])
    by_pin = np.exp(logs[len(chosen) :] - np.repeat(units[:short], sizes[:short]))
    gradient[chosen[:short]] = np.add.reduceat(by_pin, terms.pattern.indptr[:short])
    return gradient


def _transposed(matrix: Entries) -> Rows:
    n = len(matrix.indptr) - 1
    rows = np.repeat(np.arange(n, dtype=np.int32), np.diff(matrix.indptr))
    return Rows(group(np.stack([matrix.tails[:, 0], rows]), matrix.values, n), symmetric=False)


def _only(block: Any, logs: Floats) -> Floats:
    """The logarithms of the same vector with zeros outside the block."""
    kept = np.full(len(logs), -np.inf)
    kept[block] = logs[block]
    return kept


def _log_sum(logs: Floats) -> float:
    top = logs.max()
    return float(top + np.log(np.exp(logs - top).sum()))
