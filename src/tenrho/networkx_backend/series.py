"""The sum b + alpha M b + (alpha M)^2 b + ..., which solves Katz's equation x = alpha M x + b."""

import networkx as nx
import numpy as np

from tenrho.arrays import Floats, Indices, positions
from tenrho.exceptions import ConvergenceWarning, warn
from tenrho.ranking.damped import Damped
from tenrho.ranking.kinds import katz
from tenrho.solve.options import Options
from tenrho.solve.run import VECTOR_TOL, Run
from tenrho.tensor.rows import Rows
from tenrho.wide import Wide


def reached(M: Rows, b: Floats) -> Indices:
    """The indices at which some M^k b is positive."""
    sources = positions(b > 0)
    return sources if len(sources) in (0, M.n) else positions(M.closure(sources) >= 0)


def series_sum(M: Rows, alpha: float, b: Floats, radius: float, tol: float) -> Wide:
    """radius bounds the spectral radius of the part of M that b reaches, and is below 1 / alpha."""
    if not (alpha and len(M.values) and b.any()):
        return Wide(b)
    inside = reached(M, b)
    equation = Damped.of(M.restrict(inside), alpha, b[inside])
    # A gap between the ratios moves x by about itself over 1 - alpha rho.
    run = Run(equation, Options(min(tol, VECTOR_TOL * (1 - alpha * radius))))
    problem = katz.solved(equation, run)
    gap = problem.gaps[0]
    if not gap <= VECTOR_TOL:
        raise nx.PowerIterationFailedConvergence(len(run.history().residual))
    if gap > max(run.tol, run.floor):
        warn(f"Katz's equation still has a residual of {gap:.1e}", ConvergenceWarning)
    # The equation has one more index in front, and b scaled so that its greatest entry is near 1.
    fraction, exponent = problem.best.take(slice(1, None)).split()
    x = Wide(fraction, exponent + np.frexp(b.max())[1] - 1)
    return Wide(np.zeros(M.n)).replaced(inside, x)
