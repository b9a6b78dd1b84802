"""What a Tensor has beyond its entries, as JSON that a file keeps in comments.

Other programs skip the comments, and still read the entries.
"""

import json
from collections.abc import Hashable, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from tenrho.exceptions import warn
from tenrho.io.context import ReadContext
from tenrho.io.errors import Place, shown
from tenrho.tensor import Tensor

#: So many labels stand in one comment.
_A_LINE = 1000


def annotation(T: Tensor) -> list[str]:
    """Pieces of JSON, each fit for a line. A plain square tensor has none."""
    traits = {"symmetric": T._symmetric, "rectangular": not T._square}
    pieces: list[object] = [{name: True} for name, holds in traits.items() if holds]
    lists: dict[str, Sequence[Hashable]] = {"nodes": T.nodes or ()}
    if T._modes:
        lists = {f"mode {mode}": labels for mode, labels in enumerate(T._modes.labels)}
        lists["modes"] = T._modes.names if T._modes.names and _is_json(T._modes.names) else ()
    if unfit := [label for labels in lists.values() for label in labels if not _is_json(label)]:
        cause = f"the labels are not written: a file cannot keep {shown(unfit[0])}"
        warn(f"{cause}, a {type(unfit[0]).__name__}")
        lists = {}
    if lists.get("nodes") or T._arcs:
        pieces.append({"arcs": T._arcs})
    for key, listed in lists.items():
        pieces += [{key: listed[k : k + _A_LINE]} for k in range(0, len(listed), _A_LINE)]
    return list(map(json.dumps, pieces))


def _is_json(label: Hashable) -> bool:
    return (
        all(map(_is_json, label)) if type(label) is tuple else isinstance(label, str | int | float)
    )


def comments(T: Tensor, sign: str = "#") -> list[str]:
    return [f"{sign} tenrho: {piece}\n" for piece in annotation(T)]


def annotate(text: str, place: Place, context: ReadContext) -> None:
    """Take in one piece of JSON. Its lists continue those of the pieces before it."""
    try:
        for key, value in json.loads(text).items():
            if key.startswith(("nodes", "mode")):
                hash(labels := _frozen(list(value)))
                context.annotation.setdefault(key, []).extend(labels)
            else:
                context.annotation[key] = value
    except (ValueError, TypeError, AttributeError, RecursionError):
        raise place.error("the annotation that tenrho wrote is not valid JSON") from None
    found = context.annotation
    traits: Any = {name: True for name in ("symmetric", "rectangular") if found.get(name)}
    context.options = replace(context.options, **traits)


def _frozen(label: Any) -> Any:
    """JSON turns a tuple into a list."""
    return tuple(map(_frozen, label)) if isinstance(label, list) else label


def restored(T: Tensor, place: Place, context: ReadContext) -> Tensor:
    """A tensor that has just been read, with the labels and the arcs of its annotation."""
    found = context.annotation
    if "mode 0" in found and context.options.n is None:
        labels = [found.get(f"mode {mode}", ()) for mode in range(T.order)]
        return T._with_labels(labels, found.get("modes"))
    if (nodes := found.get("nodes")) and context.options.n is None:
        coords = T.coords
        if T.nodes is not None:
            position = {label: k for k, label in enumerate(nodes)}
            if unlisted := [label for label in T.nodes if label not in position]:
                raise place.error(f"the comment that lists the nodes lacks {shown(unlisted[0])}")
            coords = np.array([position[label] for label in T.nodes])[coords]
        elif set(T.shape) != {len(nodes)}:
            raise place.error(f"the comments list {len(nodes):,} nodes, but the shape is {T.shape}")
        T = Tensor(coords, T.values, symmetric=T._symmetric, nodes=nodes)
    T._arcs = bool(found.get("arcs", T._arcs))
    return T
