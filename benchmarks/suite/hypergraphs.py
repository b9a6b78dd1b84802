"""Building, applying and solving hypergraphs, with each of the kernels for their edges."""

import numpy as np

import tenrho

from .sizes import size

EDGES = size(300_000, 300)


def drawn(n, *shape):
    """Node numbers with a heavy tail, as in real data."""
    return (n * np.random.default_rng(0).random(shape) ** 3).astype(np.int32)


def mixed(n, edges, longest, order):
    rows = drawn(n, edges, longest).tolist()
    return [*(row[: 1 + k % longest] for k, row in enumerate(rows)), range(order)]


def chain():
    sizes = np.resize([2, 3, 4, 9], EDGES // 10)
    return list(map(range, (sizes - 1).cumsum() - (sizes - 1), (sizes - 1).cumsum() + 1))


CASES = {
    "triples on few nodes": lambda: drawn(EDGES // 100, EDGES, 3),
    "triples on many nodes": lambda: drawn(EDGES, 3 * EDGES, 3),
    "sizes to 5": lambda: mixed(EDGES // 100, EDGES, 5, 5),
    "sizes to 25": lambda: mixed(EDGES // 3, EDGES // 10, 25, 25),
    "a net of 100,000": lambda: mixed(EDGES // 3, EDGES // 10, 6, EDGES // 3),
    "mixed chain": chain,
}


class Hypergraphs:
    params = (list(CASES),)
    param_names = ("case",)
    timeout = 300

    def setup(self, case):
        self.edges = CASES[case]()
        self.H = tenrho.Hypergraph(self.edges)
        self.x = np.random.default_rng(1).uniform(1, 1 + 1 / self.H.order, self.H.n)
        self.H.apply(self.x)

    def time_build(self, case):
        tenrho.Hypergraph(self.edges)

    def time_product(self, case):
        self.H.apply(self.x)

    def time_partition(self, case):
        tenrho.partition(self.H)

    def time_centrality(self, case):
        tenrho.centrality(self.edges, components="each")

    def peakmem_centrality(self, case):
        tenrho.centrality(self.edges, components="each")
