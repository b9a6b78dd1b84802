"""The conditions and the budgets of the schedule's rows.

Costs are counted and not timed, so that a result does not depend on the machine.
"""

import math
from collections.abc import Callable

from tenrho._kernels.small.single import MOST_INDICES
from tenrho.solve.linalg.jacobian import CHEAP_LU
from tenrho.solve.methods import noda
from tenrho.solve.methods.times import Times
from tenrho.solve.problem import RADIUS, Problem
from tenrho.tensor.rows import Rows


def always(task: object) -> bool:
    return True


def mixed_well(p: Problem | Times) -> bool:
    """Whether products alone have served so far. Anderson would need more than Lanczos."""
    return not p.jacobian.was_used and p.lanczos_steps < 150


def no_pair(p: Problem) -> bool:
    return mixed_well(p) and not p.lanczos_steps


def pair_found(p: Problem) -> bool:
    return mixed_well(p) and p.lanczos_steps > 0


def symmetric_matrix(p: Problem) -> bool:
    return p.is_one_block and p.T.order == 2 and p.T.symmetric and no_pair(p)


def cheap_product(p: Problem) -> bool:
    """Whether a power step is much cheaper than one of Anderson's or of the small solver."""
    # Below this n, Anderson's history stays in the cache. It costs about 10 entries an index.
    large = p.T.n > 100_000 and p.T.cost.work < 100 * p.T.n and not symmetric_matrix(p)
    return (large or not p.is_one_block) and no_pair(p)


def small_blocks(p: Problem) -> bool:
    return isinstance(p.T, Rows) and p.blocks.sizes.min() <= MOST_INDICES


def lu_is_cheap(p: Problem) -> bool:
    """A tensor needs up to 10 factorisations. A matrix needs 3, or one once its radius is known."""
    return p.jacobian.is_thin(CHEAP_LU * (1 if p.T.order > 2 else 10 if radius_known(p) else 3))


def nearly_a_tree(p: Problem) -> bool:
    """With about three arcs an index, the Jacobian and its LU cost less than trying products."""
    return p.T.cost.arcs <= 3.5 * p.T.n and lu_is_cheap(p)


def lu_is_possible(p: Problem) -> bool:
    """Whether it takes no more than a few seconds."""
    return p.jacobian.can_factorise(6e9)


def lu_fell_short(p: Problem) -> bool:
    """False if Noda's iteration by LU has settled the upper bound, and so is best left to go on."""
    growth = p.blocks.greatest(p.grown[1])[p.wanted].min() if p.grown else 0
    return growth < math.log(noda.SETTLED) or not lu_is_cheap(p)


def core_is_unknown(p: Problem) -> bool:
    """With the ratios within a tenth of each other, x is near enough for Newton's method."""
    return p.ratios.gap[p.wanted].max() > 0.1 and not lu_is_cheap(p)


def upper_alone(p: Problem) -> bool:
    return radius_alone(p) and not lu_is_cheap(p)


def radius_known(p: Problem) -> bool:
    return p.is_done(RADIUS)


def divisible(p: Problem) -> bool:
    return p.is_one_block and p.induced_radius is not None


def radius_alone(p: Problem) -> bool:
    """A symmetric tensor has the Rayleigh quotient for a lower bound, and needs no other."""
    return divisible(p) and not p.goal.vectors and not p.T.symmetric


def no_jacobian(p: Problem | Times) -> bool:
    """As for a tensor on Dask that is too large to bring home."""
    return not p.jacobian.exists


def newton_steps(count: float) -> Callable[[Problem | Times], float]:
    """The products that take as long as so many of Newton's steps. A solve takes about 12."""

    def budget(p: Problem | Times) -> float:
        # In entries of a sparse matrix's product, fitted on the corpus. The constants are Python's.
        (work, arcs), n = p.T.cost, p.T.n
        return count * (3 * work + 50 * arcs + 200 * n + 600_000) / (work + 10 * n + 60_000)

    return budget


def ample(task: object) -> float:
    """Newton's and Noda's steps cost 3 to 300 products each, and a hard solve takes 100 of them."""
    return 30_000


def unlimited(task: object) -> float:
    """Only max_iter and the test of progress end the row."""
    return math.inf
