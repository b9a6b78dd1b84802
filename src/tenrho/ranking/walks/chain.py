"""From what the user passes to stationary to a Markov chain, and to its one closed class."""

import reprlib
from collections.abc import Hashable, Sequence
from numbers import Number
from typing import Any, NamedTuple

import numpy as np

from tenrho._kernels.graph.components import label_components
from tenrho.arrays import HUGE, ROUNDOFF, TINY, Floats, Indices, positions, real_array
from tenrho.exceptions import warn
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.directed import DirectedTensor
from tenrho.hypergraph.pattern import Pattern, offsets
from tenrho.interop.entries import ArrayEntries, array_entries
from tenrho.interop.matrices import copied_matrix
from tenrho.interop.tensors import tensor_of
from tenrho.protocol import TensorBase
from tenrho.ranking.inputs import is_matrix
from tenrho.ranking.walks.hyperwalk import member_shares
from tenrho.ranking.walks.inputs import directed_edges, walkable
from tenrho.ranking.walks.walk import entries_of, summing, transposed
from tenrho.tensor import Tensor
from tenrho.tensor.layout import Entries
from tenrho.tensor.rows import Rows, sums_by_index
from tenrho.wide import Wide

# Sums that miss by no more than this may have been rounded to single precision.
_SINGLE_PRECISION = 1e-6

# The most closed classes that an error names.
_NAMED = 10


class Chain(NamedTuple):
    """The stationary distribution is in proportion to totals times the balance of the rates.

    The rates may have further states after the nodes, one for each edge of a hypergraph. They are
    None for an undirected hypergraph whose walk is reversible.
    """

    source: TensorBase
    rates: Entries | None
    totals: Wide
    #: A bound on the relative error of each rate, and one on that of each total.
    rate_rounding: float
    total_rounding: float
    symmetric: bool = False
    is_generator: bool = False


def chain_of(P: Any, weight: Hashable | None) -> Chain:
    if (square := _square_list(P)) is not None:
        P = square
    if (matrix := copied_matrix(P)) is not None:
        return _of_matrix(tensor_of(matrix, weight))
    shape: Any = getattr(P, "shape", ())
    if not isinstance(P, TensorBase) and len(shape) == 2 and shape[0] == shape[1]:
        entries = array_entries(P)
        if entries and (real_array(entries.values, "P", "entry {}".format) < 0).any():
            return _of_generator(entries)
    A = walkable(P, weight, "stationary")
    if isinstance(A, Hypergraph):
        return _of_hypergraph(A)
    if isinstance(A, DirectedTensor):
        tails, heads, weights = directed_edges(A)
        entering = weights.repeat(tails.sizes())
        rates = _through_edges(A.n, tails, entering, heads, np.ones(len(heads.members)))
        return Chain(A, rates, _degrees(A.n, tails, weights), 0.0, summing(len(entering)))
    return _of_matrix(A)


def _square_list(P: Any) -> Any:
    """P as an array, if it is a square list of numbers. centrality would read that as edges."""
    if not isinstance(P, list | tuple) or not len(P):
        return None
    if not all(isinstance(row, list | tuple | np.ndarray) and len(row) == len(P) for row in P):
        return None
    square = np.array(P, object)
    if square.ndim != 2 or not all(issubclass(t, Number) for t in set(map(type, square.flat))):
        return None
    square = real_array(square, "P", "entry {}".format)
    if len(P) > 2 and square.min() >= 0 and not is_matrix(square):
        warn("this square list is read as a matrix; pass Hypergraph(P) if its rows are edges")
    return square


def _labels(A: TensorBase) -> Sequence[Hashable]:
    return getattr(A, "nodes", None) or range(A.n)


def _of_matrix(A: TensorBase) -> Chain:
    """Probabilities or counts."""
    T = A._operator
    # A matrix on Dask has its duplicates added as it comes to this process.
    rate_rounding = 0.0 if isinstance(A, Tensor) else T.rounding
    rows = T if isinstance(T, Rows) else Rows(entries_of(T))
    totals = rows.ratios(Wide(np.ones(A.n)))
    # The user's own sum of k terms may have been rounded k times.
    slack = 2 * (np.diff(rows.indptr) + 2) * ROUNDOFF
    misses = np.abs(totals.floats() - 1)
    if (misses <= slack).all():
        totals = Wide(np.ones(A.n))
    elif not getattr(A, "_arcs", False) and not rows.symmetric:
        columns = sums_by_index(rows.tails.ravel(), rows.values, A.n)
        _refuse_columns(np.abs(columns - 1), misses, 1, _labels(A))
    rounding = rows.rounding + rate_rounding
    return Chain(A, rows.entries, totals, rate_rounding, rounding, T.symmetric)


def _of_generator(entries: ArrayEntries) -> Chain:
    values, (rows, columns) = real_array(entries.values, "P", "entry {}".format), entries.coords
    n = entries.shape[0]
    labels, negative = entries.nodes or range(n), (values < 0) & (values > -np.inf)
    A = Tensor(entries.coords, np.where(negative, 0, values), n, nodes=entries.nodes)
    if (off := negative & (rows != columns)).any():
        k = int(off.argmax())
        raise ValueError(
            f"the entry at {labels[rows[k]], labels[columns[k]]} is negative ({values[k]}); only "
            "the diagonal of a generator may be"
        )
    losses = sums_by_index(rows[negative].astype(np.int32), -values[negative], n)
    indptr, targets, rates = A._operator.entries

    def misses(sums: Floats) -> Floats:
        with np.errstate(invalid="ignore"):
            return np.nan_to_num(np.abs(sums - losses) / np.maximum(sums, losses))

    by_row = misses(A._operator.apply(np.ones(n)))
    if (by_row > 2 * (np.diff(indptr) + 2) * ROUNDOFF).any():
        _refuse_columns(misses(sums_by_index(targets.ravel(), rates, n)), by_row, 0, labels)
    if by_row.max() > _SINGLE_PRECISION:
        raise ValueError(
            "this matrix has a negative diagonal, as a generator does, but the row of state "
            f"{labels[int(by_row.argmax())]!r} does not sum to 0"
        )
    ones = Wide(np.ones(n))
    return Chain(A, A._operator.entries, ones, 0.0, 0.0, A._operator.symmetric, is_generator=True)


def _refuse_columns(columns: Floats, rows: Floats, total: int, labels: Sequence[Hashable]) -> None:
    """Raise if the columns have the right sums, given how far they and the rows miss them."""
    rounding = 2 * (len(columns) + 2) * ROUNDOFF
    nearly = min(_SINGLE_PRECISION, rows.max() / 1000)
    if columns.max() <= max(min(rounding, rows.max() / 4), nearly):
        raise ValueError(
            f"the columns of this matrix sum to {total}, but the row of state "
            f"{labels[int(rows.argmax())]!r} does not. stationary takes a row for each state of "
            "origin, so pass the transpose, P.T"
        )


def _of_hypergraph(H: Hypergraph) -> Chain:
    edges = H._positive_edges
    pattern, rounding = edges.pattern, summing(len(edges.pattern.members))
    degrees = _degrees(H.n, pattern, edges.weights)
    if edges.member_weights is None:
        return Chain(H, None, degrees, 0.0, rounding, symmetric=True)
    # A step back to the same node changes no balance. So a node may enter an edge at a higher
    # rate, and then leave it for any member, itself included.
    shares, others = member_shares(edges)
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):
        entering = edges.weights.repeat(pattern.sizes()) * (1 + shares / others)
    entering[others == 0] = 0
    _check_range(entering[others > 0], TINY)
    rates = _through_edges(H.n, pattern, entering, pattern, shares)
    return Chain(H, rates, degrees, rounding + 4 * ROUNDOFF, rounding)


def _degrees(n: int, pattern: Pattern, weights: Floats) -> Wide:
    degrees = sums_by_index(pattern.members, weights.repeat(pattern.sizes()), n)
    _check_range(degrees, 0)
    return Wide(degrees)


def _check_range(values: Floats, least: float) -> None:
    if not ((values >= least) & (values <= HUGE)).all():
        raise ValueError("the edges' weights are too near the limits of a double; scale them")


def _through_edges(
    n: int, tails: Pattern, entering: Floats, heads: Pattern, leaving: Floats
) -> Entries:
    """The rates from the nodes into the edges, which are the states from n on, and out again."""
    no_rows = np.zeros(n, np.int64)
    into = transposed(Entries(np.append(no_rows, tails.indptr), tails.members[:, None], entering))
    indptr = np.append(into.indptr[:n], len(entering) + heads.indptr)
    targets = np.vstack([into.tails, heads.members[:, None]])
    return Entries(indptr, targets, np.append(into.values, leaving))


def closed_class(chain: Chain) -> tuple[Indices, Entries | None]:
    """The states of the one class that the chain never leaves, and the rates between them.

    The rates are None where they need no solve, because equal masses balance them.
    """
    A, rates = chain.source, None
    if chain.rates is None:
        assert isinstance(A, Hypergraph)
        classes = A._operator.pattern.components(A.n)
        closed = np.ones(A.n, np.bool_)
    else:
        rates = _between_states(chain.rates)
        states = np.arange(len(rates.indptr) - 1, dtype=np.int32)
        classes, none = np.empty_like(states), np.zeros(len(rates.values), np.bool_)
        label_components(rates.indptr, rates.tails, none, classes, states)
        origins, closed = classes.repeat(np.diff(rates.indptr)), np.ones(len(states), np.bool_)
        closed[origins[origins != classes[rates.tails.ravel()]]] = False

    recurrent = positions(closed[classes[: A.n]])
    firsts = np.sort(recurrent[np.unique(classes[recurrent], return_index=True)[1]])
    if len(firsts) > 1:
        labels = _labels(A)
        names = ", ".join(reprlib.repr(labels[k]) for k in firsts[:_NAMED].tolist())
        more = f" and {len(firsts) - _NAMED:,} more" * (len(firsts) > _NAMED)
        raise ValueError(
            f"the chain has {len(firsts):,} closed classes, each with a stationary distribution of "
            f"its own. A state of each: {names}{more}. Pass one class by itself, or use pagerank, "
            "whose jumps join them"
        )
    if A.n > 1 and not chain.totals.mantissa[firsts[0]]:
        raise ValueError(
            f"the chain ends at the state {_labels(A)[int(firsts[0])]!r}, from which nothing leads "
            "on, not even to itself. Give it a loop if it is absorbing, or use pagerank"
        )
    inside = positions(classes == classes[firsts[0]])
    if rates is None or chain.symmetric or len(recurrent) == 1:
        return recurrent, None
    return inside, Rows(rates, symmetric=False).restrict(inside).entries


def _between_states(rates: Entries) -> Entries:
    """The rates that are positive and off the diagonal."""
    rows = np.arange(len(rates.indptr) - 1, dtype=np.int32).repeat(np.diff(rates.indptr))
    kept = (rows != rates.tails.ravel()) & (rates.values > 0)
    return Entries(offsets(kept)[rates.indptr], rates.tails[kept], rates.values[kept])
