import math
import pickle

import numpy as np
import pytest
import scipy.linalg
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import tenrho
from tenrho import Hypergraph, Tensor, gallery, sensitivity
from tenrho.relatives.walk import EntryWalk
from tenrho.wide import Wide
from tests import reference
from tests.relatives.checks import assert_rates_are_the_jacobian


def assert_matches_differences(build, values, seed=0):
    """Along one random direction, which a fault in any entry would miss only by chance."""
    found = sensitivity(build(values))
    direction = values * np.random.default_rng(seed).normal(size=len(values))
    up, down = (
        tenrho.spectral_radius(build(values + h * direction), tol=1e-11).value
        for h in (1e-4, -1e-4)
    )
    assert found.gradient @ direction == pytest.approx((up - down) / 2e-4, abs=1e-6 * found.value)
    assert found.elasticity == pytest.approx(found.gradient * values / found.value, rel=1e-8)
    assert (found.elasticity.sum(), found.left.sum()) == pytest.approx((1, 1))


def test_known_answers():
    found = sensitivity(Tensor([[0, 1, 1], [1, 0, 0], [1, 0, 1]], [4, 1, 3]))
    assert found.left == pytest.approx(np.array([5, 8]) / 13, abs=1e-9)
    assert found.elasticity == pytest.approx(np.array([5, 2, 6]) / 13, abs=1e-9)
    bowtie = sensitivity(Hypergraph([[0, 1, 2], [2, 3, 4]], [1, 2]))
    assert bowtie.elasticity == pytest.approx([1 / 9, 8 / 9], abs=1e-9)
    mixed = sensitivity(Hypergraph([[0, 1, 2], [2, 3], [1, 2, 3, 4]]))
    assert mixed.elasticity == pytest.approx([0.281988228, 0.301257663, 0.416754109], abs=1e-9)


@settings(max_examples=40)
@given(reference.dense_tensors(), st.booleans())
def test_tensors_against_differences(A, symmetric):
    coords = np.array(np.nonzero(A))
    coords = np.unique(np.sort(coords, axis=0), axis=1) if symmetric else coords
    values = np.random.default_rng(coords.size).uniform(0.1, 2, coords.shape[1])

    def build(values):
        return Tensor(coords, values, len(A), symmetric=symmetric)

    assume(tenrho.spectral_radius(build(values)).value > 0)
    assert_matches_differences(build, values)


@settings(max_examples=30)
@given(st.lists(st.sets(st.integers(0, 9), min_size=1, max_size=6), min_size=1, max_size=7))
def test_hypergraphs_against_differences(edges):
    edges = [*edges, edges[0]]
    weights = np.random.default_rng(len(edges)).uniform(0.1, 2, len(edges))
    assert_matches_differences(lambda weights: Hypergraph(edges, weights), weights)


def test_a_hypergraph_with_one_huge_edge():
    edges = [range(1200), [0, 1], [1, 5, 2000], [3000, 3001]]
    assert_matches_differences(lambda weights: Hypergraph(edges, weights), np.array([1, 2, 3, 1.0]))


@pytest.mark.parametrize("scale", [1, 1e-300, 1e300])
def test_a_matrix_against_its_eigenvectors(scale):
    rng = np.random.default_rng(0)
    A = rng.random((150, 150)) * (rng.random((150, 150)) < 0.1)
    values, left, right = scipy.linalg.eig(A, left=True)
    w, x = (np.abs(vectors[:, values.real.argmax()]) for vectors in (left, right))
    found = sensitivity(A * scale)
    assert found.left == pytest.approx(w / w.sum(), rel=1e-8)
    assert found.gradient == pytest.approx(np.outer(w, x)[A > 0] / (w @ x), rel=1e-8)


def test_only_the_dominant_block_has_a_gradient():
    A = [[1, 1, 0, 0], [0, 0, 4, 1], [0, 1, 0, 0], [0, 0, 0, 1]]
    found = sensitivity(A)
    assert found.left == pytest.approx([0, 1 / 4, 1 / 2, 1 / 4], rel=1e-9, abs=0)
    assert found.gradient == pytest.approx([0, 0, 0.25, 0, 1, 0], rel=1e-9, abs=0)


def test_a_drift_whose_vectors_underflow():
    """x_i is 3^-i sin(i t) and w_i is 3^i sin(i t), so their products are moderate."""
    n = 800
    T, sines = gallery.drift_matrix(n).tensor, np.sin(np.arange(1, n + 1) * math.pi / (n + 1))
    i, j = T.coords
    found = sensitivity(T)
    exact = sines[i] * sines[j] * 3.0 ** (i - j) / (sines @ sines)
    assert found.gradient == pytest.approx(exact, rel=1e-5, abs=0)
    assert found.left[0] == 0 and found.left[-1] == pytest.approx(4 / 9, rel=1e-4)


def test_a_step_whose_probability_underflows():
    found = sensitivity([[1, 1e-200], [1e-150, 0]])
    assert found.left == pytest.approx([1, 1e-200], rel=1e-9, abs=0)
    assert found.gradient == pytest.approx([1, 1e-150, 1e-200], rel=1e-9, abs=0)


def test_a_broom_whose_vector_underflows():
    """rho^3 = d^2 / (d - 1), and the path's first edge takes 1 / d of the hub's row."""
    petals = [[0, -2 * k - 1, -2 * k - 2] for k in range(50)]
    found = sensitivity(Hypergraph(petals + [range(2 * k, 2 * k + 3) for k in range(800)]))
    assert found.elasticity[:50] == pytest.approx(48 / (49 * 50), rel=1e-8)
    assert found.gradient[-1] == 0 and np.isfinite(found.gradient).all()


@pytest.mark.parametrize(
    "A",
    [np.eye(2), [[1, 1], [0, 1]], [[0, 1], [0, 0]], Hypergraph([[0, 1, 2], [3, 4, 5]]), [[0]]],
    ids=str,
)
def test_tied_blocks_have_no_derivative(A):
    with pytest.raises(ValueError, match=r"tied.*no derivative"):
        sensitivity(A)


def test_blocks_that_are_nearly_tied():
    assert sensitivity(np.diag([1, 1 + 1e-12])).gradient.tolist() == pytest.approx([0, 1])


def test_the_walk():
    rng = np.random.default_rng(0)
    T, x, v = tenrho.as_tensor(rng.random((4,) * 4)), rng.uniform(1, 2, 4), rng.uniform(1, 2, 4)
    walk = EntryWalk(T._operator, np.arange(4, dtype=np.int32), Wide(1 / (3 * T.apply(x))), Wide(x))
    assert walk.multiply(v).sum() == pytest.approx((v**2).sum())
    assert walk.ratios(Wide(v)).floats() == pytest.approx(walk.multiply(v) / v**2)
    part = walk.restrict(np.array([2, 0], np.int32)).multiply(v[[2, 0]])
    assert part == pytest.approx(walk.multiply(v * [1, 0, 1, 0])[[2, 0]])
    assert_rates_are_the_jacobian(walk, v)


def test_threads_change_no_bit():
    T = gallery.random(1000, 50_000)
    one, two = (sensitivity(T, threads=threads) for threads in (1, 2))
    assert np.array_equal(one.gradient, two.gradient) and np.array_equal(one.left, two.left)


def test_the_result_is_frozen_and_pickles():
    found = pickle.loads(pickle.dumps(sensitivity([[2]])))
    assert found.gradient.tolist() == [1] and not found.gradient.flags.writeable


def test_refusals():
    with pytest.raises(ValueError, match="singular_value"):
        sensitivity(np.ones((2, 3)))
    with pytest.raises(TypeError, match="needs the vector"):
        sensitivity([[1]], vector=False)


@pytest.mark.parametrize("outside", [0, 3])
def test_a_star_whose_hub_has_many_arcs(outside):
    """Each arc lies on a cycle through the hub, so rho^2 is the sum of their products."""
    n, rng = 70_000, np.random.default_rng(0)
    leaves, hub = np.arange(1, n + 1) + outside, np.full(n, outside)
    out, back = rng.uniform(1, 2, (2, n))
    coords = np.hstack([[hub, leaves], [leaves, hub]])
    found, rho = sensitivity(Tensor(coords, np.append(out, back))), math.sqrt(out @ back)
    np.testing.assert_allclose(found.gradient, np.append(back, out) / (2 * rho), rtol=1e-9)
    assert not found.left[:outside].any()
