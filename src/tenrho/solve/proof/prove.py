"""The proof's job: find the hitting times, close the gap as far as they call for, and certify."""

from collections.abc import Iterable

import numpy as np

from tenrho.solve import schedule
from tenrho.solve.driver import Row, follow
from tenrho.solve.methods.times import Times
from tenrho.solve.problem import PROOF, Goal, Problem
from tenrho.solve.proof.certificate import Certificate, certificate, rise


def proved(problem: Problem, table: Iterable[Row[Problem]]) -> Certificate:
    """Improve the problem's x by the methods of a table if the proof needs it, and prove it."""
    run = problem.run
    problem.undo()
    # The error comes out as at most 2 * rise * mean time. This aims for half of the threshold.
    allowed = run.vector_tol * run.quantity.error_factor / 4
    times = _times(problem, allowed)
    wide = rise(problem, problem.gaps) * times.means > 2 * allowed
    # A vector whose small entries were out of reach has had all the methods already.
    if wide.any() and problem.gaps.max() <= max(4 * run.vector_gap, run.floor):
        gap = allowed / times.means.max() - rise(problem, 0)
        problem.aim(Goal(max(float(gap), run.margin / 2)))
        with run.working_on(PROOF):
            follow(table, problem)
        problem.undo()
    found = _certified(problem, times)
    # Nearly tied groups may have changed their shares, and so the walk between them.
    if not found.proven.all() and problem.x is not times.x:
        found = _certified(problem, _times(problem, allowed))
    return found


def _certified(problem: Problem, times: Times) -> Certificate:
    """The narrowest bounds that rounding usually allows, or else as wide as the slopes' test."""
    with problem.run.phase(PROOF, "certificate", np.inf):
        found = certificate(problem, times)
        return found if found.proven.all() else certificate(problem, times, spare=6)


def _times(problem: Problem, allowed: float) -> Times:
    times = Times(problem, allowed / float(rise(problem, problem.run.margin)))
    if problem.gaps.max() < 0.1:
        follow(schedule.TIMES, times)
    return times
