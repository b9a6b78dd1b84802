from tenrho.arrays import Floats, Indices, Offsets

SHORT_EDGE: int

def product(
    indptr: Offsets,
    members: Indices,
    weights: Floats,
    diagonal: bool,
    x: Floats,
    sums: Floats,
    scratch: Floats,
    out: Floats,
    threads: int,
) -> None: ...
def wide_product(
    indptr: Offsets,
    members: Indices,
    weights: Floats,
    diagonal: bool,
    x: Floats,
    x_exponent: Offsets,
    sums: Floats,
    exponent: Offsets,
) -> None: ...
