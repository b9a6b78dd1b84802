"""FROSTT coordinates, with or without a header. An sptensor is the same under one more word."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tenrho._kernels.io import tokenizer
from tenrho.arrays import Indices
from tenrho.io.assemble import annotations
from tenrho.io.assemble.columns import ColumnRoles, Heading
from tenrho.io.assemble.entries import (
    EntryLayout,
    FileEntries,
    Survey,
    collect,
    entry_lines,
    tensor_of,
    uneven,
)
from tenrho.io.assemble.tables import labelled_entries_in
from tenrho.io.context import ReadContext
from tenrho.io.errors import Place, counted, option
from tenrho.io.formats import Format
from tenrho.io.streams.atomic_write import write_texts
from tenrho.io.streams.source import extensions
from tenrho.io.text.banner import declaration_of
from tenrho.io.text.entry_header import entry_header
from tenrho.io.text.header import (
    MAX_COLUMNS,
    Header,
    are_times,
    asked_names,
    columns_of,
    find_header,
    header_numbers,
)
from tenrho.io.text.lines import HEAD_LINES, Text, separator_for
from tenrho.io.text.tokens import Tokens
from tenrho.tensor import Tensor

#: The first words of the Tensor Toolbox's files.
TOOLBOX = ("sptensor", "tensor", "ktensor", "ttensor", "matrix")


def toolbox_word(text: Text) -> str | None:
    """The word that stands alone just above a line with only the order."""
    if 0 < len(text.titles) < len(text.lines):
        word, order = (text.lines[len(text.titles) + k][1].strip(' \t,;"').lower() for k in (-1, 0))
        if word == "sptensor" or (word in TOOLBOX and order.isdigit()):
            return word
    return None


def read_tns(text: Text) -> Tensor:
    options = text.context.options
    named = text.has_names and len(text.lines) > 1
    header = _asked_header(text) if named or options.any_of("indices", "weight") else None
    if header and not header.numbered:
        return labelled_entries_in(text, header)
    if header:
        place = text.at(header.first_line)
        layout = EntryLayout(header.separator, header.first_line, header.roles, place)
    else:
        layout = layout_of(text)
    entries = collect(text, layout)
    if layout.bare:
        warn_of_integers([entries.survey], text.context)
        warn_of_first_line(text, entries)
        _warn_of_other_readings(text, entries)
    if (declared := declaration_of(text)) and declared.directed is False and not options.symmetric:
        cause = "the file says that it is undirected, but each line is read as one entry"
        text.context.warn(text.place, f"{cause}; for its graph give {option('format', 'edgelist')}")
    if layout.count is None and not entries.survey.entries:
        text.context.warn(
            text.place, "there are no entries below the header, so the tensor is zero"
        )
    return tensor_of(entries, text.context)


def _asked_header(text: Text) -> Header | None:
    """The columns, where the indices are names or an option picks them."""
    context, options = text.context, text.context.options
    if header := find_header(text, context, entries=True):
        return header
    if options.indices is None and (options.weight is None or options.weight is True):
        return None
    separator = text.name_separator if text.has_names else text.separator
    rows = text.sample(separator) if text.has_names else text.body()
    if options.indices is None or asked_names(options) or not rows:
        raise text.place.error(
            "no header names the columns that were asked for; give their positions, as in "
            "indices=[0, 1] and weight=2 (--indices 0,1 --weight 2)"
        )
    columns = columns_of(rows, range(min(rows.usual_width, MAX_COLUMNS)))
    roles = Heading(columns, rows.place(0), context).entries()
    return Header(separator, rows.place(0).line, roles, columns)


def read_sptensor(text: Text) -> Tensor:
    if not toolbox_word(text):
        raise text.at(text.lines[0][0]).error("the word 'sptensor' must stand above the order")
    return read_tns(text)


def layout_of(text: Text) -> EntryLayout:
    word = toolbox_word(text)
    if word not in (None, "sptensor"):
        cause = f"this is a Tensor Toolbox {word}, and only an sptensor can be read"
        raise text.at(text.titles[-1][0]).error(cause)
    body = text.body()
    values = text.context.options.values is not False
    header = header_of(text, body)
    if word and (len(header) < 3 or len(header[0]) > 1):
        cause = "an sptensor needs three lines here: the order, the sizes and the count of entries"
        raise body.place(0).error(cause)
    if not header:
        columns = entry_header(text, body, text.context) or ColumnRoles.plain(
            body.usual_width, values
        )
        _refuse_bare_sizes(body, columns)
        return EntryLayout(text.separator, body.place(0).line, columns, body.place(0))
    shape = tuple(header[1])
    count_row = 2 if len(header) > 2 else 0 if len(header[0]) > 1 else None
    counts = () if count_row is None else (header[count_row][-1], body.place(count_row).line)
    text.context.note("with a header")
    first_line = body.place(len(header) - 1).line + 1
    columns = ColumnRoles.plain(len(shape) + values, values)
    return EntryLayout(text.separator, first_line, columns, body.place(1), shape, *counts)


def header_of(text: Text, body: Tokens) -> list[list[int]]:
    """The order and the sizes, with the count of entries beside the order or below the sizes."""
    lines = [header_numbers(text, body, row) for row in range(min(len(body), 3))]
    if len(lines) < 2 or not lines[0] or len(lines[0]) > 2:
        return []
    order, below = lines[0][0], body[2:]
    if len(lines[0]) == 2:
        fits = len(lines[1]) == order >= 2 and below.usual_width > 2
        return lines[:2] if fits else []
    if len(lines[1]) != order:
        if toolbox_word(text):
            body[1:2].whole("size")
            found = counted(int(body.widths[1]), "size")
            raise body.place(1).error(f"the line has {found}, but the order is {order}")
        return []
    return lines if len(lines[-1]) == 1 else lines[:2]


def _refuse_bare_sizes(body: Tokens, columns: ColumnRoles) -> None:
    """A first line of only the sizes looks like an entry that has lost its value."""
    if columns.value is not None and len(body) > 1 and not columns.named:
        advice = f"; if it gives the sizes, put the order, {columns.width - 1}, on a line above it"
        sizes = body.widths[0] == columns.width - 1
        expected = f"the lines below have {columns.width}{advice * bool(sizes)}"
        body[:1].check_width(columns.width, columns.width, expected)


def warn_of_integers(surveys: Sequence[Survey], context: ReadContext) -> None:
    """A bare table of integers may as well be edges, or indices with no value."""
    layout = surveys[0].layout
    asked = context.options.any_of("values", "symmetric")
    if context.guessed and not asked and all(survey.integers for survey in surveys):
        weights = f"for weighted edges {option('weight', True)}, " * (layout.order == 2)
        context.warn(
            Place(layout.origin.name),
            f"a table of integers is read as entries of order {layout.order} with the value last; "
            f"for an edge a line give {option('format', 'edgelist')}, {weights}for indices alone "
            f"{option('values', False)}, and to confirm this reading {option('format', 'tns')}",
        )


def _warn_of_other_readings(text: Text, entries: FileEntries) -> None:
    """A bare table may also be a dense matrix, or at order 2 list undirected edges."""
    context, (order, count) = text.context, entries.coords.shape
    if not context.guessed or context.options.any_of("values", "symmetric") or not count:
        return
    values = entries.values
    assert values is not None
    # tenrho writes its entries sorted, with a point in each value, and ends a triangle with a zero.
    head = entries.coords[:, :HEAD_LINES].T.tolist()
    ours = not (text.separator or entries.survey.integers) and head == sorted(head)
    if count == order + 1 and not ours:
        cause = "the table is square, and is read as entries; if it is a dense matrix, give"
        context.warn(text.place, f"{cause} {option('format', 'matrix')}")
    elif entries.survey.integers and max(entries.coords.max(), values.max()) == 1 > values.min():
        cause = "the table holds only 0 and 1, and is read as entries; for an incidence matrix give"
        context.warn(text.place, f"{cause} {option('edge', 'rows')} or {option('edge', 'columns')}")
    if not ours and _counts_rows(entries):
        cause = "the first field is read as an index, but only counts the lines"
        context.warn(text.place, f"{cause}; if it does, delete it, or give the table a header")
    if order <= 3 and not ours and are_times(values[:HEAD_LINES]):
        context.warn(
            text.place,
            "the last field is read as the value, but looks like a time; for the edges of a graph "
            f"give {option('source', 0)} and {option('target', 1)}",
        )
    elif order == 2 and not (entries.survey.integers or context.options.rectangular):
        triangle = _is_triangle(entries.coords) and values[-1] != 0
        if triangle or not (ours or _has_mirror(entries.coords)):
            context.warn(
                text.place,
                "read as the entries of a matrix, though they come one way only; for undirected "
                f"edges give {option('directed', False)}, for arcs {option('directed', True)}, and "
                f"to confirm this reading {option('format', 'tns')}",
            )


def _counts_rows(entries: FileEntries) -> bool:
    """Whether the first index goes up by one a line, and so passes all the others."""
    heads, (last, *others) = entries.coords[0], (index for index, _ in entries.survey.greatest)
    return len(heads) > 4 and last > max(others) and bool((np.diff(heads[:HEAD_LINES]) == 1).all())


def _is_triangle(coords: NDArray[Any]) -> bool:
    """Whether the entries lie on one side of the diagonal. The first few mostly tell."""
    for rows, columns in (coords[:, :HEAD_LINES], coords):
        above, below = (rows < columns).any(), (rows > columns).any()
        if above and below:
            return False
    return bool(above or below)


def _has_mirror(coords: Indices) -> bool:
    """Whether the first entries are all diagonal, or one has its mirror image among the others."""
    first = coords[:, :HEAD_LINES]
    first = first[:, first[0] != first[1]].astype(np.int64)
    near = coords[:, np.flatnonzero(np.isin(coords[0].copy(), first[1]))].astype(np.int64)
    return not first.size or bool(np.isin([2**31, 1] @ near, [1, 2**31] @ first).any())


def warn_of_first_line(text: Text, entries: FileEntries) -> None:
    """A header that is as wide as an entry cannot be told from one for certain."""
    line, (order, count) = text.body()[:1], entries.coords.shape
    if count < 2 or (line.kinds != tokenizer.INTEGER).any():
        return
    first = line.numbers.tolist()

    def are_sizes(sizes: list[float]) -> bool:
        """Whether they bound the other lines, and are equal or just large enough."""
        greatest = entries.coords[:, 1:].max(axis=1)
        slack = set((sizes - greatest).tolist())
        return min(slack) >= 0 and (len(set(sizes)) == 1 or slack in ({0}, {1}))

    if text.separator == "," and first == list(range(order + 1)):
        meaning = "the column numbers that pandas writes; if it is, delete it"
    elif first[-1] == count - 1 > 1 and are_sizes(first[:-1]):
        meaning = f"a header of sizes and count; if it is, give {option('format', 'mtx')}"
    elif first[0] == order and are_sizes(first[1:]):
        meaning = "a header of order and sizes; if it is, put the order on a line of its own"
    else:
        return
    text.context.warn(line.place(0), f"the line is read as an entry, but may be {meaning}")


def _tns_lines(T: Tensor, name: str) -> Iterator[str]:
    separator = separator_for(name)
    yield from annotations.comments(T)
    if separator != " ":
        yield separator.join([f"i{mode + 1}" for mode in range(T.order)] + ["value\n"])
    yield from entry_lines(T, separator)
    # FROSTT has no header, so a zero in the far corner keeps the shape.
    coords = T.coords
    extents = tuple((coords.max(axis=1, initial=-1) + 1).tolist())
    told = max(extents) == T.n and not uneven(extents) if T._square else extents == T.shape
    # Where the name does not tell the format, the corner also tells a triangle from an edge list.
    guessed = T.order == 2 and separator == " " and extensions(name)[0] != ".tns"
    if not told or (guessed and not T._symmetric and _is_triangle(coords)):
        yield separator.join([*map(str, T.shape), "0.0\n"])


def _sptensor_lines(T: Tensor) -> Iterator[str]:
    T = T._expanded()
    yield f"sptensor\n{T.order}\n{' '.join(map(str, T.shape))}\n{T.nnz}\n"
    yield from entry_lines(T)
    # The Tensor Toolbox knows no comments, but reads no further than the entries.
    yield from annotations.comments(T)


TNS = Format(
    name="tns",
    options=("base", "n", "values", "encoding", "symmetric", "indices", "weight"),
    extensions=(".tns",),
    read_text=read_tns,
    writers={Tensor: lambda T, name: write_texts({name: _tns_lines(T, name)})},
)
SPTENSOR = Format(
    name="sptensor",
    options=("base", "n", "values", "encoding", "symmetric"),
    extensions=(".sptensor",),
    has_signature=lambda text: bool(toolbox_word(text)),
    read_text=read_sptensor,
    writers={Tensor: lambda T, name: write_texts({name: _sptensor_lines(T)})},
)
