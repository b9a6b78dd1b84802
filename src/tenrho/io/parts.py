"""Files of entries as parts that other processes read: what `distributed` uses of `io`.

`plan` cuts each file, `Part.read` reads a part anywhere, and `combine` settles the base and n from
the surveys of all the parts. `entry_columns` tells what the columns of Parquet are.
"""

import os
from collections.abc import Hashable, Sequence
from typing import NamedTuple

from tenrho.io import detect
from tenrho.io.assemble.columns import Column, Content, Heading
from tenrho.io.assemble.entries import EntryLayout, FileEntries, Survey, scan, settle
from tenrho.io.context import ReadContext, ReadOptions
from tenrho.io.errors import Place, option, shown
from tenrho.io.formats import tns
from tenrho.io.streams.byte_ranges import line_ranges, range_of
from tenrho.io.streams.encoding import encoding_of
from tenrho.io.streams.source import opened
from tenrho.io.text.banner import declaration_of
from tenrho.io.text.lines import MAX_LINE, Text

__all__ = ["FORMATS", "Column", "Content", "Part", "combine", "cut", "entry_columns", "plan"]

FORMATS = ("tns", "sptensor")


class Part(NamedTuple):
    """Whole lines of a tns or sptensor file, or with no span all of the file. It pickles."""

    path: str
    options: ReadOptions
    layout: EntryLayout
    span: tuple[int, int] | None = None

    def read(self, context: ReadContext | None = None) -> FileEntries:
        """The entries as written. Messages give line numbers in the whole file."""
        context, layout = context or ReadContext(self.options), self.layout
        if self.span is None:
            with opened(self.path, context) as source:
                return scan(Text(source).rows(layout.separator, layout.first_line), layout, context)
        text = Text(range_of(self.path, *self.span, context))
        return scan(text.rows(layout.separator), layout, context)

    def warn_of_first_line(self, entries: FileEntries, context: ReadContext) -> None:
        """For a file's first part, given its entries."""
        if self.layout.bare:
            with opened(self.path, context) as source:
                tns.warn_of_first_line(Text(source), entries)


def plan(
    given: str | None, options: ReadOptions, size: int, path: str
) -> tuple[list[Part], ReadContext]:
    """The parts of a file in the given format or its own, and what was learnt of it."""
    context = ReadContext(options)
    with opened(path, context) as source:
        format = detect.by_opening(source)
        if format is None:
            text = Text(source)
            if not text.head.strip():
                # Writers leave such a file for an empty partition, but so does a failed copy.
                context.warn(text.place, "the file holds no entries")
                return [], context
            format = detect.by_signature(text) or given or detect.by_name(path)
            context.guessed = format is None
            format = format or _by_content(text)
            if context.options.any_of("symmetric", "rectangular"):
                raise text.place.error("Dask reads neither symmetric nor rectangular tensors")
    if format not in FORMATS:
        advice = f"; if it holds entries, give {option('format', 'tns')}" * context.guessed
        cause = f"the format is {format}, but Dask reads only Parquet and tns{advice}"
        raise Place(path).error(cause)
    return cut(path, size, context), context


def _by_content(text: Text) -> str:
    """Numbers under source, target and weight are entries here, since there are no graphs."""
    format = detect.by_content(text)
    if format == "edgelist" and not declaration_of(text):
        return detect.by_numbers(text)
    return format


def cut(path: str, size: int, context: ReadContext) -> list[Part]:
    """Cut a file into parts of about size bytes, reading little more than its head.

    A file that is compressed or must be transcoded stays whole.
    """
    with opened(path, context) as source:
        whole = Part(path, context.options, tns.layout_of(Text(source)))
        if source.compression or encoding_of(source) or os.path.getsize(path) <= size:
            return [whole]
    spans = line_ranges(path, whole.layout.first_line, size, MAX_LINE)
    return [whole._replace(span=span) for span in spans]


def combine(surveys: Sequence[Survey], context: ReadContext) -> tuple[int, int]:
    """The order and n, from all parts of all files in order. Sets context.base."""
    layout = surveys[0].layout
    if layout.columns.value is None:
        context.note("every value 1")
    if layout.bare:
        tns.warn_of_integers(surveys, context)
    return layout.order, settle(surveys, context)[0]


def entry_columns(
    columns: list[Column],
    value: Hashable,
    index: Sequence[Hashable],
    unplaced: Sequence[Hashable],
    optional: Sequence[Hashable],
    place: Place,
    context: ReadContext,
) -> tuple[list[Hashable], Hashable]:
    """The names of the indices and of the value, as the same table would give them in text.

    The columns in index label a dataframe's rows, those in unplaced have lost their place in the
    table, and those in optional count only if their names are known.
    """
    advice = "name the indices in indices= (--indices)"
    family = [columns[c].name for c in Heading(columns, place, context).family()]
    known = [*family, value]
    # Beside indices of the usual names, an index of another name more likely numbers the rows.
    dropped = [name for name in index if family and name not in known]
    for name in dropped:
        context.warn(place, f"the dataframe's index {shown(name)} is ignored; to use it, {advice}")
    columns = [c for c in columns if c.name in known or c.name not in (*dropped, *optional)]
    heading = Heading(columns, place, context)
    asked = None if value is None else heading.position(value)
    roles = heading.entries(asked)
    if roles.value is None and context.options.values is not False:
        raise place.error(
            f"which of the columns {[column.name for column in columns]} holds the values? "
            f"Give {option('value', 'NAME')}, or {option('values', False)} if all are indices"
        )
    indices = [columns[column].name for column in roles.indices]
    if set(indices) != set(family):
        for name in indices:
            if name in unplaced:
                raise place.error(f"the folders do not tell which mode {shown(name)} is; {advice}")
            if name in index and name not in family:
                context.warn(place, f"the dataframe's index {shown(name)} is read as an index")
    return indices, None if roles.value is None else columns[roles.value].name
