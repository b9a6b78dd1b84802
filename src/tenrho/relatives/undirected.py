"""What the operators of singular values share."""

from abc import ABC, abstractmethod

import numpy as np

from tenrho.arrays import Indices, Mask
from tenrho.protocol import Operator


class Undirected(ABC):
    """The structural half of protocol.Operator, where no entry joins two blocks."""

    n: int

    @abstractmethod
    def components(self) -> Indices:
        """The block of each index, in a new array."""

    @abstractmethod
    def induced(self, indices: Indices) -> Operator:
        """The operator of the entries that lie wholly in these indices."""

    def split(self, labels: Indices, unsettled: Mask) -> tuple[Indices, Mask]:
        return self.components(), np.zeros(self.n, np.bool_)

    def restrict(
        self, indices: Indices, labels: Indices | None = None, heads: Mask | None = None
    ) -> Operator:
        """The solver's labels come from split, so no entry has two of them."""
        if heads is not None and not heads.all():
            # The solver drops rows only where a block is not its own closure.
            raise ValueError("the rows of a multilinear form cannot be dropped one by one")
        return self.induced(indices)

    def closure(self, block: Indices) -> Indices:
        """The solver asks only about a block, which is its own closure."""
        levels = np.full(self.n, -1, np.int32)
        levels[block] = 0
        return levels

    def empty_column(self) -> int:
        """The radius is 0 only with no entries at all."""
        return 0
