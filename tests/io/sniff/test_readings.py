"""Tables with more than one fair reading. Each radius has a closed form. A slash ends a line."""

import math

import numpy as np
import pandas as pd
import pytest

import tenrho
from tests.io.contents import content, edges, lines, quietly, radius, told, unweighted

ROOT2 = math.sqrt(2)
RELATIONS = '*Vertices 2 / 1 "a" / 2 "b" / *Edges :1 "likes" / 1 2 1 / *Edges :2 "dislikes" / 1 2 2'
MATRICES = "*Vertices 2 / *Matrix :1 / 0 1 / 1 0 / *Matrix :2 / 0 2 / 2 0"
CLUBS = (
    '"chess"\t"choir"\t"golf" / "101"\t1\t1\t0 / "102"\t0\t1\t1 / "103"\t1\t0\t1 / "104"\t1\t1\t0'
)
GAPS = ",a,b,c,d / a,0,1,0,0 / b,NA,NA,NA,NA / c,1,0,0,4 / d,0,0,1,0"
MAIL = "send_col receive_col to_all_col from_all_col / 1 2 0 0 / 2 3 0 0 / 3 1 0 0"
TIMED = "start_time,end_time,send_col,receive_col / 0.5,0.5,1,2 / 1.5,1.5,2,1"
SENT = {"source": "send_col", "target": "receive_col"}


@pytest.mark.parametrize(
    ("name", "text", "options", "rho"),
    [
        ("r.paj", RELATIONS, {"relation": "likes"}, 1),
        ("r.paj", RELATIONS, {"relation": "dislikes"}, 2),
        ("r.paj", MATRICES, {"relation": 2}, 2),
        ("r.paj", "*Vertices 2 / *Edges / 1: 1 2 3 / 2: 1 2 4", {"relation": 2}, 4),
        ("h.edges", "1\t2\tretweet\t#x / 2\t1\tretweet\t#x\t#y", {"source": 0, "target": 1}, 1),
        ("a.txt", CLUBS, {"format": "matrix", "edge": "columns"}, 2),
        ("a.txt", MAIL, SENT, 2),
        ("a.csv", TIMED, SENT, 1),
        ("m.csv", GAPS, {"format": "matrix", "missing": 0}, 2),
        ("a.csv", "source,target / rain,fog / #sun,rain / #sun,fog", {"comments": False}, 2),
        ("a.csv", "id,choice1,choice2 / 1,2,3 / 2,1, / 3,1,", {"format": "adjlist"}, ROOT2),
        ("a.csv", "1,2,3 / 2,1, / 3,1,", {"format": "adjlist"}, ROOT2),
        ("a.edges", "1: 2 3 / 2: 1 / 3: 1", {"format": "adjlist"}, ROOT2),
        ("a.csv", "u,v,weight / a,b,3 / b,c,", {"missing": 1}, math.sqrt(10)),
        ("a.csv", "u,v,weight / a,b,3 / b,c,NA", {"missing": 0}, 3),
        (
            "a.csv",
            "u,v / a,b / b,c,x / c,a",
            {"header": False, "skip": 1, "source": 0, "target": 1},
            2,
        ),
        ("s.csv", "source;target;weight / 1;2;1.500 / 2;1;6", {"decimal": ","}, math.sqrt(9000)),
        ("s.csv", 'u,v,weight / a,b,"1,234,000.5"', {"decimal": "."}, 1234000.5),
        ("a.csv", "u,v,weight / a,b,3 / b,c,4 / Total,BP,6", {"totals": True}, 5),
        ("a.csv", "u,v,weight / a,b,3 / b,c,4 / Total,all,7", {"totals": False}, 7),
        ("a.csv", 'edge,node / e1,"a,b" / e2,"b,c"', {"split": ","}, ROOT2),
        ("a.txt", "5 3 / 1 2 / 2 3 / 3 1", {"skip": 1}, 2),
        ("a.txt", "3 2 / 2 / 1 3 / 2", {"format": "metis"}, ROOT2),
        ("m.csv", ",a,b,age / a,0,4,31 / b,1,0,45", {"format": "matrix", "node": "rows"}, 2),
        ("w.edgelist", "a b {'km': 3} / b c {'km': 4}", {"weight": "km"}, 5),
    ],
)
def test_the_warning_or_the_refusal_offers_the_reading(saved, name, text, options, rho):
    message = told(path := saved(name, lines(text)))
    assert options in [offered for _, offered in message.alternatives]
    assert all(f"{option}=" in str(message) for option in options)
    assert radius(tenrho.read(path, **options, confirmed=True)) == rho


@pytest.mark.parametrize(
    ("name", "text", "rho"),
    [
        ("m.csv", ",a,b,Remarks / a,0,4,checked / b,1,0,", 2),
        ("m.csv", "a,b,c,name / 0,1,0,a / 1,0,1,b / 0,1,0,c", ROOT2),
        ("m.csv", "no,name,land,a,b / 7,a,x,0,4 / 8,b,y,1,0", 2),
        ("a.csv", "source,target,directed / a,b,TRUE / b,c,TRUE / c,a,TRUE", 1),
        ("a.csv", "source,target,directed / a,b,0 / b,c,0 / c,a,0", 2),
        ("d.edges", "# Directed, weighted / 1 2 4.0 / 2 3 1 / 3 1 2", 2),
        ("d.edges", "# Directed, weighted / 1 2 4 / 2 3 1 / 3 1 2", 2),
        ("a.edges", "i,j,km / 1,2,3.5 / 2,1,3.5", 3.5),
        ("a.adjlist", "1 2 3 / 2 1 / 3 1", ROOT2),
        ("out.x", "% sym positive / 1 2 / 2 3 2", math.sqrt(5)),
        ("a.csv", 'u,v,note / a,b,"two / lines" / b,c,"x"', ROOT2),
    ],
)
def test_a_plain_table_is_read_without_a_word(saved, name, text, rho):
    assert radius(quietly(saved(name, lines(text)))) == rho


def test_row_names_above_0_and_1_make_an_incidence_matrix(saved):
    with pytest.warns(UserWarning, match='edge="columns"'):
        H = tenrho.read(saved("a.txt", lines(CLUBS)))
    assert (radius(H), H.edge_ids) == (1 + math.sqrt(3), (101, 102, 103, 104))


@pytest.mark.parametrize(
    "text",
    [
        "n1,n2,n3,n4,n5,name / 1,1,1,0,0,p / 0,0,1,1,1,q",
        ",n1,n2,n3,n4,n5,Remarks / p,1,1,1,0,0,ok / q,0,0,1,1,1,ok",
    ],
)
def test_an_incidence_matrix_with_words_in_its_last_column(saved, text):
    H = quietly(saved("a.csv", lines(text)))
    assert (radius(H), H.edge_ids) == (2 ** (1 / 3), ("p", "q"))


def test_chosen_columns_allow_longer_lines_at_any_depth(saved):
    path = saved("h.edges", "1\t2\tretweet\n" * 40_000 + "2\t3\tretweet\t#x\t#y\n")
    assert quietly(path, source=0, target=1, directed=True).nnz == 2


@pytest.mark.parametrize("header", ["group,member", "edge,node", "paper,author", "node1,node2"])
def test_a_header_with_no_rows_has_no_edges(saved, header):
    with pytest.raises(tenrho.ReadError, match="no edges"):
        tenrho.read(saved("a.csv", lines(header)))


@pytest.mark.parametrize("table", ["u,v / a,b / b,", "edge,v,node / e,x,a / e,y,", "i,j,v / 1,2,"])
def test_an_empty_last_cell_is_named(saved, table):
    column = table.partition(" ")[0].rpartition(",")[2]
    assert f"the cell in the column '{column}' is empty" in str(told(saved("a.csv", lines(table))))


def test_a_quoted_line_break_stays_in_its_label_and_lines_keep_their_numbers(saved, monkeypatch):
    text = 'edge,node,weight\n"e\n1","a\r\n""b""",2\n' + '"e\n1",c,2\n' * 9
    for size in (16, 17, 2**18):
        monkeypatch.setattr("tenrho.io.streams.source.CHUNK", size)
        H = quietly(saved("a.csv", text))
        assert (H.edge_ids, edges(H)) == (("e\n1",), [({'a\n"b"', "c"}, 2)])
        assert "line 23: the weight 'x1'" in str(told(saved("a.csv", text + "f,d,x1\n")))


@pytest.mark.parametrize(("back", "default", "other"), [(3, 3, 6), (3.001, 6.001, 3.0005)])
def test_a_pair_given_both_ways(saved, back, default, other):
    path = saved("a.csv", lines(f"u,v,weight / a,b,3 / b,a,{back}"))
    [(_, options)] = told(path, directed=False).alternatives
    assert options == {"directed": False, "mirrored": back != 3}
    assert radius(quietly(path, **options)) == other
    assert radius(quietly(path, directed=False, mirrored=back == 3)) == default


def test_mirrored_leaves_single_rows_and_loops_alone():
    table = pd.DataFrame({"u": list("abbbc"), "v": list("baacc"), "weight": [1, 2, 3, 4, 5]})
    expected = [({"a", "b"}, 3), ({"b", "c"}, 4), ({"c"}, 5)]
    assert edges(tenrho.from_table(table, mirrored=True)) == expected


@pytest.mark.parametrize("kind", ["Graph", "DiGraph"])
def test_the_adjacency_lists_of_networkx(tmp_path, kind):
    nx = pytest.importorskip("networkx")
    G = getattr(nx, kind)([(1, 2), (2, 3), (3, 1), (3, 4)])
    G.add_node(9)
    nx.write_adjlist(G, tmp_path / "g.txt")
    with pytest.warns(UserWarning, match="directed="):
        A = tenrho.read(tmp_path / "g.txt")
    assert A.nodes == (1, 2, 3, 4, 9)
    assert np.array_equal(tenrho.representation(A).toarray(), nx.to_numpy_array(G))


def test_lines_that_begin_with_the_name_of_their_edge(saved):
    H = quietly(saved("a.txt", lines("q a b / p b c d")), "adjlist", edge=0)
    assert (H.edge_ids, edges(H)) == (("q", "p"), unweighted({"a", "b"}, {"b", "c", "d"}))


def test_another_column_of_weights_leaves_the_nodes_as_they_are(saved):
    path = saved("a.csv", lines("von,nach,hoehe,menge / a,b,0.5,3 / b,c,1.5,4"))
    options = {"source": "von", "target": "nach", "weight": "menge"}
    assert options in [offered for _, offered in tenrho.sniff(path).alternatives]


def wide_table():
    """Columns whose names tell nothing, so that only their values can."""
    rng = np.random.default_rng(0)
    people, works = (np.array([f"{kind}{k:x}" for k in range(30)]) for kind in ("pe", "wo"))
    u, v, e = rng.integers(30, size=(3, 120))
    return pd.DataFrame(
        {
            "nr": np.arange(120),
            "tag": pd.to_datetime(rng.integers(9000, 9900, 120), unit="D").astype(str),
            "wer": people[u],
            "art": rng.choice(["ja", "nein", "halb"], 120),
            "wen": people[v],
            "werk": works[e],
            "breite": u / 7,
            "menge": rng.integers(1, 9, 120),
        }
    )


@pytest.mark.parametrize(
    "meant",
    [
        {"source": "wer", "target": "wen", "weight": "menge", "directed": True},
        {"source": "wer", "target": "wen", "weight": False, "directed": False},
        {"source": "wer", "target": "wen", "layer": "art", "directed": True},
        {"edge": "werk", "node": "wen"},
    ],
)
def test_unknown_names_take_at_most_two_steps(tmp_path, meant):
    def alternatives(options):
        try:
            return [o for _, o in tenrho.sniff(path, **options).alternatives]
        except tenrho.ReadError as error:
            return [o for _, o in error.alternatives]

    def reading(options):
        return content(tenrho.read(path, **options, confirmed=True))

    wide_table().to_csv(path := tmp_path / "a.csv", index=False)
    expected = reading(meant)
    steps = (second for first in alternatives({}) for second in (first, *alternatives(first)))
    assert any(reading(options) == expected for options in steps)
