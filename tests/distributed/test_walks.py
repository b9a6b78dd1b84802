"""PageRank of a matrix that stays on the workers."""

import dask
import dask.array as da
import numpy as np
import pytest

import tenrho
from tests.ranking.walks import exact

# Node 3 is dangling, and the arc from 0 to 1 is given twice.
COORDS = np.array([[0, 0, 1, 2, 2, 0, 1], [1, 2, 2, 0, 3, 1, 1]])
VALUES = np.array([1e300, 4e300, 3, 1e-300, 2e-300, 1e300, 1])


def on_dask(coords, values):
    dense = np.zeros((coords.max() + 1,) * 2)
    np.add.at(dense, tuple(coords), values)
    chunked = da.from_array(coords, chunks=(2, 3)), da.from_array(values, chunks=3)
    return tenrho.distributed.from_arrays(*chunked), dense


@pytest.mark.parametrize("arcs", ["in", "out"])
def test_pagerank(client, arcs):
    D, dense = on_dask(COORDS, VALUES)
    lazy = arcs == "out"
    P = exact.matrix_walk(dense.T if arcs == "out" else dense, lazy)
    scores = tenrho.pagerank(D, seeds=[0, 3], arcs=arcs, lazy=lazy)
    exact.check(scores, exact.pagerank(P, 0.85, [1, 0, 0, 1]), 1e-10)


def test_a_small_matrix_comes_to_this_process(client):
    D, dense = on_dask(COORDS % 3, np.arange(1.0, 8))
    P = exact.matrix_walk(dense)
    with dask.config.set({"tenrho.gather-limit": "1 MiB"}):
        exact.check(tenrho.pagerank(D, certify=True), exact.pagerank(P, 0.85), 1e-10)
        exact.check(tenrho.stationary(D), exact.balance(P), 1e-12)
        assert tenrho.hits(D).value == pytest.approx(np.linalg.norm(dense, 2))
    with pytest.raises(ValueError, match="gather-limit"):
        tenrho.stationary(D)
