"""What was read, in plain Python, and a read that may not warn."""

import warnings

import numpy as np
import pytest

import tenrho


def entries(T):
    rows = T._operator
    heads = np.repeat(np.arange(T.n), np.diff(rows.indptr)).tolist()
    places = [(head, *tail) for head, tail in zip(heads, rows.tails.tolist(), strict=True)]
    return dict(zip(places, rows.values.tolist(), strict=True))


def edges(H):
    """(set of labels, weight) for each edge, in order."""
    stored = H._operator
    members = np.split(stored.members, stored.indptr[1:])
    sets = ({H.nodes[v] for v in edge} for edge in members)
    return list(zip(sets, stored.weights.tolist(), strict=False))


def quietly(path, format=None, **options):
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        return tenrho.read(path, format, **options)


MATRIX = np.array([[0, 2, 0, 1], [3, 0, 0, 0], [0, 5, 7, 0], [0, 0, 4, 0]])


def nonzeros(array):
    return {tuple(place): array[tuple(place)] for place in np.argwhere(array).tolist()}


def unweighted(*sets):
    return [(nodes, 1.0) for nodes in sets]


def lines(text):
    """A text in which a slash ends each line."""
    return text.replace(" / ", "\n") + "\n"


def radius(A):
    return pytest.approx(tenrho.spectral_radius(A, vector=False).value, rel=1e-9)


def content(A):
    """All that makes two readings the same."""
    if isinstance(A, tenrho.Hypergraph):
        return A.nodes, A.edges, A.weights.tolist(), A.edge_ids, A.member_weights
    return A.shape, A.labels, A.coords.tolist(), A.values.tolist(), A._arcs, A._symmetric


def told(path, **options):
    """The one warning or the refusal that a reading gets. Either has alternatives."""
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            tenrho.read(path, **options)
        except tenrho.ReadError as error:
            return error
    [warning] = caught
    return warning.message
