from tenrho.arrays import Indices, Offsets

def minimum_degree(
    indptr: Offsets,
    columns: Indices,
    budget: float,
    order: Indices,
    bounds: Offsets,
    members: Indices,
) -> float: ...
def transpose(
    indptr: Offsets, columns: Indices, place: Indices, new_indptr: Offsets, new_columns: Indices
) -> None: ...
