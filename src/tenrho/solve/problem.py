"""Weakly irreducible blocks that lie side by side in one vector, and what is known of them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tenrho.arrays import Floats, Indices, Mask, Offsets
from tenrho.protocol import Map
from tenrho.solve import bounds
from tenrho.solve.bounds import BlockBounds, Ratios
from tenrho.solve.linalg.jacobian import Jacobian
from tenrho.solve.run import Run
from tenrho.solve.segments import Segments
from tenrho.wide import Wide

#: The jobs.
PAIR, RADIUS, SMALL_ENTRIES, PROOF = "pair", "radius", "small entries", "proof"

# A gap at the rounding floor is final after this many steps with no gain.
_IDLE_STEPS = 3

# Blocks that are done ride along until leaving them out would halve the work, and save as many
# indices as pay for the copy.
_WORTH_LEAVING = 500

# A small gap shows that x is good. Above this one, an x with a greater gap may be the better.
_TELLING_GAP = 1e-3


class Goal(NamedTuple):
    """When a block is done."""

    gap: float
    vectors: bool = True  # the ratios at one x must be that close, and not just the best bounds
    every: bool = True  # even if it cannot have the greatest radius
    may_leave: bool = False  # the caller will take the blocks that are left apart, once few


class Problem:
    """Measures each x that a method proposes, and keeps the bounds and the best x of each block.

    Attributes
    ----------
    x, ratios
        The present iterate and its ratios.
    best, gaps
        The x of least gap in each block, and that gap: log(greatest ratio / least ratio).
    above
        The latest x whose greatest ratio was about the upper bound. Noda's iteration starts there.
    grown
        The last x from inverse iteration, and the log of the factor by which each entry grew then.
        That is greatest in the core, where the radius is attained.
    recurrent
        If this is the closure of a block, that block.
    induced_radius
        If T can be cut: the function that gives a lower bound from some indices and x on them.
    """

    grown: tuple[Wide, Floats] | None = None
    induced_radius: Callable[[Indices, Wide], float] | None = None
    lanczos_steps = 0

    def __init__(self, T: Map, blocks: Segments, x: Wide, run: Run) -> None:
        self.T, self.blocks, self.run = T, blocks, run
        self.recurrent = blocks.fixed
        self.is_one_block = len(blocks.sizes) == 1
        self.bounds = BlockBounds(len(blocks.sizes), run.margin)
        self.jacobian = Jacobian(T, blocks, run, x)
        self.x = self.best = self.above = x
        self.gaps, self.goal, self._radius_gap = self.bounds.gaps, Goal(0), 0.0
        self.wanted: Mask = np.ones(len(blocks.sizes), np.bool_)
        self.move(x)

    def aim(self, goal: Goal) -> None:
        self.goal = goal
        self._radius_gap = max(goal.gap, self.run.vector_gap) if goal.vectors else goal.gap
        self._find_wanted()

    def measure(self, x: Wide) -> Ratios:
        # This is all that the bounds need of the methods.
        if not x.is_positive():
            raise FloatingPointError("an iterate is not positive; please report this as a bug")
        self.run.spend(1)
        return Ratios(self.T.ratios(x), self.blocks)

    def frozen(self, x: Wide) -> Wide:
        """x, but the present iterate in the blocks that are done."""
        return x if self.is_one_block else self._merged(self.wanted, x, self.x)

    def move(self, x: Wide, ratios: Ratios | None = None) -> float:
        """Go to x. Returns the greatest gap of the blocks that were not done."""
        wanted, x = self.wanted, x if ratios else self.frozen(x)
        self._go(x, ratios or self.measure(x))
        return float(self.ratios.gap.max(initial=0, where=wanted))

    def jump(self, x: Wide) -> float:
        """Move to an x that is better even if its gap is not."""
        self.gaps[self.wanted & (self.gaps > _TELLING_GAP)] = np.inf
        gap = self.move(x)
        self.bound_by_rayleigh()
        return gap

    def undo(self) -> None:
        self.return_to(self.best)

    def return_to(self, x: Wide) -> None:
        if x is not self.x:
            self._go(x, self.measure(x))

    def _go(self, x: Wide, ratios: Ratios) -> None:
        self.x = self.jacobian.x = x
        self.ratios = ratios
        self.bounds.record(ratios)
        self.best = self._merged(ratios.gap == self.gaps, x, self.best)
        near = ratios.greatest * (1 - _TELLING_GAP**2) <= self.bounds.greatest
        self.above = self._merged(near, x, self.above)
        self._find_wanted()

    def _merged(self, chosen: Mask, x: Wide, other: Wide) -> Wide:
        count = np.count_nonzero(chosen)
        if 0 < count < len(chosen):
            return x.where(self.blocks.each(chosen), other)
        return x if count else other

    def bound_by_rayleigh(self) -> None:
        """Raise the lower bound of one symmetric block, whose small entries may be wrong."""
        wanted = self.is_one_block and self.T.symmetric and self.ratios.greatest[0] < np.inf
        if wanted and self.bounds.apart(self._radius_gap)[0]:
            self.tighten(bounds.rayleigh_quotient(self.x, self.ratios.values, self.T.order))

    def tighten(self, least: Floats | float, greatest: Floats | float = np.inf) -> None:
        self.bounds.tighten(least, greatest)
        self._find_wanted()

    def _find_wanted(self) -> None:
        goal, known = self.goal, self.bounds
        at_floor = (self.gaps <= self.run.floor) & (known.idle >= _IDLE_STEPS)
        wanted = (self.gaps > goal.gap) & ~at_floor
        if not goal.vectors:
            wanted &= known.apart(goal.gap)
        if not goal.every and (known.others[0] or not self.is_one_block):
            wanted &= known.contenders()
        self.wanted = wanted

    def is_done(self, job: str) -> bool:
        if not np.count_nonzero(self.wanted) or self.should_leave():
            return True
        return job == RADIUS and not (self.wanted & self.bounds.apart(self._radius_gap)).any()

    def should_leave(self) -> bool:
        """Whether the blocks that are not done had better go on by themselves."""
        if self.is_one_block or not self.goal.may_leave:
            return False
        left = int(self.blocks.sizes.dot(self.wanted))
        return left > 0 and self.T.n - left >= max(left, _WORTH_LEAVING)

    def peaks(self, scores: Floats) -> Offsets:
        """The index of greatest score in each block, among those to which the walk returns."""
        kept = scores if self.recurrent is None else np.where(self.recurrent, scores, -np.inf)
        return self.blocks.argmax(kept)

    def report(self) -> None:
        leader = self.gaps[self.bounds.greatest.argmax()]
        self.run.record(bounds.residual(leader), *self.bounds.extremes())
