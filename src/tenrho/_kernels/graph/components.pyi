from tenrho.arrays import Indices, Mask, Offsets

def label_components(
    indptr: Offsets, tails: Indices, dropped: Mask, labels: Indices, rows: Indices
) -> Indices: ...
def drop_crossing(
    indptr: Offsets,
    tails: Indices,
    dropped: Mask,
    labels: Indices,
    rows: Indices,
    lost: Mask,
    threads: int,
) -> None: ...
def peel(
    indptr: Offsets,
    tails: Indices,
    dropped: Mask,
    starts: Offsets,
    entries: Offsets,
    heads: Indices,
    rows: Indices,
    allowance: int,
) -> None: ...
