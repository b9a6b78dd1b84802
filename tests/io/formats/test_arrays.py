"""The arrays of NumPy and of MATLAB."""

import gzip
import io

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import tenrho
from tests.io.contents import MATRIX, entries, nonzeros, quietly

CUBE = np.arange(8.0).reshape(2, 2, 2)


def npy(array):
    file = io.BytesIO()
    np.save(file, array)
    return file.getvalue()


def mat(variables, **options):
    file = io.BytesIO()
    scipy.io.savemat(file, variables, **options)
    return file.getvalue()


@pytest.mark.parametrize("save", [npy, lambda array: mat({"A": array})], ids=["npy", "mat"])
@pytest.mark.parametrize(
    "array", [MATRIX, np.asfortranarray(MATRIX), MATRIX.astype(">f4"), MATRIX > 0, CUBE]
)
def test_a_dense_array_is_told_by_its_content(saved, save, array):
    for content in save(array), gzip.compress(save(array)):
        assert entries(quietly(saved("array", content))) == nonzeros(array)


@pytest.mark.parametrize("options", [{}, {"do_compression": True}, {"format": "4"}])
@pytest.mark.parametrize("hold", [np.array, scipy.sparse.csc_array])
def test_the_one_matrix_among_other_variables(saved, options, hold):
    variables = {"n": 4, "A": hold(MATRIX.astype(float)), "x": np.ones(4), "title": "four"}
    assert entries(quietly(saved("a.mat", mat(variables, **options)))) == nonzeros(MATRIX)


def test_a_problem_of_suitesparse(saved):
    problem = {"name": "a/b", "id": 7, "A": scipy.sparse.csc_array(MATRIX), "b": np.ones((4, 2))}
    content = mat({"Problem": problem}, do_compression=True)
    assert entries(quietly(saved("a.mat", content))) == nonzeros(MATRIX)


def test_unequal_sides_need_an_option(saved):
    for path in saved("a.npy", npy(MATRIX[:3])), saved("a.mat", mat({"A": MATRIX[:3]})):
        with pytest.raises(ValueError, match="3x4 is not square"):
            tenrho.read(path)
        assert quietly(path, n=4).shape == (4, 4)
        assert quietly(path, rectangular=True).shape == (3, 4)


def test_text_may_be_called_mat(saved):
    assert entries(quietly(saved("a.mat", "1 2 4.5\n2 1 1\n"))) == {(0, 1): 4.5, (1, 0): 1}


REFUSED = {
    "empty.npy": (b"", "empty"),
    "cut.npy": (npy(MATRIX)[:-1], "claims the shape"),
    "two.npy": (npy(MATRIX) * 2, "claims the shape"),
    "header.npy": (npy(MATRIX)[:30], "header"),
    "pickle.npy": (npy(MATRIX.astype(object)), "pickled"),
    "vector.npy": (npy(np.ones(3)), "two or more axes"),
    "words.npy": (npy(MATRIX.astype(str)), "real numbers"),
    "negative.npy": (npy(-MATRIX), "negative"),
    "complex.mat": (mat({"A": 1j * MATRIX}), "complex"),
    "two.mat": (mat({"A": MATRIX, "B": MATRIX}), "2 matrices"),
    "none.mat": (mat({"title": "four"}), "no numeric matrix"),
    "cut.mat": (mat({"A": MATRIX})[:-9], "broken or cut short"),
    "hdf5.mat": (b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM" + bytes(600), "-v7.3"),
    "octave.mat": (b"# Created by Octave 9\n# name: A\n 0 1\n 1 0\n", "Octave"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals(saved, name):
    with pytest.raises(ValueError, match=f"{name}: .*{REFUSED[name][1]}"):
        tenrho.read(saved(name, REFUSED[name][0]))


SPTENSOR = {"subs": [[1, 2, 2], [2, 1, 1]], "vals": [[4.0], [1.0]], "size": [3, 3, 3]}


def as_object(fields):
    record = np.empty((1, 1), [(name, object) for name in fields])
    record[0, 0] = tuple(map(np.array, fields.values()))
    return scipy.io.matlab.MatlabObject(record, "sptensor")


@pytest.mark.filterwarnings("error::DeprecationWarning")
@pytest.mark.parametrize("hold", [dict, as_object])
def test_a_sparse_tensor_of_the_tensor_toolbox(saved, hold):
    T = quietly(saved("a.mat", mat({"alpha": 0.85, "X": hold(SPTENSOR)}, do_compression=True)))
    assert (T.n, entries(T)) == (3, {(0, 1, 1): 4, (1, 0, 0): 1})
    for damage in ({"size": [1, 3, 3]}, {"vals": [1.0]}, {"subs": [[0, 1, 1], [1, 1, 1]]}):
        with pytest.raises(tenrho.ReadError, match=r"a\.mat"):
            tenrho.read(saved("a.mat", mat({"X": hold(SPTENSOR | damage)})))


def test_several_matrices_are_offered_by_name(saved):
    with pytest.raises(tenrho.ReadError) as caught:
        tenrho.read(path := saved("a.mat", mat({"A": MATRIX, "X": SPTENSOR})))
    orders = {o["variable"]: quietly(path, **o).order for _, o in caught.value.alternatives}
    assert orders == {"A": 2, "X": 3}
