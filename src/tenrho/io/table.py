"""tenrho.from_table."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from tenrho.float_mode import exact_floats
from tenrho.hypergraph import Hypergraph
from tenrho.io.assemble.edges import remark_on_twins
from tenrho.io.assemble.entries import shape_for, shaped
from tenrho.io.assemble.frames import Frame
from tenrho.io.assemble.labels import MISSING
from tenrho.io.assemble.tables import Table, assembled, label_groups
from tenrho.io.context import Loaded, ReadContext
from tenrho.io.errors import Place, shown
from tenrho.io.options import ReadOptions
from tenrho.io.sniff import alternatives, names
from tenrho.io.sniff.columns import Direction, Roles
from tenrho.io.sniff.roles import Heading
from tenrho.io.sniff.totals import is_total
from tenrho.io.sniff.trials import reported
from tenrho.tensor import Tensor

#: Other readings are tried on so many rows.
_TRIAL_ROWS = 20_000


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
    member_weight: Hashable = None,
    layer: Hashable = None,
    modes: Sequence[Hashable] | None = None,
    mirrored: bool | None = None,
    nodes: Sequence[Hashable] | None = None,
    split: str | None = None,
    missing: float | None = None,
    totals: bool | None = None,
    confirmed: bool = False,
) -> Tensor | Hypergraph:
    """The hypergraph, graph or tensor that a pandas, Polars or Arrow table lists.

    The options mean what they do for `read`, and columns with the usual names need not be given.
    A missing value is never a node. The cost is linear in the rows, plus a sort of the labels.

    Parameters
    ----------
    table : DataFrame or Table
        A pandas index that has a name counts as a column, so a Series from groupby will do.
    indices : sequence of column names, optional
        A row for each entry of a tensor, the head first. Integers are 0-based indices, and
        anything else is labels, which all the modes share.

    Returns
    -------
    Tensor or Hypergraph
        Arcs give a Tensor with `nodes` and T[source, target]. The nodes are sorted.

    Raises
    ------
    ReadError
        If the columns are neither given nor known by their names, or a weight is not valid.

    Examples
    --------
    >>> import pandas as pd
    >>> from tenrho import from_table
    >>> table = pd.DataFrame({"paper": [7, 7, 7, 9, 9], "author": list("abccd")})
    >>> H = from_table(table, edge="paper", node="author")
    >>> H, H.edge_ids
    (<Hypergraph of order 3: 4 nodes, 2 edges>, (7, 9))
    >>> routes = pd.DataFrame({"from": ["a", "b"], "to": ["b", "c"], "line": ["bus", "rail"]})
    >>> from_table(routes, layer="line", directed=True).labels
    (('a', 'b', 'c'), ('a', 'b', 'c'), ('bus', 'rail'))
    """
    options = {name: value for name, value in locals().items() if name != "table"}
    context, frame = ReadContext(ReadOptions(**options)), Frame(table)
    return reported(lambda: from_frame(frame, Place(context.name), context), context)


def from_frame(frame: Frame, place: Place, context: ReadContext) -> Loaded:
    """Only a file, whose context is marked as guessed, is read by the values in its columns."""

    def again(trial: ReadContext) -> Loaded:
        trial.guessed = context.guessed
        return from_frame(frame.head(_TRIAL_ROWS), place, trial)

    context.retry = again, len(frame) <= _TRIAL_ROWS
    heading, layout = Heading(frame.columns, place, context), context.options.layout
    numbers = len(frame.columns) > 2 and all(column.numeric for column in frame.columns)
    likely = ("tns" if numbers else "edgelist") if context.guessed else None
    pairs = context.options.any_of("directed", "layer")
    roles = heading.roles(layout, layout or likely, pairs)
    sure = not roles or (roles.named and (roles.kind != "entry" or names.family(heading.keys)))
    doubt = "" if sure or not context.guessed else f"{place}: the roles of the columns are guessed"
    alternatives.for_columns(heading, roles, doubt)
    if roles is None:
        listed = shown([column.name for column in frame.columns])
        raise place.error(
            f"the columns {listed} do not tell what a row is; name source= and target= for the "
            "edges of a graph, edge= and node= for memberships, or indices= for a tensor's entries"
        )
    heading.settle(roles)
    summable = roles.value is not None and frame.columns[roles.value].numeric
    weights = frame.numbers(roles.value or 0) if summable else None
    last = frame.last_row(roles.nodes[:2])
    if context.options.totals or (last and is_total(last, weights, place, context)):
        frame = frame.head(len(frame) - 1)
    if roles.kind == "entry" and all(frame.columns[column].numeric for column in roles.nodes):
        return _numbered_entries(frame, roles, place, context)
    groups = [frame.coded(columns, sort) for columns, sort in label_groups(roles, context)]
    if len({frame.columns[column].numeric for column in roles.nodes}) > 1 and roles.kind == "edge":
        remark_on_twins(groups[-1].labels, place, context)
    # A row that is left out needs no weight.
    cells = groups[-1].codes.reshape(len(frame), -1) if len(frame) else np.empty((0, 1))
    unused = (cells == MISSING).any(axis=1) & (cells.shape[1] <= 2)
    weights = frame.weights(roles.value, unused, place, context)
    shares = frame.weights(roles.member_weight, unused, place, context)
    declared = None if roles.direction is None else frame.arcs(roles.direction, place)
    doubtful = bool(names.arrow(heading.keys)) or not roles.named
    direction = Direction(declared, roles.kind == "adjacency", doubtful)
    return assembled(Table(groups, weights, shares), roles, direction, place, context)


def _numbered_entries(frame: Frame, roles: Roles, place: Place, context: ReadContext) -> Tensor:
    """Indices count from 0 in a table, unless the caller gives a base."""
    options, context.base = context.options, context.options.base or 0
    coords = np.stack([frame.numbers(column) for column in roles.nodes])
    coords = coords - 1.0 if context.base else coords
    values = frame.weights(roles.value, None, place, context)
    context.afford(coords.max(initial=0))
    T = Tensor(coords, values, options.n, symmetric=bool(options.symmetric))
    if not options.rectangular or options.any_of("n", "symmetric"):
        return T
    extents = (T.coords.max(axis=1) + 1).tolist()
    return shaped(T.coords, T.values, shape_for(extents, context, place), context)
