"""Centrality and one product on tags-ask-ubuntu, beside XGI and HypergraphX.

Each function readies the data in each library's own format, and returns a call for each side.
The calls return arrays that should agree.
"""

import numpy as np

import tenrho


def _tags(data):
    return tenrho.read(data / "simplex" / "tags-ask-ubuntu-nverts.txt")


def centrality(data):
    """Ours includes building from the edge array, and goes to 1e-10; theirs stop at 1e-6."""
    import hypergraphx
    import xgi
    from hypergraphx.measures.eigen_centralities import HEC_centrality

    H = _tags(data).uniform(3, subsets=True).unweighted().largest_component()
    edges = H._operator.members.reshape(-1, 3).astype(np.int64)
    in_xgi = xgi.Hypergraph(edges.tolist())
    in_hypergraphx = hypergraphx.Hypergraph(list(map(tuple, edges.tolist())))

    def ordered(scores):
        return np.array([scores[node] for node in range(H.n)])

    return {
        "tenrho": lambda: ordered(tenrho.centrality(edges)),
        "XGI": lambda: ordered(xgi.uniform_h_eigenvector_centrality(in_xgi, seed=0)),
        "HypergraphX": lambda: ordered(HEC_centrality(in_hypergraphx, seed=0)),
    }


def mixed_product(data):
    """Our first product sorts the edges and merges repeated ones, so it is made here."""
    import xgi
    from xgi.utils.tensor import ttsv1

    H = _tags(data)
    edges = np.split(H._operator.members, H._operator.indptr[1:-1])
    in_xgi = xgi.Hypergraph([edge.tolist() for edge in edges])
    memberships, members = in_xgi.nodes.memberships(), in_xgi.edges.members(dtype=dict)
    x = np.random.default_rng(0).uniform(0.5, 1, H.n)
    H.apply(x)
    return {"tenrho": lambda: H.apply(x), "XGI": lambda: ttsv1(memberships, members, H.order, x)}
