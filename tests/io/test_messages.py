"""What the readers of hypergraphs warn of, and refuse."""

import pytest

import tenrho


@pytest.mark.parametrize(
    ("name", "content", "doubt"),
    [
        ("h.txt", "1 2\n2 3\n3 1\n4 1\n", "directed=True.*if it is a directed graph"),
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
