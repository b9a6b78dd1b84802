"""Lanczos's three-term recurrence, for the Perron pair of a symmetric matrix.

C. Lanczos, An iteration method for the solution of the eigenvalue problem of linear differential
and integral operators (1950). The vectors are not orthogonalised again, since they lose
orthogonality only as the pair converges (Paige, 1976).
"""

import math
from collections.abc import Iterator

import numpy as np

from tenrho._kernels.solve.vectors import lanczos_step
from tenrho.arrays import ROUNDOFF, Floats
from tenrho.protocol import Map
from tenrho.solve.driver import method
from tenrho.solve.linalg.iterative import largest
from tenrho.solve.linalg.vectors import Space
from tenrho.solve.problem import Problem
from tenrho.wide import Wide

# The vectors are kept in this many bytes, or as many as the product reads. Later ones are made
# again when they are needed.
_MEMORY = 2**27

# The products in the first cycle, and the most in any. A cycle counts as one iteration.
_FIRST_CYCLE, _LONGEST_CYCLE = 8, 64

# Rounding leaves a residual of about this.
_NOISE = 4 * ROUNDOFF


@method("Lanczos")
def steps(p: Problem) -> Iterator[float]:
    """Move to y with (shift - A) y near the start, for a shift within tol above the radius.

    Once that residual is under the start in every row, A y < shift y, so y proves the upper bound.
    y is the Perron vector plus a floor that hides its noise, and its Rayleigh quotient is the lower
    bound. Another block's lower bound is shift enough if it is greater.
    """
    from scipy.linalg.lapack import dptsv, dstebz, dstein

    start = p.blocks.shares(p.x)[0].floats()
    size = float(np.einsum("i,i", start, p.ratios.values))
    if not 1e-200 < size < 1e200:
        return
    tol = max(p.goal.gap, 1e-13) / 2
    rival = 0.0 if p.goal.every else p.bounds.others[0] * (1 - 2 * tol) / size
    process = _Process(p.T, start, 1 / size)
    constant, cycle, behind = start.min() == start.max(), _FIRST_CYCLE, math.inf
    while True:
        done = process.extend(cycle)
        p.run.spend(cycle)
        alphas, betas = np.array(process.alphas), np.array(process.betas)
        k, beta = len(alphas), process.betas[-1]
        betas = betas[: max(k - 1, 1)]
        count, values, *splits, _ = dstebz(alphas, betas, 2, 0, 0, k, k, 0, "B")
        value, ritz = float(values[0]), dstein(alphas, betas, values[:count], *splits)[0][:, 0]
        residual = beta * abs(ritz[-1]) / value
        shift = max(value * (1 + tol), rival)
        resolvent = dptsv(shift - alphas, -betas, np.eye(k, 1))[2][:, 0]
        if constant:
            error = 2 * beta * abs(resolvent[-1]) * largest(process.newest) * math.sqrt(p.T.n)
        else:
            error = residual / (1e-3 * tol)  # a start with small entries has rows that ask more
        error = min(error, residual / _NOISE)
        if not error > 1 or done or p.run.share_spent >= 1 or p.run.remaining == 1:
            break
        yield residual
        # Convergence speeds up, so go only part of the way that the last rate predicts.
        rate, behind = math.log(behind / error) / cycle, error
        needed = 0.7 * math.log(error) / rate if 0 < rate < math.inf else cycle
        cycle = min(math.ceil(needed), k, _LONGEST_CYCLE)

    y = process.combination(resolvent)
    p.run.spend(max(k - process.room, 0))
    if np.isfinite(y).all() and y.max() > 0:
        # If the floor is not there, the entries that are noise get one of that size.
        y = y if y.min() > 0 else np.maximum(y, _NOISE * y.max() - 2 * y.min())
        gap = p.jump(Wide.of(y))
        p.grown, p.lanczos_steps = (p.x, np.log(y / y.min())), k
        yield gap


class _Process:
    """The recurrence on scale * A."""

    def __init__(self, A: Map, start: Floats, scale: float) -> None:
        self._A, self._scale, self._space = A, scale, Space(A.n)
        self.room = max(max(_MEMORY, 12 * A.cost.arcs) // (8 * A.n), 2)
        self._kept = [start / self._space.dot(start, start) ** 0.5]
        self._before = self.newest = self._kept[0]
        self.alphas: list[float] = []
        self.betas: list[float] = []

    def _step(self, j: int) -> tuple[float, float]:
        v, beta = self.newest, self.betas[j - 1] if j else 0.0
        self.newest, before, self._before = self._A.multiply(v), self._before, v
        return lanczos_step(self.newest, self._scale, v, before, beta, self._space.threads)

    def extend(self, steps: int) -> bool:
        """Take some steps. True if the Krylov space is exhausted."""
        for j in range(len(self.alphas), len(self.alphas) + steps):
            alpha, beta = self._step(j)
            self.alphas.append(alpha)
            self.betas.append(beta)
            if len(self._kept) < self.room:
                self._kept.append(self.newest)
            if not beta > _NOISE * self.alphas[0]:
                return True
        return False

    def combination(self, weights: Floats) -> Floats:
        """The sum of the vectors times these weights."""
        out, kept = np.zeros(self._A.n), self._kept
        self._before, self.newest = kept[-2:]
        for j, weight in enumerate(weights.tolist()):
            if j >= len(kept):
                self._step(j - 1)
            self._space.update(out, 1, weight, kept[j] if j < len(kept) else self.newest)
        return out
