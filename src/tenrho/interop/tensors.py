"""The one gate: whatever a user passes as a tensor, as one of ours."""

from collections.abc import Hashable
from typing import Any

from tenrho.exceptions import warn
from tenrho.float_mode import exact_floats
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.labels import Labels
from tenrho.interop import frames
from tenrho.interop.entries import array_entries
from tenrho.interop.graphs import from_graph
from tenrho.interop.hypergraph_libraries import from_hypergraph
from tenrho.interop.matrices import copied_matrix
from tenrho.protocol import TensorBase, TensorOperator
from tenrho.tensor import Tensor


@exact_floats()
def as_tensor(A: object) -> Any:
    """Convert another library's array, table or graph to a tensor.

    A Tensor, a Hypergraph or a DistributedTensor is returned as it is.

    Parameters
    ----------
    A
        A sparse.COO, GCXS or DOK, a SciPy sparse array or matrix, a NumPy array or nested lists, a
        pyttb tensor or sptensor, or a PyTorch tensor. It must have order 2 or more and finite
        nonnegative entries, and may have any shape. A DataFrame that holds a matrix is aligned by
        its labels, and an xarray DataArray by its coordinates. Those labels become the nodes. An
        undirected graph or hypergraph of another library gives a Hypergraph, and a directed one a
        Tensor with nodes.

    Returns
    -------
    Tensor or Hypergraph
        What the solvers work on.

    Examples
    --------
    >>> from tenrho import as_tensor
    >>> as_tensor([[[1, 1], [1, 1]], [[1, 1], [1, 1]]])
    Tensor(order=3, n=2, nnz=8)
    """
    return tensor_of(A)


def tensor_of(A: object, weight: Hashable | None = "weight") -> TensorBase:
    """As as_tensor, with the edge attribute that holds a graph's weights, or None for none."""
    if isinstance(A, TensorBase):
        T = A
    elif (matrix := copied_matrix(A)) is not None:
        T = matrix
    elif (network := from_library(A, weight)) is not None:
        return network
    elif frames.lists_entries(A):
        raise ValueError(
            "this Series lists entries; pass series.unstack(fill_value=0) for a matrix, or "
            "series.reset_index() to tenrho.from_table"
        )
    elif entries := array_entries(A):
        T = Tensor(entries.coords, entries.values, shape=entries.shape, nodes=entries.nodes)
    elif frames.is_table(A):
        raise ValueError(
            "this table is not a matrix; name its columns, as in tenrho.from_table(table, "
            "source=, target=, weight=), or with edge= and node=, or with indices=; if each row "
            "is an edge, call Hypergraph(table); if it is a matrix after all, pass table.to_numpy()"
        )
    else:
        path = isinstance(A, str) or hasattr(A, "__fspath__")
        hint = "; tenrho.read opens a file" if path else ""
        raise TypeError(f"cannot take a {type(A).__name__} as a tensor{hint}")
    if attribute_name(weight) != "weight" and _is_weighted(T):
        warn(f"weight={weight!r} is ignored: a {type(A).__name__} is used with the weights it has")
    return T


def operator_of(A: object, weight: Hashable | None = "weight") -> TensorOperator:
    """The operator behind anything that as_tensor takes. It needs equal sides."""
    operator = tensor_of(A, weight)._operator
    if operator.n == 0:
        raise ValueError("the hypergraph has no nodes (n = 0)")
    return operator


def labels_of(T: TensorBase) -> Labels | None:
    """The labels as they are stored, at no cost. labels.as_nodes makes them a tuple."""
    return T._labels if isinstance(T, Hypergraph) else getattr(T, "nodes", None)


def from_library(G: object, weight: Hashable | None) -> Tensor | Hypergraph | None:
    """Another library's graph or hypergraph as ours, and None for anything else."""
    name = attribute_name(weight)
    graph = from_graph(G, name)
    return from_hypergraph(G, name) if graph is None else graph


def attribute_name(weight: object) -> Hashable | None:
    """True and False mean here what they mean to read."""
    if not isinstance(weight, Hashable):
        raise TypeError(f"weight must name an edge attribute or be None, not {weight!r}")
    return ("weight" if weight else None) if isinstance(weight, bool) else weight


def _is_weighted(T: TensorBase) -> bool:
    if isinstance(T, Hypergraph | Tensor):
        return bool(((T.weights if isinstance(T, Hypergraph) else T.values) != 1).any())
    return True
