"""from_table, on the tables of pandas, Polars and Arrow."""

import numpy as np
import pandas as pd
import pytest

import tenrho
from tests.io.contents import edges, entries, quietly, unweighted

pytestmark = pytest.mark.filterwarnings("error::UserWarning")


@pytest.fixture(params=["pandas", "categories", "pyarrow", "polars", "lazy"])
def table(request):
    """Make a table of each kind from its columns."""

    def make(**columns):
        if request.param == "pandas":
            return pd.DataFrame(columns)
        if request.param == "categories":
            words = [name for name in columns if isinstance(columns[name][0], str)]
            return pd.DataFrame(columns).astype(dict.fromkeys(words, "category"))
        if request.param == "pyarrow":
            return pytest.importorskip("pyarrow").table(columns)
        frame = pytest.importorskip("polars").DataFrame(columns)
        return frame.lazy() if request.param == "lazy" else frame

    return make


def test_memberships_keep_the_order_of_their_edges(table):
    rows = table(paper=[9, 1, 9, 1, 9], author=list("cbacc"), weight=[2, 3, 2, 3, 2])
    H = tenrho.from_table(rows, edge="paper", node="author")
    assert (H.nodes, edges(H)) == (("a", "b", "c"), [({"a", "c"}, 2), ({"b", "c"}, 3)])


def test_arcs_give_a_labelled_tensor(table):
    T = tenrho.from_table(
        table(a=[7, 5], b=[5, 9], km=[4, 1]), source="a", target="b", weight="km", directed=True
    )
    assert (T.nodes, entries(T)) == ((5, 7, 9), {(1, 0): 4, (0, 2): 1})


def test_indices_are_numbers_or_labels(table):
    expected = {(0, 1, 1): 4, (1, 0, 0): 1}
    T = tenrho.from_table(table(j=[1, 0], i=[0, 1], k=[1, 0], value=[4, 1]))
    assert (T.nodes, entries(T)) == (None, expected)
    rows = table(a=["p", "q"], b=["q", "p"], x=[4, 1])
    T = tenrho.from_table(rows, indices=["a", "b", "b"], weight="x")
    assert (T.nodes, entries(T)) == (("p", "q"), expected)


@pytest.mark.parametrize(
    "columns",
    [
        {"source": ["a", "b"], "target": ["b", "a"], "weight": [4, 1]},
        {"Source": [1, 2], "Target": [2, 3], "Type": ["Directed", "Undirected"]},
        {"u": ["a", "b"], "v": ["b", "c"], "year": [2001, 2002], "count": [3, 4]},
        {"node": ["a", "b", "b"], "edge": [1, 1, 2]},
        {"node1": ["a", "b"], "node2": ["b", "c"], "node3": ["c", None]},
        {"node1": ["a", "b"], "node2": ["b", "c"], "node3": ["c", ""]},
    ],
)
def test_a_table_and_its_file_agree(table, tmp_path, columns):
    pd.DataFrame(columns).to_csv(tmp_path / "t.csv", index=False)
    A, B = tenrho.from_table(table(**columns)), quietly(tmp_path / "t.csv")
    content = edges if isinstance(B, tenrho.Hypergraph) else entries
    assert (A.nodes, content(A)) == (B.nodes, content(B))


@pytest.mark.parametrize("missing", [None, np.nan, pd.NA, pd.NaT])
def test_a_missing_value_is_padding(missing):
    rows = pd.DataFrame([[1, 2, 3], [3, 4, missing]], columns=["node1", "node2", "node3"])
    H = tenrho.from_table(rows)
    assert (H.nodes, edges(H)) == ((1, 2, 3, 4), unweighted({1, 2, 3}, {3, 4}))


def test_a_pandas_index_counts_as_columns():
    counts = pd.DataFrame({"s": list("abb"), "t": list("baa")}).groupby(["s", "t"]).size()
    assert entries(tenrho.from_table(counts, source="s", target="t")) == {(0, 1): 1, (1, 0): 2}


@pytest.mark.parametrize(
    ("columns", "doubt"),
    [
        ({"source": ["a", "b"], "target": ["b", "c"]}, "directed=True"),
        ({"u": ["a", "b"], "v": ["b", None]}, "1 row with a missing node"),
        ({"edge": ["e", None], "node": ["a", "b"]}, "1 row with no edge"),
        ({"u": [1, 2], "v": ["2", "3"]}, "2 and '2' look alike"),
        ({"u": ["a"], "v": ["b"], "km": [3]}, 'weight="km"'),
    ],
)
def test_doubts(table, columns, doubt):
    with pytest.warns(UserWarning, match=doubt):
        assert isinstance(tenrho.from_table(table(**columns)), tenrho.Hypergraph)


@pytest.mark.parametrize(
    ("columns", "options", "cause"),
    [
        ({"p": [1], "a": ["x"]}, {}, 'give edge="p", node="a"'),
        ({"u": [1], "v": [2]}, {"weight": "km"}, "no column 'km'"),
        ({"u": [1], "v": [2], "weight": [-1]}, {}, "'weight' in row 0 is negative"),
        ({"u": [1, 2], "v": [2, 3], "weight": [1, None]}, {}, "'weight' in row 1 is NaN"),
        ({"edge": [1], "node": [["a", "b"]]}, {}, "holds lists; explode it"),
        ({"edge": [1], "node": ["a"]}, {"directed": True}, "an arc has two nodes"),
        ({"i": ["a", "b"], "j": ["b", None]}, {"indices": ["i", "j"]}, "row 1 lacks"),
    ],
)
def test_refusals(table, columns, options, cause):
    with pytest.raises((ValueError, TypeError), match=cause):
        tenrho.from_table(table(**columns), **options)


def test_a_row_of_totals_is_told_by_its_sum(table):
    ends = {"u": ["a", "b", "Total"], "v": ["b", "c", "all"]}
    with pytest.warns(UserWarning, match="skipped as a row of totals"):
        H = tenrho.from_table(table(**ends, weight=[3, 4, 7]))
    assert (H.nodes, H.weights.tolist()) == (("a", "b", "c"), [3, 4])
    with pytest.warns(UserWarning, match="'Total' in the last row is read as a node"):
        assert tenrho.from_table(table(**ends, weight=[3, 4, 6])).n == 5


def test_the_nameless_index_that_arrow_keeps_is_no_column():
    frame = pd.DataFrame({"i": [0, 0, 1], "j": [0, 1, 0]}, index=[4, 2, 1])
    T = tenrho.from_table(pytest.importorskip("pyarrow").Table.from_pandas(frame))
    assert entries(T) == {(0, 0): 1, (0, 1): 1, (1, 0): 1}


@pytest.mark.parametrize("kind", ["String", "Categorical", "Int128"])
@pytest.mark.parametrize("through_arrow", [False, True])
def test_the_types_of_polars(kind, through_arrow):
    pl, pa = pytest.importorskip("polars"), pytest.importorskip("pyarrow")
    a, b, c = (1, 2, 2**100) if kind == "Int128" else "abc"
    weight = pl.Series([3, 4], dtype=pl.Int128)
    frame = pl.DataFrame({"u": [a, b], "v": [b, c]}, dict.fromkeys("uv", getattr(pl, kind)))
    frame = frame.with_columns(weight=weight)
    if through_arrow and kind != "Int128":
        frame = pa.table(frame.cast({"weight": pl.Int64}))
    assert edges(tenrho.from_table(frame)) == [({a, b}, 3), ({b, c}, 4)]


def test_categories_that_no_row_has_are_no_nodes():
    kinds = pd.CategoricalDtype(list("zcba"))
    frame = pd.DataFrame({"edge": list("cbb"), "node": list("bba")}, dtype=kinds)
    for table in frame, pytest.importorskip("pyarrow").Table.from_pandas(frame):
        H = tenrho.from_table(table)
        assert (H.nodes, H.edge_ids) == (("a", "b"), ("c", "b"))
