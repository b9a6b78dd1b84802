"""The random entries that the suite and the comparison share."""

import numpy as np

from .sizes import size

ENTRIES, N = size(10**7, 10**4), size(10**6, 10**3)

#: Keywords of random_entries.
VARIANTS = {
    "random": {},
    "no cycle": {"cycle": False},
    "power law": {"power": 4},
    "order 4": {"order": 4},
    "order 6": {"order": 6},
}


def random_entries(n=N, nnz=ENTRIES, order=3, cycle=True, power=1):
    """coords, values and n, in random order. With cycle, n of the entries are T[i, i+1, ..., i+1].

    With a power above 1, the k-th commonest index has frequency k^(1/power - 1).
    """
    rng = np.random.default_rng(0)
    coords = rng.integers(n, size=(order, nnz))
    if power != 1:
        coords = rng.permutation(n)[(n * (coords / n) ** power).astype(np.int64)]
    if cycle:
        places, i = rng.choice(nnz, n, replace=False), np.arange(n)
        coords[0, places], coords[1:, places] = i, (i + 1) % n
    return coords, 1 - rng.random(nnz), n
