"""Tensors as (coords, values, n), and their distributed forms."""

import dask.array as da
import numpy as np

import tenrho
from tenrho.distributed import from_arrays


def entries_of(T):
    return T.coords, T._operator.values, T.n


def scattered(coords, values, n, chunks=4, seed=0):
    """The entries in random order, in some chunks."""
    coords, values = np.asarray(coords), np.asarray(values)
    shuffle = np.random.default_rng(seed).permutation(len(values))
    size = max(-(-len(values) // chunks), 1)
    return from_arrays(
        da.from_array(coords[:, shuffle], (-1, size)), da.from_array(values[shuffle], size), n
    )


def both(coords, values, n, chunks=4):
    return tenrho.Tensor(coords, values, n), scattered(coords, values, n, chunks)


def layers(count, side, per_row):
    """Random blocks, each with entries into all those before it. The second is dominant."""
    rng = np.random.default_rng(0)
    heads = np.repeat(np.arange(count * side), per_row)
    floor = heads // side * side
    inner = floor + rng.integers(side, size=(2, len(heads)))
    down = rng.integers(floor + side, size=(2, len(heads)))
    coords = np.hstack([[heads, *inner], [heads, *down]])
    scale = np.where(coords[0] // side == 1, 5, 1)
    return coords, scale * rng.uniform(0.5, 1, coords.shape[1]), count * side


def fat_ladder(rungs, side, seed=0):
    """The ladder with a complete block for each pair: a round of the partition frees only one."""
    rng = np.random.default_rng(seed)
    cube = np.indices((side,) * 3).reshape(3, -1)
    pieces = [cube + side * k for k in range(rungs)]
    for k in range(rungs - 1):
        pieces.append(cube + side * np.array([[k], [max(k - 1, 0)], [k + 1]]))
    pieces.append(cube + side * np.array([[rungs - 1], [rungs - 2], [rungs - 2]]))
    # The first rung leads nowhere, so the links into it fall, and so on up.
    del pieces[rungs]
    coords = np.hstack(pieces)
    return coords, rng.uniform(0.5, 1, coords.shape[1]), rungs * side


def triangular(n, per_row, seed=0):
    """No cycle at all, under a random numbering, and far more arcs than a sample holds."""
    rng = np.random.default_rng(seed)
    heads = np.repeat(np.arange(1, n), per_row)
    coords = rng.permutation(n)[np.stack([heads, rng.integers(heads), rng.integers(heads)])]
    return coords, np.ones(len(heads)), n


def assert_same_answer(T, D):
    expected, found = tenrho.spectral_radius(T), tenrho.spectral_radius(D)
    assert np.array_equal(tenrho.partition(D).labels, tenrho.partition(T).labels)
    assert found.converged
    assert found.lower <= expected.upper and expected.lower <= found.upper
    assert np.array_equal(found.block, expected.block)
    np.testing.assert_allclose(found.log_vector, expected.log_vector, rtol=0, atol=1e-7)
    return found
