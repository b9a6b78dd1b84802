from tenrho.arrays import Floats, Indices, Offsets

def wide_sums(
    indptr: Offsets,
    tails: Indices,
    values: Floats,
    h: Floats,
    h_exponent: Offsets,
    x: Floats,
    x_exponent: Offsets,
    sums: Floats,
    top: Offsets,
) -> None: ...
