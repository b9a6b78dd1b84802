"""All blocks iterated together, until each has converged or can no longer win."""

import math
from typing import Any, NamedTuple

import numpy as np

from tenrho.arrays import ROUNDOFF, Floats, Indices, Mask, Offsets
from tenrho.protocol import Operator
from tenrho.solve import bounds
from tenrho.solve.run import Run
from tenrho.solve.segments import Segments
from tenrho.solve.strategy import METHODS, Search, Stage
from tenrho.wide import Wide, span

# Blocks that are done ride along until leaving them out would halve the work, and save this much.
_WORTH_LEAVING = 500


class Standings(NamedTuple):
    """What is known of every block's radius."""

    least: Floats  # the best lower bound of each block, before it is widened for rounding
    greatest: Floats
    gaps: Floats  # log(greatest ratio / least ratio) at the block's best x
    margin: float

    @property
    def lower(self) -> float:
        return bounds.below(span(self.least)[1], self.margin)

    @property
    def upper(self) -> float:
        return bounds.above(span(self.greatest)[1], self.margin)

    @property
    def value(self) -> float:
        least = span(self.least)[1]
        return least + (span(self.greatest)[1] - least) / 2

    def residual(self, block: int | np.integer[Any]) -> float:
        """(greatest - least) / (greatest + least) over the ratios at the block's best x."""
        return math.tanh(self.gaps[block] / 2)

    def among(self, blocks: Offsets) -> "Standings":
        """A copy for some blocks, followed by those others that hold the best bounds."""
        if len(blocks) < len(self.least):
            rest = np.delete(np.arange(len(self.least)), blocks)
            blocks = np.append(
                blocks, rest[[self.least[rest].argmax(), self.greatest[rest].argmax()]]
            )
        return Standings(self.least[blocks], self.greatest[blocks], self.gaps[blocks], self.margin)

    def contenders(self) -> Mask:
        """The blocks whose radius may be the greatest."""
        return self.greatest >= max(bounds.below(self.lower, self.margin), bounds.SUBNORMAL)


def race(
    T: Operator, labels: Indices, run: Run, *, every: bool = False, stages: tuple[Stage, ...] = ()
) -> tuple[Standings, Wide]:
    """The blocks' bounds, and a vector that holds each block's best x at its indices.

    With every, the blocks that cannot win are solved too. stages override the run's method.
    """
    sizes = np.bincount(labels)
    unknown = np.zeros(len(sizes)), np.full(len(sizes), np.inf), np.empty(len(sizes))
    standings = Standings(*unknown, bounds.margin(T))
    x, stages = run.x0, stages or METHODS[run.method]
    running = np.arange(len(sizes))
    members = np.argsort(labels, kind="stable").astype(np.int32)
    with run.showing_progress():
        while len(running):
            blocks = Segments(sizes[running])
            search = Search(T.restrict(members, labels[members]), blocks, x.take(members), stages)
            wanted = _heat(search, standings, running, run, every)
            x, stages = x.replaced(members, search.best), search.stages
            running, members = running[wanted], members[wanted.repeat(blocks.sizes)]
            del search  # and its copy of the entries, before the next is made
    return standings, x


def _heat(search: Search, standings: Standings, running: Offsets, run: Run, every: bool) -> Mask:
    """Iterate the running blocks for a while. Returns those that must go on."""
    heat, count = standings.among(running), len(running)
    least, greatest, gaps = heat.least[:count], heat.greatest[:count], heat.gaps[:count]

    goal = max(run.tol - 2 * heat.margin - 8 * ROUNDOFF, 0)
    while True:
        ratios = bounds.Ratios(search.T.ratios(search.x), search.blocks)
        np.maximum(least, ratios.least, out=least)
        np.minimum(greatest, ratios.greatest, out=greatest)
        search.record(ratios.gap)
        gaps[:] = search.best_gap
        more = run.record(heat.lower, heat.upper, heat.residual(heat.greatest.argmax()))
        wanted = search.unfinished(goal, run.floor) & more
        if not every:
            wanted &= heat.contenders()[:count]
        left = int(search.blocks.sizes.dot(wanted))
        if not left or search.T.n - left >= max(left, _WORTH_LEAVING):
            break
        if not search.advance(ratios, wanted):
            wanted[:] = False
            break
    standings.least[running], standings.greatest[running] = least, greatest
    standings.gaps[running] = gaps
    return wanted
