"""Chunks from .tns files, through the reader that tenrho.read uses."""

from collections.abc import Sequence
from functools import partial
from itertools import chain

from tenrho.distributed.chunk import CHUNK_ENTRIES, Chunk
from tenrho.distributed.store import Store, compute_each
from tenrho.io import formats, ranges, tns
from tenrho.io.entries import Layout, settle
from tenrho.io.errors import Place, option
from tenrho.io.job import Job, Options
from tenrho.io.source import opened
from tenrho.io.text import Text

FORMATS = ("tns", "sptensor")

# A line of three indices and a value is about this long.
_LINE_BYTES = 24


def load(paths: Sequence[str], format: str | None, job: Job) -> tuple[Store, int, int]:
    """The chunks, the order and n. job is told how the files were read, and what to warn of."""
    if remote := [path for path in paths if "://" in path]:
        raise Place(remote[0]).error("text must be on a file system; only Parquet may be at a URL")
    plan = partial(_plan, format, job.options, _LINE_BYTES * CHUNK_ENTRIES)
    parts: list[tuple[ranges.Part, bool]] = []
    for planned, told in compute_each(plan, [(path,) for path in paths]):
        parts += [(part, k == 0) for k, part in enumerate(planned)]
        job.guessed |= told.guessed
        job.doubts += told.doubts
        for fact in told.facts:
            job.note(fact)
    if not parts:
        raise Place(paths[0]).error("the file is empty, or holds only comments")
    store = Store.load(_chunk, parts)
    surveys, doubts = zip(*(summary.report for summary in store.summaries), strict=True)
    layout = surveys[0].layout
    if layout.columns.value is None:
        job.note("every value 1")
    if _is_bare(layout):
        tns.doubt_integers(surveys, job)
    job.doubts += [doubt for doubt in chain(*doubts) if doubt not in job.doubts]
    n = settle(surveys, job)
    # Only now is the base known: a 0 in any file settles it for all.
    return store.map(Chunk.lowered, job.base) if job.base else store, layout.order, n


def _plan(
    given: str | None, options: Options, size: int, path: str
) -> tuple[list[ranges.Part], Job]:
    job = Job(options)
    with opened(path, job) as source:
        format = formats.by_opening(source)
        if format is None:
            text = Text(source)
            if not text.head.strip():
                # Writers leave such a file for an empty partition, but so does a failed copy.
                job.doubt(text.place, "the file holds no entries")
                return [], job
            format = formats.by_signature(text) or given or formats.by_name(path)
            job.guessed = format is None
            format = format or formats.by_content(text)
    if format not in FORMATS:
        advice = f"; if it holds entries, give {option('format', 'tns')}" * job.guessed
        cause = f"the format is {format}, but Dask reads only Parquet and tns{advice}"
        raise Place(path).error(cause)
    return ranges.plan(path, size, job), job


def _is_bare(layout: Layout) -> bool:
    """Whether nothing in the file says what its columns are."""
    return layout.columns.value is not None and not layout.shape and not layout.columns.named


def _chunk(part: ranges.Part, first: bool) -> Chunk:
    """Its report is the part's survey, and what to warn of."""
    job, entries = Job(part.options), part.read()
    if first and _is_bare(part.layout):
        with opened(part.path, job) as source:
            tns.doubt_first_line(Text(source), entries)
    return Chunk.of(entries.coords, entries.values, (entries.survey, job.doubts))
