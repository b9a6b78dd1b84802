"""How calls reach the backend, what it declines, and NetworkX's cache of converted graphs."""

import copy
import inspect
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from functools import partial
from importlib import import_module

import networkx as nx
import numpy as np
import pytest

import _tenrho_networkx as backend
from tenrho.interop.graphs import NetworkXEdges
from tenrho.networkx_backend.dispatch import FUNCTIONS
from tests.embedding.hosts import run_script
from tests.networkx_backend.graphs import CLASSES, assert_scores, random_graph

NETWORKX = {
    name: getattr(nx, name, None) or getattr(nx.bipartite, name, None) for name in FUNCTIONS
}
EVERY = pytest.mark.parametrize("name", [name for name in NETWORKX if NETWORKX[name]])

ours = partial(nx.pagerank, backend="tenrho")
theirs = partial(nx.pagerank, max_iter=1000, tol=1e-14, backend="networkx")


def needed(name):
    """The arguments with which a function takes a graph's weights."""
    return {"hits": {}, "birank": {"nodes": [0, 2]}}.get(name, {"weight": "weight"})


@pytest.fixture
def readings(monkeypatch):
    """The weight attribute of each reading of a graph's edges."""
    read, found = NetworkXEdges.of, []
    monkeypatch.setattr(NetworkXEdges, "of", lambda G, name: found.append(name) or read(G, name))
    return found


@EVERY
def test_the_parameters_are_those_of_networkx_and_its_page_has_our_notes(name):
    def parameters(function):
        listed = inspect.signature(function).parameters.values()
        return [(p.name, p.kind, p.default) for p in listed if not p.name.startswith("backend")]

    assert parameters(getattr(backend, name)) == parameters(NETWORKX[name])
    assert "tenrho : " in NETWORKX[name].__doc__ and "nonnegative." in NETWORKX[name].__doc__


def test_every_function_is_described():
    assert backend.backend_info()["functions"].keys() == FUNCTIONS.keys()


def test_priority_needs_no_change_and_loads_tenrho_only_for_a_call_that_it_serves():
    script = """
import os, sys
os.environ["NETWORKX_BACKEND_PRIORITY"] = "tenrho"
import networkx as nx
G = nx.barabasi_albert_graph(3000, 3, seed=0)
nx.is_connected(G)
print({"numpy", "scipy", "tenrho"} & set(sys.modules))
nx.pagerank(G, max_iter=1)  # NetworkX's own code would fail
print(list(G.__networkx_cache__["backends"]))
"""
    assert run_script(script) == ("set()\n['tenrho']\n", "")


@EVERY
@pytest.mark.parametrize(
    ("weight", "reason"),
    [
        (-1, r"edge (1, 2) is negative"),
        (np.nan, "NaN"),
        (np.inf, "infinite"),
        (1j, "not a real number"),
        ("2", "not a real number"),
        (None, "has None"),
        (10**400, "too large"),
        (1e308, "add up to more"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_a_weight_that_we_cannot_serve_is_declined_with_the_reason(name, weight, reason):
    G = nx.cycle_graph(4)
    G[1][2]["weight"] = weight
    assert reason in backend.can_run(name, (G,), needed(name))


@pytest.mark.parametrize(
    ("name", "options", "reason"),
    [
        ("pagerank", {"alpha": 1}, "alpha"),
        ("pagerank", {"alpha": -0.5}, "alpha"),
        ("pagerank", {"personalization": {0: 2, 1: -1}}, "personalization[1] is negative"),
        ("pagerank", {"dangling": {0: 0}}, "dangling"),
        ("pagerank", {"weight": len}, "not the name of an edge attribute"),
        ("pagerank", {"damping": 0.5}, "unexpected keyword"),
        ("hits", {"nstart": {0: 1}}, "nstart"),
        ("eigenvector_centrality", {"nstart": {0: 1, 1: -1, 2: 1}}, "nstart[1] is negative"),
        ("eigenvector_centrality", {"nstart": {0: 1}}, "keys of nstart"),
        ("katz_centrality", {"alpha": -0.1}, "alpha"),
        ("katz_centrality", {"beta": -1}, "beta"),
        ("katz_centrality_numpy", {"alpha": 0.6}, "not below 1 / rho = 0.5"),
        ("katz_centrality_numpy", {"alpha": 0.5, "normalized": False}, "not below 1 / rho"),
        ("katz_centrality_numpy", {"beta": 0}, "cannot be normalized"),
        ("birank", {"nodes": [0], "top_personalization": {0: np.nan}}, "NaN"),
    ],
)
def test_an_argument_that_we_cannot_serve_is_declined_with_the_reason(name, options, reason):
    assert reason in backend.can_run(name, (nx.cycle_graph(3),), options)


def test_networkx_runs_what_we_decline_unless_we_are_named():
    G = nx.cycle_graph(3000)
    G.add_edge(0, 1, weight=-0.25)
    with nx.config(backend_priority=["tenrho"]):
        assert nx.pagerank(G) == nx.pagerank(G, backend="networkx")
    with pytest.raises(NotImplementedError):
        ours(G)
    assert_scores(ours(G, weight=None), np.full(3000, 1 / 3000), G)


@EVERY
def test_only_large_graphs_should_run(name):
    assert "faster" in backend.should_run(name, (nx.path_graph(4),), needed(name))
    assert backend.should_run(name, (), {"G": nx.path_graph(5000), **needed(name)}) is True


@pytest.mark.parametrize(
    ("name", "G", "options"),
    [
        ("pagerank", nx.path_graph(3), {"personalization": {0: 0, "other": 1}}),
        ("eigenvector_centrality", nx.Graph(), {}),
        ("eigenvector_centrality", nx.MultiGraph([(0, 1)]), {}),
        ("eigenvector_centrality", nx.path_graph(3), {"nstart": {0: 0}}),
        ("eigenvector_centrality_numpy", nx.MultiDiGraph(), {}),
        ("eigenvector_centrality_numpy", nx.path_graph(4, nx.DiGraph), {}),
        ("eigenvector_centrality_numpy", nx.path_graph(4), {"max_iter": 0}),
        ("katz_centrality", nx.MultiDiGraph([(0, 1)]), {}),
        ("katz_centrality", nx.path_graph(2), {"beta": {0: 1, 1: 1, 2: 1}}),
        ("katz_centrality", nx.path_graph(2), {"beta": None}),
        ("katz_centrality_numpy", nx.path_graph(2), {"beta": {0: 1}}),
        ("katz_centrality_numpy", nx.path_graph(2), {"beta": None}),
        ("birank", nx.path_graph(2), {"nodes": []}),
        ("birank", nx.Graph(), {"nodes": [0]}),
        ("birank", nx.path_graph(2), {"nodes": [0], "beta": 2}),
        ("birank", nx.path_graph(2), {"nodes": [0], "max_iter": 0}),
    ],
)
def test_errors_have_the_types_of_networkx(name, G, options):
    raised = []
    for chosen in "networkx", "tenrho":
        with pytest.raises(Exception) as caught:
            NETWORKX[name](G, backend=chosen, **options)
        raised.append(caught.type)
    assert raised[0] is raised[1]


@pytest.mark.parametrize("kind", CLASSES)
def test_empty_graphs(kind):
    assert ours(kind()) == {} and nx.hits(kind(), backend="tenrho") == ({}, {})
    if not kind().is_multigraph():
        assert nx.katz_centrality(kind(), backend="tenrho") == {}
        assert nx.katz_centrality_numpy(kind(), backend="tenrho") == {}


def test_numbers_may_be_of_any_real_type():
    G = nx.Graph([(0, 1, {"weight": Fraction(1, 2)}), (1, 2, {"weight": np.int8(2)})])
    options = {"personalization": {0: Fraction(1, 4), 1: True, 2: np.float32(2)}}
    assert_scores(ours(G, np.float32(0.5), **options), theirs(G, 0.5, **options), G)


def test_a_graph_is_read_once_for_each_choice_of_weights(readings):
    G = random_graph(nx.DiGraph, np.random.default_rng(0))
    with nx.config(warnings_to_ignore=set()), warnings.catch_warnings(action="error"):
        ours(G)
    for weight in ["weight", None, "cost"] * 2:
        assert_scores(ours(G, weight=weight), theirs(G, weight=weight), G)
    nx.hits(G, backend="tenrho")
    assert readings == ["weight", None, "cost"]


@pytest.mark.parametrize(
    "change",
    [
        lambda G: G.add_edge(0, 3, weight=5),
        lambda G: G.add_node("new"),
        lambda G: G.remove_node(1),
        lambda G: nx.set_edge_attributes(G, {(0, 1): 9}, "weight"),
    ],
)
@pytest.mark.parametrize(
    "seen",
    [
        lambda G: G,
        lambda G: nx.restricted_view(G, [4], []),
        lambda G: G.reverse(copy=False),
        lambda G: G.to_undirected(as_view=True),
    ],
)
def test_a_change_is_seen_in_the_graph_and_in_its_views(seen, change):
    G = nx.DiGraph([(0, 1), (1, 2), (0, 2), (2, 3), (3, 1), (3, 4)])
    view = seen(G)
    before = ours(view), ours(view, weight=None)
    change(G)
    assert ours(view) != before[0]
    for weight in "weight", None:
        assert_scores(ours(view, weight=weight), theirs(view, weight=weight), view)


@pytest.mark.parametrize("how", ["config", "graph", "declined", "too small", "only asked"])
def test_a_change_by_hand_is_seen_where_networkx_has_cached_nothing(how):
    G = nx.Graph([(0, 1, {"weight": -1 if how == "declined" else 1}), (1, 2)])
    if how == "graph":
        G.__networkx_cache__ = None
    with nx.config(cache_converted_graphs=how != "config", backend_priority=["tenrho"]):
        if how in ("config", "graph"):
            ours(G)
        elif how == "too small":
            nx.pagerank(G)
        else:
            backend.can_run("pagerank", (G,), {})
        G[0][1]["weight"] = 7
        assert_scores(ours(G), theirs(G), G)


def test_the_cache_stays_out_of_pickles_and_deep_copies():
    G = nx.karate_club_graph()
    ours(G)
    stored = pickle.dumps(G)
    assert b"_backend" not in stored and b"numpy" not in stored
    for H in pickle.loads(stored), copy.deepcopy(G):
        H[0][1]["weight"] = 99
        assert_scores(ours(H), theirs(H), H)


def test_a_converted_graph_can_be_passed_and_converted_back():
    G = nx.karate_club_graph()
    converted = backend.convert_from_nx(G)
    assert_scores(nx.pagerank(converted), theirs(G), G)
    assert_scores(nx.katz_centrality(converted), nx.katz_centrality_numpy(G), G)
    assert backend.convert_to_nx(converted) is G


def test_threads_do_not_mix_up_their_graphs():
    graphs = [random_graph(nx.Graph, np.random.default_rng(seed)) for seed in range(8)] * 3
    with ThreadPoolExecutor(4) as pool:
        for G, scores in zip(graphs, pool.map(ours, graphs), strict=True):
            assert_scores(scores, theirs(G), G)


@pytest.mark.filterwarnings("ignore::tenrho.ConvergenceWarning")
@pytest.mark.parametrize(
    ("name", "module", "limited"),
    [
        ("pagerank", "pagerank", "Options"),
        ("katz_centrality", "series", "Options"),
        ("eigenvector_centrality", "power_limit", "solve"),
    ],
)
def test_a_solver_that_stops_short_fails_as_networkx_would(name, module, limited, monkeypatch):
    module = import_module(f"tenrho.networkx_backend.{module}")
    monkeypatch.setattr(
        module, limited, partial(getattr(module, limited), max_iter=1, method="hopm")
    )
    with pytest.raises(nx.PowerIterationFailedConvergence):
        NETWORKX[name](nx.lollipop_graph(5, 100), tol=1e-12, backend="tenrho")
