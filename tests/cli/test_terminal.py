"""A terminal obeys escape codes, so those in a label must reach it as text."""

import csv
import io
import os
import sys
from contextlib import suppress

import pytest

import tenrho
from tenrho.cli import main
from tenrho.cli.commands import COMMANDS

tty = pytest.importorskip("tty", reason="needs a pseudo-terminal")

# They clear the screen, set the window's title, start a sequence in 8 bits, and overwrite the line.
LABELS = ["a\x1b[2J", "b\x1b]0;title\x07", "c\x9b31m", "d\re", "\xe9t\xe9"]
SHOWN = [r"a\x1b[2J", r"b\x1b]0;title\x07", r"c\x9b31m", r"d\re", "\xe9t\xe9"]


@pytest.fixture
def on_terminal(tmp_path, monkeypatch):
    """Run the command line with its output on a terminal, and return what the terminal got."""
    monkeypatch.chdir(tmp_path)
    tenrho.write("h.json", tenrho.Hypergraph([LABELS]))

    def run(*arguments):
        screen, device = os.openpty()
        tty.setraw(device)
        arguments = [word.format(terminal=os.ttyname(device)) for word in arguments]
        with open(device, "w", encoding="utf-8") as stream, monkeypatch.context() as patch:
            patch.setattr(sys, "stdout", stream)
            assert main(arguments) == 0
        received = b""
        # Linux ends a closed terminal's output with an error.
        with open(screen, "rb", buffering=0) as stream, suppress(OSError):
            while piece := stream.read(4096):
                received += piece
        return received.decode()

    return run


def first_column(text, separator=","):
    return [row[0] for row in csv.reader(io.StringIO(text), delimiter=separator)]


def test_csv_shows_escape_codes_as_text(on_terminal):
    assert first_column(on_terminal("centrality", "h.json", "--csv")) == ["node", *SHOWN]


def test_a_pipe_gets_the_labels_unchanged(on_terminal, run):
    assert first_column(run("centrality", "h.json", "--csv").out) == ["node", *LABELS]


def test_an_output_file_may_be_a_terminal(on_terminal):
    received = on_terminal("radius", "h.json", "--output", "{terminal}")
    assert first_column(received, "\t")[: len(SHOWN)] == SHOWN


def test_no_command_has_to_escape_its_own_output(on_terminal, monkeypatch):
    monkeypatch.setattr(COMMANDS["radius"], "run", lambda _: LABELS)
    assert on_terminal("radius", "h.json").splitlines() == SHOWN
