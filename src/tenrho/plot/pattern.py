"""The pattern of G(T), block by block."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import numpy as np

from tenrho.float_mode import exact_floats
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.directed import DirectedTensor
from tenrho.interop.tensors import as_tensor
from tenrho.plot import canvas
from tenrho.plot.layout import Cells, lay_out
from tenrho.solve.radius import spectral_radius
from tenrho.structure.searches import in_memory
from tenrho.tensor import Tensor
from tenrho.wording import shortened

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Up to these n, each row and column is named: by its index, and by a label of its own.
_NUMBERED, _NAMED = 30, 60

# A block of less than this share of the indices is too small to outline.
_VISIBLE = 0.01


@exact_floats()
def blocks(
    A: object, ax: "Axes | None" = None, *, labels: Sequence[object] | None = None
) -> "Axes":
    """Draw the blocks of a tensor, with the one that has the greatest radius in red.

    The picture shows the nonzero elements of the matrix G(T), with the indices sorted by block.
    Up to n = 60, the rows are named by `labels` or by the nodes. Rows with no name show their
    index up to n = 30. Above n = 200, a cell covers several indices, and its shade shows how many
    arcs it holds. In a hypergraph, an arc counts once for each edge that makes it.

    It costs as much as `spectral_radius` and `representation` together. For a hypergraph, G(T) is
    not formed, and an edge of k nodes costs k + min(k, 200)^2.

    Parameters
    ----------
    A
        Anything that as_tensor takes, but not a tensor on Dask.
    ax
        The axes to draw on. By default those of a new figure.
    labels
        A name for each index.

    Returns
    -------
    matplotlib.axes.Axes
        The axes drawn on.

    Examples
    --------
    >>> from tenrho.plot import blocks
    >>> print(blocks([[1, 1, 0], [0, 0, 2], [0, 2, 0]]).get_title())
    G(T) in 2 blocks
    dominant (red): 2 indices, radius 2
    """
    canvas.check_axes(ax)
    tensor = as_tensor(A)
    pattern, n = in_memory(tensor, "plot.blocks"), tensor.n
    if labels is not None and len(labels) != n:
        raise ValueError(f"labels must have length {n}, not {len(labels)}")
    result = spectral_radius(tensor, vector=False)
    layout = lay_out(pattern)

    ax = canvas.axes(ax)
    _shade(ax, layout)
    _outline(ax, layout, int(result.block[0]))
    ax.set_xlim(-0.5, n - 0.5)
    ax.set_ylim(n - 0.5, -0.5)
    sides = _sides(tensor)
    if labels is None:
        labels = tensor.nodes or range(n)
    if n <= (_NUMBERED if isinstance(labels, range) else _NAMED):
        names = list(map(shortened, labels))
        names = [names[index] for index in layout.indices]
        upright = max(map(len, names)) * n <= 40
        ax.set_xticks(range(n), names, rotation=0 if upright else 90, **canvas.LITERAL)
        ax.set_yticks(range(n), names, **canvas.LITERAL)
        ax.tick_params(labelsize=min(8, 240 / n) if n > 20 else None)
        for rule in ax.hlines, ax.vlines:
            rule(np.arange(1, n) - 0.5, -0.5, n - 0.5, colors=[ax.get_facecolor()], linewidth=1)
    else:
        ax.locator_params(nbins=5)
        sides = [f"{side}, in block order" for side in sides]
    count = canvas.counted(len(layout.bounds) - 1, "block", "blocks")
    size = canvas.counted(len(result.block), "index", "indices")
    radius = f"radius {result.value:.6g}" if result.converged else "so far"
    canvas.caption(ax, f"G(T) in {count}\ndominant (red): {size}, {radius}", *sides)
    return ax


def _sides(tensor: Tensor | Hypergraph) -> list[str]:
    """What the columns and the rows are called."""
    if isinstance(tensor, Hypergraph):
        return ["node", "node"]
    if tensor._arcs:
        return ["target", "source"]
    is_matrix = tensor.order == 2 and not isinstance(tensor, DirectedTensor)
    return ["column", "row"] if is_matrix else ["tail", "head"]


def _shade(ax: "Axes", layout: Cells) -> None:
    from matplotlib import colormaps
    from matplotlib.colors import ListedColormap, LogNorm
    from matplotlib.ticker import FormatStrFormatter, LogLocator, NullFormatter

    binned = layout.width > 1
    # A cell with one arc must stand out from an empty one, so the palest shades are left off.
    shades = ListedColormap(colormaps["Blues"](np.linspace(0.35 if binned else 0.7, 1, 128)))
    counts = layout.counts if binned else layout.counts.clip(max=1)
    end = len(counts) * layout.width - 0.5
    image = ax.imshow(
        np.ma.masked_equal(counts, 0),
        cmap=shades,
        norm=LogNorm(1, max(counts.max(), 10)),
        extent=(-0.5, end, end, -0.5),
        origin="upper",
        interpolation="nearest",
    )
    if binned:
        bar = ax.figure.colorbar(image, cax=ax.inset_axes((1.03, 0, 0.04, 1)))
        if counts.max() < 1000:
            bar.locator, bar.formatter = LogLocator(subs=(1, 3)), FormatStrFormatter("%g")
        bar.minorformatter = NullFormatter()
        cell = f"{layout.width:,} \N{MULTIPLICATION SIGN} {layout.width:,}"
        bar.set_label(f"arcs in a cell of {cell}", **canvas.LITERAL)


def _outline(ax: "Axes", layout: Cells, dominant_index: int) -> None:
    from matplotlib.patches import Rectangle

    n, corners, sizes = len(layout.indices), layout.bounds - 0.5, np.diff(layout.bounds)
    place = np.argmax(layout.indices == dominant_index)
    dominant = int(np.searchsorted(layout.bounds, place, side="right")) - 1

    def frame(block: int, color: str, width: float) -> Rectangle:
        corner, size = corners[block], sizes[block]
        box = Rectangle((corner, corner), size, size, fill=False, color=color, linewidth=width)
        box.set(zorder=3, clip_on=False, in_layout=False)
        ax.add_patch(box)
        return box

    for block in np.flatnonzero(sizes >= _VISIBLE * n).tolist():
        frame(block, "0.25", 0.8)
    frame(dominant, "tab:red", 2).set_label("dominant block")
    if sizes[dominant] < 2 * _VISIBLE * n:
        centre = corners[dominant] + sizes[dominant] / 2
        ring = ax.plot(centre, centre, "o", color="tab:red", fillstyle="none", markersize=14)[0]
        ring.set(markeredgewidth=2, zorder=3, clip_on=False, in_layout=False)
