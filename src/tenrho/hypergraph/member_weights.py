"""The checks on member weights: a number for each member of each edge."""

from collections.abc import Callable, Collection, Hashable, Iterable, Mapping, Set
from itertools import chain
from typing import Any

import numpy as np

from tenrho.arrays import Floats, Mask, has_default_index, nonnegative_array, plain_array
from tenrho.hypergraph.labels import Labels, NumberedEdges
from tenrho.hypergraph.pattern import Pattern, offsets

#: Gives the id of the edge at a position, for an error message.
EdgeId = Callable[[int], Hashable]


def flattened(rows: Any, edges: NumberedEdges, edge_id: EdgeId) -> Any:
    """A user's member weights, one row for each edge, as one array parallel to edges.members.

    A row lists a number for each member in the order given, or maps each member to its number.
    The row of a padded edge may cover the padding too, with any value.
    """
    if isinstance(rows, str | bytes | Mapping | Set) or not isinstance(rows, Iterable):
        raise TypeError(
            f"member_weights must have a row of numbers for each edge, not be a "
            f"{type(rows).__name__}"
        )
    given, present = edges.given, edges.present
    if isinstance(rows, np.ma.MaskedArray):
        rows = np.where(np.ma.getmaskarray(rows), np.nan, rows.data)
    elif hasattr(rows, "__array__"):
        rows = np.asarray(rows)
    if isinstance(rows, np.ndarray) and isinstance(given, np.ndarray) and rows.shape == given.shape:
        return rows.ravel()
    rows = rows.tolist() if isinstance(rows, np.ndarray) else list(rows)
    if len(rows) != len(given):
        raise ValueError(
            f"there are {len(given)} edges but member_weights has length {len(rows)}; give a row "
            "of numbers for each edge"
        )
    sizes = np.diff(edges.indptr)
    plain = set(map(type, rows)) <= {list, tuple} and not set(map(type, given)) & {set, frozenset}
    if not plain or list(map(len, rows)) != sizes.tolist():
        starts = offsets(np.fromiter(map(len, given), np.int64, len(given)))
        masks = [None] * len(given) if present is None else np.split(present, starts[1:-1])
        rows = [
            _row(row, edge, mask, edge_id(position))
            for position, (row, edge, mask) in enumerate(zip(rows, given, masks, strict=True))
        ]
    return np.fromiter(chain.from_iterable(rows), object, len(edges.members))


def _row(row: Any, edge: Collection[Any], present: Mask | None, edge_id: Hashable) -> list[Any]:
    """The weights of one edge's members, without any for its padding."""
    members = (
        list(edge) if present is None else [v for v, p in zip(edge, present, strict=True) if p]
    )
    where = f"the member weights of edge {edge_id!r}"
    if hasattr(row, "iloc") and not has_default_index(row.index):
        row = row.to_dict()
    if isinstance(row, Mapping):
        if absent := [member for member in members if member not in row]:
            raise ValueError(f"{where} have no value for its member {absent[0]!r}")
        if others := row.keys() - set(members):
            raise ValueError(f"{where} name {others.pop()!r}, which is not one of its members")
        return [row[member] for member in members]
    if isinstance(row, str | bytes | Set) or not isinstance(row, Iterable):
        raise TypeError(f"{where} must be a list or a dict of numbers, not {row!r}")
    if isinstance(edge, set | frozenset) and len(edge) > 1:
        raise TypeError(
            f"edge {edge_id!r} is a set, whose members have no order; give its member weights as "
            "a dict from node to weight, or give the edge as a list"
        )
    values = list(row)
    if present is not None and len(values) == len(present):
        return [value for value, kept in zip(values, present, strict=True) if kept]
    if len(values) != len(members):
        raise ValueError(
            f"edge {edge_id!r} has {len(members)} members but {len(values)} member weights; give "
            "one for each member"
        )
    return values


def sorted_with_members(
    pattern: Pattern, member_weights: Any, labels: Labels, edge_id: EdgeId
) -> tuple[Pattern, Floats]:
    """As Pattern.canonical, with the member weights checked and kept beside their members."""
    owners = np.repeat(np.arange(pattern.edges), pattern.sizes())

    def described(pin: int) -> str:
        label = labels[pattern.members[pin]]
        node = label.item() if isinstance(label, np.generic) else label
        return f"the member weight of {node!r} in edge {edge_id(int(owners[pin]))!r}"

    values = plain_array(member_weights, "member_weights")
    if values.shape != pattern.members.shape:
        raise ValueError(f"there are {len(owners)} members but {values.size} member weights")
    values = nonnegative_array(values, "member_weights", described)
    keys = owners * len(labels) + pattern.members
    pins = np.argsort(keys, kind="stable")
    repeats = np.diff(keys[pins], prepend=-1) == 0
    if (differs := repeats & (np.diff(values[pins], prepend=0.0) != 0)).any():
        first, second = pins[differs.argmax() - 1 :][:2]
        raise ValueError(
            f"{described(first)} is given as {values[first]} and as {values[second]}; a node "
            "counts once in an edge, so give it one weight there, such as their sum"
        )
    pins = pins[~repeats]
    return Pattern(offsets(~repeats)[pattern.indptr], pattern.members[pins]), values[pins]
