"""Past a limit the refusal is clear under a 2 GB cap on memory, and Ctrl-C stops a read."""

import _thread
import gzip
import io
import json
import os
import subprocess
import sys
import zipfile

import numpy as np
import pytest

import tenrho
from tenrho.io.streams import documents, source
from tenrho.io.text.lines import MAX_LINE

CAPPED = """
import json, resource, sys
from contextlib import redirect_stderr
from io import StringIO
from tenrho.cli import main

resource.setrlimit(resource.RLIMIT_AS, (2 * 10**9, 2 * 10**9))
results = {}
for name in sys.argv[1:]:
    with redirect_stderr(StringIO()) as errors:
        results[name] = main(["radius", name]), errors.getvalue()
print(json.dumps(results))
"""


def gigabyte_of(unit):
    return gzip.compress(unit * (2**22 // len(unit))) * 256


METADATA = b'{"incidences":[],"metadata":{"a":['


def packed(start, unit, end):
    """The unit fills 120 MiB, which is within the limit on expansion."""
    body = gzip.compress(unit * (2**22 // len(unit))) * 30
    return gzip.compress(start) + body + gzip.compress(end)


def archive(shape, size):
    """An npz whose data claims a shape, and has size bytes."""
    file = io.BytesIO()
    np.savez(file, shape=[2, 2], coords=[[0], [0]])
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    with zipfile.ZipFile(file, "a", zipfile.ZIP_DEFLATED) as npz, npz.open("data.npy", "w") as data:
        np.lib.format.write_array_header_1_0(data, header)
        data.write(bytes(size))
    return file.getvalue()


CASES = {
    "index.tns": (lambda: b"1 1 1 1\n2 2 2 1\n1 1000000000000 1 1\n", "line 3: the index"),
    "large.tns": (lambda: b"1 1 1\n2000000000 2000000000 1\n", "out of memory"),
    "count.tns": (lambda: b"sptensor\n2\n2 2\n1000000000000000\n1 1 1\n", "header declares"),
    "sizes.tns": (lambda: b"2\n1000000000000 1000000000000\n1 1 1\n", "needs sides from 1 to"),
    "order.tns": (lambda: b"1 " * 10**5, "order must be from 2 to 1,000"),
    "count.mtx": (lambda: b"2 2 1000000000000000\n1 1 1\n", "header declares"),
    "dense.mtx": (lambda: b"1000000000 1000000000\n1\n", "header declares"),
    "edges.hgr": (lambda: b"1000000000000000 2\n1 2\n", "header declares"),
    "nodes.hgr": (lambda: b"1 1000000000000\n1 2\n", "past the limit"),
    "line.txt": (lambda: b"1 2\n" + b"7" * (MAX_LINE + 1), "line 2: the line is longer"),
    "deep.json": (lambda: b'{"metadata":' + b"[" * 10**6, "nested deeper"),
    "claim.npz": (lambda: archive((10**15,), 8), "claims the shape"),
    "bomb.npz": (lambda: archive((2**24 + 1,), 2**27 + 8), "expands past the limit"),
    "zeros.tns.gz": (lambda: gigabyte_of(b"\0"), "binary file"),
    "digits.tns.gz": (lambda: gigabyte_of(b"0"), "expands past the limit"),
    "entries.tns.gz": (lambda: gigabyte_of(b"0 0 0 0\n"), "expands past the limit"),
    "lists.json.gz": (lambda: packed(METADATA, b"[],", b"0]}}"), "limit on memory"),
    "zeros.json.gz": (lambda: packed(METADATA, b"0,", b"0]}}"), "limit on memory"),
    "words.json.gz": (lambda: packed(METADATA, b'"ab",', b"0]}}"), "limit on memory"),
    "plain.json": (lambda: METADATA + b"{}," * 2**22 + b"0]}}", "limit on memory"),
    "xgi.json.gz": (lambda: packed(b'{"edge-dict":{"e":[', b"0,", b"0]}}"), "limit on memory"),
    "tags.gexf.gz": (lambda: packed(b"<gexf>", b"<a/>", b"</gexf>"), "limit on memory"),
    "keys.gml.gz": (lambda: packed(b"graph [", b"a[]", b"]"), "limit on memory"),
    "entity.graphml": (lambda: b'<!DOCTYPE g [<!ENTITY a "aa">]><graphml/>', "declares entities"),
    "deep.graphml": (lambda: b"<graphml>" + b"<a>" * 999 + b"</a>" * 999 + b"</graphml>", "nested"),
    "count.net": (lambda: b"*Vertices 2000000000\n", "limit on memory"),
    "comments.tns.gz": (lambda: packed(b"", b"# a\n", b"1 1 1\n"), "limit on memory"),
    "blanks.json.gz": (lambda: gigabyte_of(b" "), "expands past the limit"),
}


@pytest.fixture(scope="module")
def outcomes(tmp_path_factory):
    if sys.platform != "linux":
        pytest.skip("needs a cap on address space, which only Linux enforces")
    folder = tmp_path_factory.mktemp("limits")
    for name, (content, _) in CASES.items():
        (folder / name).write_bytes(content())
    command = [sys.executable, "-c", CAPPED, *(str(folder / name) for name in CASES)]
    environment = os.environ | {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    printed = subprocess.run(command, capture_output=True, check=True, env=environment).stdout
    return dict(zip(CASES, json.loads(printed).values(), strict=True))


@pytest.mark.memory
@pytest.mark.parametrize("name", CASES)
def test_the_refusal_is_one_clear_line(outcomes, name):
    status, errors = outcomes[name]
    assert (status, errors.count("\n")) == (2, 1)
    assert name in errors and CASES[name][1] in errors


def test_a_small_archive_may_expand_freely(saved):
    T = tenrho.read(saved("t.tns.gz", gzip.compress(b"1 1 1\n" * 10**5)))
    assert T.apply([1]) == [10**5]


def test_nesting_up_to_the_limit_and_brackets_in_strings(saved):
    depth = documents.MAX_NESTING - 2
    deep = f'{{"incidences": [], "metadata": {{"\\"{"[" * 500}": {"[" * depth}{"]" * depth}}}}}'
    assert tenrho.read(saved("h.json", deep)).n == 0


class Endless(io.RawIOBase):
    """A stream that presses Ctrl-C part of the way in, and counts its chunks."""

    def __init__(self, opening, line):
        self.pending, self.line, self.chunks = opening, line, 0

    def read(self, size):
        self.chunks += size > 0
        if self.chunks == 6:
            _thread.interrupt_main()
        self.pending += self.line * (size // len(self.line) + 1)
        data, self.pending = self.pending[:size], self.pending[size:]
        return data


@pytest.mark.parametrize(
    ("format", "opening", "line"),
    [
        ("tns", b"", b"1 2 3 4.5\n"),
        ("mtx", b"2 2 999999999\n", b"1 2 3\n"),
        ("edgelist", b"", b"ann bob\n"),
        ("hgr", b"999999999 2\n", b"1 2\n"),
        ("hif", b'{"incidences": [', b'{"edge": 1, "node": 1},'),
    ],
)
def test_ctrl_c_stops_an_endless_read(format, opening, line):
    stream = Endless(opening, line)
    with pytest.raises(KeyboardInterrupt):
        tenrho.read(stream, format)
    assert stream.chunks * source.CHUNK < 2**22
