import json
from pathlib import Path

import numpy as np
import pytest

import tenrho

R = np.arange(1, 25).reshape(2, 3, 4)


@pytest.mark.parametrize(
    ("flags", "sigma"),
    [((), 111.668427744771), (("--p", "2,4,4"), 127.493415368485), (("--p", 4), 142.365846214212)],
)
@pytest.mark.parametrize("name", ["r.tns", "r.tns.gz", "r.npz"])
def test_singular_reads_what_write_wrote(run, name, flags, sigma):
    tenrho.write(name, R)
    found = run("singular", name, *flags, "--json").json
    assert found["value"] == pytest.approx(sigma, rel=1e-10)
    assert found["shape"] == list(map(len, found["vectors"])) == [2, 3, 4]


def test_singular_lists_each_mode_in_the_numbering_of_the_file(run):
    Path("a.tns").write_text("1 2 3.0\n1 5 4.0\n")
    status, out, err = run("singular", "a.tns", "--top", 2)
    assert (status, err) == (0, "") and "shape 1 x 5" in out and "singular value 5\n" in out
    assert out.endswith("1 at 1\nlargest in mode 2 (p = 2): 0.5714 at 5, 0.4286 at 2\n")
    by_fractions = run("singular", "a.tns", "--p", "3/2,inf", "--json").json
    assert by_fractions["value"] == pytest.approx(7)


def test_singular_of_symmetric_entries(run):
    Path("s.tns").write_text("1 1 1 1.0\n1 1 2 2.0\n1 2 2 3.0\n2 2 2 4.0\n")
    found = run("singular", "s.tns", "--symmetric", "--json").json
    assert found["value"] == pytest.approx(10.291502622129, rel=1e-10)


def test_sensitivity_lists_entries_by_elasticity(run):
    Path("a.tns").write_text("1 2 2 4.0\n2 1 1 1.0\n2 1 2 3.0\n")
    found = run("sensitivity", "a.tns", "--json").json
    assert found["entries"] == [[2, 1, 2], [1, 2, 2], [2, 1, 1]] and found["values"] == [3, 4, 1]
    assert found["elasticity"] == pytest.approx(np.array([6, 5, 2]) / 13)
    steepest = run("sensitivity", "a.tns", "--by", "gradient", "--top", 1, "--json").json
    assert steepest["gradient"] == [max(found["gradient"])]


def test_sensitivity_names_the_nodes_of_an_edge(run):
    Path("a.edges").write_text("a b c\nc d\nb c d e\n")
    status, out, _ = run("sensitivity", "a.edges", "--top", 1)
    rank, elasticity, _, weight, nodes = out.splitlines()[-1].split(maxsplit=4)
    assert (status, rank, elasticity, weight, nodes) == (0, "1", "0.416754", "1", "b, c, d, e")


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("singular", "r.tns", "--p", 2), "sum of 1/p"),
        (("singular", "r.tns", "--p", "3,3"), "each of 3 modes"),
        (("singular", "r.tns", "--p", "1/0"), "must be numbers or inf"),
        (("radius", "r.tns"), "singular"),
        (("sensitivity", "r.tns", "--rectangular"), "singular"),
        (("sensitivity", "tied.edges"), "no derivative"),
    ],
)
def test_refusals(run, arguments, message):
    tenrho.write("r.tns", R)
    Path("tied.edges").write_text("a b c\nd e f\n")
    status, out, err = run(*arguments)
    assert (status, out) == (2, "") and message in err


def test_singular_names_the_rows_and_the_columns_of_a_labelled_matrix(run):
    Path("m.csv").write_text(",tea,gin,rum\nann,3,0,4\nbo,0,0,0\n")
    assert run("singular", "m.csv").out.endswith(
        ": 1 at ann\nlargest in mode 2 (p = 2): 0.5714 at rum, 0.4286 at tea\n"
    )
    labels = run("singular", "m.csv", "--json").json["labels"]
    assert labels == [["ann", "bo"], ["tea", "gin", "rum"]]


def test_singular_lists_the_one_vector_of_a_hypergraph_once(run):
    Path("a.edges").write_text("a b c\nc d e\n")
    out = run("singular", "a.edges", "--top", 1).out
    assert out.count("largest") == 1 and out.endswith("every mode (p = 3): 0.2395 at c\n")


def test_sensitivity_shows_direction(run):
    Path("a.edges").write_text("a b 1.0\nb a 4.0\n")
    out = run("sensitivity", "a.edges", "--directed", "--by", "gradient", "--top", 1).out
    assert out.endswith(" a -> b\n")
    edges = [("ab", "c"), ("c", "a"), ("c", "b")]
    incidences = [
        {"edge": k, "node": node, "direction": side}
        for k, edge in enumerate(edges)
        for side, nodes in zip(("tail", "head"), edge, strict=True)
        for node in nodes
    ]
    Path("d.json").write_text(json.dumps({"network-type": "directed", "incidences": incidences}))
    listed = [
        line.split(maxsplit=4)[4] for line in run("sensitivity", "d.json").out.splitlines()[-3:]
    ]
    assert sorted(listed) == ["a, b -> c", "c -> a", "c -> b"]


def test_sensitivity_ranks_the_copies_of_an_edge_as_one(run):
    Path("e.csv").write_text("source,target,weight\na,b,1\na,b,1\na,b,1\nb,c,2.5\nc,d,1\n")
    found = json.loads(run("sensitivity", "e.csv", "--undirected", "--json").out)
    assert found["entries"] == [["a", "b"], ["b", "c"], ["c", "d"]]
    assert found["values"] == [3, 2.5, 1]
    assert found["elasticity"][0] == pytest.approx(0.558, abs=5e-4)


def test_singular_proves_ranks(run):
    Path("r.tns").write_text("1 1 3.0\n1 2 4.0\n")
    found = json.loads(run("singular", "r.tns", "--certify", "--json").out)
    assert found["best_ranks"] == found["worst_ranks"] == [[1], [2, 1]]
    assert found["vectors_lower"][1][0] <= 3 / 7 <= found["vectors_upper"][1][0]
    assert "proven rank" in run("singular", "r.tns", "--certify").out


def test_sensitivity_gives_the_ids_of_edges(run):
    Path("m.csv").write_text("edge,node\np,a\np,b\nq,b\nq,c\nr,c\nr,b\n")
    assert run("sensitivity", "m.csv", "--json").json["edge_ids"] == ["q", "p"]
    assert run("sensitivity", "m.csv").out.splitlines()[-1].endswith("p: a, b")
