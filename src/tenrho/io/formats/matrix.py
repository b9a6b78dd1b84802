"""A dense matrix, a row a line, with or without labels, as Excel, R, pandas and NumPy save it."""

import re
from collections import Counter
from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array

from tenrho._kernels.io.tokenizer import NUMBER
from tenrho.hypergraph import Hypergraph
from tenrho.interop.frames import TOTAL_LABEL, has_margins
from tenrho.io.assemble.entries import is_triangle, shape_for, shaped
from tenrho.io.assemble.labels import typed
from tenrho.io.context import Loaded, ReadContext
from tenrho.io.errors import Place, counted, shown
from tenrho.io.sniff import names
from tenrho.io.sniff.columns import FEW
from tenrho.io.sniff.grid import MARGIN, Grid, as_cells, grid_of, label_key, labels_first
from tenrho.io.sniff.header import SECOND_HEADER
from tenrho.io.streams.encoding import decoded
from tenrho.io.text.lines import Text
from tenrho.tensor import Tensor

_EDGE = re.compile(r"(e|(hyper)?edge|group|event)s?(id)?\d*")
_NODE = re.compile(r"(n|node|vertex|member)s?(id)?\d*")


def read(text: Text) -> Loaded:
    text = labels_first(text, sure=True)
    context, grid = text.context, grid_of(text)
    if grid is None:
        raise text.place.error("the file has no line of numbers")
    if grid.skipped:
        context.remark(grid.skipped.place(0), SECOND_HEADER)
    (matrix, words), place = _cells(text, grid), (grid.header or grid.body).place(0)
    if grid.header:
        above = text.sample(grid.separator).before(place.line)
        if above and grid.separator and above.widths[-1] > 1:
            context.remark(above.place(0), "the lines above the column labels are skipped")
        words += grid.header.words(np.arange(grid.corner, len(grid.header.kinds)))
    labels = [label.strip() for label in decoded(words, text.source)]
    count = matrix.shape[0] * grid.row_labels
    if not labels and not context.options.any_of("rectangular", "edge", "n"):
        matrix, labels, count = _without_numbering(matrix, place)
    rows, columns = labels[:count], labels[count:]
    if context.options.totals is not False:
        matrix, rows, columns = _without_margins(matrix, rows, columns, text.place, context)
    for side in (rows, columns):
        if len(set(side)) < len(side):
            raise place.error(f"the label {shown(Counter(side).most_common(1)[0][0])} stands twice")
    _offer_corner(matrix, grid, rows, text)
    context.offer("each nonzero cell counts as 1", weight=False)
    if context.options.weight is False:
        matrix.data[:] = 1
    elif context.options.weight not in (None, True):
        raise place.error("a matrix has no column of weights")
    corner = grid.header.word(0) if grid.header and grid.corner else ""
    T = None if context.options.any_of("edge") else _labelled(matrix, rows, columns, place, context)
    return _incidence(matrix, rows, columns, corner, place, context) if T is None else T


def _cells(text: Text, grid: Grid) -> tuple[csr_array, list[bytes]]:
    """The cells that are not zero, and the labels of the rows."""
    context, missing, width = text.context, text.context.options.missing, grid.columns
    # Spreadsheets leave cells empty, and the last of them leave no trace.
    sparse = bool(grid.separator and grid.row_labels and grid.header) or missing is not None
    labels, parts, count, gaps = [], [], 0, False
    for rows in text.rows(grid.separator, grid.body.place(0).line):
        rows.check_quotes()
        most, expected = width + grid.row_labels, f"the matrix has {counted(width, 'column')}"
        rows.check_width(1 if sparse else most, most, expected)
        if grid.row_labels:
            labels += rows.words(rows.indptr[:-1])
            rows = rows.without(rows.indptr[:-1])
        rows = as_cells(rows.columns(range(width)) if missing else rows)
        owners = np.repeat(np.arange(len(rows)), rows.widths)
        places = np.arange(len(owners)) - rows.indptr[owners]
        empty = rows.empty(slice(None)) & sparse
        absent = (places == count + owners) & np.isnan(rows.numbers) & (rows.kinds == NUMBER)
        gaps = gaps or bool(empty.any()) or len(owners) < width * len(rows)
        if missing is None:
            rows = replace(rows, numbers=np.where(empty | absent, 0, rows.numbers))
            if absent.any():
                context.remark(text.place, "missing values on the diagonal are read as 0")
        kept = (values := text.values.of(rows, "value", missing)) > 0
        parts.append((values[kept], count + owners[kept], places[kept]))
        count += len(rows)
    values, *coords = map(np.concatenate, zip(*parts, strict=True))
    doubt = ""
    if gaps and not context.options.any_of("symmetric", "missing"):
        doubt = context.remark(text.place, "empty cells are read as 0")
        context.settle(missing=0)
    if is_triangle(np.array(coords)):
        context.offer("it is half of a symmetric matrix", doubt, symmetric=True)
    return csr_array((values, tuple(coords)), (count, width)), labels


def _without_numbering(matrix: csr_array, place: Place) -> tuple[csr_array, list[str], int]:
    """A line too many may number the others. The cells, the labels, and how many are the rows'."""
    tall = matrix.shape[0] > matrix.shape[1]
    table = (matrix if tall else matrix.T).tocsr()
    if table.shape[0] != (n := table.shape[1]) + 1 or n < FEW:
        return matrix, [], 0
    first = table[[0]].toarray().ravel()
    if (first % 1).any() or len(np.unique(first)) < n:
        return matrix, [], 0
    if first[0] > 1 or (np.diff(first) != 1).any():
        cause = f"the matrix has one {'row' if tall else 'column'} too many to be square"
        error = place.error(f"{cause}; if the first holds labels, delete it")
        raise error._unless("it is meant for singular_value", rectangular=True)
    cells = table[1:] if tall else table[1:].T.tocsr()
    return cells, [str(int(label)) for label in first], 0 if tall else n


def _without_margins(
    matrix: csr_array, rows: list[str], columns: list[str], place: Place, context: ReadContext
) -> tuple[csr_array, list[str], list[str]]:
    """Drop notes, and a last row or column of totals. A node may be called All, so sums count."""
    count = len(columns)
    if 0 < count < len(rows) and set(rows[:count]) == set(columns) and not matrix[count:].nnz:
        context.remark(place, f"the lines from {shown(rows[count])} on are skipped as notes")
        matrix, rows = matrix[:count], rows[:count]
    if (bordered := has_margins(matrix)) and not (rows and columns):
        cause = "the last row and column are read as cells, but are the sums of the others"
        context.remark(place, f"{cause}; if they are totals, delete them")
        bordered = False
    for noun in ("row", "column"):
        if len(rows) > 1 and (bordered or TOTAL_LABEL.fullmatch(rows[-1])):
            totals, sums = matrix[[-1]].toarray().ravel(), matrix[:-1].sum(axis=0)
            alone = MARGIN.fullmatch(rows[-1]) and rows[-1] not in columns
            if alone or np.allclose(totals, sums, rtol=0.02, atol=0):
                doubt = context.remark(place, f"the {noun} {shown(rows[-1])} is skipped as totals")
                context.offer("it holds data", doubt, totals=False)
                matrix, rows = matrix[:-1], rows[:-1]
        matrix, rows, columns = matrix.T.tocsr(), columns, rows
    return matrix, rows, columns


def _offer_corner(matrix: csr_array, grid: Grid, rows: list[str], text: Text) -> None:
    """Where the labels would be numbers, only the corner tells them from a row and a column."""
    if grid.header:
        # A blank diagonal takes in the corner.
        blank = grid.corner and not grid.header.word(0) and not matrix.diagonal().any()
        numbers = np.isfinite(grid.header.numbers[1:]).all() and not _is_default(rows)
        if blank and numbers and grid.body.widths[0] > 2 and not grid.body.word(1):
            doubt = f"{text.place}: the first row and column are read as labels"
            text.context.offer("they are cells", doubt, header=False, missing=0)
    elif not rows and (count := matrix.shape[0] - 1) == matrix.shape[1] - 1 > 2:
        across, down = matrix[[0], 1:].toarray().ravel(), matrix[1:, [0]].toarray().ravel()
        counting = across[0] <= 1 and (np.diff(across) == 1).all() and (across == down).all()
        if counting and (count > 4 or matrix[1:, 1:].max() < count):
            doubt = f"{text.place}: the first row and column are read as cells"
            text.context.offer("they are labels", doubt, header=grid.body.place(0).line)


def _is_default(labels: list[str]) -> bool:
    """Whether the labels only count, as 0, 1, 2 and V1, V2, V3 do."""
    stem = labels[0][:-1] if labels else ""
    counting = [[f"{stem}{k + first}" for k in range(len(labels))] for first in (0, 1)]
    return not labels or (
        (not stem or bool(names.PLACEHOLDER.fullmatch(names.key(stem)))) and labels in counting
    )


def _labelled(
    matrix: csr_array, rows: list[str], columns: list[str], place: Place, context: ReadContext
) -> Tensor | None:
    """One set of labels gives a matrix aligned by them. None is for an incidence matrix."""
    options, spelled = context.options, dict(zip(map(label_key, rows), rows, strict=True))
    if len(spelled) == len(rows) and len(set(map(label_key, columns))) == len(columns):
        columns = [spelled.get(label_key(label), label) for label in columns]
    if set(rows) < set(columns) and not (options.rectangular or _is_default(rows)):
        doubt = f"{place}: columns that have no row are read as nodes"
        context.offer("they are none", doubt, node="rows")
        if options.node is not None:
            matrix, columns = matrix[:, list(map(columns.index, rows))], rows
    unlabelled, square = _is_default(rows) and _is_default(columns), len(set(matrix.shape)) == 1
    two_sets = options.rectangular or (unlabelled and rows[:1] == columns[:1])
    cells, binary, nodes = matrix.tocoo(), (matrix.data == 1).all(), None
    coords, close = np.array([cells.row, cells.col]), False
    if set(rows) & set(columns) and (square or not two_sets):
        nodes = list(dict.fromkeys(rows + columns))
        position = dict(zip(nodes, range(len(nodes)), strict=True))
        coords[1] = np.array([position[label] for label in columns])[coords[1]]
        context.note("rows and columns aligned by label")
        close = binary and isinstance(typed(nodes)[0], int)
        odd = [(r, c) for r, c in zip(rows, columns, strict=False) if r != c]
        if square and len(nodes) > len(rows) >= 2 * len(odd):
            pair = f"the row {shown(odd[0][0])} and the column {shown(odd[0][1])}"
            context.remark(
                place, f"{pair} are read as two nodes; if they are one, spell them alike"
            )
    elif square and (_is_default(rows) or _is_default(columns)):
        # Placeholders such as V1 name no node, but numbers tell where the count starts.
        telling = not _is_default(columns) or (not rows and "".join(columns).isdecimal())
        nodes = (columns if _is_default(rows) and telling else rows) or None
    elif binary and (rows or columns) and not options.any_of("rectangular", "n"):
        return None
    for side in ("rows", "columns") if not (square and set(rows) & set(columns)) else ():
        doubt = f"{place}: rows and columns are read as one set"
        context.offer(f"it is an incidence matrix whose {side} are edges", doubt, close, edge=side)
    if not (nodes or unlabelled or options.any_of("rectangular", "n")):
        error = place.error("the rows and the columns have no label in common")
        error._unless("it is meant for singular_value", rectangular=True)
        error._unless("its nonzero cells are memberships", weight=False)
        raise error._unless("they are the same nodes in the same order", n=max(matrix.shape))
    context.base, shape = 1, shape_for((len(nodes),) * 2 if nodes else matrix.shape, context, place)
    labels = typed(nodes) if nodes and shape[0] == len(nodes) else None
    T = shaped(coords, cells.data, shape, context, labels)
    if (
        nodes
        or not (rows or columns)
        or not options.rectangular
        or options.any_of("n", "symmetric")
    ):
        return T
    sides = zip((rows, columns), shape, strict=True)
    return T if T._square else T._with_labels(typed(x) or range(1, size + 1) for x, size in sides)


def _incidence(
    matrix: csr_array,
    rows: list[str],
    columns: list[str],
    corner: str,
    place: Place,
    context: ReadContext,
) -> Hypergraph:
    asked, weighted = context.options.edge, context.options.member_weight
    if asked not in (None, "rows", "columns"):
        raise place.error(f'for a matrix, edge must be "rows" or "columns", not {shown(asked)}')
    if (matrix.data != 1).any() and not weighted:
        error = place.error("an incidence matrix holds only 0 and 1")
        error._unless("every nonzero cell is a membership", weight=False)
        raise error._unless("the cells weight the members", member_weight=True)
    down, across = [names.key(corner), *map(names.key, rows[:1])], list(map(names.key, columns[:1]))
    by_rows = names.matching(_EDGE, down) or names.matching(_NODE, across)
    by_columns = names.matching(_NODE, down) or names.matching(_EDGE, across)
    side = asked or ("columns" if by_columns and not by_rows else "rows")
    other = "rows" if side == "columns" else "columns"
    doubt = f"{place}: read as an incidence matrix whose rows are the edges"
    context.offer(f"its {other} are the edges", doubt, not (by_rows or by_columns), edge=other)
    context.offer("it is meant for singular_value", rectangular=True)
    context.settle("the cells are 0 or 1, and the rows and columns share no label", edge=side)
    context.note(f"an incidence matrix whose {side} are edges")
    if side == "columns":
        matrix, rows, columns = matrix.T.tocsr(), columns, rows
    labels, ids = typed(columns) or np.arange(1, matrix.shape[1] + 1), typed(rows) or None
    shares = matrix.data if weighted else None
    return Hypergraph._from_arrays(
        matrix.indptr, matrix.indices, None, labels, member_weights=shares, edge_ids=ids
    )
