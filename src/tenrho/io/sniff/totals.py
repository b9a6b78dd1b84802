"""Whether a table ends in a row of totals. The option totals overrules what is found here."""

import math
import re
from collections.abc import Sequence

import numpy as np

from tenrho.arrays import Floats
from tenrho.io.context import ReadContext
from tenrho.io.errors import Place, shown

#: What a spreadsheet calls its row or column of sums.
TOTAL = r"(?:grand |sub-?)?totals?|sum"

# The word and then only numbers, or one number that stands alone under its column.
_BARE_SUMS = re.compile(
    rb'(?i)\n(?:[\s,;|"]*+(?:(?:%s)\b:?[ \t,;|"]++)++[-+\d.,eE \t;|"]*\d"?|[,;]{2,}+[\d.,]*\d)\Z'
    % TOTAL.encode()
)
# A row of totals is sought in this many bytes at the end.
_TAIL = 2**14


def without_total(chunk: bytes, start: Place, context: ReadContext) -> bytes:
    """The last lines of a text, less a row that holds nothing but totals."""
    rows = chunk.rstrip(b" \t\n,;|")
    if context.options.totals is None and _BARE_SUMS.search(rows, max(len(rows) - _TAIL, 0)):
        _skip(start._replace(line=start.line + rows.count(b"\n")), context)
    elif not context.options.totals:
        return chunk
    return rows[: rows.rfind(b"\n") + 1]


def is_total(
    labels: Sequence[str], weights: Floats | None, place: Place, context: ReadContext
) -> bool:
    """Whether the last row is one of totals, given its labels and the weights of all rows.

    A node may be called Total or All, so the name alone does not settle it. Nor does the sum alone.
    """
    if context.options.totals is not None or "totals" in context.settled:
        return False
    summed = False
    if weights is not None and len(weights) > 2 and weights[-1] > 0:
        with np.errstate(over="ignore", invalid="ignore"):
            summed = math.isclose(weights[-1], weights[:-1].sum(), rel_tol=1e-3)
    # In any language, a row that lacks one of its nodes is no edge.
    if summed and any(re.match(rf"(?i)({TOTAL}|(over)?all)\b|$", label) for label in labels):
        _skip(place, context)
        return True
    named = [label for label in labels if re.match(r"(?i)(grand |sub-?)?totals?\b", label)]
    # Among a few small weights, a sum is often chance.
    if named or (summed and weights is not None and len(weights) > 4):
        doubt = f"{place}: {shown((named or labels)[0])} in the last row is read as a node"
        context.offer("that is a row of totals", doubt, totals=True)
        context.settle(totals=False)
    return False


def _skip(place: Place, context: ReadContext) -> None:
    doubt = context.remark(place, "the last row is skipped as a row of totals")
    context.offer("that row is data", doubt, totals=False)
    context.settle("the last row holds totals", totals=True)
