"""Lines of indices and a value, as tns, sptensor and mtx files hold them."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from tenrho._kernels.io import tokenizer
from tenrho.arrays import Floats, Indices
from tenrho.io.assemble.columns import ColumnRoles
from tenrho.io.context import ReadContext
from tenrho.io.errors import Place, counted, option
from tenrho.io.text.lines import Text
from tenrho.io.text.tokens import DecimalMarks, Tokens
from tenrho.tensor import Tensor
from tenrho.tensor.coordinates import MAX_N, MAX_ORDER

#: Modes are "very different" when one's extent is this many times another's, and more than small.
_UNEVEN = 10
_SMALL_EXTENT = 20

_BATCH = 2**16


@dataclass(frozen=True)
class EntryLayout:
    """What the head of a file says about the lines below it."""

    separator: str
    first_line: int
    columns: ColumnRoles
    #: The line that settled the order, for messages.
    origin: Place
    shape: tuple[int, ...] | None = None
    count: int | None = None
    count_line: int | None = None

    def __post_init__(self) -> None:
        if not 2 <= self.order <= MAX_ORDER:
            pairs = self.order == 1 and self.columns.value is not None
            advice = f"; if each line is two indices, give {option('values', False)}" * pairs
            cause = f"a tensor's order must be from 2 to {MAX_ORDER:,}, but this is {self.order}"
            raise self.origin.error(cause + advice)

    @property
    def order(self) -> int:
        return len(self.columns.indices)

    @property
    def bare(self) -> bool:
        """Whether only its position says that the last column holds the values."""
        return self.columns.value is not None and not self.shape and not self.columns.named


class Survey(NamedTuple):
    """What settles the base and n, from some lines of one file. It is small."""

    layout: EntryLayout
    entries: int
    #: The first line with an index 0.
    zero: Place | None
    #: For each mode, the greatest index as written, or -1, and the first line that has it.
    greatest: list[tuple[int, Place]]
    #: Whether every value is whole, and written as the indices are.
    integers: bool


class FileEntries(NamedTuple):
    coords: Indices  # (m, nnz), as written: the base is not yet taken off
    values: Floats | None
    survey: Survey


def scan(batches: Iterable[Tokens], layout: EntryLayout, context: ReadContext) -> FileEntries:
    """Check and collect the entries. Only one batch of text is in memory at a time."""
    columns, order = layout.columns, layout.order
    # A bytearray grows in place, where joining arrays at the end would need twice the memory.
    indices, values = bytearray(), bytearray()
    zero, greatest, integers = None, [(-1, layout.origin)] * order, True
    marks = DecimalMarks(layout.separator)
    for batch in batches:
        rows = _table(batch, layout)
        marks.watch(rows)
        table = rows.numbers.reshape(len(rows), -1)
        coords = _coordinates(rows, table, order)
        if zero is None and coords.min() == 0:
            zero = rows.place(int(coords.min(axis=0).argmin()))
        for mode, row in enumerate(coords.argmax(axis=1).tolist()):
            if coords[mode, row] > greatest[mode][0]:
                greatest[mode] = int(coords[mode, row]), rows.place(row)
        indices += np.stack(tuple(coords), axis=1).data
        if columns.value is not None:
            values += table[:, order].tobytes()
            integers = integers and _like_indices(rows, order)
    marks.check(context)
    coords = np.frombuffer(indices, np.int32).reshape(-1, order).T
    survey = Survey(layout, coords.shape[1], zero, greatest, integers)
    return FileEntries(coords, None if columns.value is None else np.frombuffer(values), survey)


def _like_indices(rows: Tokens, order: int) -> bool:
    """Whether nothing tells the values from indices. 2.0 after plain integers is a value."""
    kinds, values = rows.kinds.reshape(len(rows), -1), rows.numbers[order :: order + 1]
    if (kinds[:, order] == tokenizer.INTEGER).all():
        return True
    return bool((kinds[:, 0] != tokenizer.INTEGER).all() and (values == np.floor(values)).all())


def _table(rows: Tokens, layout: EntryLayout) -> Tokens:
    """Rows of the indices in order, and then the value."""
    columns, used = layout.columns, layout.columns.used
    needed = f"{layout.order} indices" + " and a value" * (columns.value is not None)
    if len(used) < columns.width:
        needed = counted(columns.width, "column")
    expected = f"{needed} are expected"
    if columns.value is not None and (rows.widths == layout.order).all():
        expected += f"; if there are no values, give {option('values', False)}"
    rows.check_width(max(used) + 1, columns.width, expected)
    return rows if used == list(range(columns.width)) else rows.columns(used)


def _coordinates(rows: Tokens, table: Floats, order: int) -> Indices:
    """The indices by mode, once every number of the table has passed."""
    written = np.ascontiguousarray(table[:, :order].T)
    if rows.numbers.min() >= 0 and written.max() <= MAX_N:
        coords = written.astype(np.int32)
        if (coords == written).all():
            return coords
    bad = ~(table >= 0)
    bad[:, :order] |= ((written > MAX_N) | (written != np.floor(written))).T
    field = int(bad.argmax())
    raise rows.fault(field, "index" if field % table.shape[1] < order else "value", MAX_N)


def settle(surveys: Sequence[Survey], context: ReadContext) -> tuple[int, ...]:
    """The shape, from all parts of all files in order. Sets the base, and checks the headers."""
    order = surveys[0].layout.order
    zero = next((survey.zero for survey in surveys if survey.zero), None)
    context.base = settle_base(zero, context)
    counts = dict.fromkeys((survey.layout for survey in surveys), 0)
    for survey in surveys:
        counts[survey.layout] += survey.entries
    for layout, count in counts.items():
        if layout.order != order:
            other = f"{surveys[0].layout.origin.name} has order {order}"
            raise layout.origin.error(f"the order is {layout.order}, but {other}")
        header = layout.origin._replace(line=layout.count_line or layout.origin.line)
        check_count(header, layout.count, count, "entry")
    declared = [
        shape_for(layout.shape, context, layout.origin) for layout in counts if layout.shape
    ]
    for survey in surveys:
        _check_reach(survey, context, zero)
    if context.options.n:
        return (context.options.n,) * order
    extents = [
        max(s.greatest[mode][0] for s in surveys) + 1 - context.base for mode in range(order)
    ]
    if max(extents) > MAX_N:
        place = max(max(survey.greatest) for survey in surveys)[1]
        raise place.error(f"an index makes n greater than the limit of {MAX_N:,}")
    if context.options.rectangular:
        return tuple(map(max, zip(extents, *declared, strict=True))) if declared else tuple(extents)
    if not declared and not context.options.symmetric and uneven(extents):
        valued = surveys[0].layout.columns.value is not None
        context.warn(
            Place(surveys[0].layout.origin.name),
            f"the modes have very different extents ({_crossed(extents)}), so they may not share "
            f"one index set; if they do, give {option('n', max(extents))}, and if not, "
            f"{option('rectangular', True)} for singular_value"
            + f"; if the last column is an index, give {option('values', False)}"
            * valued,
        )
    return (max(extents + [shape[0] for shape in declared]),) * order


def settle_base(zero: Place | None, context: ReadContext) -> int:
    """A file is 0-based if it holds a 0, unless the caller says otherwise."""
    if context.options.base == 1 and zero:
        raise zero.error(f"the index 0 is below the base; {option('base', 1)} was given")
    base = int(zero is None if context.options.base is None else context.options.base)
    context.note(f"{base}-based")
    return base


def check_count(header: Place, declared: int | None, found: int, noun: str) -> None:
    if declared is not None and declared != found:
        cut = "; it may be truncated" * (found < declared)
        cause = f"the header declares {counted(declared, noun)}, but the file has {found:,}{cut}"
        raise header.error(cause)


def shape_for(shape: Sequence[int], context: ReadContext, header: Place) -> tuple[int, ...]:
    """The tensor's shape for a declared one: that if rectangular, and else square."""
    n, longest = context.options.n, max(shape)
    if not 0 < longest <= MAX_N or min(shape) < 0:
        raise header.error(f"the shape {_crossed(shape)} needs sides from 1 to {MAX_N:,}")
    if n is None and min(shape) < longest:
        if context.options.rectangular:
            return tuple(shape)
        advice = (
            f"give {option('n', longest)} to pad it with zeros if its modes share one index set, "
            f"or else {option('rectangular', True)} for singular_value"
        )
        raise header.error(f"the declared shape {_crossed(shape)} is not square; {advice}")
    if n is not None and n < longest:
        raise header.error(f"the declared shape {_crossed(shape)} does not fit in n = {n}")
    if min(shape) < (n or 0):
        context.note(f"padded from {_crossed(shape)}")
    return (n or longest,) * len(shape)


def uneven(extents: Sequence[int]) -> bool:
    return max(extents) >= max(_UNEVEN * min(extents), _SMALL_EXTENT)


def _check_reach(survey: Survey, context: ReadContext, zero: Place | None) -> None:
    shape = survey.layout.shape
    for mode, (index, place) in enumerate(survey.greatest):
        size = shape[mode] if shape else context.options.n
        if size is not None and index - context.base >= size and survey.entries:
            limit = f"the declared size {size}" if shape else f"n = {size}"
            why = f" (the file is 0-based, since {zero} holds a 0)" if zero else ""
            raise place.error(f"the index {index} is out of range for {limit}{why}")


def _crossed(shape: Sequence[int]) -> str:
    return "x".join(map(str, shape[:12])) + "x..." * (len(shape) > 12)


def collect(text: Text, layout: EntryLayout) -> FileEntries:
    if layout.columns.value is None:
        text.context.note("every value 1")
    return scan(text.rows(layout.separator, layout.first_line), layout, text.context)


def tensor_of(entries: FileEntries, context: ReadContext) -> Tensor:
    """The tensor of one whole file. The coordinates are overwritten."""
    shape = settle([entries.survey], context)
    np.subtract(entries.coords, context.base, out=entries.coords)
    return shaped(entries.coords, entries.values, shape, context)


def shaped(
    coords: Any, values: Any, shape: tuple[int, ...], context: ReadContext, nodes: Any = None
) -> Tensor:
    """The tensor of 0-based entries, symmetric if that was asked for."""
    if symmetric := bool(context.options.symmetric):
        context.note("each entry stands for its permutations")
    return Tensor(coords, values, shape=shape, symmetric=symmetric, nodes=nodes)


def coordinates(T: Tensor) -> Indices:
    """The 0-based indices (m, nnz), in the order of the tensor's values."""
    rows = T._operator
    heads = np.repeat(np.arange(T.n, dtype=np.int32), np.diff(rows.indptr))
    return np.vstack([heads, rows.tails.T])


def entry_lines(
    T: Tensor, separator: str = " ", words: Sequence[str] | None = None
) -> Iterator[str]:
    """Lines of 1-based indices, or of their words. A value has the fewest digits that keep it."""
    coords, values = T.coords, T.values
    names = None if words is None else np.array(words, object)
    line = separator.join(["{}"] * T.order + ["{!r}\n"])
    for start in range(0, T.nnz, _BATCH):
        batch = slice(start, start + _BATCH)
        indices = coords[:, batch] + 1 if names is None else names[coords[:, batch]]
        yield "".join(map(line.format, *indices.tolist(), values[batch].tolist()))
