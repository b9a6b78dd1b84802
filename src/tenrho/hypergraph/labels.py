"""From the labels in a user's edges to node numbers."""

import contextlib
import reprlib
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from itertools import chain, filterfalse
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Indices, Offsets, plain_array
from tenrho.hypergraph.pattern import offsets

#: Labels in index order. Whole numbers stay in an array until someone asks for them.
Labels = Sequence[Hashable] | NDArray[Any]

_TEXT = (str, bytes, bytearray)

# Iterating over an object of these packages gives nodes or rows, which may pass for edges.
_CONVERTED = {"xgi", "hypernetx", "hypergraphx", "networkx", "scipy"}


def number_edges(edges: Any, nodes: Any) -> tuple[Offsets, Indices, Labels]:
    """The offsets and numbered members of the edges, and the label of each number.

    The given nodes come first. The other labels follow, sorted if they can be compared.
    """
    given = [] if nodes is None else _given_nodes(nodes)
    if hasattr(edges, "__array__"):
        table = plain_array(edges, "edges")
        if table.ndim == 2 and table.dtype.kind in "iu":
            members, found = _number_integers(table)
            indptr = table.shape[1] * np.arange(len(table) + 1, dtype=np.int64)
            if not given:
                return indptr, members, found
            labels = _after(given, found.tolist())
            return indptr, _positions(found.tolist(), labels)[members], labels
        if table.dtype.kind == "b":
            raise TypeError(
                "an array of edges lists labels, not truth values; for an incidence matrix, call "
                "as_hypergraph(scipy.sparse.csr_array(matrix))"
            )
        if table.size and table.ndim != 2 and table.dtype.kind not in "OUS":
            raise ValueError(f"an array of edges must have shape (edges, k), not {table.shape}")
        edges = table.tolist()
    listed = _listed_edges(edges)
    pins = list(chain.from_iterable(listed))
    try:
        distinct = list(dict.fromkeys(pins))
    except TypeError:
        for position, edge in enumerate(listed):
            _check_hashable(edge, f"edge {position}")
        raise
    distinct = _plain_labels(distinct, "edges")
    # Sorting makes the numbering the same on every run, even for sets of strings.
    with contextlib.suppress(TypeError):
        distinct = sorted(distinct)
    labels = _after(given, distinct)
    sizes = np.fromiter(map(len, listed), np.int64, len(listed))
    return offsets(sizes), _positions(pins, labels), labels


def _number_integers(table: NDArray[Any]) -> tuple[Indices, NDArray[Any]]:
    """The rank of each integer among the distinct ones, and those."""
    # A private copy, which the caller cannot change between the checks and their use.
    flat = table.astype(np.uint64 if table.dtype.kind == "u" else np.int64, order="C").ravel()
    if not flat.size or int(flat.max()) - int(least := flat.min()) > 4 * flat.size:
        found, ranks = np.unique(flat, return_inverse=True)
        return ranks.astype(np.int32), found
    flat -= least
    shifted = flat.view(np.int64)
    present = np.bincount(shifted) > 0
    found = np.flatnonzero(present).astype(flat.dtype) + least
    if len(found) == len(present):
        return shifted.astype(np.int32), found
    return (np.cumsum(present, dtype=np.int32) - 1).take(shifted), found


def _listed_edges(edges: Any) -> list[Collection[Any]]:
    packages = {kind.__module__.partition(".")[0] for kind in type(edges).__mro__}
    if packages & _CONVERTED and not _lists_its_edges(edges):
        raise TypeError(
            f"edges is a {type(edges).__name__}; as_hypergraph converts other libraries' graphs"
        )
    if isinstance(edges, _TEXT) or not isinstance(edges, Iterable):
        raise TypeError(f"edges must be an iterable of edges, not {_described(edges)}")
    listed = list(edges.values() if isinstance(edges, dict) else edges)
    kinds = set(map(type, listed))
    wrong = {k for k in kinds if issubclass(k, (*_TEXT, Mapping)) or not issubclass(k, Iterable)}
    if wrong:
        position = next(p for p, edge in enumerate(listed) if type(edge) in wrong)
        raise TypeError(
            f"edge {position} is {_described(listed[position])}; "
            "an edge must be a list, tuple or set of node labels"
        )
    return listed if kinds <= {list, tuple, set, frozenset} else list(map(tuple, listed))


def _lists_its_edges(view: Any) -> bool:
    """The edge views of a multigraph add keys, those of XGI give names, and some have arrows."""
    kind = type(view).__module__.partition(".")[0], type(view).__name__
    return kind in (("networkx", "EdgeView"), ("hypergraphx", "EdgeView"))


def _given_nodes(nodes: Any) -> list[Any]:
    if isinstance(nodes, _TEXT) or not isinstance(nodes, Iterable):
        raise TypeError(f"nodes must be an iterable of labels, not {_described(nodes)}")
    given = list(nodes)
    try:
        distinct = set(given)
    except TypeError:
        _check_hashable(given, "nodes")
        raise
    if len(distinct) < len(given):
        raise ValueError(f"nodes lists {Counter(given).most_common(1)[0][0]!r} more than once")
    if isinstance(nodes, set | frozenset):
        with contextlib.suppress(TypeError):
            given = sorted(given)
    return _plain_labels(given, "nodes")


def _check_hashable(labels: Iterable[Any], where: str) -> None:
    for label in labels:
        try:
            hash(label)
        except TypeError:
            raise TypeError(f"{where} holds an unhashable label, {_described(label)}") from None


def _plain_labels(labels: list[Any], where: str) -> list[Any]:
    """NumPy's integers and strings as Python's. NaN is refused, since no lookup finds it."""
    kinds = set(map(type, labels))
    if any(issubclass(kind, float | np.floating) for kind in kinds) and any(
        isinstance(label, float | np.floating) and label != label for label in labels
    ):
        raise ValueError(f"{where} holds the label NaN; remove missing values and padding first")
    scalars = {kind for kind in kinds if issubclass(kind, np.integer | np.str_)} - {np.timedelta64}
    if scalars:
        return [label.item() if type(label) in scalars else label for label in labels]
    return labels


def _after(given: list[Any], found: list[Any]) -> list[Any]:
    return [*given, *filterfalse(set(given).__contains__, found)]


def _positions(pins: list[Any], labels: list[Any]) -> Indices:
    number = dict(zip(labels, range(len(labels)), strict=True))
    return np.fromiter(map(number.__getitem__, pins), np.int32, len(pins))


def _described(value: object) -> str:
    kind = "string" if isinstance(value, str) else type(value).__name__
    return f"the {kind} {reprlib.repr(value)}"
