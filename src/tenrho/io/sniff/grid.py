"""Where the cells of a dense matrix lie in a text, and whether a text is one."""

import re
from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import NamedTuple
from unicodedata import normalize

import numpy as np

from tenrho._kernels.io import tokenizer
from tenrho.io.sniff import names
from tenrho.io.sniff.totals import TOTAL
from tenrho.io.streams.encoding import loosely
from tenrho.io.text.lines import HEAD_LINES, TITLE_LINES, Text
from tenrho.io.text.tokens import Tokens

#: From this size on, a table of entries is hardly ever square by chance.
_LARGE = 6

MARGIN = re.compile(rf"(?i){TOTAL}|grandtotal|all")

_CELLS = {"true": 1.0, "false": 0.0, "-": 0.0, "\u2013": 0.0, "\u2014": 0.0}
_CELLS |= dict.fromkeys(("na", "nan", "n/a", "#n/a"), np.nan)
_LINE = re.compile(rb".+")
_RATIO = re.compile(r"([0-9]{1,15}(?:[.,][0-9]{1,15})?)(?: ?%|/([1-9][0-9]{0,14}))")


class Grid(NamedTuple):
    """Where the cells are."""

    separator: str
    #: The rows of the head that hold cells, and those that are skipped below the header.
    body: Tokens
    skipped: Tokens
    #: The line of column labels, and whether it begins with a field above the rows' labels.
    header: Tokens | None
    corner: bool
    row_labels: bool

    @property
    def columns(self) -> int:
        if self.header:
            return len(self.header.kinds) - self.corner
        return self.body.usual_width - self.row_labels


def _cell(word: bytes) -> float | None:
    spelled = loosely(word).strip().lower()
    if ratio := _RATIO.fullmatch(spelled):
        return float(ratio[1].replace(",", ".")) / int(ratio[2] or 100)
    return _CELLS.get(spelled)


def as_cells(rows: Tokens) -> Tokens:
    """The rows with TRUE, a dash, 25% and 1/3 as numbers, and NA as the number NaN."""
    fields = np.flatnonzero((rows.kinds == tokenizer.WORD) | (rows.kinds == tokenizer.QUOTED))
    words = rows.words(fields)
    values = {word: value for word in set(words) if (value := _cell(word)) is not None}
    if not values:
        return rows
    fields = fields[np.fromiter(map(values.__contains__, words), bool)]
    numbers, kinds = rows.numbers.copy(), rows.kinds.copy()
    numbers[fields], kinds[fields] = list(map(values.get, rows.words(fields))), tokenizer.NUMBER
    return replace(rows, numbers=numbers, kinds=kinds)


def labels_first(text: Text, sure: bool) -> Text:
    """The text with the rows' labels first, and no margin or column of remarks.

    The labels are the column that repeats the header. If the text is sure to be a matrix, they may
    also be its first column of words.
    """
    separator = text.name_separator
    sample = text.sample(separator)[: HEAD_LINES if separator else 0]
    for row in range(min(len(sample) - 1, TITLE_LINES)):
        header = list(map(label_key, sample.row(row)))
        below = as_cells(sample[row + 1 : row + max(len(header), 3)])
        cells = below.columns(range(width := max(len(header), below.usual_width, 1)))
        numbers = (cells.kinds <= tokenizer.BEYOND).reshape(len(below), -1).any(axis=0)
        filled = ~cells.empty(slice(None)).reshape(len(below), -1).all(axis=0)
        words = np.flatnonzero(filled & ~numbers).tolist()
        counted = [c for c, name in enumerate(header) if name and c not in words]
        named, margin = {header[c] for c in counted}, [1] * (header[:2] == ["", ""])
        for label in margin + words[:5] + words[-1:] if len(named) > 1 else ():
            common = named.intersection(map(label_key, below.columns([label]).texts()))
            # An incidence matrix has no labels in common, so its first words are the labels.
            binary = words[-1:] == [width - 1] and len(counted) > 2 * len(words)
            binary = binary and _is_binary(below.columns(counted)) and words[:-1] in ([], [0])
            several = (binary or (sure and 0 < len(words) < len(counted))) and label == words[-1]
            if len(common) > max(len(below) / 2, 1) or several:
                first = min(map(header.index, common), default=0)
                order = [label if common else words[0]]
                order += [c for c in counted if c > order[0] or order[0] > first]
                # R's header has no field above the labels, and so is out of step.
                if order == list(range(width)) or width > max(len(header), label + 1):
                    return text
                return text.rewritten(partial(_LINE.sub, partial(_rearranged, separator, order)))
    return text


def _rearranged(separator: str, order: list[int], line: re.Match[bytes]) -> bytes:
    sign = separator.encode()
    fields = re.findall(rb'( *"(?:[^"]|"")*+" *|.*?)%s' % re.escape(sign), line[0] + sign)
    return sign.join(fields[c] if c < len(fields) else b"" for c in order)


def grid_of(text: Text) -> Grid | None:
    separator = text.separator or ("\t" if text.name_separator == "\t" else "")
    if not (text.sample(separator).kinds <= tokenizer.BEYOND).any():
        separator = text.name_separator
    options = text.context.options
    if not (sample := text.sample(separator).since((options.skip or 0) + 1)):
        return None
    # A long list of names is not searched for such cells.
    if as_cells(top := sample[:20]) is not top:
        sample = as_cells(sample)
    starts, cells = sample.indptr[:-1], np.arange(len(sample.kinds))
    number = sample.kinds <= tokenizer.BEYOND
    word = ~number & ~sample.empty(cells)
    worded = word[starts]
    number[starts], word[starts] = number[starts] & (sample.widths == 1), False
    # Past its first field, a row of cells has numbers and no words. So has the row below it.
    numbers, strays = np.add.reduceat(number, starts), np.add.reduceat(word, starts)
    clean = strays == 0
    rows = clean & (numbers > 0) & np.append(clean[1:], True)
    if not numbers.any():
        return None
    start = int((rows if rows.any() else numbers > 0).argmax())
    # A row that is mostly numbers is a damaged row of cells, and never a header.
    while start > 1 and 0 < strays[start - 1] <= numbers[start - 1] and worded[start - 1]:
        start -= 1
    # Under a line of words that could head it, a row holds cells whatever they are.
    widths = sample.widths[: start + 1]
    if options.header is not None:
        start = len(sample) - len(sample.since(options.header + 1)) if options.header else start
        start = min(start, len(sample) - 1)
    elif not (worded[start] and ((widths[:-1] == widths[-1]) & ~clean[:start]).any()):
        start += _is_numeric_header(sample[start:], text.complete)
    # Dashes with no label are units.
    if 0 < start < len(sample) - 1 and not "".join(sample.row(start)).strip("-"):
        start += bool(worded[start + 1]) or not sample.word(starts[start])
    body, row_labels = sample[start:], bool(worded[start:].mean() > 0.5)
    width = int(body.widths.max())
    wider = row_labels and bool(separator)
    fitting = [
        r
        for r in range(start)
        if width - 1 <= sample.widths[r] and (sample.widths[r] <= width or wider)
    ]
    if not fitting or options.header is False:
        return Grid(separator, body, sample[:0], None, False, row_labels)
    first = set(map(label_key, _first_words(body)))
    row = max(reversed(fitting), key=lambda r: len(first & set(map(label_key, sample.row(r)))))
    header, words = sample[row : row + 1], sample.row(row)
    short = len(words) == width - 1
    corner = not words[0] or (np.isnan(header.numbers[0]) and np.isfinite(header.numbers[1:]).all())
    ids = names.ID.fullmatch(names.key(words[0])) or _heads_binary_rows(body)
    row_labels = bool(row_labels or short or corner or ids or _same_labels(first, words[1:]))
    # A row whose cells are all empty is only its label.
    while (
        start > row + 1 and sample.widths[start - 1] == 1 and sample.row(start - 1)[0] in words[1:]
    ):
        start -= 1
    skipped = sample[row + 1 : start]
    return Grid(separator, sample[start:], skipped, header, row_labels and not short, row_labels)


def _is_numeric_header(rows: Tokens, complete: bool) -> bool:
    """Whether the first row holds labels, though they are numbers."""
    if len(rows) < 2:
        return False
    top, below = rows[:1].numbers, rows[1:]
    labels = top[np.isfinite(top)]
    if len(labels) < 2 or len(set(labels.tolist())) < len(labels):
        return False
    first, width = below.numbers[below.indptr[:-1]], below.usual_width
    if np.isnan(top[0]):
        binary = _is_binary(below.without(below.indptr[:-1])) and labels.max() > 1
        # Rows with labels that are as many as their cells need no header.
        binary = binary and not (np.isnan(first).all() and len(rows) == width - 1)
        # A pivot table leaves cells empty, as entries never do, and may lack some rows.
        shared = np.isin(labels, first).mean() > 0.5 and below.empty(slice(None)).any()
        return bool(not rows.word(0) or np.isin(labels, first).all() or shared or binary)
    if len(top) == width - 1:
        return bool(np.isin(first, labels).all())
    # pandas numbers the columns, and then there is one row too many.
    return top.tolist() == list(range(width)) and complete and len(below) == width


def _heads_binary_rows(rows: Tokens) -> bool:
    """Whether the first fields are distinct numbers, and all the others 0 or 1."""
    first = rows.numbers[rows.indptr[:-1]]
    distinct = len(np.unique(first)) == len(first) > 1 and first.max() > 1
    return bool(distinct) and _is_binary(rows.without(rows.indptr[:-1]))


def _is_binary(cells: Tokens) -> bool:
    return bool(np.isin(cells.numbers, (0, 1)).all())


def _same_labels(keys: set[str], words: list[str]) -> bool:
    return {key for key in keys ^ set(map(label_key, words)) if not MARGIN.fullmatch(key)} == set()


def _first_words(rows: Tokens) -> list[str]:
    """Those of enough rows to tell a matrix, which has about as many rows as columns."""
    return rows[: max(2 * rows.usual_width, HEAD_LINES)].columns([0]).texts()


def label_key(label: Hashable) -> str:
    """R turns the label "1 a" into the column X1.a, and pandas the label 1 into 1.0."""
    return re.sub(r"^x(?=\d)|\.0$|[\W_]", "", normalize("NFKC", str(label)).lower())


def is_matrix(text: Text) -> bool:
    """Whether the content is plainly a matrix's, and neither entries nor edges."""
    sample = text.sample(text.separator)
    # Numbers with no label can only be a square matrix, perhaps under a header.
    if sample and sample.kinds.max() < tokenizer.BEYOND and len(sample) > sample.widths.max() + 1:
        return False
    grid = grid_of(labels_first(text, sure=False))
    if grid is None or grid.columns < 2:
        return False
    body, count = grid.body, grid.columns
    if grid.header and (grid.header.kinds == tokenizer.UNCLOSED).any():
        return False
    cells = body.without(body.indptr[:-1]) if grid.row_labels else body
    words = np.count_nonzero((cells.kinds > tokenizer.BEYOND) & ~cells.empty(slice(None)))
    rows = _first_words(body) if grid.header or grid.row_labels else []
    if 2 * words > len(body) or (grid.row_labels and len(set(rows)) < len(rows) - 1):
        return False
    if grid.header:
        columns = grid.header.texts()[grid.corner :]
        # pandas numbers the rows and columns of any table, so that only a square one is a matrix.
        counting = all(side == list(map(str, range(len(side)))) for side in (rows, columns))
        if counting and (len(rows) > count or (len(rows) < count and text.complete)):
            return bool(text.context.options.rectangular)
        shared = set(map(label_key, rows)) & set(map(label_key, columns))
        if grid.row_labels and len(shared) > 1 and 2 * len(shared) >= min(len(rows), count):
            return True
        keys = list(map(names.key, grid.header.texts()))
        if (
            names.arrow(keys)
            + names.family(keys)
            + names.pair(keys)
            + names.matching(names.WEIGHT, keys)
        ):
            return False
    if np.count_nonzero(np.isnan(cells.numbers) & (cells.kinds == tokenizer.NUMBER)) > len(body):
        return False
    numbered = grid.header and grid.corner and np.isfinite(grid.header.numbers[1:]).all()
    if _is_binary(cells) and (numbered or (grid.header and count > 2 and _heads_binary_rows(body))):
        return True
    if grid.row_labels and np.isnan(body.numbers[body.indptr[:-1]]).all():
        binary = np.isin(np.nan_to_num(cells.numbers), (0, 1)).all()
        nameless = grid.header and not (grid.corner and grid.header.word(0))
        return bool(count > 2 or binary or nameless) if grid.header else len(body) == count > 2
    return not text.context.options.any_of("directed", "weight") and _is_square(cells, count, text)


def _is_square(cells: Tokens, count: int, text: Text) -> bool:
    """Whether the numbers are square, and could hardly be indices and values."""
    if (
        (cells.widths != count).any()
        or len(cells) > count
        or (text.complete and len(cells) < count)
    ):
        return False
    table = cells.numbers.reshape(-1, count)
    integers, indices = cells.kinds.reshape(-1, count) == tokenizer.INTEGER, table[:, :-1]
    if integers[:, :-1].all() and not integers[:, -1].any() and indices.all():
        return False
    fractions = ((indices != np.floor(indices)).any(axis=1) & np.isfinite(table).all(axis=1)).sum()
    if (
        count >= _LARGE
        or fractions > 1
        or (fractions and 2 * np.count_nonzero(table) <= table.size)
    ):
        return True
    return count > 2 and (_is_binary(cells) or np.array_equal(table, table.T))
