"""The top nodes by name."""

from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from tenrho.arrays import Floats, nonnegative_array, plain_array, whole_number
from tenrho.float_mode import exact_floats
from tenrho.plot import canvas
from tenrho.wording import distinct_digits, shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A bar shorter than this, beside the longest, would look like 0.
_VISIBLE = 0.005

# Matplotlib's logarithmic scale overflows much beyond this many decades from 1.
_DECADES = 250

# Fewer bars than this do not spread to fill the axes.
_LEAST_ROWS = 3


@exact_floats()
def centrality(
    scores: Mapping[Any, float] | ArrayLike, ax: "Axes | None" = None, *, top: int = 20
) -> "Axes":
    """Draw a bar for each of the top nodes, the highest first.

    A node that scores 0 gets no bar, and the scale is logarithmic if a bar would be too short to
    see. Labels are drawn as they are, never as mathtext or TeX, and shortened past 40 characters.
    The cost is that of sorting the scores.

    Parameters
    ----------
    scores
        A map from labels to numbers, such as the result of `tenrho.centrality` or a pandas Series.
        A plain vector is labelled by index.
    ax
        The axes to draw on. By default those of a new figure.
    top
        The most bars to draw.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> from tenrho.plot import centrality
    >>> ax = centrality({"a": 0.2, "b": 0.5, "c": 0.3}, top=2)
    >>> [label.get_text() for label in ax.get_yticklabels()]
    ['b', 'c']
    """
    canvas.check_axes(ax)
    top = whole_number(top, "top", 1)
    if hasattr(scores, "items"):
        labels: Any = [label for label, _ in scores.items()]
        given = plain_array([score for _, score in scores.items()], "scores")
    else:
        given = plain_array(scores, "scores")
        labels = range(given.size)
    if given.ndim != 1:
        raise TypeError("scores must map each label to one number, as tenrho.centrality's do")
    if not given.size:
        raise ValueError("scores is empty")
    values = nonnegative_array(given, "scores", lambda k: f"the score of {labels[k]!r}")
    zeros = int(np.count_nonzero(values == 0))
    shown = np.argsort(-values, kind="stable")[: min(top, len(values) - zeros)]

    ax = canvas.axes(ax)
    logarithmic = len(shown) > 1 and values[shown[-1]] < _VISIBLE * values[shown[0]]
    if len(shown):
        _bars(ax, values[shown], logarithmic)
    ax.set_yticks(range(len(shown)), [shortened(labels[k]) for k in shown], **canvas.LITERAL)
    ax.set_ylim(max(len(shown), _LEAST_ROWS) - 0.4, -0.6)
    nodes = canvas.counted(len(values), "node", "nodes")
    title = f"Top {len(shown):,} of {nodes}" if 0 < len(shown) < len(values) else nodes
    if zeros:
        title += f"; {canvas.counted(zeros, 'scores', 'score')} 0"
    canvas.caption(ax, title, "centrality" + " (logarithmic scale)" * bool(logarithmic), "")
    return ax


def _bars(ax: "Axes", descending: Floats, logarithmic: bool) -> None:
    """Each bar ends in its score, with the digits that tell it from its neighbours."""
    digits = distinct_digits(descending, 3)
    room = 0.15 + 0.05 * digits  # for those, as a part of the longest bar
    bars = ax.barh(range(len(descending)), descending)
    texts = ax.bar_label(bars, fmt=f"%.{digits}g", padding=3, fontsize="small", **canvas.LITERAL)
    if not logarithmic:
        ax.set_xlim(0, (1 + room) * descending[0])
        ax.locator_params(axis="x", nbins=5)
        return
    least, most = np.log10(descending[[-1, 0]]).clip(-_DECADES, _DECADES)
    start = least - max(0.5, (most - least) / 20)
    limits = 10**start, 10 ** min(most + room * (most - start), _DECADES + 1)
    ax.set(xlim=limits, xscale="log")
    # The room for the numbers may span decades that no score reaches.
    ax.set_xticks([tick for tick in ax.get_xticks() if 10**start <= tick <= 10 ** (most + 1)])
    ax.set_xlim(limits)
    for text in texts:
        text.xy = float(np.clip(text.xy[0], 1.01 * limits[0], 0.99 * limits[1])), text.xy[1]
