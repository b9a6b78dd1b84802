"""Which line names a table's columns, and where its rows begin."""

import re
from typing import NamedTuple

import numpy as np

from tenrho.io.errors import counted
from tenrho.io.sniff import names
from tenrho.io.sniff.columns import FEW, MAX_COLUMNS, Content, columns_of
from tenrho.io.text.lines import HEAD_LINES, TITLE_LINES, Text
from tenrho.io.text.tokens import BLANKS, MISSING_WORD, Tokens

SECOND_HEADER = "skipped as a row of units, or a second row of the header"

_UNIT = re.compile(r"[-\u2013\u2014]*|[(\[].*[)\]]")
# A damaged number, such as #DIV/0! or "about 4", is no unit.
_NO_UNIT = re.compile(rf"({MISSING_WORD}|(?i:inf)|#\w.*|.*\b\d.*)?")

#: The evidence that a line is a header.
_NONE, _BY_VALUES, _BY_NAMES = range(3)


class Header(NamedTuple):
    #: Its line and its names, or 0 and none.
    line: int
    names: list[str]
    #: The rows of the head that hold data.
    rows: Tokens


def find_header(text: Text, separator: str) -> Header:
    """The header is one of the first lines, or the last comment above the data."""
    options, sample = text.context.options, text.sample(separator)
    titles = 0 if text.has_names else len(sample) - len(text.body())
    above = range(max(titles - TITLE_LINES, 0), titles + 1 if not text.has_names else TITLE_LINES)
    lines = [sample.place(row).line for row in above if row < len(sample)]
    lines += [line for line, _ in text.comments_above[-1:] if not text.context.annotation]
    lines = [line for line in lines if options.skip is None or line > options.skip] or lines
    if options.header is True:
        lines = lines[:1]
    elif options.header is not None:
        lines = [options.header] * bool(options.header)
    best, header = _NONE, Header(0, [], sample[titles:])
    for line in lines:
        below = sample.since(line + 1)
        row = _row_at(text, line, separator, below.usual_width)
        if 0 < len(row.kinds) <= MAX_COLUMNS:
            words = [""] * _has_row_names(row, below) + row.texts()
            evidence = _BY_NAMES if options.header else _evidence(text, row, words, sample)
            if evidence > best:
                best, header = evidence, Header(line, words, below)
    if options.header and not header.line:
        raise text.place.error(f"line {options.header} holds no names of columns")
    if options.skip is not None and options.skip >= header.line:
        header = header._replace(rows=sample.since(options.skip + 1))
    elif header.line:
        header = _below_units(text, header, sample)
    elif text.has_names:
        header = _below_title(text, header)
    # With header=True, skip would move the header too.
    more = len(sample) - len(header.rows) > bool(header.line) and options.header is not True
    skipped = header.rows.place(0).line - 1 if header.rows else 0
    text.context.settle(
        f"line {header.line} names the columns" if header.line else "no line names the columns",
        header=header.line or False,
        **({"skip": skipped} if more else {}),
    )
    return header


def _row_at(text: Text, line: int, separator: str, width: int) -> Tokens:
    """A line's fields. A comment may be separated otherwise than the rows, as SNAP's are."""
    row = text.sample(separator).since(line)[:1]
    if row and row.place(0).line == line:
        return row
    comment = dict(text.comments_above).get(line, "")
    bare = comment.lstrip("#%/ " if separator == "\t" else "#%/ \t").encode() + b"\n"
    splits = [Tokens.of(bare, sign, text.at(line)) for sign in (separator, "\t", BLANKS, ",")]
    return max(splits, key=lambda split: (len(split.kinds) == width > 1, len(split.kinds)))


def _has_row_names(row: Tokens, below: Tokens) -> bool:
    """R gives no name to its column of row names, which it quotes, or which count the rows."""
    if not below or len(row.kinds) != below.usual_width - 1:
        return False
    first = below.numbers[below.indptr[:-1]]
    counts = len(below) > 1 and first[0] in (0, 1) and (np.diff(first) == 1).all()
    return bool(counts or below.text[below.spans[0, 0] - 1 : below.spans[0, 0]] == b'"')


def _evidence(text: Text, row: Tokens, words: list[str], sample: Tokens) -> int:
    line, keys = row.place(0).line, list(map(names.key, words))
    above, below = sample.before(line), sample.since(line + 1)
    comment = row.text is not sample.text
    if asked := _asked_names(text):
        # The first line stands in for a header that lacks a name, so that the error lists its own.
        return _BY_NAMES if asked <= {word.lower() for word in words} else _BY_VALUES * (not above)
    width, below = below.usual_width or len(words), below[:HEAD_LINES]
    if np.isfinite(row.numbers).any():
        # pandas heads nameless columns with 0,1,2.
        first = int(not words[0])
        counting = list(map(str, range(max(below.widths.max(initial=0) - first, 2))))
        if words[first:] != counting or above or not below:
            return _NONE
        return _BY_NAMES * bool(first or np.isnan(below.columns([0]).numbers).all())
    # Words between spaces may be prose, as in "Flights from here to there".
    prose = bool(re.fullmatch(rb"[^\t,;|]*", row.text[row.spans[0, 0] : row.spans[-1, 1]]))
    if len(words) > width and (prose or width == 1 < len(words) - 1) and not names.only_nodes(keys):
        return _NONE
    columns, arrow = columns_of(below, words), names.arrow(keys)
    if prose and arrow and abs(arrow[0] - arrow[1]) > 1:
        return _NONE
    numeric = [column.numeric for column in columns]
    weighted = [c for c in names.matching(names.VALUE, keys) if numeric[c] or not below]
    # A word above numbers is no node, unless it has numbers above it too, as a damaged cell has.
    damaged = not comment and np.isfinite(above[-1:].numbers).tolist() == numeric
    over_numbers = any(column.numeric and column.name for column in columns) and not damaged
    common = len(keys) == width == 2 and all(map(names.COMMON.fullmatch, keys))
    if not (arrow or over_numbers or weighted):
        follows_edges = not comment and len(words) in above.widths[-1:]
        alone = not (below or common or names.membership(keys) or names.only_nodes(keys))
        if follows_edges or alone or _recur(keys, below):
            return _NONE
    if names.family(keys):
        return _BY_NAMES * (not comment)
    if arrow or names.pair(keys) or names.membership(keys) or names.series(keys)[1]:
        return _BY_NAMES
    if comment or len(keys) < max(2, width - 1):
        return _BY_NAMES * (names.only_nodes(keys) and not comment)
    if prose and all(numeric) and len(keys) == width and weighted not in ([], [width - 1]):
        doubt = f"{row.place(0)}: the line is taken for a title"
        text.context.offer("it names the columns", doubt, header=line)
        return _NONE
    if all(numeric):
        return _BY_VALUES * (
            len(keys) >= width and (width > 2 or not prose or common or bool(weighted))
        )
    described = any(column.content is Content.DIRECTION for column in columns)
    evident = over_numbers and (len(keys) > 2 or len(below) > 2)
    return _BY_VALUES * bool(
        weighted or described or evident or common or (not keys[0] and keys[2:])
    )


def _asked_names(text: Text) -> set[str]:
    """The columns that the options call by name, in lower case."""
    given = text.context.options.given()
    single = ("edge", "node", "source", "target", "layer", "weight", "member_weight")
    asked = [given.get(option) for option in single]
    asked += [name for option in ("nodes", "indices", "modes") for name in given.get(option, ())]
    return {name.lower() for name in asked if isinstance(name, str) and not name.isdecimal()}


def _recur(keys: list[str], below: Tokens) -> bool:
    """Nodes may themselves be called u and v, or node1 and node2."""
    later, stem = set(map(names.key, below[:50].texts())) - {""}, names.series(keys)[0]
    alike = re.compile(re.escape(stem) + r"(\d+|[a-z])")
    return not later.isdisjoint(keys) or bool(stem and any(map(alike.fullmatch, later)))


def _below_units(text: Text, header: Header, sample: Tokens) -> Header:
    """Tell of titles that might be part of the table, and skip any rows of units."""
    context, rows = text.context, header.rows
    above = sample.before(header.line)
    if above and context.options.header is None:
        adjoining = above.place(len(above) - 1).line == header.line - 1 and above.widths[-1] > 1
        if text.has_names or (adjoining and text.separator):
            context.remark(above.place(0), "the lines above the column names are skipped")
    numeric = [column.numeric for column in columns_of(rows[:HEAD_LINES], header.names)]
    for _ in range(min(len(rows) - 1, 2)):
        words = rows[:1].texts()
        units = (
            number and not _NO_UNIT.fullmatch(w) for number, w in zip(numeric, words, strict=False)
        )
        if np.isfinite(rows[:1].numbers).any() or not (
            all(map(_UNIT.fullmatch, words)) or any(units)
        ):
            break
        context.remark(rows.place(0), SECOND_HEADER)
        rows = rows[1:]
    return header._replace(rows=rows)


def _below_title(text: Text, header: Header) -> Header:
    """Among names, a title is plain only where every line below it ends in a number."""
    rows = header.rows
    last = np.isfinite(rows.numbers[rows.indptr[1:] - 1]) & (rows.widths > 2)
    start = int(last.argmax()) if rows else 0
    if 0 < start <= FEW and len(rows) > start + 1 and last[start:].all() and not _asked_names(text):
        lines = counted(start, "line")
        text.context.remark(rows.place(0), f"{lines} with no weight skipped as a title or a header")
        return header._replace(rows=rows[start:])
    return header
