"""Z-eigenvector centrality: T x^(m-1) = value x, where |x|_2 = 1.

Above order 2 there may be many such x, and nothing is proven. This is the one that
x <- x + T x^(m-1) / |T x^(m-1)|_1 reaches from x0, or from equal scores.
"""

import math

import numpy as np

from tenrho.arrays import TINY, Floats, Indices, positions
from tenrho.exceptions import ConvergenceWarning, warn
from tenrho.protocol import Operator, TensorBase
from tenrho.ranking.perron import perron
from tenrho.ranking.progress import reporting
from tenrho.ranking.scoring import Request, Scoring, shared_out
from tenrho.solve.bounds import DEFAULT_TOL
from tenrho.solve.options import Options, start
from tenrho.structure.partition import block_labels
from tenrho.wide import Wide

_MAX_ITER = 10_000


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
    x, image, value, converged = _iterate(T, groups, options)

    # A block that dies out halves at each step, and its image is smaller by far.
    alive = 2 * np.bincount(blocks, image) > np.bincount(blocks, x)
    outside = np.zeros(T.n, np.bool_)
    if converged and not alive.all():
        outside = T.closure(positions(alive[blocks])) < 0
    scores, _ = shared_out(np.where(outside, 0, image), None, groups)
    return Scoring(scores, value, 0, math.inf, converged, outside=int(outside.sum()))


def _iterate(T: Operator, groups: Indices, options: Options) -> tuple[Floats, Floats, float, bool]:
    """The last x, its image, the value, and whether tol was met."""
    tol = options.tol or max(DEFAULT_TOL, 8 * T.rounding)
    max_iter = options.max_iter or _MAX_ITER
    logs = start(options.x0, T.n).log()
    x = np.maximum(np.exp(logs - logs.max()), TINY)
    with reporting(options, 0.0, math.inf) as report:
        for _ in range(max_iter):
            x = np.maximum(x / np.bincount(groups, x)[groups], TINY)
            image, value = _image(T, x, groups)
            residual = float(np.bincount(groups, np.abs(image - x)).max())
            report(residual)
            if residual <= tol:
                return x, image, value, True
            x += image
    warn(
        f"after {max_iter} iterations with tol={tol:.3g}, the Z-eigenvector still has a residual "
        f"of {residual:.1e}. Try a larger max_iter; but this iteration need not converge, and "
        "that of kind='h' does.",
        ConvergenceWarning,
    )
    return x, image, value, False


def _image(T: Operator, x: Floats, groups: Indices) -> tuple[Floats, float]:
    """T x^(m-1) scaled to sum to 1 in each group, and the greatest of the groups' values.

    At a high order the product itself would underflow. A group with no entries keeps its x.
    """
    logs = T.ratios(Wide.of(x)).log() + (T.order - 1) * np.log(x)
    top = np.full(groups.max() + 1, -np.inf)
    np.maximum.at(top, groups, logs)
    empty = np.isneginf(top)
    image = np.where(empty[groups], x, np.exp(logs - np.where(empty, 0, top)[groups]))
    totals = np.bincount(groups, image)
    log_values = top + np.log(totals) - (T.order - 2) / 2 * np.log(np.bincount(groups, x * x))
    with np.errstate(over="ignore"):
        return image / totals[groups], float(np.exp(log_values.max()))
