"""From the fields of a text to labels: integers if all are whole numbers, and else names."""

import contextlib
import re
import secrets
from decimal import Decimal
from typing import Any, NamedTuple

import numpy as np

from tenrho._kernels.io import tokenizer, vocabulary
from tenrho.arrays import Indices, Offsets
from tenrho.hypergraph.labels import Labels
from tenrho.io.assemble.edges import joined, ranked, remark_on_twins
from tenrho.io.errors import Place, shown
from tenrho.io.streams.encoding import decoded
from tenrho.io.text.lines import Text, is_numeric
from tenrho.io.text.tokens import BREAK, MISSING_WORD, Tokens

#: The code of a cell that holds no label. As an index, it picks the last place of an array.
MISSING = -1

NUMBER = re.compile(r"[-+]?(0|[1-9][0-9]{0,99})(\.[0-9]*)?([eE][-+]?[0-9]{1,2})?")
# These search all the words at once, which have a zero byte on either side.
_NUMERALS = re.compile(r"\0[-+.]*[0-9][-+.0-9eE]*(?=\0)")
_ABSENT = re.compile(rf"\0({MISSING_WORD}|#[A-Z/0]+[!?])(?=\0)")


class Coded(NamedTuple):
    """Some cells, each as a position in the labels, or MISSING."""

    codes: Indices
    labels: Labels


def coded(codes: Indices, labels: list[Any], sort: bool, distinct: bool = False) -> Coded:
    """The same cells with distinct labels, sorted if asked and possible. None is no label."""
    places = np.append(np.arange(len(labels), dtype=np.int32), np.int32(MISSING))
    if not distinct:
        kept = [label for label in dict.fromkeys(labels) if label is not None]
        number = dict(zip([None, *kept], range(MISSING, len(kept)), strict=True))
        places, labels = np.fromiter(map(number.__getitem__, [*labels, None]), np.int32), kept
    with contextlib.suppress(TypeError):
        if sort:
            order = sorted(range(len(labels)), key=labels.__getitem__)
            ranks = np.append(np.argsort(np.array(order, np.int32)), MISSING).astype(np.int32)
            places, labels = ranks[places], list(map(labels.__getitem__, order))
    return Coded(places.take(codes), labels)


class _Vocabulary:
    """The distinct words of a text, numbered as they first appear."""

    def __init__(self) -> None:
        # With a secret seed no file can be made to fill one slot. The numbers do not depend on it.
        self.count, self._seed = 0, secrets.randbits(64)
        self._slots, self._store = np.zeros(1, np.uint64), np.zeros(1, np.uint8)
        self._starts = np.zeros(1, np.int64)

    def numbers(self, text: bytes, spans: Indices) -> Indices:
        most, size = self.count + len(spans) + 1, self._starts[self.count] + len(text) + len(spans)
        if 3 * most > 2 * len(self._slots):
            old, self._slots = self._slots, np.zeros(2 ** (3 * most // 2).bit_length(), np.uint64)
            vocabulary.move_slots(old, self._slots)
            self._starts.resize(len(self._slots), refcheck=False)
        if size >= len(self._store):
            self._store.resize(3 * size // 2, refcheck=False)
        numbers, table = np.empty(len(spans), np.int32), (self._slots, self._store, self._starts)
        self.count = vocabulary.number_words(text, spans, self._seed, *table, self.count, numbers)
        return numbers

    def text(self) -> bytes:
        """The words, each followed by a zero byte."""
        return self._store[: self._starts[self.count]].tobytes()


class LabelReader:
    """The labels in some columns. Batches of plain integers stay arrays, and the rest are words."""

    def __init__(self, text: Text, *, padded: bool, sort: bool = True) -> None:
        """padded says that cells may be missing. Unsorted labels are in order of appearance."""
        self._text, self._padded, self._sort = text, padded, sort
        #: int64 for plain integers, and int32 for the numbers of words.
        self._batches: list[Offsets | Indices] = []
        self._words = _Vocabulary()
        #: Where each word first appears.
        self._lines: list[Offsets] = []

    def add(self, rows: Tokens) -> None:
        if (rows.kinds == tokenizer.INTEGER).all():
            self._batches.append(rows.numbers.astype(np.int64))
            return
        if not self._padded and (empty := rows.empty(slice(None))).any():
            error = rows.fault(int(empty.argmax()), "node")
            raise error._unless("empty cells are to be left out", missing=0)
        text, spans, before = rows.text, np.ascontiguousarray(rows.spans), self._words.count
        if b'""' in text and (rows.kinds == tokenizer.QUOTED).any():
            words = rows.words(np.arange(len(spans)))
            ends = np.cumsum([0, *map(len, words)], dtype=np.int32)
            text, spans = b"".join([*words, b"\n"]), np.column_stack([ends[:-1], ends[1:]])
        numbers = self._words.numbers(text, spans)
        # A new word has a greater number than any before it.
        new = np.flatnonzero(numbers >= before)
        greatest = np.maximum.accumulate(np.append(np.int32(before - 1), numbers[new]))
        self._lines.append(rows.lines_of(new[numbers[new] > greatest[:-1]]))
        self._batches.append(numbers)

    def coded(self) -> Coded:
        batches, self._batches = self._batches, []
        plain = [batch for batch in batches if batch.dtype == np.int64]
        if self._sort and not self._words.count:
            return Coded(*ranked(joined(plain)))
        [spelled] = decoded([self._words.text().replace(BREAK, b"\n")], self._text.source)
        written, self._words = spelled.split("\0")[:-1], _Vocabulary()
        words = list(map(str.strip, written))
        integers = np.unique(joined(plain))
        codes = np.concatenate(
            [b if b.dtype == np.int32 else len(words) + integers.searchsorted(b) for b in batches],
            dtype=np.int32,
        )
        labels = self._labels(words, integers.tolist())
        if plain and not self._sort:
            first = np.full(len(labels), len(codes))
            np.minimum.at(first, codes, np.arange(len(codes)))
            order = np.argsort(first)
            codes, labels = np.argsort(order).astype(np.int32)[codes], [labels[k] for k in order]
        return coded(codes, labels, self._sort, distinct=labels == written)

    def _labels(self, words: list[str], integers: list[int]) -> list[Any]:
        """The label of each. The likes of NA are missing in padded columns, or among numbers."""
        text, spelled = self._text, "\0".join(["", *words, ""])
        absent = [] if text.marked else _ABSENT.findall(spelled)
        missing = {"", *absent} if self._padded else set(absent)
        numbers = all(NUMBER.fullmatch(word) or word in missing for word in words)
        numbers = numbers and len(words) + len(integers) > len(absent)
        for word in absent[:1]:
            what = "missing" if numbers or self._padded else "a node, but may be a missing one"
            doubt = text.context.remark(
                self._place(words, word), f"{shown(word)} is read as {what}"
            )
            text.context.offer("it is missing", doubt, missing=0)
        if numbers:
            return [None if w in missing else self._whole(words, w) for w in words] + integers
        if not text.marked:
            self._check(words, spelled, len(integers), missing)
        labels: list[Any] = [*words, *map(str, integers)]
        return [None if word in missing else word for word in labels] if self._padded else labels

    def _place(self, words: list[str], word: str) -> Place:
        return self._text.at(int(joined(self._lines)[words.index(word)]))

    def _whole(self, words: list[str], word: str) -> int:
        if (number := Decimal(word)) != int(number):
            error = self._place(words, word).error(f"the node {shown(word)} is not a whole number")
            error._unless("each line ends in a weight", weight=True)
            raise error._unless("each line is an entry of a tensor", format="tns")
        return int(number)

    def _check(self, words: list[str], spelled: str, integers: int, missing: set[str]) -> None:
        text, context = self._text, self._text.context
        if "\xa0" in spelled and not text.name_separator:
            word = next(word for word in words if "\xa0" in word)
            cause = f"{shown(word)} is one node: a no-break space does not separate"
            context.remark(self._place(words, word), cause)
        numerals = set(_NUMERALS.findall(spelled))
        if 0 < len(words) - len(numerals) - len(missing - {""}) < len(numerals) + integers:
            word = next((w for w in words if f"\0{w}" not in numerals and w not in missing), "")
            cause = f"the node {shown(word)} is not a number, though most nodes are"
            place = self._place(words, word) if word else None
            if place and context.guessed and is_numeric(text.lines[-1][1], text.separator):
                raise place.error(cause)._unless("it is a name", format="edgelist")
            if place:
                context.remark(place, cause)
        remark_on_twins(words, text.place, context)


def typed(labels: list[str]) -> list[int] | list[str]:
    """Distinct labels as integers if all are written as integers are."""
    if all(re.fullmatch(r"0|-?[1-9][0-9]{0,99}", label) for label in labels):
        return list(map(int, labels))
    return labels
