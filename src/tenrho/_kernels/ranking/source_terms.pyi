from tenrho.arrays import Floats, Offsets

def damp(
    ratios: Floats,
    exponent: Offsets,
    alpha: float,
    x: Floats,
    x_exponent: Offsets,
    beta: Floats,
    beta_exponent: Offsets,
    power: int,
    threads: int,
) -> None: ...
