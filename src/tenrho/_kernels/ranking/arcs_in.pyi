from tenrho.arrays import Floats, Indices, Offsets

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
    mutual: Floats,
) -> int: ...
