"""Inputs on which earlier solvers stalled, and what the schedule promises on any input."""

import itertools
import math
import warnings

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.sparse import csr_array, diags_array, kronsum

import tenrho
from tenrho import ConvergenceWarning, Hypergraph, Tensor, gallery, spectral_radius
from tenrho.solve import conditions, driver
from tenrho.solve.options import Options
from tenrho.solve.run import Run
from tests.solve.checks import assert_eigenpair, assert_solved, solved
from tests.solve.test_families import band, mesh


def products(result):
    return sum(phase.products for phase in result.work)


def mirrored(edges, n, links, size):
    """Two copies of some edges on n nodes, joined by a loose path of links edges of one size."""
    path = [0, *range(2 * n, 2 * n + links * (size - 1) - 1), n]
    joining = [path[k : k + size] for k in range(0, len(path) - 1, size - 1)]
    copies = [[node + shift for node in edge] for shift in (0, n) for edge in edges]
    return Hypergraph(copies + joining, nodes=range(len(path) + 2 * n - 2))


def random_edges(n, count, size):
    rng = np.random.default_rng(0)
    return [rng.choice(n, size, replace=False).tolist() for _ in range(count)]


@pytest.mark.parametrize("kind", ["clique", "node-edge"])
def test_mirrored_halves_that_are_never_formed_as_a_matrix(kind):
    scores = tenrho.centrality(mirrored(random_edges(2000, 6000, 10), 2000, 5, 2), kind=kind)
    x = np.array(list(scores.values()))
    assert_allclose(x[:2000], x[2000:4000], rtol=1e-9)
    assert scores.error < 1e-6


def test_a_root_that_magnifies_a_near_tie_is_warned_of():
    weights = [1.0452124088449657, 1e-15, 1.0452124088474064, 1e-15, 1.045212408784873]
    H = Hypergraph([(0, 1), (0, 2), (2, 3), (2, 4), (4, 5)], weights)
    with pytest.warns(ConvergenceWarning, match="nearly tied"):
        scores = tenrho.centrality(H, kind="node-edge")
    assert abs(scores[0] - 0.00499951) <= scores.error < 1e-3


def test_nearly_tied_sites_of_a_matrix_that_is_far_from_normal():
    d = np.zeros(500)
    d[10::20] = 1 + 1e-9 * np.random.default_rng(0).random(25)
    A = csr_array(diags_array([np.full(499, 0.1), d, np.ones(499)], offsets=[-1, 0, 1]))
    result, warned = solved(A)
    assert_solved(A, result)
    assert result.value == pytest.approx(1.1832159574129, rel=1e-12)
    assert "nearly tied" in warned[0]


@pytest.mark.memory  # it is too large for the sanitizers' build
def test_a_large_plain_grid():
    path = diags_array([1.0, 1.0], offsets=[-1, 1], shape=(836, 836))
    result = spectral_radius(csr_array(kronsum(path, path)))
    side = np.sin(np.pi * np.arange(1, 837) / 837)
    x = np.outer(side, side).ravel()
    assert result.converged and result.lower <= 4 * math.cos(math.pi / 837) <= result.upper
    assert np.abs(result.vector - x / x.sum()).sum() <= result.vector_error <= 1e-6
    assert products(result) < 5000


def test_two_complete_hypergraphs_get_equal_halves():
    result = spectral_radius(mirrored(list(itertools.combinations(range(8), 3)), 8, 10, 3))
    assert_allclose(result.vector[:8], result.vector[8:16], rtol=1e-12)
    assert result.vector_error < 1e-9


def test_symmetric_halves_of_a_symmetric_tensor():
    edges = np.array(mirrored(list(itertools.combinations(range(8), 3)), 8, 30, 3).edges)
    result = spectral_radius(Tensor(edges.T, symmetric=True), x0=1 + np.arange(edges.max() + 1))
    assert_allclose(result.vector[:8], result.vector[8:16], rtol=1e-12)


LOOSE = {
    "mirrored": lambda: mirrored(random_edges(750, 3750, 6), 750, 100, 6),
    "band": lambda: band(1000, 3, 2, 0),
    "mesh": lambda: mesh([14] * 3, 1)[0],
    "random": lambda: gallery.random(2000, 6000, cycle=True),
}


@pytest.mark.parametrize("vector", [True, False])
@pytest.mark.parametrize("name", LOOSE)
def test_a_looser_tol_takes_no_more_products(name, vector):
    T = LOOSE[name]()
    results = [spectral_radius(T, tol=tol, vector=vector) for tol in (1e-3, 1e-6, None)]
    assert all(result.converged for result in results)
    assert products(results[0]) <= products(results[1]) <= products(results[2])


def test_a_p_just_above_the_order_is_about_as_quick():
    i = np.arange(4500)
    T = Tensor([i // 2, (i + 1) // 2, (i + 2) // 3], shape=(2250, 2251, 1501))
    at, above = (tenrho.singular_value(T, p) for p in (3, 3.000001))
    assert above.converged and above.value == pytest.approx(at.value, rel=1e-5)
    assert products(above._solved) < 3 * products(at._solved)


@pytest.mark.parametrize("seed", range(3))
def test_the_sensitivity_of_a_wildly_weighted_ring(seed):
    n = 15_004
    weights = 10 ** np.random.default_rng(seed).uniform(-100, 100, n)
    windows = (np.arange(n)[:, None] + np.arange(4)) % n
    T = Tensor(np.vstack([np.roll(windows, k, 1) for k in range(4)]).T, np.tile(weights, 4))
    found = tenrho.sensitivity(T)
    assert weights.max() <= found.value * (1 + 1e-9) <= 4 * weights.max()
    assert found.elasticity.sum() == pytest.approx(1, abs=1e-9)


def test_a_long_ring_of_order_three_with_a_drift():
    n, i = 20_000, np.arange(20_000)
    coords = np.hstack([[i, *[(i + 1) % n] * 2], [i, *[(i - 1) % n] * 2], [[0]] * 3])
    T = Tensor(coords, np.repeat([0.3, 0.1, 1], [n, n, 1]))
    assert_solved(T, spectral_radius(T), math.sqrt(1.12))


@pytest.mark.parametrize("T", [mesh([40, 40], 1)[0], band(600, 3, 1, 0)])
def test_localised_input_is_solved_without_an_lu(T, monkeypatch):
    monkeypatch.setattr("tenrho.solve.linalg.jacobian.Jacobian.can_factorise", lambda *_: False)
    result = spectral_radius(T)
    assert_solved(T, result)
    assert "Newton" in {phase.method for phase in result.work}


def test_the_radius_does_not_wait_for_the_least_entry():
    T = band(3000, 4, 5, 0)
    whole, alone = spectral_radius(T), spectral_radius(T, vector=False)
    assert alone.converged and alone.lower <= whole.upper and whole.lower <= alone.upper
    assert products(alone) < products(whole)
    assert {phase.job for phase in alone.work} <= {"pair", "radius"}


def test_the_work_adds_up():
    T = mesh([14] * 3, 1)[0]
    result = spectral_radius(T)
    assert_eigenpair(T, result)
    jobs = list(dict.fromkeys(phase.job for phase in result.work))
    assert jobs == ["pair", "small entries", "proof"]
    assert sum(phase.iterations for phase in result.work) == result.iterations
    assert all(phase.products >= phase.iterations for phase in result.work)
    assert {phase.method for phase in spectral_radius(T, method="newton").work} >= {"Newton"}


def test_a_well_mixed_tensor_is_proven_by_products_alone():
    d = np.random.default_rng(0).uniform(0.5, 2, 150_000)
    T, _ = gallery.planted(gallery.random(len(d), 10 * len(d), cycle=True), d)
    result = spectral_radius(T)
    assert np.abs(result.vector - d / d.sum()).sum() <= result.vector_error <= 1e-6
    methods = {phase.method for phase in result.work}
    assert methods <= {"start", "power", "Anderson", "differences", "certificate"}


@pytest.mark.parametrize("kind", ["h", "clique", "node-edge", "katz"])
@pytest.mark.parametrize("components", ["dominant", "each"])
def test_the_error_of_scores_is_proven(kind, components):
    # On a path of three, the middle has this times the score of an end.
    with mpmath.workdps(40), warnings.catch_warnings(action="error"):
        root = mpmath.sqrt(2)
        middle = {"h": root, "clique": root, "node-edge": root, "katz": mpmath.mpf(4) / 3}[kind]
        options = {"alpha": 0.5} if kind == "katz" else {}
        scores = tenrho.centrality([[0, 1], [1, 2]], kind=kind, components=components, **options)
        exact = [share / (2 + middle) for share in (1, middle, 1)]
        assert sum(abs(x - scores[k]) for k, x in enumerate(exact)) <= scores.error < 1e-9


class Countdown:
    """A task whose methods propose distances."""

    def __init__(self):
        self.run = Run(gallery.paper_example("5.1")._operator, Options())
        self.distance = self.best = 1.0

    def is_done(self, job):
        return self.distance == 0

    def report(self):
        self.best = min(self.best, self.distance)

    def undo(self):
        self.distance = self.best


def row(name, distances, budget=100):
    def steps(task):
        for task.distance in distances:
            task.run.spend(1)
            yield task.distance

    limits = lambda _: budget, driver.halves_within(2)
    return driver.Row("pair", driver.Method(name, steps), conditions.always, *limits)


def test_a_method_is_stopped_by_its_budget_or_its_test_and_is_undone():
    task = Countdown()
    halving = [0.4**k for k in range(1, 50)]
    driver.follow([row("spent", halving, 3), row("worse", [0.01, 5, 9, 0])], task)
    assert task.distance == 0.01
    assert [phase[1:3] for phase in task.run.work()[1:]] == [("spent", 3), ("worse", 3)]


def test_a_peak_that_the_walk_hardly_visits_is_not_the_pin():
    values = [1.8e79, 2.8e-80, 9.9e6, 7.7e62]
    T = Tensor([[0, 1, 1, 1], [1, 0, 1, 1], [1, 0, 0, 1]], values, 200)
    assert spectral_radius(T).vector_error < 1e-12


def test_katzs_scores_with_no_share_for_the_arcs():
    scores = tenrho.centrality(np.eye(2)[::-1], kind="katz", alpha=0, beta=[1, 2], method="newton")
    assert abs(scores[0] - 1 / 3) <= scores.error < 1e-9
