"""The mtx and npz formats, beside SciPy and pydata/sparse."""

import io
import pickle

import numpy as np
import pytest
import scipy.io
import scipy.sparse
import sparse

import tenrho
from tests.io.contents import entries, quietly

MATRIX = np.array([[0, 2, 0, 1], [3, 0, 0, 0], [0, 5, 7, 0], [0, 0, 4, 0]])
BANNER = "%%MatrixMarket matrix coordinate real general\n"


def nonzeros(array):
    return {tuple(place): array[tuple(place)] for place in np.argwhere(array).tolist()}


@pytest.mark.parametrize("symmetry", ["general", "symmetric"])
@pytest.mark.parametrize(
    ("form", "field"),
    [(scipy.sparse.coo_array, field) for field in ("real", "integer", "pattern")]
    + [(np.array, "real"), (np.array, "integer")],
)
def test_mtx_agrees_with_scipy(tmp_path, form, field, symmetry):
    path = tmp_path / "m.mtx"
    matrix = MATRIX + MATRIX.T if symmetry == "symmetric" else MATRIX
    scipy.io.mmwrite(path, form(matrix), field=field, symmetry=symmetry)
    expected = nonzeros(scipy.sparse.coo_array(scipy.io.mmread(path)).toarray())
    assert entries(quietly(path)) == expected
    assert entries(quietly(io.BytesIO(path.read_bytes()))) == expected
    if symmetry == "general":
        path.write_text(path.read_text().partition("\n")[2])
        assert entries(quietly(path)) == expected


def test_mtx_takes_what_the_text_reader_does(saved):
    content = f"{BANNER.upper()}2;2;1\r\n1.0;2;1,5\r\n".encode("utf-16")
    assert entries(quietly(saved("m.mtx", content))) == {(0, 1): 1.5}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (BANNER + "2 2 2\n1 1 1\n", "line 2: the header declares 2 entries"),
        (BANNER + "2 2 1\n1 1.5 2\n", "line 3: the index '1.5'"),
        (BANNER + "2 2 1\n1 1 2 7\n", "line 3: the line is too long"),
        (BANNER + "2 2 1\n1 3 2\n", "line 3: the index 3 is out of range"),
        (BANNER + "2 3 1\n1 1 2\n", "not square"),
        (BANNER + "2 2\n1 1 2\n", "line 2: this line must give"),
        (BANNER.replace("real", "complex") + "1 1 1\n1 1 2 0\n", "complex"),
        (BANNER.replace("general", "skew-symmetric") + "2 2 1\n2 1 2\n", "negative"),
        (BANNER.replace("general", "symmetric") + "2 2 2\n2 1 2\n1 2 2\n", "both"),
        (BANNER.replace("coordinate", "array") + "2 2\n1\n2\n3\n", "declares 4 values"),
        (BANNER.replace(" general", "") + "1 1 0\n", "line 1: the banner needs"),
    ],
)
def test_mtx_refusals(saved, content, cause):
    with pytest.raises(ValueError, match=cause):
        tenrho.read(saved("m.mtx", content))


@pytest.mark.parametrize(
    ("content", "doubt"),
    [("2 2 1\n2 1 5\n", "restore the banner"), (BANNER + "2 2 1\n0 1 5\n", "0-based")],
)
def test_mtx_doubts(saved, content, doubt):
    with pytest.warns(UserWarning, match=doubt):
        assert tenrho.read(saved("m.mtx", content)).nnz == 1


@pytest.mark.parametrize("kind", ["coo", "csr", "csc", "dia", "bsr"])
def test_npz_of_scipy(tmp_path, kind):
    matrix = scipy.sparse.coo_array(MATRIX)
    matrix = matrix.tobsr((2, 2)) if kind == "bsr" else matrix.asformat(kind)
    scipy.sparse.save_npz(tmp_path / "m.npz", matrix)
    assert entries(quietly(tmp_path / "m.npz")) == nonzeros(MATRIX)


@pytest.mark.parametrize("axes", [None, (0,), (1,), (0, 2)])
def test_npz_of_pydata(tmp_path, axes):
    dense = np.arange(24).reshape(2, 3, 4) % 5
    array = sparse.COO.from_numpy(dense)
    sparse.save_npz(tmp_path / "t.npz", sparse.GCXS.from_coo(array, axes) if axes else array)
    assert entries(quietly(tmp_path / "t.npz", n=4)) == nonzeros(dense)
    with pytest.raises(ValueError, match="2x3x4 is not square"):
        tenrho.read(tmp_path / "t.npz")


SOUND = {"shape": [2, 2], "data": [1.0], "coords": [[0], [1]]}
CSR = {"shape": [2, 2], "data": [1.0], "format": "csr", "indices": [0]}


@pytest.mark.parametrize(
    ("arrays", "cause"),
    [
        ({"arr_0": MATRIX}, "not written by sparse.save_npz"),
        (SOUND | {"fill_value": 1}, "fill_value"),
        (SOUND | {"data": [-1.0]}, "negative"),
        (SOUND | {"data": [1j]}, "complex"),
        (SOUND | {"coords": [[0], [2]]}, "do not fit"),
        (SOUND | {"coords": [[0], [1], [1]]}, "do not fit"),
        (CSR, "lacks the array 'indptr'"),
        (CSR | {"indptr": [0, 10**12, 1]}, "do not agree"),
        (CSR | {"indptr": np.array([0, 2**40, 1], np.uint64)}, "do not agree"),
    ],
)
def test_npz_refusals(tmp_path, arrays, cause):
    np.savez(tmp_path / "t.npz", **arrays)
    with pytest.raises(ValueError, match=rf"t\.npz: .*{cause}"):
        tenrho.read(tmp_path / "t.npz")


def test_npz_is_never_unpickled(tmp_path, monkeypatch):
    np.savez(tmp_path / "t.npz", **SOUND | {"data": np.array([1.0], object)})
    monkeypatch.setattr(pickle, "load", lambda *_, **__: pytest.fail("unpickled"))
    with pytest.raises(ValueError, match="pickled objects"):
        tenrho.read(tmp_path / "t.npz")
