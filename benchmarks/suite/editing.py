"""Editing a hypergraph, beside building it anew."""

import numpy as np

import tenrho

from .hypergraphs import made
from .sizes import Brief


class Editing(Brief):
    params = (["triples on many nodes", "sizes to 5"],)
    param_names = ("case",)

    def setup(self, case):
        self.edges = made(case)
        self.H = tenrho.Hypergraph(self.edges)
        self.counts = np.random.default_rng(0).poisson(1, len(self.edges))

    def time_build(self, case):
        tenrho.Hypergraph(self.edges, self.counts)

    def time_with_weights(self, case):
        self.H.with_weights(self.counts)

    def time_with_weights_and_a_product(self, case):
        self.H.with_weights(self.counts).apply(np.ones(self.H.n))

    def time_without(self, case):
        self.H.without(self.H.nodes[:10])

    def time_merged(self, case):
        self.H.merged()
