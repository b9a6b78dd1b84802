"""FROSTT coordinates, with or without a header. An sptensor is the same under one more word."""

from collections.abc import Iterator
from itertools import chain

from tenrho.io.assemble import annotations
from tenrho.io.assemble.entries import entry_lines, is_triangle, scan, tensor_of, uneven
from tenrho.io.assemble.tables import read_table
from tenrho.io.context import Loaded
from tenrho.io.sniff.banner import toolbox_word
from tenrho.io.sniff.columns import Layout
from tenrho.io.sniff.lookalikes import for_one_way
from tenrho.io.streams.atomic_write import write_texts
from tenrho.io.streams.source import extensions
from tenrho.io.text.lines import Text, separator_for
from tenrho.tensor import Tensor


def read(text: Text, layout: Layout) -> Loaded:
    if layout.labelled or layout.roles.kind == "modes":
        return read_table(text, layout)
    entries = scan(text, layout)
    if layout.rows is None and not entries.survey.entries:
        cause = "there are no entries below the header, so the tensor is zero"
        text.context.remark(text.place, cause)
    elif len(entries.coords) == 2 and entries.values is not None and not layout.shape:
        for_one_way(text, entries.coords, is_triangle(entries.coords) and entries.values[-1] > 0)
    return tensor_of(entries, text.context)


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
    if not told or (guessed and not T._symmetric and is_triangle(coords)):
        yield separator.join([*map(str, T.shape), "0.0\n"])


def write_sptensor(T: Tensor, name: str) -> None:
    T = T._expanded()
    header = f"sptensor\n{T.order}\n{' '.join(map(str, T.shape))}\n{T.nnz}\n"
    # The Tensor Toolbox knows no comments, but reads no further than the entries.
    write_texts({name: chain([header], entry_lines(T), annotations.comments(T))})


def test(text: Text) -> object:
    return toolbox_word(text)


def write(T: Tensor, name: str) -> None:
    write_texts({name: _tns_lines(T, name)})
