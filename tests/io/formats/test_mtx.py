"""Matrix Market, against SciPy."""

import io

import numpy as np
import pytest
import scipy.io
import scipy.sparse

import tenrho
from tests.io.contents import MATRIX, entries, nonzeros, quietly

BANNER = "%%MatrixMarket matrix coordinate real general\n"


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
    [("2 2 1\n2 1 5\n", "no banner.*symmetric=True"), (BANNER + "2 2 1\n0 1 5\n", "0-based")],
)
def test_mtx_doubts(saved, content, doubt):
    with pytest.warns(UserWarning, match=doubt):
        assert tenrho.read(saved("m.mtx", content)).nnz == 1
