"""read, from_dataframe and from_arrays: what they take, and what they refuse."""

import gzip
import re
import warnings

import dask.array as da
import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

import tenrho
from tenrho.distributed import from_arrays, from_dataframe, parquet, read, text

IJK = ["i", "j", "k"]


@pytest.fixture
def table():
    rng = np.random.default_rng(0)
    return pd.DataFrame({name: rng.integers(9, size=60) for name in IJK} | {"v": rng.random(60)})


def assert_holds(D, table, n=9, value="v"):
    x = np.arange(1.0, n + 1)
    terms = x[table.j] * x[table.k] * (table[value] if value else 1)
    assert (D.order, D.n) == (3, n)
    np.testing.assert_allclose(D.apply(x), np.bincount(table.i, terms, n))


def write_parquet(table, folder, **options):
    for number, part in enumerate([table[:25], table[:0], table[25:]]):
        part.to_parquet(folder / f"{number}.parquet", **options)
    return f"{folder}/*.parquet"


def test_parquet_on_a_cluster(client, table, tmp_path):
    pattern = write_parquet(table, tmp_path)
    assert_holds(read(pattern, indices=IJK, value="v"), table)
    table.loc[30, "v"] = -1
    with pytest.raises(ValueError, match=r"2\.parquet: entry 5, at .* is negative"):
        read(write_parquet(table, tmp_path), indices=IJK, value="v")


def test_parquet_options(table, tmp_path):
    pattern = write_parquet(table[["v", *IJK]], tmp_path, index=True)
    (tmp_path / "_SUCCESS").touch()
    assert_holds(read(pattern), table)
    assert_holds(read(tmp_path, n=12), table, 12)
    assert_holds(read([pattern, tmp_path / "0.parquet"], IJK), table, value=None)
    assert_holds(
        read(f"file://{pattern}", ["k", "j", "i"], "v"), table.rename(columns={"i": "k", "k": "i"})
    )
    with pytest.raises(ValueError, match=r"0\.parquet \(with the base, 1, taken off\).*index -1"):
        read(write_parquet(table.astype({"i": "u1", "j": "u1", "k": "u1"}), tmp_path), base=1)
    assert_holds(read(write_parquet(table + np.array([1, 1, 1, 0]), tmp_path), base=1), table)


def test_parquet_is_cut_by_row_groups(table, tmp_path, monkeypatch):
    monkeypatch.setattr(parquet, "CHUNK_ENTRIES", 20)
    table.to_parquet(tmp_path / "no extension", row_group_size=7)
    D = read(tmp_path / "no extension")
    assert_holds(D, table)
    assert repr(D) == "DistributedTensor(order=3, n=9, nnz=60, chunks=4)"
    table.loc[45, "v"] = None
    table.to_parquet(tmp_path / "a.parquet", row_group_size=7)
    with pytest.raises(ValueError, match=r"a\.parquet: entry 45, .* is NaN"):
        read(tmp_path / "a.parquet")


def test_small_pieces_are_joined_and_keep_their_names(table):
    coords, values = table[IJK].to_numpy().T, table.v.to_numpy().copy()
    D = from_arrays(da.from_array(coords, (3, 1)), values)
    assert_holds(D, table)
    assert len(D._operator.store.summaries) == 20
    values[31] = -1
    with pytest.raises(ValueError, match="partition 31: entry 31,"):
        from_arrays(da.from_array(coords, (3, 1)), values)


def test_bad_parquet(table, tmp_path):
    pattern = write_parquet(table, tmp_path)
    with pytest.raises(ValueError, match=r"0\.parquet has no column 'w'"):
        read(pattern, IJK, "w")
    with pytest.raises(FileNotFoundError, match=r"No file matches.*\*\.pq"):
        read(f"{tmp_path}/*.pq")
    table.assign(l=1).to_parquet(tmp_path / "3.parquet")
    with pytest.raises(ValueError, match=r"3\.parquet: the columns are"):
        read(pattern)
    (tmp_path / "3.parquet").write_bytes((tmp_path / "0.parquet").read_bytes()[:-20])
    with pytest.raises(ValueError, match=r"3\.parquet: the file is damaged"):
        read(pattern)
    table[IJK].to_parquet(tmp_path / "3.parquet")
    with pytest.raises(ValueError, match="which of the columns"):
        read(tmp_path / "3.parquet")
    assert_holds(read(tmp_path / "3.parquet", values=False), table, value=None)


def lines(table):
    return table.to_csv(sep=" ", header=False, index=False)


def test_one_base_serves_all_text_files(client, table, tmp_path):
    shifted = table + np.array([1, 1, 1, 0])
    shifted = shifted.astype(dict.fromkeys(IJK, int))
    (tmp_path / "a.tns").write_text(lines(shifted[:30]))
    (tmp_path / "b.tns.gz").write_bytes(gzip.compress(lines(shifted[30:]).encode()))
    assert_holds(read(f"{tmp_path}/*.tns*"), table)
    (tmp_path / "c.tns").write_text("0 1 1 0.0\n")
    assert_holds(read(f"{tmp_path}/*.tns*"), shifted, 10)


def test_a_large_text_file_is_cut_and_keeps_its_line_numbers(table, tmp_path, monkeypatch):
    monkeypatch.setattr(text, "CHUNK_ENTRIES", 10)
    path = tmp_path / "a.tns"
    path.write_text("3\n9 9 9\n" + lines(table))
    D = read(path)
    assert_holds(D, table)
    assert len(D._operator.store.summaries) > 4
    path.write_text(lines(table) + "1 2 3 -4.0\n")
    with pytest.raises(ValueError, match="line 61") as in_memory:
        tenrho.read(path)
    with pytest.raises(ValueError, match=re.escape(str(in_memory.value))):
        read(path)


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.txt", "1 2 2 4\n2 1 1 1\n"),
        ("a.tns", "3 2 2 2\n1 2 2 4\n2 1 1 1\n"),
        ("a.tns", "3 5 5 5\n1 5 2 4\n5 1 1 1\n"),
    ],
)
def test_text_gives_the_warnings_that_it_does_in_memory(tmp_path, recwarn, name, content):
    (tmp_path / name).write_text(content)
    warnings.simplefilter("always")
    told = []
    for reader in (tenrho.read, read):
        reader(tmp_path / name)
        told.append([str(warning.message) for warning in recwarn])
        recwarn.clear()
    # Dask has fewer options, and no way to confirm a reading.
    expected = [re.sub(r"; to confirm this reading give confirmed=.*", "", x) for x in told[0]]
    assert [message.replace("read it without Dask and ", "") for message in told[1]] == expected


def test_an_empty_file_among_others_is_a_warning(table, tmp_path):
    (tmp_path / "a.tns").touch()
    with pytest.raises(ValueError, match=r"a\.tns: the file is empty"):
        read(tmp_path)
    (tmp_path / "b.tns").write_text(lines(table))
    with pytest.warns(UserWarning, match=r"a\.tns: the file holds no entries"):
        assert_holds(read(tmp_path), table)


def test_other_formats_are_not_taken_for_entries(tmp_path):
    (tmp_path / "a.tns").write_text("%%MatrixMarket matrix coordinate real general\n2 2 1\n1 2 3\n")
    with pytest.raises(ValueError, match="the format is mtx"):
        read(tmp_path / "a.tns")
    with pytest.raises(ValueError, match="format must be"):
        read(tmp_path / "a.tns", format="mtx")
    with pytest.raises(ValueError, match="columns of Parquet"):
        read(tmp_path / "a.tns", IJK)


def test_real_data(data):
    r = tenrho.spectral_radius(read(data / "tensor" / "sparten-100x100x100.sptensor.txt"))
    assert r.value == pytest.approx(4840.757885, rel=1e-9)


def test_dataframe(client, table):
    ddf = dd.from_pandas(table.astype({"j": "Int16", "k": "category"}).assign(note="a"), 4)
    assert_holds(from_dataframe(ddf, indices=IJK, value="v", n=None), table)
    assert_holds(from_dataframe(ddf[ddf.v > 0.97], IJK, n=9), table[table.v > 0.97], value=None)


def test_bad_dataframe(table):
    with pytest.raises(TypeError, match="Dask dataframe"):
        from_dataframe(table, IJK, "v")
    with pytest.raises(TypeError, match="list of column names"):
        from_dataframe(dd.from_pandas(table, 2), "ijk", "v")
    with pytest.raises(TypeError, match="partition 0: the column 'j' must hold integers, not bool"):
        from_dataframe(dd.from_pandas(table.astype({"j": bool}), 2), IJK, "v")
    table = table.astype({"j": "Int64"})
    table.loc[40, "j"] = None
    with pytest.raises(ValueError, match=r"partition 1: entry 10, .* not whole"):
        from_dataframe(dd.from_pandas(table, 2), IJK, "v")


def test_arrays_in_any_blocks(table):
    coords, values = table[IJK].to_numpy().T, table.v.to_numpy()
    assert_holds(from_arrays(da.from_array(coords, (1, 7)), da.from_array(values, 25)), table)
    assert_holds(from_arrays(coords.astype(">u2")), table, value=None)
    ddf = dd.from_pandas(table, 3)
    assert_holds(from_arrays(ddf[IJK].to_dask_array().T, ddf.v.to_dask_array()), table)


@pytest.mark.parametrize(
    ("index", "value", "n"),
    [
        (1, -1, 2),
        (1, np.nan, 2),
        (1, np.inf, 2),
        (-1, 1, 2),
        (2, 1, 2),
        (0.5, 1, 2),
        (10**12, 1, None),
    ],
)
def test_a_bad_entry_gives_the_error_that_it_does_in_memory(index, value, n):
    coords, values = np.array([[0, 1, 0, 1], [1, 0, 0, index]]), np.array([1, 1, 1, value])
    with pytest.raises(ValueError, match="entry 3") as in_memory:
        tenrho.Tensor(coords, values, n)
    with pytest.raises(ValueError, match=re.escape(f"partition 1: {in_memory.value}")):
        from_arrays(da.from_array(coords, 2), da.from_array(values, 2), n)


@pytest.mark.parametrize(
    ("coords", "values", "n"),
    [
        ([0, 1], None, None),
        ([[0, 1]], None, None),
        ([[0, 1, 1], [1, 0, 0]], [1, 1], None),
        ([[], []], None, None),
        ([[0], [0]], [1], 0),
        ([[0], [0]], [1j], None),
        ([[True], [False]], None, None),
        ([[1, 1], [0, 0]], [1e308, 1e308], None),
    ],
)
def test_bad_arrays_give_the_error_that_they_do_in_memory(coords, values, n):
    with pytest.raises((ValueError, TypeError)) as in_memory:
        tenrho.Tensor(coords, values, n)
    with pytest.raises(in_memory.type, match=re.escape(str(in_memory.value))):
        from_arrays(da.from_array(coords, 1), values and da.from_array(values, 1), n)


def test_a_warning_tells_which_options_dask_lacks(tmp_path):
    (tmp_path / "a.txt").write_text("1 2 5\n2 3 7\n3 1 4\n1 3 2\n")
    with pytest.warns(UserWarning, match='without Dask and give format="edgelist"') as caught:
        read(tmp_path / "a.txt")
    assert "; give values=False" in str(caught[0].message)
    assert "confirmed" not in str(caught[0].message)
