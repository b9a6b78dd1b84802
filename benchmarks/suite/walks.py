"""PageRank, HITS and stationary distributions."""

from functools import cache

import numpy as np
import scipy.sparse as sp

import tenrho

from .inputs import placed_netlist
from .sizes import Brief, size

EDGES = size(10**6, 10**3)


@cache
def power_law(edges, directed):
    """A random graph with ten edges a node, whose k-th greatest degree goes as k^(-1/2)."""
    rng, n = np.random.default_rng(0), edges // 10
    ends = rng.permutation(n).astype(np.int32)[(n * rng.random((2, edges)) ** 2).astype(np.int64)]
    A = sp.csr_array((np.ones(edges, bool), tuple(ends)), (n, n))
    return (A if directed else A + A.T).astype(float)


@cache
def torus(*sides):
    """Counts of moves to the neighbours on a grid that wraps round."""
    rng, states = np.random.default_rng(0), np.arange(np.prod(sides)).reshape(sides)
    targets = np.ravel([np.roll(states, k, axis) for axis in range(len(sides)) for k in (1, -1)])
    sources = np.tile(states.ravel(), 2 * len(sides))
    return sp.csr_array((rng.uniform(1, 2, len(sources)), (sources, targets)))


def with_member_weights(H):
    """The same edges, with member weights from 1 to 5."""
    pattern = H._operator.pattern
    shares = np.random.default_rng(0).integers(1, 6, len(pattern.members)).astype(float)
    return H._from_arrays(*pattern, H.weights, H.nodes, member_weights=shares)


def seed_sets(n, count=64):
    return np.random.default_rng(0).integers(n, size=(count, 3)).tolist()


GRAPHS = {
    "undirected": lambda: power_law(EDGES, False),
    "directed": lambda: power_law(EDGES, True),
    "grid": lambda: torus(*[size(300, 10)] * 2),
}


class Graphs(Brief):
    params, param_names = (list(GRAPHS),), ("input",)

    def setup(self, name):
        self.A = GRAPHS[name]()

    def time_pagerank(self, name):
        tenrho.pagerank(self.A)

    def time_pagerank_near_1(self, name):
        tenrho.pagerank(self.A, damping=0.999)

    def time_certified_seeds(self, name):
        tenrho.pagerank(self.A, seeds=[0], certify=True)

    def time_64_seed_sets(self, name):
        tenrho.batch.pagerank(self.A, seed_sets(self.A.shape[0]))

    def time_hits(self, name):
        tenrho.hits(self.A)


class Hypergraphs(Brief):
    params, param_names = ([False, True],), ("member weights",)

    def setup(self, weighted):
        H = placed_netlist(size(10**5, 100), 0)
        self.H = with_member_weights(H) if weighted else H

    def time_pagerank(self, weighted):
        tenrho.pagerank(self.H)

    def peakmem_pagerank(self, weighted):
        tenrho.pagerank(self.H)


CHAINS = {
    "dense": lambda: np.random.default_rng(0).random((size(2000, 20),) * 2),
    "cycle": lambda: torus(size(10**6, 100)),
    "2-D grid": lambda: torus(*[size(300, 10)] * 2),
    "3-D grid": lambda: torus(*[size(45, 4)] * 3),
}


class Chains(Brief):
    params, param_names = (list(CHAINS),), ("input",)

    def setup(self, name):
        self.P = CHAINS[name]()

    def time_stationary(self, name):
        tenrho.stationary(self.P)
