"""The Operator of a tensor whose entries are in chunks on Dask."""

from collections.abc import Sequence

import dask.config
import numpy as np
from dask.utils import format_bytes, parse_bytes
from scipy.sparse import csr_array

from tenrho.arrays import Floats, Indices, Mask, Offsets
from tenrho.distributed import connectivity
from tenrho.distributed.chunk import Chunk, Selection, joined
from tenrho.distributed.product import added_error, product
from tenrho.distributed.sample import Sampler
from tenrho.distributed.store import Store
from tenrho.protocol import Cost
from tenrho.tensor.layout import sort_rows
from tenrho.tensor.rows import Rows, is_plain, rounding
from tenrho.wide import Wide

#: Dask's configuration key for the most bytes of entries that may come to the calling process.
GATHER_LIMIT = "tenrho.gather-limit"
_DEFAULT_LIMIT = "256 MiB"

# Within this share of the limit, a product takes less time than a message to the workers, so a
# block comes home without waiting for its iteration to stall.
_AT_ONCE = 1 / 16
_SAMPLE = 1 / 64


class Chunked:
    """The sum of a store's chunks. The methods are those of tenrho.protocol.Operator."""

    # To find out, the workers would have to exchange their entries.
    symmetric = False

    def __init__(self, store: Store, order: int, n: int) -> None:
        self.store, self.order, self.n = store, order, n
        summaries = store.summaries
        self.nnz = sum(summary.entries for summary in summaries)
        self._least = min([1.0, *(summary.least_value for summary in summaries)])
        self._greatest = max([1.0, *(summary.greatest_value for summary in summaries)])
        # A chunk's partial row and the division here round as a row does in memory. The bound
        # must also serve a block that comes home, where the partial rows are joined.
        longest = sum(summary.longest_row for summary in summaries)
        self.rounding = rounding(order, longest) + added_error(len(summaries))

    @property
    def cost(self) -> Cost:
        # Each product waits some tens of milliseconds for the scheduler.
        arcs = self.nnz * (self.order - 1)
        return Cost(3 * arcs + 30_000_000, arcs)

    def apply(self, x: Floats) -> Floats:
        return self._product(Wide(x)).floats()

    def multiply(self, x: Floats) -> Floats:
        return self.apply(x)

    def ratios(self, x: Wide) -> Wide:
        total, place = self._product(x).split()
        fraction, power = x.split()
        divisor = fraction.copy()
        for _ in range(self.order - 2):
            divisor *= fraction
        return Wide.of(total / divisor, (place - (self.order - 1) * power) * (total > 0))

    def _product(self, x: Wide) -> Wide:
        sizes = np.abs(x.mantissa)
        span = sizes.min(initial=1, where=sizes > 0), sizes.max()
        plain = x.exponent is None and is_plain(self.order, self._least, self._greatest, *span)
        return product(self.store, x if plain else Wide(*x.split()))

    def rates(self, x: Wide) -> csr_array | None:
        return self._gathered().rates(x) if self.nnz <= self._room() else None

    def split(self, labels: Indices, unsettled: Mask) -> tuple[Indices, Mask]:
        return connectivity.blocks(self._sampler(), labels, unsettled), np.zeros_like(unsettled)

    def closure(self, block: Indices) -> Indices:
        return connectivity.closure(self._sampler(), self.n, block)

    def restrict(
        self, indices: Indices, labels: Indices | None = None, heads: Mask | None = None
    ) -> "Chunked | Rows":
        in_place = len(indices) == self.n and (np.diff(indices) > 0).all()
        whole = (labels is None or labels.min() == labels.max()) and (heads is None or heads.all())
        induced = self if in_place and whole else self._selected(indices, labels, heads)
        if induced.nnz <= self._room(_AT_ONCE):
            return induced._gathered()
        return self if in_place and induced.nnz == self.nnz else induced

    def _selected(self, indices: Indices, labels: Indices | None, heads: Mask | None) -> "Chunked":
        parts, position = np.full((2, self.n), -1, np.int32)
        marked = np.zeros(self.n, np.bool_)
        parts[indices] = 0 if labels is None else labels
        position[indices] = np.arange(len(indices))
        marked[indices] = True if heads is None else heads
        store = self.store.map(Chunk.select, Selection(parts, marked, position))
        return Chunked(store, self.order, len(indices))

    def transposed(self, exponents: Offsets | None = None) -> "Chunked":
        """The transpose of a matrix, after row i is multiplied by 2^exponents[i]."""
        return Chunked(self.store.map(Chunk.transposed, exponents), self.order, self.n)

    def equitable_classes(self) -> Indices | None:
        return self._gathered().equitable_classes() if self.nnz <= self._room() else None

    def empty_column(self) -> int:
        return int(np.argmin(self.store.fold(_filled_columns, self.n)))

    def representation(self) -> csr_array:
        return self._whole("G(T)").representation()

    def majorization(self) -> csr_array:
        return self._whole("M(T)").majorization()

    def check_duplicates(self) -> None:
        """Refuse values that add up to more than a double holds, as a Tensor does.

        Where the rows in doubt are too many to gather they pass, which does no harm: sums over
        chunks have no limit to their range.
        """
        if self._greatest * self.nnz < 2.0**1023:
            return
        doubtful = self.apply(np.ones(self.n)) > 2.0**1023
        rows = self._selected(np.arange(self.n, dtype=np.int32), None, doubtful)
        if rows.nnz <= max(self._room(), self.n):
            sort_rows(*rows._gathered().entries)

    def _sampler(self) -> Sampler:
        return Sampler(self.store, self.order, self.n, self._room(_SAMPLE))

    def _room(self, share: float = 1) -> int:
        """How many entries fit in a share of the limit."""
        limit = parse_bytes(dask.config.get(GATHER_LIMIT, _DEFAULT_LIMIT))
        return max(int(share * limit / self._entry_bytes), 0)

    @property
    def _entry_bytes(self) -> int:
        return 4 * self.order + 4

    def _gathered(self) -> Rows:
        return Rows(joined(self.store.gather(), self.order, self.n))

    def _whole(self, matrix: str) -> Rows:
        if self.nnz > self._room():
            raise ValueError(
                f"{matrix} of a distributed tensor would bring "
                f"{format_bytes(self.nnz * self._entry_bytes)} of entries to this process; "
                f"to allow that, raise {GATHER_LIMIT} in Dask's configuration"
            )
        return self._gathered()


def _filled_columns(n: int, states: Sequence[Mask], chunks: Sequence[Chunk]) -> Mask:
    filled = np.zeros(n, np.bool_)
    for state in states:
        filled |= state
    for chunk in chunks:
        first, *others = chunk.tails.T
        filled[first[np.all([first == other for other in [first, *others]], axis=0)]] = True
    return filled
