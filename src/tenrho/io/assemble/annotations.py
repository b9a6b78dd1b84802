"""What a Tensor has beyond its entries, as JSON that a file keeps in comments.

Other programs skip the comments, and still read the entries. `ReadContext.annotate` takes the JSON
back.
"""

import json
from collections.abc import Hashable

import numpy as np

from tenrho.exceptions import warn
from tenrho.io.context import ReadContext
from tenrho.io.errors import Place, shown
from tenrho.tensor import Tensor

_LABELS_A_LINE = 1000


def annotation(T: Tensor) -> list[str]:
    """Pieces of JSON, each fit for a line. A plain square tensor has none."""
    traits = {"symmetric": T._symmetric, "rectangular": not T._square}
    pieces: list[object] = [{name: True} for name, holds in traits.items() if holds]
    nodes = T.nodes or ()
    if unfit := [label for label in nodes if not _is_json(label)]:
        cause = f"the labels are not written: a file cannot keep {shown(unfit[0])}"
        warn(f"{cause}, a {type(unfit[0]).__name__}")
        nodes = ()
    if nodes or T._arcs:
        pieces.append({"arcs": T._arcs})
    pieces += [
        {"nodes": nodes[k : k + _LABELS_A_LINE]} for k in range(0, len(nodes), _LABELS_A_LINE)
    ]
    return list(map(json.dumps, pieces))


def _is_json(label: Hashable) -> bool:
    return (
        all(map(_is_json, label)) if type(label) is tuple else isinstance(label, str | int | float)
    )


def comments(T: Tensor, sign: str = "#") -> list[str]:
    return [f"{sign} tenrho: {piece}\n" for piece in annotation(T)]


def restored(T: Tensor, place: Place, context: ReadContext) -> Tensor:
    """A tensor that has just been read, with the labels and the arcs of its annotation."""
    if (nodes := context.nodes) and context.options.n is None:
        coords = T.coords
        if T.nodes is not None:
            position = {label: k for k, label in enumerate(nodes)}
            if unlisted := [label for label in T.nodes if label not in position]:
                raise place.error(f"the comment that lists the nodes lacks {shown(unlisted[0])}")
            coords = np.array([position[label] for label in T.nodes])[coords]
        elif set(T.shape) != {len(nodes)}:
            raise place.error(f"the comments list {len(nodes):,} nodes, but the shape is {T.shape}")
        T = Tensor(coords, T.values, symmetric=T._symmetric, nodes=nodes)
    T._arcs = T._arcs if context.arcs is None else bool(context.arcs)
    return T
