"""NetworkX's protocol for a backend: what we can run and should run, and converting graphs."""

import inspect
import threading
from collections.abc import Callable, Hashable, Mapping
from functools import cache, wraps
from typing import Any, NamedTuple

import networkx as nx
import numpy as np

from tenrho.networkx_backend.arguments import Declined
from tenrho.networkx_backend.birank import birank
from tenrho.networkx_backend.eigenvector import eigenvector_centrality, eigenvector_centrality_numpy
from tenrho.networkx_backend.graph import Converted
from tenrho.networkx_backend.hits import hits
from tenrho.networkx_backend.katz import katz_centrality, katz_centrality_numpy
from tenrho.networkx_backend.pagerank import pagerank
from tenrho.threads import limited_to


class Function(NamedTuple):
    #: Checks the arguments, and returns the function that computes the answer.
    prepare: Callable[..., Callable[[], Any]]
    #: With fewer nodes and edges than this in all, NetworkX's own code is faster or takes only
    #: about a millisecond. These were measured on random graphs with 3 edges for each node.
    least_size: int


FUNCTIONS = {
    "pagerank": Function(pagerank, 200),
    "hits": Function(hits, 3000),
    "eigenvector_centrality": Function(eigenvector_centrality, 200),
    "eigenvector_centrality_numpy": Function(eigenvector_centrality_numpy, 200),
    "katz_centrality": Function(katz_centrality, 250),
    "katz_centrality_numpy": Function(katz_centrality_numpy, 2500),
    "birank": Function(birank, 200),
}


class _Handover(threading.local):
    """The graph that can_run has just read, for the steps of the same call that follow.

    can_run has to read every weight, which is the whole cost of converting. It cannot put the
    result in NetworkX's cache, since NetworkX would then warn of a cached graph on a first call.
    """

    name: str | None = None
    graph: Converted | None = None

    def take(self, name: str | None, G: Any) -> Converted | None:
        graph, fits = self.graph, name == self.name
        self.name = self.graph = None
        return graph if fits and graph is not None and graph.source is G else None


_handover = _Handover()
_signature = cache(inspect.signature)


@cache
def served(name: str) -> Callable[..., Any]:
    """The function that NetworkX calls in place of its own."""
    prepare = FUNCTIONS[name].prepare

    @wraps(prepare)
    def function(G: Any, *args: Any, **kwargs: Any) -> Any:
        # NetworkX passes on as it is a graph that does not say which backend it belongs to.
        graph = G if isinstance(G, Converted) else Converted(G, None)
        with limited_to(None), np.errstate(under="ignore"):
            return prepare(graph, *args, **kwargs)()

    return function


def can_run(name: str, args: tuple[Any, ...], kwargs: Mapping[str, Any]) -> bool | str:
    _handover.take(None, None)
    if name not in FUNCTIONS:
        return f"tenrho does not implement {name}"
    try:
        arguments = _bound(name, args, kwargs)
    except TypeError as error:
        return str(error)
    G, weight = arguments["G"], arguments.get("weight", "weight")
    if not isinstance(G, nx.Graph | Converted):
        return f"a {type(G).__name__} is not a NetworkX graph"
    known = G if isinstance(G, Converted) else _cached(G, weight)
    graph = known or Converted(G, weight)
    try:
        with limited_to(None), np.errstate(under="ignore"):
            FUNCTIONS[name].prepare(**arguments | {"G": graph})
    except Declined as reason:
        return str(reason)
    except (nx.NetworkXException, ArithmeticError, TypeError, ValueError):
        pass  # The arguments are wrong, and the call will raise the error that NetworkX would.
    if known is None:
        _handover.name, _handover.graph = name, graph
    return True


def should_run(name: str, args: tuple[Any, ...], kwargs: Mapping[str, Any]) -> bool | str:
    G, least = _bound(name, args, kwargs)["G"], FUNCTIONS[name].least_size
    # Counting the edges takes a Python loop over the nodes, so a large graph is spared it.
    if isinstance(G, Converted) or len(G) >= least or len(G) + G.number_of_edges() >= least:
        return True
    _handover.take(None, None)
    return f"with fewer than {least} nodes and edges in all, NetworkX is about as fast, or faster"


def _bound(name: str, args: tuple[Any, ...], kwargs: Mapping[str, Any]) -> dict[str, Any]:
    bound = _signature(FUNCTIONS[name].prepare).bind(*args, **kwargs)
    bound.apply_defaults()
    return bound.arguments


def _cached(G: Any, weight: Hashable | None) -> Converted | None:
    """The graph that NetworkX is about to take from its cache, if there is one."""
    caches = getattr(G, "__networkx_cache__", None) or {}
    ours = caches.get("backends", {}).get("tenrho", {})
    if hasattr(G, "_graph"):
        # G is a view. NetworkX does not clear its cache when the graph behind it changes.
        ours.clear()
    if ours and nx.config.cache_converted_graphs:
        for graph in list(ours.values()):
            if isinstance(graph, Converted) and (weight is None or graph.weight == weight):
                return graph
    return None


def convert_from_nx(
    G: Any,
    edge_attrs: Mapping[Hashable, Any] | None = None,
    *_: Any,
    name: str | None = None,
    **other_attributes: Any,
) -> Converted:
    """G as the backend's graph. Its edges are read when a call first needs them."""
    return _handover.take(name, G) or Converted(G, next(iter(edge_attrs or ()), None))


def convert_to_nx(result: Any, *, name: str | None = None) -> Any:
    """The results are plain dicts already, so only a converted graph needs converting back."""
    return result.source if isinstance(result, Converted) else result
