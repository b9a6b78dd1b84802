"""The NetworkX backend.

Each call has NetworkX's defaults, at which our answer is the more accurate. Katz's alpha is
0.85 / rho, and BiRank takes every second node as a top node, with 100 of them as seeds. A first
call includes the conversion of the graph, and a later call finds it in NetworkX's cache. The last
four columns are times over NetworkX's, for our backend and for nx-rustworkx. A dash stands for a
call that fails, that a backend lacks, or that needs a dense matrix of over 10,000 rows.
"""

import sys
from functools import cache, partial

import networkx as nx
import numpy as np
from scipy.sparse.linalg import ArpackError

from benchmarks.compare.harness import Figure, Ratio, in_turn, is_wanted
from benchmarks.corpus.inputs import inputs
from benchmarks.suite.networkx_backend import FUNCTIONS, call_of, first_call

#: The corpus's graphs and digraphs with the most entries, and its largest road network.
GRAPHS = (
    "graph/facebook",
    "graph/twitch-DE",
    "graph/wing",
    "graph/amazon",
    "graph/WN18RR",
    "digraph/wiki-Vote",
    "digraph/WN18RR",
    "digraph/Philadelphia",
)
#: NetworkX takes many seconds for the other functions, so they run on these alone.
FEW = "graph/facebook", "graph/wing", "digraph/wiki-Vote"

_NO_ANSWER = NotImplementedError, ImportError, ArpackError, nx.PowerIterationFailedConvergence


@cache
def graph(given, connected):
    kind = nx.DiGraph if given.family == "digraph" else nx.Graph
    G = nx.from_scipy_sparse_array(given.load(), create_using=kind)
    parts = nx.strongly_connected_components if G.is_directed() else nx.connected_components
    return G.subgraph(max(parts(G), key=len)).copy() if connected else G


def rows():
    nx.config.warnings_to_ignore.add("cache")
    corpus = {given.name: given for given in inputs()}
    for function in FUNCTIONS:
        for name in GRAPHS if function == "pagerank" else FEW:
            if name in corpus and is_wanted(f"{function} of {name}"):
                G = graph(corpus[name], function == "eigenvector_centrality_numpy")
                yield {"Function": f"`{function}`", "Input": name} | compared(function, G)


def compared(function, G):
    call, dense = call_of(function, G), function == "katz_centrality_numpy" and len(G) > 10_000
    theirs, reference = (None, None) if dense else measured(partial(call, backend="networkx"))
    ours = {}
    for backend in "tenrho", "rustworkx":
        first, answer = measured(partial(first_call, call, G, backend=backend))
        ours[backend] = first, first and measured(partial(call, backend=backend))[0]
        if backend == "tenrho":
            check(function, call, answer, reference)
    times = {"NetworkX": theirs, "First": ours["tenrho"][0], "Later": ours["tenrho"][1]}
    ratios = "First ratio", "Later ratio", "nx-rustworkx first", "nx-rustworkx later"
    return {heading: Figure(time) if time else "-" for heading, time in times.items()} | {
        heading: Ratio(time / theirs) if time and theirs else "-"
        for heading, time in zip(ratios, ours["tenrho"] + ours["rustworkx"], strict=True)
    }


def measured(call):
    """The median milliseconds and the answer, or two Nones. A slow call runs only once."""
    try:
        (time,), (answer,) = in_turn(call, rounds=[1])
        if time < 1000:
            (time,), _ = in_turn(call, rounds=[3 if time > 100 else 9])
    except _NO_ANSWER as error:
        print(f"no answer: {str(error)[:80]}", file=sys.stderr)
        return None, None
    return time, answer


def check(function, call, ours, theirs):
    """NetworkX's defaults stop at a change of 1e-6 for each node, too rough for a check."""
    if function == "hits":
        ours, theirs = ours[0], theirs and theirs[0]
    elif function in ("pagerank", "birank"):
        theirs = call(backend="networkx", tol=1e-14, max_iter=1000)
    elif function == "eigenvector_centrality":
        # NetworkX's iteration is too slow to get there, but it must accept our answer at once.
        theirs = call(backend="networkx", nstart=ours, tol=1e-10, max_iter=2)
    elif function == "katz_centrality":
        start = call(backend="tenrho", normalized=False)
        theirs = call(backend="networkx", nstart=start, tol=1e-10, max_iter=1)
    if theirs is not None:
        np.testing.assert_allclose([ours[v] for v in theirs], list(theirs.values()), atol=1e-6)
