"""The partition into irreducible tensors (the paper's Theorem 5.5)."""

import numpy as np

from tenrho.float_mode import exact_floats
from tenrho.structure.partition import Partition
from tenrho.structure.searches import in_memory, leads_on, majorization_pattern, matrix_sink, search


@exact_floats()
def irreducible_partition(A: object) -> Partition:
    """Split the indices into blocks whose induced tensors are irreducible.

    This is the partition of Theorem 5.5 in Hu, Huang and Qi.

    The blocks are the largest such sets, so the partition is unique. They come in the theorem's
    order: no entry has its whole tail in one block and its head in a later one. For a matrix that
    is a block upper triangular form.

    The radii of these blocks do not give rho(T). For that, see `partition`.

    With s the number of indices in all the entries or edges, this takes O(s log n) time at worst,
    close to O(s) in practice, and O(s + n) memory.

    Parameters
    ----------
    A
        Anything that as_tensor takes, but not a tensor on Dask.

    Returns
    -------
    Partition
        The irreducible blocks.

    Examples
    --------
    >>> from tenrho import Tensor, irreducible_partition
    >>> T = Tensor([[0, 0, 1, 1], [0, 0, 0, 1], [0, 1, 0, 1]])  # T[0, 1, 1] is 0, T[1, 0, 0] is not
    >>> [block.tolist() for block in irreducible_partition(T)]
    [[1], [0]]
    """
    pattern = in_memory(A, "irreducible_partition")
    M = majorization_pattern(pattern)
    # Indices that are closed on their own can go first. In a sparse tensor that is most of them.
    alone = ~leads_on(M)
    labels = np.cumsum(alone) - 1
    rest = np.flatnonzero(~alone).astype(np.int32)
    if len(rest) == len(matrix_sink(M)[0]) == pattern.n:
        labels[:] = 0
    elif len(rest):
        labels[rest] = alone.sum() + search(pattern.restrict(rest)).blocks()
    return Partition(labels)
