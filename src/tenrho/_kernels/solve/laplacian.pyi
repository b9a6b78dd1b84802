from tenrho.arrays import Floats, Indices, Offsets

def assemble(
    starts: Offsets,
    ends: Indices,
    given: Floats,
    labels: Indices,
    weights: Floats,
    more_sources: Indices,
    more_targets: Indices,
    more_rates: Floats,
    least: Floats,
    indptr: Offsets,
    columns: Indices,
    rates: Floats,
    total: Floats,
    strongest: Floats,
) -> None: ...
def apply(
    indptr: Offsets,
    columns: Indices,
    rates: Floats,
    e: Floats,
    totals: Floats,
    z: Floats,
    scratch: Floats | None,
    weights: Floats | None,
    column: Floats | None,
    shift: float,
    out: Floats,
    threads: int,
) -> None: ...
def totals(indptr: Offsets, columns: Indices, rates: Floats, out: Floats, threads: int) -> None: ...
def relax(
    indptr: Offsets,
    columns: Indices,
    rates: Floats,
    diagonal: Floats,
    b: Floats,
    z: Floats,
    backwards: bool,
) -> None: ...
def aggregate(
    indptr: Offsets,
    columns: Indices,
    rates: Floats,
    least: Floats,
    visits: Offsets,
    leader: Indices,
    followers: Indices,
) -> None: ...
