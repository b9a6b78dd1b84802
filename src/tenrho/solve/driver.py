"""What a row of the schedule is, and the one loop that follows a table of them."""

import math
from collections.abc import Callable, Iterable, Iterator
from typing import Generic, NamedTuple, Protocol, TypeVar

from tenrho.arrays import TINY
from tenrho.solve.run import Run


class Task(Protocol):
    """What the methods of a table work on."""

    @property
    def run(self) -> Run: ...

    def is_done(self, job: str) -> bool: ...

    def report(self) -> None:
        """Record an iteration with the run."""

    def undo(self) -> None:
        """Go back to the best state so far."""


State = TypeVar("State", bound=Task)

#: Whether a method is making progress. It is given the distance to go after each of the method's
#: steps, and the share of its budget that they took.
Progress = Callable[[list[float], float], bool]


class Method(NamedTuple, Generic[State]):
    name: str
    #: A generator that takes a step, and then yields the distance to go, which should fall to 0.
    steps: Callable[[State], Iterator[float]]


def method(name: str) -> Callable[[Callable[[State], Iterator[float]]], Method[State]]:
    """Make a generator a Method, under the name that Result.work will give."""
    return lambda steps: Method(name, steps)


class Row(NamedTuple, Generic[State]):
    """A row of the schedule."""

    job: str
    method: Method[State]
    enters: Callable[[State], bool]
    #: In products.
    budget: Callable[[State], float]
    progress: Progress


def follow(table: Iterable[Row[State]], task: State) -> None:
    """Give each row whose job is not done its turn, and undo what it made worse."""
    run = task.run
    for job, (name, steps), enters, budget, progress in table:
        if run.exhausted or task.is_done(job) or not enters(task):
            continue
        with run.phase(job, name, budget(task)):
            distances = []
            for distance in steps(task):
                distances.append(distance)
                task.report()
                if run.exhausted or task.is_done(job):
                    break
                if run.share_spent >= 1 or not progress(distances, run.share_spent):
                    break
            if run.exhausted or not task.is_done(job):
                task.undo()


def untested(distances: list[float], share: float) -> bool:
    """The budget alone stops the method."""
    return True


def halves_within(steps: int, down_to: float = 0.0) -> Progress:
    """The least distance must halve every so many steps. The method also ends at down_to."""

    def test(distances: list[float], share: float) -> bool:
        earlier = min(distances[:-steps], default=math.inf)
        return distances[-1] > down_to and min(distances[-steps:]) < earlier / 2

    return test


def on_course(finish: float) -> Progress:
    """At the rate of the later half of its steps, the method must reach finish within its budget.

    An eighth of the budget is a trial, since the first steps say little. finish does not depend on
    tol, so that a looser tol follows the same steps and stops sooner.
    """

    def test(distances: list[float], share: float) -> bool:
        half = len(distances) // 2
        if share < 1 / 8 or not half:
            return True
        then, now = min(distances[:half]), max(min(distances), TINY)
        gained, wanted = math.log(max(then / now, 1)), math.log(max(now / finish, 2))
        # The rate of an extrapolation tends to grow, so half of what is needed will do.
        return gained / (share / 2) >= wanted / (1 - share) / 2

    return test
