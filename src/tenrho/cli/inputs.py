"""From FILE and the reading flags to a tensor, and the words for how it was read."""

import os
import sys
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from types import MappingProxyType
from typing import Any, NamedTuple

from tenrho.hypergraph import Hypergraph
from tenrho.io.context import ReadContext
from tenrho.io.options import ReadOptions
from tenrho.io.read import description, load, name_of, schema_of, size_of
from tenrho.io.schema import Schema
from tenrho.io.sniff.trials import reported
from tenrho.tensor import Tensor
from tenrho.threads import limited_to
from tenrho.wording import printable

#: A read that takes less than this many seconds shows no bar.
_PATIENCE = 0.5

_ON_DASK = ("format", "base", "n", "values", "encoding", "indices")


class Input(NamedTuple):
    tensor: Any
    name: str
    #: How the file was read.
    reading: str
    #: The file's number for index 0, or None where there are labels.
    base: int | None
    #: What to print for a node, where the file has more than its label.
    names: Mapping[Any, str] = MappingProxyType({})

    @property
    def labels(self) -> Sequence[Any]:
        """What the file calls each index."""
        if self.base is None:
            return self.tensor.nodes
        side = max(self.tensor.shape) if _is_rectangular(self.tensor) else self.tensor.n
        return range(self.base, self.base + side)

    @property
    def axes(self) -> tuple[Sequence[Any], ...]:
        """The labels of each mode, where the modes have their own."""
        return (_is_rectangular(self.tensor) and self.tensor.labels) or ()

    def along(self, mode: int) -> Sequence[Any]:
        """What the file calls each index of one mode."""
        return self.axes[mode] if self.axes else self.labels

    @property
    def noun(self) -> str:
        return "node" if self.base is None else "index"

    def headline(self) -> str:
        return printable(f"{self.name}: read as {self.reading}: {size_of(self.tensor)}")

    def facts(self) -> dict[str, Any]:
        A = self.tensor
        size = {"shape": A.shape} if _is_rectangular(A) else {"n": A.n}
        common = {"read_as": self.reading, "order": A.order} | size
        if isinstance(A, Hypergraph):
            return common | {"edges": len(A._operator.weights), "nodes": A.nodes}
        if self.base is None:
            base = next((k for k in (0, 1) if A.nodes == tuple(range(k, k + A.n))), None)
            return common | {"nnz": A.nnz, "base": base, "nodes": A.nodes}
        return common | {"nnz": A.nnz, "base": None if self.axes else self.base}


def _is_rectangular(A: object) -> bool:
    return isinstance(A, Tensor) and not A._square


def shows_progress(arguments: Namespace) -> bool:
    if arguments.progress is None:
        return sys.stderr is not None and sys.stderr.isatty()
    return arguments.progress


@contextmanager
def loaded(arguments: Namespace) -> Iterator[Input]:
    """The input. A cluster, and the limit on threads, last as long as the block."""
    options = _options(arguments)
    given = options.given()
    with limited_to(arguments.threads):
        if arguments.scheduler is None:
            yield _in_memory(arguments, ReadContext(options))
            return
        if arguments.file == "-":
            raise ValueError("--scheduler takes files of entries, not standard input")
        if unfit := [name for name in given if name not in _ON_DASK]:
            raise ValueError(f"--scheduler takes square tensors' entries, and no --{unfit[0]}")
        from tenrho import distributed
        from tenrho.distributed.cluster import connect

        with connect(arguments.scheduler):
            D = distributed.read(arguments.file, value=arguments.value, **given)
            yield Input(D, arguments.file, D._description, D._base)


def sniffed(arguments: Namespace) -> Schema:
    context = ReadContext(_options(arguments))
    with limited_to(arguments.threads), _bar(context, shows_progress(arguments)):
        return schema_of(_path(arguments), context)


def _options(arguments: Namespace) -> ReadOptions:
    return ReadOptions(**{name: getattr(arguments, name) for name in vars(ReadOptions())})


def _path(arguments: Namespace) -> Any:
    path = arguments.file
    if path == "-":
        if sys.stdin is None:
            raise ValueError("standard input is closed")
        return getattr(sys.stdin, "buffer", sys.stdin)
    if "*" in path and not os.path.exists(path):
        raise ValueError(f"{path}: no such file; to read a glob, give --scheduler local")
    return path


def _in_memory(arguments: Namespace, context: ReadContext) -> Input:
    if arguments.value:
        raise ValueError("--value names a Parquet column, and needs --scheduler; give --weight")
    name = name_of(path := _path(arguments))

    def reading() -> Tensor | Hypergraph:
        with _bar(context, shows_progress(arguments)):
            return load(path, context)

    try:
        A = reported(reading, context)
    except MemoryError as error:
        raise MemoryError(f"{name}: {str(error) or 'the file is too large'}") from None
    if isinstance(A, Hypergraph) and not A.n:
        raise ValueError(f"{name}: the hypergraph has no nodes")
    base = context.base if isinstance(A, Tensor) and A.nodes is None else None
    return Input(A, name, description(context), base, context.titles)


@contextmanager
def _bar(context: ReadContext, wanted: bool) -> Iterator[None]:
    if not wanted:
        yield
        return
    from tqdm import tqdm

    with tqdm(desc="reading", unit="B", unit_scale=True, delay=_PATIENCE, leave=False) as bar:

        def advance(done: int, total: int | None) -> None:
            bar.total = total
            bar.update(done - bar.n)

        context.progress = advance
        yield
