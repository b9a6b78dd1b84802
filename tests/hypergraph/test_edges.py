"""The operator's structure and rates, and the solver on top of them."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

import tenrho
from tenrho import Hypergraph, spectral_radius
from tenrho.wide import Wide
from tests import reference
from tests.hypergraph.oracles import chain, small_hypergraphs
from tests.solve.checks import solved


@settings(max_examples=60)
@given(small_hypergraphs())
def test_matrices_and_blocks_are_those_of_the_explicit_tensor(case):
    H, A = case
    T = tenrho.as_tensor(A)
    for derive in tenrho.representation, tenrho.majorization:
        found, expected = derive(H), derive(T)
        assert found.has_canonical_format and found.nnz == expected.nnz
        assert_allclose(found.toarray(), expected.toarray(), rtol=1e-12)
    assert_array_equal(tenrho.partition(H).labels, tenrho.partition(T).labels)


@settings(max_examples=60)
@given(small_hypergraphs(), st.data())
def test_restriction_and_closure_are_those_of_the_explicit_tensor(case, data):
    H, A = case
    indices = np.int32(data.draw(st.lists(st.integers(0, H.n - 1), min_size=1, unique=True)))
    labels = np.int32([data.draw(st.integers(0, 1)) for _ in indices])
    edges, rows, x = H._operator, tenrho.as_tensor(A)._operator, 1 + indices / 7
    for arguments in (indices,), (indices, labels):
        expected = rows.restrict(*arguments).apply(x)
        assert_allclose(edges.restrict(*arguments).apply(x), expected, rtol=1e-13)
    assert_array_equal(np.sign(edges.closure(indices)), np.sign(rows.closure(indices)))


def test_restricting_to_everything_copies_nothing():
    edges = chain([2, 3])._operator
    assert edges.restrict(np.arange(4, dtype=np.int32), np.zeros(4, np.int32)) is edges


@pytest.mark.parametrize("order", [5, 900, 2000])
def test_the_rounding_bound_covers_restrictions(order):
    edges = chain([order, order - 1, 2])._operator
    assert edges.restrict(np.arange(edges.n - 1, dtype=np.int32)).rounding <= edges.rounding


def test_split_cuts_only_the_unsettled_parts():
    edges = Hypergraph([[0, 1], [1, 2, 3], [4, 5]], nodes=range(7))._operator
    labels, unsettled = edges.split(np.int32([5, 5, 5, 0, 0, 0, 0]), np.arange(7) < 3)
    assert not unsettled.any()
    assert labels[0] == labels[1] and len(set(labels[3:])) == 1 and len(set(labels)) == 3


def test_matrices_beside_a_huge_edge():
    H = Hypergraph([range(30_000), [0, 1], [2]], [1, 1, 3])
    M = tenrho.majorization(H)
    assert (M.indices.tolist(), M.data.tolist()) == ([1, 0, 2], [0, 0, 3])
    with pytest.raises(MemoryError, match="30,000 nodes"):
        tenrho.representation(H)


def test_representation_at_a_high_order():
    # Of the 2^(r-1) - 1 tuples of {0, 1} with head 0, one alone does not repeat 0.
    G = tenrho.representation(Hypergraph([[0, 1], range(2, 102)], [3, 1]))
    assert_allclose(G[:3, :4].toarray(), [[3, 3, 0, 0], [3, 3, 0, 0], [0, 0, 0, 1]], rtol=1e-13)


def jacobian_error(H, spread):
    """How far the rates, with the relays eliminated, are from central differences."""
    edges, n, rng = H._operator, H.n, np.random.default_rng(H.n)
    x, step = Wide(np.ones(n)).times_exp(spread * rng.normal(size=n)), rng.normal(size=n)
    Q = edges.rates(x).toarray()
    assert Q.min() >= 0
    L = Q - np.diag(Q.sum(axis=1))
    found = (L[:n, :n] - L[:n, n:] @ np.linalg.solve(L[n:, n:], L[n:, :n])) @ step
    ahead, behind = (edges.ratios(x.times_exp(h * step)).log() for h in (1e-5, -1e-5))
    return np.abs(found - (ahead - behind) / 2e-5).max() / H.order


@pytest.mark.parametrize("spread", [0.01, 1, 300])
@pytest.mark.parametrize(
    "sizes", [[2, 2], [3, 3, 3], [9, 9], [1, 2], [2, 1, 3, 4, 2], [2, 3, 4, 30], [2, 3, 4, 1, 70]]
)
def test_rates_are_exact_for_small_and_full_edges(sizes, spread):
    assert jacobian_error(chain(sizes, range(1, len(sizes) + 1)), spread) < 1e-7


@pytest.mark.parametrize("spread", [0.01, 1, 300])
@pytest.mark.parametrize("sizes", [[5, 6], [7, 2, 12, 20], [5, 30, 100]])
def test_rates_are_close_for_the_others(sizes, spread):
    assert jacobian_error(chain(sizes), spread) < 0.05


def assert_solved(H, radius, **options):
    result = spectral_radius(H, **options)
    assert result.converged and result.upper - result.lower <= 1e-10 * result.upper
    assert result.lower <= radius * (1 + 4e-16) and radius * (1 - 4e-16) <= result.upper
    return result


@settings(max_examples=40)
@given(small_hypergraphs())
def test_the_eigenpair_is_one_of_the_explicit_tensor(case):
    H, A = case
    result = spectral_radius(H)
    assert result.value == pytest.approx(spectral_radius(A).value, rel=2e-10)
    expected = result.value * result.vector ** (H.order - 1)
    assert_allclose(reference.product(A, result.vector), expected, rtol=1e-8)


@pytest.mark.parametrize("method", ["auto", "hopm", "newton"])
def test_small_known_answers(method):
    star = assert_solved(Hypergraph([[0, 1], [0, 2], [0, 3], [0, 4]]), 2, method=method)
    assert_allclose(star.vector, np.array([2, 1, 1, 1, 1]) / 6)
    apart = assert_solved(Hypergraph([[0, 1, 2], [3, 4, 5]], [1, 2]), 2, method=method)
    assert_allclose(apart.vector, np.array([0, 0, 0, 1, 1, 1]) / 3)
    assert_solved(Hypergraph([[1, 2, 3], [3, 4, 5]]), 2 ** (1 / 3), method=method)
    assert_solved(Hypergraph([[0, 1, 2], [2, 3, 4]], [1, 2]), 9 ** (1 / 3), method=method)
    assert_solved(chain([3] * 30), (2 * math.cos(math.pi / 32)) ** (2 / 3), method=method)
    assert assert_solved(Hypergraph([], nodes=["a"]), 0, method=method).vector == [1]


def test_tied_components_give_the_first():
    result = assert_solved(Hypergraph([[0, 1, 2], [3, 4, 5]]), 1)
    assert_allclose(result.vector, np.array([1, 1, 1, 0, 0, 0]) / 3)


def test_a_clique_with_a_long_tail():
    tail = [[19 + 2 * i, 20 + 2 * i, 21 + 2 * i] for i in range(80)]
    result = spectral_radius(Hypergraph([*itertools.combinations(range(20), 3), *tail]))
    assert result.value == pytest.approx(171.000001709, rel=1e-10)
    assert np.ptp(result.log_vector) / math.log(10) == pytest.approx(178.64, abs=0.01)


@pytest.mark.parametrize(("size", "petals"), [(2, 9), (7, 5), (2000, 3), (100_000, 2)])
@pytest.mark.parametrize("scale", [1e-300, 1, 1e300])
def test_sunflowers(size, petals, scale):
    edges = np.arange(petals * size).reshape(petals, size)
    edges[:, 0] = 0
    assert_solved(Hypergraph(edges, np.full(petals, scale)), scale * petals ** (1 / size))


def test_a_regular_hypergraph_of_mixed_sizes_from_an_uneven_start():
    edges = [range(2000), *np.arange(2000).reshape(-1, 2), *np.arange(2000).reshape(-1, 1)]
    assert_solved(Hypergraph(edges), 3, x0=np.random.default_rng(0).uniform(0.99, 1.01, 2000))


@pytest.mark.parametrize("sizes", [[2, 3, 4], [2, 6, 9, 12], [2, 70, 3]])
def test_newton_on_a_slowly_mixing_chain(sizes):
    result, warned = solved(chain(sizes * 200), method="newton")
    assert result.converged and result.iterations < 40
    # At order 70 a ratio is proven only to 2.5e-13, and the walk takes 4e6 steps to the middle.
    assert bool(warned) == (70 in sizes) and result.vector_error < 1e-5


def test_a_component_keeps_the_order_of_the_whole():
    # At order 3, the path 0-1-2 with x = (1, s, 1) has rho = (2s + s^2)/3 = 2(2s + 1)/(3 s^2).
    s = np.roots([1, 2, 0, -4, -2]).real.max()
    result = spectral_radius(Hypergraph([[0, 1], [1, 2], [3, 4, 5]]))
    assert result.value == pytest.approx((2 * s + s * s) / 3, rel=1e-10)


def test_hopm_takes_a_hypergraph():
    assert tenrho.hopm(chain([3, 3])).value == pytest.approx(2 ** (1 / 3), abs=1e-5)


@pytest.mark.parametrize("sizes", [[1], [2, 3, 4, 7, 30], [5, 30, 100]])
def test_rates_do_not_depend_on_earlier_calls(sizes):
    used, rng = chain(sizes)._operator, np.random.default_rng(0)
    x, y = (Wide(np.ones(used.n)).times_exp(99 * rng.normal(size=used.n)) for _ in range(2))
    for before, at in (x, x), (y, y), (y, x), (x, x):
        ratios = used.ratios(before).log()
        assert ratios.tolist() == chain(sizes)._operator.ratios(before).log().tolist()
        assert used.rates(at).data.tolist() == chain(sizes)._operator.rates(at).data.tolist()
