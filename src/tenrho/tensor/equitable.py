"""The coarsest equitable partition of a tensor, by colour refinement.

Two indices share a class if their rows hold the same values on the same classes. The Perron vector
is then constant on each class.
"""

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Floats, Indices, Offsets
from tenrho.tensor.layout import Entries

# A long path takes a round for each step. The rounds may read this many entries in all.
_WORK, _FEWEST_ROUNDS = 20_000_000, 10


def classes_of(entries: Entries) -> Indices | None:
    """Each index's class.

    No row may be empty. None if no two indices share a class, or if it takes too long to tell.
    """
    indptr, tails, values = entries
    n, lengths, bits = len(indptr) - 1, np.diff(indptr), _mixed(values.view(np.uint64))
    classes, count = np.zeros(n, np.int32), 1
    for _ in range(max(_WORK // (tails.size + 10_000), _FEWEST_ROUNDS)):
        colours = _mixed(classes.astype(np.uint64) + 1)
        keys = np.add.reduceat(_mixed(bits + colours[tails].sum(axis=1)), indptr[:-1]) + colours
        _, firsts, refined = np.unique(keys, return_index=True, return_inverse=True)
        classes, before, count = refined.astype(np.int32), count, len(firsts)
        if count in (before, n):
            break
    if count == n or (lengths != lengths[firsts][classes]).any():
        return None

    # The keys are only hashes, so compare each row with the first of its class.
    heads, tails = np.arange(n).repeat(lengths), np.sort(classes[tails], axis=1)
    order = np.lexsort((values, *tails.T[::-1], heads))
    tails, values = tails[order], values[order]
    twins = np.arange(len(heads)) + (indptr[firsts][classes] - indptr[:-1])[heads]
    return None if (tails != tails[twins]).any() or (values != values[twins]).any() else classes


def classes_of_nodes(indptr: Offsets, members: Indices, weights: Floats, n: int) -> Indices | None:
    """The same for n nodes, each in some edge, where edge e holds members[indptr[e]:indptr[e + 1]].

    Edges get classes too. Those of a class have one weight, and as many nodes of each class. The
    nodes of a class are in as many edges of each class.
    """
    sizes, by_node = np.diff(indptr), np.argsort(members, kind="stable")
    edges = np.arange(n, n + len(sizes), dtype=np.int32).repeat(sizes)[by_node]
    starts = np.concatenate(
        [[0], np.bincount(members, minlength=n).cumsum(), len(edges) + indptr[1:]]
    )
    # The value 0 keeps the rows of nodes apart from those of edges.
    values = np.append(np.zeros(len(edges)), weights.repeat(sizes))
    classes = classes_of(Entries(starts, np.append(edges, members)[:, None], values))
    return None if classes is None else renumbered(classes[:n])


def renumbered(classes: Indices) -> Indices | None:
    """The same classes, numbered from 0 without gaps. None if each has one index."""
    firsts, numbers = np.unique(classes, return_inverse=True)
    return numbers.astype(np.int32) if len(firsts) < len(classes) else None


def _mixed(keys: NDArray[np.uint64]) -> NDArray[np.uint64]:
    """SplitMix64's finaliser, which lets every bit reach every other."""
    keys = (keys ^ (keys >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    keys = (keys ^ (keys >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return keys ^ (keys >> np.uint64(31))
