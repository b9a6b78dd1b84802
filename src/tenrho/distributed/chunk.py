"""Some of a tensor's entries, ready for the kernels. Dask holds, spills and remakes these."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tenrho._kernels.distributed import chunk_summary
from tenrho.arrays import Floats, Indices, Mask, Offsets
from tenrho.float_mode import exact_floats
from tenrho.tensor.layout import Entries

#: Files are cut into chunks of about this many entries, where their format allows.
CHUNK_ENTRIES = 2**20


class Summary(NamedTuple):
    """What the calling process knows of a chunk."""

    entries: int
    nbytes: int
    fingerprint: int
    longest_row: int
    least_value: float
    greatest_value: float
    #: What the reader of the chunk has to tell.
    report: Any


class Selection(NamedTuple):
    """Keep the entries with a marked head whose indices lie in one part, and renumber them."""

    parts: Indices
    heads: Mask
    position: Indices


class Chunk:
    """Row r has the head heads[r], and holds the entries indptr[r] to indptr[r + 1].

    No row is empty, so nothing here grows with n. Duplicates stay apart, as those in different
    chunks must: adding them would round.
    """

    def __init__(
        self,
        heads: Indices,
        indptr: Offsets,
        tails: Indices,
        values: Floats,
        report: Any = None,
        fingerprint: int | None = None,
    ) -> None:
        self.heads, self.indptr = aligned(heads), aligned(indptr)
        self.tails, self.values = aligned(tails), aligned(values)
        self.report = report
        self.fingerprint = int(self._hashes().sum()) if fingerprint is None else fingerprint

    @staticmethod
    def of(coords: NDArray[Any], values: Floats | None, report: Any = None) -> "Chunk":
        """A copy of checked coordinates (m, nnz) and values, less the zeros."""
        order, nnz = coords.shape
        if nnz >= 2**32:
            raise ValueError(f"a chunk holds fewer than 2^32 entries, but this has {nnz:,}")
        nonzero = None if values is None or values.all() else values != 0
        heads, keys = _stably_sorted(coords[0], nonzero)
        starts = np.flatnonzero(np.diff(heads, prepend=np.int32(-1)))
        tails = np.empty((len(keys), order - 1), np.int32)
        for mode in range(1, order):
            tails[:, mode - 1] = coords[mode][keys]
        kept = np.ones(nnz) if values is None else values[keys]
        return Chunk(heads[starts], np.append(starts, len(keys)), tails, kept, report)

    def __reduce__(self) -> tuple[type["Chunk"], tuple[Any, ...]]:
        return Chunk, (*self.pattern, self.values, self.report, self.fingerprint)

    def __sizeof__(self) -> int:
        """Dask decides by this what to spill, and where to run a task."""
        return sum(array.nbytes for array in (*self.pattern, self.values))

    @property
    def pattern(self) -> tuple[Indices, Offsets, Indices]:
        return self.heads, self.indptr, self.tails

    @property
    def lengths(self) -> Offsets:
        return np.diff(self.indptr)

    def canonical(self) -> "Chunk":
        """The same rows, each in an order that does not depend on how its entries came.

        A shuffle that Dask runs again may deliver them in another order, and a row's sum would
        then round differently.
        """
        by_hash = np.argsort(self._hashes())
        order = by_hash[_stably_sorted(self.heads.repeat(self.lengths)[by_hash])[1]]
        tails, values = self.tails.take(order, axis=0), self.values[order]
        return Chunk(self.heads, self.indptr, tails, values, self.report, self.fingerprint)

    def _hashes(self) -> NDArray[np.uint64]:
        hashes = np.empty(len(self.values), np.uint64)
        chunk_summary.hash_entries(*self.pattern, self.values, hashes)
        return hashes

    def summary(self) -> Summary:
        return Summary(
            len(self.values),
            self.__sizeof__(),
            self.fingerprint,
            int(self.lengths.max(initial=0)),
            float(self.values.min(initial=np.inf)),
            float(self.values.max(initial=0)),
            self.report,
        )

    def select(self, selection: Selection) -> "Chunk":
        parts, heads, position = selection
        keep = np.repeat(heads[self.heads], self.lengths)
        part = np.repeat(parts[self.heads], self.lengths)
        for column in self.tails.T:
            keep &= parts[column] == part
        kept = np.flatnonzero(keep)
        indptr = np.searchsorted(kept, self.indptr)
        rows = np.flatnonzero(np.diff(indptr))
        return Chunk(
            position[self.heads[rows]],
            np.append(indptr[rows], len(kept)),
            position[self.tails.take(kept, axis=0)],
            self.values[kept],
        )

    def transposed(self, exponents: Offsets | None) -> "Chunk":
        """A matrix's entries with their two indices swapped, as in Chunked.transposed."""
        heads, values = self.heads.repeat(self.lengths), self.values
        if exponents is not None:
            with exact_floats(), np.errstate(under="ignore"):
                values = np.ldexp(values, exponents[heads].astype(np.int32))
        return Chunk.of(np.stack([self.tails.ravel(), heads]), values)

    def lowered(self, base: int) -> "Chunk":
        """The same entries, with base taken off each index."""
        return Chunk(self.heads - base, self.indptr, self.tails - base, self.values)


def _stably_sorted(heads: NDArray[Any], kept: Mask | None = None) -> tuple[Indices, Offsets]:
    """The kept heads in order, and where each stood. This is much faster than a stable argsort."""
    keys = heads.astype(np.int64)
    keys <<= 32
    keys |= np.arange(len(keys))
    if kept is not None:
        keys = keys[kept]
    keys.sort()
    in_order = (keys >> 32).astype(np.int32)
    keys &= 2**32 - 1
    return in_order, keys


def joined(chunks: Sequence[Chunk], order: int, n: int) -> Entries:
    """All the entries of some chunks as n rows, each in the order of the chunks."""
    indptr = np.zeros(n + 1, np.int64)
    for chunk in chunks:
        indptr[1:][chunk.heads] += chunk.lengths
    np.cumsum(indptr, out=indptr)
    tails, values = np.empty((indptr[-1], order - 1), np.int32), np.empty(indptr[-1])
    cursor = indptr[:-1].copy()
    for chunk in chunks:
        places = np.repeat(cursor[chunk.heads] - chunk.indptr[:-1], chunk.lengths)
        places += np.arange(len(places))
        tails[places], values[places] = chunk.tails, chunk.values
        cursor[chunk.heads] += chunk.lengths
    return Entries(indptr, tails, values)


def aligned(array: NDArray[Any]) -> NDArray[Any]:
    """The array as a kernel needs it. One from the network or a disk may start at any byte."""
    return np.require(array, requirements=["C", "A"])
