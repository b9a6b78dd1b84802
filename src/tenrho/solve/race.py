"""All blocks iterated together, until each has converged or can no longer win."""

import math
from typing import Any, NamedTuple

import numpy as np

from tenrho.arrays import ROUNDOFF, Floats, Indices, Mask
from tenrho.protocol import Operator
from tenrho.solve import bounds
from tenrho.solve.run import Run
from tenrho.solve.segments import Segments
from tenrho.solve.strategy import METHODS, Search
from tenrho.wide import Wide


class Standings(NamedTuple):
    """What is known of every block's radius."""

    least: Floats  # the best lower bound of each block, before it is widened for rounding
    greatest: Floats
    gaps: Floats  # log(greatest ratio / least ratio) at the block's best x
    margin: float

    @property
    def lower(self) -> float:
        return float(bounds.below(self.least.max(), self.margin))

    @property
    def upper(self) -> float:
        return float(bounds.above(self.greatest.max(), self.margin))

    @property
    def value(self) -> float:
        least = self.least.max()
        return float(least + (self.greatest.max() - least) / 2)

    def residual(self, block: int | np.integer[Any]) -> float:
        """(greatest - least) / (greatest + least) over the ratios at the block's best x."""
        return math.tanh(self.gaps[block] / 2)

    def contenders(self) -> Mask:
        """The blocks whose radius may be the greatest."""
        return bounds.above(self.greatest, self.margin) >= self.lower


def race(T: Operator, labels: Indices, run: Run, every: bool = False) -> tuple[Standings, Wide]:
    """The blocks' bounds, and a vector that holds each block's best x at its indices.

    With every, the blocks that cannot win are solved too.
    """
    sizes = np.bincount(labels)
    least, greatest, gaps = np.zeros(len(sizes)), np.full(len(sizes), np.inf), np.empty(len(sizes))
    standings = Standings(least, greatest, gaps, bounds.margin(T))
    goal = max(run.tol - 2 * standings.margin - 8 * ROUNDOFF, 0)
    x, stages = run.x0, METHODS[run.method]
    running = np.arange(len(sizes))
    members = np.argsort(labels, kind="stable").astype(np.int32)
    with run.showing_progress():
        while len(running):
            blocks = Segments(sizes[running])
            search = Search(T.restrict(members, labels[members]), blocks, x.take(members), stages)
            while True:
                ratios = bounds.measure(search.T, search.x, blocks)
                least[running] = np.maximum(least[running], ratios.least)
                greatest[running] = np.minimum(greatest[running], ratios.greatest)
                search.record(ratios.gap)
                gaps[running] = search.best_gap
                more = run.record(
                    standings.lower, standings.upper, standings.residual(least.argmax())
                )
                wanted = search.unfinished(goal, run.floor) & more
                if not every:
                    wanted &= standings.contenders()[running]
                # Blocks that are done ride along until leaving them out would halve the work.
                if 2 * blocks.sizes[wanted].sum() <= len(members):
                    break
                if not search.advance(ratios.excess, ratios.gap, wanted):
                    wanted[:] = False
                    break
            x, stages = x.replaced(members, search.best), search.stages
            running, members = running[wanted], members[wanted.repeat(blocks.sizes)]
            del search  # and its copy of the entries, before the next is made
    return standings, x
