"""What the partition and the solver know of a tensor.

A Tensor, a Hypergraph and a Dask tensor each hold an Operator. The first index of an entry is
its head and the others are its tail. An operator is immutable, safe to share between threads,
and trusts its arguments: arrays are contiguous and of the annotated type.
"""

from typing import NamedTuple, Protocol

from numpy.typing import ArrayLike
from scipy.sparse import csr_array

from tenrho.arrays import Floats, Indices, Mask, aligned, vector
from tenrho.float_mode import exact_floats
from tenrho.wide import Wide


class Cost(NamedTuple):
    """Rough sizes, by which the solver chooses its steps. They cannot touch the bounds."""

    work: int  # the time of ratios, in entries of a sparse matrix's product
    arcs: int  # the number of arcs that rates gives


class Map(Protocol):
    """What the solver's methods and its proof know of the blocks that they work on."""

    @property
    def order(self) -> int: ...

    @property
    def n(self) -> int: ...

    @property
    def rounding(self) -> float:
        """A bound on the relative error of each number that ratios returns, at any x.

        It also holds for every restriction.
        """

    @property
    def symmetric(self) -> bool:
        """True only if T x^(m-1) is exactly the gradient of T x^m / m. False is always safe."""

    @property
    def cost(self) -> Cost: ...

    def multiply(self, x: Floats) -> Floats:
        """T x^(m-1) in a new array, as fast as possible: it may underflow or overflow.

        x has any sign at order 2. Above that it is nonnegative, and may hold zeros.
        """

    def ratios(self, x: Wide) -> Wide:
        """(T x^(m-1))_i / x_i^(m-1) for a positive x, in new arrays.

        Nothing overflows or underflows, whatever the range of x and of the entries. A ratio is
        0 exactly where its row is empty.
        """

    def rates(self, x: Wide) -> csr_array | None:
        """The Jacobian of the log ratios in u = log x, as the rates Q >= 0 of a random walk.

        d log ratio_i = sum_j Q[i, j] (du_j - du_i), so the diagonal has no effect. A column may
        repeat within a row, and a rate that underflows stays as a stored zero. Q may have more
        than n states: each extra state a is a relay, whose arcs lead to the first n and have
        sum_j Q[a, j] (du_j - du_a) = 0. That lets an edge of k nodes take 2k arcs and not k^2.
        An error in Q slows Newton's method but cannot touch the bounds. None means that Q is too
        large to hold in this process.
        """


class Operator(Map, Protocol):
    """A Map that can also be partitioned."""

    def split(self, labels: Indices, unsettled: Mask) -> tuple[Indices, Mask]:
        """One round of the partition.

        Indices with one label form a part, and unsettled marks the indices of the parts that may
        be weakly reducible. Each such part I is cut into the strong components of G(T_I), or
        further towards its blocks. Returns the new labels, any numbers in range(n), and the parts
        that are still unsettled. The arguments may be overwritten.
        """

    def restrict(
        self, indices: Indices, labels: Indices | None = None, heads: Mask | None = None
    ) -> "Operator":
        """The tensor induced on some distinct indices, renumbered in the order given.

        labels and heads run parallel to indices. With labels, an entry stays only if all its
        indices have one label, which leaves the blocks side by side. With heads, only the marked
        rows keep their entries. The order m does not change.
        """

    def closure(self, block: Indices) -> Indices:
        """Grow a block by each index that heads an entry whose whole tail is already in.

        Returns a level for each index: 0 in the block, -1 outside the closure, and otherwise a
        number greater than all the levels in the tail of one of its entries.
        """

    def equitable_classes(self) -> Indices | None:
        """The class of each index in an equitable partition, numbered from 0 without gaps.

        The rows of a class must be exactly equal at every x that is constant on the classes. None
        means that no such classes were found, and is always safe. No row is empty.
        """

    def empty_column(self) -> int:
        """The least j for which every T[i, j, ..., j] is 0. Asked only when rho(T) = 0."""


class TensorOperator(Operator, Protocol):
    """The operator of a public tensor, which has more than the solver needs."""

    def restrict(
        self, indices: Indices, labels: Indices | None = None, heads: Mask | None = None
    ) -> "TensorOperator": ...

    def apply(self, x: Floats) -> Floats:
        """T x^(m-1), for a finite x of any sign."""

    def representation(self) -> csr_array:
        """G(T), with sorted columns and no duplicates."""

    def majorization(self) -> csr_array:
        """M(T), likewise."""


class TensorBase:
    """The base class of Tensor, Hypergraph and DistributedTensor, and what they all offer.

    Attributes
    ----------
    order : int
        m, the number of indices of an entry.
    n : int
        The dimension.

    Examples
    --------
    >>> import tenrho
    >>> isinstance(tenrho.Hypergraph([[1, 2, 3]]), tenrho.TensorBase)
    True
    """

    __slots__ = ("_operator",)
    _operator: TensorOperator

    @property
    def order(self) -> int:
        """m, the number of indices of an entry."""
        return self._operator.order

    @property
    def n(self) -> int:
        """The dimension."""
        return self._operator.n

    @exact_floats()
    def apply(self, x: ArrayLike) -> Floats:
        """The product T x^(m-1), for a finite real vector x of length n.

        Examples
        --------
        >>> import tenrho
        >>> tenrho.as_tensor([[0, 4], [1, 0]]).apply([1, 2])
        array([8., 1.])
        """
        x = aligned(x, getattr(self, "nodes", None), "x") if hasattr(x, "iloc") else x
        return self._operator.apply(vector(x, self.n, "x"))
