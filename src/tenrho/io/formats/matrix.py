"""A dense matrix, a row a line, with or without labels, as Excel, R, pandas and NumPy save it."""

import re
from collections import Counter

import numpy as np
from scipy.sparse import coo_array

from tenrho._kernels.io import tokenizer
from tenrho.hypergraph import Hypergraph
from tenrho.interop.frames import TOTAL_LABEL, has_margins
from tenrho.io.assemble import names
from tenrho.io.assemble.entries import shape_for, shaped
from tenrho.io.assemble.node_labels import typed
from tenrho.io.errors import Place, counted, option, shown
from tenrho.io.formats import Format
from tenrho.io.rule import decide
from tenrho.io.streams.encoding import decoded
from tenrho.io.text.grid import MARGIN, Grid, as_cells, grid_of, label_key, without_margin
from tenrho.io.text.header import SECOND_HEADER
from tenrho.io.text.lines import SEPARATORS, Text
from tenrho.io.text.tokens import DecimalMarks
from tenrho.tensor import Tensor

_EDGE = re.compile(r"(e|(hyper)?edge|group|event)s?(id)?\d*")
_NODE = re.compile(r"(n|node|vertex|member)s?(id)?\d*")

#: Fewer numbers than this may be distinct, or count, by chance.
_NUMBERED = 5


def read_matrix(text: Text) -> Tensor | Hypergraph:
    text = without_margin(text)
    context, grid = text.context, grid_of(text)
    if grid is None:
        raise text.place.error("the file has no line of numbers")
    if grid.separator:
        context.note(f"separated by {SEPARATORS[grid.separator]}")
    if grid.skipped:
        context.warn(grid.skipped.place(0), SECOND_HEADER)
    matrix, words = _cells(text, grid)
    place = (grid.header or grid.body).place(0)
    if grid.header:
        above = text.sample(grid.separator)
        above = above[: len(above) - len(above.since(place.line))]
        if above and grid.separator and above.widths[-1] > 1:
            context.warn(above.place(0), "the lines above the column labels are skipped")
        words += grid.header.words(np.arange(grid.corner, len(grid.header.kinds)))
    labels = [label.strip() for label in decoded(words, text.source)]
    count = matrix.shape[0] * grid.row_labels
    if not labels and not context.options.any_of("rectangular", "edge", "n"):
        matrix, labels, count = _without_numbering(matrix, place)
    matrix, rows, columns = _without_margins(matrix, labels[:count], labels[count:], text)
    for side in (rows, columns):
        if len(set(side)) < len(side):
            raise place.error(f"the label {shown(Counter(side).most_common(1)[0][0])} stands twice")
    _warn_of_corner(matrix, grid, rows, text)
    if context.options.weight is False:
        matrix.data[:] = 1
    elif context.options.weight not in (None, True):
        raise place.error("a matrix has no column of weights")
    corner = grid.header.word(0) if grid.header and grid.corner else ""
    return _labelled(matrix, rows, columns, corner, place, text)


def _cells(text: Text, grid: Grid) -> tuple[coo_array, list[bytes]]:
    """The cells that are not zero, and the labels of the rows."""
    width = grid.columns + grid.row_labels
    # Spreadsheets leave cells empty, and the last of them leave no trace.
    sparse = bool(grid.separator and grid.row_labels and grid.header)
    marks, labels, parts, count, filled = DecimalMarks(grid.separator), [], [], 0, 0
    for rows in text.rows(grid.separator, grid.body.place(0).line):
        rows.check_quotes()
        rows.check_width(
            1 if sparse else width, width, f"the matrix has {counted(grid.columns, 'column')}"
        )
        if grid.row_labels:
            labels += rows.words(rows.indptr[:-1])
            rows = rows.without(rows.indptr[:-1])
        fields = np.arange(len(rows.kinds))
        owners = np.repeat(np.arange(len(rows)), rows.widths)
        places = fields - rows.indptr[owners]
        rows = as_cells(rows)
        diagonal = places == count + owners
        absent = diagonal & np.isnan(rows.numbers) & (rows.kinds == tokenizer.NUMBER)
        if absent.any():
            text.context.warn(text.place, "missing values on the diagonal are read as 0")
        empty = (rows.empty(fields) & sparse) | absent
        if empty.any():
            rows, owners, places = rows.without(fields[empty]), owners[~empty], places[~empty]
        filled += int(absent.sum())
        marks.watch(rows)
        kept = rows.nonnegative("value") > 0
        parts.append((rows.numbers[kept], count + owners[kept], places[kept]))
        count, filled = count + len(rows), filled + len(kept)
    marks.check(text.context)
    values, *coords = map(np.concatenate, zip(*parts, strict=True))
    if filled < count * grid.columns and not text.context.options.symmetric:
        triangle = (coords[0] < coords[1]).any() != (coords[0] > coords[1]).any()
        advice = f"; if they mirror the other triangle, give {option('symmetric', True)}"
        text.context.warn(text.place, f"empty cells are read as 0{advice * bool(triangle)}")
    return coo_array((values, tuple(coords)), (count, grid.columns)), labels


def _without_numbering(matrix: coo_array, place: Place) -> tuple[coo_array, list[str], int]:
    """A line too many may number the others. The cells, the labels, and how many are the rows'."""
    tall = matrix.shape[0] > matrix.shape[1]
    table = (matrix if tall else matrix.T).tocsr()
    if table.shape[0] != (n := table.shape[1]) + 1 or n < _NUMBERED:
        return matrix, [], 0
    first = table[[0]].toarray().ravel()
    if (first % 1).any() or len(np.unique(first)) < n:
        return matrix, [], 0
    if first[0] > 1 or (np.diff(first) != 1).any():
        raise place.error(
            f"the matrix has one {'row' if tall else 'column'} too many to be square; if the first "
            f"holds labels, delete it, and else give {option('rectangular', True)}"
        )
    cells = table[1:].tocoo()
    return cells if tall else cells.T, [str(int(label)) for label in first], 0 if tall else n


def _without_margins(
    matrix: coo_array, rows: list[str], columns: list[str], text: Text
) -> tuple[coo_array, list[str], list[str]]:
    """Drop notes, and a last row or column of totals. A node may be called All, so sums count."""
    count = len(columns)
    if 0 < count < len(rows) and set(rows[:count]) == set(columns) and (matrix.row < count).all():
        text.context.warn(
            text.place, f"the lines from {shown(rows[count])} on are skipped as notes"
        )
        matrix, rows = matrix.tocsr()[:count].tocoo(), rows[:count]
    bordered = has_margins(matrix.tocsr())
    if bordered and not (rows and columns):
        cause = "the last row and column are read as cells, but are the sums of the others"
        text.context.warn(text.place, f"{cause}; if they are totals, delete them")
    bordered = bordered and bool(rows and columns)
    for noun in ("row", "column"):
        if len(rows) > 1 and (bordered or TOTAL_LABEL.fullmatch(rows[-1])):
            table = matrix.tocsr()
            totals, sums = table[[-1]].toarray().ravel(), table[:-1].sum(axis=0)
            alone = MARGIN.fullmatch(rows[-1]) and rows[-1] not in columns
            if alone or np.allclose(totals, sums, rtol=0.02, atol=0):
                text.context.warn(text.place, f"the {noun} {shown(rows[-1])} is skipped as totals")
                matrix, rows = table[:-1].tocoo(), rows[:-1]
        matrix, rows, columns = matrix.T, columns, rows
    return matrix, rows, columns


def _warn_of_corner(matrix: coo_array, grid: Grid, rows: list[str], text: Text) -> None:
    """Where the labels would be numbers, only the corner tells them from a row and a column."""
    if grid.header:
        # A blank diagonal takes in the corner.
        blank = grid.corner and not grid.header.word(0) and not matrix.diagonal().any()
        numbers = np.isfinite(grid.header.numbers[1:]).all() and not _is_default(rows)
        if blank and numbers and grid.body.widths[0] > 2 and not grid.body.word(1):
            cause = "the first row and column are read as labels"
            text.context.warn(text.place, f"{cause}; if they are cells, put 0 in the corner")
    elif not rows and (count := matrix.shape[0] - 1) == matrix.shape[1] - 1 > 2:
        table = matrix.tocsr()
        across, down = table[[0], 1:].toarray().ravel(), table[1:, [0]].toarray().ravel()
        counting = across[0] <= 1 and (np.diff(across) == 1).all() and (across == down).all()
        if counting and (count > 4 or table[1:, 1:].max() < count):
            cause = "the first row and column are read as cells"
            text.context.warn(text.place, f"{cause}; if they are labels, empty the corner")


def _is_default(labels: list[str]) -> bool:
    """Whether the labels only count, as 0, 1, 2 and V1, V2, V3 do."""
    stem = labels[0][:-1] if labels else ""
    counting = [[f"{stem}{k + first}" for k in range(len(labels))] for first in (0, 1)]
    return not labels or (
        (not stem or bool(names.PLACEHOLDER.fullmatch(names.key(stem)))) and labels in counting
    )


def _labelled(
    matrix: coo_array, rows: list[str], columns: list[str], corner: str, place: Place, text: Text
) -> Tensor | Hypergraph:
    """One set of labels gives a matrix aligned by them, and two sets an incidence matrix."""
    context, square = text.context, matrix.shape[0] == matrix.shape[1]
    if context.options.edge is not None:
        return _incidence(matrix, rows, columns, corner, place, text)
    spelled = dict(zip(map(label_key, rows), rows, strict=True))
    if len(spelled) == len(rows) and len(set(map(label_key, columns))) == len(columns):
        columns = [spelled.get(label_key(label), label) for label in columns]
    counting = _is_default(rows) and _is_default(columns) and rows[:1] == columns[:1]
    binary = (matrix.data == 1).all()
    coords, nodes = np.array([matrix.row, matrix.col]), None
    if set(rows) & set(columns) and (square or not (counting or context.options.rectangular)):
        nodes = list(dict.fromkeys(rows + columns))
        position = dict(zip(nodes, range(len(nodes)), strict=True))
        coords[1] = np.array([position[label] for label in columns])[coords[1]]
        context.note("rows and columns aligned by label")
        odd = [(r, c) for r, c in zip(rows, columns, strict=False) if r != c]
        if not square and binary and isinstance(typed(nodes)[0], int):
            advice = f"{option('edge', 'rows')} or {option('edge', 'columns')}"
            context.warn(
                place, f"rows and columns are read as one set; for memberships give {advice}"
            )
        elif square and len(nodes) > len(rows) >= 2 * len(odd):
            pair = f"the row {shown(odd[0][0])} and the column {shown(odd[0][1])}"
            context.warn(place, f"{pair} are read as two nodes; if they are one, spell them alike")
    elif square and (_is_default(rows) or _is_default(columns)):
        # Placeholders such as V1 name no node, but numbers tell where the count starts.
        telling = not _is_default(columns) or (not rows and "".join(columns).isdecimal())
        nodes = (columns if _is_default(rows) and telling else rows) or None
    elif binary and (rows or columns) and not context.options.any_of("rectangular", "n"):
        return _incidence(matrix, rows, columns, corner, place, text)
    elif not (
        context.options.any_of("rectangular", "n") or (_is_default(rows) and _is_default(columns))
    ):
        raise place.error(
            "the rows and the columns have no label in common, so the matrix has no spectral "
            f"radius; give {option('rectangular', True)} for singular_value, or "
            f"{option('weight', False)} to read its nonzero cells as memberships"
        )
    context.base = 1
    shape = shape_for((len(nodes),) * 2 if nodes else matrix.shape, context, place)
    labelled = nodes and shape[0] == len(nodes)
    if not nodes and shape == matrix.shape:
        context.axes = rows, columns
    return shaped(coords, matrix.data, shape, context, typed(nodes) if nodes and labelled else None)


def _incidence(
    matrix: coo_array, rows: list[str], columns: list[str], corner: str, place: Place, text: Text
) -> Hypergraph:
    context, asked = text.context, text.context.options.edge
    if asked not in (None, "rows", "columns"):
        raise place.error(f'for a matrix, edge must be "rows" or "columns", not {shown(asked)}')
    if (matrix.data != 1).any():
        advice = f"to read every nonzero cell as a membership give {option('weight', False)}"
        raise place.error(f"an incidence matrix holds only 0 and 1; {advice}")
    down, across = [names.key(corner), *map(names.key, rows[:1])], list(map(names.key, columns[:1]))
    told = {
        "rows": names.matching(_EDGE, down) or names.matching(_NODE, across),
        "columns": names.matching(_NODE, down) or names.matching(_EDGE, across),
    }
    side = decide(
        context,
        place,
        option=asked,
        declared=next((side for side in told if told[side]), None),
        default="rows",
        doubt="read as an incidence matrix whose rows are the edges; if its columns are, give "
        f"{option('edge', 'columns')}, and to confirm this reading {option('edge', 'rows')}",
    )
    context.note(f"an incidence matrix whose {side} are edges")
    edges, nodes = (matrix.tocsr(), columns) if side == "rows" else (matrix.T.tocsr(), rows)
    labels = typed(nodes) or np.arange(1, edges.shape[1] + 1)
    return Hypergraph._from_arrays(edges.indptr, edges.indices, None, labels)


MATRIX = Format(
    name="matrix",
    options=("n", "encoding", "symmetric", "edge", "weight"),
    read_text=read_matrix,
    writers={},
)
