"""Seeded small patterns that reach both answers of each class, and the hard cases between."""

import numpy as np


def tensor(rng, order, n):
    """M(T) and the other entries get their own densities, as they play different parts."""
    pattern = rng.random((n,) * order) < rng.choice([0, 1, 2, 4, n**2]) / n ** (order - 1) / 2
    index = np.arange(n)
    kind = rng.integers(5)
    if kind == 0:
        M = rng.random((n, n)) < rng.choice([0.1, 0.3, 0.6, 0.95])
    elif kind == 1:
        M = np.eye(n, dtype=bool)[rng.permutation(n)]
    elif kind == 2:
        M = np.eye(n, dtype=bool)[:, rng.integers(n, size=n)]
    else:
        # Arcs from each phase to the next: periodic, with supports that are not single indices.
        period = rng.integers(1, n + 1)
        phase = rng.permutation(n) % period
        M = (phase[:, None] == (phase + 1) % period) & (rng.random((n, n)) < 0.8)
    pattern[(slice(None), *[index] * (order - 1))] = M
    return pattern


def edges(rng, largest, n):
    """Mostly pairs, often bipartite, with a few edges of the other sizes."""
    side = rng.integers(2, size=n) if rng.random() < 0.6 else np.arange(n)
    density = rng.choice([0.2, 0.5, 1])
    pairs = [(i, j) for i in range(n) for j in range(i) if side[i] != side[j]]
    chosen = [pair for pair in pairs if rng.random() < density]
    for size in rng.integers(min(3, largest), largest + 1, size=rng.integers(4)):
        chosen.append(tuple(rng.permutation(n)[:size].tolist()))
    loops = rng.choice([0, 0, 0, 0.2, 1])
    return chosen + [(i,) for i in range(n) if rng.random() < loops]
