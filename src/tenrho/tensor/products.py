"""The product in plain doubles, laid out to suit the entries; see docs/internals/kernels.md.

The layout depends on the entries alone, so the bits do not depend on threads or on earlier calls.
"""

from collections import deque
from typing import Protocol

import numpy as np

from tenrho._kernels.tensor import bins, product, slices, tiles
from tenrho.arrays import Floats
from tenrho.tensor.layout import Entries
from tenrho.threads import thread_count

# Past this n, x no longer fits the L2 cache, and fetching it ahead pays.
FETCH_AHEAD_N = 200_000

# Past this n, x and a matrix's entries crowd each other out of it.
_TILED_N = 2**16

# A panel's sums take a quarter of that cache. Its entries are limited to balance the threads.
_PANEL_RUNS = 2**15
_PANEL_ENTRIES = 2**19

# Past this n, x no longer fits the L3 cache.
_BINNED_N = 3 * 2**20

# A band reads all of x, so it has this many slots for each index. Its copies take 8 bytes a slot.
_BAND_SLOTS = 6

# Doubles in a cache line.
_LINE = 8


class PlainProduct(Protocol):
    def __call__(self, x: Floats, divide: bool, flush: bool) -> Floats:
        """T x^(m-1), and with divide, over x^[m-1]. With flush, subnormal numbers may be 0."""


def plain_product(entries: Entries, longest: int, common_value: float | None) -> PlainProduct:
    """For one or more entries, in rows of up to longest. They may all share common_value."""
    if _suits_bins(entries, longest):
        return _ByBins(entries, longest)
    if entries.tails.shape[1] > 1:
        return _ByRows(entries)
    return (_ByTiles if _suits_tiles(entries) else _BySlices)(entries, common_value)


class _ByRows:
    def __init__(self, entries: Entries) -> None:
        self._entries = entries

    def __call__(self, x: Floats, divide: bool, flush: bool) -> Floats:
        out, threads = np.empty(len(x)), thread_count(self._entries.tails.size)
        product.product(*self._entries, x, out, divide, len(x) > FETCH_AHEAD_N, flush, threads)
        return out


class _BySlices:
    def __init__(self, entries: Entries, common_value: float | None) -> None:
        indptr, columns, values = entries
        self._work = len(values)
        read = None if common_value else values
        threads = thread_count(self._work)
        self._slices = slices.Slices(indptr, columns, read, common_value or 1.0, threads)

    def __call__(self, x: Floats, divide: bool, flush: bool) -> Floats:
        out = np.empty(len(x))
        self._slices.product(x, out, divide, flush, thread_count(self._work))
        return out


class _ByTiles:
    def __init__(self, entries: Entries, common_value: float | None) -> None:
        indptr, columns, values = entries
        n, nnz, length = len(indptr) - 1, len(values), product.RUN_LENGTH
        self._work, self._scale = nnz, common_value or 1.0

        # A long row leaves its own run empty, and takes further runs after the first n.
        rows = np.flatnonzero(np.diff(indptr) > length)
        counts = (indptr[rows + 1] - indptr[rows] + length - 1) // length
        firsts = np.append(0, counts.cumsum())
        further = (indptr[rows] - length * firsts[:-1]).repeat(counts)
        further += length * np.arange(firsts[-1])
        starts = np.append(indptr[:-1], further)
        stops = np.append(indptr[1:], np.minimum(further + length, indptr[rows + 1].repeat(counts)))
        stops[rows] = starts[rows]
        self._long, self._runs = (rows, n + firsts), len(starts)

        offsets = np.zeros(self._runs + 1, np.int64)
        np.cumsum(stops - starts, out=offsets[1:])
        by_work = offsets.searchsorted(np.arange(0, nnz, min(_PANEL_ENTRIES, nnz // 8 + 1)))
        bounds = np.unique(np.r_[by_work, 0 : self._runs : _PANEL_RUNS, self._runs])
        table = np.zeros((len(bounds) - 1, (n - 1) // tiles.TILE_COLUMNS + 2), np.int64)
        table[:, 0] = offsets[bounds[:-1]]
        copies = np.empty(nnz, np.uint32), None if common_value else np.empty(nnz)
        self._tiled = n, bounds, table, *copies
        tiles.fill(*self._tiled, starts, stops, columns, values, thread_count(nnz))

    def __call__(self, x: Floats, divide: bool, flush: bool) -> Floats:
        sums, threads = np.empty(self._runs), thread_count(self._work)
        tiles.product(*self._tiled, *self._long, self._scale, x, sums, divide, flush, threads)
        return sums[: len(x)]


class _ByBins:
    def __init__(self, entries: Entries, longest: int) -> None:
        indptr, self._work = entries.indptr, entries.tails.size
        n, width = len(indptr) - 1, entries.tails.shape[1]
        # A panel ends with the row that brings it to this many entries.
        length = bins.PANEL_SLOTS // width - longest
        bounds = np.unique(np.append(indptr.searchsorted(np.arange(0, indptr[-1], length)), n))
        panels = _BAND_SLOTS * n // (length * width) + 1
        self._bands = [
            bins.Band(*entries, bounds[first : first + panels + 1], thread_count(self._work))
            for first in range(0, len(bounds) - 1, panels)
        ]
        # Clearing new pages is slow, so a product leaves its copies' room for the next to take.
        self._spare: deque[Floats] = deque(maxlen=1)

    def __call__(self, x: Floats, divide: bool, flush: bool) -> Floats:
        try:
            copies = self._spare.pop()
        except IndexError:
            copies = np.empty(max(band.slots for band in self._bands))
        out, collected = np.empty(len(x)), np.empty((thread_count(self._work), bins.PANEL_SLOTS))
        for band in self._bands:
            band.product(x, copies, collected, out, divide, flush)
        self._spare.append(copies)
        return out


def _suits_bins(entries: Entries, longest: int) -> bool:
    """Whether x is huge and read at random, and a panel holds many rows and lines of each bin."""
    n, width = len(entries.indptr) - 1, entries.tails.shape[1]
    return (
        _BINNED_N < n <= min(entries.tails.size, bins.BIN_COLUMNS * bins.PANEL_SLOTS // (2 * _LINE))
        and 2 * width * longest <= bins.PANEL_SLOTS
        and is_scattered(entries)
    )


def _suits_tiles(entries: Entries) -> bool:
    """Whether a panel uses much of a large x, which is read at random."""
    n, nnz = len(entries.indptr) - 1, len(entries.values)
    used = min(_PANEL_RUNS * nnz / n, _PANEL_ENTRIES)
    return n > _TILED_N and 2 * used >= n / _LINE and is_scattered(entries)


def is_scattered(entries: Entries) -> bool:
    """Whether neighbouring rows share few cache lines of x, judged on a sample."""
    stretches = [part[:1024].ravel() // _LINE for part in np.array_split(entries.tails, 8)]
    return 2 * sum(len(np.unique(lines)) for lines in stretches) > sum(map(len, stretches))
