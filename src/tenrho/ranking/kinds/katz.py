"""Katz centrality: the one x >= 0 with x^[m-1] = alpha T x^(m-1) + beta, for alpha rho < 1.

The solver finds rho. Its schedule then makes the ratios of Damped equal, and proves the result as
it would an eigenvector; see docs/internals/proofs.md.
"""

import math

import numpy as np

from tenrho.arrays import Floats, Indices, positions
from tenrho.exceptions import ConvergenceWarning, warn
from tenrho.protocol import TensorBase, TensorOperator
from tenrho.ranking.damped import Damped
from tenrho.ranking.progress import reporting
from tenrho.ranking.scoring import Enclosure, Request, Scoring, shared_out
from tenrho.solve import schedule
from tenrho.solve.bounds import SUBNORMAL
from tenrho.solve.driver import follow
from tenrho.solve.options import Options
from tenrho.solve.problem import Goal, Problem
from tenrho.solve.proof.certificate import Certificate
from tenrho.solve.proof.prove import proved
from tenrho.solve.radius import solve
from tenrho.solve.result import Result
from tenrho.solve.run import Run
from tenrho.solve.segments import Anchored
from tenrho.structure.partition import block_labels
from tenrho.wide import Wide

#: alpha rho, unless alpha is given.
DAMPING = 0.85


def score(A: TensorBase, request: Request) -> Scoring:
    T, options = A._operator, Options(**request.options)
    rho = solve(T, vector=False, **request.options)
    alpha = _allowed_alpha(request.alpha, rho)
    blocks = block_labels(T) if request.each else None
    if blocks is not None and blocks.any():
        T = T.restrict(np.arange(T.n, dtype=np.int32), blocks)
    beta = np.ones(T.n) if request.beta is None else request.beta
    support = _support(T, alpha, beta)
    if len(support) < T.n:
        T = T.restrict(support)
    equation = Damped.of(T, alpha, beta[support])
    with reporting(options, rho.lower, rho.upper, rho.iterations) as report:
        limits = options.tol, options.method, options.max_iter
        run = Run(equation, Options(*limits, callback=lambda step: report(step.residual)))
        problem = solved(equation, run)
        found, gap = proved(problem, schedule.EXTENSION[run.method]), float(problem.gaps[0])
    scores, enclosure = _shared_out(found, support, A.n, blocks)
    converged, error = gap <= max(run.tol, run.floor), enclosure.error(scores)
    if not converged or error > run.vector_tol:
        state = f"Katz's equation still has a residual of {gap:.1e}, with tol={run.tol:.3g}"
        if converged:
            slack = 1 - alpha * rho.upper
            state = f"alpha is within {slack:.0e} of 1 / rho, and the scores' 1-norm error may be "
            state += f"{error:.1e}"
        if request.certify and not found.proven.all():
            state += ". No proof of the Katz scores was found, so their bounds are 0 and 1"
        advice = "a larger max_iter" if run.exhausted else "a smaller alpha"
        warn(f"{state}. Try {advice}.", ConvergenceWarning)
    eigenvalue = rho.value, rho.lower, rho.upper, rho.converged and converged
    return Scoring(scores, *eigenvalue, enclosure, alpha=alpha, error=error).as_requested(request)


def _support(T: TensorOperator, alpha: float, beta: Floats) -> Indices:
    """The nodes that score: those with a positive beta, and those that are reached from them."""
    sources = positions(beta > 0)
    return sources if alpha == 0 or len(sources) == T.n else positions(T.closure(sources) >= 0)


def _allowed_alpha(alpha: float | None, rho: Result) -> float:
    if rho.upper == 0:
        return 1.0 if alpha is None else alpha
    if alpha is None:
        alpha = DAMPING / (rho.value if DAMPING * rho.upper < rho.value else rho.upper)
        if not 0 < alpha < math.inf:
            raise ValueError(f"1 / rho is beyond a double for rho = {rho.value}; scale the weights")
    # Rounding is monotonic, so a product that comes out below 1 is below 1.
    if not (alpha >= 0 and alpha * rho.upper < 1):
        known = f"is {rho.value:.10g}" if rho.converged else f"may be as large as {rho.upper:.10g}"
        raise ValueError(
            f"alpha must be at least 0 and below 1 / rho = {1 / rho.upper:.10g}, not {alpha!r}: "
            f"the spectral radius rho {known}. The default is {DAMPING} / rho"
        )
    return alpha


def solved(equation: Damped, run: Run) -> Problem:
    """The problem, whose best x solves the equation. Its first entry is the source's 1."""
    problem = Problem(equation, Anchored(np.arange(equation.n) == 0), run.x0, run)
    problem.aim(Goal(max(run.vector_gap / 100, run.margin)))
    follow(schedule.EXTENSION[run.method], problem)
    return problem


def _shared_out(
    found: Certificate, support: Indices, n: int, blocks: Indices | None
) -> tuple[Floats, Enclosure]:
    """Scores for all n nodes, from x on the source and the support.

    Each block is first brought into the range of doubles.
    """
    exponent = found.x.split()[1][1:]
    labels = np.zeros(len(support), np.int32) if blocks is None else blocks[support]
    top = np.full(labels.max() + 1, exponent.min())
    np.maximum.at(top, labels, exponent)

    def scaled(v: Wide, least: float = 0.0) -> Floats:
        (fraction, power), whole = v.split(), np.zeros(n)
        whole[support] = np.maximum(Wide(fraction[1:], power[1:] - top[labels]).floats(), least)
        return whole

    bounds = Enclosure(scaled(found.z), scaled(found.y, SUBNORMAL)).widened(0)
    scores, enclosure = shared_out(scaled(found.x), bounds, blocks)
    return scores, enclosure if enclosure and found.proven[0] else Enclosure(
        np.zeros(n), np.ones(n)
    )
