"""The public Tensor."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence, ValuesView
from itertools import compress
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tenrho.arrays import Floats, Mask, frozen, nonnegative_array, plain_array
from tenrho.float_mode import exact_floats
from tenrho.keys import by_key, chosen, listed_keys
from tenrho.protocol import TensorBase
from tenrho.tensor.coordinates import (
    check_order,
    check_sides,
    declared_shape,
    distinct_labels,
    index_table,
)
from tenrho.tensor.layout import Entries, group, sort_rows
from tenrho.tensor.modes import Modes, checked_modes, kept_entries, without_in_modes
from tenrho.tensor.rows import Rows
from tenrho.tensor.symmetric import expanded, folded, representatives

if TYPE_CHECKING:
    import sparse


class Tensor(TensorBase):
    """A sparse nonnegative tensor of order m. It never changes.

    It keeps a copy of its entries, which takes 4m + 4 bytes for each entry and 8 for each index.

    Parameters
    ----------
    coords
        The 0-based indices, in an array of shape (m, nnz): a column for each entry. Entries with
        the same indices are added together.
    values
        A finite, nonnegative number for each entry. The default is 1. Zeros are dropped.
    n
        The dimension, by default the greatest index plus 1.
    shape
        The length of each axis, in place of n. Unequal lengths make a rectangular tensor, which
        has a `singular_value` but no eigenvalues.
    symmetric
        Let each entry stand for all the permutations of its indices. They are not stored, so an
        entry takes at most m + 1 times the memory of a plain one. If you do give several
        permutations of one entry, their values must be equal.
    nodes
        A distinct, hashable label for each index. The sides must be equal.

    Attributes
    ----------
    order : int
        m, the number of indices of an entry.
    n : int
        The dimension. A rectangular tensor has none, and raises ValueError.
    shape : tuple of int
        The side of each mode.
    nnz : int
        The number of distinct nonzero entries.
    coords, values : ndarray
        Those entries, in lexicographic order. A symmetric tensor has one for each set of
        permutations, with its indices ascending.
    nodes : tuple or None
        The labels in index order, if there are any.
    labels : tuple of tuples, or None
        The labels of each mode, if there are any.

    Examples
    --------
    >>> from tenrho import Tensor
    >>> T = Tensor([[0, 1], [1, 0], [1, 0]], [4, 1])  # T[0, 1, 1] = 4 and T[1, 0, 0] = 1
    >>> T
    Tensor(order=3, n=2, nnz=2)
    >>> T.apply([1, 2])
    array([16.,  1.])
    >>> Tensor([[0, 1], [4, 2]], shape=(2, 5))
    Tensor(shape=(2, 5), nnz=2)
    >>> Tensor([[1], [0], [1]], symmetric=True).apply([1, 1])
    array([1., 2.])
    """

    __slots__ = ("_arcs", "_entries", "_labels", "_modes", "_rows", "_shape", "_symmetric")
    #: Whether T[source, target] came from arcs, so that a ranking goes by the arcs into a node.
    _arcs: bool
    #: A row for each index of the first mode.
    _entries: Entries
    _labels: tuple[Hashable, ...] | None
    #: Set if each mode has labels of its own. Such a tensor has no nodes and no eigenvalues.
    _modes: Modes | None
    _rows: Rows | None
    _shape: tuple[int, ...]
    _symmetric: bool

    @exact_floats()
    def __init__(
        self,
        coords: ArrayLike,
        values: ArrayLike | None = None,
        n: int | None = None,
        *,
        shape: Sequence[int] | None = None,
        symmetric: bool = False,
        nodes: Iterable[Hashable] | None = None,
    ) -> None:
        table = plain_array(coords, "coords")
        if table.ndim != 2:
            raise ValueError(f"coords must have shape (order, nnz), not {table.shape}")
        order, nnz = table.shape
        given = np.broadcast_to(1.0, nnz) if values is None else plain_array(values, "values")
        if given.shape != (nnz,):
            hint = "; transpose coords?" if given.shape == (order,) else ""
            raise ValueError(
                f"coords of shape (order, nnz) = {table.shape} need {nnz} values, "
                f"but values has shape {given.shape}{hint}"
            )
        check_order(order)
        if not isinstance(symmetric, bool | np.bool_):
            raise TypeError(f"symmetric must be True or False, not {symmetric!r}")
        labels = None if nodes is None else distinct_labels(nodes)
        sides = declared_shape(order, n, shape, labels)
        if sides is None and not nnz:
            raise ValueError("n is needed for a tensor with no entries")

        def entry(k: int) -> str:
            return f"entry {k}, at {tuple(table[:, k].tolist())},"

        if sides is None or len(set(sides)) == 1:
            indices, n = index_table(table, sides[0] if sides else None, "coords", entry)
            sides = (n,) * order
        elif symmetric:
            raise ValueError(f"a symmetric tensor has equal sides, but the shape is {sides}")
        else:
            indices, _ = index_table(table, None, "coords", entry)
            check_sides(indices, sides, entry)
        if values is not None:
            given = nonnegative_array(given, "values", entry)
        if symmetric:
            entries = representatives(indices, given, sides[0])
        else:
            entries = group(indices, given, max(sides), sides[0])
        self._hold(entries, sides, bool(symmetric), labels)

    @classmethod
    def _of(cls, *fields: Any) -> "Tensor":
        """The tensor of entries that are ours, checked and sorted. The fields are _hold's."""
        tensor = cls.__new__(cls)
        tensor._hold(*fields)
        return tensor

    @exact_floats()
    def _hold(
        self,
        entries: Entries,
        shape: tuple[int, ...],
        symmetric: bool = False,
        nodes: tuple[Hashable, ...] | None = None,
        arcs: bool = False,
        modes: Modes | None = None,
    ) -> None:
        self._entries, self._shape, self._symmetric = entries, shape, symmetric
        self._labels, self._arcs, self._modes = nodes, arcs, modes
        self._rows = (folded if symmetric else Rows)(entries) if self._square else None

    def _as_arcs(self) -> "Tensor":
        """This tensor, which must be new, marked as T[source, target]."""
        self._arcs = True
        return self

    def _with_labels(
        self, labels: Iterable[Iterable[Hashable]], names: Iterable[Hashable] | None = None
    ) -> "Tensor":
        """The same entries, with labels of its own for each mode. names are the modes' titles."""
        modes = checked_modes(labels, names, self._shape)
        return self._of(self._expanded()._entries, self._shape, False, None, False, modes)

    def __reduce__(self) -> tuple[Any, ...]:
        fields = self._entries, self._shape, self._symmetric, self._labels, self._arcs, self._modes
        return self._of, fields

    def __setstate__(self, state: tuple[None, dict[str, Rows]]) -> None:
        """Load a pickle of version 0.1, which holds the operator alone."""
        rows = state[1]["_operator"]
        self._hold(rows.entries, (rows.n,) * rows.order)

    @property
    def _square(self) -> bool:
        """Whether all modes run over the same indices."""
        return len(set(self._shape)) == 1 and self._modes is None

    @property
    def _operator(self) -> Rows:  # type: ignore[override]
        """All that needs equal sides comes here, and so refuses a rectangular tensor."""
        if self._rows is not None:
            return self._rows
        if self._modes is not None:
            raise ValueError(
                f"each mode of this tensor of shape {self._shape} has labels of its own, so it is "
                "not square and has no eigenvalues; singular_value ranks each mode"
            )
        raise ValueError(
            f"the shape {self._shape} is not square, and this needs equal sides; "
            "singular_value takes any shape"
        )

    @property
    def order(self) -> int:
        """m, the number of indices of an entry."""
        return len(self._shape)

    @property
    def shape(self) -> tuple[int, ...]:
        """The side of each mode."""
        return self._shape

    @property
    def nnz(self) -> int:
        """The number of distinct nonzero entries."""
        return len(self._entries.values)

    @property
    def coords(self) -> NDArray[np.int64]:
        """The indices of the distinct entries, in a new array of shape (m, nnz)."""
        return self._entries.coords()

    @property
    def values(self) -> Floats:
        """The values of the distinct entries, read-only and parallel to coords."""
        return frozen(self._entries.values.view())

    @property
    def nodes(self) -> tuple[Hashable, ...] | None:
        """The labels in index order, or None."""
        return self._labels

    @property
    def labels(self) -> tuple[tuple[Hashable, ...], ...] | None:
        """The labels of each mode in index order, or None. If there are nodes, each mode has them.

        Examples
        --------
        >>> from tenrho import Tensor
        >>> Tensor([[0], [1]], nodes=["a", "b"]).labels
        (('a', 'b'), ('a', 'b'))
        """
        if self._modes is not None:
            return self._modes.labels
        return None if self._labels is None else (self._labels,) * self.order

    @exact_floats()
    def induced(self, indices: ArrayLike) -> "Tensor":
        """The tensor of the entries whose indices are all among the given ones.

        Index k of the result is indices[k] of this tensor. The result keeps the labels, and is
        symmetric if this tensor is.

        Examples
        --------
        >>> from tenrho import Tensor
        >>> Tensor([[0, 1, 2], [1, 2, 1]]).induced([1, 2])
        Tensor(order=2, n=2, nnz=2)
        """
        ordered = sorted(indices) if isinstance(indices, set | frozenset) else indices
        given = plain_array(ordered, "indices")
        if given.ndim != 1 or not given.size:
            raise ValueError(f"indices must be a nonempty sequence, but has shape {given.shape}")
        table, _ = index_table(given[None].copy(), self.n, "indices", lambda k: f"indices[{k}]")
        kept = table[0].astype(np.int32)
        increasing = (np.diff(kept) > 0).all()
        if not increasing and (repeated := np.bincount(kept)[kept] > 1).any():
            raise ValueError(f"indices holds {kept[np.argmax(repeated)]} more than once")
        rows = Rows(self._entries) if self._symmetric else self._operator
        entries = rows.restrict(kept).entries
        if not increasing and self._symmetric:
            entries = group(np.sort(entries.coords(), axis=0), entries.values, len(kept))
        elif not increasing:
            entries = sort_rows(*entries)
        nodes = self._labels and tuple(map(self._labels.__getitem__, kept.tolist()))
        return self._of(entries, (len(kept),) * self.order, self._symmetric, nodes, self._arcs)

    @exact_floats()
    def with_values(self, values: ArrayLike | Iterable[float] | Mapping[Any, float]) -> "Tensor":
        """The same entries with new values. The labels stay, and nothing is sorted again.

        Parameters
        ----------
        values
            nnz finite nonnegative numbers, parallel to coords. A zero removes its entry. A dict, or
            a Series with a MultiIndex, is aligned by the tuple of each entry's labels.

        Examples
        --------
        >>> from tenrho import Tensor
        >>> T = Tensor([[0, 1], [1, 0]], [4, 1])
        >>> T.with_values(T.values / 2).values
        array([2. , 0.5])
        """
        listed: Any = list(values) if isinstance(values, Iterator | ValuesView) else values
        if isinstance(values, Mapping) or getattr(getattr(values, "index", None), "nlevels", 1) > 1:
            listed = by_key(values, self._entry_labels(), "values", "entry")
        given = plain_array(listed, "values")
        if given.shape != (self.nnz,):
            raise ValueError(
                f"there are {self.nnz} entries but values has shape {given.shape}; give one value "
                "for each of T.values"
            )
        checked = nonnegative_array(
            given.copy(), "values", lambda k: f"entry {k}, at {tuple(self.coords[:, k].tolist())},"
        )
        entries = self._entries._replace(values=checked)
        if not checked.all():
            entries = kept_entries(entries, checked > 0)
        return self._of(
            entries, self._shape, self._symmetric, self._labels, self._arcs, self._modes
        )

    def _entry_labels(self) -> list[Hashable]:
        """For each entry, the tuple of its labels, or of its indices if there are none."""
        modes = zip(self.labels or map(range, self._shape), self.coords.tolist(), strict=True)
        return list(
            zip(*(map(labels.__getitem__, column) for labels, column in modes), strict=True)
        )

    @exact_floats()
    def without(self, nodes: Iterable[Hashable] | Mapping[Any, Iterable[Hashable]]) -> "Tensor":
        """A copy without some nodes, and without every entry that has one of them as an index.

        If the tensor has no labels, the result is labelled with the old indices. The cost is
        linear.

        Parameters
        ----------
        nodes
            Labels, or indices if there are none. Where each mode has labels of its own, a label
            leaves every mode that has it, but a layer stays if a node has the same label. To be
            explicit, pass a dict from a mode's position or name to its labels.

        Examples
        --------
        >>> from tenrho import Tensor
        >>> T = Tensor([[0, 1, 2], [1, 2, 1]], nodes="a b c".split()).without(["a"])
        >>> T, T.nodes
        (Tensor(order=2, n=2, nnz=2), ('b', 'c'))
        """
        if not self._square:
            entries, modes = without_in_modes(self._entries, self._shape, self._modes, nodes)
            return self._of(entries, tuple(map(len, modes.labels)), False, None, False, modes)
        kept = self._nodes_left(nodes)
        part = self.induced(np.flatnonzero(kept))
        part._labels = part._labels or tuple(compress(range(self.n), kept.tolist()))
        return part

    def _nodes_left(self, removed: Any) -> Mask:
        if isinstance(removed, Mapping) and any(isinstance(v, Iterable) for v in removed.values()):
            raise TypeError("nodes must be a list: all modes of this tensor have the same nodes")
        kept = ~chosen(self._labels or range(self.n), listed_keys(removed, "nodes"), "node")
        if not kept.any():
            raise ValueError("this removes every node, and a tensor needs at least one")
        return kept

    @exact_floats()
    def _expanded(self) -> "Tensor":
        """The same tensor with every permutation listed, if it is held as symmetric."""
        if not self._symmetric:
            return self
        return self._of(expanded(self._entries), self._shape, False, self._labels)

    def to_coo(self) -> "sparse.COO":
        """The same tensor as a new sparse.COO, in lexicographic order.

        For a symmetric tensor it lists every permutation, and is refused if that would take more
        than 2e8 indices in all.

        Examples
        --------
        >>> import tenrho
        >>> tenrho.Tensor([[0, 1], [1, 0]], [4, 1]).to_coo().todense()
        array([[0., 4.],
               [1., 0.]])
        """
        import sparse

        T = self._expanded()
        # These two promises keep sparse from linearising the indices, which overflows.
        return sparse.COO(T.coords, T.values.copy(), T.shape, sorted=True, has_duplicates=False)

    def __repr__(self) -> str:
        size = f"order={self.order}, n={self.n}" if self._square else f"shape={self._shape}"
        return f"Tensor({size}, nnz={self.nnz}{', symmetric=True' * self._symmetric})"
