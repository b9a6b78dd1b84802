"""The one text reader: lines in chunks, with comments, titles and the separator found."""

import copy
import re
from collections.abc import Callable, Iterator
from functools import cached_property
from itertools import chain, islice, starmap

import numpy as np

from tenrho._kernels.io import tokenizer
from tenrho.io.assemble.annotations import annotate
from tenrho.io.errors import Place
from tenrho.io.options import SEPARATORS
from tenrho.io.sniff.totals import without_total
from tenrho.io.streams.documents import GRAPH_ITEM, check_items
from tenrho.io.streams.encoding import loosely, utf8_chunks
from tenrho.io.streams.source import CHUNK, Source, extensions
from tenrho.io.text.tokens import BLANKS, BREAK, Tokens, Values

MAX_LINE = 2**24

#: Titles and headers are sought among this many lines, not counting comments and blank lines.
HEAD_LINES = 200

#: Among names, a header is sought in this many lines.
TITLE_LINES = 5

#: A first line that makes every line below it an edge, with no guess at titles or weights.
MARKER = "# edgelist"

#: The separators that extensions stand for.
SEPARATOR_OF = {".csv": ",", ".tsv": "\t", ".tab": "\t"}

# A spreadsheet's #N/A or #### stands for a number, and must not hide the rest of its line.
_HASH = rb"\#(?!N/A|REF!|DIV/0!|VALUE!|NAME\?|NUM!|NULL!|\#++[,;\t]\d)"
_GLUED = rb"[#%][\w\x80-\xff]"
_LINE_COMMENT = rb"(?:%s|%%|//|```|sep=.(?=\n)).*" % _HASH
_END_COMMENT = re.compile(rb"(?m)^([ \t]*+\d[-+.\deE,; \t]*+)(?<=[ \t])(?:%s|%% |//).*" % _HASH)
# A row whose quotes all open and close where fields do. It may run over several lines.
_QUOTED_ROW = re.compile(
    rb'(?m)^(?![#%])(?:[^"\n]*+(?<![^,;\t| \n])"(?:[^"]++|"")*+"(?=[,;\t| \n]))++[^"\n]*+$'
)
_FILLED_LINE = re.compile(rb"^[ \t,;]*+[^\n].*", re.MULTILINE)
_MARKED = re.compile(rb"%s(?::(?: directed)? weighted)?(?=[\s,;])" % MARKER.encode())
_ANNOTATION = re.compile(rb'(?m)^[#%] tenrho: (\{".*\})')
# What pandas writes above an index and columns that have no names.
_COLUMN_NUMBERS = re.compile(r"([,;])0\1[1](\1\d+)*")
_QUOTES = re.compile(r'"[^"]*"')
_TOKEN = re.compile(r'[^\s,;|"]+')
_LETTER = re.compile(r"[^\W\d_]")
_PLAIN_NUMBERS = re.compile(r"\d[\d., \t]*")
_NUMBER_LIKE = re.compile(
    r"(?i)[^\w]*+(?:\d[\W\d_]*+(?:[ed][-+]?\d+\W*+)?|nan|inf|infinity|na|n/a|null)"
)


class Text:
    """A text file. Its head may be looked at many times, and the whole is read once."""

    def __init__(self, source: Source, *, raw: bool = False) -> None:
        """With raw, comments and a row of totals stay in place."""
        self.source, self.context, self.place = source, source.context, source.place
        self.values = Values(source.context)
        #: The first two comments that might have been labels, like #tag. One may be a header.
        self.glued_comments: list[Place] = []
        #: Whether the last chunk has been handed out.
        self.exhausted = False
        self._raw, self._ended, self._comments = raw, False, 0
        self._samples: dict[str, Tokens] = {}
        chunks = self._whole_lines()
        #: The first lines as they are written, comments and all.
        self.opening = next(chunks, (1, b""))[1]
        marker = None if source.offset else _MARKED.match(self.opening)
        #: The marker of an edge list that tenrho wrote, with its words, if the file has one.
        self.marked = marker[0].decode() if marker else ""
        self._rest = self._to_the_end(
            starmap(self._uncommented, chain([(1, self.opening)], chunks))
        )
        head, filled = [], 0
        for _, chunk in self._rest:
            head.append(chunk)
            filled += sum(1 for _ in islice(_FILLED_LINE.finditer(chunk), HEAD_LINES))
            if filled >= HEAD_LINES or (filled > 4 and sum(map(len, head)) > 4 * CHUNK):
                break
            if sum(map(len, head)) > 5 * MAX_LINE:
                raise self.place.error("the file begins with millions of blank lines")
        self.head = b"".join(head)
        #: Whether the head is the whole file.
        self.complete = self.exhausted

    def at(self, line: int) -> Place:
        return self.place._replace(line=line)

    def chunks(self) -> Iterator[tuple[int, bytes]]:
        """Whole lines, less their comments, with the number of the first."""
        return chain([(1, self.head)], self._rest)

    def rows(self, separator: str, first_line: int = 1) -> Iterator[Tokens]:
        """All the rows from a line on, in batches."""
        for line, chunk in self.chunks():
            if rows := self._split(chunk, separator, line).since(first_line):
                yield rows
        self.values.check(separator)

    def sample(self, separator: str) -> Tokens:
        """The rows of the head."""
        if separator not in self._samples:
            self._samples[separator] = self._split(self.head, separator, 1)
        return self._samples[separator]

    def rewritten(self, change: Callable[[bytes], bytes]) -> "Text":
        """This text with a change made to its lines. It takes this one's place."""
        text = copy.copy(self)
        for name in ("lines", "separator", "name_separator", "titles", "has_names"):
            vars(text).pop(name, None)
        text.head, text._samples = change(self.head), {}
        text._rest = ((line, change(chunk)) for line, chunk in self._rest)
        return text

    def _split(self, chunk: bytes, separator: str, line: int) -> Tokens:
        if b"#" in chunk:
            # After words, a comment starts at a field that is # and a blank. c# and #1 are names.
            before = re.escape(separator.encode()) + b" *" if separator else rb"[ \t]"
            chunk = re.sub(rb'(?m)^((?:[^"\n]|"[^"\n]*+")*?)%s#(?: .*)?$' % before, rb"\1", chunk)
        return Tokens.of(chunk, separator, self.at(line))

    @cached_property
    def lines(self) -> list[tuple[int, str]]:
        """The first lines that hold anything, with their numbers."""
        found, line, start = [], 1, 0
        for match in islice(_FILLED_LINE.finditer(self.head), HEAD_LINES):
            line, start = line + self.head.count(b"\n", start, match.start()), match.start()
            found.append((line, loosely(match[0])))
        if not found:
            raise self.place.error("the file is empty, or holds only comments")
        return found

    @cached_property
    def separator(self) -> str:
        """The separator that gives the most numbers, and then the fewest other fields."""

        def score(separator: str) -> tuple[int, bool, int]:
            kinds = self.sample(separator).kinds
            numbers = int(np.count_nonzero(kinds <= tokenizer.BEYOND))
            # Beside semicolons, a comma is more likely a decimal mark.
            return numbers, separator == ";", numbers - len(kinds)

        if given := self.context.options.separator:
            return SEPARATORS[given]
        present = [sign for sign in SEPARATORS.values() if sign.encode() in self.head]
        return max(present, key=score) if len(present) > 1 else BLANKS

    @cached_property
    def name_separator(self) -> str:
        """The separator in most lines. Tabs and semicolons come first, since names hold commas."""
        if given := self.context.options.separator:
            return SEPARATORS[given]
        lines = [_QUOTES.sub("x", line).strip(" \t,;") for _, line in self.lines]
        lines = [re.sub(r"(?<=[,;])\t", "", line) for line in lines]
        counts = {sign: sum(sign in line for line in lines) for sign in ("\t", ";", ",", "|")}
        best = max(counts, key=counts.__getitem__)
        expected = SEPARATOR_OF.get(extensions(self.place.name)[0])
        spaced = sum(" " in line and best not in line for line in lines)
        return best if counts[best] and (expected or counts[best] >= spaced) else BLANKS

    @cached_property
    def has_names(self) -> bool:
        """Whether the lines are mostly words, rather than numbers under a title."""
        below = self.lines[len(self.titles) :]
        numeric = sum(is_numeric(line, self.separator) for _, line in below)
        return 2 * numeric <= len(below) or len(self.titles) > max(len(below), TITLE_LINES)

    @cached_property
    def comments_above(self) -> list[tuple[int, str]]:
        """The comments above the first line of data, with their numbers."""
        data = self.lines[0 if self.has_names else len(self.titles)][0]
        lines = enumerate(self.opening.split(b"\n", data - 1)[: min(data - 1, HEAD_LINES)], 1)
        trimmed = ((number, loosely(line).strip(' \t,;"')) for number, line in lines)
        return [(number, line) for number, line in trimmed if line.startswith(("#", "%", "//"))]

    @cached_property
    def titles(self) -> list[tuple[int, str]]:
        """The lines of prose or column names above the first line of numbers."""
        numbers = (
            k
            for k, (_, line) in enumerate(self.lines)
            if is_numeric(line, self.separator) and (k or not _COLUMN_NUMBERS.fullmatch(line))
        )
        return self.lines[: next(numbers, None)]

    def body(self) -> Tokens:
        """The rows of the head that lie below the titles. There is at least one."""
        skipped = self.context.options.skip
        if skipped is None:
            skipped = self.titles[-1][0] if self.titles else 0
        body = self.sample(self.separator).since(skipped + 1)
        if not body or len(self.titles) == HEAD_LINES:
            raise self.place.error("the file has no line of numbers")
        return body

    def counts(self, row: Tokens) -> list[int]:
        """A row's numbers if all are whole, else none. Blanks will do where the body has commas."""
        line = dict(self.lines).get(row.place(0).line, "").encode() + b"\n"
        for fields in (row, Tokens.of(line, BLANKS, row.place(0))):
            if ((fields.numbers >= 0) & (fields.numbers == np.floor(fields.numbers))).all():
                return list(map(int, fields.numbers))
        return []

    def _whole_lines(self) -> Iterator[tuple[int, bytes]]:
        """Chunks of whole lines, each end a newline, with the number of the first."""
        line, rest, after_return = 1, b"", False
        for piece in utf8_chunks(self.source):
            chunk = piece.removeprefix(b"\n") if after_return else piece
            after_return = piece.endswith(b"\r") if piece else after_return
            if b"\r" in chunk:
                chunk = chunk.replace(b"\r\n", b"\n").replace(b"\r", b"\n")
            end = chunk.rfind(b"\n") + 1
            if len(rest) + (chunk.find(b"\n") if end else len(chunk)) > MAX_LINE:
                cause = f"the line is longer than the limit of {MAX_LINE // 2**20} MiB"
                raise self.at(line).error(cause)
            lines = rest + memoryview(chunk)[:end]
            # A quote that is still open may close in the next chunk.
            if end and not (b'"' in lines and len(lines) < 2**20 and _count(lines, '"') % 2):
                yield line, lines
                line, rest = line + _count(lines, "\n"), chunk[end:]
            else:
                rest += chunk
        # DOS programs end a file with Ctrl-Z.
        self._ended = True
        if rest := rest.removesuffix(b"\x1a"):
            yield line, rest + b"\n"

    def _to_the_end(self, chunks: Iterator[tuple[int, bytes]]) -> Iterator[tuple[int, bytes]]:
        """The chunks, less a row of totals at the end of the last."""
        line, chunk = next(chunks)
        for following in chunks:
            if self._ended:
                chunk += following[1]
            else:
                yield line, chunk
                line, chunk = following
        self.exhausted = True
        plain = self._raw or self.marked
        yield line, chunk if plain else without_total(chunk, self.at(line), self.context)

    def _uncommented(self, line: int, chunk: bytes) -> tuple[int, bytes]:
        if (zero := chunk.find(b"\0")) >= 0:
            cause = "the file is damaged or binary: it holds the byte 0x00"
            raise self.at(line + chunk.count(b"\n", 0, zero)).error(cause)
        if not chunk.isascii():
            # Files that were joined with cat keep their byte-order marks.
            chunk = chunk.replace("\ufeff".encode(), b"")
        if self._raw:
            return line, chunk
        if b'"' in chunk and _has_open_quote(chunk):
            chunk = _QUOTED_ROW.sub(_on_one_line, chunk)
        if not any(sign in chunk for sign in (b"#", b"%", b"/", b"`", b"=")):
            return line, chunk
        for found in _ANNOTATION.finditer(chunk) if b" tenrho: " in chunk else ():
            annotate(loosely(found[1]), self.place, self.context)
        # A pattern that begins with a newline is sought much faster than one that begins with ^.
        chunk, start = b"\n" + chunk, rb"\n[ \t]*+"
        if self.context.options.comments is False:
            start += rb"(?!%s)" % _GLUED
        for glued in islice(re.finditer(start + _GLUED, chunk), 2 - len(self.glued_comments)):
            self.glued_comments.append(self.at(line + chunk.count(b"\n", 0, glued.start())))
        chunk, count = re.subn(start + _LINE_COMMENT, b"\n", chunk)
        self._comments += count
        check_items(self.source, GRAPH_ITEM * self._comments)
        if any(sign in chunk for sign in (b"#", b"% ", b"//")):
            chunk = _END_COMMENT.sub(rb"\1", chunk)
        return line, chunk[1:]


def _count(chunk: bytes, sign: str) -> int:
    # Several times faster than bytes.count.
    return int(np.count_nonzero(np.frombuffer(chunk, np.uint8) == ord(sign)))


def _has_open_quote(chunk: bytes) -> bool:
    """Whether some line ends within quotes."""
    codes = np.frombuffer(chunk, np.uint8)
    return bool(np.logical_xor.accumulate(codes == ord('"'))[codes == ord("\n")].any())


def _on_one_line(row: re.Match[bytes]) -> bytes:
    """Blank lines take the place of the breaks, so that later lines keep their numbers."""
    return row[0].replace(b"\n", BREAK) + b"\n" * row[0].count(b"\n")


def is_numeric(line: str, separator: str = BLANKS) -> bool:
    """Whether a line is meant as numbers. A damaged one still is, so it is never a title.

    >>> [is_numeric(line) for line in ("1 2 x y z", "l 2 3", "NaN,NaN", "2024 flight data")]
    [True, True, True, False]
    """
    line = line[:10_000]
    if _PLAIN_NUMBERS.fullmatch(line):
        return True
    tokens = line.split(separator) if separator else _TOKEN.findall(line)
    numbers = [bool(_NUMBER_LIKE.fullmatch(token.strip())) for token in tokens]
    if not _LETTER.search(line):
        return any(numbers)
    count, others = sum(numbers), len(numbers) - sum(numbers)
    if numbers[0]:
        return count >= others or numbers[1] or (count >= 3 and separator != BLANKS)
    return (count >= 2 and others == 1) or (count >= 3 and separator != BLANKS)


def separator_for(name: str) -> str:
    """The separator to write in a file of this name."""
    return SEPARATOR_OF.get(extensions(name)[0], " ")
