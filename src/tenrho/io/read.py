"""tenrho.read."""

import dataclasses
import io
import os
from collections.abc import Sequence
from typing import IO, Any

from tenrho.exceptions import warn
from tenrho.float_mode import exact_floats
from tenrho.hypergraph import Hypergraph
from tenrho.io import detect
from tenrho.io.assemble.annotations import restored
from tenrho.io.context import ReadContext, ReadOptions
from tenrho.io.errors import Place, ReadError, option
from tenrho.io.foreign import refuse_foreign
from tenrho.io.registry import FORMATS, format_called
from tenrho.io.streams.source import Source, opened
from tenrho.io.text.lines import Text
from tenrho.tensor import Tensor


@exact_floats()
def read(
    path: str | os.PathLike[str] | IO[Any],
    format: str | None = None,
    *,
    base: int | None = None,
    n: int | None = None,
    values: bool | None = None,
    encoding: str | None = None,
    directed: bool | None = None,
    edge: str | int | None = None,
    node: str | int | None = None,
    source: str | int | None = None,
    target: str | int | None = None,
    indices: Sequence[str | int] | None = None,
    weight: str | int | None = None,
    symmetric: bool = False,
    rectangular: bool = False,
) -> Tensor | Hypergraph:
    """The Tensor or Hypergraph in a file, plain or compressed (gzip, bzip2, xz).

    Time and memory are linear in the entries. Where a file has a second likely meaning, a
    UserWarning names the option for it.

    Parameters
    ----------
    path : str, path-like or file
        A file's path, or an open file.
    format : str, optional
        tns, sptensor, mtx, matrix, npz, npy, mat, edgelist, simplex, hgr, metis, hif, xgi, gml,
        graphml, gexf or pajek. By default the content and the name decide.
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
    edge, node : str or int, optional
        The columns of a table with a row for each membership. Give a column's name, or its
        position from 0. For an incidence matrix, edge is "rows" or "columns".
    source, target : str or int, optional
        The columns of a table with a row for each edge of a graph.
    indices : sequence of str or int, optional
        The columns that hold a tensor's indices, the head first.
    weight : str, int or bool, optional
        The column of weights or values, True for the field after the nodes, or False for none.
    symmetric : bool
        Each entry stands for all its permutations.
    rectangular : bool
        Each mode has its own size, for `singular_value`. It changes nothing in a graph.

    Returns
    -------
    Tensor or Hypergraph

    Raises
    ------
    ValueError
        The file is damaged or ambiguous; the message gives the line and the cause. The error for
        a missing file is also a FileNotFoundError.

    Examples
    --------
    >>> import io
    >>> from tenrho import read
    >>> read(io.StringIO("1 2 2 4.0\\n2 1 1 1.0\\n"))
    Tensor(order=3, n=2, nnz=2)
    >>> read(io.StringIO("ann bob cy\\ncy dee\\n")).nodes
    ('ann', 'bob', 'cy', 'dee')
    """
    columns = edge, node, source, target, indices, weight
    context = ReadContext(
        ReadOptions(base, n, values, encoding, directed, *columns, symmetric, rectangular)
    )
    loaded = load(path, format, context)
    for message in context.warnings:
        warn(message)
    return loaded


def load(path: object, format: str | None, context: ReadContext) -> Tensor | Hypergraph:
    """As read, leaving in context how the file was read and what to warn of."""
    format = None if format is None else format_called(format).name
    name = name_of(path)
    try:
        A = _from_path(path, name, format, context)
        return restored(A, Place(name), context) if isinstance(A, Tensor) else A
    except (ReadError, OSError):
        raise
    except ValueError as error:
        # Tensor and Hypergraph refuse a few things of their own, and do not know the file.
        raise Place(name).error(str(error)) from None


def _from_path(
    path: object, name: str, format: str | None, context: ReadContext
) -> Tensor | Hypergraph:
    if hasattr(path, "read"):
        if format and FORMATS[format].read_path:
            raise Place(name).error(f"the {format} format is two files, so it needs a path")
        return _from_source(Source(_binary(path, context), name, context), format)
    named = format or detect.by_prefix(name) or detect.by_name(name)
    if named and (read_path := FORMATS[named].read_path):
        _choose(named, name, context)
        return read_path(name, context)
    with opened(name, context) as source:
        return _from_source(source, format)


def name_of(path: object) -> str:
    if isinstance(path, str | bytes | os.PathLike):
        return os.path.expanduser(os.fsdecode(path))
    if not hasattr(path, "read"):
        raise TypeError(f"path must be a path or an open file, not {type(path).__name__}")
    name = getattr(path, "name", None)
    return name if isinstance(name, str) else "<stream>"


def _binary(file: Any, context: ReadContext) -> IO[bytes]:
    if isinstance(file.read(0), bytes):
        return file
    context.options = dataclasses.replace(context.options, encoding=None)
    return io.BytesIO(file.read().encode(errors="surrogateescape"))


def _from_source(source: Source, given: str | None) -> Tensor | Hypergraph:
    name, context = source.name, source.context
    named = detect.by_name(name)
    if named and FORMATS[named].read_path:
        named = None
    format = given or detect.by_opening(source) or named
    if format and (read_bytes := FORMATS[format].read_bytes):
        _choose(format, name, context)
        return read_bytes(source)
    text = Text(source)
    signed = detect.by_signature(text)
    if given and signed and signed != given and (given, signed) != ("tns", "sptensor"):
        # A banner is a comment to other readers, so they would misread the file in silence.
        cause = f"the file says that it is {signed}, but {option('format', given)} was given"
        raise text.place.error(cause)
    if context.annotated and format in (None, "edgelist"):
        format = "tns"
    context.guessed = not (format or signed)
    if not signed and format in (None, "edgelist"):
        refuse_foreign(text, by_name=False)
    format = signed or format or detect.by_content(text)
    if context.guessed and format == "edgelist":
        refuse_foreign(text, by_name=True)
    _choose(format, name, context)
    read_text = FORMATS[format].read_text
    assert read_text
    try:
        return read_text(text)
    except ReadError as error:
        if context.guessed and "(--" not in str(error) and (advice := detect.other_reading(text)):
            error.args = (f"{error}; {advice}",)
        raise


def _choose(format: str, name: str, context: ReadContext) -> None:
    context.format = format
    # rectangular only permits unequal sides, so it does no harm to a format that has none.
    fitting = {*FORMATS[format].options, "rectangular"}
    for field in dataclasses.fields(context.options):
        if field.name not in fitting and context.options.any_of(field.name):
            raise Place(name).error(
                f"the option {field.name} does not apply to the {format} format"
            )
