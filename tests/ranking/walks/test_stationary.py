"""Stationary distributions and their bounds, against exact rational solutions and closed forms."""

from fractions import Fraction

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.sparse as sp

from tenrho import ConvergenceWarning, Hypergraph, stationary
from tenrho.ranking.walks import balance
from tenrho.solve.options import Options
from tenrho.tensor import Tensor
from tenrho.wide import Wide
from tests.ranking.walks import exact
from tests.ranking.walks.test_pagerank import KINDS, random_walk

pytestmark = pytest.mark.filterwarnings("error")


def check(scores, true, within=1e-12):
    """As exact.check, and the error also bounds each entry's relative error."""
    exact.check(scores, true, within)
    for x, t in zip(scores.values(), true, strict=True):
        assert abs(Fraction(x) - t) <= Fraction(scores.error) * t + Fraction(1e-322) * (t > 0)


def birth_death(up, down):
    moves = sp.diags_array([up, down], offsets=[1, -1])
    return sp.csr_array(moves + sp.diags_array(1 - moves.sum(axis=1)))


@pytest.mark.parametrize("form", [sp.csr_array, sp.lil_matrix, np.array, np.ndarray.tolist])
def test_a_nearly_decomposable_chain(form):
    e = 2.0**-18
    P = birth_death([e, e, e, 0.5, 0.5, 0.5], [0.5, 0.5, 0.5, e, e, e / 4]).toarray()
    scores = stationary(form(P), certify=True)
    assert (scores[0], scores[6]) == pytest.approx((0.19999939, 0.79999756), abs=1e-8)
    check(scores, exact.balance(P.tolist()))


def random_rates(seed, decades, n=7):
    rng = np.random.default_rng(seed)
    pattern = (rng.random((n, n)) < 0.25) | np.roll(np.eye(n, dtype=bool), 1, axis=1)
    return 10.0 ** rng.uniform(-decades, 0, (n, n)) * (pattern & ~np.eye(n, dtype=bool)) / n


@pytest.mark.parametrize("decades", [1, 30, 300])
@pytest.mark.parametrize("seed", range(4))
def test_probabilities_generators_and_counts(seed, decades):
    rates = random_rates(seed, decades)
    true, leaving = exact.balance(rates.tolist()), np.diag(rates.sum(axis=1))
    check(stationary(rates + np.eye(7) - leaving, certify=True), true)
    check(stationary(rates - leaving, certify=True), true)
    check(stationary(sp.coo_array(rates - leaving)), true)
    counts = rates * 1e7 + np.diag(np.arange(7))
    check(stationary(counts, certify=True), exact.balance(exact.matrix_walk(counts)))


@pytest.mark.parametrize("kind", KINDS)
def test_walks(kind):
    solved = 0
    for seed in range(40):
        G, P = random_walk(kind, np.random.default_rng(seed), 5, False, 8, count=9)
        classes = list(nx.attracting_components(nx.DiGraph(np.array(P, bool))))
        if len(classes) > 1:
            with pytest.raises(ValueError, match=f"{len(classes)} closed classes"):
                stationary(G)
        elif not all(map(any, P)):
            with pytest.raises(ValueError, match="nothing leads on"):
                stationary(G)
        else:
            check(stationary(G, certify=True), exact.balance(P))
            solved += 1
    assert solved >= 3


@pytest.mark.parametrize("decades", [1, 100])
@pytest.mark.parametrize("seed", range(10))
def test_the_bound_holds_for_a_wrong_distribution(seed, decades):
    rates = random_rates(seed, decades, 5)
    true, rng = exact.balance(rates.tolist()), np.random.default_rng(seed)
    factors = 1 + 10.0 ** -rng.integers(3, 14) * rng.random(5) * (np.arange(5) <= seed % 4)
    x = np.array(true, float) * factors
    ratios = [Fraction(mass) / t for mass, t in zip(x, true, strict=True)]
    entries = Tensor(np.nonzero(rates), rates[rates > 0])._entries
    equations = balance.Balance(entries, 0.0, Wide(x), Options())
    actual = max(ratios) / min(ratios)
    assert 1 - 1 / actual <= equations.error_of(Wide(x)) <= 100 * (actual - 1)


def test_two_wells_far_below_the_range_of_a_double():
    n = 20_001
    up = np.where(np.arange(n - 1) < n // 2, 0.125, 0.5)
    down = up[::-1].copy()
    down[-1] /= 4
    scores = stationary(birth_death(up, down))
    # The wells fall by a factor 4 at each step, and the last state has 4 times the first one's.
    assert (scores[0], scores[n - 1], scores[n // 2]) == pytest.approx((3 / 17, 12 / 17, 0), 1e-13)
    assert scores.error < 1e-10


def planted(flows, seed=0):
    """A generator with these balanced flows, and its distribution."""
    masses = 2.0 ** np.random.default_rng(seed).integers(8, size=flows.shape[0])
    rates = sp.diags_array(1 / masses) @ flows
    return rates - sp.diags_array(rates.sum(axis=1)), masses / masses.sum()


def cycles(*orders):
    n = max(order.max() for order in orders) + 1
    sources, targets = np.concatenate(orders), np.concatenate([np.roll(o, 1) for o in orders])
    return sp.csr_array((np.ones(len(sources)), (sources, targets)), (n, n))


@pytest.mark.parametrize("link", [1, 2.0**-45])
@pytest.mark.parametrize("method", ["auto", "hopm"])
def test_large_clusters_that_are_weakly_joined(link, method):
    rng, n = np.random.default_rng(0), 600
    clusters = [k * n + rng.permutation(n) for k in range(3) for _ in range(3 + k)]
    flows = cycles(*clusters) + link * cycles(np.arange(1, 4) * n - 1)
    Q, true = planted(flows)
    scores = stationary(Q, method=method)
    assert np.abs(np.array(list(scores.values())) / true - 1).max() <= scores.error < 1e-10


def test_a_chain_that_would_fill_in():
    rng = np.random.default_rng(0)
    Q, true = planted(cycles(*(rng.permutation(30_000) for _ in range(5))))
    scores = stationary(Q, x0=dict.fromkeys(range(10), 1))
    assert np.abs(np.array(list(scores.values())) / true - 1).max() <= scores.error < 1e-9


def test_iteration_with_a_tail_that_underflows():
    rng, n, length = np.random.default_rng(0), 1000, 2000
    core = cycles(*(rng.permutation(n) for _ in range(4)))
    tail = sp.diags_array([np.ones(length), np.full(length, 4.0)], offsets=[1, -1])
    rates = sp.block_diag([core, sp.csr_array((length, length))])
    rates += sp.block_diag([sp.csr_array((n - 1, n - 1)), tail])
    scores = stationary(rates - sp.diags_array(rates.sum(axis=1)), method="hopm")
    true = np.append(np.ones(n), 0.25 ** np.arange(1, 500)) / (n + 1 / 3)
    assert np.abs(list(scores.values())[: len(true)] / true - 1).max() <= scores.error < 1e-10


def test_rates_at_both_ends_of_the_range():
    Q = [[-1e308, 1e308], [1e-320, -1e-320]]
    check(stationary(Q, certify=True), exact.balance(Q))


def test_a_solve_that_is_cut_short_warns_and_keeps_its_bound():
    Q, true = planted(cycles(np.arange(3000), np.arange(3000)[::-1]))
    with pytest.warns(ConvergenceWarning, match="may be as large as"):
        scores = stationary(Q, method="hopm", max_iter=1, tol=1e-15, certify=True)
    table = scores.to_pandas().sort_index()
    assert not scores.converged
    assert np.abs(table.score - true).sum() <= scores.error
    assert ((table.lower <= true) & (true <= table.upper)).all()


def test_labels_transient_states_and_a_period():
    P = pd.DataFrame([[0, 1, 0], [0, 0, 1], [0, 1, 0]], list("abc"), list("abc"))
    assert stationary(P) == {"a": 0, "b": 0.5, "c": 0.5}
    assert stationary(P - np.eye(3)) == {"a": 0, "b": 0.5, "c": 0.5}
    assert stationary([[-1, 1], [0, 0]]) == {0: 0, 1: 1}
    assert stationary([[0.0]]) == stationary([[1]]) == {0: 1}


def test_a_reversible_walk_goes_by_degree():
    assert stationary([["a", "b", "c"], ["c", "d"]]) == {"a": 0.2, "b": 0.2, "c": 0.4, "d": 0.2}
    assert stationary(np.array([[5, 1], [1, 1]])) == {0: 0.75, 1: 0.25}


@pytest.mark.parametrize(
    ("P", "message"),
    [
        (nx.DiGraph(["ab", "bb", "ac", "cd", "dc"]), "2 closed classes.*each: 'b', 'c'"),
        (Hypergraph([["a", "b"]], nodes=["z"]), "each: 'z', 'a'"),
        (np.eye(12), "each: 0, 1, .* 9 and 2 more"),
        (nx.DiGraph(["ab"]), "ends at the state 'b'"),
        ([[0.9, 0.5], [0.1, 0.5]], "columns of this matrix sum to 1.*transpose"),
        (np.float32([[0.9, 0.3], [0.1, 0.7]]), "columns.*transpose"),
        ([[1 - 1e-12, 4e-12], [1e-12, 1 - 4e-12]], "columns.*transpose"),
        ([[-1, 2], [1, -2]], "columns of this matrix sum to 0.*transpose"),
        ([[-1, 1], [1, -2]], "row of state 1 does not sum to 0"),
        ([[1, -1], [1, -1]], r"\(0, 1\) is negative"),
        ([[-1, 1], [np.nan, 0]], "NaN"),
        (np.ones((2, 2, 2)), "order 3"),
    ],
)
def test_refusals(P, message):
    with pytest.raises(ValueError, match=message):
        stationary(P)
