"""NetworkX's graphs: converting them, and the backend's first and later calls."""

from functools import cache, partial

import networkx as nx

import tenrho

from .sizes import Brief, size

FUNCTIONS = (
    "pagerank",
    "hits",
    "eigenvector_centrality",
    "eigenvector_centrality_numpy",
    "katz_centrality",
    "katz_centrality_numpy",
    "birank",
)


def call_of(function, G):
    """The call with NetworkX's defaults, where those give an answer. It takes backend=."""
    if function == "birank":
        top = list(G)[::2]
        return partial(nx.bipartite.birank, G, top, top_personalization=dict.fromkeys(top[:100], 1))
    if function.startswith("katz"):
        alpha = 0.85 / tenrho.spectral_radius(G, weight=None, vector=False).value
        return partial(getattr(nx, function), G, alpha)
    return partial(getattr(nx, function), G)


def first_call(call, G, **options):
    """With nothing in the graph's cache."""
    G.__networkx_cache__.clear()
    return call(**options)


@cache
def power_law():
    G = nx.barabasi_albert_graph(size(50_000, 200), 5, seed=0)
    nx.set_edge_attributes(G, {(u, v): 1.0 + (u + v) % 3 for u, v in G.edges}, "weight")
    return G


class Conversion(Brief):
    def setup(self):
        self.G = power_law()

    def time_as_tensor(self):
        tenrho.as_tensor(self.G)


class Backend(Brief):
    params, param_names = (list(FUNCTIONS),), ("function",)

    def setup(self, function):
        nx.config.warnings_to_ignore.add("cache")
        self.call = call_of(function, power_law())
        self.call(backend="tenrho")

    def time_first_call(self, function):
        first_call(self.call, power_law(), backend="tenrho")

    def time_later_call(self, function):
        self.call(backend="tenrho")
