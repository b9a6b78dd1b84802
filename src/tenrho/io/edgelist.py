"""An edge a line, of numbers or names."""

import re
import unicodedata
from collections.abc import Iterator
from decimal import Decimal
from itertools import chain

import numpy as np

from tenrho._kernels import fields
from tenrho.arrays import Floats, Offsets
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.pattern import offsets
from tenrho.io.columns import NODE, WEIGHT, names_in
from tenrho.io.decoding import decoded
from tenrho.io.edges import (
    check_covered,
    check_names,
    check_unweighted,
    edge_lines,
    joined,
    label_type,
    loss,
    quoted,
    ranked,
    relabelled,
)
from tenrho.io.errors import Place, counted, option, shown
from tenrho.io.rows import BLANKS, DecimalMarks, Rows
from tenrho.io.source import extensions
from tenrho.io.text import SEPARATORS, Text, is_numeric

#: A first line that makes every line below it an edge, with no guess at titles or weights.
MARKER = "# edgelist"

#: The separators that extensions stand for.
SEPARATOR_OF = {".csv": ",", ".tsv": "\t", ".tab": "\t"}

_NUMBER = re.compile(r"[-+]?(0|[1-9][0-9]{0,99})(\.[0-9]*)?([eE][-+]?[0-9]{1,2})?")
_MISSING = re.compile(r"(?i)nan|n/?a|null|none|#n/a|#[a-z/0]+[!?]")
_QUOTES = re.compile(r'"[^"]*"')
_PLAIN = re.compile(r'(?![%`]|//|sep=)[^\s,;|"#]+')


def is_marked(text: Text) -> bool:
    return bool(re.match(rb"%s[\s,;]" % MARKER.encode(), text.opening))


def has_names(text: Text) -> bool:
    """Whether the lines are mostly words, rather than numbers under a title."""
    below = text.lines[len(text.titles) :]
    numeric = sum(is_numeric(line, text.separator) for _, line in below)
    return 2 * numeric <= len(below) or len(text.titles) > max(len(below), 5)


def read_edgelist(text: Text) -> Hypergraph:
    if is_marked(text) and not text.head.strip():
        return Hypergraph([])
    named = is_marked(text) or has_names(text)
    separator = _name_separator(text) if named else text.separator
    first_line, weighted = _start(text, separator, named)
    if separator:
        text.job.note(f"separated by {SEPARATORS[separator]}")
    pins, sizes, weights, marks = _Pins(text), [], [], DecimalMarks(separator)
    for rows in text.rows(separator, first_line):
        if weighted:
            rows.check_width(weighted, weighted, f"the header names {weighted} columns")
            last = rows.columns([weighted - 1])
            marks.watch(last)
            weights.append(last.nonnegative("weight"))
            rows = rows.columns(list(range(weighted - 1)))
        pins.add(rows)
        sizes.append(rows.widths)
    marks.check()
    if not sizes:
        raise text.place.error("the file has no edges below its header")
    H = pins.hypergraph(joined(sizes), np.concatenate(weights) if weights else None)
    if text.job.guessed and not named:
        _doubt_format(text, H, joined(sizes))
    return H


def _name_separator(text: Text) -> str:
    """The separator in most lines. Tabs and semicolons come first, since names hold commas."""
    lines = [_QUOTES.sub("x", line).strip(" \t,;") for _, line in text.lines]
    lines = [re.sub(r"(?<=[,;])\t", "", line) for line in lines]
    counts = {sign: sum(sign in line for line in lines) for sign in ("\t", ";", ",", "|")}
    best = max(counts, key=counts.__getitem__)
    expected = SEPARATOR_OF.get(extensions(text.place.name)[0])
    spaced = sum(" " in line and best not in line for line in lines)
    return best if counts[best] and (expected or counts[best] >= spaced) else BLANKS


def _start(text: Text, separator: str, named: bool) -> tuple[int, int]:
    """The line of the first edge, and the number of columns if the last holds weights."""
    if is_marked(text):
        return 1, 0
    sample = text.sample(separator)
    above = min(len(sample), 5) if named else len(text.titles)
    for row in range(above):
        names = names_in(sample[row : row + 1])
        weighted = len(names) > 1 and bool(WEIGHT.fullmatch(names[-1]))
        nodes = names[: len(names) - weighted]
        if _names_nodes(nodes, names_in(sample[row + 1 : row + 50])) or (weighted and not named):
            text.job.note("with column names" + " and weights" * weighted)
            skipped = row if named else above - 1
            if named and row:
                text.job.doubt(sample.place(0), "the lines above the column names are skipped")
            return sample.place(skipped).line + 1, len(names) * weighted
        if not named and any(map(WEIGHT.fullmatch, names)) and len(names) == sample.usual_width:
            raise sample.place(row).error("the column of weights must be the last")
    if named:
        _check_names(text, sample)
        return 1, 0
    if above:
        advice = f"if they are edges, make {MARKER!r} the first line"
        cause = f"{counted(above, 'line')} of text above the numbers skipped as a title; {advice}"
        text.job.doubt(sample.place(0), cause)
    return text.titles[-1][0] + 1 if above else 1, 0


def _names_nodes(names: list[str], below: list[str]) -> bool:
    """Whether a line holds column names, like source,target. node1,node2 may also be an edge."""
    if not all(map(NODE.fullmatch, names)):
        return False
    return not any(map(NODE.fullmatch, below)) or not any(name[-1].isdigit() for name in names)


def _check_names(text: Text, sample: Rows) -> None:
    """Any word can be a name, so titles and weights would pass for nodes without a sign."""
    advice = f"if these are nodes, make {MARKER!r} the first line"
    first, last = sample.numbers[sample.indptr[:-1]], sample.numbers[sample.indptr[1:] - 1]
    numbers_last = np.isfinite(last[1:] if len(last) > 2 else last).all()
    if sample.widths.min() > 2 and numbers_last and np.isnan(first).all():
        raise sample.place(0).error(
            "each line ends in a number; if that is a weight, put a header like "
            f"'source target weight' above, and {advice}"
        )
    gaps = np.flatnonzero(np.diff(sample.lines) > 1)
    if len(gaps) == 1 and gaps[0] < min(4, len(sample) // 2):
        cause = "the lines above the gap are read as edges; if they are a title, begin them with #"
        text.job.doubt(sample.place(0), cause)
    elif sample.word(0).lower().startswith(("<!doctype", "<html", "<?xml")):
        raise sample.place(0).error("this is a web page or XML, not an edge list")


class _Pins:
    """The members of the edges. Batches of plain integers stay arrays, and the rest are words."""

    def __init__(self, text: Text) -> None:
        self._text = text
        #: A plain integer as itself, and word k as -1 - k.
        self._batches: list[Offsets] = []
        self._words: dict[bytes, int] = {}
        self._lines: list[Offsets] = []

    def add(self, rows: Rows) -> None:
        rows.check_quotes()
        if (empty := rows.spans[:, 0] == rows.spans[:, 1]).any():
            raise rows.fault(int(empty.argmax()), "node")
        written = np.flatnonzero(rows.kinds != fields.INTEGER)
        codes = np.where(rows.kinds == fields.INTEGER, rows.numbers, 0).astype(np.int64)
        if len(written):
            known = self._words
            before = len(known)
            numbers = np.array([known.setdefault(word, len(known)) for word in rows.words(written)])
            distinct, first = np.unique(numbers, return_index=True)
            self._lines.append(rows.lines_of(written[first[distinct >= before]]))
            codes[written] = -1 - numbers
        self._batches.append(codes)

    def hypergraph(self, sizes: Offsets, weights: Floats | None) -> Hypergraph:
        members, codes = ranked(joined(self._batches))
        if not self._words:
            return Hypergraph._from_arrays(offsets(sizes), members, weights, codes)
        words = [word.strip() for word in decoded(list(self._words), self._text.source)]
        integers = codes[len(words) :].tolist()
        labels: list[int] | list[str]
        if all(map(_NUMBER.fullmatch, words)):
            labels = [*map(self._whole, words, range(len(words)))][::-1] + integers
        else:
            self._check(words, len(integers))
            labels = [*words[::-1], *map(str, integers)]
        return relabelled(sizes, members, weights, labels)

    def _place(self, word: int) -> Place:
        return self._text.at(int(joined(self._lines)[word]))

    def _whole(self, word: str, position: int) -> int:
        if (number := Decimal(word)) != int(number):
            raise self._place(position).error(
                f"the node {shown(word)} is not a whole number; if it is a weight, put a header "
                f"like 'source target weight' above, or give {option('format', 'tns')} for entries"
            )
        return int(number)

    def _check(self, words: list[str], integers: int) -> None:
        text = self._text
        if is_marked(text):
            return
        names = [k for k, word in enumerate(words) if not re.fullmatch(r"[-+.0-9eE]+", word)]
        for position, word in enumerate(words):
            if word.startswith("{") and word.endswith(("}", ":")):
                cause = f"{shown(word)} is edge data; have NetworkX write the list with data=False"
                raise self._place(position).error(cause)
            if _MISSING.fullmatch(word):
                cause = f"{shown(word)} is read as a node, but may stand for a missing one"
                text.job.doubt(self._place(position), cause)
        if names and 2 * len(names) < integers + len(words):
            cause = f"the node {shown(words[names[0]])} is not a number, though most nodes are"
            if text.job.guessed:
                raise self._place(names[0]).error(
                    f"{cause}; if so, give {option('format', 'edgelist')}"
                )
            text.job.doubt(self._place(names[0]), cause)
        if text.glued_comment and names:
            text.job.doubt(
                text.glued_comment, "skipped as a comment; if it is an edge, quote its names"
            )
        if len({unicodedata.normalize("NFC", word) for word in words}) < len(set(words)):
            cause = (
                "some names look the same but are spelled differently in Unicode, and stay apart"
            )
            text.job.doubt(text.place, cause)


def _doubt_format(text: Text, H: Hypergraph, sizes: Offsets) -> None:
    """Other formats are lines of integers too. Their headers give them away."""
    first, below = text.body()[:1].numbers.tolist(), len(sizes) - 1
    if len(first) == 3 and first[2] == below and (sizes[1:] == 2).all():
        other = f"a matrix under its size line; if it is, give {option('format', 'mtx')}"
    elif 2 <= len(first) <= 3 and below in (first[0], first[0] + first[1]) and H.n <= first[1] + 9:
        other = f"an hMETIS file; if it is, give {option('format', 'hgr')}"
    elif (sizes == 2).all():
        other = f"a directed graph; for the entries of its matrix give {option('values', False)}"
    else:
        return
    confirm = f"to confirm this reading give {option('format', 'edgelist')}"
    text.job.doubt(
        text.place, f"read as an undirected edge a line, but may be {other}, and {confirm}"
    )


def write_edgelist(H: Hypergraph, separator: str, settled: bool) -> Iterator[str]:
    """settled says that the file's name tells its format, so that numbers need no marker."""
    check_unweighted(H, "edgelist")
    check_covered(H, "edgelist")
    words = list(map(str, H.nodes))
    if label_type(H, "edgelist") is str:
        if all(map(_NUMBER.fullmatch, words)):
            raise loss("edgelist", "the type of labels that are text but look like numbers")
        check_names(words, "edgelist")
        words = [word if _PLAIN.fullmatch(word) else quoted(word) for word in words]
    elif settled and words:
        return edge_lines(H, words, separator)
    return chain([f"{MARKER}\n"], edge_lines(H, words, separator))
