"""One step of a random walk, as an operator on distributions over the nodes.

P[i, j] is the chance of a step from i to j. A row of P sums to 1, or is empty if its node is
dangling, which means that it has no way out. docs/internals/walks.md counts the roundings.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cached_property, partial

import numpy as np
from scipy.sparse import csc_array

from tenrho._kernels.graph.components import label_components
from tenrho._kernels.ranking import arcs_in, sweeps
from tenrho._kernels.tensor import product
from tenrho.arrays import ROUNDOFF, Floats, Indices, Offsets, positions
from tenrho.protocol import TensorOperator
from tenrho.solve.linalg.factor import Arcs, Factor, Ordering
from tenrho.tensor import rows
from tenrho.tensor.layout import Entries
from tenrho.tensor.products import FETCH_AHEAD_N
from tenrho.threads import thread_count

#: A walk divides by no number above this, or below its reciprocal.
RANGE = 2.0**330

#: A bound on what underflow can then add to the 1-norm error of a step.
UNDERFLOW = 1e-200

# A factorisation may cost as much as this many steps. At a damping of 0.999, the Krylov method
# that would replace it takes over 1,000 on a road network.
_FACTOR_STEPS = 1000

# Sweeps gain at most the factor 1 / (relaxation - 1) each, so more would slow well-mixed graphs.
_MOST_RELAXATION = 1.35


class Walk(ABC):
    """A walk is immutable, and may be used for any number of solves.

    Attributes
    ----------
    dangling
        The nodes with no way out.
    rounding
        A bound on the relative error of each entry of step(x), apart from UNDERFLOW.
    """

    n: int
    dangling: Indices
    rounding: float

    @abstractmethod
    def step(self, x: Floats) -> Floats:
        """P' x in a new array. The bound on its error holds for 0 <= x <= 1."""

    def multiply(self, x: Floats) -> Floats:
        """The same for an x of any sign, perhaps faster, and with no bound on its error."""
        return self.step(x)

    @property
    def arcs(self) -> "ArcWalk | None":
        """This walk with its arcs listed, if it is that of a matrix in memory."""
        return None


def summing(terms: int) -> float:
    """A bound on the relative error of a compensated sum of nonnegative terms."""
    return 2 * ROUNDOFF + 2 * (terms * ROUNDOFF) ** 2


class Gather:
    """A nonnegative matrix of any shape, held by rows, and its product."""

    def __init__(self, indptr: Offsets, columns: Indices, values: Floats) -> None:
        self._entries = Entries(indptr, columns[:, None], values)
        self.rounding = rows.rounding(2, len(values))

    def __call__(self, x: Floats) -> Floats:
        out, work = np.zeros(len(self._entries.indptr) - 1), len(self._entries.values)
        if work:
            far = len(x) > FETCH_AHEAD_N
            product.product(*self._entries, x, out, False, far, False, thread_count(work))
        return out


class ArcWalk(Walk):
    """The walk on a matrix in memory, with its arcs laid out for Gauss-Seidel sweeps."""

    def __init__(self, entries: Entries, lazy: bool) -> None:
        starts, targets, weights = entries
        self.n = n = len(starts) - 1
        self.dangling = positions(starts[1:] == starts[:-1])

        labels, nodes = np.empty(n, np.int32), np.arange(n, dtype=np.int32)
        finished = label_components(starts, targets, np.zeros(len(weights), bool), labels, nodes)
        self._order, self._place = finished[::-1].copy(), np.empty(n, np.int32)
        (bounds, indptr), inner = np.empty((2, n + 1), np.int64), np.empty(n, np.int64)
        sources, chances = np.empty(len(weights), np.int32), np.empty(len(weights))
        stays, kept, mutual = np.empty((3, n))
        arrange = partial(arcs_in.arrange, starts, targets.ravel(), weights, labels, 1 - lazy / 2)
        components = arrange(
            self._order, self._place, bounds, indptr, inner, sources, chances, stays, kept, mutual
        )

        sources, chances = sources[: indptr[n]], chances[: indptr[n]]
        self._layout = indptr, inner, sources, chances, bounds[: components + 1]
        self._stays, self._kept, self._mutual = stays, kept, mutual
        self._moves = Gather(indptr, sources, chances)
        self.rounding = self._moves.rounding + 2 * summing(len(weights)) + 4 * ROUNDOFF

    @property
    def arcs(self) -> "ArcWalk":
        return self

    def step(self, x: Floats) -> Floats:
        x = x.take(self._order)
        moved = self._moves(x)
        moved += np.multiply(x, self._stays, out=x)
        return moved.take(self._place)

    def sweeper(self, damping: float) -> Callable[[Floats, Floats, float, int], int]:
        """A function (b, y, goal, limit) that improves y in place, for y = damping P' y + b.

        Each row of b and y is a system. It stops after limit sweeps, or once the residual is about
        goal times the sum of y, and returns the sweeps that it took.
        """
        # This is the best over-relaxation for a symmetric matrix (Young, 1954), and halves the
        # sweeps. It would blow up along one-way arcs, so a node gets it as far as its are two-way.
        best = min(2 / (1 + math.sqrt(1 - damping**2)), _MOST_RELAXATION)
        memory = (1 - best) * self._mutual
        gains, leaks = (1 - memory) / (1 - damping * self._stays), 1 - damping * self._kept
        indptr, inner, sources, chances, bounds = self._layout
        arcs = self._order, indptr, inner, sources, damping * chances, bounds
        solve = partial(sweeps.solve, *arcs, gains, memory, leaks)

        def sweep(b: Floats, y: Floats, goal: float, limit: int) -> int:
            threads = min(-(-len(y) // sweeps.LANES), thread_count(len(y) * limit * self.n))
            # The sum of y is up to 1 / (1 - damping) times what flows in.
            return solve(b, y, goal / (1 - damping), limit, threads)

        return sweep

    @cached_property
    def _elimination(self) -> tuple[Arcs, Ordering | None]:
        indptr, _, sources, chances, _ = self._layout
        starts, targets, chances = transposed(Entries(indptr, sources[:, None], chances))
        arcs = starts, targets.ravel(), chances
        return arcs, Ordering.of(arcs, _FACTOR_STEPS * (self.n + len(chances)))

    def inverse(self, damping: float) -> Callable[[Floats], Floats] | None:
        """(I - damping P')^-1, or None if its factors would cost too much."""
        (starts, targets, chances), ordering = self._elimination
        if ordering is None:
            return None
        jumps = np.full(self.n, 1 - damping)
        jumps[self._place[self.dangling]] = 1
        factor = Factor(ordering, (starts, targets, damping * chances), jumps)
        return lambda b: factor.solve(b.take(self._order), transposed=True).take(self._place)


class OperatorWalk(Walk):
    """P' x = T (x / totals) + stays x, where T[j, i] is the weight of moving from i to j.

    The totals must lie within RANGE, or be 0 at a dangling node. error bounds the relative error
    of T's weights over the totals, and of stays.
    """

    def __init__(
        self, T: TensorOperator, totals: Floats, stays: Floats | None, error: float
    ) -> None:
        self.T, self.n, self.stays = T, T.n, stays
        self.dangling = positions(totals == 0)
        self.rounding = T.rounding + error + 4 * ROUNDOFF
        #: Where T is symmetric, P' is self-adjoint in the inner product with these weights.
        self.reciprocals = 1 / np.where(totals > 0, totals, 1)

    def step(self, x: Floats) -> Floats:
        return self._with_stays(self.T.apply(x * self.reciprocals), x)

    def multiply(self, x: Floats) -> Floats:
        return self._with_stays(self.T.multiply(x * self.reciprocals), x)

    def _with_stays(self, moved: Floats, x: Floats) -> Floats:
        return moved if self.stays is None else np.add(moved, self.stays * x, out=moved)


class MatrixWalk(OperatorWalk):
    """The walk on the matrix whose transpose is T, and whose row sums are degrees.

    matrix is that matrix itself, if it is in memory.
    """

    def __init__(
        self,
        T: TensorOperator,
        degrees: Floats,
        error: float,
        lazy: bool,
        matrix: TensorOperator | None = None,
    ) -> None:
        stays = np.where(degrees > 0, 0.5, 0.0) if lazy else None
        super().__init__(T, degrees * (1 + lazy), stays, error)
        self._lazy, self._matrix = lazy, matrix

    @cached_property
    def arcs(self) -> ArcWalk | None:
        return None if self._matrix is None else ArcWalk(entries_of(self._matrix), self._lazy)


def entries_of(T: TensorOperator) -> Entries:
    """The entries of a matrix. Those of a matrix on Dask come to this process, if they may."""
    if isinstance(T, rows.Rows):
        return T.entries
    A = T.representation()
    return Entries(A.indptr.astype(np.int64), A.indices.astype(np.int32)[:, None], A.data)


def transposed(entries: Entries) -> Entries:
    """The entries of a matrix's transpose. Duplicates stay apart, since adding them would round."""
    n = len(entries.indptr) - 1
    A = csc_array((entries.values, entries.tails.ravel(), entries.indptr), (n, n)).tocsr()
    return Entries(A.indptr.astype(np.int64), A.indices.astype(np.int32)[:, None], A.data)


def within_range(totals: Floats) -> bool:
    """Whether OperatorWalk can divide by those of the totals that are not 0."""
    return bool(totals.max() <= RANGE and totals.min(initial=1, where=totals > 0) >= 1 / RANGE)
