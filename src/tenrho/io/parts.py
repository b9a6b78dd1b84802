"""Files of entries as parts that other processes read: what `distributed` uses of `io`.

`plan` cuts each file, `Part.read` reads a part anywhere, and `combine` settles the base and n from
the surveys of all the parts. `entry_columns` tells what the columns of Parquet are.
"""

import io
import os
from collections.abc import Hashable, Sequence
from itertools import islice, pairwise
from typing import NamedTuple

from tenrho.io.assemble.entries import FileEntries, Survey, scan, settle
from tenrho.io.context import ReadContext
from tenrho.io.errors import Place, shown
from tenrho.io.options import ReadOptions
from tenrho.io.read import keep_for_trials
from tenrho.io.sniff import formats, names
from tenrho.io.sniff.columns import Column, Layout
from tenrho.io.sniff.roles import Heading
from tenrho.io.sniff.tables import layout_of
from tenrho.io.streams.encoding import encoding_of
from tenrho.io.streams.source import Source, opened
from tenrho.io.text.lines import MAX_LINE, Text

FORMATS = ("tns", "sptensor")


class Part(NamedTuple):
    """Whole lines of a tns or sptensor file, or with no span all of the file. It pickles."""

    path: str
    layout: Layout
    span: tuple[int, int] | None = None

    def read(self, context: ReadContext) -> FileEntries:
        """The entries as written. Messages give line numbers in the whole file."""
        if self.span:
            with open(self.path, "rb") as file:
                file.seek(start := self.span[0])
                piece = io.BytesIO(file.read(self.span[1] - start))
            return scan(Text(Source(piece, self.path, context, offset=start)), self.layout)
        with opened(self.path, context) as source:
            return scan(Text(source), self.layout)


def plan(
    given: str | None, options: ReadOptions, size: int, path: str
) -> tuple[list[Part], ReadContext]:
    """A file in parts of about size bytes, and what was learnt from its head.

    A file that is compressed or must be transcoded stays whole.
    """
    context = ReadContext(options)
    with opened(path, context) as source:
        if not (format := formats.by_opening(source)):
            text = Text(source)
            if not text.head.strip():
                # Writers leave such a file for an empty partition, but so does a failed copy.
                context.remark(text.place, "the file holds no entries")
                return [], context
            format = formats.of_text(text, None, given or formats.by_name(path))
            if context.options.any_of("symmetric", "rectangular"):
                raise text.place.error("Dask reads neither symmetric nor rectangular tensors")
            # There are no graphs here, so numbers under source, target and weight are entries.
            format = format or ("edgelist" if text.has_names else "tns" if text.titles else None)
            layout = layout_of(text, format)[1] if format in (None, *FORMATS) else None
        if (
            format not in (None, *FORMATS)
            or not layout
            or layout.roles.kind != "entry"
            or layout.labelled
        ):
            advice = '; if it holds entries, give format="tns" (--format tns)' * context.guessed
            cause = f"the format is {format or 'edgelist'}, but Dask reads only Parquet and tns"
            raise source.place.error(cause + advice)
        context.settle(format=format or "tns")
        if source.compression or encoding_of(source) or os.path.getsize(path) <= size:
            return [Part(path, layout)], context
    # In Latin-1 a character is a byte, and newline="" keeps each line's end as it is.
    with open(path, encoding="latin-1", newline="") as lines:
        cuts = [sum(map(len, islice(lines, layout.first_line - 1)))]
    with open(path, "rb") as file:
        for position in range(cuts[0] + size, length := os.path.getsize(path), size):
            file.seek(position)
            if position >= cuts[-1] and file.readline(MAX_LINE).endswith(b"\n"):
                cuts.append(file.tell())
    return [Part(path, layout, span) for span in pairwise([*cuts, length])], context


def combine(surveys: Sequence[Survey], context: ReadContext) -> tuple[int, int]:
    """The order and n, from all parts in order. Other readings are tried on the first file."""
    shape = settle(surveys, context)
    with opened(surveys[0].layout.origin.name, context) as source:
        keep_for_trials(source, thorough=False)
    return len(shape), shape[0]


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
    advice, keys = "name the indices in indices= (--indices)", [column.key for column in columns]
    family = [columns[c].name for c in max(names.family(keys), names.arrow(keys), key=len)]
    # Beside indices of the usual names, an index of another name more likely numbers the rows.
    dropped = [name for name in index if family and name not in (*family, value)]
    for name in dropped:
        context.remark(
            place, f"the dataframe's index {shown(name)} is ignored; to use it, {advice}"
        )
    columns = [
        c for c in columns if c.name in (*family, value) or c.name not in (*dropped, *optional)
    ]
    own = ReadContext(ReadOptions(weight=value, values=context.options.values))
    roles = Heading(columns, place, own).roles("tns", "tns")
    if not roles or (
        context.options.values is not False and (roles.value is None or not roles.named)
    ):
        raise place.error(
            f"which of the columns {[column.name for column in columns]} holds the values? Give "
            'value="NAME" (--value NAME), or values=False (--no-values) if all are indices'
        )
    context.remarks += dict.fromkeys(
        f"{o.doubt}; to change that, {advice}" for o in own.offers if o.doubt
    )
    indices = [columns[column].name for column in roles.nodes]
    for name in indices if set(indices) != set(family) else ():
        if name in unplaced:
            raise place.error(f"the folders do not tell which mode {shown(name)} is; {advice}")
        if name in index and name not in family:
            context.remark(place, f"the dataframe's index {shown(name)} is read as an index")
    return indices, None if roles.value is None else columns[roles.value].name
