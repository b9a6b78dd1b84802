"""Some lines of a file, cut into fields."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tenrho._kernels.io import tokenizer
from tenrho.arrays import Floats, Indices
from tenrho.io.context import ReadContext
from tenrho.io.errors import Place, ReadError, counted, shown
from tenrho.io.streams.encoding import loosely

#: The separator that stands for any run of spaces and tabs.
BLANKS = ""

#: What stands for a line break within quotes, so that each row is one line.
BREAK = b"\x1e"

#: What people and programs write for a missing value.
MISSING_WORD = r"(?i:nan|n/?a|null|none|#n/a)"

#: Above this, whole numbers are not exact as doubles.
EXACT = 2**53


@dataclass(frozen=True)
class Tokens:
    """Row r holds the fields indptr[r] to indptr[r + 1]. A blank line makes no row."""

    text: bytes
    start: Place
    lines: Indices  # of each row, counted from the start
    indptr: Indices
    spans: Indices  # of each field, in the text
    numbers: Floats  # NaN for a field that is no number
    kinds: NDArray[np.uint8]

    @classmethod
    def of(cls, text: bytes, separator: str, start: Place) -> "Tokens":
        """Split a text that is empty or ends in a newline."""
        room = len(text) + 1
        lines, indptr = np.empty(room, np.int32), np.zeros(1, np.int32)
        spans = np.empty((room, 2), np.int32)
        numbers, kinds = np.empty(room), np.empty(room, np.uint8)
        rows = count = 0
        if text.endswith(b"\n"):
            indptr = np.empty(room, np.int32)
            code = ord(separator) if separator else 0
            rows, count = tokenizer.split(text, code, lines, indptr, spans, numbers, kinds)
        cut = (lines[:rows], indptr[: rows + 1], spans[:count], numbers[:count], kinds[:count])
        return cls(text, start, *cut)

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, rows: slice) -> "Tokens":
        first, last, _ = rows.indices(len(self))
        indptr = self.indptr[first : max(first, last) + 1]
        part = self._taking(slice(indptr[0], indptr[-1]), indptr - indptr[0])
        return replace(part, lines=self.lines[first:last])

    def since(self, line: int) -> "Tokens":
        """The rows from a line of the file on."""
        if line <= self.start.line:
            return self
        return self[int(np.searchsorted(self.lines, line - self.start.line)) :]

    def before(self, line: int) -> "Tokens":
        return self[: len(self) - len(self.since(line))]

    def columns(self, chosen: Sequence[int]) -> "Tokens":
        """Some fields of each row, by position. -1 is the last, and an absent field is empty."""
        indptr = len(chosen) * np.arange(len(self) + 1, dtype=np.int32)
        width = int(self.widths.min(initial=2**31 - 1))
        if len(self.kinds) == width * len(self) and max(chosen) < width:
            # In rows of one width, a column is a view.
            if len(chosen) == 1:
                return self._taking(slice(chosen[0] % width, None, width), indptr)
            if list(chosen) == list(range(width)):
                return self
        starts, ends = self.indptr[:-1, None], self.indptr[1:, None]
        fields = (ends if -1 in chosen else starts) + np.array(chosen, np.int32)
        absent = (fields >= ends).ravel()
        part = self._taking(np.where(absent, 0, fields.ravel()), indptr)
        part.spans[absent], part.numbers[absent], part.kinds[absent] = 0, np.nan, tokenizer.WORD
        return part

    def empty(self, fields: NDArray[Any] | slice) -> NDArray[np.bool_]:
        return self.spans[fields, 0] == self.spans[fields, 1]

    def without(self, positions: NDArray[Any]) -> "Tokens":
        """The same rows, less the fields at some increasing positions."""
        indptr = (self.indptr - np.searchsorted(positions, self.indptr)).astype(np.int32)
        return self._taking(np.delete(np.arange(len(self.kinds)), positions), indptr)

    def _taking(self, kept: NDArray[Any] | slice, indptr: Indices) -> "Tokens":
        # take is several times faster than indexing rows.
        spans = self.spans[kept] if isinstance(kept, slice) else self.spans.take(kept, axis=0)
        numbers, kinds = self.numbers[kept], self.kinds[kept]
        return replace(self, indptr=indptr, spans=spans, numbers=numbers, kinds=kinds)

    @cached_property
    def widths(self) -> Indices:
        return np.diff(self.indptr)

    @property
    def usual_width(self) -> int:
        """The commonest width, or the greatest of several."""
        counts = np.bincount(self.widths, minlength=1)
        return len(counts) - 1 - int(counts[::-1].argmax())

    def place(self, row: int) -> Place:
        return self.start._replace(line=self.start.line + int(self.lines[row]))

    def place_of(self, field: int) -> Place:
        return self.start._replace(line=int(self.lines_of(np.array(field))))

    def lines_of(self, positions: NDArray[Any]) -> NDArray[Any]:
        rows = np.searchsorted(self.indptr, positions, "right") - 1
        return self.start.line + self.lines[rows].astype(np.int64)

    def words(self, positions: NDArray[Any]) -> list[bytes]:
        """Some fields as they are written, less their quotes."""
        words = list(map(self.text.__getitem__, map(slice, *self.spans[positions].T.tolist())))
        if b'""' in self.text:
            for k in np.flatnonzero(self.kinds[positions] == tokenizer.QUOTED):
                words[k] = words[k].replace(b'""', b'"')
        return [word.replace(BREAK, b"\n") for word in words] if BREAK in self.text else words

    def texts(self) -> list[str]:
        """All the fields, for comparing or showing."""
        joined = b"\0".join([*self.words(np.arange(len(self.kinds))), b""])
        return list(map(str.strip, loosely(joined).split("\0")[:-1]))

    def row(self, row: int) -> list[str]:
        return self[row : row + 1].texts()

    def word(self, field: int) -> str:
        return loosely(self.text[slice(*self.spans[field])])

    def check_width(
        self, least: int, most: int, expected: str, names: Sequence[Hashable] = ()
    ) -> None:
        """names are those of the columns, for the message."""
        widths = self.widths
        if len(self) and not least <= widths.min() <= widths.max() <= most:
            row = int(np.argmax((widths < least) | (widths > most)))
            self[row : row + 1].check_quotes()
            width, end = int(widths[row]), self.spans[self.indptr[row + 1] - 1, 1]
            if width < least and re.match(rb'"? *[,;\t|]', self.text[end : end + 9]):
                column = shown(names[width]) if names[width:] else f"at position {width}"
                raise self.place(row).error(f"the cell in the column {column} is empty")
            fault = "short or truncated" if width < least else "too long"
            found = counted(width, "field")
            raise self.place(row).error(f"the line is {fault}: it has {found}, but {expected}")

    def check_quotes(self) -> None:
        if (unclosed := self.kinds == tokenizer.UNCLOSED).any():
            raise self.fault(int(unclosed.argmax()), "field")

    def whole(self, noun: str, most: int = EXACT) -> Floats:
        """The numbers, which must be whole and from 0 to most."""
        bad = ~((self.numbers >= 0) & (self.numbers <= most))
        bad |= self.numbers != np.floor(self.numbers)
        if bad.any():
            raise self.fault(int(bad.argmax()), noun, most)
        return self.numbers

    def nonnegative(self, noun: str) -> Floats:
        if not (good := self.numbers >= 0).all():
            raise self.fault(int(good.argmin()), noun)
        return self.numbers

    def fault(self, field: int, noun: str, most: int = EXACT) -> ReadError:
        """The error for a field that is not the number wanted."""
        word, number, kind = self.word(field), self.numbers[field], self.kinds[field]
        if not word:
            return self.place_of(field).error(f"a field is empty, so its {noun} is missing")
        if kind == tokenizer.UNCLOSED:
            cause = "opens a quote that does not close at its end"
        elif kind == tokenizer.BEYOND:
            cause = "is beyond the range of a double"
        elif word.lower().lstrip("+-") in ("inf", "infinity"):
            cause = "is infinite"
        elif np.isnan(number):
            cause = "is not a number"
        elif number < 0:
            cause = "is negative"
        elif number > most:
            cause = f"is past the limit of {most:,}"
        else:
            cause = "is not a whole number"
        return self.place_of(field).error(f"the {noun} {shown(word)} {cause}")


class Values:
    """Reads a file's weights or values, and watches for marks that may separate thousands."""

    def __init__(self, context: ReadContext) -> None:
        self._context = context
        self._first: dict[int, tuple[Place, str]] = {}

    def of(self, fields: Tokens, noun: str, missing: float | None = None) -> Floats:
        """The fields as nonnegative numbers. missing stands for an empty one, or for NA."""
        decimal = self._context.options.decimal
        if decimal or missing is not None:
            fields = _respelled(fields, decimal, missing)
        self._watch(fields)
        try:
            return fields.nonnegative(noun)
        except ReadError as error:
            word = fields.word(int((fields.numbers >= 0).argmin())).strip()
            if absent := re.fullmatch(f"{MISSING_WORD}?", word):
                error._unless(f"a missing {noun} is 0", missing=0)
            elif re.fullmatch(r"\d[\d.,' \xa0\u202f]+", word):
                _with_both_marks(error)
            if noun == "weight":
                if absent:
                    error._unless("a missing weight is 1", missing=1)
                error._unless("each edge counts as 1", weight=False)
            raise

    def _watch(self, rows: Tokens) -> None:
        for kind in range(tokenizer.POINT, min(rows.kinds.max(initial=0) + 1, tokenizer.BEYOND)):
            if kind not in self._first and (marked := rows.kinds == kind).any():
                field = int(marked.argmax())
                self._first[kind] = rows.place_of(field), rows.word(field)

    def check(self, separator: str) -> None:
        """1,234 is a fraction only where commas are plainly decimal, and 1.234 only where not."""
        seen, context = self._first, self._context
        if context.options.decimal:
            return
        commas = tokenizer.COMMA in seen or (separator == ";" and tokenizer.GROUPED_COMMA in seen)
        points = tokenizer.POINT in seen or tokenizer.GROUPED_POINT in seen
        doubtful = {tokenizer.GROUPED_POINT: commas, tokenizer.GROUPED_COMMA: points or not commas}
        for kind in doubtful:
            if doubtful[kind] and kind in seen:
                place, word = seen[kind]
                cause = f"the mark in {shown(word)} may be decimal or may separate thousands"
                raise _with_both_marks(place.error(cause))
        if separator == ";" and tokenizer.GROUPED_POINT in seen and tokenizer.POINT not in seen:
            place, word = seen[tokenizer.GROUPED_POINT]
            doubt = f"{place}: the point in {shown(word)} is read as decimal, but beside semicolons"
            context.offer(
                "the decimal mark is a comma", f"{doubt} it may separate thousands", decimal=","
            )
            context.settle(decimal=".")


def _with_both_marks(error: ReadError) -> ReadError:
    error._unless("the decimal mark is a point", decimal=".")
    return error._unless("the decimal mark is a comma", decimal=",")


def _respelled(fields: Tokens, decimal: str | None, missing: float | None) -> Tokens:
    """The fields, with numbers for those that group their thousands and those that are missing."""
    mark = re.escape(decimal or ".")
    grouped = re.compile(
        rf"(\d{{1,3}}(?:(?!{mark})[.,' \xa0\u202f]\d{{3}}){{1,5}})(?:{mark}(\d+))?"
    )
    odd = np.flatnonzero((fields.kinds >= tokenizer.GROUPED_POINT) | np.isnan(fields.numbers))
    words = fields.words(odd)
    meant = {}
    for word in set(words):
        if decimal and (found := grouped.fullmatch(loosely(word))):
            meant[word] = float(re.sub(r"\D", "", found[1]) + f".{found[2] or 0}")
        elif missing is not None and re.fullmatch(f"{MISSING_WORD}?", loosely(word).strip()):
            meant[word] = missing
    numbers = fields.numbers.copy()
    numbers[odd] = list(map(meant.get, words, numbers[odd].tolist()))
    return replace(fields, numbers=numbers)
