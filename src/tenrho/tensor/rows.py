"""The Operator of a tensor whose entries are in memory."""

import math
from copy import copy
from functools import cache, partial

import numpy as np
from scipy.sparse import csr_array

from tenrho._kernels.tensor import columns, extent, induce, matrices, product, wide_product
from tenrho.arrays import ROUNDOFF, Floats, Indices, Mask
from tenrho.protocol import Cost
from tenrho.tensor import connectivity, equitable
from tenrho.tensor.layout import Entries, pack, sort_rows
from tenrho.tensor.products import PlainProduct, plain_product
from tenrho.threads import thread_count
from tenrho.wide import Wide

# Up to this n, SciPy's checks of a new array take longer than its rates.
_TINY = 128


def rounding(order: int, longest: int) -> float:
    """A ratio's relative error in rows of up to longest entries; see docs/internals/bounds.md."""
    roundings = 2 * (order - 1) + min(longest, product.RUN_LENGTH) + 8
    # The square is the second-order term of a compensated sum. It shows from 1e9 entries on.
    return roundings * ROUNDOFF + 2 * (longest * ROUNDOFF) ** 2


def is_plain(
    order: int, least_value: float, greatest_value: float, least_x: float, greatest_x: float
) -> bool:
    """Whether values and an x within these sizes keep every partial result a normal double."""
    bits = (order - 1) * (math.log2(max(greatest_x, 1)) - math.log2(min(least_x, 1)))
    return bits + max(math.log2(greatest_value), -math.log2(least_value)) < 950


def sums_by_index(indices: Indices, values: Floats, n: int) -> Floats:
    """The sum of the values at each index, good to two roundings however many they are."""
    sums = np.zeros((n, 2))
    columns.add_values(indices, values, sums)
    return np.fmin(sums[:, 0], np.inf)


class Rows:
    """Entries by rows. The methods are those of tenrho.protocol.Operator.

    symmetric may be given where it is known. Otherwise it is found on first use. What is built on
    first use needs no lock, since threads that race build equal things.
    """

    def __init__(self, entries: Entries, symmetric: bool | None = None) -> None:
        self.entries, self._symmetric = entries, symmetric
        self.indptr, self.tails, self.values = entries
        self.n = len(self.indptr) - 1
        self.order: int = self.tails.shape[1] + 1
        sizes = extent.of_entries(self.indptr, self.values) if len(self.values) else (0, 1.0, 1.0)
        self._longest, self.least, self._greatest = sizes
        self._plain: PlainProduct | None = None

    def __reduce__(self) -> tuple[type["Rows"], tuple[Entries]]:
        return Rows, (self.entries,)

    @property
    def rounding(self) -> float:
        return rounding(self.order, self._longest)

    @property
    def symmetric(self) -> bool:
        # Each place of an index adds the same to the gradient if rotating the indices changes
        # no entry. That holds for a symmetric tensor, and takes one pass to check.
        if self._symmetric is None:
            values = None if self._common_value else self.values
            test = columns.is_symmetric if self.order == 2 else columns.is_cyclic
            self._symmetric = not len(self.values) or test(
                self.indptr, self.tails, values, self.indptr.copy()
            )
        return self._symmetric

    @property
    def cost(self) -> Cost:
        return Cost(self.tails.size, self.tails.size)

    def multiply(self, x: Floats) -> Floats:
        return self._plain_product(x, divide=False, flush=True)

    def apply(self, x: Floats) -> Floats:
        return self._product(Wide(x), self._is_plain(x), divide=False).floats()

    def ratios(self, x: Wide) -> Wide:
        plain = x.exponent is None and self._is_plain(x.mantissa)
        return self._product(x, plain, divide=True)

    def _is_plain(self, x: Floats) -> bool:
        return is_plain(self.order, self.least, self._greatest, *extent.of_vector(x))

    @property
    def _common_value(self) -> float | None:
        return self.least if self.least == self._greatest else None

    def _plain_product(self, x: Floats, divide: bool, flush: bool) -> Floats:
        if not len(self.values):
            return np.zeros(self.n)
        if self._plain is None:
            self._plain = plain_product(self.entries, self._longest, self._common_value)
        return self._plain(x, divide, flush)

    def _product(self, x: Wide, plain: bool, divide: bool) -> Wide:
        if plain or not len(self.values):
            return Wide(self._plain_product(x.mantissa, divide, flush=False))
        out, threads = np.empty(self.n), thread_count(self.tails.size)
        exponent = np.empty(self.n, np.int64)
        wide_product.product(*self.entries, *x.split(), out, exponent, divide, threads)
        return Wide(out, exponent)

    def rates(self, x: Wide) -> csr_array:
        if not len(self.values):
            return csr_array((self.n, self.n))
        shares, threads = np.empty(self.tails.shape), thread_count(self.tails.size)
        if x.exponent is None and self._is_plain(x.mantissa):
            product.shares(*self.entries, x.mantissa, shares, threads)
        else:
            wide_product.shares(*self.entries, *x.split(), shares, threads)
        indptr, targets = self.indptr * (self.order - 1), self.tails.flatten()
        if self.n > _TINY or len(targets) > _TINY**2:
            return _matrix(Entries(indptr, targets, shares))
        rates = copy(_blank(self.n))
        rates.data, rates.indices, rates.indptr = shares.ravel(), targets, indptr.astype(np.int32)
        return rates

    def split(self, labels: Indices, unsettled: Mask) -> tuple[Indices, Mask]:
        return connectivity.split(self.entries, labels, unsettled, self.symmetric)

    def closure(self, block: Indices) -> Indices:
        return connectivity.closure(self.entries, block)

    def restrict(
        self, indices: Indices, labels: Indices | None = None, heads: Mask | None = None
    ) -> "Rows":
        size = len(indices)
        if labels is not None and labels.min() == labels.max():
            labels = None
        whole = size == self.n and labels is None and heads is None
        if whole and (indices[1:] > indices[:-1]).all():
            return self
        places = np.full((self.n, 2), -1, np.int32)
        places[indices, 0] = np.arange(size, dtype=np.int32)
        places[indices, 1] = 0 if labels is None else labels
        lengths = np.diff(self.indptr)[indices]
        room = np.append(0, np.cumsum(lengths if heads is None else lengths * heads))
        threads = thread_count(int(room[-1]))
        bounds = np.append(np.searchsorted(room, np.arange(threads) * room[-1] // threads), size)
        starts, kept = room[bounds], np.empty(threads, np.int64)
        indptr = np.zeros(size + 1, np.int64)
        tails, values = np.empty((room[-1], self.order - 1), np.int32), np.empty(room[-1])
        gather = partial(induce.gather, *self.entries, indices, places, heads)
        gather(bounds, starts, tails, values, indptr[1:], kept, threads)
        symmetric = True if heads is None and self.symmetric else None
        return Rows(pack(starts, kept, indptr, tails, values), symmetric)

    def equitable_classes(self) -> Indices | None:
        return equitable.classes_of(self.entries)

    def empty_column(self) -> int:
        return int(np.argmin(np.bincount(self.majorization().indices, minlength=self.n)))

    def representation(self) -> csr_array:
        weights = np.empty(self.tails.shape)
        matrices.representation(self.tails, self.values, weights, thread_count(self.tails.size))
        indices = self.tails.reshape(-1, 1).copy()
        return _matrix(sort_rows(self.indptr * (self.order - 1), indices, weights.ravel()))

    def majorization(self) -> csr_array:
        weights = np.empty(len(self.values))
        matrices.majorization(self.tails, self.values, weights, thread_count(self.tails.size))
        return _matrix(sort_rows(self.indptr, self.tails[:, :1].copy(), weights))


def _matrix(entries: Entries) -> csr_array:
    indptr, tails, weights = entries
    n = len(indptr) - 1
    # SciPy would widen the columns to the type of the offsets.
    offsets = indptr.astype(np.int32) if indptr[-1] < 2**31 else indptr
    return csr_array((weights.ravel(), tails.ravel(), offsets), shape=(n, n))


@cache
def _blank(n: int) -> csr_array:
    """An array to copy and fill, which assumes nothing of the order of its columns."""
    blank = csr_array((n, n))
    blank.has_sorted_indices = blank.has_canonical_format = False
    return blank
