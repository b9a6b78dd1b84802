"""tenrho.from_table."""

import contextlib
from collections.abc import Hashable, Sequence
from itertools import chain
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Floats, Indices, nonnegative_array
from tenrho.exceptions import warn
from tenrho.float_mode import exact_floats
from tenrho.hypergraph import Hypergraph
from tenrho.io.assemble.columns import Column, ColumnRoles, Heading, has_known_names
from tenrho.io.assemble.edges import warn_of_twins
from tenrho.io.assemble.frames import Frame
from tenrho.io.assemble.graphs import MISSING, Direction, graph_of, hypergraph_of, memberships_of
from tenrho.io.assemble.totals import ends_in_sum, looks_like_total, warn_of_total
from tenrho.io.context import ReadContext, ReadOptions
from tenrho.io.errors import Place, shown
from tenrho.io.text.lines import TOTALS_SKIPPED
from tenrho.tensor import Tensor

__all__ = ["from_table", "has_known_names"]

_PLACE = Place("the table")


@exact_floats()
def from_table(
    table: Any,
    *,
    edge: Hashable = None,
    node: Hashable = None,
    source: Hashable = None,
    target: Hashable = None,
    indices: Sequence[Hashable] | None = None,
    weight: Hashable = None,
    directed: bool | None = None,
) -> Tensor | Hypergraph:
    """The hypergraph, graph or tensor that a pandas, Polars or Arrow table lists.

    Columns with the usual names need not be given, as for `read`. A missing value is never a
    node. The cost is linear in the rows, plus a sort of the distinct labels.

    Parameters
    ----------
    table : DataFrame or Table
        A pandas index that has a name counts as a column, so a Series from groupby will do.
    edge, node : column name, optional
        A row for each membership. The edges keep the order in which they first appear.
    source, target : column name, optional
        A row for each edge of a graph.
    indices : sequence of column names, optional
        A row for each entry of a tensor, the head first. Integers are 0-based indices, and
        anything else is labels, which all the modes share.
    weight : column name or False, optional
        The weights or values. By default a column called weight, value or count, if there is one.
    directed : bool, optional
        Whether the edges of a graph are arcs. By default they are if a column says Directed, or
        if a pair is given both ways with unequal weights.

    Returns
    -------
    Tensor or Hypergraph
        Arcs give a Tensor with `nodes` and T[source, target]. The nodes are sorted.

    Raises
    ------
    ValueError
        If the columns are neither given nor known by their names, or a weight is not valid.

    Examples
    --------
    >>> import pandas as pd
    >>> from tenrho import from_table
    >>> table = pd.DataFrame({"paper": [1, 1, 1, 2, 2], "author": list("abccd")})
    >>> from_table(table, edge="paper", node="author")
    <Hypergraph of order 3: 4 nodes, 2 edges>
    >>> table = pd.DataFrame({"from": ["a", "b"], "to": ["b", "a"], "weight": [4, 1]})
    >>> from_table(table).nodes
    ('a', 'b')
    """
    columns = {"edge": edge, "node": node, "source": source, "target": target}
    options: dict[str, Any] = {**columns, "indices": indices, "weight": weight}
    context = ReadContext(ReadOptions(directed=directed, **options))
    frame = Frame(table)
    A = _built(frame, _roles(frame.columns, context), context)
    for message in context.warnings:
        warn(message)
    return A


def _roles(columns: list[Column], context: ReadContext) -> ColumnRoles:
    roles = Heading(columns, _PLACE, context).roles()
    if roles is None:
        names = [column.name for column in columns]
        a, b = (repr(name) for name in [*names, "A", "B"][:2])
        raise _PLACE.error(
            f"the columns {shown(names)} do not tell what a row is; call "
            f"from_table(table, source={a}, target={b}) for the edges of a graph, "
            f"from_table(table, edge={a}, node={b}) for memberships, or "
            f"from_table(table, indices=[{a}, {b}]) for the entries of a tensor"
        )
    if context.options.directed is not None and roles.kind == "entry":
        raise ValueError("directed does not apply to indices; give source and target")
    if context.options.directed and (roles.kind == "membership" or len(roles.indices) != 2):
        raise ValueError("an arc has two nodes; give source and target")
    return roles


def _built(frame: Frame, roles: ColumnRoles, context: ReadContext) -> Tensor | Hypergraph:
    columns = list(roles.indices)
    if _ends_in_total(frame, roles):
        context.warn(_PLACE, f"the last row is {TOTALS_SKIPPED}")
        frame.drop_last_row()
    if roles.kind == "entry":
        return _tensor(frame, columns, _weights(frame, roles.value))
    if roles.kind == "membership":
        edges, names = frame.factorized(columns[0])
        (members,), labels = _numbered(frame, columns[1:])
        weights = _weights(frame, roles.value, unused=members == MISSING)
        warn_of_total(edges, 1, weights, names, _PLACE, context)
        return memberships_of(edges, members, weights, names, labels, _PLACE, context)
    codes, labels = _numbered(frame, columns)
    if len({frame.columns[column].numeric for column in columns}) > 1:
        warn_of_twins(labels, _PLACE, context)
    rows = np.column_stack(codes)
    halves = (codes[0] == MISSING) | (codes[1] == MISSING) if len(columns) == 2 else None
    weights = _weights(frame, roles.value, unused=halves)
    warn_of_total(rows.ravel(), len(columns), weights, labels, _PLACE, context)
    if len(columns) != 2:
        return hypergraph_of(np.full(len(rows), len(columns)), rows.ravel(), weights, labels)
    declared = None if roles.direction is None else _arcs(frame, roles.direction)
    return graph_of(
        rows, weights, labels, Direction(declared, doubtful=roles.arrows), _PLACE, context
    )


def _ends_in_total(frame: Frame, roles: ColumnRoles) -> bool:
    return (
        roles.value is not None
        and frame.columns[roles.value].numeric
        and looks_like_total(frame.last_row(roles.indices[:2]))
        and ends_in_sum(frame.numbers(roles.value).astype(float))
    )


def _numbered(frame: Frame, columns: list[int]) -> tuple[list[Indices], list[Any]]:
    """Some columns as positions in their labels, which are sorted if they can be compared."""
    codes, found = zip(*map(frame.factorized, columns), strict=True)
    labels = found[0] if len(found) == 1 else list(dict.fromkeys(chain(*found)))
    order: Any = range(len(labels))
    with contextlib.suppress(TypeError):
        order = sorted(order, key=labels.__getitem__)
    ranks = np.empty(len(labels), np.int32)
    ranks[np.fromiter(order, np.intp, len(labels))] = np.arange(len(labels))
    tables = [ranks[: len(found[0])]]
    if len(found) > 1:
        number = dict(zip(labels, ranks.tolist(), strict=True))
        tables += [np.fromiter(map(number.__getitem__, part), np.int32) for part in found[1:]]
    # MISSING, being -1, takes the last place.
    numbered = [np.append(t, np.int32(MISSING)).take(c) for t, c in zip(tables, codes, strict=True)]
    return numbered, list(map(labels.__getitem__, order))


def _weights(
    frame: Frame, column: int | None, unused: NDArray[np.bool_] | None = None
) -> Floats | None:
    """The rows that are marked unused need no weight."""
    if column is None:
        return None
    name, values = shown(frame.columns[column].name), frame.numbers(column)
    if unused is not None and unused.any():
        values = np.where(unused, 0, values)
    return nonnegative_array(values, f"the column {name}", lambda row: f"{name} in row {row}")


def _arcs(frame: Frame, column: int) -> NDArray[np.bool_]:
    codes, found = frame.factorized(column)
    words = np.array([*(str(word).lower() for word in found), "missing"])
    if not (known := np.isin(words, ("directed", "undirected"))[codes]).all():
        raise _PLACE.error(f"row {known.argmin()} is neither Directed nor Undirected")
    return (words == "directed")[codes]


def _tensor(frame: Frame, columns: list[int], values: Floats | None) -> Tensor:
    if all(frame.columns[column].numeric for column in columns):
        return Tensor(np.stack([frame.numbers(column) for column in columns]), values)
    codes, labels = _numbered(frame, columns)
    coords = np.stack(codes)
    if (lacking := (coords == MISSING).any(axis=0)).any():
        raise _PLACE.error(f"row {lacking.argmax()} lacks one of its indices")
    return Tensor(coords, values, nodes=labels)
