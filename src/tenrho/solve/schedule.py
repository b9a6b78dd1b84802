"""The schedule: the one place that chooses a method. docs/internals/solver.md explains it.

A table is read from the top. A row gets its turn if its job is not done and its condition holds.
It runs until the job is done, its budget of products is spent, or it fails its test of progress.
In the last two cases whatever it made worse is undone, and the next row has its turn.

The conditions and the budgets are defined in conditions.py, and the tests in driver.py.
"""

from operator import methodcaller
from typing import Any

from tenrho.solve import conditions as when
from tenrho.solve.conditions import ample, newton_steps, unlimited
from tenrho.solve.driver import Method, Row, halves_within, on_course, untested
from tenrho.solve.methods import affine, anderson, lanczos, newton, noda, power, times
from tenrho.solve.problem import PAIR, PROOF, RADIUS, Problem
from tenrho.solve.problem import SMALL_ENTRIES as SMALL

# fmt: off
#       job     method                condition to enter     budget             test of progress

# The cheap methods. On input that mixes well, and on chains and roads, they finish every job.
_FIRST: tuple[Row[Problem], ...] = (
    Row(PAIR,   power.steps,          when.cheap_product,    unlimited,         halves_within(1)),
    Row(PAIR,   power.small_solver,   when.small_blocks,     ample,             untested),
    Row(RADIUS, noda.by_lu,           when.nearly_a_tree,    ample, halves_within(1, 1e-9)),
    Row(PAIR,   lanczos.steps,        when.symmetric_matrix, newton_steps(100), untested),
    Row(PAIR,   anderson.steps,       when.no_pair,          newton_steps(12),  on_course(1e-10)),
    Row(SMALL,  anderson.steps,       when.pair_found,       newton_steps(12),  on_course(1e-10)),
)

# Noda's iteration lowers the upper bound at every step, and so finds the core, where the radius is
# attained. With an LU it finds the small entries too. Otherwise Newton's method in log x does.
_BY_JACOBIAN: tuple[Row[Problem], ...] = (
    Row(RADIUS, noda.by_lu,           when.lu_is_cheap,      ample, halves_within(1, 1e-9)),
    Row(RADIUS, noda.by_krylov,       when.core_is_unknown,  ample, halves_within(3, 1e-5)),
    Row(RADIUS, noda.by_krylov,       when.upper_alone,      ample, halves_within(2, 1e-11)),
    Row(RADIUS, noda.induced,         when.radius_alone,     ample, untested),
    Row(RADIUS, newton.steps,         when.lu_fell_short,    ample, halves_within(10)),
    Row(SMALL,  noda.by_lu,           when.lu_is_cheap,      ample, halves_within(20)),
    Row(SMALL,  newton.steps,         when.radius_known,     ample, halves_within(10)),
    # If Newton's method has stalled, the core was not yet the right one, or it has close rivals.
    Row(SMALL,  noda.by_lu,           when.lu_is_possible,   ample, halves_within(30)),
    Row(SMALL,  noda.by_krylov,       when.always,           ample, halves_within(8, 1e-11)),
    Row(SMALL,  newton.steps,         when.always,           ample, halves_within(30)),
    Row(RADIUS, noda.induced,         when.divisible,        ample, untested),
    Row(SMALL,  anderson.steps,       when.no_jacobian,      unlimited, halves_within(500)),
)

#: The pair, the radius and the small entries of weakly irreducible blocks, for each `method`.
BLOCKS: dict[str, tuple[Row[Problem], ...]] = {
    "auto": _FIRST + _BY_JACOBIAN,
    "newton": _BY_JACOBIAN,
    "hopm": (Row(PAIR, power.shifted_steps, when.always, unlimited, untested),),
}

_FROM_BELOW: tuple[Row[Problem], ...] = (
    Row(SMALL,  power.steps,          when.no_pair,          unlimited,         halves_within(1)),
    Row(SMALL,  anderson.steps,       when.no_pair,          newton_steps(6),   on_course(1e-10)),
    Row(SMALL,  newton.steps,         when.always,           ample,             halves_within(60)),
    Row(SMALL,  anderson.steps,       when.no_jacobian,      unlimited,         halves_within(500)),
)

#: The entries that follow from given ones: the closure of a block, and Katz's equation.
EXTENSION: dict[str, tuple[Row[Problem], ...]] = {
    "auto": _FROM_BELOW,
    "newton": _FROM_BELOW[2:],
    "hopm": (Row(SMALL, power.steps, when.always, unlimited, untested),),
}

#: The hitting times, from which the proof of the vector is built.
TIMES: tuple[Row[times.Times], ...] = (
    Row(PROOF,  times.by_differences, when.mixed_well,       newton_steps(6),   on_course(1)),
    Row(PROOF,  times.by_solving,     when.always,           ample,             halves_within(2)),
    Row(PROOF,  times.by_differences, when.no_jacobian,      unlimited,         halves_within(200)),
)

# One of the first three rows finishes PageRank, unless its damping is near 1.
_ENOUGH = methodcaller("power_steps")
_WALK: tuple[Row[affine.System], ...] = (
    Row(PAIR,   affine.gradients,     when.always,           _ENOUGH,           halves_within(20)),
    Row(PAIR,   affine.gauss_seidel,  when.always,           lambda _: 160,     halves_within(3)),
    Row(PAIR,   affine.bicgstab,      when.always,           lambda _: 80,      halves_within(5)),
    Row(PAIR,   affine.by_lu,         when.always,           ample,             halves_within(1)),
    Row(PAIR,   affine.bicgstab,      when.always,           _ENOUGH,           halves_within(20)),
    Row(PAIR,   affine.power,         when.always,           _ENOUGH,           untested),
)
PAGERANK = {"auto": _WALK, "newton": _WALK[3:], "hopm": _WALK[5:]}

# The generators are those of ranking.walks.balance.Balance. The first two end by themselves.
_sweeps, _gth, _levels = (Method(n, methodcaller(n)) for n in ("sweeps", "gth", "aggregation"))
_CHAIN: tuple[Row[Any], ...] = (
    Row(PAIR,   _sweeps,              when.always,           unlimited,         untested),
    Row(PAIR,   _gth,                 when.always,           unlimited,         untested),
    Row(PAIR,   _levels,              when.always,           unlimited,         halves_within(3)),
)
STATIONARY = {"auto": _CHAIN, "newton": _CHAIN[1:], "hopm": _CHAIN[::2]}

# fmt: on
