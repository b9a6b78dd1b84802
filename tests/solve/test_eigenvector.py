import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

from tenrho import Tensor, gallery, spectral_radius
from tests import reference
from tests.solve.checks import assert_solved, solved


def test_two_thousand_small_tensors_of_every_density():
    rng = np.random.default_rng(0)
    beyond_the_block = 0
    for case in range(2000):
        order, n = rng.integers(2, 5), rng.integers(1, 9)
        A = reference.random_dense(rng, order, n, int((n**order + 1) ** rng.random()))
        A = np.ceil(A) if case % 2 else A  # whole numbers make ties
        result = spectral_radius(A)
        assert_solved(A, result)
        beyond_the_block += np.count_nonzero(result.vector) > len(result.block)
    assert beyond_the_block > 100


@pytest.mark.parametrize("flip", [1, -1])
def test_a_chain_of_tied_blocks_gives_its_far_end(flip):
    n = 5000
    i = np.arange(n)[::flip]
    result = spectral_radius(Tensor(np.hstack([[i, i], [i[:-1], i[1:]]])))
    assert result.vector.nonzero()[0].tolist() == result.block.tolist() == [i[0]]


def test_tied_blocks_apart_give_the_first():
    assert spectral_radius(np.kron(np.eye(3), [[0, 2], [2, 0]])).block.tolist() == [0, 1]


@pytest.mark.parametrize("gap", [1e-2, 1e-6, 1e-9, 1e-13, 1e-16])
def test_a_block_upstream_that_nearly_ties(gap):
    A = np.array([[0, 1 - gap, 0], [1 - gap, 0, 1], [0, 0, 1]])
    result, warned = solved(A)
    assert_solved(A, result, 1)
    # The proof must allow for the rounding of rho, which 1 / gap magnifies. The last is a tie.
    assert bool(warned) == (gap in (1e-9, 1e-13))
    assert gap < 1e-7 or result.vector[2] / result.vector[1] == pytest.approx(2 * gap - gap**2)


@pytest.mark.parametrize("weight", [1e-3, 1, 1e3])
def test_a_long_chain_upstream(weight):
    n = 3000
    i = np.arange(1, n)
    T = Tensor(np.hstack([[[0]] * 3, [i, i - 1, i - 1]]), [2] + [weight] * (n - 1))
    result = spectral_radius(T)
    assert_solved(T, result, 2)
    assert_allclose(np.diff(result.log_vector), math.log(weight / 2) / 2, rtol=1e-9)


@pytest.mark.parametrize("lead", [1.5, 1 + 1e-4, 1 + 1e-9])
@pytest.mark.parametrize(
    "known", [gallery.loose_path(500), gallery.grid_power(30), gallery.twin_clusters(500, 3000)]
)
def test_a_slowly_mixing_block_upstream(known, lead):
    coo, n = known.tensor.to_coo(), known.tensor.n
    i = np.arange(0, n, 7)
    coords = np.hstack([coo.coords, [[n]] * 3, [i, i * 0 + n, i * 0 + n]])
    T = Tensor(coords, np.concatenate([coo.data, [lead * known.radius], np.ones(len(i))]))
    result, warned = solved(T)
    assert_solved(T, result, lead * known.radius)
    assert bool(warned) == (result.vector_error > 1e-6) and (not warned or lead == 1 + 1e-9)
    assert result.block.tolist() == [n]
