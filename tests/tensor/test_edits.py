"""Labels for each mode, and the methods that edit a tensor."""

import pickle

import numpy as np
import pytest

import tenrho
from tenrho import Tensor, as_tensor
from tenrho.hypergraph.directed import directed_tensor
from tenrho.ranking.inputs import direction

CUBE = np.arange(27.0).reshape(3, 3, 3)


def dense(T):
    return T.to_coo().todense()


def directed(edges, weights=None):
    return directed_tensor([list(map(list, edge)) for edge in edges], weights, list("abcd"))


def multiplex():
    return as_tensor(CUBE)._with_labels([[1, 2, 3], [1, 2, 3], [3, "bus", "air"]], "uvl")


@pytest.mark.parametrize("make", [lambda: as_tensor(CUBE), multiplex, lambda: as_tensor(CUBE[:2])])
def test_new_values(make):
    T = make()
    before, values = dense(T), T.values % 4
    edited = T.with_values(values)
    values[:] = 9
    assert np.array_equal(dense(edited), before % 4) and np.array_equal(dense(T), before)
    assert edited.labels == T.labels and edited.values.all()
    assert T.with_values(0 * values).nnz == 0


def test_keyed_values_are_aligned_by_label():
    T = Tensor([[0, 0, 1], [0, 1, 0]], [1, 2, 3], nodes=["a", "b"])
    by_elasticity = tenrho.sensitivity(T).to_pandas()["value"]
    assert by_elasticity.tolist() != [1, 2, 3]
    for values in by_elasticity, by_elasticity.to_dict(), iter([1, 2, 3]):
        assert T.with_values(values).values.tolist() == [1, 2, 3]
    with pytest.raises(ValueError, match=r"\('b', 'b'\), which is no entry"):
        T.with_values({("b", "b"): 1})


def test_a_symmetric_tensor_stays_so():
    T = Tensor([[0, 0], [1, 1], [1, 2]], symmetric=True, nodes=["a", "b", "c"])
    assert T.with_values([0, 3]).apply([1, 1, 1]).tolist() == [6, 6, 6]
    assert T.without(["c"]).apply([1, 1]).tolist() == [1, 2]


@pytest.mark.parametrize("scale", [1, 4])
def test_new_values_break_a_symmetry_that_was_found(scale):
    T = as_tensor([[0, 1], [1, 0]])
    assert tenrho.spectral_radius(T).value == pytest.approx(1)
    assert tenrho.spectral_radius(T.with_values([scale, 1])).value == pytest.approx(scale**0.5)


def test_the_indices_that_are_left_become_labels():
    T = as_tensor(CUBE).without([1])
    assert T.nodes == (0, 2) and np.array_equal(dense(T), CUBE[::2, ::2, ::2])
    assert dense(T.without([0])).item() == 26
    oblong = as_tensor(CUBE[:2]).without({2: [0]})
    assert oblong.labels == ((0, 1), (0, 1, 2), (1, 2))
    assert np.array_equal(dense(oblong), CUBE[:2, :, 1:])


@pytest.mark.parametrize(
    ("removed", "left"),
    [
        ([3], CUBE[:2, :2]),
        ([1, "bus"], CUBE[1:, 1:, ::2]),
        ({"l": [3]}, CUBE[:, :, 1:]),
        ({0: [2], "v": [1]}, CUBE[::2, 1:]),
        ([], CUBE),
    ],
)
def test_nodes_and_layers_leave_their_own_modes(removed, left):
    T = pickle.loads(pickle.dumps(multiplex())).without(removed)
    assert np.array_equal(dense(T), left) and tuple(map(len, T.labels)) == left.shape


def test_labelled_modes_of_equal_length_have_no_eigenvalues():
    assert multiplex().nodes is None and as_tensor(CUBE).labels is None
    for call in tenrho.spectral_radius, tenrho.centrality, tenrho.sensitivity, tenrho.partition:
        with pytest.raises(ValueError, match="singular_value"):
            call(multiplex())


def test_arcs_keep_their_direction():
    arcs = [("a", "b"), ("b", "c"), ("c", "b"), ("b", "d"), ("", "a")]
    edges = directed(arcs, [1, 4, 1, 2, 1])
    graph = Tensor(edges.coords[::-1], edges.values, nodes=edges.nodes)._as_arcs()
    for T in edges, graph:
        edited = T.without(["a"])
        edited = edited.with_values(2 * edited.values)
        assert direction(edited, None) == "in"
        assert tenrho.centrality(edited) == pytest.approx({"b": 0.25, "c": 0.5, "d": 0.25})


def test_a_directed_edge_goes_with_any_of_its_nodes():
    T = directed([("ab", "cd"), ("c", "a"), ("a", "c")]).without(["d"])
    assert (T.nodes, T.coords.tolist()) == (("a", "b", "c"), [[0, 2], [2, 0]])


@pytest.mark.parametrize(
    ("edit", "error", "message"),
    [
        (lambda: as_tensor(CUBE).with_values([1]), ValueError, "26 entries but values has shape"),
        (lambda: Tensor([[0], [1]]).with_values([-1]), ValueError, r"at \(0, 1\), is negative"),
        (lambda: as_tensor(CUBE).without([3]), ValueError, "there is no node 3"),
        (lambda: as_tensor(CUBE).without(range(3)), ValueError, "removes every node"),
        (lambda: as_tensor(CUBE).without({0: [1]}), TypeError, "must be a list"),
        (lambda: as_tensor(CUBE[:2]).without([0]), TypeError, "say which mode"),
        (lambda: multiplex().without(["tram"]), ValueError, "no node or other label 'tram'"),
        (lambda: multiplex().without({"w": [1]}), ValueError, "there is no mode 'w'"),
        (lambda: multiplex().without({"u": ["bus"]}), ValueError, "no mode-0 label 'bus'"),
        (lambda: multiplex().without([1, 2, 3]), ValueError, "removes all of mode 0"),
    ],
)
def test_bad_edits(edit, error, message):
    with pytest.raises(error, match=message):
        edit()
