"""The two bounds closing in."""

import math
from decimal import ROUND_CEILING, ROUND_FLOOR, Context
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from tenrho.arrays import Floats
from tenrho.float_mode import exact_floats
from tenrho.plot import canvas
from tenrho.solve.result import Estimate, Phase

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_RHO = "\N{GREEK SMALL LETTER RHO}"
_SIGMA = "\N{GREEK SMALL LETTER SIGMA}"
_LAMBDA = "\N{GREEK SMALL LETTER LAMDA}"
_SYMBOLS = {"singular value": _SIGMA, "dominant eigenvalue": _LAMBDA}

# The powers of ten between which a relative distance from the radius is drawn to scale.
_FINEST, _COARSEST = -14, 30

# Matplotlib takes limits much beyond 1e-280 and 1e280 for singular ones, or overflows.
_RANGE = 1e250


@exact_floats()
def convergence(result: object, ax: "Axes | None" = None) -> "Axes":
    """The upper and lower bound at each iteration of the solver.

    The vertical scale is logarithmic in the relative distance from the result's value, upwards
    and downwards, so each digit gained takes the same height. A dominant eigenvalue may be 0, so
    its distance is absolute. Dotted lines part the phases of Result.work, and each is named by
    its method. The cost is linear in the iterations.

    Parameters
    ----------
    result
        What spectral_radius, hopm, singular_value or dominant_eigenvalue returned.
    ax
        The axes to draw on. By default those of a new figure.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> import tenrho
    >>> from tenrho.plot import convergence
    >>> ax = convergence(tenrho.spectral_radius([[1, 2], [3, 4]]))
    >>> [text.get_text() for text in ax.get_legend().get_texts()]
    ['upper bound', 'lower bound']
    """
    canvas.check_axes(ax)
    # A SingularValue holds the solver's result.
    result = getattr(result, "_solved", result)
    if not isinstance(result, Estimate):
        raise TypeError(
            "result must come from spectral_radius or hopm, or from singular_value or "
            f"dominant_eigenvalue, not be a {type(result).__name__}"
        )
    symbol = _SYMBOLS.get(getattr(result, "_name", ""), _RHO)
    value, lower, upper = result.value, result.history.lower, result.history.upper
    iterations = np.arange(1, len(lower) + 1)
    title = f"{symbol} {_summary(result)} after "
    title += canvas.counted(len(iterations), "iteration", "iterations")
    centre = symbol if result.converged else "the last estimate"
    if symbol == _LAMBDA:
        scale = _decade(lower, upper)
        divisor = f"{scale:g}"
        vertical = f"distance from {centre}" + f", over {divisor}" * (scale != 1)
    else:
        scale, divisor, vertical = value, symbol, f"relative distance from {centre}"
    unit = ""
    if 0 < scale < math.inf and not 1 / _RANGE < scale < _RANGE:
        with np.errstate(over="ignore", under="ignore"):
            value, lower, upper = value / scale, lower / scale, upper / scale
        scale, unit = 1.0, f" / {divisor}"

    ax = canvas.axes(ax)
    from matplotlib.ticker import MaxNLocator

    if 0 < scale < math.inf and math.isfinite(value):
        _centre_scale(ax, value, scale, lower, upper)
    else:
        vertical = "bound"
    few = len(iterations) <= 60
    ax.plot(iterations, upper, marker="v" if few else "", markersize=4, label="upper bound" + unit)
    ax.plot(iterations, lower, marker="^" if few else "", markersize=4, label="lower bound" + unit)
    ax.fill_between(iterations, lower, upper, color="0.5", alpha=0.12, linewidth=0)
    ax.xaxis.set_major_locator(MaxNLocator("auto", integer=True, min_n_ticks=1, steps=[1, 2, 5]))
    ax.grid(axis="y", alpha=0.3)
    _mark_phases(ax, getattr(result, "work", ()))
    _legend_below_curves(ax)
    canvas.caption(ax, title, "iteration", vertical)
    return ax


def _decade(lower: Floats, upper: Floats) -> float:
    """The power of ten at or below the greatest finite bound in size, and 1 if they are all 0."""
    sizes = np.abs([lower, upper])
    return 10.0 ** math.floor(math.log10(sizes.max(initial=0, where=sizes < np.inf) or 1))


def _mark_phases(ax: "Axes", work: tuple[Phase, ...]) -> None:
    """Name each phase that took iterations, unless it is too narrow to hold its name."""
    phases = [phase for phase in work if phase.iterations]
    ends = np.cumsum([phase.iterations for phase in phases]) + 0.5
    for phase, end in zip(phases, ends, strict=True):
        if end < ends[-1]:
            ax.vlines(end, 0, 1, "0.6", "dotted", lw=1, transform=ax.get_xaxis_transform())
        if 40 * phase.iterations >= ends[-1]:
            ax.annotate(
                f"{phase.job}: {phase.method}",
                (max(end - phase.iterations, 1), 0.98),
                xycoords=ax.get_xaxis_transform(),
                xytext=(2, 0),
                textcoords="offset points",
                rotation=90,
                va="top",
                fontsize="x-small",
                color="0.4",
            )


def _legend_below_curves(ax: "Axes") -> None:
    """The legend gets a band of its own. An upper bound may leave the axes, but no lower one."""
    legend = ax.legend(loc="lower right", ncols=2, fontsize="small", columnspacing=1)
    points = 3 * float(legend.get_texts()[0].get_fontsize())
    band = min(points * ax.figure.dpi / 72 / ax.bbox.height, 0.4)
    scale = ax.yaxis.get_transform()
    bottom, top = scale.transform(np.array(ax.get_ylim()))
    ax.set_ylim(bottom=scale.inverted().transform([bottom - (top - bottom) * band / (1 - band)])[0])


def _summary(result: Estimate) -> str:
    """The value, to no more digits than its bounds agree on, or else those rounded outwards."""
    lower, upper = result.lower, result.upper
    gap = (upper - lower) / max(upper, -lower) if upper > lower else 0.0
    if gap < 1e-4:
        return f"= {result.value:.{int(-math.log10(max(gap, 1e-10)))}g}"
    down, up = Context(6, ROUND_FLOOR), Context(6, ROUND_CEILING)
    return f"between {float(down.create_decimal(lower)):g} and {float(up.create_decimal(upper)):g}"


def _centre_scale(ax: "Axes", value: float, scale: float, lower: Floats, upper: Floats) -> None:
    """Make the vertical axis a symmetric logarithm of (y - value) / scale."""
    with np.errstate(over="ignore"):
        above, below = (upper - value) / scale, (value - lower) / scale
    distances = np.maximum(above, below).clip(10.0**_FINEST, 10.0**_COARSEST)
    finest = math.floor(math.log10(distances.min()))
    reach = [max(float(side.max()), 10.0 ** (finest + 1)) for side in (below, above)]
    down, up = (math.ceil(math.log10(min(extent, 10.0**_COARSEST))) for extent in reach)
    resolution = scale * 10.0**finest
    ax.set_yscale(
        "function",
        functions=(partial(_height, value, resolution), partial(_bound, value, resolution)),
    )
    stride = math.ceil((down + up - 2 * finest) / 10)
    powers = [k for k in range(finest + 1, max(down, up) + 1) if k % stride == 0]
    powers = [k for k in powers if k - finest > stride / 2]
    offsets = [-(10.0**k) for k in powers[::-1] if k <= min(down, 0)] + [0.0]
    offsets += [10.0**k for k in powers if k <= up]
    ticks = value + scale * np.array(offsets)
    ax.set_yticks(ticks, [_offset_name(offset) for offset in offsets], **canvas.LITERAL)
    margin = 10 ** (0.3 * stride)
    ax.set_ylim(value - scale * margin * 10.0**down, value + scale * margin * 10.0**up)


def _offset_name(offset: float) -> str:
    if offset == 0:
        return "0"
    power = round(math.log10(abs(offset)))
    text = f"{offset:+g}" if abs(power) <= 2 else f"{'+' if offset > 0 else '-'}1e{power}"
    return text.replace("-", "\N{MINUS SIGN}")


def _height(value: float, resolution: float, bound: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return np.arcsinh(np.clip((bound - value) / resolution, -1e300, 1e300))


def _bound(value: float, resolution: float, height: Floats) -> Floats:
    with np.errstate(over="ignore"):
        return value + resolution * np.sinh(height)
