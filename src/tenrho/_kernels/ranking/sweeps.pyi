from tenrho.arrays import Floats, Indices, Offsets

LANES: int

def arrange(
    starts: Offsets,
    targets: Indices,
    weights: Floats,
    labels: Indices,
    moving: float,
    order: Indices,
    place: Indices,
    bounds: Offsets,
    indptr: Offsets,
    inner: Offsets,
    sources: Indices,
    chances: Floats,
    stays: Floats,
    kept: Floats,
) -> int: ...
def solve(
    indptr: Offsets,
    inner: Offsets,
    sources: Indices,
    chances: Floats,
    bounds: Offsets,
    gains: Floats,
    leaks: Floats,
    damping: float,
    b: Floats,
    y: Floats,
    goal: float,
    limit: int,
    threads: int,
) -> int: ...
