"""tenrho.read and tenrho.sniff."""

import io
import os
from collections.abc import Sequence
from dataclasses import replace
from typing import IO, Any

from tenrho.float_mode import exact_floats
from tenrho.hypergraph import Hypergraph
from tenrho.io.assemble.annotations import restored
from tenrho.io.context import Loaded, ReadContext
from tenrho.io.errors import Place, ReadError, counted
from tenrho.io.options import LAYOUTS, ReadOptions
from tenrho.io.registry import FORMATS, Format, format_called
from tenrho.io.schema import Schema
from tenrho.io.sniff import formats
from tenrho.io.sniff.foreign import refuse_foreign
from tenrho.io.sniff.tables import layout_of
from tenrho.io.sniff.trials import Trials, explained, reported
from tenrho.io.streams.source import CHUNK, KEPT, Source, opened
from tenrho.io.text.lines import Text
from tenrho.tensor import Tensor
from tenrho.wording import printable

_Path = str | os.PathLike[str] | IO[Any]
_Column = str | int | None


@exact_floats()
def read(
    path: _Path,
    format: str | None = None,
    *,
    base: int | None = None,
    n: int | None = None,
    values: bool | None = None,
    encoding: str | None = None,
    directed: bool | None = None,
    edge: _Column = None,
    node: _Column = None,
    source: _Column = None,
    target: _Column = None,
    indices: Sequence[str | int] | None = None,
    weight: _Column = None,
    symmetric: bool = False,
    rectangular: bool = False,
    member_weight: _Column = None,
    layer: _Column = None,
    modes: Sequence[str | int] | None = None,
    mirrored: bool | None = None,
    sheet: str | int | None = None,
    relation: str | int | None = None,
    **further: Any,
) -> Tensor | Hypergraph:
    """The Tensor or Hypergraph in a file, plain or compressed (gzip, bzip2, xz).

    Time and memory are linear in the entries. Where a file has another likely reading, one
    UserWarning gives the options for it. A column goes by its name, or by its position from 0.

    Parameters
    ----------
    path : str, path-like or file
        A file's path, or an open file.
    format : str, optional
        tns, sptensor, mtx, matrix, npz, npy, mat, edgelist, adjlist, xlsx, parquet, simplex, hgr,
        metis, hif, xgi, gml, graphml, gexf or pajek. By default the content and the name decide.
    base : {0, 1}, optional
        The number of the first index. By default 0 if the file holds a 0, else 1.
    n : int, optional
        The dimension. It pads a shape that is smaller or not square.
    values : bool, optional
        False if the lines hold only indices. Each entry is then 1.
    encoding : str, optional
        By default UTF-8, UTF-16 or Windows-1252, whichever the file is.
    directed : bool, optional
        Whether the edges are arcs. By default the file decides.
    edge, node : column, optional
        For a table with a row for each membership. The edges' names become their ids. For an
        incidence matrix, edge is "rows" or "columns".
    source, target : column, optional
        For a table with a row for each edge of a graph.
    indices : sequence of columns, optional
        A tensor's indices, the head first.
    weight : column or bool, optional
        The weights or values, True for the field after the nodes, or False for none.
    symmetric : bool
        Each entry stands for all its permutations.
    rectangular : bool
        Each mode has its own size, for `singular_value`. It changes nothing in a graph.
    member_weight : column, optional
        The weight of each node within its edge. For HIF, False ignores those of the incidences.
    layer : column, optional
        The layer of each edge. The result is a Tensor of shape (nodes, nodes, layers).
    modes : sequence of columns, optional
        The result is a Tensor in which each of these columns has labels of its own.
    mirrored : bool, optional
        True if a pair that is given both ways is one undirected edge, of their mean weight, and
        False if the two add. By default they add, unless every pair has its equal mirror image.
    sheet, relation : str or int, optional
        A workbook's sheet, by name or position, and a Pajek file's relation, by name or number.
    **further
        The options that an alternative may call for: header, skip, separator, decimal, comments,
        totals, missing, nodes, split, layout, variable and confirmed. :doc:`/reference/files`
        describes them.

    Returns
    -------
    Tensor or Hypergraph

    Raises
    ------
    ReadError
        The file is damaged or ambiguous. The message gives the line, the cause, and any options
        that would help. The error for a missing file is a `MissingFile`.

    Examples
    --------
    >>> import io
    >>> from tenrho import read
    >>> read(io.StringIO("1 2 2 4.0\\n2 1 1 1.0\\n"))
    Tensor(order=3, n=2, nnz=2)
    >>> read(io.StringIO("ann bob cy\\ncy dee\\n")).nodes
    ('ann', 'bob', 'cy', 'dee')
    """
    options = {name: value for name, value in locals().items() if name not in ("path", "further")}
    context = ReadContext(ReadOptions.of(options | further))
    return reported(lambda: load(path, context), context)


@exact_floats()
def sniff(path: _Path, format: str | None = None, **options: Any) -> Schema:
    """How `read` would read a file and why, and which other readings are fair.

    It takes the options of `read`, and raises what that would. The whole file is read once. Each
    alternative is then tried, on all of a file of up to 4 MiB and on the start of a larger one.

    Examples
    --------
    >>> import io
    >>> import tenrho
    >>> table = "paper,author\\np1,ann\\np1,bob\\np2,bob\\n"
    >>> reason, options = tenrho.sniff(io.StringIO(table)).alternatives[1]
    >>> tenrho.read(io.StringIO(table), **options).edges
    (('ann', 'bob'), ('bob',))
    """
    return schema_of(path, ReadContext(ReadOptions.of(options | {"format": format})))


def schema_of(path: object, context: ReadContext) -> Schema:
    given = context.options
    A = explained(lambda: load(path, context, thorough=True), context)
    trials = Trials(given, context, A)
    summary = f"{name_of(path)}: read as {description(context)}: {size_of(A)}"
    format, reasons = context.settled["format"], context.reasons + context.remarks
    return Schema(
        format, trials.repeating(), trials.alternatives(), summary, context.columns, reasons
    )


def description(context: ReadContext) -> str:
    facts = f" ({'; '.join(context.facts)})" if context.facts else ""
    return f"{context.settled['format']}{facts}"


def size_of(A: Any) -> str:
    if isinstance(A, Hypergraph):
        size = f"{counted(A.n, 'node')}, {counted(len(A._operator.weights), 'edge')}"
    elif isinstance(A, Tensor) and not A._square:
        size = f"shape {' x '.join(map('{:,}'.format, A.shape))}, {counted(A.nnz, 'entry')}"
    else:
        size = f"n = {A.n:,}, {counted(A.nnz, 'entry')}"
    return printable(f"order {A.order}, {size}")


def name_of(path: object) -> str:
    if isinstance(path, str | bytes | os.PathLike):
        return os.path.expanduser(os.fsdecode(path))
    if not hasattr(path, "read"):
        raise TypeError(f"path must be a path or an open file, not {type(path).__name__}")
    name = getattr(path, "name", None)
    return name if isinstance(name, str) else "<stream>"


def load(path: Any, context: ReadContext, thorough: bool = False) -> Loaded:
    """As read, leaving in context how the file was read, what to warn of, and how to try again."""
    format, context.name = context.options.format, (name := name_of(path))
    format = None if format is None else format_called(format).name
    several = FORMATS[format or formats.by_name(name) or "tns"]
    if several.takes == "path" and not hasattr(path, "read"):
        _choose(several.name, Place(name), context)
        return several.read(name, context)
    if format and several.takes == "path":
        raise Place(name).error(f"the {format} format is two files, so it needs a path")
    if hasattr(path, "read") and not isinstance(path.read(0), bytes):
        context.options = replace(context.options, encoding=None)
        path = io.BytesIO(path.read().encode(errors="surrogateescape"))
    with opened(name, context, path if hasattr(path, "read") else None) as source:
        try:
            A = _from_source(source)
        except ReadError:
            keep_for_trials(source, thorough=True)
            raise
        if thorough or any(x.doubt and context.options.allow(x.changes) for x in context.offers):
            keep_for_trials(source, thorough)
        return A


def keep_for_trials(source: Source, thorough: bool) -> None:
    """Keep all of a small file, or the first lines of a large one, for trying other readings."""
    context, takes = source.context, FORMATS[source.context.settled.get("format", "tns")].takes
    if context.retry:
        return
    # A warning should cost little, and documents are slow to parse.
    limit = CHUNK if takes == "bytes" else KEPT if thorough or takes == "workbook" else 4 * CHUNK
    content, encoding = source.content(limit), context.options.encoding
    # The newline of UTF-16 may have a zero byte after it.
    end = source.opening.rfind(b"\n") + 1
    first = source.opening[: end + source.opening.startswith(b"\0", end)]

    def again(trial: ReadContext) -> Loaded:
        trial.options, trial.sheets = replace(trial.options, encoding=encoding), context.sheets
        return _from_source(Source(io.BytesIO(content or first), source.name, trial))

    if content is not None or takes in ("table", "text"):
        context.retry = again, content is not None


def _from_source(source: Source) -> Loaded:
    try:
        A = _by_format(source)
        return restored(A, source.place, source.context) if isinstance(A, Tensor) else A
    except (ReadError, OSError):
        raise
    except ValueError as error:
        # Tensor and Hypergraph refuse a few things of their own, and do not know the file.
        raise source.place.error(str(error)) from None


def _by_format(source: Source) -> Loaded:
    context, options = source.context, source.context.options
    given, found = options.format and options.format.lower(), formats.by_opening(source)
    named = formats.by_name(source.name)
    named = None if named and FORMATS[named].takes == "path" else named
    if found in ("xlsx", "parquet") and given in LAYOUTS:
        context.options, given = replace(options, layout=given), None
    if format := given or found or named:
        context.settle(f"its {'content' if found else 'name'} tells the format", format=format)
        if FORMATS[format].takes == "bytes":
            return _choose(format, source.place, context).read(source)
        if FORMATS[format].takes == "workbook":
            source = Source(io.BytesIO(FORMATS[format].read(source)), source.name, context)
            context.options = replace(context.options, separator="tab")
            given, named = context.options.layout, None
    text = Text(source)
    format = formats.of_text(text, given, named)
    if context.guessed and format != "tns":
        refuse_foreign(text, by_name=True)
    if format and _choose(format, source.place, context).takes == "text":
        return FORMATS[format].read(text)
    text, layout = layout_of(text, format)
    format = format or ("tns" if layout.roles.kind == "entry" else "edgelist")
    return _choose(format, source.place, context).read(text, layout)


def _choose(name: str, place: Place, context: ReadContext) -> Format:
    context.settle(format=name)
    # rectangular only permits unequal sides, so it does no harm to a format that has none.
    own = f"{FORMATS[name].options} {FORMATS[context.settled['format']].options}"
    for option in context.options.given():
        if option not in ("format", "rectangular", "confirmed", *own.split()):
            raise place.error(f"the option {option} does not apply to the {name} format")
    return FORMATS[name]
