from tenrho.arrays import Floats, Indices, Offsets

class Factors:
    def __init__(
        self,
        upper_starts: Offsets,
        upper: Indices,
        lower_starts: Offsets,
        lower: Indices,
        order: Indices,
        place: Indices,
        indptr: Offsets,
        columns: Indices,
        rates: Floats,
        e: Floats,
        least: float,
        wide: bool,
    ) -> None: ...
    def solve(self, b: Floats, transposed: bool) -> None: ...
    def solve_wide(self, mantissa: Floats, exponent: Offsets, transposed: bool) -> None: ...
