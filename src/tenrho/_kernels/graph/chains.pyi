import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Indices, Offsets

def most_marked(
    indptr: Offsets, targets: Indices, marked: NDArray[np.uint8], most: Indices
) -> None: ...
