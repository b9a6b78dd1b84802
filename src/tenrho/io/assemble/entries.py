"""Lines of indices and a value, as tns, sptensor and mtx files hold them."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Floats, Indices
from tenrho.interop.entries import array_entries
from tenrho.io.context import ReadContext
from tenrho.io.errors import Place, ReadError, counted
from tenrho.io.sniff.columns import Layout
from tenrho.io.text.lines import Text
from tenrho.io.text.tokens import Tokens
from tenrho.tensor import Tensor
from tenrho.tensor.coordinates import MAX_N, MAX_ORDER

#: Modes are "very different" when one's extent is this many times another's, and more than small.
_UNEVEN = 10
_SMALL_EXTENT = 20

_BATCH = 2**16


class Survey(NamedTuple):
    """What settles the base and n, from some lines of one file. It is small."""

    layout: Layout
    entries: int
    #: The first line with an index 0.
    zero: Place | None
    #: For each mode, the greatest index as written, or -1, and the first line that has it.
    greatest: list[tuple[int, Place]]


class FileEntries(NamedTuple):
    coords: Indices  # (m, nnz), as written: the base is not yet taken off
    values: Floats | None
    survey: Survey


def scan(text: Text, layout: Layout) -> FileEntries:
    """Check and collect the entries. Only one batch of text is in memory at a time."""
    roles, order = layout.roles, len(layout.roles.nodes)
    if not 2 <= order <= MAX_ORDER:
        error = layout.origin.error(
            f"a tensor's order must be from 2 to {MAX_ORDER:,}, but this is {order}"
        )
        raise error._unless("each line is two indices", values=False) if order == 1 else error
    if roles.value is None:
        text.context.note("every value 1")
    # A bytearray grows in place, where joining arrays at the end would need twice the memory.
    indices, values = bytearray(), bytearray()
    zero, greatest = None, [(-1, layout.origin)] * order
    # A later piece of a file counts its lines from its own start.
    for rows in text.rows(layout.separator, 1 if text.place.offset else layout.first_line):
        _check_width(rows, layout, text.context)
        coords = _coordinates(rows, roles.nodes)
        if zero is None and coords.min() == 0:
            zero = rows.place(int(coords.min(axis=0).argmin()))
        for mode, row in enumerate(coords.argmax(axis=1).tolist()):
            if coords[mode, row] > greatest[mode][0]:
                greatest[mode] = int(coords[mode, row]), rows.place(row)
        indices += np.stack(tuple(coords), axis=1).data
        if roles.value is not None:
            fields = rows.columns([roles.value])
            values += text.values.of(fields, "value", text.context.options.missing).tobytes()
    coords = np.frombuffer(indices, np.int32).reshape(-1, order).T
    survey = Survey(layout, coords.shape[1], zero, greatest)
    return FileEntries(coords, None if roles.value is None else np.frombuffer(values), survey)


def _check_width(rows: Tokens, layout: Layout, context: ReadContext) -> None:
    roles = layout.roles
    least, width = max(roles.used) + 1, len(roles.titles or roles.used)
    needed = f"{len(roles.nodes)} indices" + " and a value" * (roles.value is not None)
    needed = counted(width, "column") if len(roles.used) < width else needed
    if context.options.missing is not None and roles.value == least - 1:
        least -= 1
    try:
        rows.check_width(least, width, f"{needed} are expected", roles.titles)
    except ReadError as error:
        if (rows.widths == len(roles.nodes)).all():
            error._unless("there are no values", values=False)
        elif rows.place(0).line == layout.first_line and (rows.widths[1:] == width).all():
            error._unless("it gives the sizes, or is no entry", skip=layout.first_line)
        if "is empty" in str(error):
            error._unless("a missing value is 0", missing=0)
        if context.guessed:
            error._unless("each line is an edge", format="edgelist")
        raise


def _coordinates(rows: Tokens, columns: Sequence[int]) -> Indices:
    """The indices by mode."""
    width = len(rows.numbers) // len(rows)
    if (rows.widths == width).all():
        written = rows.numbers.reshape(-1, width).T[list(columns)]
        if written.min() >= 0 and written.max() <= MAX_N:
            coords = written.astype(np.int32)
            if (coords == written).all():
                return coords
    return rows.columns(columns).whole("index", MAX_N).astype(np.int32).reshape(len(rows), -1).T


def settle(surveys: Sequence[Survey], context: ReadContext) -> tuple[int, ...]:
    """The shape, from all parts of all files in order. Sets the base, and checks the headers."""
    order = len(surveys[0].greatest)
    zero = next((survey.zero for survey in surveys if survey.zero), None)
    context.base = settle_base(zero, context)
    counts = dict.fromkeys((survey.layout for survey in surveys), 0)
    for survey in surveys:
        counts[survey.layout] += survey.entries
    for layout, count in counts.items():
        if len(layout.roles.nodes) != order:
            other = f"{surveys[0].layout.origin.name} has order {order}"
            raise layout.origin.error(f"the order is {len(layout.roles.nodes)}, but {other}")
        header = layout.origin._replace(line=layout.rows_line or layout.origin.line)
        check_count(header, layout.rows, count, "entry")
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
        doubt = context.remark(
            Place(surveys[0].layout.origin.name),
            f"the modes have very different extents ({_crossed(extents)})",
        )
        context.offer("each has its own index set", doubt, rectangular=True)
        context.offer("the last column is an index", doubt, values=False)
        context.settle(n=max(extents))
    return (max(extents + [shape[0] for shape in declared]),) * order


def settle_base(zero: Place | None, context: ReadContext) -> int:
    """A file is 0-based if it holds a 0, unless the caller says otherwise."""
    if context.options.base == 1 and zero:
        raise zero.error("the index 0 is below the base, which was given as 1")
    base = int(zero is None if context.options.base is None else context.options.base)
    context.note(f"{base}-based")
    context.settle("the file holds an index 0" if zero else "the file holds no index 0", base=base)
    return base


def remark_on_zero(zero: Place | None, format: str, context: ReadContext) -> None:
    if zero and context.options.base is None:
        context.remark(zero, f"{format} counts from 1; this 0 makes the file 0-based")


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
        error = header.error(f"the declared shape {_crossed(shape)} is not square")
        error._unless("its modes share one index set, to be padded with zeros", n=longest)
        raise error._unless("it is meant for singular_value", rectangular=True)
    if n is not None and n < longest:
        raise header.error(f"the declared shape {_crossed(shape)} does not fit in n = {n}")
    if min(shape) < (n or 0):
        context.note(f"padded from {_crossed(shape)}")
    return (n or longest,) * len(shape)


def uneven(extents: Sequence[int]) -> bool:
    return max(extents) >= max(_UNEVEN * min(extents), _SMALL_EXTENT)


def is_triangle(coords: NDArray[Any]) -> bool:
    """Whether a matrix's entries lie on one side of its diagonal. The first few mostly tell."""
    for rows, columns in (coords[:, :200], coords):
        above, below = (rows < columns).any(), (rows > columns).any()
        if above and below:
            return False
    return bool(above or below)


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


def tensor_of(entries: FileEntries, context: ReadContext) -> Tensor:
    """The tensor of one whole file. The coordinates are overwritten."""
    shape = settle([entries.survey], context)
    np.subtract(entries.coords, context.base, out=entries.coords)
    return shaped(entries.coords, entries.values, shape, context)


def shaped(
    coords: Any, values: Any, shape: tuple[int, ...], context: ReadContext, nodes: Any = None
) -> Tensor:
    """The tensor of 0-based entries, symmetric if that was asked for."""
    context.afford(max(shape))
    if symmetric := bool(context.options.symmetric):
        context.note("each entry stands for its permutations")
    return Tensor(coords, values, shape=shape, symmetric=symmetric, nodes=nodes)


def tensor_of_array(array: Any, place: Place, context: ReadContext) -> Tensor:
    """A dense or a SciPy sparse array, as it stands."""
    if array.dtype.kind not in "biuf":
        found = "is complex" if array.dtype.kind == "c" else f"is of type {array.dtype.name}"
        raise place.error(f"the array {found}, and must hold real numbers")
    if array.ndim < 2:
        raise place.error(f"the array has the shape {array.shape}, and needs two or more axes")
    shape, entries = shape_for(array.shape, context, place), array_entries(array)
    assert entries
    return shaped(entries.coords, entries.values, shape, context)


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
