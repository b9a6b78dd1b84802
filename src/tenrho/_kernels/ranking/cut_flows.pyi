from tenrho.arrays import Floats, Indices, Offsets

def imbalances(
    out_starts: Offsets,
    targets: Indices,
    out_rates: Floats,
    in_starts: Offsets,
    sources: Indices,
    in_rates: Floats,
    mass: Floats,
    exponent: Offsets,
    out: Floats,
) -> None: ...
