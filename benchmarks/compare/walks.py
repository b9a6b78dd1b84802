"""PageRank.

Our time runs from a SciPy CSR array to the dict of scores, and includes the proof of an error of
1e-10. igraph (with PRPACK) and NetworKit get a graph that is already built. NetworKit and
scikit-network iterate to a change of 1e-10, and prove nothing. The undirected graphs have lost
their loops, which igraph counts twice. "power law" is generated, with 1e7 edges.

Each of the 64 seed sets has three nodes. A hypergraph's time is counted in steps of its own walk.
"""

from functools import partial

import igraph
import networkit
import numpy as np
import scipy.sparse as sp
from sknetwork.ranking import PageRank

import tenrho
from benchmarks.compare.harness import Figure, Ratio, in_turn, made, with_summary
from benchmarks.corpus.inputs import inputs
from benchmarks.suite.walks import power_law, seed_sets, with_member_weights
from tenrho.ranking.walks.inputs import walk_of


def of_families(*families):
    return {given.name: given.load for given in inputs() if given.family in families}


def prepared(A):
    """A as it is compared, whether it is directed, and its edges with each given once."""
    if (A != A.T).nnz:
        return A, True, A.tocoo()
    upper = sp.triu(A, 1, "coo")
    return sp.csr_array(upper + upper.T), False, upper


def by_igraph(edges, directed):
    graph = igraph.Graph(edges.shape[0], np.column_stack(edges.coords), directed=directed)
    weights = None if (edges.data == 1).all() else edges.data.tolist()
    return partial(graph.personalized_pagerank, weights=weights, implementation="prpack")


def by_networkit(edges, directed):
    ends, weighted = tuple(np.array(edges.coords, np.uint64)), bool((edges.data != 1).any())
    graph = networkit.GraphFromCoo((edges.data, ends), edges.shape[0], weighted, directed)

    def rank():
        sinks = networkit.centrality.SinkHandling.DistributeSinks
        ranker = networkit.centrality.PageRank(graph, tol=1e-10, distributeSinks=sinks)
        ranker.norm = networkit.centrality.Norm.L1_NORM
        return ranker.run().scores()

    return rank


def single(name, A):
    A, directed, edges = prepared(A)
    by_scikit = partial(PageRank(n_iter=1000, tol=1e-10).fit_predict, sp.csr_matrix(A))
    peers = by_igraph(edges, directed), by_networkit(edges, directed), by_scikit
    (ours, *theirs), (scores, *answers) = in_turn(partial(tenrho.pagerank, A), *peers)
    assert scores.error <= 1e-10, name
    # The other two have rules of their own for dangling nodes.
    for answer in answers if A.sum(axis=1).all() else answers[:1]:
        assert np.abs(np.array(list(scores.values())) - answer).sum() < 1e-8, name
    return {
        "Input": name,
        "tenrho": Figure(ours),
        "igraph": Figure(theirs[0]),
        "Ratio": Ratio(ours / theirs[0]),
        "To NetworKit": Ratio(ours / theirs[1]),
        "To scikit-network": Ratio(ours / theirs[2]),
    }


def batched(name, A):
    A, directed, edges = prepared(A)
    sets, rank = [sorted(set(seeds)) for seeds in seed_sets(A.shape[0])], by_igraph(edges, directed)
    # On the large graph, igraph's time for all is taken as that for a few, in proportion.
    count = len(sets) if A.nnz < 10**6 else 2
    (ours, theirs), (found, answers) = in_turn(
        partial(tenrho.batch.pagerank, A, sets),
        lambda: [rank(reset_vertices=seeds) for seeds in sets[:count]],
        rounds=[3 if count > 2 else 1, 1],
    )
    assert np.abs(found.vector[:count] - answers).sum(axis=1).max() < 1e-8, name
    theirs *= len(sets) / count
    return {
        "64 seed sets": name,
        "tenrho": Figure(ours),
        "igraph": Figure(theirs),
        "Ratio": Ratio(ours / theirs),
    }


def in_steps(name, H):
    row = {"Hypergraph": name}
    for heading, G in ("Steps", H), ("With member weights", with_member_weights(H)):
        step = partial(walk_of(G).step, np.full(G.n, 1 / G.n))
        (whole, ten), _ = in_turn(
            partial(tenrho.pagerank, G), lambda step=step: [step() for _ in range(10)]
        )
        row |= {"tenrho": Figure(whole)} if G is H else {}
        row[heading] = Ratio(10 * whole / ten)
    return row


def rows():
    graphs = of_families("graph", "digraph") | {
        "power law": partial(power_law, 10**7, False),
        "power law, directed": partial(power_law, 10**7, True),
    }
    yield from with_summary(single(*case) for case in made(graphs))
    yield from with_summary(batched(*case) for case in made(graphs))
    yield from with_summary(in_steps(*case) for case in made(of_families("hypergraph", "netlist")))
