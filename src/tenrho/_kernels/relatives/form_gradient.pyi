import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Floats, Indices, Offsets

BIN_SHIFT: int
RUN_LENGTH: int

def sort(
    indptr: Offsets,
    tails: Indices,
    direct: int,
    cursors: Offsets,
    places: NDArray[np.uint16] | None,
    threads: int,
) -> None: ...
def scatter(
    indptr: Offsets,
    tails: Indices,
    values: Floats,
    x: Floats,
    exponent: float,
    exponent_rest: float,
    sums: Floats,
    cursors: Offsets,
    terms: Floats,
    out: Floats,
    flush: bool,
    threads: int,
) -> None: ...
def add_bins(
    starts: Offsets, places: NDArray[np.uint16], terms: Floats, room: Floats, out: Floats
) -> None: ...
