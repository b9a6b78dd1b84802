"""The weights and the titles among the attributes that a file gives its edges and nodes."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from tenrho.arrays import Floats
from tenrho.hypergraph.weights import attribute_weights
from tenrho.io.errors import Place, option, shown
from tenrho.io.streams.source import Source

Attributes = Mapping[Any, Any]

#: Attributes that are often weights, but that the formats' own libraries do not take as such.
_LIKE_WEIGHTS = ("value", "count")


def edge_weights(
    attributes: Sequence[Attributes], edge: Callable[[int], object], source: Source
) -> Floats | None:
    """From the attribute that the caller names, or else from weight in any letter case."""
    place, context, asked = Place(source.name), source.context, source.context.options.weight
    if asked is False:
        return None
    names = dict.fromkeys(chain.from_iterable(attributes))
    folded = {str(name).lower(): name for name in names}
    usual = "weight" if "weight" in names else folded.get("weight")
    name = usual if asked is None or asked is True else asked
    if name not in names:
        if asked is not None and attributes:
            found = f"they have {shown(list(names))}" if names else "they have none"
            wanted = shown("weight" if asked is True else asked)
            raise place.error(f"no edge has the attribute {wanted}; {found}")
        for other in filter(None, map(folded.get, _LIKE_WEIGHTS)):
            advice = f"give {option('weight', other)} to use it, or {option('weight', False)}"
            context.warn(
                place, f"the edges' attribute {other!r} is not taken as a weight; {advice}"
            )
        return None
    values = [_number(record.get(name)) for record in attributes]
    try:
        weights = attribute_weights(values, "weight", edge)
    except (TypeError, ValueError) as error:
        advice = f"{option('weight', False)} ignores the weights"
        raise place.error(f"{' '.join(str(error).split())[:200]}; {advice}") from None
    if weights is not None:
        context.note(f"weights from {shown(name)}")
    return weights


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
