"""From the labels in a user's edges to node numbers."""

import contextlib
import operator
import re
import reprlib
from collections import Counter
from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from functools import partial
from itertools import chain, compress, filterfalse
from typing import Any, NamedTuple, overload

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Indices, Mask, Offsets, missing_among, plain_array
from tenrho.exceptions import warn
from tenrho.hypergraph.pattern import offsets

#: Labels in index order. Whole numbers stay in an array until someone asks for them.
Labels = Sequence[Hashable] | NDArray[Any]

_TEXT = (str, bytes, bytearray)

# Iterating over an object of these packages gives nodes or rows, which may pass for edges.
_CONVERTED = {"xgi", "hypernetx", "hypergraphx", "networkx", "igraph", "scipy"}

# A table with such a column lists records, and its rows are not edges.
_NOT_NODES = re.compile(r"(?i)weights?|values?|counts?|(hyper)?edge([ _]?id)?")


class NumberedEdges(NamedTuple):
    """A user's edges with each label replaced by a number. Members keep the order given."""

    indptr: Offsets
    members: Indices
    #: The label of each number.
    labels: Labels
    #: The edges as they were given, with their padding.
    given: list[Collection[Any]] | NDArray[Any]
    #: Which places of the given edges hold a member. None if there is no padding.
    present: Mask | None = None


@overload
def as_nodes(labels: Labels) -> tuple[Hashable, ...]: ...
@overload
def as_nodes(labels: None) -> None: ...
def as_nodes(labels: Labels | None) -> tuple[Hashable, ...] | None:
    """Labels as users see them."""
    if labels is None:
        return None
    return tuple(labels.tolist() if isinstance(labels, np.ndarray) else labels)


def edge_names(edges: Any) -> Any:
    """The keys of a dict of edges, or the index of a Series or a DataFrame, and else None."""
    return (
        list(edges) if isinstance(edges, dict) else edges.index if hasattr(edges, "iloc") else None
    )


def id_array(ids: Any) -> NDArray[Any]:
    """Edge ids in a new array: of integers if they come as such, and else of Python's objects."""
    if isinstance(kind := getattr(ids, "dtype", None), np.dtype) and kind.kind in "iu":
        return np.array(ids)
    return np.fromiter(_plain_labels(list(ids)), object, len(ids))


def number_edges(edges: Any, nodes: Any) -> tuple[Offsets, Indices, Labels]:
    """The offsets and numbered members of the edges, and the label of each number."""
    return numbered_edges(edges, nodes)[:3]


def numbered_edges(edges: Any, nodes: Any) -> NumberedEdges:
    """The given nodes come first. The other labels follow, sorted if they can be compared."""
    given = [] if nodes is None else given_nodes(nodes)
    if hasattr(edges, "__array__"):
        table = _table_of(edges)
        if table.ndim == 2 and table.dtype.kind in "iu":
            members, found = _number_integers(table)
            indptr = table.shape[1] * np.arange(len(table) + 1, dtype=np.int64)
            if not given:
                return NumberedEdges(indptr, members, found, table)
            labels = _after(given, found.tolist())
            return NumberedEdges(indptr, _positions(found.tolist(), labels)[members], labels, table)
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
        distinct = list(found_labels := dict.fromkeys(pins))
    except TypeError:
        for position, edge in enumerate(listed):
            _check_hashable(edge, f"edge {position}")
        raise
    sizes = np.fromiter(map(len, listed), np.int64, len(listed))
    indptr = offsets(sizes)
    padding = set(missing_among(distinct))
    if None in padding and (None in given or _none_is_a_label(listed, pins, indptr)):
        padding.remove(None)
    kept = None
    if padding:
        kept = ~np.fromiter(map(padding.__contains__, pins), np.bool_, len(pins))
        indptr, pins = offsets(kept)[indptr], list(compress(pins, kept))
        distinct = list(map(_unpadded, filterfalse(padding.__contains__, distinct)))
    distinct = _plain_labels(distinct)
    if "" in found_labels and "" not in set(given):
        warn("the empty string is read as a node; if it pads the rows, replace it by None")
    # Sorting makes the numbering the same on every run, even for sets of strings.
    with contextlib.suppress(TypeError):
        distinct = sorted(distinct)
    labels = _after(given, distinct)
    return NumberedEdges(indptr, _positions(pins, labels), labels, listed, kept)


def _table_of(edges: Any) -> NDArray[Any]:
    """An array or a table of edges as an ndarray, with None for what is masked."""
    names = list(getattr(edges, "column_names", getattr(edges, "columns", ())))
    for name in names:
        if _NOT_NODES.fullmatch(str(name)):
            raise ValueError(
                f"the column {name!r} does not hold nodes, so the table's rows are not edges; "
                "call tenrho.from_table(table), or pass table.to_numpy() if they are"
            )
    folded = {str(name).lower() for name in names}
    if len(names) > 2 and ({"source", "target"} <= folded or {"from", "to"} <= folded):
        warn(
            "every column of this table is read as a node; for a graph call "
            "tenrho.from_table(table), and to confirm this reading pass table.to_numpy()"
        )
    if np.ma.isMaskedArray(edges) and np.ma.is_masked(edges):
        return np.where(edges.mask, np.array(None), edges.data)
    table = plain_array(edges, "edges")
    if table.ndim != 2 or table.dtype.kind not in "fmM" or isinstance(edges, np.ndarray):
        return table
    # Padding has made floats of whole numbers, which may lose digits. Times would become numbers.
    if hasattr(edges, "iloc"):
        return edges.astype(object).to_numpy()
    if hasattr(edges, "to_struct"):
        return np.array(edges.rows(), object)
    if hasattr(edges, "column_names"):
        return np.array([column.to_pylist() for column in edges.columns], object).T
    return table


def _none_is_a_label(listed: list[Any], pins: list[Any], indptr: Offsets) -> bool:
    """Whether None cannot be padding: edges differ in length, and it precedes a member."""
    ordered = all(issubclass(kind, Sequence) for kind in set(map(type, listed)))
    if not ordered or not np.ptp(np.diff(indptr)):
        return False
    none = np.fromiter(map(partial(operator.is_, None), pins), np.bool_, len(pins))
    if not len(np.setdiff1d(np.flatnonzero(none[:-1] & ~none[1:]) + 1, indptr)):
        return False
    warn(
        "None is read as a node, since it does not pad the edges to one length; if it marks a "
        "missing member, leave it out or replace it by NaN"
    )
    return True


def _unpadded(label: Any) -> Any:
    """NaN in an array of whole numbers has made floats of them."""
    return int(label) if isinstance(label, float | np.floating) and label % 1 == 0 else label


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
    if kinds <= {list, tuple, set, frozenset}:
        return listed
    return [tuple(edge.compressed() if np.ma.isMaskedArray(edge) else edge) for edge in listed]


def _lists_its_edges(view: Any) -> bool:
    """The edge views of a multigraph add keys, those of XGI give names, and some have arrows."""
    kind = type(view).__module__.partition(".")[0], type(view).__name__
    return kind in (("networkx", "EdgeView"), ("hypergraphx", "EdgeView"))


def given_nodes(nodes: Any) -> list[Any]:
    """A list of labels that are distinct, hashable and not missing."""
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
    if gaps := [label for label in missing_among(given) if label is not None]:
        raise ValueError(f"nodes holds NaN or another missing value, {gaps[0]}; remove it first")
    return _plain_labels(given)


def _check_hashable(labels: Iterable[Any], where: str) -> None:
    for label in labels:
        try:
            hash(label)
        except TypeError:
            raise TypeError(f"{where} holds an unhashable label, {_described(label)}") from None


def _plain_labels(labels: list[Any]) -> list[Any]:
    """NumPy's integers and strings as Python's."""
    kinds = set(map(type, labels))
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
