"""Seeded random graphs with everything that NetworkX allows, and a check of results."""

import networkx as nx
import numpy as np
from numpy.testing import assert_allclose

SIMPLE = nx.Graph, nx.DiGraph
CLASSES = (*SIMPLE, nx.MultiGraph, nx.MultiDiGraph)


def random_graph(kind, rng, n=12, edges=30):
    """It has loops, parallel edges, weights that are 0 or absent, and an isolated node."""
    labels = [[k, str(k), (k, "x")][k % 3] for k in rng.permutation(n).tolist()]
    G = kind()
    G.add_nodes_from(labels)
    for u, v, w in rng.integers([n - 1, n - 1, 8], size=(edges, 3)).tolist():
        G.add_edge(labels[u], labels[v], cost=rng.random(), **({"weight": w / 2} if w < 6 else {}))
    return G


def random_values(nodes, rng, share=1.0):
    """Positive values for about that share of the nodes, and at least one, in a shuffled order."""
    nodes = list(nodes)
    chosen = rng.permutation(len(nodes))[: max(1, round(share * len(nodes)))]
    return {nodes[k]: 0.1 + rng.random() for k in chosen}


def assert_scores(ours, expected, G, tolerance=1e-8):
    """A plain dict of Python floats in the graph's order, with the expected values."""
    assert type(ours) is dict and list(ours) == list(G)
    assert set(map(type, ours.values())) <= {float}
    values = [expected[node] for node in G] if isinstance(expected, dict) else expected
    assert_allclose(list(ours.values()), values, tolerance, tolerance, equal_nan=False)


def matrix(G, weight):
    return nx.to_numpy_array(G, weight=weight)


def unit(x):
    return x / np.linalg.norm(x)
