"""A last row that sums the others, in a file or a data frame."""

import math
import re
from collections.abc import Iterable

import numpy as np

from tenrho.arrays import Floats, Indices
from tenrho.hypergraph.labels import Labels
from tenrho.io.context import ReadContext
from tenrho.io.errors import Place, shown
from tenrho.io.text.lines import TOTAL

_WORD = re.compile(rf"(?i)(?:{TOTAL}|(?:over)?all)\b")
_SURE_WORD = re.compile(r"(?i)(?:grand |sub-?)?totals?\b")


def looks_like_total(cells: Iterable[str]) -> bool:
    """Whether one of the cells that should name a row's nodes is called a total."""
    return any(_WORD.match(cell.strip()) for cell in cells)


def ends_in_sum(weights: Floats) -> bool:
    """A node may be called Total or All, so only the sum settles it. A sheet may round that."""
    with np.errstate(over="ignore", invalid="ignore"):
        return len(weights) > 2 and math.isclose(weights[-1], weights[:-1].sum(), rel_tol=1e-3)


def warn_of_total(
    members: Indices,
    size: int,
    weights: Floats | None,
    labels: Labels,
    place: Place,
    context: ReadContext,
) -> None:
    """The last size members are the last row's, which has been kept."""
    nodes = [node for node in members[len(members) - size :][:2].tolist() if node >= 0]
    named = [node for node in nodes if _SURE_WORD.match(str(labels[node]))]
    # In another language only the sum tells, and among a few small weights that is often chance.
    if not named and weights is not None and len(weights) > 4 and ends_in_sum(weights):
        named = nodes
    if named and all(np.count_nonzero(members == node) <= nodes.count(node) for node in named):
        cause = f"{shown(labels[named[0]])} in the last row is read as a node"
        context.warn(place, f"{cause}; if that is a row of totals, delete it")
