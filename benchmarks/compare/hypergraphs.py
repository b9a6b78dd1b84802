"""Centrality and one product on tags-ask-ubuntu, beside XGI and HypergraphX.

Each of them takes minutes, and so runs once, on data that is ready in its own format.
"""

import sys
from functools import partial
from pathlib import Path

import numpy as np

import tenrho
from benchmarks.compare.harness import Row, timed

TAGS = Path(__file__).resolve().parents[3] / "shared/data/simplex/tags-ask-ubuntu-nverts.txt"


def rows():
    if not TAGS.exists():
        print(f"skipping the hypergraphs: {TAGS} is absent", file=sys.stderr)
        return
    H = tenrho.read(TAGS)
    yield from centrality(H.uniform(3, subsets=True).unweighted().largest_component())
    yield mixed_product(H)


def centrality(H):
    """Ours includes building from the edge array, and goes to 1e-10; theirs stop at 1e-6."""
    import hypergraphx
    import xgi
    from hypergraphx.measures.eigen_centralities import HEC_centrality

    def agree(*scores):
        np.testing.assert_allclose(*([side[v] for v in range(H.n)] for side in scores), rtol=1e-3)

    edges = H._operator.members.reshape(-1, 3).astype(np.int64)
    for name, build, solve in (
        ("XGI", xgi.Hypergraph, xgi.uniform_h_eigenvector_centrality),
        ("HypergraphX", hypergraphx.Hypergraph, HEC_centrality),
    ):
        theirs = partial(solve, build(list(map(tuple, edges.tolist()))), seed=0)
        times = timed(partial(tenrho.centrality, edges), theirs, agree, their_rounds=1)
        yield Row("centrality from an edge array, tags-ask-ubuntu 3-uniform", name, *times, 1 / 500)


def mixed_product(H):
    """Our first product sorts the edges and merges repeated ones, so it is not timed."""
    import xgi
    from xgi.utils.tensor import ttsv1

    edges = np.split(H._operator.members, H._operator.indptr[1:-1])
    G = xgi.Hypergraph([edge.tolist() for edge in edges])
    x = np.random.default_rng(0).uniform(0.5, 1, H.n)
    H.apply(x)
    theirs = partial(ttsv1, G.nodes.memberships(), G.edges.members(dtype=dict), H.order, x)
    times = timed(partial(H.apply, x), theirs, their_rounds=1)
    return Row("one product, tags-ask-ubuntu with mixed sizes", "XGI", *times, 1 / 1000)
