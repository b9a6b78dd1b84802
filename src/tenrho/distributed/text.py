"""Chunks from .tns files, through the reader that tenrho.read uses."""

from collections.abc import Sequence
from functools import partial

from tenrho.distributed.chunk import CHUNK_ENTRIES, Chunk
from tenrho.distributed.store import Store, compute_each
from tenrho.io.context import ReadContext
from tenrho.io.errors import Place
from tenrho.io.options import ReadOptions
from tenrho.io.parts import Part, combine, plan

# A line of three indices and a value is about this long.
_LINE_BYTES = 24


def load(paths: Sequence[str], format: str | None, context: ReadContext) -> tuple[Store, int, int]:
    """The chunks, the order and n. context is told how the files were read, and what to warn of."""
    if remote := [path for path in paths if "://" in path]:
        raise Place(remote[0]).error("text must be on a file system; only Parquet may be at a URL")
    planner = partial(plan, format, context.options, _LINE_BYTES * CHUNK_ENTRIES)
    parts: list[tuple[Part, ReadOptions]] = []
    for planned, told in compute_each(planner, [(path,) for path in paths]):
        parts += [(part, context.options) for part in planned]
        context.learn(told)
    if not parts:
        raise Place(paths[0]).error("the file is empty, or holds only comments")
    store = Store.load(_chunk, parts)
    surveys, contexts = zip(*(summary.report for summary in store.summaries), strict=True)
    for told in contexts:
        context.learn(told)
    order, n = combine(surveys, context)
    # Only now is the base known: a 0 in any file settles it for all.
    return store.map(Chunk.lowered, context.base) if context.base else store, order, n


def _chunk(part: Part, options: ReadOptions) -> Chunk:
    """Its report is the part's survey, and what was found on the way."""
    entries = part.read(context := ReadContext(options))
    return Chunk.of(entries.coords, entries.values, (entries.survey, context))
