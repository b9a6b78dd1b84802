"""Matrix Market.

SciPy writes it. SciPy's reader takes "1,5" for 1, and the line "1 1.5 2" for the entry 0.5, without
a word. So the shared reader reads it, and the tests compare the two on sound files.
"""

import re
from functools import partial
from typing import IO, NamedTuple

import numpy as np
from scipy.sparse import coo_array

from tenrho.arrays import Indices
from tenrho.io.assemble.annotations import annotation
from tenrho.io.assemble.columns import ColumnRoles
from tenrho.io.assemble.entries import (
    EntryLayout,
    FileEntries,
    check_count,
    collect,
    shape_for,
    shaped,
    tensor_of,
)
from tenrho.io.errors import Place, option, shown
from tenrho.io.formats import Format
from tenrho.io.streams.atomic_write import write_binary
from tenrho.io.streams.encoding import loosely
from tenrho.io.text.header import header_numbers
from tenrho.io.text.lines import Text
from tenrho.io.text.tokens import DecimalMarks, Tokens
from tenrho.tensor import Tensor

BANNER = re.compile(rb'^[ \t"]*+%*+[ \t]*+MatrixMarket\b(.*)', re.IGNORECASE | re.MULTILINE)

_WORDS = [
    ("matrix", "tensor"),
    ("coordinate", "array"),
    ("real", "double", "integer", "unsigned-integer", "pattern"),
    ("general", "symmetric", "hermitian"),
]
_REFUSED = {
    "complex": "its entries are complex, and must be real",
    "skew-symmetric": "a skew-symmetric matrix has negative entries",
}


class Banner(NamedTuple):
    dense: bool
    pattern: bool
    symmetric: bool


def read_mtx(text: Text) -> Tensor:
    declared = _banner(text)
    body = text.body()
    sizes, header = header_numbers(text, body, 0), body.place(0)
    banner = declared or _likely_banner(text, sizes, body[1:])
    shape = tuple(sizes if banner.dense else sizes[:-1])
    if len(shape) < 2 or (len(shape) > 2 and (banner.dense or banner.symmetric)):
        wanted = "rows and columns" if banner.dense else "rows, columns and entries"
        raise header.error(f"this line must give the numbers of {wanted}")
    if banner.symmetric and shape[0] != shape[1]:
        raise header.error(f"a symmetric matrix cannot be {shape[0]}x{shape[1]}")
    if banner.dense:
        return _dense(text, shape, banner.symmetric, header)
    columns = ColumnRoles.plain(len(shape) + (not banner.pattern), not banner.pattern)
    layout = EntryLayout(text.separator, header.line + 1, columns, header, shape, sizes[-1])
    entries = collect(text, layout)
    if entries.survey.zero and text.context.options.base is None:
        text.context.warn(
            entries.survey.zero, "Matrix Market counts from 1; this 0 makes it 0-based"
        )
    if banner.symmetric:
        entries = _mirrored(entries, text.place)
    elif (
        not (declared or text.context.options.symmetric)
        and len(shape) == 2
        and _is_triangle(*entries.coords)
    ):
        cause = "with no banner, a lower triangle is read as it stands and not as symmetric"
        advice = f"if it is, restore the banner or give {option('symmetric', True)}"
        text.context.warn(text.place, f"{cause}; {advice}")
    return tensor_of(entries, text.context)


def _banner(text: Text) -> Banner | None:
    found = BANNER.search(text.opening)
    if not found:
        return None
    place = text.at(text.opening.count(b"\n", 0, found.start()) + 1)
    words = re.findall(r'[^\s,;"]+', loosely(found[1]).lower())
    if len(words) < len(_WORDS):
        raise place.error("the banner needs four words, like 'matrix coordinate real general'")
    for word, known in zip(words, _WORDS, strict=False):
        if word not in known:
            unknown = f"the banner has {shown(word)} where one of {', '.join(known)} belongs"
            raise place.error(_REFUSED.get(word, unknown))
    text.context.note(" ".join(words[1:4]))
    return Banner(words[1] == "array", words[2] == "pattern", words[3] != "general")


def _likely_banner(text: Text, sizes: list[int], below: Tokens) -> Banner:
    text.context.note("no banner")
    return Banner(len(sizes) == 2, below.usual_width < len(sizes), symmetric=False)


def _is_triangle(rows: Indices, columns: Indices) -> bool:
    return bool((rows >= columns).all() and (rows > columns).any())


def _mirrored(entries: FileEntries, place: Place) -> FileEntries:
    coords, values, survey = entries
    above, below = coords[:, coords[0] < coords[1]], coords[:, coords[0] > coords[1]]
    if above.size and below.size:
        twice = np.isin([2**31, 1] @ above.astype(np.int64), [1, 2**31] @ below.astype(np.int64))
        if twice.any():
            i, j = above[:, twice.argmax()]
            raise place.error(
                f"the banner says symmetric, but both ({i}, {j}) and ({j}, {i}) are listed; "
                "list one triangle, or change the banner to general"
            )
    off = coords[0] != coords[1]
    doubled = None if values is None else np.append(values, values[off])
    return FileEntries(np.hstack([coords, coords[::-1, off]]), doubled, survey)


def _dense(text: Text, shape: tuple[int, ...], symmetric: bool, header: Place) -> Tensor:
    """Values by columns; of a symmetric matrix, those on and below the diagonal."""
    sides = shape_for(shape, text.context, header)
    marks, batches = DecimalMarks(text.separator), [np.empty(0)]
    for rows in text.rows(text.separator, header.line + 1):
        rows.check_width(1, 1, "one value is expected")
        marks.watch(rows)
        batches.append(rows.nonnegative("value").copy())
    marks.check(text.context)
    values = np.concatenate(batches)
    declared = shape[0] * (shape[0] + 1) // 2 if symmetric else shape[0] * shape[1]
    check_count(header, declared, len(values), "value")
    if symmetric:
        matrix = np.zeros(shape)
        upper = np.triu_indices(shape[0])
        matrix[upper] = matrix[upper[::-1]] = values
    else:
        matrix = values.reshape(shape, order="F")
    text.context.base = 1
    text.context.note("1-based")
    coords = matrix.nonzero()
    return shaped(coords, matrix[coords], sides, text.context)


def _save(T: Tensor, file: IO[bytes]) -> None:
    from scipy.io import mmwrite

    if T.order != 2:
        raise ValueError(f"mtx holds only matrices, and this has order {T.order}; use tns or npz")
    T = T._expanded()
    comment = "\n".join(f" tenrho: {piece}" for piece in annotation(T))
    mmwrite(file, coo_array((T.values, tuple(T.coords)), T.shape), comment, symmetry="general")


MTX = Format(
    name="mtx",
    options=("base", "n", "encoding", "symmetric"),
    extensions=(".mtx", ".mm"),
    has_signature=lambda text: bool(BANNER.search(text.opening)),
    read_text=read_mtx,
    writers={Tensor: lambda T, name: write_binary(name, partial(_save, T))},
)
