"""tenrho.write."""

import os

from tenrho.float_mode import exact_floats
from tenrho.hypergraph import Hypergraph
from tenrho.interop.tensors import as_tensor
from tenrho.io.formats.edgelist import holds_arcs
from tenrho.io.read import name_of
from tenrho.io.registry import FORMATS, format_called
from tenrho.io.sniff.formats import by_name
from tenrho.io.streams.source import extensions
from tenrho.io.text.lines import SEPARATOR_OF
from tenrho.tensor import Tensor


@exact_floats()
def write(path: str | os.PathLike[str], T_or_H: object, format: str | None = None) -> None:
    """Write a Tensor or a Hypergraph so that read gives it back exactly.

    The target is replaced only once the new file is whole. A format that would lose weights,
    member weights, labels or nodes is refused with a ValueError. hif holds them all, and it alone
    keeps the ids of the edges. The cost is linear.

    Parameters
    ----------
    path : str or path-like
        The file. An ending .gz, .bz2 or .xz compresses it. For simplex, either file of the pair
        or their prefix.
    T_or_H : Hypergraph, or anything that as_tensor takes
        What to write.
    format : str, optional
        As for read. By default the extension decides; .txt, .csv and .tsv get tns for a tensor
        and edgelist for a hypergraph.

    Examples
    --------
    >>> import tempfile
    >>> from tenrho import Tensor, read, write
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     write(f"{folder}/a.tns.gz", Tensor([[0, 1], [1, 0]], [0.1, 3]))
    ...     read(f"{folder}/a.tns.gz")
    Tensor(order=2, n=2, nnz=2)
    """
    if not isinstance(path, str | bytes | os.PathLike):
        raise TypeError(f"path comes first and must be a path, not {type(path).__name__}")
    name = name_of(path)
    A = T_or_H if isinstance(T_or_H, Hypergraph) else as_tensor(T_or_H)
    if not isinstance(A, Tensor | Hypergraph):
        raise TypeError("only a tensor in memory can be written")
    writer = FORMATS[_format(name, format, A)].write
    assert writer
    writer(A, name)


def _format(name: str, given: str | None, A: Tensor | Hypergraph) -> str:
    kind = Tensor if isinstance(A, Tensor) else Hypergraph
    fitting = [format.name for format in FORMATS.values() if kind in format.writes]
    format = by_name(name) if given is None else format_called(given).name
    if format is None and extensions(name)[0] in (".txt", *SEPARATOR_OF):
        return "edgelist" if isinstance(A, Hypergraph) or holds_arcs(A) else "tns"
    if format not in fitting:
        cause = f"{format} cannot hold a {kind.__name__}" if format else "the name tells no format"
        raise ValueError(f"{name}: {cause}; give format= one of {', '.join(fitting)}")
    return format
