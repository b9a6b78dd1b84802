"""The distinct edges or entries of a sensitivity, for its table and for the command line."""

from collections.abc import Hashable, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from tenrho.arrays import Floats, Offsets
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.directed import DirectedTensor
from tenrho.tensor import Tensor

if TYPE_CHECKING:
    import pandas


class Listing(NamedTuple):
    """A row for each distinct edge or entry."""

    #: Its place in H.edges or T.values. Copies of an edge go by the first.
    places: Offsets
    #: The total weight of an edge's copies, or an entry's value.
    values: Floats
    gradient: Floats
    elasticity: Floats

    def ranked(self, by: str, count: int | None = None) -> "Listing":
        """The rows that are greatest in one column, with equal ones in their order."""
        rows = np.argsort(-getattr(self, by), kind="stable")[:count]
        places, *numbers = self
        return Listing(places[rows], *(column[rows] for column in numbers))


def distinct(A: Tensor | Hypergraph, gradient: Floats, elasticity: Floats) -> Listing:
    """Copies of an edge have one gradient, and their elasticities add."""
    if isinstance(A, Tensor):
        return Listing(np.arange(A.nnz), A.values, gradient, elasticity)
    firsts = A._edges.pattern.first_copies()
    places = np.flatnonzero(firsts == np.arange(len(firsts)))
    weights, shares = (_totals(firsts, column)[places] for column in (A.weights, elasticity))
    return Listing(places, weights, gradient[places], shares)


def _totals(groups: Offsets, values: Floats) -> Floats:
    return np.bincount(groups, values).astype(np.float64, copy=False)


def table(A: Tensor | Hypergraph, rows: Listing) -> "pandas.DataFrame":
    """The rows, indexed by edge id or by the labels of each entry."""
    try:
        import pandas
    except ImportError as error:
        raise ImportError("to_pandas needs pandas: pip install pandas") from error

    def index(labels: Sequence[Hashable], name: str | None = None) -> Any:
        # pandas would turn the labels 1 and 2.5 into two floats.
        dtype = object if len(set(map(type, labels))) > 1 else None
        return pandas.Index(labels, dtype, name=name, tupleize_cols=False)

    derivatives = {"gradient": rows.gradient, "elasticity": rows.elasticity}
    if isinstance(A, Hypergraph):
        listed = A._of(A._edges.take(rows.places), A._labels)
        columns = {"members": list(listed.edges), "weight": rows.values} | derivatives
        return pandas.DataFrame(columns, index(list(listed.edge_ids), "edge"))
    levels = [index(list(A.nodes or range(A.n)))] * A.order
    entries = pandas.MultiIndex(levels, A.coords[:, rows.places], names=_mode_names(A))
    return pandas.DataFrame({"value": rows.values} | derivatives, entries)


def _mode_names(T: Tensor) -> list[str]:
    if T.order > 2:
        return [f"index_{mode}" for mode in range(T.order)]
    if isinstance(T, DirectedTensor):
        return ["head", "tail"]
    return ["source", "target"] if T._arcs else ["row", "column"]
