"""The partition into irreducible tensors (the paper's Theorem 5.5)."""

import numpy as np

from tenrho._kernels.contraction import Search
from tenrho.hypergraph.edges import Edges
from tenrho.interop.tensors import operator_of
from tenrho.structure.partition import Partition
from tenrho.tensor.rows import Rows


def irreducible_partition(A: object) -> Partition:
    """Cut the indices into blocks whose induced tensors are irreducible (Theorem 5.5).

    The blocks are the largest such sets, so the partition is unique. They come in the theorem's
    order: no entry has its whole tail in one block and its head in a later one. For a matrix that
    is a block upper triangular form.

    The radii of these blocks do not give rho(T). For that, see `partition`.

    With s the number of indices in all the entries or edges, this takes O(s log n) time at worst,
    close to O(s) in practice, and O(s + n) memory.

    >>> from tenrho import Tensor
    >>> T = Tensor([[0, 0, 1, 1], [0, 0, 0, 1], [0, 1, 0, 1]])  # T[0, 1, 1] is 0, T[1, 0, 0] is not
    >>> [block.tolist() for block in irreducible_partition(T)]
    [[1], [0]]
    """
    return Partition(search(in_memory(A, "irreducible_partition")).blocks())


def in_memory(A: object, caller: str) -> Rows | Edges:
    """The entries or edges, for a search that must visit them in an order of its own."""
    pattern = operator_of(A)
    if not isinstance(pattern, Rows | Edges):
        raise TypeError(f"{caller} needs a tensor in memory, not a {type(A).__name__}")
    return pattern


def search(pattern: Rows | Edges) -> Search:
    """A fresh search of the pattern, good for one question."""
    if isinstance(pattern, Edges):
        return Search(pattern.n, pattern.members, starts=pattern.indptr)
    heads = np.repeat(np.arange(pattern.n, dtype=np.int32), np.diff(pattern.indptr))
    return Search(pattern.n, pattern.tails.ravel(), heads=heads, width=pattern.order - 1)
