import copy
import pickle

import numpy as np
import pytest
import scipy.sparse
from numpy.testing import assert_array_equal

from tenrho import Hypergraph, spectral_radius
from tenrho.hypergraph.checks import MAX_EDGE
from tests.hypergraph.oracles import edge_list

TRIPLES = np.array([[7, 3, 5], [5, 9, 9], [100, 3, 7]])
TRIPLES_READ = [({3, 5, 7}, 1), ({5, 9}, 1), ({3, 7, 100}, 1)]


def test_labels_may_be_anything_hashable():
    labels = ["a", 1, (2, 3), None, frozenset([4]), 2.5]
    with pytest.warns(UserWarning, match="None is read as a node"):
        H = Hypergraph([labels[:4], labels[3:]])
    assert H.nodes == tuple(labels)
    assert edge_list(H) == [(set(labels[:4]), 1), (set(labels[3:]), 1)]


def test_comparable_labels_are_sorted_and_none_is_invented():
    assert Hypergraph([{"c", "b"}, {"a", "c"}]).nodes == ("a", "b", "c")
    assert Hypergraph([[3, 4, 5], [1, 2, 3]]).nodes == (1, 2, 3, 4, 5)


@pytest.mark.parametrize("edges", [[[2, 1], [5, 2]], np.array([[2, 1], [5, 2]])])
def test_given_nodes_come_first_and_may_be_isolated(edges):
    H = Hypergraph(edges, [1, 3], nodes=["alone", 5])
    assert H.nodes == ("alone", 5, 1, 2)
    assert_array_equal(H.apply(np.ones(4)), [0, 3, 1, 4])


def test_empty_edges_are_ignored_repeated_nodes_count_once_and_repeated_edges_add():
    H = Hypergraph([[], [0, 1, 1, 0], [1, 0], [0, 1, 2, 3]], [9, 1, 2, 0])
    assert (H.order, H.n) == (2, 4)
    assert_array_equal(H.apply([1, 10, 5, 5]), [30, 3, 0, 0])


def test_repeats_in_a_long_edge_count_once():
    members = np.random.default_rng(0).permutation(300) % 100
    assert edge_list(Hypergraph([members, [1]])) == [(set(range(100)), 1), ({1}, 1)]


@pytest.mark.parametrize(
    "convert",
    [
        np.ndarray.tolist,
        list,
        np.asfortranarray,
        lambda a: (iter(edge) for edge in a.tolist()),
        lambda a: dict(zip("xyz", a.tolist(), strict=True)),
        lambda a: np.repeat(a, 2, axis=1)[:, ::2],
        lambda a: a[::-1].copy()[::-1],
        lambda a: np.frombuffer(b"\0" + a.tobytes(), a.dtype, offset=1).reshape(a.shape),
        lambda a: np.ma.masked_array(a),
        *(
            lambda a, dtype=dtype: a.astype(dtype)
            for dtype in ["i1", "u1", "i2", "u2", "i4", "u4", "u8", ">i4", ">u8", "f8", "O"]
        ),
    ],
)
def test_every_form_of_edges(convert):
    H = Hypergraph(convert(TRIPLES))
    assert H.nodes == (3, 5, 7, 9, 100)
    assert edge_list(H) == TRIPLES_READ
    assert not any(isinstance(node, np.generic) for node in H.nodes)


def test_a_read_only_memory_map(tmp_path):
    np.save(tmp_path / "edges.npy", TRIPLES)
    assert edge_list(Hypergraph(np.load(tmp_path / "edges.npy", mmap_mode="r"))) == TRIPLES_READ


@pytest.mark.parametrize("dtype", ["i1", "u1", "i4", "i8", "u8"])
@pytest.mark.parametrize("copies", [1, 100])
def test_labels_at_the_ends_of_their_type(dtype, copies):
    least, most = int(np.iinfo(dtype).min), int(np.iinfo(dtype).max)
    for pair in (least, most), (most - 2, most), (least, least + 1):
        assert Hypergraph(np.array([pair[::-1]] * copies, dtype)).nodes == pair


def test_arguments_are_neither_changed_nor_kept():
    edges, weights, nodes = TRIPLES.astype(np.int32), np.array([1.0, 2, 4]), [100]
    H = Hypergraph(edges, weights, nodes)
    assert_array_equal(edges, TRIPLES)
    edges[:], weights[:], nodes[0] = 10**9, -1, "other"
    assert H.nodes == (100, 3, 5, 7, 9)
    assert_array_equal(H.apply(np.ones(5)), [4, 5, 3, 5, 2])


@pytest.mark.parametrize("weights", [iter([1, 2]), {"a": 1, "b": 2}.values(), range(1, 3)])
def test_weights_may_be_any_ordered_iterable(weights):
    assert edge_list(Hypergraph([[0], [1]], weights)) == [({0}, 1), ({1}, 2)]


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        (([[0], [1]], [1, -2]), ValueError, "weight of edge 1 is negative"),
        (([[0], [1]], [np.nan, 1]), ValueError, "weight of edge 0 is NaN"),
        (([[0], [1]], [1, np.inf]), ValueError, "weight of edge 1 is infinite"),
        (([[0], [1]], [1, 2j]), TypeError, "weight of edge 1 is complex"),
        (([[0], [1]], [1, None]), TypeError, "weight of edge 1 is None"),
        (([[0], [1]], ["1", "2"]), TypeError, "weights must hold real numbers"),
        (([[0], [1]], [1]), ValueError, "2 edges but 1 weights"),
        (([[0], [1]], [[1], [2]]), ValueError, r"weights of shape \(2, 1\)"),
        (([[0], [1]], {1, 2}), TypeError, "weights must list a number for each edge"),
        (([[0], [1, [2]]],), TypeError, "edge 1 holds an unhashable label"),
        (([[0], "ab"],), TypeError, "edge 1 is the string 'ab'"),
        ((np.array(["ab", "cd"]),), TypeError, "edge 0 is the string"),
        (([b"ab"],), TypeError, "edge 0 is the bytes"),
        (([0, 1],), TypeError, "edge 0 is the int 0"),
        (({(0, 1): {"weight": 2}},), TypeError, "edge 0 is the dict"),
        (("edges.txt",), TypeError, "edges must be an iterable of edges"),
        ((None,), TypeError, "edges must be an iterable of edges"),
        ((np.arange(3),), ValueError, r"shape \(edges, k\)"),
        ((np.eye(2, dtype=bool),), TypeError, "incidence matrix"),
        (([[1]], None, [np.nan]), ValueError, "NaN"),
        ((scipy.sparse.eye_array(2),), TypeError, "as_hypergraph"),
        (([[0]], None, [1, 2, 1]), ValueError, "nodes lists 1 more than once"),
        (([[0]], None, [[1]]), TypeError, "nodes holds an unhashable label"),
        (([[0]], None, 3), TypeError, "nodes must be an iterable"),
    ],
)
def test_bad_input_is_refused_by_name(arguments, error, message):
    with pytest.raises(error, match=message):
        Hypergraph(*arguments)


def test_an_edge_over_the_limit_is_refused():
    with pytest.raises(ValueError, match=r"edge 0 has 1,000,001 nodes.*split it"):
        Hypergraph(np.arange(MAX_EDGE + 1)[None])


@pytest.mark.parametrize(("indptr", "members"), [([0, 2], [0, 2]), ([0, 1], [-1]), ([0, 3], [0])])
def test_the_readers_arrays_are_checked(indptr, members):
    with pytest.raises(ValueError, match=r"offsets|not among"):
        Hypergraph._from_arrays(np.array(indptr), np.array(members), None, "ab")


@pytest.mark.parametrize("edges", [[], [[]], np.empty((0, 3), int), np.empty((2, 0), int)])
def test_no_nodes(edges):
    H = Hypergraph(edges).uniform(2, subsets=True).unweighted().largest_component()
    assert (H.n, H.order, H.nodes, H.apply([]).shape) == (0, 2, (), (0,))
    with pytest.raises(ValueError, match="no nodes"):
        spectral_radius(H)


def test_uniform():
    H = Hypergraph([list("ab"), list("abc"), list("d")], [1, 2, 3])
    assert edge_list(H.uniform(2)) == [(set("ab"), 1)]
    assert H.uniform(2).nodes == H.uniform(10**30, subsets=True).nodes == H.nodes
    pairs = [(set("ab"), 1), (set("ab"), 2), (set("ac"), 2), (set("bc"), 2)]
    assert edge_list(H.uniform(2, subsets=True)) == pairs
    with pytest.raises(ValueError, match="k must be at least 1"):
        H.uniform(0)


@pytest.mark.parametrize("k", [3, 2500, 4997])
def test_too_many_subsets_are_refused(k):
    with pytest.raises(ValueError, match="subsets=False"):
        Hypergraph([range(5000)]).uniform(k, subsets=True)


def test_unweighted_keeps_each_distinct_edge_once():
    H = Hypergraph([[2, 1], [1, 2, 3], [1, 2], [3], [3, 2, 1]], [1, 2, 3, 4, 5])
    assert edge_list(H.unweighted()) == [({1, 2}, 1), ({1, 2, 3}, 1), ({3}, 1)]


def test_largest_component_has_its_own_order():
    H = Hypergraph([list("abc"), list("wx"), list("xy"), list("zy")], [1, 2, 3, 4])
    part = H.largest_component()
    assert (part.order, part.nodes) == (2, tuple("wxyz"))
    assert edge_list(part) == [(set("wx"), 2), (set("xy"), 3), (set("yz"), 4)]


@pytest.mark.parametrize("duplicate", [copy.deepcopy, lambda H: pickle.loads(pickle.dumps(H))])
def test_a_used_hypergraph_pickles(duplicate):
    H = Hypergraph(TRIPLES, [1, 2, 3])
    product = H.apply(np.arange(5))
    assert_array_equal(duplicate(H).apply(np.arange(5)), product)
    assert edge_list(duplicate(H)) == edge_list(H)
