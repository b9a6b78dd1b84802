"""Editing a hypergraph.

New weights are the counts of a bootstrap, so over a third of them are 0. Each edit is set against
building the same hypergraph of 300,000 edges anew, from an integer array or from lists of names.
"""

from functools import partial

import numpy as np

from benchmarks.compare.harness import Row, timed
from benchmarks.suite.hypergraphs import EDGES, drawn, mixed
from tenrho import Hypergraph, spectral_radius


def inputs():
    yield "triples in an array", drawn(EDGES // 10, EDGES, 3)
    yield "named edges of up to 5", [list(map(str, e)) for e in mixed(EDGES // 10, EDGES, 5, 5)]


def solved(make):
    return spectral_radius(make()).value


def rows():
    for name, edges in inputs():
        H = Hypergraph(edges)
        counts = np.random.default_rng(0).poisson(1, len(edges))
        edit, anew = partial(H.with_weights, counts), partial(Hypergraph, edges, counts)
        yield Row(f"with_weights, {name}", "building anew", *timed(edit, anew, None))
        times = timed(partial(solved, edit), partial(solved, anew), rounds=3)
        yield Row(f"with_weights and a solve, {name}", "building anew and a solve", *times)
        times = timed(partial(H.without, H.nodes[:10]), anew, None)
        yield Row(f"without ten nodes, {name}", "building anew", *times)
