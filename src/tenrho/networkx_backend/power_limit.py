"""The vector that the power iteration tends to, for any nonnegative matrix and start.

If one block alone has the greatest radius rho, this is the Perron vector. Otherwise it depends on
the start. Call the blocks of radius rho basic, and let the height of an index be the most basic
blocks on any path that ends at it. After k steps an index of height h has grown as k^(h-1) rho^k,
so only the greatest height remains in the limit.

That is Rothblum's index theorem (1975). The limit is the leading term of (z - M)^-1 start as z
falls to rho, which can be found one height after another.
"""

import numpy as np

from tenrho._kernels.graph import chains
from tenrho.arrays import Floats, Indices, Mask, positions
from tenrho.networkx_backend.graph import matrix_of
from tenrho.networkx_backend.series import reached, series_sum
from tenrho.solve.algorithm3 import block_vectors
from tenrho.solve.radius import solve
from tenrho.structure.partition import block_labels
from tenrho.tensor.rows import Rows, sums_by_index


def power_limit(M: Rows, start: Floats, tol: float) -> Floats:
    """The direction of (M + I)^k start for large k. start is nonnegative, and not all 0."""
    x, inside = np.zeros(M.n), reached(M, start)
    M = M.restrict(inside)
    found = solve(M, tol=tol)
    if found._is_tied:
        x[inside] = _shared_among_ties(M, start[inside] / start.max(), found.lower, tol)
    else:
        x[inside] = found.vector
    return x


def _shared_among_ties(M: Rows, start: Floats, lower: float, tol: float) -> Floats:
    """The limit, for a start that reaches every index. lower is a lower bound on rho."""
    labels = block_labels(M)
    rho, basic, right, left = _basic_blocks(M, labels, lower, tol)
    rows, columns = M.entries.coords()
    heights = _heights(labels[columns], labels[rows], basic)[labels]

    # A basic block takes in the projection on its left vector of what comes from one height below,
    # and gives out that multiple of its right vector. So it shrinks to one unknown, at its first
    # index. Every other index keeps its equation rho x_i = (M x)_i, within its own height.
    is_basic = basic[labels]
    firsts = np.unique(labels, return_index=True)[1]
    unknown = np.where(is_basic, firsts[labels], np.arange(M.n)).astype(np.int32)
    feeding = heights - is_basic
    kept = heights[columns] == feeding[rows]
    rows, columns = rows[kept], columns[kept]
    values = M.values[kept] / (rho or 1) * left[rows] * right[columns]
    B = matrix_of(unknown[rows], unknown[columns], values, M.n)
    b = sums_by_index(unknown, start * left * (feeding == 0), M.n)
    logs = series_sum(B, 1, b, solve(B, vector=False).upper, tol).log()[unknown]

    logs[heights < heights.max()] = -np.inf
    return np.exp(logs - logs.max()) * right


def _basic_blocks(
    M: Rows, labels: Indices, lower: float, tol: float
) -> tuple[float, Mask, Floats, Floats]:
    """rho, which blocks have it, and their right and left vectors, whose products sum to 1 in each.

    Both vectors are 1 outside those blocks.
    """
    # No block has a radius above its greatest row sum, and that rules most of them out.
    sums = M.restrict(np.arange(M.n, dtype=np.int32), labels).apply(np.ones(M.n))
    members = positions((np.bincount(labels, sums >= lower) > 0)[labels])
    own = labels[members]
    part = M.restrict(members, own)
    v = u = block_vectors(part, tol=tol).vector.x.floats()
    if not part.symmetric:
        rows, columns = part.entries.coords()
        u = block_vectors(matrix_of(columns, rows, part.values, part.n), tol=tol).vector.x.floats()
    # v sums to 1 in each block, so M v sums to the block's radius, within tol.
    radii = np.bincount(own, part.apply(v), labels.max() + 1)
    basic = radii >= radii.max() * (1 - 2 * tol)
    right, left = np.ones((2, M.n))
    right[members] = np.where(basic[own], v, 1)
    left[members] = np.where(basic[own], u / np.bincount(own, u * v)[own], 1)
    return float(radii.max()), basic, right, left


def _heights(sources: Indices, targets: Indices, basic: Mask) -> Indices:
    """The height of each block, given the blocks at the two ends of each arc."""
    between = sources != targets
    arcs = matrix_of(sources[between], targets[between], np.ones(between.sum()), len(basic))
    heights = np.zeros(len(basic), np.int32)
    chains.most_marked(arcs.indptr, arcs.tails.ravel(), basic.view(np.uint8), heights)
    return heights
