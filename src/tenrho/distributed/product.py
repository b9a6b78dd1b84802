"""T x^(m-1) over chunks, with the same bits wherever each chunk lies."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tenrho._kernels.distributed import reproducible_sum
from tenrho._kernels.tensor import product as plain_product
from tenrho._kernels.tensor import wide_product
from tenrho.arrays import ROUNDOFF, Indices, Offsets, positions
from tenrho.distributed.chunk import Chunk
from tenrho.distributed.store import Store
from tenrho.tensor.products import FETCH_AHEAD_N
from tenrho.wide import Wide

#: The terms that one sum of reproducible_sum.pyx can take.
MAX_CHUNKS = 2**23


class _Sums(NamedTuple):
    """The rows that some chunks have, and their sums in the form of reproducible_sum.pyx."""

    rows: Indices
    sums: Offsets


def product(store: Store, x: Wide) -> Wide:
    """T x^(m-1), split. x must be split too, unless it keeps every term a normal double."""
    return _rounded(store.fold(_product, x), len(x.mantissa))


def added_error(chunks: int) -> float:
    """A bound on the relative error of adding the nonnegative partial rows of so many chunks.

    Three roundings make the sum a double, and a fourth covers the products of errors.
    """
    return 4 * ROUNDOFF + chunks * 2.0**-80


def _rounded(sums: _Sums, n: int) -> Wide:
    mantissa, exponent = np.zeros(n), np.zeros(n, np.int64)
    reproducible_sum.round_sums(*sums, mantissa, exponent)
    return Wide(mantissa, exponent)


def _totals(states: Sequence[_Sums], n: int) -> Offsets:
    totals = np.zeros((n, 4), np.int64)
    for state in states:
        reproducible_sum.add_sums(totals, *state)
    return totals


def _nonzero(totals: Offsets) -> _Sums:
    rows = positions(totals[:, 0] != 0)
    return _Sums(rows, totals if len(rows) == len(totals) else totals.take(rows, axis=0))


def _product(x: Wide, states: Sequence[_Sums], chunks: Sequence[Chunk]) -> _Sums:
    n = len(x.mantissa)
    totals = _totals(states, n)
    for chunk in chunks:
        entries = chunk.indptr, chunk.tails, chunk.values
        out, exponent = np.empty(len(chunk.heads)), None
        if x.exponent is None:
            plain_product.product(*entries, x.mantissa, out, False, n > FETCH_AHEAD_N, False, 1)
        else:
            exponent = np.empty(len(out), np.int64)
            wide_product.product(*entries, x.mantissa, x.exponent, out, exponent, False, 1)
        reproducible_sum.add_terms(totals, chunk.heads, out, exponent)
    return _nonzero(totals)
