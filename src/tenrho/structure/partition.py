"""The partition into weakly irreducible blocks (the paper's Theorem 5.2)."""

import operator
from collections.abc import Iterator
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tenrho._kernels.graph import connected
from tenrho.arrays import Indices, frozen
from tenrho.float_mode import exact_floats
from tenrho.interop.tensors import operator_of
from tenrho.protocol import Operator


class Partition:
    """Blocks of indices, as partition and irreducible_partition return them.

    len() is the number of blocks. Indexing or iterating gives the sorted indices of a block.

    Attributes
    ----------
    labels : ndarray
        Index i lies in block labels[i].

    Examples
    --------
    >>> import tenrho
    >>> blocks = tenrho.partition([[0, 0, 1], [0, 1, 0], [1, 0, 0]])
    >>> len(blocks), blocks[0].tolist(), blocks.labels.tolist()
    (2, [0, 2], [0, 1, 0])
    """

    def __init__(self, labels: NDArray[Any]) -> None:
        """labels take every value from 0 to their greatest."""
        self._labels = frozen(labels.astype(np.intp))
        self._starts = np.append(0, np.cumsum(np.bincount(labels)))

    def __reduce__(self) -> tuple[type["Partition"], tuple[NDArray[Any]]]:
        return Partition, (self._labels,)

    @property
    def labels(self) -> NDArray[np.intp]:
        """The number of the block that holds each index."""
        return self._labels

    @cached_property
    def _members(self) -> NDArray[np.intp]:
        return frozen(np.argsort(self._labels, kind="stable"))

    def __len__(self) -> int:
        return len(self._starts) - 1

    def __getitem__(self, block: int) -> NDArray[np.intp]:
        k = range(len(self))[operator.index(block)]
        return self._members[self._starts[k] : self._starts[k + 1]]

    def __iter__(self) -> Iterator[NDArray[np.intp]]:
        return map(self.__getitem__, range(len(self)))

    def __repr__(self) -> str:
        largest = np.diff(self._starts).max(initial=0)
        return f"Partition(n={len(self._labels)}, blocks={len(self)}, largest={largest})"


@exact_floats()
def partition(A: object) -> Partition:
    """Split the indices into weakly irreducible blocks.

    A block is a largest set of indices whose induced tensor is weakly irreducible, as in Theorem
    5.2 of Hu, Huang and Qi. For an undirected graph or hypergraph the blocks are the connected
    components. The spectral radius is the greatest of the blocks' radii.

    Blocks are numbered by their least index. A single index is a block by convention. The cost
    is linear in the entries for all but contrived tensors, and O(entries^1.5) at worst.

    Parameters
    ----------
    A
        Anything that as_tensor takes.

    Returns
    -------
    Partition
        The weakly irreducible blocks.

    Examples
    --------
    >>> from tenrho import Tensor, partition
    >>> [block.tolist() for block in partition(Tensor([[0, 1, 1], [1, 0, 2]]))]
    [[0, 1], [2]]
    """
    return Partition(block_labels(operator_of(A)))


def block_labels(T: Operator) -> Indices:
    """Steps 1, 2 and 4 of Algorithm 3, a round for each depth of its recursion."""
    labels = np.zeros(T.n, np.int32)
    unsettled = np.ones(T.n, np.bool_)
    while unsettled.any():
        labels, unsettled = T.split(labels, unsettled)
    connected.renumber(labels, np.zeros(T.n, np.int32))
    return labels
