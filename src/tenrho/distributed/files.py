"""A distributed tensor from the files that a pattern matches."""

import os
from collections.abc import Hashable, Sequence
from functools import partial
from typing import Any

import fsspec.core
from dask.utils import natural_sort_key

from tenrho.distributed import parquet, text
from tenrho.distributed.tensor import DistributedTensor
from tenrho.float_mode import exact_floats
from tenrho.io.context import ReadContext
from tenrho.io.errors import MissingFile, counted
from tenrho.io.options import ReadOptions
from tenrho.io.parts import FORMATS
from tenrho.io.sniff.trials import reported

_Path = str | os.PathLike[str]

_PARQUET_EXTENSIONS = (".parquet", ".parq", ".pq")


@exact_floats()
def read(
    glob: _Path | Sequence[_Path],
    indices: Sequence[Hashable] | None = None,
    value: Hashable | None = None,
    n: int | None = None,
    *,
    format: str | None = None,
    base: int | None = None,
    values: bool | None = None,
    encoding: str | None = None,
) -> DistributedTensor:
    """Read a tensor from Parquet or .tns files onto Dask's workers.

    The workers read the files once, in pieces of about a million entries. They must see the files
    at the same paths as this process does. Entries with the same indices are added together.

    Parameters
    ----------
    glob
        A path, a pattern such as ``"entries/*.parquet"``, a folder, or a list of those.
    indices
        For Parquet, the columns of indices, in the order of the tensor's axes. By default these
        are all the columns except that of the values.
    value
        For Parquet, the column of values. If you give indices and no value, every value is 1. If
        you give neither, the column of values is recognised by its name or its type.
    n
        The dimension, by default the greatest index plus 1.
    format
        "parquet", "tns" or "sptensor". By default the first file decides.
    base
        The number of the first index. By default it is 0 for Parquet. For text it is 0 if any of
        the files has an index 0, and otherwise 1.
    values
        False if the files hold only indices. Each entry is then 1.
    encoding
        The encoding of text files, as in tenrho.read.

    Returns
    -------
    DistributedTensor
        The tensor, whose entries stay on the workers.

    Examples
    --------
    >>> import pathlib, tempfile
    >>> from tenrho.distributed import read
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "a.tns").write_text("1 2 2 4.0")
    ...     _ = pathlib.Path(folder, "b.tns").write_text("2 1 1 1.0")
    ...     read(f"{folder}/*.tns")
    DistributedTensor(order=3, n=2, nnz=2, chunks=2)
    """
    options = ReadOptions(base=base, n=n, values=values, encoding=encoding)
    context = ReadContext(options, on_dask=True)
    paths = _matches(glob)
    kind = _format(format, paths[0])
    if kind == "parquet":
        context.note(counted(len(paths), "Parquet file"))
        load = partial(parquet.load, paths, indices, value, context)
    elif indices is not None or value is not None:
        raise ValueError(f"indices and value name the columns of Parquet, but {paths[0]} is text")
    else:
        context.note(counted(len(paths), "text file"))
        load = partial(text.load, paths, kind, context)
    store, order, size = reported(load, context)
    recipe = partial(
        read, paths, indices, value, n, format=format, base=base, values=values, encoding=encoding
    )
    return DistributedTensor(store, order, size, recipe, context.base, ", ".join(context.facts))


def _matches(glob: Any) -> list[str]:
    """Full paths or URLs, each once, in an order that does not depend on the file system."""
    patterns = glob if isinstance(glob, list | tuple) else [glob]
    if not patterns or not all(isinstance(pattern, str | os.PathLike) for pattern in patterns):
        raise TypeError(f"glob must be a path, a pattern or a list of them, not {glob!r}")
    paths: list[str] = []
    for pattern in map(os.fspath, patterns):
        system, path = fsspec.core.url_to_fs(pattern)
        found: list[str] = []
        for match in [path] if system.exists(path) else system.glob(path):
            found += _contents(system, match) if system.isdir(match) else [match]
        if not found:
            raise MissingFile.at(pattern, "No file matches")
        local = "file" in system.protocol
        found.sort(key=natural_sort_key)
        paths += found if local else map(system.unstrip_protocol, found)
    return list(dict.fromkeys(paths))


def _contents(system: Any, folder: str) -> list[str]:
    """The files under a folder, less the likes of _SUCCESS and .crc that writers leave there."""
    return [
        path
        for path in system.find(folder)
        if not any(name.startswith(("_", ".")) for name in path[len(folder) :].split("/"))
    ]


def _format(format: object, path: str) -> str | None:
    """The format that the caller named, or else "parquet", or None for text."""
    if format is None:
        if path.lower().endswith(_PARQUET_EXTENSIONS):
            return "parquet"
        with fsspec.open(path) as file:
            return "parquet" if file.read(4) == b"PAR1" else None
    if not isinstance(format, str) or format.lower() not in ("parquet", *FORMATS):
        raise ValueError(f"on Dask, format must be parquet, tns or sptensor, not {format!r}")
    return format.lower()
