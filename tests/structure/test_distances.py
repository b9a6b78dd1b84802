import numpy as np
import pytest
import scipy.sparse.csgraph
from scipy.sparse import csr_array

from tenrho.structure.distances import steps_from


@pytest.mark.parametrize("kind", [np.int32, np.int64])
def test_any_indices_reach_scipy_with_32_bits(kind, monkeypatch):
    """New releases of SciPy take both kinds, so the test looks at what is passed."""
    dijkstra, seen = scipy.sparse.csgraph.dijkstra, set()

    def recording(graph, **options):
        seen.update({graph.indices.dtype, graph.indptr.dtype})
        return dijkstra(graph, **options)

    monkeypatch.setattr(scipy.sparse.csgraph, "dijkstra", recording)
    graph = csr_array(([5.0, 0.0, 1.0], np.array([[0, 1, 3], [1, 2, 0]], kind)), shape=(4, 4))
    assert steps_from(graph, np.array([0])).tolist() == [0, 1, 2, np.inf]
    assert steps_from(graph.T, np.array([0])).tolist() == [0, np.inf, np.inf, 1]
    assert seen == {np.dtype(np.int32)}
