"""The columns of a table that hold a tensor's indices and values."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tenrho.distributed.chunk import Chunk
from tenrho.distributed.tensor import checked_chunk
from tenrho.tensor.coordinates import check_order


@dataclass(frozen=True)
class Columns:
    indices: tuple[Hashable, ...]
    value: Hashable | None

    @staticmethod
    def of(indices: Iterable[Hashable], value: Hashable | None) -> "Columns":
        """The columns that a caller names."""
        if isinstance(indices, str | bytes | set | frozenset) or not isinstance(indices, Iterable):
            raise TypeError(f"indices must be a list of column names, not {indices!r}")
        if not isinstance(value, Hashable):
            raise TypeError(f"value must be the name of one column, not {value!r}")
        columns = Columns(tuple(indices), value)
        check_order(len(columns.indices))
        return columns

    @property
    def used(self) -> list[Hashable]:
        """Each column once. One may serve twice, as in T[i, j, j]."""
        return list(dict.fromkeys([*self.indices, *[self.value] * (self.value is not None)]))

    def check(self, present: Sequence[Hashable], table: str) -> None:
        for name in self.used:
            if (count := present.count(name)) != 1:
                raise ValueError(
                    f"{table} has {count or 'no'} column{'s' * bool(count)} {name!r}; "
                    f"its columns are {list(present)}"
                )

    def chunk(
        self,
        column: Callable[[Any], NDArray[Any]],
        n: int | None,
        where: str,
        first: int = 0,
        base: int = 0,
    ) -> Chunk:
        """The chunk of some rows, as checked_chunk. column(name) gives one column of them."""
        arrays = [column(name) for name in self.indices]
        # Stacking would turn a column of the wrong kind into numbers, or the numbers into it.
        for name, array in zip(self.indices, arrays, strict=True):
            if array.size and array.dtype.kind not in "iufO":
                raise TypeError(
                    f"{where}: the column {name!r} must hold integers, not {array.dtype}"
                )
        coords = np.stack(arrays)
        del arrays
        values = None if self.value is None else column(self.value)
        return checked_chunk(coords, values, n, where, first, base)
