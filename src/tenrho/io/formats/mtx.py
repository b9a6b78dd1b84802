"""Matrix Market.

SciPy writes it. SciPy's reader takes "1,5" for 1, and the line "1 1.5 2" for the entry 0.5, without
a word. So the shared reader reads it, and the tests compare the two on sound files.
"""

import re
from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array

from tenrho.io.assemble import entries
from tenrho.io.assemble.annotations import annotation
from tenrho.io.assemble.entries import FileEntries
from tenrho.io.errors import Place, shown
from tenrho.io.sniff.columns import Layout, Roles
from tenrho.io.streams.atomic_write import write_binary
from tenrho.io.streams.encoding import loosely
from tenrho.io.text.lines import Text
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


def read(text: Text) -> Tensor:
    declared, body, context = _banner(text), text.body(), text.context
    sizes, header = text.counts(body[:1]), body.place(0)
    banner = declared or Banner(len(sizes) == 2, body[1:].usual_width < len(sizes), False)
    shape = tuple(sizes if banner.dense else sizes[:-1])
    if len(shape) < 2 or (len(shape) > 2 and (banner.dense or banner.symmetric)):
        wanted = "rows and columns" if banner.dense else "rows, columns and entries"
        raise header.error(f"this line must give the numbers of {wanted}")
    if banner.symmetric and shape[0] != shape[1]:
        raise header.error(f"a symmetric matrix cannot be {shape[0]}x{shape[1]}")
    if banner.dense:
        return _dense(text, shape, banner.symmetric, header)
    roles = Roles.of_entries(len(shape), not banner.pattern)
    layout = Layout(text.separator, header.line + 1, roles, header, shape=shape, rows=sizes[-1])
    found = entries.scan(text, layout)
    if banner.symmetric:
        found = _mirrored(found, text.place)
    elif len(shape) == 2 and entries.is_triangle(found.coords):
        lower = not declared and (found.coords[0] > found.coords[1]).any()
        doubt = f"{text.place}: with no banner, a lower triangle is read as it stands"
        context.offer("it is half of a symmetric matrix", doubt, lower, symmetric=True)
    entries.remark_on_zero(found.survey.zero, "Matrix Market", context)
    return entries.tensor_of(found, context)


def _banner(text: Text) -> Banner | None:
    found = BANNER.search(text.opening)
    if not found:
        text.context.note("no banner")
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


def _mirrored(found: FileEntries, place: Place) -> FileEntries:
    coords, values, survey = found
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
    sides, batches = entries.shape_for(shape, text.context, header), [np.empty(0)]
    for rows in text.rows(text.separator, header.line + 1):
        rows.check_width(1, 1, "one value is expected")
        batches.append(text.values.of(rows, "value", text.context.options.missing).copy())
    values = np.concatenate(batches)
    declared = shape[0] * (shape[0] + 1) // 2 if symmetric else shape[0] * shape[1]
    entries.check_count(header, declared, len(values), "value")
    if symmetric:
        matrix = np.zeros(shape)
        upper = np.triu_indices(shape[0])
        matrix[upper] = matrix[upper[::-1]] = values
    else:
        matrix = values.reshape(shape, order="F")
    text.context.base = 1
    text.context.note("1-based")
    coords = matrix.nonzero()
    return entries.shaped(coords, matrix[coords], sides, text.context)


def write(T: Tensor, name: str) -> None:
    from scipy.io import mmwrite

    if T.order != 2:
        raise ValueError(f"mtx holds only matrices, and this has order {T.order}; use tns or npz")
    T = T._expanded()
    comment = "\n".join(f" tenrho: {piece}" for piece in annotation(T))
    matrix = coo_array((T.values, tuple(T.coords)), T.shape)
    write_binary(name, lambda file: mmwrite(file, matrix, comment, symmetry="general"))


def test(text: Text) -> object:
    return b"matrixmarket" in text.opening.lower() and BANNER.search(text.opening)
