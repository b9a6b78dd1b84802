"""The edges of a hypergraph as its user knows them, with their weights and ids."""

from collections.abc import Hashable, Iterable
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Floats, Mask, Offsets
from tenrho.hypergraph.pattern import Pattern


class EdgeList(NamedTuple):
    """Edges that are not empty, each with its members ascending. A weight may be 0.

    Lists that are made from one another share their arrays, so none is ever written to.
    """

    pattern: Pattern
    weights: Floats
    #: Parallel to pattern.members. None if none were given.
    member_weights: Floats | None = None
    #: The id of each edge that was given, or None if the edges were only counted.
    names: NDArray[Any] | None = None
    #: The position of each edge among those that were given. None stands for 0, 1, ...
    origins: Offsets | None = None

    def ids(self) -> NDArray[Any]:
        """The id of each edge, in an array whose tolist gives them as users see them."""
        if self.names is None:
            return np.arange(self.pattern.edges) if self.origins is None else self.origins
        return self.names if self.origins is None else self.names[self.origins]

    def id_of(self, edge: int) -> Hashable:
        origin = int(edge if self.origins is None else self.origins[edge])
        return origin if self.names is None else self.names.item(origin)

    def by_edge(self, by_pin: Iterable[Any]) -> tuple[tuple[Any, ...], ...]:
        """Values that run parallel to the members, as a tuple for each edge."""
        values = iter(by_pin)
        return tuple(tuple(islice(values, size)) for size in self.pattern.sizes().tolist())

    def take(self, edges: Offsets) -> "EdgeList":
        """The edges at these positions."""
        return self._selected(edges, self.pattern.take(edges))

    def induced(self, kept: Mask) -> "EdgeList":
        """The edges that lie wholly among the marked nodes, which are numbered anew."""
        pattern, edges = self.pattern.among(kept)
        return self._selected(edges, pattern)

    def _selected(self, edges: Offsets, pattern: Pattern) -> "EdgeList":
        shares = self.member_weights
        return EdgeList(
            pattern,
            self.weights[edges],
            None if shares is None else shares[self.pattern.pins(edges)],
            self.names,
            edges if self.origins is None else self.origins[edges],
        )

    def positive(self) -> "EdgeList":
        """The edges whose weight is not 0."""
        return self if self.weights.all() else self.take(np.flatnonzero(self.weights > 0))

    def merged(self) -> "EdgeList":
        """Each distinct edge once, with its total weight. Member weights tell edges apart."""
        pattern = self.pattern
        if self.member_weights is not None:
            # The bits of the weights are compared as two more members. Adding 0 turns -0 into 0.
            bits = (self.member_weights + 0.0).view(np.int32).reshape(-1, 2)
            pattern = Pattern(3 * pattern.indptr, np.column_stack([pattern.members, bits]).ravel())
        firsts, totals = pattern.merged(self.weights)
        if not np.isfinite(totals).all():
            edge = self.id_of(firsts[np.argmin(np.isfinite(totals))])
            raise ValueError(
                f"the weights of the copies of edge {edge!r} add up to more than a double can hold"
            )
        return self.take(firsts)._replace(weights=totals)

    def subsets(self, k: int) -> "EdgeList":
        """Every k-subset of every edge. Subset j of an edge with a name has the id (name, j)."""
        shares, names = self.member_weights, None
        members, sources = self.pattern.subsets(k, self.pattern.members)
        if shares is not None:
            shares = self.pattern.subsets(k, shares)[0]
        if self.names is not None:
            # The subsets of one edge are consecutive.
            places = np.arange(len(sources))
            starts = np.where(np.diff(sources, prepend=-1) != 0, places, 0)
            names = np.empty(len(sources), [("edge", self.names.dtype), ("subset", np.int64)])
            names["edge"] = self.ids()[sources]
            names["subset"] = places - np.maximum.accumulate(starts)
        indptr = k * np.arange(len(sources) + 1, dtype=np.int64)
        return EdgeList(Pattern(indptr, members), self.weights[sources], shares, names)
