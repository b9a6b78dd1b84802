import csv
import io
import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import tenrho
from tenrho.cli import inputs
from tenrho.cli.commands import demo
from tenrho.structure.classes import NAMES

# rho = 2 with x = (sqrt 2, 1, 0), and the last index is a block of its own.
ENTRIES = "1 2 2 4.0\n2 1 1 1.0\n3 3 3 0.5\n"
VECTOR = np.array([2**0.5, 1, 0]) / (1 + 2**0.5)
# Two triples that share a node: rho = 2^(1/3), and the shared node scores 0.239532.
TRIPLES = "ann bob cy\ncy dee eve\n"


@pytest.fixture(autouse=True)
def files(run):
    Path("t.tns").write_text(ENTRIES)
    Path("zero.tns").write_text("0 1 1 4.0\n1 0 0 1.0\n2 2 2 0.5\n")
    Path("h.txt").write_text(TRIPLES)


def test_radius_says_first_how_the_file_was_read(run):
    status, out, err = run("radius", "t.tns")
    assert (status, err) == (0, "")
    assert out.splitlines()[0] == "t.tns: read as tns (1-based): order 3, n = 3, 3 entries"
    assert "spectral radius 2\n" in out
    assert "2 blocks; rho is attained on 2 indices: 1, 2" in out


@pytest.mark.parametrize(("name", "block"), [("t.tns", [1, 2]), ("zero.tns", [0, 1])])
def test_json_is_strict_and_in_the_files_numbering(run, name, block):
    found = run("radius", name, "--json").json
    assert found["lower"] <= 2 <= found["upper"] and found["converged"] is True
    assert found["vector"] == pytest.approx(VECTOR)
    assert (found["block"], found["base"], found["log_vector"][2]) == (block, block[0], None)
    assert len(found["history"]["upper"]) == found["iterations"]
    assert set(found) == {
        *("value", "lower", "upper", "converged", "vector", "log_vector", "block", "residual"),
        *("iterations", "history", "blocks", "read_as", "order", "n", "nnz", "base"),
        *("vector_error", "vector_lower", "vector_upper", "work"),
    }
    assert run("radius", name, "--json", "--no-vector").json["vector"] is None


def test_reading_flags(run):
    assert run("radius", "t.tns", "--json", "--base", 0, "--n", 9).json["block"] == [1, 2]
    Path("pairs").write_bytes("1 2\n2 1\n".encode("cp037"))
    found = run("radius", "pairs", "--json", "--no-values", "--encoding", "cp037").json
    assert (found["order"], found["nnz"]) == (2, 2)


def test_standard_input_and_warnings(run, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"1 2 2 4\n2 1 1 1\n")))
    outcome = run("radius", "-", "--json")
    assert (outcome.status, outcome.json["value"]) == (0, pytest.approx(2))
    assert outcome.err.startswith("tenrho: warning:") and "--format edgelist" in outcome.err


@pytest.mark.parametrize("command", ["radius", "centrality"])
def test_not_converged_is_status_1(run, command):
    outcome = run(command, "h.txt", "--json", "--max-iter", 1, "--method", "hopm")
    assert outcome.status == 1 and outcome.json
    assert "tenrho: warning:" in outcome.err


def test_output_holds_the_vector(run):
    for name in ("v.txt", "v.csv", "v.npy"):
        assert run("radius", "t.tns", "--output", name).status == 0
    expected = np.column_stack([[1, 2, 3], VECTOR])
    assert np.loadtxt("v.txt") == pytest.approx(expected)
    assert np.loadtxt("v.csv", delimiter=",", skiprows=1) == pytest.approx(expected)
    assert np.load("v.npy") == pytest.approx(VECTOR)


def test_partition(run):
    found = run("partition", "t.tns", "--json").json
    assert (found["labels"], found["blocks"], found["members"]) == ([0, 0, 1], 2, [[1, 2], [3]])
    assert run("partition", "t.tns", "--top", 1).out.splitlines()[1:] == [
        "2 blocks, each weakly irreducible",
        "  2 indices: 1, 2",
        "  and 1 more, none larger (--top, --json)",
    ]


def test_classify(run):
    found = run("classify", "t.tns", "--json").json
    assert [name for name in NAMES if found[name]] == ["strictly_nonnegative"]
    assert set(found["reasons"]) == set(NAMES) - {"strictly_nonnegative"}
    Path("row.tns").write_text("1 2 1.0\n")
    assert "2" in run("classify", "row.tns", "--json").json["reasons"]["strictly_nonnegative"]
    assert len(run("classify", "h.txt").out.splitlines()) == 1 + len(NAMES)


def test_centrality(run):
    top = run("centrality", "h.txt", "--top", 1).out.splitlines()[2:]
    assert [line.split() for line in top] == [["1", "0.239532", "cy"]]
    scores = run("centrality", "h.txt", "--json").json
    assert (len(scores), sum(scores.values())) == (5, pytest.approx(1))
    assert scores["cy"] == pytest.approx(0.239532, abs=1e-6)
    by_index = run("centrality", "t.tns", "--json").json
    assert by_index == pytest.approx(dict(zip("123", VECTOR, strict=True)))


def test_labels_stay_text(run):
    labels = ["=1+1", "+a", "-b", "@c", " =d", "\t=e", 'f;=g,"h"', "i\x1b[2J\nj"]
    tenrho.write("h.json", tenrho.Hypergraph([labels]))
    rows = list(csv.reader(io.StringIO(run("centrality", "h.json", "--csv").out)))
    assert rows[0] == ["node", "score"]
    assert {row[0] for row in rows[1:]} == {f"'{label}" for label in labels[:6]} | set(labels[6:])
    printed = run("centrality", "h.json").out
    assert "\x1b" not in printed and len(printed.splitlines()) == 2 + len(labels)


@pytest.mark.parametrize("command", ["radius", "partition", "classify", "centrality"])
def test_plots(run, command):
    pytest.importorskip("matplotlib")
    assert run(command, "h.txt", "--plot", "p.svg").status == 0
    assert "<svg" in Path("p.svg").read_text()


def test_demo(run, monkeypatch):
    monkeypatch.setattr(demo, "_N", 500)
    monkeypatch.setattr(demo, "_ENTRIES", 3000)
    found = run("demo", "--json").json
    assert found["example"]["value"] == pytest.approx(1 + 15**0.5)
    assert found["generated"]["converged"] and found["generated"]["blocks"] > 1
    status, out, _ = run("demo")
    assert status == 0 and "spectral radius 4.872983346" in out and "solved in" in out


def test_a_glob_on_a_local_cluster(run):
    pytest.importorskip("distributed")
    for number, line in enumerate(ENTRIES.splitlines()):
        Path(f"part{number}.tns").write_text(line)
    outcome = run("radius", "part*.tns", "--scheduler", "local", "--json")
    assert (outcome.status, outcome.json["block"], outcome.json["blocks"]) == (0, [1, 2], 2)
    assert outcome.json["vector"] == pytest.approx(VECTOR)


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("", "COMMAND"),
        ("radius", "FILE"),
        ("radius t.tns --bogus", "--bogus"),
        ("radius gone.tns", "gone.tns: No such file"),
        ("radius .", "folder"),
        ("radius *.tns", "--scheduler"),
        ("radius t.tns --format xls", "format must be"),
        ("radius t.tns --tol -1", "tol"),
        ("radius t.tns --n 2", "t.tns, line 3"),
        ("radius t.tns --output t.tns", "this is the input"),
        ("radius t.tns --output no/v.txt", "folder does not exist"),
        ("radius t.tns --value v", "--scheduler"),
        ("centrality h.txt --top 0", "--top"),
        ("centrality h.txt --json --csv", "not allowed"),
    ],
)
def test_bad_usage_is_one_line_and_status_2(run, words, cause):
    status, out, err = run(*words.split())
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert cause in err


@pytest.mark.parametrize(("error", "status"), [(MemoryError, 2), (KeyboardInterrupt, 130)])
def test_no_traceback(run, monkeypatch, error, status):
    def fail(*_, **__):
        raise error

    monkeypatch.setattr(tenrho, "spectral_radius", fail)
    outcome = run("radius", "t.tns")
    assert (outcome.status, outcome.err.count("\n")) == (status, 1)


def test_version_and_help(run):
    build = "" if tenrho.threads.THREADED else " (serial: built without threads)"
    assert run("--version")[:2] == (0, f"tenrho {tenrho.__version__}{build}\n")
    assert "example:\n  printf" in run("radius", "--help").out


def test_bars_show_on_a_terminal_only(run, monkeypatch):
    monkeypatch.setattr(inputs, "_PATIENCE", 0)
    assert run("radius", "t.tns").err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    bars = run("radius", "t.tns").err
    assert "reading" in bars and "digits" in bars
    assert run("radius", "t.tns", "--no-progress").err == ""


def test_a_closed_pipe_is_quiet():
    reader, writer = os.pipe()
    os.close(reader)
    command = [sys.executable, "-m", "tenrho", "radius", "t.tns"]
    environment = os.environ | {"PYTHONPATH": str(Path(tenrho.__file__).parents[1])}
    with open(writer, "wb") as pipe:
        done = subprocess.run(command, stdout=pipe, stderr=subprocess.PIPE, env=environment)
    assert (done.returncode, done.stderr) == (0, b"")
