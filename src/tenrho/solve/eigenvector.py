"""The eigenvector of the whole tensor, from that of a dominant block.

The vector is 0 outside the block's closure. Within it, the block keeps its own vector, and the
other indices solve (T x^(m-1))_i = rho x_i^(m-1).
"""

from typing import NamedTuple

import numpy as np

from tenrho.arrays import Floats, Indices, positions
from tenrho.protocol import Operator
from tenrho.solve.bounds import Ratios
from tenrho.solve.race import Standings
from tenrho.solve.run import Run
from tenrho.solve.segments import Anchored
from tenrho.solve.strategy import EXTENSION, Search
from tenrho.wide import Wide


class Support(NamedTuple):
    """A dominant block, and the levels of its closure."""

    block: Indices
    levels: Indices


def support(T: Operator, labels: Indices, standings: Standings) -> Support:
    """A dominant block whose closure holds no other: one there would grow without bound."""
    if standings.upper == 0:
        block = np.array([T.empty_column()], np.int32)
        return Support(block, T.closure(block))
    chosen = int(np.argmax(standings.least / 2 + standings.greatest / 2))
    rivals, rng = standings.contenders(), None
    while True:
        block = positions(labels == chosen)
        levels = T.closure(block) if len(block) < T.n else np.zeros(T.n, np.int32)
        rivals[labels[levels <= 0]] = False
        if not rivals.any():
            return Support(block, levels)
        # Closures nest, so a fixed random choice needs only about log(rivals) rounds.
        rng = rng or np.random.default_rng(0)
        chosen = rng.choice(np.flatnonzero(rivals))


def extend(T: Operator, levels: Indices, x: Wide, upper: float, run: Run) -> tuple[Wide, float]:
    """x on the closure, given x on the block, and the largest |log(ratio / upper)| outside it.

    The upper bound stands in for rho: it exceeds the radius of every part of the closure, so
    a solution exists however close to rho such a radius is.
    """
    inside = positions(levels >= 0)
    levels, x = levels[inside], x.take(inside)
    fixed = levels == 0
    if fixed.all():
        return x, 0.0
    T = T.restrict(inside, heads=~fixed)

    # Falling steeply enough with the level puts every ratio above rho. From there x only rises.
    anchor, smallest = Anchored(fixed), x.take(fixed).log().min()
    start, slope = x.replaced(~fixed, Wide(np.ones(1))), 1.0
    while True:
        x = start.times_exp(anchor.centred(smallest - slope * levels))
        ratios = _ratios(T, x, anchor, upper)
        shortfall = -anchor.centred(ratios.excess).min()
        if shortfall <= 0:
            break
        slope = 2 * slope + shortfall / (T.order - 1)

    search = Search(T, anchor, x, EXTENSION)
    for _ in range(run.max_iter):
        search.record(ratios.gap)
        wanted = search.unfinished(run.tol / 100, run.floor)
        if not (wanted[0] and search.advance(ratios, wanted)):
            break
        ratios = _ratios(T, search.x, anchor, upper)
    return search.best, float(search.best_gap[0])


def normalised(x: Wide) -> tuple[Floats, Floats]:
    """x scaled to sum to 1, and the logarithm of that."""
    if x.exponent is not None:
        x = Wide(x.mantissa, x.exponent - x.exponent.max())
    total = x.floats().sum()
    x = Wide(x.mantissa / total, x.exponent)
    return x.floats(), x.log()


def _ratios(T: Operator, x: Wide, anchor: Anchored, upper: float) -> Ratios:
    """The ratios at x, with upper in the fixed rows, which T leaves empty."""
    return Ratios(T.ratios(x).replaced(anchor.fixed, Wide(np.array([upper]))), anchor)
