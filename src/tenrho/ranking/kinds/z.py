"""Z-eigenvector centrality: T x^(m-1) = value x, where |x|_2 = 1.

Above order 2 there may be many such x, and nothing is proven. This is the one that
x <- x + T x^(m-1) / |T x^(m-1)|_1 reaches from x0, or from equal scores.

Where x moves slowly and steadily, many steps are taken as one. That is projective integration:
C. W. Gear and I. G. Kevrekidis, Projective methods for stiff differential equations (2003).
"""

import math
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import TINY, Floats, Indices, positions
from tenrho.exceptions import ConvergenceWarning, warn
from tenrho.protocol import Operator, TensorBase
from tenrho.ranking.perron import perron
from tenrho.ranking.progress import reporting
from tenrho.ranking.scoring import Request, Scoring, shared_out
from tenrho.solve.bounds import DEFAULT_TOL
from tenrho.solve.linalg.vectors import Space
from tenrho.solve.options import Options, start
from tenrho.structure.partition import block_labels
from tenrho.wide import Wide

# Unless max_iter is given, the iteration is given up after _MAX_ITER iterations, or once the least
# residual has not halved in _PATIENCE. On meshes, roads and long paths, where it is slowest, that
# keeps it within about ten times the time of kind "h".
_MAX_ITER = 1000
_PATIENCE = 250

# An extrapolation stirs up what the plain steps had damped, so it must save at least this many.
_FEWEST_STEPS = 4

# An extrapolation ends where the direction of the steps would have turned by this many radians.
_MOST_TURN = 0.5

# Up to this order, a power of x is cheaper by multiplication than by logarithms.
_LOW_ORDER = 6


class _Groups:
    """Sums over the nodes of each label. One group alone needs no indexing, which is faster."""

    def __init__(self, labels: Indices) -> None:
        self.labels = labels.astype(np.intp) if labels.any() else None

    def sums(self, x: Floats) -> Floats:
        if self.labels is None:
            return x.sum(keepdims=True)
        return np.bincount(self.labels, x).astype(np.float64, copy=False)

    def greatest(self, x: Floats) -> Floats:
        if self.labels is None:
            return x.max(keepdims=True)
        top = np.full(self.labels.max() + 1, -np.inf)
        np.maximum.at(top, self.labels, x)
        return top

    def each(self, by_group: NDArray[Any]) -> NDArray[Any]:
        return by_group if self.labels is None else by_group[self.labels]


def score(A: TensorBase, request: Request) -> Scoring:
    if request.certify:
        raise ValueError(
            "kind='z' proves nothing, since a Z-eigenvector is not unique; "
            "certify=True needs kind 'h', 'clique', 'node-edge' or 'katz'"
        )
    T = A._operator
    if T.order == 2:
        # A matrix has one kind of eigenvector.
        return perron(T, request)
    options = Options(**request.options)
    if options.method == "newton":
        raise ValueError("kind='z' is defined by a power method, so method cannot be 'newton'")
    blocks = block_labels(T)
    within = T.restrict(np.arange(T.n, dtype=np.int32), blocks) if blocks.any() else T
    if not within.ratios(Wide(np.ones(T.n))).mantissa.any():
        # The radius is 0, so T x^(m-1) = 0 for every nonnegative eigenvector, of either kind.
        return perron(T, request)
    T, groups = (within, blocks) if request.each else (T, np.zeros_like(blocks))
    x, image, value, converged = _iterate(T, _Groups(groups), options)

    # A block that dies out halves at each step, and its image is smaller by far.
    alive = 2 * np.bincount(blocks, image) > np.bincount(blocks, x)
    outside = np.zeros(T.n, np.bool_)
    if converged and not alive.all():
        outside = T.closure(positions(alive[blocks])) < 0
    scores, _ = shared_out(np.where(outside, 0, image), None, groups)
    return Scoring(scores, value, 0, math.inf, converged, outside=int(outside.sum()))


def _iterate(T: Operator, groups: _Groups, options: Options) -> tuple[Floats, Floats, float, bool]:
    """The last x, its image, the value, and whether tol was met."""
    tol = options.tol or max(DEFAULT_TOL, 8 * T.rounding)
    max_iter = options.max_iter or _MAX_ITER
    patience = options.max_iter or _PATIENCE
    logs, space = start(options.x0, T.n).log(), Space(T.n)
    x, previous = np.maximum(np.exp(logs - logs.max()), TINY), None
    least, last_halved = math.inf, 0
    with reporting(options, 0.0, math.inf) as report:
        for count in range(1, max_iter + 1):
            x /= groups.each(groups.sums(x))
            np.maximum(x, TINY, out=x)
            image, log_sums = _image(T, x, groups)
            change = image - x
            residual = float(groups.sums(np.abs(change)).max())
            report(residual)
            if residual < least / 2:
                least, last_halved = residual, count
            if residual <= tol or count == min(max_iter, last_halved + patience):
                break
            steps = 0.0 if previous is None else _steady_steps(previous, change, space)
            if steps < _FEWEST_STEPS:
                x, previous = x + image, change
            else:
                # A plain step moves x by half of the change. The floor keeps x positive.
                x, previous = np.maximum(x + steps / 2 * change, x / 4), None
    if residual > tol:
        warn(
            f"after {count} iterations with tol={tol:.3g}, the Z-eigenvector still has a residual "
            f"of {residual:.1e}. Pass a larger max_iter to go on; but this iteration need "
            "not converge, and that of kind='h' does.",
            ConvergenceWarning,
        )
    with np.errstate(over="ignore"):
        values = np.exp(log_sums - (T.order - 2) / 2 * np.log(groups.sums(x * x)))
    return x, image, float(values.max()), residual <= tol


def _steady_steps(previous: Floats, change: Floats, space: Space) -> float:
    """For how many plain steps x will keep moving as it did in the last two.

    Where the change shrinks by a factor 1 - r at each step and does not turn, all the steps to
    come add up to 1 / r of them. The count is never negative, so a change that grows is followed
    too: unlike Newton's or Anderson's method, this is not drawn to a point that x would leave.
    """
    difference, size = change - previous, space.dot(change, change)
    if size < TINY:
        return 0.0
    growth = space.dot(change, difference) / size
    turn = math.sqrt(max(space.dot(difference, difference) / size - growth**2, 0))
    # No step may move more than the whole of x.
    return 1 / max(abs(growth), turn / _MOST_TURN, math.sqrt(size))


def _image(T: Operator, x: Floats, groups: _Groups) -> tuple[Floats, Floats]:
    """T x^(m-1) scaled to sum to 1 in each group, and the logarithm of each group's sum.

    At a high order the product itself would underflow. A group with no entries keeps its x.
    """
    ratios = T.ratios(wide := Wide.of(x))
    if T.order <= _LOW_ORDER and wide.exponent is None and ratios.exponent is None:
        image = ratios.mantissa * x
        for _ in range(T.order - 2):
            image *= x
        totals = groups.sums(image)
        if math.sqrt(TINY) < totals.min() and totals.max() < math.inf:
            image /= groups.each(totals)
            return image, np.log(totals)
    logs = ratios.log() + (T.order - 1) * np.log(x)
    top = groups.greatest(logs)
    empty = np.isneginf(top)
    image = np.where(groups.each(empty), x, np.exp(logs - groups.each(np.where(empty, 0, top))))
    totals = groups.sums(image)
    return image / groups.each(totals), top + np.log(totals)
