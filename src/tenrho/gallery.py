"""Tensors to try things on: the paper's examples, random ones, and families of known radius.

A family returns a named tuple (tensor, radius), whose radius comes from a closed form. Where a
family rounds its entries, the tensor's own radius differs from that by a few roundings.

Examples
--------
>>> import tenrho
>>> T, radius = tenrho.gallery.sunflower(8, 3)
>>> radius, round(tenrho.spectral_radius(T).value, 9)
(2.0, 2.0)
"""

import itertools
import math
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tenrho.arrays import real_number, vector, whole_number
from tenrho.float_mode import exact_floats
from tenrho.interop.tensors import as_tensor
from tenrho.tensor import Tensor

__all__ = [
    "broom",
    "complete",
    "core_and_tail",
    "drift_matrix",
    "graph_power",
    "grid_power",
    "ladder",
    "loose_path",
    "paper_example",
    "planted",
    "random",
    "scaled",
    "small_blocks",
    "sunflower",
    "twin_clusters",
    "weighted_cycle",
]


class Known(NamedTuple):
    """A tensor of the gallery, with its spectral radius.

    Attributes
    ----------
    tensor : Tensor
        The member of the family.
    radius : float
        Its spectral radius, from a closed form.

    Examples
    --------
    >>> from tenrho import gallery
    >>> gallery.sunflower(8).radius
    2.0
    """

    tensor: Tensor
    radius: float


# Entries as the paper prints them, with 1-based indices.
_PAPER = {
    "2.1": {"122": 1, "222": 1},
    "2.2": {"122": 1},
    "3.1": {"123": 1, "221": 1, "223": 1, "312": 1, "332": 1},
    "3.2": {"122": 1, "233": 1, "311": 1},
    "5.1": {"111": 1, "112": 4, "121": 4, "211": 4, "222": 1},
    "6.1": {"111": 1, "222": 1, "122": 3, "211": 5, "333": 4},
}


@exact_floats()
def paper_example(number: str) -> Tensor:
    """Example "2.1", "2.2", "3.1", "3.2", "5.1" or "6.1" of Hu, Huang and Qi.

    Examples
    --------
    >>> from tenrho import gallery
    >>> gallery.paper_example("6.1")
    Tensor(order=3, n=3, nnz=5)
    """
    if number not in _PAPER:
        raise ValueError(f"number must be one of {', '.join(map(repr, _PAPER))}, not {number!r}")
    coords = np.array([list(map(int, place)) for place in _PAPER[number]]).T - 1
    return Tensor(coords, list(_PAPER[number].values()))


@exact_floats()
def random(n: int, nnz: int, order: int = 3, seed: int = 0, *, cycle: bool = False) -> Tensor:
    """A tensor of dimension n with nnz entries at random places, and values in (0, 1].

    With cycle=True, the n entries T[i, i+1, ..., i+1] are added, which make it irreducible.

    Examples
    --------
    >>> from tenrho import gallery
    >>> gallery.random(1000, 5000, cycle=True)
    Tensor(order=3, n=1000, nnz=6000)
    """
    rng = np.random.default_rng(seed)
    shape = whole_number(order, "order", 2), whole_number(nnz, "nnz", 0)
    coords = rng.integers(whole_number(n, "n", 1), size=shape)
    if cycle:
        coords = np.hstack([coords, _cycle(np.arange(n), order)])
    return Tensor(coords, 1 - rng.random(coords.shape[1]), n)


@exact_floats()
def sunflower(petals: int, size: int = 3) -> Known:
    """Edges of one size that share one node. The radius is petals^(1/size).

    Examples
    --------
    >>> from tenrho import gallery
    >>> gallery.sunflower(8)
    Known(tensor=Tensor(order=3, n=17, nnz=24), radius=2.0)
    """
    rest = np.arange(whole_number(petals, "petals", 1) * (whole_number(size, "size", 2) - 1))
    edges = np.insert(rest.reshape(petals, -1) + 1, 0, 0, axis=1)
    return Known(_adjacency(edges), petals ** (1 / size))


@exact_floats()
def complete(n: int, size: int = 3) -> Known:
    """All edges of one size on n nodes. The radius is C(n - 1, size - 1).

    Examples
    --------
    >>> from tenrho import gallery
    >>> gallery.complete(5)
    Known(tensor=Tensor(order=3, n=5, nnz=30), radius=6.0)
    """
    whole_number(n, "n", whole_number(size, "size", 2))
    edges = np.fromiter(itertools.combinations(range(n), size), (np.int64, size))
    return Known(_adjacency(edges), float(math.comb(n - 1, size - 1)))


@exact_floats()
def loose_path(edges: int) -> Known:
    """A path of triples, with the edges {2i, 2i+1, 2i+2}.

    The power method needs about edges^2 steps on it. The radius is (2 cos(pi / (edges + 2)))^(2/3).

    Examples
    --------
    >>> from tenrho import gallery
    >>> gallery.loose_path(100)
    Known(tensor=Tensor(order=3, n=201, nnz=300), radius=1.5868...)
    """
    radius = (2 * math.cos(math.pi / (whole_number(edges, "edges", 1) + 2))) ** (2 / 3)
    return Known(_adjacency(_path(edges)), radius)


@exact_floats()
def graph_power(edges: ArrayLike, radius: float, size: int = 3) -> Known:
    """A uniform hypergraph made from a graph, by adding new nodes to each edge.

    Give the graph as pairs of nodes, together with its own radius. The hypergraph's radius is the
    graph's, to the power 2 / size.

    Examples
    --------
    >>> from tenrho import gallery
    >>> gallery.graph_power([[0, 1], [1, 2], [2, 0]], radius=2)
    Known(tensor=Tensor(order=3, n=6, nnz=9), radius=1.5874...)
    """
    pairs = np.asarray(edges)
    if pairs.ndim != 2 or pairs.shape[1] != 2:
        raise ValueError(f"edges must have shape (edges, 2), not {pairs.shape}")
    padding = np.arange(len(pairs) * (whole_number(size, "size", 2) - 2)) + pairs.max() + 1
    padded = np.hstack([pairs, padding.reshape(len(pairs), size - 2)])
    return Known(_adjacency(padded), real_number(radius, "radius") ** (2 / size))


@exact_floats()
def grid_power(side: int, size: int = 3) -> Known:
    """The graph_power of the side x side grid. It mixes slowly, and has no path-like part.

    Examples
    --------
    >>> from tenrho import gallery
    >>> gallery.grid_power(10)
    Known(tensor=Tensor(order=3, n=280, nnz=540), radius=2.4513...)
    """
    grid = np.arange(whole_number(side, "side", 2) ** 2).reshape(side, side)
    pairs = [np.stack([g[:-1].ravel(), g[1:].ravel()], axis=1) for g in (grid, grid.T)]
    return graph_power(np.vstack(pairs), 4 * math.cos(math.pi / (side + 1)), size)


@exact_floats()
def weighted_cycle(n: int, order: int = 3, seed: int = 0) -> Known:
    """T[i, i+1, ..., i+1] = w_i, modulo n, with w uniform in [0.5, 2).

    Its period is n, and its radius the geometric mean of w.

    Examples
    --------
    >>> from tenrho import gallery
    >>> gallery.weighted_cycle(100)
    Known(tensor=Tensor(order=3, n=100, nnz=100), radius=1.2317...)
    """
    weights = np.random.default_rng(seed).uniform(0.5, 2, whole_number(n, "n", 1))
    return Known(Tensor(_cycle(np.arange(n), order), weights), math.exp(np.log(weights).mean()))


@exact_floats()
def broom(petals: int, tail: int) -> Known:
    """A sunflower of triples with a loose path at its hub. The vector underflows along the path.

    The radius is (petals / sqrt(petals - 1))^(2/3).

    Examples
    --------
    >>> from tenrho import gallery
    >>> gallery.broom(9, 100)
    Known(tensor=Tensor(order=3, n=219, nnz=327), radius=2.1633...)
    """
    path = _path(whole_number(tail, "tail", 100))
    rest = np.arange(2 * whole_number(petals, "petals", 3)).reshape(-1, 2) + 2 * tail + 1
    edges = np.vstack([path, np.insert(rest, 0, 0, axis=1)])
    return Known(_adjacency(edges), (petals / math.sqrt(petals - 1)) ** (2 / 3))


@exact_floats()
def drift_matrix(n: int) -> Known:
    """A matrix with 0.9 just above the diagonal and 0.1 just below. It is very far from normal.

    The radius is 0.6 cos(pi / (n + 1)).

    Examples
    --------
    >>> from tenrho import gallery
    >>> gallery.drift_matrix(100)
    Known(tensor=Tensor(order=2, n=100, nnz=198), radius=0.5997...)
    """
    i = np.arange(whole_number(n, "n", 2) - 1)
    matrix = Tensor(np.hstack([[i, i + 1], [i + 1, i]]), np.repeat([0.9, 0.1], n - 1))
    return Known(matrix, 0.6 * math.cos(math.pi / (n + 1)))


@exact_floats()
def planted(A: object, eigenvector: ArrayLike, radius: float = 1.0) -> Known:
    """A tensor that is built to have the given positive eigenvector and radius.

    Its entries are at the same places as those of A, which must have no empty row.

    Examples
    --------
    >>> from tenrho import gallery
    >>> gallery.planted([[1, 1], [1, 0]], [1, 1e-9], radius=3)
    Known(tensor=Tensor(order=2, n=2, nnz=3), radius=3.0)
    """
    coords, values, n = _entries(A)
    d = vector(eigenvector, n, "eigenvector", positive=True)
    sums = np.bincount(coords[0], values, n)
    if not sums.all():
        raise ValueError(f"row {np.argmin(sums)} is empty")
    values = values / sums[coords[0]] * (d[coords[0]] / d[coords[1:]]).prod(axis=0)
    return Known(Tensor(coords, values * real_number(radius, "radius"), n), float(radius))


@exact_floats()
def core_and_tail(core: int, nnz: int, tail: int, seed: int = 0) -> Known:
    """A random core joined to a chain, with links in both directions. The radius is 1.

    Examples
    --------
    >>> from tenrho import gallery
    >>> gallery.core_and_tail(100, 500, 50)
    Known(tensor=Tensor(order=3, n=150, nnz=700), radius=1.0)
    """
    coords, values, _ = _entries(random(core, nnz, seed=seed, cycle=True))
    i = np.arange(core - 1, core + whole_number(tail, "tail", 1) - 1)
    coords = np.hstack([coords, [i, i + 1, i + 1], [i + 1, i, i]])
    return _planted_at_random(Tensor(coords, np.append(values, np.ones(2 * tail))), seed)


@exact_floats()
def twin_clusters(n: int, nnz: int, link: float = 1e-6, seed: int = 0) -> Known:
    """Two random cores of n indices each, joined by three small entries in each direction.

    Examples
    --------
    >>> from tenrho import gallery
    >>> gallery.twin_clusters(100, 500)
    Known(tensor=Tensor(order=3, n=200, nnz=1206), radius=1.0)
    """
    (a, a_values, _), (b, b_values, _) = (
        _entries(random(n, nnz, seed=2 * seed + k, cycle=True)) for k in range(2)
    )
    i = np.arange(3) % n
    coords = np.hstack([a, b + n, [i, i + n, i + n], [i + n, i, i]])
    values = np.concatenate([a_values, b_values, [real_number(link, "link", positive=True)] * 6])
    return _planted_at_random(Tensor(coords, values), seed)


@exact_floats()
def ladder(pairs: int, seed: int = 0) -> Known:
    """Pairs of indices, linked so that the paper's partition splits off one pair in each round.

    Examples
    --------
    >>> from tenrho import gallery
    >>> gallery.ladder(50)
    Known(tensor=Tensor(order=3, n=100, nnz=149), radius=1.9819...)
    """
    even = 2 * np.arange(whole_number(pairs, "pairs", 2))
    a, b = np.random.default_rng(seed).uniform(0.5, 2, (2, pairs))
    links = [even[1:], even[:-1], np.append(even[2:], even[-2])]
    coords = np.hstack([[even, even + 1, even + 1], [even + 1, even, even], links])
    tensor = Tensor(coords, np.concatenate([a, b, np.ones(pairs - 1)]))
    return Known(tensor, math.sqrt((a * b).max()))


@exact_floats()
def small_blocks(count: int, spread: float = 1e-6, seed: int = 0) -> Known:
    """Separate blocks of 2 to 4 indices, with radii from 1 to 1 + spread.

    Examples
    --------
    >>> from tenrho import gallery
    >>> gallery.small_blocks(100, spread=0.1)
    Known(tensor=Tensor(order=3, n=306, nnz=570), radius=1.0995...)
    """
    rng = np.random.default_rng(seed)
    sizes = rng.integers(2, 5, whole_number(count, "count", 1))
    radii = 1 + real_number(spread, "spread") * rng.random(count)
    size, first = sizes.repeat(sizes), (sizes.cumsum() - sizes).repeat(sizes)
    i = np.arange(len(size))
    following = first + (i - first + 1) % size
    coords = np.hstack(
        [[i, following, following], [i, *(first + rng.integers(size, size=(2, len(i))))]]
    )
    coords, values, n = _entries(_planted_at_random(Tensor(coords), seed).tensor)
    return Known(Tensor(coords, values * radii.repeat(sizes)[coords[0]], n), float(radii.max()))


@exact_floats()
def scaled(known: tuple[Tensor, float], factor: float) -> Known:
    """Another member of the gallery, with its tensor and its radius multiplied by a factor.

    Examples
    --------
    >>> from tenrho import gallery
    >>> gallery.scaled(gallery.sunflower(8), 1e200)
    Known(tensor=Tensor(order=3, n=17, nnz=24), radius=2e+200)
    """
    coords, values, n = _entries(known[0])
    factor = real_number(factor, "factor")
    return Known(Tensor(coords, values * factor, n), known[1] * factor)


def _adjacency(edges: NDArray[Any]) -> Tensor:
    """One entry for each node of each edge, which gives the adjacency tensor's product."""
    return Tensor(np.vstack([np.roll(edges, k, axis=1) for k in range(edges.shape[1])]).T)


def _path(edges: int) -> NDArray[Any]:
    return 2 * np.arange(edges)[:, None] + np.arange(3)


def _cycle(indices: NDArray[Any], order: int) -> NDArray[Any]:
    return np.array([indices, *[np.roll(indices, -1)] * (order - 1)])


def _planted_at_random(T: Tensor, seed: int) -> Known:
    return planted(T, np.random.default_rng([seed, 1]).uniform(0.5, 2, T.n))


def _entries(A: object) -> tuple[NDArray[Any], NDArray[np.float64], int]:
    T = as_tensor(A)
    if not isinstance(T, Tensor):
        raise TypeError(f"a Tensor is needed here, not a {type(T).__name__}")
    return T._operator.entries.coords(), T._operator.values, T.n
