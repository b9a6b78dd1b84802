"""tenrho.read."""

import dataclasses
import io
import os
import warnings
from collections.abc import Callable
from typing import IO, Any

from tenrho.hypergraph import Hypergraph
from tenrho.io import edgelist, formats, hgr, hif, mtx, npz, simplex, tns
from tenrho.io.errors import Place, ReadError, option
from tenrho.io.job import Job, Options
from tenrho.io.source import Source, opened
from tenrho.io.text import Text
from tenrho.tensor import Tensor

_TEXT_READERS: dict[str, Callable[[Text], Tensor | Hypergraph]] = {
    "tns": tns.read_tns,
    "sptensor": tns.read_sptensor,
    "mtx": mtx.read_mtx,
    "edgelist": edgelist.read_edgelist,
    "hgr": hgr.read_hgr,
}


def read(
    path: str | os.PathLike[str] | IO[Any],
    format: str | None = None,
    *,
    base: int | None = None,
    n: int | None = None,
    values: bool | None = None,
    encoding: str | None = None,
    directed: bool | None = None,
) -> Tensor | Hypergraph:
    """The Tensor or Hypergraph in a file, plain or compressed (gzip, bzip2, xz).

    Time and memory are linear in the entries. Where a file has a second likely meaning, a
    UserWarning names the option for it.

    Args:
        path: a file's path, or an open file.
        format: tns, sptensor, mtx, npz, edgelist, simplex, hgr or hif. By default the name and
            then the content decide.
        base: the number of the first index, 0 or 1. By default 0 if the file holds a 0, else 1.
        n: the dimension. It pads a shape that is smaller or not square.
        values: False if the lines hold only indices. Each entry is then 1.
        encoding: by default UTF-8, UTF-16 or Windows-1252, whichever the file is.
        directed: False drops the directions of a directed HIF file, which is otherwise refused.

    Raises:
        ValueError: the file is damaged or ambiguous; the message gives the line and the cause.
            The error for a missing file is also a FileNotFoundError.

    >>> import io
    >>> read(io.StringIO("1 2 2 4.0\\n2 1 1 1.0\\n"))
    Tensor(order=3, n=2, nnz=2)
    >>> read(io.StringIO("ann bob cy\\ncy dee\\n")).nodes
    ('ann', 'bob', 'cy', 'dee')
    """
    job = Job(Options(base, n, values, encoding, directed))
    loaded = load(path, format, job)
    for doubt in job.doubts:
        warnings.warn(doubt, stacklevel=2)
    return loaded


def load(path: object, format: str | None, job: Job) -> Tensor | Hypergraph:
    """As read, leaving in job how the file was read and what to warn of."""
    format = None if format is None else formats.checked(format)
    name = name_of(path)
    try:
        if hasattr(path, "read"):
            if format == "simplex":
                raise Place(name).error("the simplex format is two files, so it needs a path")
            return _from_source(Source(_binary(path, job), name, job), format)
        if (format or formats.by_name(name)) == "simplex" or (
            not format and simplex.is_prefix(name)
        ):
            _choose("simplex", name, job)
            return simplex.read_simplex(name, job)
        with opened(name, job) as source:
            return _from_source(source, format)
    except (ReadError, OSError):
        raise
    except ValueError as error:
        # Tensor and Hypergraph refuse a few things of their own, and do not know the file.
        raise Place(name).error(str(error)) from None


def name_of(path: object) -> str:
    if isinstance(path, str | bytes | os.PathLike):
        return os.path.expanduser(os.fsdecode(path))
    if not hasattr(path, "read"):
        raise TypeError(f"path must be a path or an open file, not {type(path).__name__}")
    name = getattr(path, "name", None)
    return name if isinstance(name, str) else "<stream>"


def _binary(file: Any, job: Job) -> IO[bytes]:
    if isinstance(file.read(0), bytes):
        return file
    job.options = dataclasses.replace(job.options, encoding=None)
    return io.BytesIO(file.read().encode(errors="surrogateescape"))


def _from_source(source: Source, given: str | None) -> Tensor | Hypergraph:
    name, job = source.name, source.job
    named = formats.by_name(name)
    format = given or formats.by_opening(source) or (named if named != "simplex" else None)
    if format in ("npz", "hif"):
        _choose(format, name, job)
        return npz.read_npz(source) if format == "npz" else hif.read_hif(source)
    text = Text(source)
    signed = formats.by_signature(text)
    if given and signed and signed != given and (given, signed) != ("tns", "sptensor"):
        # A banner is a comment to other readers, so they would misread the file in silence.
        cause = f"the file says that it is {signed}, but {option('format', given)} was given"
        raise text.place.error(cause)
    job.guessed = not (format or signed)
    format = signed or format or formats.by_content(text)
    _choose(format, name, job)
    try:
        return _TEXT_READERS[format](text)
    except ReadError as error:
        if (
            job.guessed
            and format == "tns"
            and "(--" not in str(error)
            and formats.may_be_edges(text)
        ):
            raise ReadError(
                f"{error}; for an edge a line, give {option('format', 'edgelist')}"
            ) from None
        raise


def _choose(format: str, name: str, job: Job) -> None:
    job.format = format
    for field in dataclasses.fields(job.options):
        if (
            getattr(job.options, field.name) is not None
            and field.name not in formats.FORMATS[format]
        ):
            raise Place(name).error(
                f"the option {field.name} does not apply to the {format} format"
            )
