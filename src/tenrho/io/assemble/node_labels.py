"""From the fields of an edge list to nodes: integers if all are whole numbers, and else names."""

import re
from collections import defaultdict
from decimal import Decimal
from itertools import count
from typing import Any

import numpy as np

from tenrho._kernels.io import tokenizer
from tenrho.arrays import Indices, Offsets
from tenrho.hypergraph.labels import Labels
from tenrho.io.assemble.edges import joined, ranked, warn_of_twins
from tenrho.io.assemble.graphs import MISSING
from tenrho.io.errors import Place, option, shown
from tenrho.io.streams.encoding import decoded
from tenrho.io.text.lines import Text, is_numeric
from tenrho.io.text.tokens import Tokens

NUMBER = re.compile(r"[-+]?(0|[1-9][0-9]{0,99})(\.[0-9]*)?([eE][-+]?[0-9]{1,2})?")
_NUMERAL = re.compile(r"[-+.]*[0-9][-+.0-9eE]*")
_MISSING = re.compile(r"(?i)nan|n/?a|null|none|#n/a|#[a-z/0]+[!?]")


class NodeLabels:
    """The members of the edges. Batches of plain integers stay arrays, and the rest are words."""

    def __init__(self, text: Text, *, blanks: bool, padded: bool, header_line: int = 0) -> None:
        """blanks says that spaces separate the fields, and padded that some may be missing."""
        self._text, self._blanks, self._padded = text, blanks, padded
        self._header_line = header_line
        #: A plain integer as itself, and word k as -1 - k.
        self._batches: list[Offsets] = []
        self._words: dict[bytes, int] = defaultdict(count().__next__)
        #: Where each word first appears.
        self._lines: list[Offsets] = []

    def add(self, rows: Tokens) -> None:
        plain = rows.kinds == tokenizer.INTEGER
        if plain.all():
            self._batches.append(rows.numbers.astype(np.int64))
            return
        if not self._padded and (empty := rows.empty(slice(None))).any():
            raise rows.fault(int(empty.argmax()), "node")
        written = np.flatnonzero(~plain)
        codes = np.where(plain, rows.numbers, 0).astype(np.int64)
        before = len(self._words)
        numbers = np.fromiter(map(self._words.__getitem__, rows.words(written)), np.int64)
        # A new word has a greater number than any before it.
        greatest = np.maximum.accumulate(np.append(before - 1, numbers))
        self._lines.append(rows.lines_of(written[numbers > greatest[:-1]]))
        codes[written] = -1 - numbers
        self._batches.append(codes)

    def numbered(self) -> tuple[Indices, Labels]:
        """Each field as a position in the sorted labels, or MISSING, and those labels."""
        members, codes = ranked(joined(self._batches))
        if not self._words:
            return members, codes
        words = [word.strip() for word in decoded(list(self._words), self._text.source)]
        integers = codes[len(words) :].tolist()
        missing = self._missing(words, bool(integers))
        labels: list[Any]
        if all(NUMBER.fullmatch(word) or word in missing for word in words):
            labels = [None if w in missing else self._whole(w, k) for k, w in enumerate(words)]
            labels = labels[::-1] + integers
        else:
            if not self._text.marked:
                self._check(words, len(integers), missing)
            labels = [None if word in missing else word for word in words[::-1]]
            labels += map(str, integers)
        nodes = sorted(set(labels) - {None})
        number = {None: MISSING, **dict(zip(nodes, range(len(nodes)), strict=True))}
        return np.fromiter(map(number.__getitem__, labels), np.int32, len(labels))[members], nodes

    def in_order(self) -> tuple[Indices, Labels]:
        """As numbered, but with the labels in order of appearance."""
        members, labels = self.numbered()
        # MISSING, being -1, has the last place.
        first = np.full(len(labels) + 1, len(members))
        np.minimum.at(first, members, np.arange(len(members)))
        order = np.argsort(first[:-1])
        places = np.append(np.argsort(order), MISSING).astype(np.int32)
        return places[members], np.asarray(labels, object)[order]

    def _missing(self, words: list[str], integers: bool) -> set[str]:
        """The likes of NA are no nodes in padded columns, or among numbers."""
        absent = [k for k, word in enumerate(words) if _MISSING.fullmatch(word)]
        if absent and not self._text.marked:
            numbers = sum(map(bool, map(NUMBER.fullmatch, words)))
            if self._padded or ((integers or numbers) and numbers + len(absent) == len(words)):
                cause = f"{shown(words[absent[0]])} is read as missing, and is no node"
                self._text.context.warn(self._place(absent[0]), cause)
                return {"", *map(words.__getitem__, absent)}
        return {""} if self._padded else set()

    def _place(self, word: int) -> Place:
        return self._text.at(int(joined(self._lines)[word]))

    def _whole(self, word: str, position: int) -> int:
        if (number := Decimal(word)) != int(number):
            raise self._place(position).error(
                f"the node {shown(word)} is not a whole number; if each line ends in a weight give "
                f"{option('weight', True)}, and for a tensor's entries {option('format', 'tns')}"
            )
        return int(number)

    def _check(self, words: list[str], integers: int, missing: set[str]) -> None:
        text = self._text
        names = [
            k for k, word in enumerate(words) if not (word in missing or _NUMERAL.fullmatch(word))
        ]
        if self._blanks and (joined_up := [k for k in names if "\xa0" in words[k]]):
            cause = f"{shown(words[joined_up[0]])} is one node: a no-break space does not separate"
            text.context.warn(self._place(joined_up[0]), cause)
        for position, word in enumerate(words):
            if _MISSING.fullmatch(word) and word not in missing:
                cause = f"{shown(word)} is read as a node, but may stand for a missing one"
                text.context.warn(self._place(position), cause)
        if names and 2 * len(names) < integers + len(words):
            cause = f"the node {shown(words[names[0]])} is not a number, though most nodes are"
            if text.context.guessed and is_numeric(text.lines[-1][1], text.separator):
                raise self._place(names[0]).error(
                    f"{cause}; if so, give {option('format', 'edgelist')}"
                )
            text.context.warn(self._place(names[0]), cause)
        glued = [place for place in text.glued_comments if place.line != self._header_line]
        if glued and names:
            text.context.warn(glued[0], "skipped as a comment; if it is an edge, quote its names")
        warn_of_twins(words, text.place, text.context)


def typed(labels: list[str]) -> list[int] | list[str]:
    """Distinct labels as integers if all are written as integers are."""
    if all(re.fullmatch(r"0|-?[1-9][0-9]{0,99}", label) for label in labels):
        return list(map(int, labels))
    return labels
