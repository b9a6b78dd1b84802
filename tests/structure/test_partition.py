import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from tenrho import Tensor, partition
from tests import reference


def by_rounds(coords, n):
    """Strong components by SciPy, again and again until no entry crosses them."""
    while True:
        heads = np.tile(coords[0], len(coords) - 1)
        G = coo_array((np.ones(len(heads)), (heads, coords[1:].ravel())), (n, n)).tocsr()
        labels = connected_components(G, connection="strong")[1]
        inner = (labels[coords] == labels[coords[0]]).all(axis=0)
        if inner.all():
            _, first, labels = np.unique(labels, return_index=True, return_inverse=True)
            return np.argsort(np.argsort(first))[labels]
        coords = coords[:, inner]


@settings(max_examples=400)
@given(reference.dense_tensors())
def test_blocks_equal_those_of_algorithm_2(A):
    assert [block.tolist() for block in partition(A)] == reference.blocks(A)


@pytest.mark.parametrize("order", [2, 3, 4])
@pytest.mark.parametrize("per_row", [1, 2, 3, 6])
@pytest.mark.parametrize("reach", [3, 30, 6000])
def test_blocks_equal_repeated_strong_components(order, per_row, reach):
    n, rng = 6000, np.random.default_rng([order, per_row, reach])
    heads = rng.integers(n, size=per_row * n)
    tails = (heads + rng.integers(-reach, reach + 1, (order - 1, len(heads)))) % n
    pairs = np.arange(n)[rng.random(n) < 0.7]
    coords = np.hstack([np.vstack([heads, tails]), [pairs, *[pairs ^ 1] * (order - 1)]])
    for part in coords, coords[:, : len(heads)]:
        assert (partition(Tensor(part, n=n)).labels == by_rounds(part, n)).all()


@pytest.mark.parametrize("rung", [2, 300])
def test_a_ladder_comes_apart_rung_by_rung(rung):
    n = 60_000
    i, j = np.arange(n), np.arange(rung, n, rung)
    following = i - i % rung + (i + 1) % rung
    links = [j, j - rung, np.minimum(j + rung, n - 1)]
    assert (
        partition(Tensor(np.hstack([[i, following, following], links]))).labels == i // rung
    ).all()


def test_depth_is_not_limited_by_the_call_stack():
    i = np.arange(500_000)
    assert len(partition(Tensor([i, np.roll(i, 1)]))) == 1
    assert len(partition(Tensor([i[:-1], i[1:]]))) == len(i)


def test_a_partition_is_frozen_and_pickles():
    blocks = pickle.loads(pickle.dumps(partition([[0, 0, 1], [0, 0, 0], [1, 0, 0]])))
    assert blocks.labels.tolist() == [0, 1, 0]
    assert repr(blocks) == "Partition(n=3, blocks=2, largest=2)"
    with pytest.raises(ValueError, match="read-only"):
        blocks.labels[0] = 1
