"""Which columns of Parquet are indices, wherever the writer has put them."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import tenrho
from tenrho.distributed import read

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

# T[0, 1, 1] = 4 and T[1, 0, 0] = 1, whose radius is 2.
TABLE = pd.DataFrame({"i": [0, 1], "j": [1, 0], "k": [1, 0], "v": [4.0, 1.0]})
UNKNOWN = TABLE.set_axis(["a", "b", "c", "x"], axis=1)


def assert_whole(D):
    assert (D.order, D.n) == (3, 2)
    assert D.apply(np.array([2.0, 3.0])).tolist() == [36, 4]


def as_spark_writes(table, folder, columns):
    plain = pa.Table.from_pandas(table, preserve_index=False).replace_schema_metadata()
    pq.write_to_dataset(plain, folder, columns)


@pytest.mark.parametrize("columns", [["i"], ["k", "i"], ["v"]])
def test_columns_that_became_folders(tmp_path, columns):
    TABLE.to_parquet(tmp_path / "pandas", partition_cols=columns)
    as_spark_writes(TABLE, tmp_path / "spark", columns)
    for folder in ("pandas", "spark"):
        assert_whole(read(tmp_path / folder))
        assert_whole(read(f"{tmp_path}/{folder}/**/*.parquet", ["i", "j", "k"], "v"))


def test_a_folder_of_an_unknown_name_is_never_lost_in_silence(tmp_path):
    UNKNOWN.to_parquet(tmp_path / "pandas", partition_cols=["a"])
    assert_whole(read(tmp_path / "pandas"))
    as_spark_writes(UNKNOWN, tmp_path / "last", ["a"])
    with pytest.warns(UserWarning, match="'a' is ignored.*indices="):
        read(tmp_path / "last")
    as_spark_writes(UNKNOWN[["x", "a", "b", "c"]], tmp_path / "first", ["a"])
    with pytest.raises(ValueError, match=r"which mode 'a' is.*indices="):
        read(tmp_path / "first")
    assert_whole(read(tmp_path / "first", ["a", "b", "c"], "x"))


def test_a_folder_above_the_table_is_no_column(tmp_path):
    (folder := tmp_path / "seed=3").mkdir()
    UNKNOWN[["x", "a", "b", "c"]].to_parquet(folder / "t.parquet")
    assert_whole(read(folder))


def test_a_folder_for_missing_values_is_refused(tmp_path):
    as_spark_writes(TABLE.assign(i=pd.array([0, None], "Int64")), tmp_path, ["i"])
    with pytest.raises(ValueError, match=r"gives i as '__HIVE.*not a number"):
        read(tmp_path, ["i", "j", "k"], "v")


@pytest.mark.parametrize(
    "table",
    [
        TABLE[::-1].set_index("i"),
        TABLE.set_index(["j", "i"]),
        TABLE.drop(columns="i").rename_axis("i"),
    ],
)
def test_a_dataframes_index_is_a_column(tmp_path, table):
    table.to_parquet(tmp_path / "t.parquet", row_group_size=1)
    assert_whole(read(tmp_path / "t.parquet"))
    assert_whole(read(tmp_path / "t.parquet", ["i", "j", "k"], "v"))


@pytest.mark.parametrize(
    ("table", "doubt"),
    [(UNKNOWN.set_index("a"), "'a' is read as an index"), (TABLE.rename_axis("no"), "is ignored")],
)
def test_an_index_of_an_unknown_name_draws_a_warning(tmp_path, table, doubt):
    table.to_parquet(tmp_path / "t.parquet")
    with pytest.warns(UserWarning, match=doubt):
        assert_whole(read(tmp_path / "t.parquet"))


@pytest.mark.parametrize(
    "table",
    [
        TABLE[["j", "i", "k", "v"]],
        TABLE.astype({"k": float, "v": int}).rename(columns={"v": "count"}),
        TABLE.assign(note="a")[["note", "v", "k", "j", "i"]],
    ],
)
def test_text_tables_and_parquet_agree(tmp_path, table):
    table.to_parquet(tmp_path / "t.parquet")
    table.to_csv(tmp_path / "t.csv", index=False)
    assert_whole(read(tmp_path / "t.parquet"))
    assert_whole(tenrho.read(tmp_path / "t.csv"))
    assert_whole(tenrho.from_table(table))


def test_a_named_range_index_goes_on_across_files(tmp_path):
    table = TABLE.drop(columns="i").rename_axis("i")
    for k in range(2):
        table[k : k + 1].to_parquet(tmp_path / f"{k}.parquet")
    assert_whole(read(tmp_path))


def test_a_range_index_that_describes_other_rows_is_refused(tmp_path):
    whole = pa.Table.from_pandas(TABLE.drop(columns="i").rename_axis("i"))
    for k in range(2):
        pq.write_table(whole.slice(k, 1), tmp_path / f"{k}.parquet")
    with pytest.raises(ValueError, match="index 'i' is not stored"):
        read(tmp_path)
