"""The gradient of a singular value's form in plain doubles, at a cost that stays linear."""

import math
from collections import deque

import numpy as np

from tenrho._kernels.relatives import form_gradient as kernel
from tenrho.arrays import Floats, Indices
from tenrho.relatives.adjoint import MOST_PARTS
from tenrho.tensor.layout import Entries
from tenrho.threads import thread_count
from tenrho.wide import span

# The sums of this many indices take 1 MB. Adding to more at random waits on memory: at a million
# indices, a term took ten times as long as it does through the bins.
_DIRECT = 2**16

# Unused places after each part's sums and cursors, so that no two threads write to one cache line.
_GAP = 16


class FormGradient:
    """x -> the gradient of h . T x^(m-1), where h is a power of the row sums T x^(m-1).

    No row is empty. modes has the column of each index, and those with few indices come first.
    The values count as divided by 2^scale. row_power is the power of the sums, as two doubles.
    """

    def __init__(self, entries: Entries, modes: Indices, row_power: Floats, scale: int) -> None:
        self._value_bits = max(abs(math.log2(value) - scale) for value in span(entries.values))
        values = np.ldexp(entries.values, -scale) if scale else entries.values
        self._entries, self._n = entries._replace(values=values), len(modes)
        self._power: tuple[float, float] = tuple(row_power.tolist())
        self._direct = _direct_count(modes)
        bins = -(-(self._n - self._direct) >> kernel.BIN_SHIFT)
        counts = np.zeros((_part_count(entries.tails.size, self._direct), bins + _GAP), np.int64)
        self._cursors, self._places = counts, np.empty(0, np.uint16)
        if bins:
            indptr, tails, _ = entries
            threads = thread_count(tails.size)
            kernel.sort(indptr, tails, self._direct, counts, None, threads)
            starts = np.append(0, counts.T.cumsum())
            self._starts = starts[:: len(counts)][: bins + 1].copy()
            self._cursors = starts[:-1].reshape(-1, len(counts)).T.copy()
            # One more keeps the arrays from being empty where no entry has a binned index.
            self._places = np.empty(starts[-1] + 1, np.uint16)
            kernel.sort(indptr, tails, self._direct, self._cursors.copy(), self._places, threads)
        # Clearing new pages is slow, so a call leaves the room for its terms to the next.
        self._spare: deque[Floats] = deque(maxlen=1)

    def bits(self, x_bits: float) -> float:
        """A bound on the |log2| of every intermediate, given one on that of x."""
        row_bits = self._value_bits + self._entries.tails.shape[1] * x_bits + 64
        return (1 + self._power[0]) * row_bits

    def __call__(self, x: Floats, flush: bool) -> Floats:
        """There is no check of range. With flush, subnormal numbers may count as 0."""
        try:
            terms = self._spare.pop()
        except IndexError:
            terms = np.empty(len(self._places))
        out, threads = np.empty(self._n), thread_count(self._entries.tails.size)
        sums = np.empty((len(self._cursors), self._direct + _GAP, 2))
        cursors, direct = self._cursors.copy(), out[: self._direct]
        kernel.scatter(
            *self._entries, x, *self._power, sums, cursors, terms, direct, flush, threads
        )
        if self._direct < self._n:
            room = np.empty((threads, 2 << kernel.BIN_SHIFT))
            kernel.add_bins(self._starts, self._places, terms, room, out[self._direct :])
        self._spare.append(terms)
        return out


def _part_count(terms: int, sums: int) -> int:
    """A part must be worth its own sums. A power of two shares out evenly among threads.

    The second part gains the most, so it needs only two terms for each sum, and the others eight.
    """
    each = terms // max(sums, 1)
    return min(1 << max((each // 8).bit_length() - 1, int(each >= 4)), MOST_PARTS)


def _direct_count(modes: Indices) -> int:
    """How many of the first indices take their terms directly: only whole columns do."""
    if len(modes) <= _DIRECT:
        return len(modes)
    return int(np.argmax(modes[: _DIRECT + 1] == modes[_DIRECT]))
