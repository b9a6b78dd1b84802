import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Indices, Offsets

def number_words(
    text: bytes,
    spans: Indices,
    seed: int,
    slots: NDArray[np.uint64],
    store: NDArray[np.uint8],
    starts: Offsets,
    count: int,
    numbers: Indices,
) -> int: ...
def move_slots(old: NDArray[np.uint64], new: NDArray[np.uint64]) -> None: ...
