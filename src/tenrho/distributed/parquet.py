"""Chunks from Parquet files, a run of row groups each."""

from collections.abc import Hashable, Iterator, Sequence
from contextlib import contextmanager, suppress
from functools import partial
from itertools import accumulate
from typing import Any, NamedTuple
from urllib.parse import unquote

import fsspec
import numpy as np

from tenrho.distributed.chunk import CHUNK_ENTRIES, Chunk
from tenrho.distributed.columns import Columns
from tenrho.distributed.store import Store, compute_each
from tenrho.distributed.tensor import load_checked, runs
from tenrho.io.context import ReadContext
from tenrho.io.errors import Place, shown
from tenrho.io.parts import entry_columns
from tenrho.io.sniff.columns import Column, Content


class _Footer(NamedTuple):
    #: The columns in the table's own order, less a dataframe's nameless index.
    columns: list[Column]
    #: The names of the columns that the file stores.
    stored: list[str]
    #: The columns that it only implies, as (start, step): a folder such as i=3, or a RangeIndex.
    implied: dict[str, tuple[Any, int]]
    #: The names of a dataframe's index, and of the folders whose place in the table is unknown.
    levels: list[str]
    unplaced: list[str]
    #: The rows in each row group.
    groups: list[int]


def load(
    paths: Sequence[str],
    indices: Sequence[Hashable] | None,
    value: Hashable | None,
    context: ReadContext,
) -> tuple[Store, int, int]:
    """The chunks, the order and n. context is told how the files were read."""
    options = context.options
    if options.encoding is not None:
        raise ValueError("the option encoding does not apply to Parquet")
    if options.values is False and value is not None:
        raise ValueError(f"value={value!r} contradicts values=False")
    footers = compute_each(_footer, [(path,) for path in paths])
    if indices is None:
        indices, value = _roles(paths, footers, value, context)
    columns = Columns.of(indices, value)
    context.base = options.base or 0
    context.note(f"indices {' '.join(map(str, columns.indices))}")
    context.note("every value 1" if value is None else f"values {value}")
    context.note(f"{context.base}-based")
    pieces, sizes = [], []
    for path, footer in zip(paths, footers, strict=True):
        columns.check([*footer.stored, *footer.implied], path)
        firsts = [0, *accumulate(footer.groups)]
        for run in runs(footer.groups, CHUNK_ENTRIES):
            pieces.append((path, run, firsts[run.start], footer.implied))
            sizes.append(firsts[run.stop] - firsts[run.start])
    store, n = load_checked(
        partial(_chunk, columns, options.n, context.base), pieces, options.n, sizes
    )
    return store, len(columns.indices), n


def _roles(
    paths: Sequence[str], footers: list[_Footer], value: Hashable | None, context: ReadContext
) -> tuple[list[Hashable], Hashable | None]:
    """The columns of indices and of values, which all the files must have."""
    first = footers[0]
    names = [column.name for column in first.columns]
    for path, footer in zip(paths, footers, strict=True):
        found = [column.name for column in footer.columns]
        if set(found) - set(footer.unplaced) != set(names) - set(first.unplaced):
            raise Place(path).error(f"the columns are {found}, but {paths[0]} has {names}")
    # A folder that all the files share may lie above the table, as in seed=1/entries.
    shared = [
        name
        for name in first.unplaced
        if all(footer.implied.get(name) == first.implied[name] for footer in footers)
    ]
    place = Place(paths[0])
    return entry_columns(first.columns, value, first.levels, first.unplaced, shared, place, context)


@contextmanager
def _opened(path: str) -> Iterator[Any]:
    import pyarrow.parquet

    with fsspec.open(path, expand=False) as file:
        try:
            yield pyarrow.parquet.ParquetFile(file, page_checksum_verification=True)
        except MemoryError:
            raise
        except (pyarrow.ArrowException, OSError) as error:
            cause = " ".join(str(error).split())
            raise Place(path).error(f"the file is damaged, or is not Parquet: {cause}") from None
        finally:
            # Arrow would keep its buffers, and Dask would count them against the worker.
            pyarrow.default_memory_pool().release_unused()


def _footer(path: str) -> _Footer:
    with _opened(path) as file:
        schema, metadata = file.schema_arrow, file.metadata
    pandas = schema.pandas_metadata or {}
    contents = {field.name: _content(field.type) for field in schema}
    implied: dict[str, tuple[Any, int]] = {}
    for folder in path.split("/")[:-1]:
        name, sign, text = map(unquote, folder.partition("="))
        if name and sign and name not in schema.names:
            contents[name], number = _parsed(text)
            implied[name] = number, 0
    index = []
    for level in pandas.get("index_columns", []):
        if isinstance(level, str):
            if level.startswith("__index_level_"):
                contents.pop(level, None)
            else:
                index.append(level)
        elif (name := level.get("name")) is not None and name not in contents:
            # A writer that splits a table gives each file the description of the whole index.
            if len(range(level["start"], level["stop"], level["step"])) != metadata.num_rows:
                cause = f"the index {shown(name)} is not stored, and is described for other rows"
                raise Place(path).error(f"{cause}; write the table after reset_index()")
            contents[name], implied[name] = Content.INTEGER, (level["start"], level["step"])
            index.append(name)
    # pandas lists the columns as they stood before some of them became folders.
    listed = [*index, *(column.get("field_name") for column in pandas.get("columns", []))]
    order = [*listed, *contents] if set(schema.names) & set(contents) <= set(listed) else contents
    columns = [Column(name, contents[name]) for name in dict.fromkeys(order) if name in contents]
    unplaced = [name for name in implied if name not in listed]
    groups = [metadata.row_group(k).num_rows for k in range(metadata.num_row_groups)]
    return _Footer(columns, schema.names, implied, index, unplaced, groups)


def _content(kind: Any) -> Content:
    from pyarrow import types

    if types.is_dictionary(kind):
        return _content(kind.value_type)
    if types.is_floating(kind) or types.is_decimal(kind):
        return Content.REAL
    return Content.INTEGER if types.is_integer(kind) or types.is_boolean(kind) else Content.TEXT


def _parsed(text: str) -> tuple[Content, Any]:
    """The value in a folder's name."""
    for content, kind in ((Content.INTEGER, int), (Content.REAL, float)):
        with suppress(ValueError):
            return content, kind(text)
    return Content.TEXT, text


def _chunk(
    columns: Columns,
    n: int | None,
    base: int,
    path: str,
    groups: range,
    first: int,
    implied: dict[str, tuple[Any, int]],
) -> Chunk:
    with _opened(path) as file:

        def column(name: str) -> Any:
            if name not in implied:
                return _array(file.read_row_groups(groups, [name], use_threads=False).column(0))
            start, step = implied[name]
            if isinstance(start, str):
                raise Place(path).error(f"the folder gives {name} as {shown(start)}, not a number")
            count = sum(file.metadata.row_group(k).num_rows for k in groups)
            return start + step * np.arange(first, first + count, dtype=float)

        return columns.chunk(column, n, path, first, base)


def _array(column: Any) -> Any:
    """An Arrow column for NumPy. to_numpy imports pandas, which costs each worker 50 MB."""
    from pyarrow.types import is_floating, is_integer

    plain = is_integer(column.type) or is_floating(column.type)
    if plain and len(column) and not column.null_count:
        return np.concatenate([np.from_dlpack(piece) for piece in column.chunks])
    return column.to_numpy()
