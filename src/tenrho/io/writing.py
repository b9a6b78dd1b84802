"""tenrho.write."""

import os
from collections.abc import Iterable
from functools import partial

from tenrho.hypergraph import Hypergraph
from tenrho.interop.tensors import as_tensor
from tenrho.io import edgelist, formats, hgr, hif, mtx, npz, simplex, tns
from tenrho.io.reading import name_of
from tenrho.io.source import extensions
from tenrho.io.target import write_binary, write_texts
from tenrho.tensor import Tensor

_FOR_TENSORS = ("tns", "sptensor", "mtx", "npz")
_FOR_HYPERGRAPHS = ("hif", "edgelist", "simplex", "hgr")


def write(path: str | os.PathLike[str], T_or_H: object, format: str | None = None) -> None:
    """Write a Tensor or a Hypergraph so that read gives it back exactly.

    The target is replaced only once the new file is whole. A format that would lose weights,
    labels or nodes is refused with a ValueError; hif holds them all. The cost is linear.

    Args:
        path: the file. An ending .gz, .bz2 or .xz compresses it. For simplex, either file of the
            pair or their prefix.
        T_or_H: a Hypergraph, or anything that as_tensor takes.
        format: as for read. By default the extension decides; .txt, .csv and .tsv get tns for a
            tensor and edgelist for a hypergraph.

    >>> import tempfile, tenrho
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write(f"{folder}/a.tns.gz", Tensor([[0, 1], [1, 0]], [0.1, 3]))
    ...     tenrho.read(f"{folder}/a.tns.gz")
    Tensor(order=2, n=2, nnz=2)
    """
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"path comes first and must be a path, not {type(path).__name__}")
    name = name_of(path)
    A = T_or_H if isinstance(T_or_H, Hypergraph) else as_tensor(T_or_H)
    if not isinstance(A, Tensor | Hypergraph):
        raise TypeError("only a tensor in memory can be written")
    format = _format(name, format, A)
    separator = edgelist.SEPARATOR_OF.get(extensions(name)[0], " ")
    if isinstance(A, Hypergraph):
        write_texts(_hypergraph_files(A, name, format, separator))
    elif format in ("tns", "sptensor"):
        write_texts(
            {name: tns.write_tns(A, separator) if format == "tns" else tns.write_sptensor(A)}
        )
    else:
        write_binary(name, partial(mtx.write_mtx if format == "mtx" else npz.write_npz, A))


def _format(name: str, given: str | None, A: Tensor | Hypergraph) -> str:
    fitting = _FOR_TENSORS if isinstance(A, Tensor) else _FOR_HYPERGRAPHS
    format = formats.by_name(name) if given is None else formats.checked(given)
    if format is None and extensions(name)[0] in (".txt", *edgelist.SEPARATOR_OF):
        return "tns" if isinstance(A, Tensor) else "edgelist"
    if format not in fitting:
        cause = (
            f"{format} cannot hold a {type(A).__name__}" if format else "the name tells no format"
        )
        raise ValueError(f"{name}: {cause}; give format= one of {', '.join(fitting)}")
    return format


def _hypergraph_files(
    H: Hypergraph, name: str, format: str, separator: str
) -> dict[str, Iterable[str] | None]:
    if format == "simplex":
        return simplex.write_simplex(H, name)
    if format == "edgelist":
        return {name: edgelist.write_edgelist(H, separator, formats.by_name(name) == format)}
    return {name: hgr.write_hgr(H) if format == "hgr" else hif.write_hif(H)}
