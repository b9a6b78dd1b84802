"""Katz centrality: the one x >= 0 with x^[m-1] = alpha T x^(m-1) + beta, for alpha rho < 1.

The solver finds rho, and its steps then make the ratios of Damped equal.
docs/internals/proofs.md has the proof of the bounds.
"""

import math
from collections.abc import Callable
from typing import cast

import numpy as np

from tenrho.arrays import Floats, Indices, positions
from tenrho.exceptions import ConvergenceWarning, warn
from tenrho.protocol import TensorBase, TensorOperator
from tenrho.ranking.damped import Damped
from tenrho.ranking.progress import reporting
from tenrho.ranking.scoring import Enclosure, Request, Scoring, shared_out
from tenrho.solve import strategy
from tenrho.solve.bounds import SUBNORMAL
from tenrho.solve.iteration import BlockIteration, Goal
from tenrho.solve.options import Options
from tenrho.solve.radius import solve
from tenrho.solve.result import Result
from tenrho.solve.run import VECTOR_TOL, Run
from tenrho.solve.segments import Anchored
from tenrho.solve.steps.anderson import Anderson
from tenrho.solve.steps.power import Step
from tenrho.solve.strategy import Stage
from tenrho.structure.partition import block_labels
from tenrho.wide import Wide

#: alpha rho, unless alpha is given.
DAMPING = 0.85

# At the default alpha the plain step is a contraction, and a Jacobian is seldom worth its price.
_STAGES = {
    "auto": (Stage(Step, 3, 0.7), Stage(Anderson, 30, 0.05), *strategy.EXTENSION[1:]),
    "hopm": (Stage(Step, 2**62, 0),),
    "newton": strategy.EXTENSION[1:],
}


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
    with reporting(options, rho.lower, rho.upper, rho.iterations) as report:
        equation = _Equation(T, alpha, beta[support], options, report)
        x, gap, converged = equation.solved(1 - alpha * rho.upper)
        bounds = equation.enclosing(x, gap) if request.certify else None
    scores, enclosure = _shared_out(x, bounds, support, A.n, blocks)
    if request.certify and enclosure is None:
        warn(
            "no proof of the Katz scores was found, so their bounds are 0 and 1", ConvergenceWarning
        )
        enclosure = Enclosure(np.zeros(A.n), np.ones(A.n))
    eigenvalue = rho.value, rho.lower, rho.upper, rho.converged and converged
    return Scoring(scores, *eigenvalue, enclosure, alpha=alpha)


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


class _Equation:
    """Katz's equation for one alpha. Each vector begins with the source's 1."""

    def __init__(
        self,
        T: TensorOperator,
        alpha: float,
        beta: Floats,
        options: Options,
        report: Callable[[float], None],
    ) -> None:
        # Scaling beta changes no score. With its greatest entry near 1, x = 1 is a fair start.
        fraction, exponent = Wide(beta).split()
        self._T, self._alpha = T, alpha
        self._beta = Wide(fraction, exponent - exponent[beta.argmax()] + 1)
        own = Options(
            options.tol, options.method, options.max_iter, callback=lambda s: report(s.residual)
        )
        self._run = Run(self._damped(1), own)

    def _damped(self, target: float) -> TensorOperator:
        return cast(TensorOperator, Damped(self._T, self._alpha, self._beta, target))

    def _iterated(self, target: float, x: Wide, gap: float) -> BlockIteration:
        source, stages = Anchored(np.arange(self._T.n + 1) == 0), _STAGES[self._run.method]
        iteration = BlockIteration(self._damped(target), source, x, self._run, stages)
        iteration.converge(Goal(gap))
        iteration.return_to_best()
        return iteration

    def solved(self, slack: float) -> tuple[Wide, float, bool]:
        """x, the gap between its ratios, and whether that meets tol. slack is 1 - alpha rho."""
        run = self._run
        # A gap moves x by about itself over the slack.
        found = self._iterated(1, run.x0, min(run.tol / 100, VECTOR_TOL * slack / 10))
        gap = float(found.gaps[0])
        converged, error = gap <= max(run.tol, run.floor), (gap + run.noise) / slack
        if not converged:
            advice = "a larger max_iter" if run.exhausted else "a smaller alpha"
            message = f"Katz's equation still has a residual of {gap:.1e}, with tol={run.tol:.3g}"
            warn(f"{message}. Try {advice}.", ConvergenceWarning)
        elif error > VECTOR_TOL:
            warn(
                f"alpha is within {slack:.0e} of 1 / rho, so the scores' 1-norm error may be "
                f"{min(error, 2):.1e}. Try a smaller alpha.",
                ConvergenceWarning,
            )
        return found.x, gap, converged

    def enclosing(self, x: Wide, gap: float) -> tuple[Wide, Wide] | None:
        """A vector with no ratio below 1, and one with none above. The solution lies between."""
        run = self._run
        room = min(max(4 * run.floor, 2 * gap), 0.5)
        low, high = (self._iterated(1 + side * room, x, room / 2) for side in (1, -1))
        proven = (
            low.ratios.least[0] * (1 - run.margin)
            >= 1
            >= high.ratios.greatest[0] * (1 + run.margin)
        )
        return (low.x, high.x) if proven else None


def _shared_out(
    x: Wide, bounds: tuple[Wide, Wide] | None, support: Indices, n: int, blocks: Indices | None
) -> tuple[Floats, Enclosure | None]:
    """Scores for all n nodes, from x on the source and the support.

    Each block is first brought into the range of doubles.
    """
    exponent = x.split()[1][1:]
    labels = np.zeros(len(support), np.int32) if blocks is None else blocks[support]
    top = np.full(labels.max() + 1, exponent.min())
    np.maximum.at(top, labels, exponent)

    def scaled(v: Wide, least: float = 0.0) -> Floats:
        (fraction, power), whole = v.split(), np.zeros(n)
        whole[support] = np.maximum(Wide(fraction[1:], power[1:] - top[labels]).floats(), least)
        return whole

    enclosure = None
    if bounds is not None:
        enclosure = Enclosure(scaled(bounds[0]), scaled(bounds[1], SUBNORMAL)).widened(0)
    return shared_out(scaled(x), enclosure, blocks)
