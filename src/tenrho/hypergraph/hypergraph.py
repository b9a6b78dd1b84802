"""The public Hypergraph."""

from collections.abc import Hashable, Iterable, Mapping
from itertools import compress
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tenrho.arrays import Floats, Mask, frozen, whole_number
from tenrho.float_mode import exact_floats
from tenrho.hypergraph.checks import MAX_EDGE, edges_from_arrays, edges_from_user
from tenrho.hypergraph.edge_list import EdgeList
from tenrho.hypergraph.edges import Edges
from tenrho.hypergraph.labels import Labels, as_nodes
from tenrho.hypergraph.weights import listed_weights
from tenrho.keys import by_key, chosen, listed_keys
from tenrho.protocol import TensorBase


class Hypergraph(TensorBase):
    """An undirected hypergraph with nonnegative edge weights, which acts as its adjacency tensor.

    The order r of the tensor is the size of the largest edge, and at least 2. Its row sums are the
    weighted degrees. Only the edges are stored, so memory is linear in their total size.

    Parameters
    ----------
    edges
        The edges, each an iterable of hashable labels. They may come in a list, a dict or a
        Series, or as the rows of an (edges, k) array. A missing value (None, NaN, NA, NaT or
        masked) only pads a row, and is not a node. A node that is repeated within an edge counts
        once, and the weights of repeated edges are added. An edge that is empty or has weight 0 is
        ignored. An edge may hold up to 1,000,000 nodes.
    weights
        One finite, nonnegative number for each edge. The default is 1. Where the edges have keys
        or an index, a Series or a dict is aligned with them.
    nodes
        Labels that take the first indices, in this order, whether or not an edge holds them. Other
        labels follow: sorted if they can be compared, and else in order of appearance.
    member_weights
        A row for each edge, with a finite, nonnegative number for each of its members: a list in
        the members' order, or a dict from member to number. Random walks, such as `pagerank`'s,
        pick a member in proportion to them. They do not change the adjacency tensor.

    Attributes
    ----------
    order : int
        r, the order of the adjacency tensor.
    n : int
        The number of nodes.
    nodes : tuple
        The labels, in index order.
    edges : tuple of tuples
        The labels in each edge.
    edge_ids : tuple
        The id of each edge.
    weights : ndarray
        The weight of each edge.
    member_weights : tuple of tuples, or None
        The weight of each member of each edge.
    degrees : ndarray
        The total weight of the edges at each node.

    Examples
    --------
    >>> from tenrho import Hypergraph
    >>> H = Hypergraph([["a", "b", "c"], ["c", "d"]], weights=[1, 2])
    >>> H
    <Hypergraph of order 3: 4 nodes, 2 edges>
    >>> H.nodes
    ('a', 'b', 'c', 'd')
    >>> H.apply([1, 1, 1, 1])
    array([1., 1., 3., 2.])
    """

    __slots__ = ("_edges", "_labels", "_positive")
    #: Every edge, including those to which with_weights gave the weight 0.
    _edges: EdgeList
    _labels: Labels
    #: The edges of positive weight and their operator, made on first use.
    _positive: tuple[EdgeList, Edges] | None

    @exact_floats()
    def __init__(
        self,
        edges: Iterable[Iterable[Hashable]] | ArrayLike,
        weights: ArrayLike | Iterable[float] | Mapping[Any, float] | None = None,
        nodes: Iterable[Hashable] | None = None,
        *,
        member_weights: Iterable[Iterable[Any]] | ArrayLike | None = None,
    ) -> None:
        self._edges, self._labels = edges_from_user(edges, weights, nodes, member_weights)
        self._positive = None

    @classmethod
    def _from_arrays(
        cls,
        indptr: NDArray[Any],
        members: NDArray[Any],
        weights: ArrayLike | None,
        nodes: Labels,
        *,
        member_weights: ArrayLike | None = None,
        edge_ids: Labels | None = None,
    ) -> "Hypergraph":
        """Edge e holds the nodes at the positions members[indptr[e]:indptr[e + 1]].

        member_weights runs parallel to members. The nodes are distinct, and so are the edge_ids.
        """
        edges = edges_from_arrays(indptr, members, weights, nodes, member_weights, edge_ids)
        return cls._of(edges, nodes.copy() if isinstance(nodes, np.ndarray) else tuple(nodes))

    @classmethod
    def _of(cls, edges: EdgeList | Edges, labels: Labels) -> "Hypergraph":
        """The hypergraph of checked edges. Pickles up to version 0.2 hold an operator."""
        hypergraph = cls.__new__(cls)
        if isinstance(edges, Edges):
            edges = EdgeList(edges.pattern, edges.weights)
        hypergraph._edges, hypergraph._labels, hypergraph._positive = edges, labels, None
        return hypergraph

    def _positive_part(self) -> tuple[EdgeList, Edges]:
        if self._positive is None:
            edges, order = self._edges.positive(), int(self._edges.pattern.sizes().max(initial=2))
            self._positive = edges, Edges(self.n, edges.pattern, edges.weights, order)
        return self._positive

    @property
    def _positive_edges(self) -> EdgeList:
        """The edges of positive weight, which are those of the operator, in the same order."""
        return self._positive_part()[0]

    @property
    def _operator(self) -> Edges:  # type: ignore[override]
        return self._positive_part()[1]

    @property
    def n(self) -> int:
        """The number of nodes."""
        return len(self._labels)

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The labels, in index order."""
        self._labels = nodes = as_nodes(self._labels)
        return nodes

    @property
    def edges(self) -> tuple[tuple[Hashable, ...], ...]:
        """The edges in the order given, without the ignored ones. Members are in index order.

        The tuple is built again on each access, at a cost linear in the total size of the edges.

        Examples
        --------
        >>> from tenrho import Hypergraph
        >>> Hypergraph([["b", "c"], [], ["a", "b"]]).edges
        (('b', 'c'), ('a', 'b'))
        """
        return self._edges.by_edge(
            map(self.nodes.__getitem__, self._edges.pattern.members.tolist())
        )

    @property
    def edge_ids(self) -> tuple[Hashable, ...]:
        """The id of each edge, in the order of edges. An edge keeps its id through every method.

        The ids are the keys of a dict of edges, the index of a Series, a table's edge column, or
        the ids in a HIF file or another library. Otherwise they count the given edges from 0.

        Examples
        --------
        >>> from tenrho import Hypergraph
        >>> Hypergraph({"x": [1, 2], "y": [2, 3, 4]}).with_sizes(3).edge_ids
        ('y',)
        """
        return as_nodes(self._edges.ids())

    @property
    def member_weights(self) -> tuple[tuple[float, ...], ...] | None:
        """The weight of each member, laid out as edges is, or None if none were given.

        Examples
        --------
        >>> from tenrho import Hypergraph
        >>> H = Hypergraph([["b", "a"]], member_weights=[[3, 1]])
        >>> H.edges, H.member_weights
        ((('a', 'b'),), ((1.0, 3.0),))
        """
        shares = self._edges.member_weights
        return None if shares is None else self._edges.by_edge(shares.tolist())

    @property
    def weights(self) -> Floats:
        """The weight of each edge, in the order of edges. The array is read-only.

        Examples
        --------
        >>> from tenrho import Hypergraph
        >>> Hypergraph([[1, 2], [2, 3]], [4, 1]).weights
        array([4., 1.])
        """
        return frozen(self._edges.weights.view())

    @property
    @exact_floats()
    def degrees(self) -> Floats:
        """The total weight of the edges at each node, in the order of nodes.

        Examples
        --------
        >>> from tenrho import Hypergraph
        >>> Hypergraph([[1, 2], [2, 3]], [4, 1]).degrees
        array([4., 5., 1.])
        """
        pattern = self._edges.pattern
        totals = np.bincount(pattern.members, np.repeat(self.weights, pattern.sizes()), self.n)
        return totals.astype(np.float64, copy=False)

    @exact_floats()
    def with_weights(
        self, weights: ArrayLike | Iterable[float] | Mapping[Any, float]
    ) -> "Hypergraph":
        """The same edges, in the same places, with new weights. Only the weights are copied.

        An edge of weight 0 stays an edge, so edge_ids and the order of the tensor do not change.

        Parameters
        ----------
        weights
            A finite, nonnegative number for each edge. A dict or a Series is aligned by edge_ids.

        Examples
        --------
        >>> from tenrho import Hypergraph
        >>> Hypergraph({"x": [1, 2], "y": [2, 3]}).with_weights({"y": 0, "x": 5}).weights
        array([5., 0.])
        """
        edges = self._edges
        if isinstance(weights, Mapping) or (
            hasattr(weights, "iloc") and getattr(weights, "ndim", 0) == 1
        ):
            weights = by_key(weights, edges.ids().tolist(), "weights", "edge")
        values = listed_weights(weights, edges.pattern.edges, edges.id_of)
        return self._of(edges._replace(weights=values), self._labels)

    @exact_floats()
    def without(
        self, nodes: Iterable[Hashable] = (), edges: Iterable[Hashable] = ()
    ) -> "Hypergraph":
        """A copy of the hypergraph without some nodes and edges. The cost is linear.

        The order becomes the size of the largest edge that is left.

        Parameters
        ----------
        nodes
            Labels. Every edge that holds one of these nodes is removed too.
        edges
            Edge ids. The members of these edges stay as nodes.

        Examples
        --------
        >>> from tenrho import Hypergraph
        >>> H = Hypergraph({"x": [1, 2], "y": [2, 3], "z": [3, 4]}).without([1], edges=["z"])
        >>> H.nodes, H.edge_ids
        ((2, 3, 4), ('y',))
        """
        removed_nodes = chosen(self._labels, listed_keys(nodes, "nodes"), "node")
        left = self._edges
        if ids := listed_keys(edges, "edges"):
            left = left.take(np.flatnonzero(~chosen(left.ids(), ids, "edge with the id")))
        return self._induced(left, ~removed_nodes)

    def _induced(self, edges: EdgeList, kept: Mask) -> "Hypergraph":
        """The marked nodes, and those of the edges that lie wholly among them."""
        if kept.all():
            return self._of(edges, self._labels)
        labels = self._labels
        if isinstance(labels, np.ndarray):
            return self._of(edges.induced(kept), labels[kept])
        return self._of(edges.induced(kept), tuple(compress(labels, kept.tolist())))

    @exact_floats()
    def merged(self) -> "Hypergraph":
        """Each distinct edge once, with the sum of its weights. The cost is linear.

        An edge keeps the place and the id of its first copy. Copies whose member weights differ
        stay apart, so that neither the adjacency tensor nor the random walk changes.

        Examples
        --------
        >>> from tenrho import Hypergraph
        >>> H = Hypergraph([["a", "b"], ["b", "a"], ["b", "c"]]).merged()
        >>> H.edge_ids, H.weights
        ((0, 2), array([2., 1.]))
        """
        return self._of(self._edges.merged(), self._labels)

    @exact_floats()
    def with_sizes(self, smallest: int = 1, largest: int | None = None) -> "Hypergraph":
        """Keep the edges whose size is from smallest to largest, inclusive. All nodes stay.

        The order becomes the size of the largest edge that is left. The cost is linear.

        Examples
        --------
        >>> from tenrho import Hypergraph
        >>> Hypergraph([[1], [1, 2], [2, 3, 4]]).with_sizes(2).edges
        ((1, 2), (2, 3, 4))
        """
        edges, smallest = self._edges, whole_number(smallest, "smallest", 1)
        largest = MAX_EDGE if largest is None else whole_number(largest, "largest", smallest)
        sizes = edges.pattern.sizes()
        kept = np.flatnonzero((sizes >= smallest) & (sizes <= largest))
        return self._of(edges.take(kept), self._labels)

    @exact_floats()
    def uniform(self, k: int, subsets: bool = False) -> "Hypergraph":
        """Keep the edges that have exactly k members. All nodes stay.

        With subsets=True, a larger edge is replaced by all its subsets of k members, each with the
        weight of that edge. Subset j of the edge with the id e gets the id (e, j). If no ids were
        given, the subsets are counted from 0. The cost is linear in the size of the result, which
        may hold up to 1e9 members in all.

        Examples
        --------
        >>> from tenrho import Hypergraph
        >>> Hypergraph([[1, 2], [2, 3, 4]]).uniform(2, subsets=True)
        <Hypergraph of order 2: 4 nodes, 4 edges>
        """
        k = min(whole_number(k, "k", 1), MAX_EDGE + 1)
        if not subsets:
            return self.with_sizes(k, k)
        return self._of(self._edges.subsets(k), self._labels)

    @exact_floats()
    def largest_component(self) -> "Hypergraph":
        """The connected component with the most nodes, or the first of several such.

        An edge of weight 0 connects nothing. The order becomes the size of the component's largest
        edge. The cost is nearly linear.

        Examples
        --------
        >>> from tenrho import Hypergraph
        >>> Hypergraph([[1, 2], [3, 4], [4, 5]]).largest_component().nodes
        (3, 4, 5)
        """
        if not self.n:
            return self._of(self._edges, self._labels)
        least = self._operator.pattern.components(self.n)
        return self._induced(self._edges, least == np.bincount(least).argmax())

    @exact_floats()
    def unweighted(self) -> "Hypergraph":
        """Each distinct edge once, with weight 1. The cost is linear.

        An edge keeps the place, the id and the member weights of its first copy.

        Examples
        --------
        >>> from tenrho import Hypergraph
        >>> Hypergraph([[1, 2], [2, 1]], weights=[3, 4]).unweighted().apply([1, 1])
        array([1., 1.])
        """
        firsts, _ = self._edges.pattern.merged(self._edges.weights)
        return self._of(
            self._edges.take(firsts)._replace(weights=np.ones(len(firsts))), self._labels
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return self._of, (self._edges, self._labels)

    def __repr__(self) -> str:
        counts = {"node": self.n, "edge": self._edges.pattern.edges}
        nodes, edges = (f"{count:,} {noun}{'s' * (count != 1)}" for noun, count in counts.items())
        return f"<Hypergraph of order {self.order}: {nodes}, {edges}>"
