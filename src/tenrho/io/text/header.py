"""The line that names a table's columns, and what the columns below it hold."""

import re
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from tenrho._kernels.io import tokenizer
from tenrho.arrays import Floats
from tenrho.io.assemble import names, positions
from tenrho.io.assemble.columns import Column, ColumnRoles, Content, Heading
from tenrho.io.context import ReadContext, ReadOptions
from tenrho.io.errors import Place
from tenrho.io.streams.encoding import loosely
from tenrho.io.text.lines import MARKER, TITLE_LINES, Text
from tenrho.io.text.tokens import BLANKS, Tokens

#: A longer line is no header, and its fields are not looked at one by one.
MAX_COLUMNS = 2000

SECOND_HEADER = "skipped as a row of units, or a second row of the header"

_DATE = re.compile(r"\d{4}([-/])\d\d\1\d\d.*|\d\d?([-/.])\d\d?\2\d{4}.*|\d\d?/\d\d?/\d\d\b.*")
_DIRECTION = re.compile(r"(?i)(un)?directed")
_UNIT = re.compile(r"[-\u2013\u2014]*|[(\[].*[)\]]")
_ABSENT = re.compile(r"(?i)|nan|n/?a|null|none|inf")
# From 1989 to 2039, in seconds and in milliseconds.
_TIMES = ((6e8, 2.2e9), (6e11, 2.2e12))


class Header(NamedTuple):
    separator: str
    #: The line of the first row below it.
    first_line: int
    roles: ColumnRoles
    columns: Sequence[Column] = ()

    @property
    def has_titles(self) -> bool:
        """Whether a line names the columns. If none does, their names are their positions."""
        return any(isinstance(column.name, str) for column in self.columns)

    @property
    def knows_nodes(self) -> bool:
        """Whether the names tell which columns hold nodes."""
        return (
            not self.roles.indices
            or Heading(self.columns, Place(""), ReadContext()).roles() is not None
        )

    @property
    def numbered(self) -> bool:
        """Whether the nodes or indices are numbers."""
        return all(self.columns[column].numeric for column in self.roles.indices)


def words_in(row: Tokens) -> list[str]:
    return [loosely(word).strip() for word in row.words(np.arange(len(row.kinds)))]


def header_numbers(text: Text, body: Tokens, row: int) -> list[int]:
    """A row's numbers if all are counts, else none. Blanks will do where the body has commas."""
    place = body.place(row)
    line = dict(text.lines).get(place.line, "").encode() + b"\n"
    for rows in (body[row : row + 1], Tokens.of(line, BLANKS, place)):
        if ((rows.numbers >= 0) & (rows.numbers == np.floor(rows.numbers))).all():
            return list(map(int, rows.numbers))
    return []


def are_times(numbers: Floats) -> bool:
    return any(low <= numbers.min() and numbers.max() <= high for low, high in _TIMES)


def columns_of(rows: Tokens, titles: Sequence[Hashable], words: float = 0.5) -> list[Column]:
    """A column holds numbers unless more than the share words of its cells are words."""
    columns, starts, widths = [], rows.indptr[:-1], rows.widths
    for position, name in enumerate(titles):
        cells = starts[widths > position] + position
        cells = cells[~rows.empty(cells)]
        numbers = rows.numbers[cells][np.isfinite(rows.numbers[cells])]
        if len(numbers) and len(cells) - len(numbers) <= words * len(cells):
            content = Content.INTEGER
            if (numbers != np.floor(numbers)).any():
                content = Content.REAL
            elif np.isin(rows.kinds[cells], (tokenizer.POINT, tokenizer.COMMA)).any():
                content = Content.WHOLE
            if are_times(numbers):
                content = Content.SECONDS
        else:
            first = [rows.word(cell).strip() for cell in cells[:5]]
            known = {Content.DATE: _DATE, Content.DIRECTION: _DIRECTION}
            fitting = (kind for kind in known if first and all(map(known[kind].fullmatch, first)))
            content = next(fitting, Content.TEXT)
        counts = len(numbers) == len(rows) and bool((np.diff(numbers) == 1).all())
        columns.append(Column(name, content, counts))
    return columns


def asked_names(options: ReadOptions) -> list[str]:
    """The columns that the options call by name, in lower case."""
    asked = [options.edge, options.node, options.source, options.target, options.weight]
    words = [name for name in (*asked, *(options.indices or ())) if isinstance(name, str)]
    return [word.lower() for word in words if not word.isdecimal()]


def find_header(text: Text, context: ReadContext, entries: bool = False) -> Header | None:
    """The header of a table of edges, memberships or entries. It may be the last comment.

    With entries, the table is read as a tensor's whatever its names.
    """
    best = None
    for header, trial in _headers(text, context, entries):
        # Of a header in two rows, the one with names that we know counts.
        if best is None or header.knows_nodes:
            best = header, trial
        if header.knows_nodes:
            break
    if best:
        context.learn(best[1])
        return best[0]
    asked = asked_names(context.options)
    if asked and not entries and (sample := text.sample(text.name_separator)):
        # This raises, and lists the names that there are.
        titles = words_in(sample[:1])[:MAX_COLUMNS]
        first = Heading(columns_of(sample[1:], titles), sample.place(0), context)
        for name in asked:
            first.position(name)
    return None


def _headers(
    text: Text, context: ReadContext, entries: bool
) -> Iterator[tuple[Header, ReadContext]]:
    """Each line that could be the header, with the facts and warnings that hold if it is."""
    asked = asked_names(context.options)
    for separator in dict.fromkeys([text.name_separator, text.separator]):
        sample = text.sample(separator)
        rows = min(len(sample), TITLE_LINES if text.has_names else len(text.titles) + 1)
        candidates = [(sample[row : row + 1], row + 1) for row in range(rows)]
        for line, comment in text.comments_above[-1:]:
            bare = comment.lstrip("#%/ \t" if separator != "\t" else "#%/ ").encode() + b"\n"
            splits = [Tokens.of(bare, s, text.at(line)) for s in (separator, "\t", BLANKS, ",")]
            row = max(
                splits, key=lambda split: (_width(split) == sample.usual_width > 1, _width(split))
            )
            candidates.append((row, len(sample) - len(sample.since(line))))
        for row, start in candidates:
            if not 0 < _width(row) <= MAX_COLUMNS:
                continue
            if not set(asked) <= {word.lower() for word in words_in(row)}:
                continue
            trial = ReadContext(context.options, guessed=context.guessed)
            candidate = _Candidate(text, separator, row, sample[:start], sample[start:], trial)
            if header := candidate.header(entries):
                yield header, trial


def has_row_names(row: Tokens, below: Tokens) -> bool:
    """R gives no name to its column of row names, which it quotes, or which count the rows."""
    if not below or _width(row) != below.usual_width - 1:
        return False
    first = below.numbers[below.indptr[:-1]]
    counts = len(below) > 1 and first[0] in (0, 1) and (np.diff(first) == 1).all()
    return bool(counts or below.text[below.spans[0, 0] - 1 : below.spans[0, 0]] == b'"')


def warn_of_lines_above(above: Tokens, named: bool, context: ReadContext) -> None:
    """A title over numbers can be nothing else, but names may be edges, or part of the header."""
    if named or above.widths[-1] > 1:
        context.warn(above.place(0), "the lines above the column names are skipped")


def _is_unit(word: str) -> bool:
    """A damaged number, such as #DIV/0! or "about 4", is none."""
    return bool(word and _UNIT.fullmatch(word)) or not (
        _ABSENT.fullmatch(word) or re.search(r"^#\w|\b\d", word)
    )


def _width(row: Tokens) -> int:
    return len(row.kinds)


class _Candidate:
    """A line that may be a header."""

    def __init__(
        self,
        text: Text,
        separator: str,
        row: Tokens,
        above: Tokens,
        below: Tokens,
        context: ReadContext,
    ) -> None:
        self.text, self.separator, self.row, self.context = text, separator, row, context
        self.place, self.below, self.words = row.place(0), below[:1000], words_in(row)
        self.comment = not above or above.place(len(above) - 1).line != self.place.line
        self.above = above if self.comment else above[: len(above) - 1]
        self.width = self.below.usual_width if below else len(self.words)
        #: Words between spaces may be prose, as in "Flights from here to there".
        self.prose = (
            separator == BLANKS and b"\t" not in row.text[row.spans[0, 0] : row.spans[-1, 1]]
        )

    def header(self, entries: bool) -> Header | None:
        words, options = self.words, self.context.options
        asked = bool(asked_names(options))
        numbered = self._numbers_columns()
        if np.isfinite(self.row.numbers).any() and not (asked or numbered):
            return None
        if (
            len(words) > self.width
            and (self.prose or self.width == 1 < len(words) - 1)
            and not asked
            and not self._all_nodes()
        ):
            return None
        if has_row_names(self.row, self.below):
            words = ["", *words]
        columns = columns_of(self.below, words + [""] * min(self.width - len(words), MAX_COLUMNS))
        heading = Heading(columns, self.place, self.context)
        if entries:
            roles = heading.entries() if len(heading.family()) > 1 else None
        elif numbered:
            roles = heading.roles() or self._by_position(heading, int(not words[0]))
        else:
            roles = self._roles(heading, asked)
        if roles is None:
            return None
        if roles.named:
            heading.describe(roles)
        else:
            self.context.note("with column names")
        return Header(self.separator, self._skip(roles, columns), roles, columns)

    def _by_position(self, heading: Heading, first: int) -> ColumnRoles:
        """The roles under placeholders. A table of nodes alone may pad its short rows."""
        roles = positions.by_position(heading, first, heading.options.directed is not None)
        return roles._replace(named=len(roles.indices) == roles.width - first > 2)

    def _numbers_columns(self) -> bool:
        """Whether the line is 0,1,2 as pandas heads nameless columns, and can be no edge."""
        first = int(not self.words[0])
        width = int(self.below.widths.max(initial=0))
        if self.words[first:] != list(map(str, range(max(width - first, 2)))) or self.above:
            return False
        return bool(self.below and (first or np.isnan(self.below.columns([0]).numbers).all()))

    def _all_nodes(self) -> bool:
        keys = list(map(names.key, self.words))
        stem, series = names.series(keys)
        listed = names.matching(names.NODE, keys) + names.matching(names.EDGE, keys)
        return len(listed) == len(keys) == 1 or (
            len(series) == len(keys) and bool(names.NODE.fullmatch(stem))
        )

    def _roles(self, heading: Heading, asked: bool) -> ColumnRoles | None:
        keys, columns, options = heading.keys, heading.columns, heading.options
        stem, series = names.series(keys)
        arrow = names.arrow(keys)
        # A word above numbers is no edge, and neither are the plain names of ends or of weights.
        above_numbers = bool(self.below) and any(c.numeric and c.name for c in columns)
        weighted = any(
            columns[c].numeric or not self.below for c in names.matching(names.VALUE, keys)
        )
        if self.prose and arrow and abs(arrow[0] - arrow[1]) > 1 and not asked:
            return None
        # A word between two numbers is a damaged cell.
        above_numbers = above_numbers and not self._below_numbers(columns)
        if not (asked or arrow or above_numbers or weighted) and self._may_be_edge(stem):
            return None
        first = int(keys[0] in names.NAMELESS)
        by_option = options.any_of("edge", "node", "source", "target", "indices")
        if (
            self._all_nodes()
            and self.below.widths.max(initial=0) > len(self.words)
            and not by_option
        ):
            return ColumnRoles((), None, 0, kind="edge")
        if (
            names.PLACEHOLDER.fullmatch(stem)
            and len(series) == len(keys) - first
            and not (by_option or asked)
        ):
            return self._by_position(heading, first)
        common = len(keys) == self.width == 2 and all(map(names.COMMON.fullmatch, keys))
        known = arrow or series or names.pair(keys) or common
        if by_option and not (asked or above_numbers or known):
            return None
        if roles := heading.roles(guess=self.context.guessed):
            if self.comment and roles.kind == "entry":
                return None
            if list(roles.indices) == series and not (
                asked
                or above_numbers
                or names.NODE.fullmatch(stem)
                or names.PLACEHOLDER.fullmatch(stem)
            ):
                self._warn_skipped()
            return roles
        if self.comment or len(keys) < 2 or len(self.words) < self.width - 1:
            return None
        numbered = all(column.numeric for column in columns)
        if weighted and self.prose and numbered and not names.VALUE.fullmatch(keys[-1]):
            return None
        described = any(column.content is Content.DIRECTION for column in columns)
        evident = above_numbers and not numbered and (len(keys) > 2 or len(self.below) > 2)
        evident = (
            evident or common or (numbered and len(keys) == self.width == 2 and not self.prose)
        )
        if asked or weighted or described or evident or (first and len(keys) > 2):
            return positions.by_content(heading)
        return None

    def _below_numbers(self, columns: Sequence[Column]) -> bool:
        """Whether the line above has its numbers where the lines below have theirs."""
        above = np.isfinite(self.above[-1:].numbers).tolist()
        return not self.comment and above == [column.numeric for column in columns]

    def _may_be_edge(self, stem: str) -> bool:
        """Nodes may themselves be called u and v, or node1 and node2."""
        later = set(map(names.key, words_in(self.below[:50])))
        alike = re.compile(re.escape(stem) + r"(\d+|[a-z])")
        recurs = later & set(map(names.key, self.words)) - {""} or (
            stem and any(map(alike.fullmatch, later))
        )
        follows_edges = not self.comment and len(self.words) in self.above.widths[-1:]
        return bool(recurs or follows_edges or not self.below)

    def _warn_skipped(self) -> None:
        advice = f"if it is an edge, make {MARKER!r} the first line"
        self.context.warn(
            self.place, f"the line may be an edge or a header, and is skipped; {advice}"
        )

    def _skip(self, roles: ColumnRoles, columns: Sequence[Column]) -> int:
        """The first line of data, below any rows of units."""
        if self.above and not self.comment and (self.text.has_names or not self.prose):
            warn_of_lines_above(self.above, self.text.has_names, self.context)
        line, below = self.place.line + 1, self.below
        for row in range(min(len(below) - 1, 2)):
            words = dict(enumerate(words_in(below[row : row + 1])))
            if np.isfinite(below[row : row + 1].numbers).any() or not (
                all(_UNIT.fullmatch(words.get(column, "")) for column in roles.indices or words)
                or any(columns[c].numeric and _is_unit(words.get(c, "")) for c in roles.used)
            ):
                break
            self.context.warn(below.place(row), SECOND_HEADER)
            line = below.place(row).line + 1
        return line
