"""The commands pagerank, hits and stationary, and labels as arguments."""

from pathlib import Path

import pytest

import tenrho

MATRIX = "%%MatrixMarket matrix coordinate real general\n"
FILES = {
    "e0.txt": "a b c\nc d\nb c d e\n",
    "arcs.csv": "Source,Target,Type\na,b,Directed\nb,c,Directed\na,c,Directed\n",
    "odd.csv": 'source,target\n"x,y",p=2\np=2,z\n',
    "arcs.mtx": f"{MATRIX}3 3 3\n1 2 1\n2 3 1\n1 3 1\n",
    "chain.mtx": f"{MATRIX}2 2 4\n1 1 0.6\n1 2 0.4\n2 1 0.1\n2 2 0.9\n",
    "apart.mtx": f"{MATRIX}2 2 2\n1 1 1\n2 2 1\n",
    "t.tns": "1 2 2 4.0\n2 1 1 1.0\n",
}
SEEDED = [0.452232900, 0.192198982, 0.355568118]
GOLDEN = (5**0.5 - 1) / 2


@pytest.fixture(autouse=True)
def files(run):
    for name, text in FILES.items():
        Path(name).write_text(text)


def test_pagerank_prints_the_json_of_centrality(run):
    scores = run("pagerank", "e0.txt", "--json").json
    assert list(scores) == list("cbdae")
    assert scores["c"] == pytest.approx(0.317599444)
    assert run("pagerank", "e0.txt", "--lazy", "--json").json["c"] == pytest.approx(0.311586918)
    ours, theirs = (
        run(c, "e0.txt", "--certify", "--json").json for c in ("pagerank", "centrality")
    )
    assert list(ours["a"]) == list(theirs["a"])


def test_pagerank_as_a_table(run):
    lines = run("pagerank", "e0.txt", "--seeds", "a", "--certify", "--top", 2).out.splitlines()
    assert "; PageRank, damping 0.85; error at most " in lines[0]
    assert [line.split() for line in lines[2:]] == [
        ["1", "0.295727", "1", "c"],
        ["2", "0.238194", "2", "a"],
    ]


@pytest.mark.parametrize(
    ("words", "keys"),
    [
        ("arcs.csv --seeds a", "abc"),
        ("arcs.csv --seeds a=3 b=0", "abc"),
        ("arcs.csv --seeds a=3,b=0 --seeds c=0 --dangling a", "abc"),
        ("arcs.csv --seeds c --arcs out", "cba"),
        ("arcs.mtx --seeds 1", "123"),
    ],
)
def test_seeds_are_the_files_labels(run, words, keys):
    expected = dict(zip(keys, SEEDED, strict=True))
    assert run("pagerank", *words.split(), "--json").json == pytest.approx(expected)


def test_a_label_may_hold_a_comma_or_an_equals_sign(run):
    scores = run("pagerank", "odd.csv", "--damping", 0, "--json", "--seeds", "x,y", "p=2=3").json
    assert scores == {"p=2": 0.75, "x,y": 0.25, "z": 0}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("pagerank e0.txt --seeds zed", "--seeds names 'zed', which is not a node"),
        ("pagerank arcs.mtx --seeds 0", "names '0'"),
        ("pagerank e0.txt --seeds a=x", "not a number"),
        ("pagerank e0.txt --seeds a=0", "sum to 0"),
        ("pagerank e0.txt --damping 1", "below 1"),
        ("pagerank t.tns", "order 3"),
        ("stationary apart.mtx", "A state of each: 1, 2."),
    ],
)
def test_bad_input(run, words, message):
    outcome = run(*words.split())
    assert outcome.status == 2
    assert message in outcome.err


def test_hits(run):
    found = run("hits", "arcs.csv", "--json", "-o", "out.csv").json
    assert found["hubs"] == pytest.approx({"a": GOLDEN, "b": 1 - GOLDEN, "c": 0})
    assert found["authorities"] == pytest.approx({"c": GOLDEN, "b": 1 - GOLDEN, "a": 0})
    assert found["lower"] <= 1 + GOLDEN <= found["upper"]
    assert Path("out.csv").read_text().startswith("node,hub,authority\na,0.618")
    assert run("hits", "arcs.csv", "--csv").out.startswith("node,hub,authority\nc,0.0,0.618")
    lines = run("hits", "arcs.csv", "--top", 1, "--certify").out.splitlines()
    assert [line.split()[-1] for line in (lines[3], lines[6])] == ["a", "c"]


def test_stationary(run):
    assert run("stationary", "chain.mtx", "--json").json == pytest.approx({"1": 0.2, "2": 0.8})


def test_katz_with_beta(run):
    katz = "centrality", "arcs.csv", "--kind", "katz", "--json"
    assert run(*katz, "--beta", "b=2").json == pytest.approx({"a": 0, "b": 0.5, "c": 0.5})
    assert run(*katz, "--beta", 2).json == pytest.approx({"a": 1 / 7, "b": 2 / 7, "c": 4 / 7})


def test_member_weights_from_a_table_and_through_hif(run):
    edges = {"x": {"a": 2, "b": 1, "c": 1}, "y": {"c": 1, "d": 3}}
    edges["z"] = {"b": 1, "c": 1, "d": 1, "e": 5}
    rows = [f"{edge},{node},{share}\n" for edge in edges for node, share in edges[edge].items()]
    Path("shares.csv").write_text("".join(["paper,author,share\n", *rows]))
    known = [0.137414730, 0.194560438, 0.276825559, 0.188798294, 0.202400978]
    expected = pytest.approx(dict(zip("abcde", known, strict=True)))
    flags = "--edge", "paper", "--node", "author", "--member-weight", "share"
    assert run("pagerank", "shares.csv", *flags, "--json").json == expected

    H = tenrho.read("shares.csv", edge="paper", node="author", member_weight="share")
    tenrho.write("shares.hif", H.merged().with_weights([3, 3, 3]))
    assert run("pagerank", "shares.hif", "--json").json == expected
    plain = tenrho.Hypergraph([[1, 2, 3]], member_weights=[[1, 2, 3]])
    for name in "lossy.hgr", "lossy.edges":
        with pytest.raises(ValueError, match="member"):
            tenrho.write(name, plain)
