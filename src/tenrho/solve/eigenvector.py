"""The eigenvector of the whole tensor, from that of a dominant block.

The vector is 0 outside the block's closure. Within it, the block keeps its own vector, and the
other indices solve (T x^(m-1))_i = rho x_i^(m-1).
"""

import numpy as np

from tenrho.arrays import HUGE, Indices, positions
from tenrho.protocol import Operator
from tenrho.solve import schedule
from tenrho.solve.blocks import Blocks
from tenrho.solve.bounds import Ratios, residual
from tenrho.solve.driver import follow
from tenrho.solve.problem import PROOF, SMALL_ENTRIES, Goal, Problem
from tenrho.solve.proof.certificate import UNPROVEN, Vector, vector
from tenrho.solve.proof.prove import proved
from tenrho.solve.run import Run
from tenrho.solve.segments import Anchored, Segments
from tenrho.structure.lumped import Lumped
from tenrho.wide import Wide


def dominant_block(blocks: Blocks) -> Indices:
    """The block of support, without its closure where that cannot change the choice."""
    if len(blocks.sizes) > 1 and blocks.tied() == 1:
        return positions(blocks.bounds.contenders()[blocks.labels])
    return support(blocks)[0]


def support(blocks: Blocks) -> tuple[Indices, Indices]:
    """A dominant block, and the levels of its closure. Another there would grow without bound."""
    T, labels, bounds = blocks.T, blocks.labels, blocks.bounds
    if len(blocks.sizes) == 1:
        return np.arange(T.n, dtype=np.int32), labels
    if bounds.extremes()[1] == 0:
        block = np.array([T.empty_column()], np.int32)
        return block, T.closure(block)
    rivals, rng = bounds.contenders(), None
    chosen = int(np.argmax(np.where(rivals, bounds.least / 2 + bounds.greatest / 2, -1)))
    while True:
        block = positions(labels == chosen)
        # No entry of a symmetric tensor joins two blocks.
        levels = (labels == chosen).astype(np.int32) - 1 if T.symmetric else T.closure(block)
        rivals[labels[levels <= 0]] = False
        if not rivals.any():
            return block, levels
        # Closures nest, so a fixed random choice needs only about log(rivals) rounds.
        rng = rng or np.random.default_rng(0)
        chosen = rng.choice(np.flatnonzero(rivals))


def of_tensor(blocks: Blocks, block: Indices, levels: Indices) -> tuple[Vector, float]:
    """The eigenvector for rho, and its residual."""
    T, run, inside = blocks.T, blocks.run, positions(levels >= 0)
    if len(inside) == len(block):
        chosen = np.arange(len(blocks.sizes)) == blocks.labels[block[0]]
        _, _, part, problem = blocks.groups(chosen)[0]
    else:
        levels = levels[inside]
        mixed_slowly = blocks.release()
        x = _extended(T.restrict(inside, heads=levels > 0), levels, blocks.x.take(inside), run)
        part = T.restrict(inside)
        problem = Problem(part, Segments.whole(len(inside)), x, run)
        problem.bounds.others, problem.recurrent = blocks.bounds.extremes(), levels == 0
        problem.jacobian.was_used = mixed_slowly
    if blocks.tied() > 1:
        # Any of the tied blocks may be the dominant one, so there is nothing to prove.
        problem.undo()
        x, lower, upper = problem.blocks.shares(problem.x)[0], np.zeros(T.n), np.ones(T.n)
        error, gap = UNPROVEN, float(problem.gaps[0])
    else:
        (x, low, high, error), gap = _finished(part, problem)
        lower, upper = (_placed(Wide(bound), inside, T.n).mantissa for bound in (low, high))

    # The ratios surround the block's own radius, which may differ a little from the value.
    middle, value = problem.ratios.least[0] / 2 + problem.ratios.greatest[0] / 2, run.middle()
    offset = min(abs(middle / value - 1), 1) if 1e-290 < value < np.inf else 0.0
    return Vector(_placed(x, inside, T.n), lower, upper, error), residual(gap) + float(offset)


def of_blocks(blocks: Blocks) -> tuple[Vector, float]:
    """Each block's own eigenvector, with the greatest error and residual of any."""
    x, (lower, upper), error, gap = Wide(np.ones(blocks.T.n)), np.ones((2, blocks.T.n)), 0.0, 0.0
    for _, members, T, problem in blocks.groups(blocks.sizes > 1):
        part, its_gap = _finished(T, problem)
        x, lower[members], upper[members] = x.replaced(members, part.x), part.lower, part.upper
        error, gap = max(error, part.error), max(gap, its_gap)
    return Vector(x, lower, upper, error), residual(gap)


def _finished(T: Operator, problem: Problem) -> tuple[Vector, float]:
    """The proven vector of T and its gap. If groups are nearly tied, a symmetry may tie them."""
    run, table = problem.run, schedule.BLOCKS[problem.run.method]
    found, gap = vector(problem.blocks, proved(problem, table)), float(problem.gaps.max())
    is_final = found.error <= run.vector_tol or run.exhausted or not problem.is_one_block
    if is_final or (classes := T.equitable_classes()) is None:
        return found, gap
    quotient = Lumped(T, classes)
    with run.working_on(PROOF):
        lumped = Problem(quotient, Segments.whole(quotient.n), Wide(np.ones(quotient.n)), run)
        lumped.bounds.others = problem.bounds.others
        if problem.recurrent is not None:
            lumped.recurrent = np.bincount(classes, problem.recurrent) > 0
        lumped.aim(Goal(run.vector_gap))
        follow(table, lumped)
    other = vector(problem.blocks, proved(lumped, table).spread(classes))
    return (other, float(lumped.gaps[0])) if other.error < found.error else (found, gap)


def _placed(part: Wide, inside: Indices, n: int) -> Wide:
    return part if len(inside) == n else Wide(np.zeros(n)).replaced(inside, part)


def _extended(T: Operator, levels: Indices, x: Wide, run: Run) -> Wide:
    """x on the closure, given x on the block, whose rows T leaves empty."""
    # Falling steeply enough with the level puts every ratio above rho. From there x only rises.
    anchor = Anchored(levels == 0)
    smallest = x.take(anchor.fixed).log().min()
    start, slope = x.replaced(~anchor.fixed, Wide(np.ones(1))), 1.0
    with run.phase(SMALL_ENTRIES, "power", np.inf):
        while True:
            steep = start.times_exp(anchor.centred(smallest - slope * levels))
            problem: Problem = _Extension(T, anchor, steep, run)
            shortfall = -anchor.centred(problem.ratios.excess).min()
            if shortfall <= 0:
                break
            slope = 2 * slope + shortfall / (T.order - 1)
    problem.aim(Goal(max(run.vector_gap / 100, run.margin)))
    follow(schedule.EXTENSION["auto" if run.method == "hopm" else run.method], problem)
    return problem.best


class _Extension(Problem):
    """The fixed rows have the upper bound for their ratio, which stands in for rho.

    It exceeds the radius of every part of the closure, so a solution exists however close to rho
    such a radius is.
    """

    blocks: Anchored

    def measure(self, x: Wide) -> Ratios:
        self.run.spend(1)
        upper = Wide(np.array([min(self.run.upper, HUGE)]))
        return Ratios(self.T.ratios(x).replaced(self.blocks.fixed, upper), self.blocks)

    def report(self) -> None:
        self.run.record(min(float(self.gaps[0]), 1))
