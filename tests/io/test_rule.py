"""Tables as people hold them, each with a radius known in closed form. A slash ends a line."""

import json
import math
import re
import warnings

import numpy as np
import pandas as pd
import pytest

import tenrho
from tenrho.cli import main
from tests.io.contents import entries, lines, nonzeros, quietly, radius

ROOT2, LESLIE, BOWTIE = math.sqrt(2), 0.75 ** (1 / 3), 2 ** (1 / 3)
GOLDEN = (1 + math.sqrt(5)) / 2
PATH = "a,b,Undirected / b,c,Undirected"
CYCLE = "from,to,weight / egg,juv,0.5 / juv,adult,0.25 / adult,egg,6"
MEMBERSHIPS = "edge,node / e1,a / e1,b / e1,c / e2,c / e2,d / e2,e"
KONECT_TIMES = "% asym positive / 1 2 1 1082040961 / 2 1 1 1082155839"
GEPHI = "Source,Target,Type,Id,Label,timeset,Weight / 1,2,Undirected,0,,,1.0 / 2,3,Undirected,1,,,1"
BORDERED = "a,0,1,0,1 / b,1,0,1,2 / c,0,1,0,1"
DIRECTED, UNDIRECTED = {"directed": True}, {"directed": False}

#: The name, the lines, the options, the radius and the number of nodes.
PLAIN = [
    ("w.edgelist", "1 2 5 / 2 3 5", {"weight": True}, 5 * ROOT2, 3),
    ("w.edgelist", "1 2 5.0 / 2 3 5.0", {}, 5 * ROOT2, 3),
    ("w.edgelist", "a b 3 / b c 4", {}, 5, 3),
    ("w.edgelist", "1 2 {} / 2 3 {}", {}, ROOT2, 3),
    ("w.edgelist", "0 1 {'c': 'x', 'weight': 3} / 1 2 {'weight': 4}", {}, 5, 3),
    ("w.edgelist", "a b {'flow': 3} / b c {'flow': 4}", {"weight": "flow"}, 5, 3),
    ("out.x", "% sym posweighted / 1 2 1.5 / 2 3 2", {}, 2.5, 3),
    ("out.x", "% bip unweighted / 1 1 / 1 2 / 2 2", {}, GOLDEN, 4),
    ("t.edges", KONECT_TIMES, {}, 1, 2),
    ("d.edges", "# Directed graph / 1 2 / 2 3 / 3 1", {}, 1, 3),
    ("d.edges", "# Directed graph / 1 2 / 2 3 / 3 1", UNDIRECTED, 2, 3),
    ("t.txt", "1 2 3 1082040961 / 2 3 4 1082155839", {"source": 0, "target": 1, "weight": 2}, 5, 3),
    ("a.csv", "Source,Target,Type,Weight / a,b,Directed,4 / b,a,Directed,1", {}, 2, 2),
    ("a.csv", "Source,Target,Type,Weight / a,b,Directed,3 / a,b,Undirected,1", {}, 2, 2),
    ("a.csv", GEPHI, {}, ROOT2, 3),
    ("a.csv", f"Source,Destination,Type / {PATH}", {}, ROOT2, 3),
    ("a.csv", f"V1,V2,Type / {PATH}", {}, ROOT2, 3),
    ("a.csv", f"u,v,Type / {PATH}", {}, ROOT2, 3),
    ("a.csv", f"sender,receiver,Type / {PATH}", {}, ROOT2, 3),
    ("a.csv", "V1,V2 / a,b / b,c", {}, ROOT2, 3),
    ("a.txt", '"from" "to" / "1" "a" "b" / "2" "b" "c"', UNDIRECTED, ROOT2, 3),
    ("a.csv", "source,target,weight / a,b,4 / b,a,1", {}, 2, 2),
    ("a.csv", "origin,dest,n / JFK,LAX,4 / LAX,JFK,1", {}, 2, 2),
    ("a.csv", '"Var1","Var2","Freq" / "a","a",0 / "b","a",4 / "a","b",1', {}, 2, 2),
    ("a.csv", "a,b,3 / b,a,3 / b,c,4 / c,b,4", {}, 5, 3),
    ("a.csv", "a,a,1 / a,b,1 / b,a,1", {}, GOLDEN, 2),
    ("a.csv", CYCLE, DIRECTED, LESLIE, 3),
    ("a.csv", "Source,Target,Weight / 1,2,3 / 2,3,4", UNDIRECTED, 5, 3),
    ("a.csv", "x,t,y,z / a,1,b,3 / b,1,c,4", {"source": "x", "target": 2, "weight": 3}, 5, 3),
    ("a.csv", "0,1,2 / a,b,3 / b,c,4", {}, 5, 3),
    ("a.csv", ",0,1 / 0,a,b / 1,b,c", {}, ROOT2, 3),
    ("a.csv", ",0,1,2 / 0,a,b,c / 1,d,e, / 2,f,g,", {}, 1, 7),
    ("a.csv", "#node1,node2 / a,b / b,c", {}, ROOT2, 3),
    ("a.csv", "u,v,weight / a,b,3 / b,c,4 / All,d,1", {}, 5, 5),
    ("m.csv", MEMBERSHIPS, {}, BOWTIE, 5),
    ("m.csv", "Node ID,Edge ID,weight / 1,0,3 / 2,0,3 / 2,1,4 / 3,1,4", {}, 5, 3),
    ("m.csv", "paper,author / 1,1 / 1,2 / 2,2 / 2,3", {"edge": "paper"}, ROOT2, 3),
    ("m.csv", "paper,author / p,a / p,b / q,b / q,c", {"edge": 0, "node": 1}, ROOT2, 3),
    ("m.csv", "node,e1,e2 / a,1,0 / b,1,0 / c,1,1 / d,0,1 / e,0,1", {}, BOWTIE, 5),
    ("m.csv", "1,1,1,0,0 / 0,0,1,1,1", {"edge": "rows"}, BOWTIE, 5),
    ("m.csv", "2,1,0.5 / 1,3,0.5 / 1,1,1.5", {"format": "matrix"}, 4, 3),
    ("m.csv", "0,0,6 / 0.5,0,0 / 0,0.25,0", {}, LESLIE, 3),
    ("m.csv", ",a,b,c / a,0,1,0 / b,1,0,1 / c,0,1,0", {}, ROOT2, 3),
    ("m.csv", ",c,a,b / a,0,0,1 / b,1,1,0 / c,0,0,1", {}, ROOT2, 3),
    ("m.csv", ",b,c,d / a,1,0,0 / b,0,1,0 / c,0,0,1", {}, 0, 4),
    ("m.csv", ",\xe9,b / e\u0301,0,4 / b,1,0", {}, 2, 2),
    ("m.csv", "age,0,1,2+ / 0,0,1,0 / 1,1,0,1 / 2+,0,1,0", {}, ROOT2, 3),
    ("m.csv", "a,0,4 / b,1,0", {"format": "matrix"}, 2, 2),
    ("m.csv", "from\\to,a,b / a,0,4 / b,1,0", {}, 2, 2),
    ("m.csv", '"","X1","X2" / "1",0,4 / "2",1,0', {}, 2, 2),
    ("m.txt", '"V1" "V2" "V3" / "1" 0 1 0 / "2" 1 0 1 / "3" 0 1 0', {}, ROOT2, 3),
    ("m.csv", ",a,b,c / a,-,1,- / b,1,-,1 / c,-,1,-", {}, ROOT2, 3),
    ("m.csv", ",a,b,c / a,FALSE,TRUE,FALSE / b,TRUE,FALSE,TRUE / c,FALSE,TRUE,FALSE", {}, ROOT2, 3),
    ("m.csv", ",a,b / a,87.5%,12.5% / b,50%,50%", {}, 1, 2),
    ("m.csv", ",a,b,c / a,1,2,4 / b,1/2,1,2 / c,1/4,1/2,1", {}, 3, 3),
    ("m.csv", ",,a,b / ,a,0,4 / ,b,1,0", {}, 2, 2),
    ("m.csv", ",a,b / a,0,4 / b,,0", {"symmetric": True}, 4, 2),
    ("m.csv", ",a,b / a,0,4 / b,4,0", {"symmetric": True}, 4, 2),
    ("t.tns", "1 2 3 / 2 3 4", {"symmetric": True}, 5, 3),
    ("t.csv", "a,b,c,x / p,q,q,4 / q,p,p,1", {"indices": ["a", "b", "c"], "weight": "x"}, 2, 2),
    ("p.graph", "3 2 / 2 / 1 3 / 2", {}, ROOT2, 3),
]


@pytest.mark.parametrize(("name", "text", "options", "rho", "n"), PLAIN)
def test_a_plain_table_is_read_without_a_word(saved, name, text, options, rho, n):
    A = quietly(saved(name, lines(text)), **options)
    assert (radius(A), A.n) == (rho, n)


@pytest.mark.parametrize(("name", "text", "options", "rho", "n"), [row for row in PLAIN if row[2]])
def test_each_option_has_its_flag(saved, capsys, name, text, options, rho, n):
    flags = []
    for option, value in options.items():
        flags.append(f"--no-{option}" if value is False else f"--{option}")
        if not isinstance(value, bool):
            flags.append(",".join(value) if isinstance(value, list) else str(value))
    assert main(["radius", str(saved(name, lines(text))), "--json", *flags]) == 0
    assert json.loads(capsys.readouterr().out)["value"] == pytest.approx(rho)


def spellings(text):
    """The text in the other encodings, line ends and separators."""
    for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32"):
        yield text.encode(encoding)
    yield text.replace("\n", "\r\n").encode()
    yield text.replace("\n", "\r").rstrip().encode()
    if "{" not in text:
        old = "," if "," in text else " "
        for separator in ",;\t|":
            rows = (r if r[0] in "#%" else r.replace(old, separator) for r in text.splitlines(True))
            spelled = "".join(rows)
            yield (spelled.replace(".", ",") if separator == ";" else spelled).encode()


@pytest.mark.parametrize(("name", "text", "options", "rho", "n"), PLAIN)
def test_the_spelling_of_a_file_does_not_matter(saved, name, text, options, rho, n):
    expected = quietly(saved(name, lines(text)), **options)
    for content in spellings(lines(text)):
        A = quietly(saved(name, content), **options)
        assert (type(A), A.nodes, A.n, radius(A)) == (type(expected), expected.nodes, n, rho), (
            content
        )


def test_the_numbers_that_pandas_gives_to_rows_and_columns_are_no_matrix(saved):
    assert radius(quietly(saved("t.csv", lines(",0,1,2,3 / 0,0,1,1,4.0 / 1,1,0,0,1.0")))) == 2


@pytest.mark.parametrize("axis", ["index", "header"])
def test_a_large_matrix_that_is_numbered_on_one_side(saved, axis):
    cycle = pd.DataFrame(2 * np.roll(np.eye(700, dtype=int), 1, axis=1))
    T = quietly(saved("m.csv", cycle.to_csv(**{axis: False})))
    assert (T.nodes, entries(T)) == (tuple(range(700)), nonzeros(cycle.to_numpy()))
    cycle.index = cycle.columns = 3 * cycle.columns
    with pytest.raises(ValueError, match="if the first holds labels"):
        tenrho.read(saved("m.csv", cycle.to_csv(**{axis: False})))


def test_labels_in_windows_1252(saved):
    for text in ("from;to;weight / \xe9;b;4 / b;\xe9;1", ";\xe9;b / \xe9;0;4 / b;1;0"):
        A = quietly(saved("a.csv", lines(text).encode("cp1252")))
        assert (set(A.nodes), radius(A)) == ({"\xe9", "b"}, 2)


@pytest.mark.parametrize(
    ("name", "text", "options", "rho"),
    [
        ("w.edgelist", "1 2 5 / 2 3 5", {"weight": True}, 5 * ROOT2),
        ("a.csv", CYCLE, DIRECTED, LESLIE),
        ("a.csv", "source,target,weight / 1,2,3 / 2,3,4", UNDIRECTED, 5),
        ("a.txt", "1 2 3.0 / 2 3 4.0", UNDIRECTED, 5),
        ("a.csv", "u,v,km / a,b,3 / b,c,4", {"weight": "km"}, 5),
        ("a.csv", "1,2,1289241911.5 / 2,3,1289241941.5", UNDIRECTED, ROOT2),
        ("m.csv", "2,1,0.5 / 1,3,0.5 / 1,1,1.5", {"format": "matrix"}, 4),
        ("m.csv", "1,1,1,0,0 / 0,0,1,1,1 / 0,0,0,0,0", {"edge": "rows"}, BOWTIE),
        ("m.csv", ",x,y / a,1,0 / b,1,1 / c,0,1", {"edge": "columns"}, ROOT2),
        ("m.csv", "e1,e2 / 1,0 / 1,1 / 0,1", {"edge": "columns"}, ROOT2),
        ("m.csv", "paper,1,2,3 / 10,1,1,0 / 11,0,1,1", {"edge": "rows"}, ROOT2),
        ("m.csv", ",1,2,3 / 1,1,1,0 / 2,0,1,1", {"edge": "rows"}, ROOT2),
        ("m.csv", ",1,2,5 / 1,1,1,0 / 2,0,1,1", {"edge": "rows"}, ROOT2),
        ("m.csv", ",a,b / a,,4 / b,,", {"symmetric": True}, 4),
        ("m.csv", "paper,author / p,a / p,b / q,b / q,c", {"edge": "paper"}, ROOT2),
        ("m.csv", "praca,autor / 1,1 / 1,2 / 2,2 / 2,3", {"edge": "praca"}, ROOT2),
        ("m.csv", MEMBERSHIPS.removeprefix("edge,node / "), {"edge": 0, "node": 1}, BOWTIE),
        ("a.csv", "a,b,friend / b,c,friend", {"source": 0, "target": 1}, ROOT2),
        ("a.csv", "a,b,$3 / b,c,$4", {"source": 0, "target": 1}, ROOT2),
        ("a.csv", "2020-01-01,a,b / 2020-01-02,b,c", {"source": 1, "target": 2}, ROOT2),
        ("a.csv", "a,b,2020 / b,c,2021", {"weight": False}, ROOT2),
        ("a.txt", "a -> b / b -> c", {"source": 0, "target": 2}, ROOT2),
        ("a.csv", "x,y,good,value / a,b,oil,3 / b,c,oil,4", {"source": "x", "target": "y"}, 5),
        ("t.edges", "1 2 3 3 / 2 3 4 1", {"source": 0, "target": 1, "weight": 2}, 5),
        ("d.edges", "# This is a directed graph / 1 2 / 2 3 / 3 1", DIRECTED, 1),
        ("t.csv", "i,j,time / 1,2,20 / 2,1,40", {"weight": False}, 1),
    ],
)
@pytest.mark.filterwarnings("ignore:.*is ignored")
def test_a_doubt_names_the_option_for_the_other_reading(saved, name, text, options, rho):
    path = saved(name, lines(text))
    with pytest.warns(UserWarning, match="give") as caught:
        tenrho.read(path)
    advice = " ".join(str(warning.message) for warning in caught).replace('"', "'")
    assert all(f"{option}={value!r}" in advice for option, value in options.items())
    assert radius(tenrho.read(path, **options)) == rho


@pytest.mark.parametrize(
    ("text", "doubt", "rho", "n"),
    [
        ("u,v,weight / a,b,3 / b,c,4 / Total,,7", "totals", 5, 3),
        ("u,v,weight / a,b,3 / b,c,4 / ,,7", "totals", 5, 3),
        ("u,v,weight / a,b,3 / b,c,4 / TOTAL,all,7", "skipped as a row of totals", 5, 3),
        ("u,v,weight,note / a,b,3,x / b,c,4,y / Gesamt,,7,z", "skipped as a row of totals", 5, 3),
        ("u,v,weight / a,b,3 / b,c,4 / Total,BP,6", "'Total' in the last row is read", 6, 5),
        ("edge,node / e1,a / e1,b / Total,2", "totals", 1, 2),
        ("i,j,k,value / 1,2,2,4 / 2,1,1,1 / Total,,,5", "totals", 2, 2),
        (",a,b,Total / a,0,4,4 / b,1,0,1 / Total,1,4,5", "totals", 2, 2),
        ("u,v,weight / ,,kg / a,b,3 / b,c,4", "units", 5, 3),
        ("i,j,k,value / -,-,-,kg / 1,2,2,4 / 2,1,1,1", "units", 2, 2),
        ("Edge,,Value / u,v,weight / a,b,3 / b,c,4", "above the column names", 5, 3),
        ("target,a,b / source,, / a,0,4 / b,1,0", "second row", 2, 2),
        (",,To, / ,,a,b / From,a,0,4 / ,b,1,0", "above the column labels", 2, 2),
        (",a,b / a,0,4 / b,1,0 / Source: a survey", "notes", 2, 2),
        (",a,b / ,-,- / a,0,4 / b,1,0", "units", 2, 2),
        (",a,b / a,0,4 / bb,1,0", "'bb' and the column 'b' are read as two nodes", 0, 3),
        ("edge,node,direction / e,a,tail / e,b,head", "'direction' is ignored", 1, 2),
        (",a,b / a,NA,4 / b,1,NA", "diagonal", 2, 2),
        ('"from" "to" / "1" "a" "b" / "2" "b" "c"', "directed=True", ROOT2, 3),
        ("source;target;weight / 1;2;1.500 / 2;1;6", "may separate thousands", 3, 2),
        ("from,to / a,b / from,to / b,c", "repeats the header", ROOT2, 5),
        ('edge,nodes / e1,"a,b" / e2,"b,c"', "each edge has one node", 1, 2),
        ("4 3 / 1 2 / 2 3 / 3 1", "counts the nodes and edges", 2.170086486626, 4),
        ("4 / 0 1 / 1 2 / 2 3", "counts the nodes and edges", GOLDEN, 5),
        ("a->b / b->c", "an edge of one node", 1, 2),
        ("a,b,3 / c,d, / e,f,4", "missing=1.*some weights are missing", 1, 8),
        ("a,b,3 / c,d,NA / e,f,4", "missing=1.*some weights are missing", 1, 9),
        ("u,v,w / a,b,3 / b,c,4 / d,e,1 / f,g,1 / Summe,alle,9", "'Summe' in the last row", 9, 9),
        (f",a,b,c,Summe / {BORDERED} / Summe,1,2,1,4", "'Summe' is skipped as totals", ROOT2, 3),
        (f",a,b,c,Row total / {BORDERED}", "'Row total' is skipped as totals", ROOT2, 3),
        ("0,1,0,1 / 1,0,1,2 / 0,1,0,1 / 1,2,1,4", "sums of the others", 2 + 12**0.5, 4),
        ("kto kogo / a b / b c / c a", "if it is a header", 2, 5),
        ("#tag,a / a,b / b,c", "skipped as a comment", ROOT2, 3),
        ("0,0,1,4.5 / 1,1,0,1.5 / 2,0,0,1.5 / 3,1,1,2.5 / 4,0,0,0.5", "only counts", 6.75**0.5, 5),
        ("0,1,2,3 / 1,0,0,0 / 2,0,0,0 / 3,0,0,0", "header=1.*they are labels", 14**0.5, 4),
        (",4,2 / 4,,3 / 2,3,", "header=False.*they are cells", 3, 2),
        ("source,1,2,5 / 1,,4.0, / 2,1.0,,2.0", "empty cells", 2, 3),
    ],
)
def test_what_is_skipped_or_doubtful_is_told(saved, text, doubt, rho, n):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        A = tenrho.read(saved("a.csv", lines(text)))
    assert any(re.search(doubt, str(warning.message)) for warning in caught)
    assert (radius(A), A.n) == (rho, n)


@pytest.mark.parametrize(
    ("text", "doubt"),
    [
        ("a b c / b a / c a d e / d c / e c", "an adjacency list"),
        ("p a b / q b c d / r a d / s c d / t a b c", "the name of an edge"),
        ("2 7 8 / 3 7 8 9 / 2 5 9 / 4 5 6 7 8 / 3 5 6 9", "the size of an edge"),
    ],
)
def test_a_first_field_that_may_head_its_line(saved, text, doubt):
    path = saved("a.edgelist", lines(text))
    with pytest.warns(UserWarning, match=f'format="adjlist".*{doubt}'):
        H = tenrho.read(path)
    assert H.edges == quietly(path, weight=False).edges
    assert len(H.edges) == 5


def test_advice_leads_to_no_silent_misreading(saved):
    with pytest.raises(ValueError, match="line") as caught:
        tenrho.read(saved("a.txt", lines("0 1:4 2:4 / 1 0:1 2:3 / 2 0:2")))
    assert "edgelist" not in str(caught.value)
    counted = saved("a.txt", lines("4 3 / 1 2 5 / 2 3 7 / 3 4 2"))
    with pytest.raises(ValueError, match='format="edgelist"'):
        tenrho.read(counted)
    with pytest.warns(UserWarning, match="counts the nodes and edges"):
        tenrho.read(counted, "edgelist")


def test_arcs_are_ranked_as_the_same_digraph_is(saved):
    nx = pytest.importorskip("networkx")
    with pytest.warns(UserWarning, match="directed=False"):
        T = tenrho.read(saved("a.csv", lines("source,target,weight / 1,2,1 / 2,1,1 / 2,3,1")))
    thirds = pytest.approx(dict.fromkeys([1, 2, 3], 1 / 3))
    assert dict(tenrho.centrality(T)) == thirds
    assert dict(tenrho.centrality(nx.DiGraph([(1, 2), (2, 1), (2, 3)]))) == thirds


def test_labels_reach_the_scores(saved):
    scores = tenrho.centrality(quietly(saved("m.csv", lines(MEMBERSHIPS))))
    assert scores["c"] == pytest.approx(BOWTIE / (4 + BOWTIE))
    assert quietly(saved("m.csv", lines(",b,a / a,4,0 / b,0,1"))).nodes == ("a", "b")


@pytest.mark.parametrize("name", ["p.txt", None])
@pytest.mark.parametrize(
    ("own", "text", "format"),
    [
        ("p.dot", "graph G { / a -- b; / b -- c; / }", "DOT"),
        ("p.sif", "a pp b / b pp c", "SIF"),
        ("p.gdf", "nodedef>name VARCHAR / a / b / c / edgedef>node1,node2 / a,b / b,c", "GDF"),
        ("p.col", "c a path / p edge 3 2 / e 1 2 / e 2 3", "DIMACS"),
        ("p.gr", "p sp 3 2 / a 1 2 1 / a 2 3 1", "DIMACS"),
        ("p.dl", "dl n=3 format=edgelist1 / data: / 1 2 / 2 3", "UCINET"),
        ("p.lgl", "# a / b / # b / c", "LGL"),
        ("p.edges", "1: 2 / 2: 1 3 / 3: 2", "a colon"),
        ("p.edges", "('a', 'b') / ('b', 'c')", "brackets"),
        ("p.hg", "e1(a,b), / e2(b,c).", "brackets"),
    ],
)
def test_a_foreign_format_is_refused_by_name(saved, name, own, text, format):
    with pytest.raises(ValueError, match=f"{format}.*does not read"):
        tenrho.read(saved(name or own, lines(text)))


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        (",a,b / a,0,NA / b,1,0", {}, "line 2: the value 'NA' is not a number"),
        (",a,b / a,0,4 / b,1,0", {"symmetric": True}, "not symmetric"),
        (",a,b,c / a,#REF!,1,0 / b,1,0,1 / c,0,1,0", {}, "line 2: the value '#REF!'"),
        ("u,v,weight / a,b,about 3 / b,c,4 / c,d,1", {}, "line 2: the weight 'about 3'"),
        (",a,a / a,0,4 / b,1,0", {"format": "matrix"}, "'a' stands twice"),
        (",x,y / a,2,0 / b,1,1 / c,0,1", {}, "no label in common.*rectangular=True"),
        ("edge,node,weight / e,a,1 / e,b,2", {}, "unequal weights"),
        ("u,v / a,b", {"weight": "km"}, "no column 'km'; the columns are 'u', 'v'"),
        ("u,v / a,b", {"weight": True}, "weights were asked for"),
        ("u,v,Type / " + "a,b,Directed / " * 5 + "a,b,Mutual", {}, "line 7: 'Mutual' is neither"),
        ("% sym dynamic / 1 2 1 5", {}, "dynamic"),
    ],
)
def test_refusals(saved, text, options, cause):
    with pytest.raises(ValueError, match=cause):
        tenrho.read(saved("a.csv", lines(text)), **options)


def test_a_rectangular_file_keeps_its_shape(saved):
    for name, text in (("t.txt", "1,3,2.0 / 2,1,1.0"), ("m.csv", ",x,y,z / a,0,0,2 / b,1,0,0")):
        T = quietly(saved(name, lines(text)), rectangular=True)
        assert (T.shape, T.coords.tolist(), T.values.tolist()) == ((2, 3), [[0, 1], [2, 0]], [2, 1])


@pytest.mark.parametrize(
    ("name", "options", "rho", "n", "scores"),
    [
        ("out.moreno_lesmis_lesmis", {}, 65.02628036, 77, {11: 0.101389}),
        ("out.moreno_crime_crime", {}, 5.586853515, 1380, {}),
        ("foodweb-baydry.konect", {}, 65.09824616, 128, {57: 0.640523}),
        ("ca-GrQc.txt", {}, 45.61666218, 5242, {}),
        ("political-books-edges.csv", UNDIRECTED, 11.93263424, 105, {84: 0.040336}),
        ("Dataset1-Media-Example-EDGES.csv", {}, 46.55522534, 17, {"s03": 0.213816}),
        ("Dataset2-Media-User-Example-EDGES.csv", {"edge": "rows"}, 1.760116525, 20, {}),
        ("US_contact_18.csv", {}, 14.12209867, 18, {}),
        ("alphabet.edgelist", {}, 5.128424247, 5, {}),
    ],
)
@pytest.mark.filterwarnings("ignore:.*score 0")
def test_public_tables(data, name, options, rho, n, scores):
    A = quietly(data / "tables" / name, **options)
    assert (radius(A), A.n) == (rho, n)
    for node, score in scores.items():
        assert tenrho.centrality(A)[node] == pytest.approx(score, abs=1e-6)
