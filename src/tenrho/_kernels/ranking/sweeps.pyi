from tenrho.arrays import Floats, Indices, Offsets

LANES: int

def solve(
    order: Indices,
    indptr: Offsets,
    inner: Offsets,
    sources: Indices,
    chances: Floats,
    bounds: Offsets,
    gains: Floats,
    memory: Floats,
    leaks: Floats,
    b: Floats,
    y: Floats,
    goal: float,
    limit: int,
    threads: int,
) -> int: ...
