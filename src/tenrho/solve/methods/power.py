"""The power method, and the other methods that take only a few lines."""

from collections.abc import Iterator

import numpy as np

from tenrho.solve import small
from tenrho.solve.driver import method
from tenrho.solve.problem import Problem
from tenrho.tensor.rows import Rows


@method("power")
def steps(p: Problem) -> Iterator[float]:
    """x <- (T x^(m-1))^[1/(m-1)], with no shift (Ng, Qi and Zhou, 2009)."""
    while True:
        yield p.move(p.x.nudged(p.blocks.centred(p.ratios.excess, 1 / (p.T.order - 1))))


@method("HOPM")
def shifted_steps(p: Problem) -> Iterator[float]:
    """The paper's Algorithm 1 on T + sE, with s the geometric mean of the block's two bounds."""
    while True:
        excess = p.ratios.excess
        log_shift = np.add(*p.blocks.extremes(excess)) / 2
        shifted = np.logaddexp(excess - p.blocks.each(log_shift), 0)
        yield p.move(p.x.times_exp(p.blocks.centred(shifted, 1 / (p.T.order - 1))))


@method("small solver")
def small_solver(p: Problem) -> Iterator[float]:
    """The compiled routine of docs/internals/small.md, on each block that is small enough."""
    assert isinstance(p.T, Rows)
    x, _, counts = small.perron_vectors(p.T, p.blocks.bounds, p.x)
    p.run.spend(float(counts.dot(p.blocks.sizes)) / p.T.n)
    yield p.move(x)
