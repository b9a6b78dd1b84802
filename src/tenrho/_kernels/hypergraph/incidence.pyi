import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Floats, Indices, Mask, Offsets

def sort_members(indptr: Offsets, members: Indices, longest: int) -> bool: ...
def merge_equal(
    indptr: Offsets,
    members: Indices,
    weights: Floats,
    keys: NDArray[np.uint64],
    table: Offsets,
    sums: Floats,
    firsts: Offsets,
) -> None: ...
def components(indptr: Offsets, members: Indices, least: Indices) -> None: ...
def mark_inside(indptr: Offsets, members: Indices, labels: Indices, inside: Mask) -> None: ...
def induce(
    indptr: Offsets,
    members: Indices,
    places: Indices,
    kept: Offsets,
    new_indptr: Offsets,
    new_members: Indices,
) -> int: ...
def take_edges(indptr: Offsets, members: Indices, edges: Offsets, taken: Indices) -> None: ...
def close(
    indptr: Offsets,
    members: Indices,
    rowptr: Offsets,
    edges: Offsets,
    missing: Offsets,
    queue: Indices,
    queued: int,
    levels: Indices,
) -> None: ...
