"""The edgelist, simplex, hgr and hif formats."""

import gzip
import json

import pytest

import tenrho
from tests.io.contents import edges, quietly


def unweighted(*sets):
    return [(nodes, 1.0) for nodes in sets]


@pytest.mark.parametrize(
    "content",
    [
        "1 2 3\n3 4\n4 1000\n2\n",
        "1, 2, 3,\r\n3, 4,,\r\n# note\r\n4, 1000\r\n2",
        '"1";"2";"3"\n3;4.0\n4;1e3\n2\n',
        "node1,node2,node3\n1,2,3\n3,4,\n4,1000,\n2,,\n",
    ],
)
@pytest.mark.parametrize("name", ["h.txt", "h.edgelist"])
def test_edges_of_numbers(saved, content, name):
    H = quietly(saved(name, content))
    assert H.nodes == (1, 2, 3, 4, 1000)
    assert edges(H) == unweighted({1, 2, 3}, {3, 4}, {4, 1000}, {2})


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize(
    "content",
    [
        'Zo\xeb "Lee, A" c# # a comment\nc# "New York"\n',
        'Zo\xeb, "Lee, A", c#\nc#, New York\n',
        "Zo\xeb\tLee, A\tc#\nc#\tNew York\n",
        "Zo\xeb;Lee, A;c#\nc#;New York;\n",
    ],
)
def test_edges_of_names(saved, content, encoding):
    H = quietly(saved("h.txt", content.encode(encoding)))
    assert edges(H) == unweighted({"Zo\xeb", "Lee, A", "c#"}, {"c#", "New York"})


def test_labels_that_a_double_would_merge_stay_apart(saved):
    big = 2**63
    assert quietly(saved("h.edges", f"{big} {big + 1} 7\n")).nodes == (7, big, big + 1)
    assert quietly(saved("h.edges", "007 7\n")).nodes == ("007", "7")
    assert quietly(saved("h.edges", "a 1.1 1.10 b\n")).nodes == ("1.1", "1.10", "a", "b")


@pytest.mark.parametrize(
    "content",
    ["source,target,weight\na,b,2.5\n", "Weight;From;To\n2,5;a;b\n", "user item count\na b 2.5\n"],
)
def test_a_header_may_name_weights(saved, content):
    assert edges(quietly(saved("h.txt", content))) == [({"a", "b"}, 2.5)]


def test_encodings(saved):
    path = saved("h.txt", "\u041e\u043b\u044f bob\n".encode("cp1251"))
    assert quietly(path, encoding="cp1251").nodes == ("bob", "\u041e\u043b\u044f")
    with pytest.warns(UserWarning, match="Windows-1252.*encoding="):
        tenrho.read(path)
    with pytest.raises(ValueError, match="encoding="):
        tenrho.read(saved("h.txt", "Zo\xeb a\n".encode() + "Zo\xeb b\n".encode("cp1252")))


@pytest.mark.parametrize(
    ("name", "content", "doubt"),
    [
        ("h.txt", "1 2\n2 3\n3 1\n4 1\n", "may be a directed graph"),
        ("h.txt", "3 4\n1 2\n2 3 4\n1 4\n", 'format="hgr"'),
        ("h.txt", "5 5 2\n1 2\n2 3\n", 'format="mtx"'),
        ("h.edges", "My edges\n1 2\n2 3\n", "skipped as a title"),
        ("h.edges", "1 2\n2 3x\n4 5\n6 7\n8 9\n", "line 2: the node '3x' is not a number"),
        ("h.csv", "My edges\na,b\nb,c\n", "if it is a title"),
        ("h.csv", "author1,author2\na,b\nb,c\n", "or a header"),
        ("h.txt", "a b\n#tag b\n", "line 2: skipped as a comment"),
        ("h.txt", "a b NaN\nb c d\n", "missing"),
        ("h.txt", "bob a\nBob b\n", "look alike"),
        ("h.txt", "a\xa0b\nb c\n", "no-break space"),
        ("h.hgr", "1 2\n0 1\n", "0-based"),
    ],
)
def test_doubts(saved, name, content, doubt):
    with pytest.warns(UserWarning, match=doubt):
        assert isinstance(tenrho.read(saved(name, content)), tenrho.Hypergraph)


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("h.edges", "1 2\n2 3 0.5\n", "line 2: the node '0.5' is not a whole number"),
        ("h.txt", "a b 3\nb c 4\n", "each line ends in a number"),
        ("h.edges", "a b {}\nb c {'weight': 2}\n", "data=False"),
        ("h.csv", "a,b\nb,,c\n", "line 2: a field is empty"),
        ("h.csv", 'a,b\nb,"c\n', "line 2: .*opens a quote"),
        ("h.csv", "source,target\n", "no edges"),
        ("h.csv", "|\n", "only separators"),
        ("h.csv", "source,target,weight\na,b,-1\n", "line 2: the weight '-1' is negative"),
        ("h.txt", "<!DOCTYPE html>\n<html>\n", "web page"),
        ("h.hgr", "3 3\n1 2\n2 3\n", "line 1: the header declares 3 edges, but the file has 2"),
        ("h.hgr", "1 3\n1 2\n2 3\n", "declares 1 edge"),
        ("h.hgr", "1 3\n1 4\n", "line 2: the node 4 is out of range"),
        ("h.hgr", "1 3 2\n1 2\n", "line 1: the header must be"),
        ("h.hgr", "1 3 1\n-1 2\n", "line 2: the weight '-1' is negative"),
        ("h.hgr", "1 3 1\n5\n", "line 2: the line is short"),
        ("h.hgr", "1 2 10\n1 2\n1\n", "the file has 2"),
        ("h.hgr", "1 2 10\n1 2\n1 2\n1\n", "line 3: the line is too long"),
        ("h.json", '{"incidences": [\n{"edge": 1, ', "line 2: the JSON is broken"),
        ("h.json", '{"incidences": [], "incidences": []}', "twice"),
        ("h.json", '{"incidences": [{"edge": 1, "node": true}]}', "string or an integer"),
        ("h.json", '{"incidences": [], "edges": [{"edge": 1, "weight": -1}]}', "negative"),
        ("h.json", '{"incidences": [], "edges": [{"edge": 1, "weight": NaN}]}', "finite"),
    ],
)
def test_refusals(saved, name, content, cause):
    with pytest.raises(ValueError, match=f"{name}.*{cause}"):
        tenrho.read(saved(name, content))


@pytest.mark.parametrize(
    ("content", "weights"),
    [
        ("% note\n2 4\n1 2\n2 3 1\n", (1, 1)),
        ("2 4 1\n5 1 2\n7 2 3 1\n", (5, 7)),
        ("2 4 10\n1 2\n2 3 1\n9\n9\n9\n0\n", (1, 1)),
        ("2 4 11\n5 1 2\n7 2 3 1\n9\n9\n9\n0\n", (5, 7)),
    ],
)
def test_hgr(saved, content, weights):
    H = quietly(saved("h.hgr", content))
    assert H.nodes == (1, 2, 3, 4)
    assert edges(H) == [({1, 2}, weights[0]), ({1, 2, 3}, weights[1])]


@pytest.fixture
def pair(saved, tmp_path):
    saved("d-nverts.txt", "2\n3\n")
    saved("d-simplices.txt.gz", gzip.compress(b"1\n2\n2\n3\n5\n"))
    return tmp_path / "d"


@pytest.mark.parametrize("ending", ["", "-", "-nverts.txt", "-simplices.txt.gz"])
def test_simplex_by_either_file_or_the_prefix(pair, ending):
    assert edges(quietly(f"{pair}{ending}")) == unweighted({1, 2}, {2, 3, 5})


@pytest.mark.parametrize(
    "labels", ["5 e\n1 a # 1\n2 #b\n3 14.04\n4 d\n", "a # 1\r\n#b\r\n14.04\r\nd\r\ne\r\n"]
)
def test_simplex_labels(pair, saved, labels):
    saved("d-node-labels.txt", labels)
    H = quietly(pair)
    assert H.nodes == ("a # 1", "#b", "14.04", "d", "e")
    assert edges(H)[1] == ({"#b", "14.04", "e"}, 1)


def test_simplex_nodes_that_share_a_name_stay_apart(pair, saved):
    saved("d-node-labels.txt", "1 a\n2 a\n3 c\n5 e\n")
    with pytest.warns(UserWarning, match="several nodes are called 'a'"):
        assert tenrho.read(pair).nodes == ("a (1)", "a (2)", "c", "e")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("d-nverts.txt", "2\n4\n", "5 nodes, but the sizes .* add up to 6"),
        ("d-nverts.txt", "2\n-3\n", "line 2: the size '-3' is negative"),
        ("d-node-labels.txt", "1 a\n2 b\n3 c\n", "the node 5 has no label"),
        ("d-node-labels.txt", "1 a\n1 b\n", "line 2: the node 1 has a second name"),
    ],
)
def test_simplex_refusals(pair, saved, name, content, cause):
    saved(name, content)
    with pytest.raises(ValueError, match=cause):
        tenrho.read(pair)


def test_simplex_needs_both_files(saved):
    with pytest.raises(FileNotFoundError, match=r"d-simplices\.txt"):
        tenrho.read(saved("d-nverts.txt", "1\n"))


def test_hif_weights_nodes_and_directions(saved):
    pins = [("e", "a"), (2, "b"), ("e", "b"), (2.0, 7), (3, "a")]
    document = {
        "network-type": "directed",
        "nodes": [{"node": "alone"}],
        "edges": [{"edge": "e", "weight": 2.5}, {"edge": 2, "attrs": {"weight": 4}}],
        "incidences": [{"edge": e, "node": v, "direction": "head"} for e, v in pins],
    }
    path = saved("no-extension", json.dumps(document).encode("utf-16"))
    with pytest.raises(ValueError, match="directed=False"):
        tenrho.read(path)
    H = quietly(path, directed=False)
    assert set(H.nodes) == {"alone", "a", "b", 7}
    assert edges(H) == [({"a", "b"}, 2.5), ({"b", 7}, 4), ({"a"}, 1)]


@pytest.mark.filterwarnings("ignore:.*weights of incidences")
def test_hif_samples_of_the_standard(data):
    good, bad = (sorted(data.glob(f"hif/HIF-{kind}/*")) for kind in ("compliant", "non-compliant"))
    assert (len(good), len(bad)) == (15, 16)
    for path in good:
        document = json.loads(path.read_text())
        nodes = {record["node"] for record in document["incidences"] + document.get("nodes", [])}
        assert set(tenrho.read(path, directed=False).nodes) == nodes
    for path in bad:
        with pytest.raises(ValueError, match=path.name):
            tenrho.read(path, directed=False)
