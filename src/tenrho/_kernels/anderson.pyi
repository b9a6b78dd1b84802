from tenrho.arrays import Floats, Offsets

MAX_DEPTH: int

def extrapolate(
    starts: Offsets,
    step_changes: Floats,
    target_changes: Floats,
    newest_first: Offsets,
    step: Floats,
) -> None: ...
