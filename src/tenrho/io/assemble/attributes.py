"""Edges and nodes with attributes, among which are their weights and their titles."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from contextlib import suppress
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from tenrho.arrays import Floats
from tenrho.hypergraph.weights import attribute_weights
from tenrho.io.assemble.graphs import graph_of
from tenrho.io.context import Loaded
from tenrho.io.errors import shown
from tenrho.io.sniff import names
from tenrho.io.sniff.columns import Direction
from tenrho.io.streams.source import Source

Attributes = Mapping[Any, Any]


class Link(NamedTuple):
    """An edge or an arc."""

    source: Hashable
    target: Hashable
    attributes: Attributes
    directed: bool


def network(nodes: Mapping[Any, Attributes], links: Sequence[Link], source: Source) -> Loaded:
    """The graph of a file. Beside arcs, an edge is two of them."""
    number = dict(zip(nodes, range(len(nodes)), strict=True))
    ends = [number.setdefault(end, len(number)) for link in links for end in link[:2]]
    weights = edge_weights([link.attributes for link in links], lambda k: links[k][:2], source)
    keep_titles(nodes.items(), source)
    arcs = np.array([link.directed for link in links], np.bool_)
    pairs, direction = (
        np.array(ends, np.int32).reshape(-1, 2),
        Direction(arcs, repeats=not arcs.any()),
    )
    return graph_of(pairs, weights, list(number), direction, source.place, source.context)


def edge_weights(
    records: Sequence[Attributes], edge: Callable[[int], object], source: Source
) -> Floats | None:
    """From the attribute that the caller names, or else from weight in any letter case."""
    place, context, asked = source.place, source.context, source.context.options.weight
    if asked is False:
        return None

    def values(name: Hashable) -> Floats | None:
        return attribute_weights([_number(record.get(name)) for record in records], "weight", edge)

    found = list(dict.fromkeys(chain.from_iterable(records)))
    usual = [name for name in ["weight", *found] if name in found and str(name).lower() == "weight"]
    name = next(iter(usual), None) if asked is None or asked is True else asked
    others = [x for x in found[:50] if x != name and asked is None and names.may_weigh(str(x))]
    for other in sorted(others, key=lambda other: not names.WEIGHT.fullmatch(names.key(other))):
        with suppress(TypeError, ValueError):
            if values(other) is not None and bool not in {type(x.get(other)) for x in records}:
                doubt = f"{place}: no attribute of the edges is taken as a weight"
                context.offer(f"{shown(other)} holds the weights", doubt, not usual, weight=other)
    context.settle(weight=False if name is None else name)
    if name not in found:
        if asked is not None and records:
            listed = f"they have {shown(found)}" if found else "they have none"
            wanted = shown("weight" if asked is True else asked)
            raise place.error(f"no edge has the attribute {wanted}; {listed}")
        return None
    context.offer("each edge counts as 1", weight=False)
    context.note(f"weights from {shown(name)}")
    try:
        return values(name)
    except (TypeError, ValueError) as error:
        cause = " ".join(str(error).split())[:200]
        raise place.error(cause)._unless("each edge counts as 1", weight=False) from None


def _number(value: Any) -> Any:
    """A number that was stored as text, as those of XML are. An empty one is none."""
    if isinstance(value, str) and "_" not in value:
        try:
            return float(value) if value.strip() else None
        except ValueError:
            pass
    return value


def keep_titles(nodes: Iterable[tuple[Hashable, Attributes]], source: Source) -> None:
    """Leave in the context each node's label or name, for the command line to show."""
    for node, attributes in nodes:
        title = attributes.get("label") or attributes.get("name")
        if isinstance(title, str) and title != str(node):
            source.context.titles[node] = title
