"""Which step to take next, chosen by how fast the bounds are closing."""

from typing import NamedTuple

import numpy as np

from tenrho.arrays import Floats, Mask
from tenrho.protocol import Operator
from tenrho.solve.bounds import Ratios
from tenrho.solve.newton import Newton
from tenrho.solve.power import Accelerated, Method, Power, Shifted
from tenrho.solve.segments import Segments
from tenrho.solve.traps import TiltedNewton
from tenrho.wide import Wide


class Stage(NamedTuple):
    """A method, which is kept while each window of steps cuts the gap by the factor."""

    method: type[Method]
    window: int
    factor: float


# A factor of 1 gives up only once the gap has stopped shrinking altogether.
_NEWTON = (Stage(Newton, 60, 1.0), Stage(Accelerated, 100, 0.9))

# Tilts are a short cut that can fail. Newton's method then starts again from the best x.
_TILTED = (Stage(TiltedNewton, 80, 1.0), *_NEWTON)

METHODS = {
    "auto": (Stage(Power, 3, 0.15), Stage(Accelerated, 25, 0.1), *_TILTED),
    "hopm": (Stage(Shifted, 2**62, 1.0),),
    "newton": _TILTED,
}

# On long vectors extrapolation doubles the cost of a step, and Newton's costs some 25 steps. On
# short ones Python's overhead levels that, so "auto" moves on sooner.
_SHORT = 20_000
_AUTO_WHEN_SHORT = (Stage(Accelerated, 12, 0.1), *_TILTED)

# Outside the dominant block the iteration must rise from below, which extrapolation would break.
EXTENSION = (Stage(Method, 8, 0.1), *_NEWTON)

# Steps with no gain after which a gap at the rounding floor is taken as final.
_PATIENCE = 8


class Search:
    """The iteration on some blocks. It keeps the x with the least gap in each."""

    def __init__(self, T: Operator, blocks: Segments, x: Wide, stages: tuple[Stage, ...]) -> None:
        self.T, self.blocks = T, blocks
        self.stages = _AUTO_WHEN_SHORT if stages is METHODS["auto"] and T.n < _SHORT else stages
        self.x = self.best = x
        self.best_gap = np.full(len(blocks.sizes), np.inf)
        self._idle = np.zeros(len(blocks.sizes), np.int64)
        self._method: Method | None = None
        self._steps = 0
        self._gap_before = self.best_gap

    def record(self, gap: Floats) -> None:
        """Note the gaps at the current x."""
        better = (gap < self.best_gap) | (gap == 0)
        count = np.count_nonzero(better)
        if count == len(better):
            self.best = self.x
        elif count:
            where = self.blocks.each(better)
            self.best = self.best.replaced(where, self.x.take(where))
        self.best_gap = np.minimum(self.best_gap, gap)
        self._idle += 1
        self._idle[better] = 0

    def unfinished(self, goal: float, floor: float) -> Mask:
        return (self.best_gap > goal) & ((self.best_gap > floor) | (self._idle < _PATIENCE))

    def advance(self, ratios: Ratios, wanted: Mask) -> bool:
        """Move x, judging progress by the wanted blocks. False if no method is left."""
        stage = self.stages[0]
        if self._method is None:
            self._method = stage.method(self.T, self.blocks)
            self._steps, self._gap_before = 0, self.best_gap
        stalled = self._steps == stage.window and self._is_slow(stage.factor, wanted)
        if self._steps == stage.window:
            self._steps, self._gap_before = 0, self.best_gap
        x = None if stalled else self._method.step(self.x, ratios)
        self._steps += 1
        if x is not None:
            self.x = x
            return True
        self.stages, self._method = self.stages[1:], None
        if self.stages and self.x is self.best:
            return self.advance(ratios, wanted)
        self.x = self.best
        return bool(self.stages)

    def _is_slow(self, factor: float, wanted: Mask) -> bool:
        """Whether the gaps, in a geometric mean over the indices, fell by less than factor."""
        gains = np.log(self.best_gap[wanted] / (factor * self._gap_before[wanted]))
        return bool((gains * self.blocks.sizes[wanted]).sum() >= 0)
