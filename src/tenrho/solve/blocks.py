"""Step 3 of Algorithm 3: the radius of each block, until it is known or cannot be the greatest."""

from functools import partial
from typing import NamedTuple

import numpy as np

from tenrho.arrays import Indices, Mask, Offsets, positions
from tenrho.protocol import Operator
from tenrho.solve import schedule
from tenrho.solve.bounds import BlockBounds, residual
from tenrho.solve.driver import follow
from tenrho.solve.problem import RADIUS, Goal, Problem
from tenrho.solve.run import Run
from tenrho.solve.segments import Segments
from tenrho.structure.partition import block_labels
from tenrho.wide import Wide

# Blocks with this share of the indices or more are solved one at a time. The rest share one vector,
# so that they share each product.
_LARGE = 1 / 8


class Group(NamedTuple):
    """Blocks that are iterated together, their indices, block by block, and their tensor."""

    blocks: Offsets
    members: Indices
    T: Operator
    problem: Problem


class Blocks:
    """The blocks of T, with bounds on the radius of each, and its best x at its indices."""

    def __init__(self, T: Operator, labels: Indices, run: Run, x: Wide, *, whole: bool = True):
        """whole is False if T is cut from the run's tensor, and so gives only a lower bound."""
        self.T, self.labels, self.run, self.x = T, labels, run, x
        self.sizes, self._whole = np.bincount(labels), whole
        self.bounds = BlockBounds(len(self.sizes), run.margin)
        large = self.sizes >= max(_LARGE * T.n, 2)
        self._groups = [self.group(np.array([block])) for block in np.flatnonzero(large)]
        self._groups.sort(key=lambda group: -group.problem.bounds.greatest[0])
        if not large.all():
            self._groups.append(self.group(np.flatnonzero(~large)))
        self._record()

    def solve(self, goal: Goal) -> None:
        """Iterate each block until it meets the goal."""
        waiting, self._groups = self._groups[::-1], []
        while waiting:
            blocks, members, _, problem = group = waiting.pop()
            self._share(group)
            problem.aim(goal._replace(may_leave=True))
            follow(schedule.BLOCKS[self.run.method], problem)
            self._keep(group)
            left, sizes = problem.wanted, problem.blocks.sizes
            if problem.should_leave():
                del group, problem, _  # and their copy of the entries, before the next is made
                waiting.append(self._group(blocks[left], members[left.repeat(sizes)]))
            elif len(blocks) > 1 and left.any() and not self.run.exhausted:
                # Some methods take only one block. Those that may be dominant go first.
                stalled = blocks[left][np.argsort(problem.bounds.greatest[left])]
                waiting += [self.group(np.array([block])) for block in stalled]
            elif goal.every or len(self.sizes) == 1 or self.bounds.contenders()[blocks].any():
                self._groups.append(group)
        least, greatest = self.bounds.extremes()
        if least > self.run.least or (self._whole and greatest < self.run.greatest):
            self._record()

    def _record(self) -> None:
        least, greatest = self.bounds.extremes()
        leader = self.bounds.gaps[self.bounds.greatest.argmax()]
        self.run.record(residual(leader), least, greatest if self._whole else np.inf)

    def release(self) -> bool:
        """Free the groups' copies of the entries. Returns whether any needed its Jacobian."""
        groups, self._groups = self._groups, []
        return any(group.problem.jacobian.was_used for group in groups)

    def separate_ties(self) -> None:
        """Go on past tol while several blocks may have the greatest radius."""
        if self.tied() > 1 and self.run.upper and not self.run.exhausted:
            self._groups = self.groups(self.bounds.contenders())
            self.solve(Goal(self.run.margin, every=False))

    def undecided(self) -> bool:
        """Whether the blocks that count as tied have bounds that rounding would let come closer."""
        return bool((self.bounds.contenders() & self.bounds.apart(self.run.floor)).any())

    def tied(self) -> int:
        """How many blocks may have the greatest radius. All do if that is 0."""
        count = len(self.sizes)
        return count if count == 1 else int(np.count_nonzero(self.bounds.contenders())) or count

    def groups(self, wanted: Mask) -> list[Group]:
        """Groups that hold the wanted blocks and no others: as they were left, where they were."""
        kept = [group for group in self._groups if wanted[group.blocks].all()]
        rest = wanted.copy()
        for group in kept:
            rest[group.blocks] = False
        self._groups = [*kept, self.group(np.flatnonzero(rest))] if rest.any() else kept
        for group in self._groups:
            self._share(group)
        return self._groups

    def group(self, blocks: Offsets) -> Group:
        chosen = np.zeros(len(self.sizes), np.bool_)
        chosen[blocks] = True
        members = positions(chosen[self.labels])
        if len(blocks) > 1:
            members = members[np.argsort(self.labels[members], kind="stable")]
        return self._group(blocks, members)

    def _group(self, blocks: Offsets, members: Indices) -> Group:
        T, x = self.T, self.x
        if len(self.sizes) > 1:
            T = T.restrict(members, self.labels[members] if len(blocks) > 1 else None)
            x = x.take(members)
        problem = Problem(T, Segments(self.sizes[blocks]), x, self.run)
        if self._whole:
            problem.induced_radius = partial(_induced_radius, T, self.run)
        group = Group(blocks, members, T, problem)
        self._keep(group)
        return group

    def _share(self, group: Group) -> None:
        """Tell a group's problem what is known, of its own blocks and of the others."""
        own, rest = group.problem.bounds, np.ones(len(self.sizes), np.bool_)
        rest[group.blocks] = False
        least, greatest = self.bounds.least[rest], self.bounds.greatest[rest]
        own.others = least.max(initial=0), greatest.max(initial=0 if self._whole else np.inf)
        own.tighten(self.bounds.least[group.blocks], self.bounds.greatest[group.blocks])

    def _keep(self, group: Group) -> None:
        """Take over what a group's problem has found."""
        blocks, members, _, problem = group
        least, greatest = self.bounds.least, self.bounds.greatest
        least[blocks] = np.maximum(least[blocks], problem.bounds.least)
        greatest[blocks] = np.minimum(greatest[blocks], problem.bounds.greatest)
        self.bounds.gaps[blocks] = problem.gaps
        if problem.best is not self.x:
            self.x = self.x.replaced(members, problem.best)


def _induced_radius(T: Operator, run: Run, indices: Indices, x: Wide) -> float:
    """A lower bound on the radius of the tensor induced on some indices, from x on them."""
    part = T.restrict(indices)
    with run.working_on(RADIUS):
        blocks = Blocks(part, block_labels(part), run, x, whole=False)
        blocks.solve(Goal(run.gap / 4, vectors=False, every=False))
    return float(blocks.bounds.least.max())
