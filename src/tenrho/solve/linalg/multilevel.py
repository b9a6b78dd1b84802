"""An approximate inverse of a Laplacian: eliminate its thin parts, aggregate the rest, and recurse.

LU fills in on a well-mixed core, and Krylov methods crawl along a tail or across a mesh. Here
paths, cycles and trees are solved exactly, a core needs only relaxation, and the slow modes of
meshes and of loosely joined clusters survive in the aggregates. The scheme follows Livne and
Brandt, Lean algebraic multigrid (2012), with the Krylov cycle of Notay and Vassilevski (2008).
"""

from functools import partial

import numpy as np

from tenrho._kernels.solve import elimination
from tenrho._kernels.solve import laplacian as kernel
from tenrho.arrays import Floats, Indices, Mask, Offsets
from tenrho.solve.linalg.factor import Factor, Ordering
from tenrho.solve.linalg.iterative import Map, gcr
from tenrho.solve.linalg.laplacian import Laplacian

# What elimination.forward and backward need of the steps.
_Record = tuple[Indices, Offsets, Indices, Floats]


# With this few states, even a full factor is cheap.
_SMALL = 400


def inverse(L: Laplacian) -> Map:
    """A function that takes b to about the solution z, in a new array."""
    return _eliminated(L) or _core_inverse(L)


def _core_inverse(L: Laplacian) -> Map:
    if L.n <= _SMALL and (ordering := Ordering.of(L.arcs, _SMALL**3)):
        return Factor(ordering, L.arcs, L.regularisation).solve
    # If a few sweeps flatten a random vector, the walk mixes well and needs no aggregates.
    z = np.random.default_rng(0).random(L.n)
    for _ in range(3):
        L.relaxed(np.zeros(L.n), z)
    return L.relaxed if z.std() < 0.003 else _aggregated(L)


def _eliminated(L: Laplacian) -> Map | None:
    if (found := _elimination(L)) is None:
        return None
    record, pivots, core, rest = found
    solve_core = rest and (inverse if 2 * rest.n < L.n else _core_inverse)(rest)

    def solve(b: Floats) -> Floats:
        z = b.copy()
        elimination.forward(*record, z)
        if solve_core:
            z[core] = solve_core(z[core])
        elimination.backward(*record, pivots, z)
        return z

    return solve


def _elimination(L: Laplacian) -> tuple[_Record, Floats, Mask, Laplacian | None] | None:
    """The steps and their pivots, the states that are left, and the Laplacian on those."""
    n, leaving, entering = L.n, np.diff(L.indptr), np.zeros(L.n, np.int64)
    elimination.count_entering(L.target, entering)
    thin = np.maximum(leaving, entering) <= elimination.MAX_DEGREE
    if not thin.any():
        return None
    room = 4 * min(int((leaving + entering)[thin].sum()), len(L.rates)) + 1
    source, target, others = np.empty((3, room), np.int32)
    rates, factors = np.empty((2, room))
    given = elimination.list_arcs(*L.arcs, thin, source, target, rates)
    order, starts, e = np.empty(n, np.int32), np.empty(2 * n + 1, np.int64), L.regularisation.copy()
    steps, arcs = elimination.eliminate(
        source, target, rates, given, thin.copy(), e, order, starts, others, factors
    )
    if not steps:
        return None
    core, rest = np.ones(n, np.bool_), None
    core[order[:steps]] = False
    if steps < n:
        number, alive = np.cumsum(core, dtype=np.int32) - 1, np.flatnonzero(rates[:arcs])
        listed = number[source[alive]], number[target[alive]], rates[alive]
        number[thin] = -1
        rest = Laplacian(L.arcs, number, e[core], more=listed)
    used = starts[2 * steps]
    return (order[:steps], starts, others[:used].copy(), factors[:used].copy()), e, core, rest


def _aggregated(L: Laplacian) -> Map:
    """Relax, correct on the aggregates, and relax again."""
    weight = _occupancy(L)
    coarse, labels, mass = _merged(L, weight, np.zeros(L.n))
    if 3 * len(coarse.rates) > len(L.rates):
        # Merge once more, but only across arcs that relaxation on this level can feel.
        felt = 0.03 * _totals(labels, weight * L.diagonal) / mass
        coarse, again, mass = _merged(coarse, mass, felt)
        labels = again[labels]
    weight /= mass[labels]
    if coarse.n > 0.9 * L.n:
        return L.relaxed
    solve_coarse = inverse(coarse)
    if coarse.n > _SMALL and 2.2 * len(coarse.rates) < len(L.rates):
        # Two Krylov steps a level stop the error growing with depth, at a bounded cost.
        solve_coarse = partial(gcr, coarse.apply, solve_coarse, allowed=None, steps=2)

    def solve(b: Floats) -> Floats:
        z = L.relaxed(b)
        z += solve_coarse(_totals(labels, weight * (b - L.apply(z))))[labels]
        return L.relaxed(b, z)

    return solve


def _occupancy(L: Laplacian) -> Floats:
    """Roughly how long the walk stays at each state, compared with the states near it."""
    inflow, diagonal, flow = L.matrix().T, L.diagonal, np.ones(L.n)
    # With 8 steps, groups that are nearly tied took three times the Krylov steps.
    for _ in range(30):
        flow = 0.3 * flow + 0.7 * (inflow @ (flow / diagonal))
    return flow / diagonal


def _merged(L: Laplacian, weight: Floats, least: Floats) -> tuple[Laplacian, Indices, Floats]:
    """The Laplacian between aggregates, each state's aggregate, and their weights."""
    leader, followers = np.full(L.n, -1, np.int32), np.zeros(L.n, np.int32)
    visits = np.argsort(-weight, kind="stable")
    least = np.maximum(least, 0.4 * np.maximum(L.strongest, L.regularisation))
    kernel.aggregate(*L.arcs, least, visits, leader, followers)
    labels = (np.cumsum(leader == np.arange(L.n), dtype=np.int32) - 1)[leader]
    mass = _totals(labels, weight)
    share = weight / mass[labels]
    return Laplacian(L.arcs, labels, _totals(labels, share * L.regularisation), share), labels, mass


def _totals(labels: Indices, values: Floats) -> Floats:
    return np.bincount(labels, values).astype(np.float64, copy=False)
