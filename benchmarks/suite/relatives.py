"""Singular values, symmetric input, signed diagonals and sensitivities. Peaks include the input."""

import numpy as np

import tenrho

from .inputs import ENTRIES, random_entries
from .sizes import size

SHAPE = size((10**6, 10**4, 100), (1000, 100, 10))


def rectangular_entries(shape=SHAPE):
    rng = np.random.default_rng(0)
    coords = np.stack([rng.integers(side, size=ENTRIES) for side in shape])
    return coords, 1 - rng.random(ENTRIES)


def multiplex(entries):
    """Ten layers of random undirected edges, with ten entries for each node."""
    rng, shape = np.random.default_rng(0), (entries // 10, entries // 10, 10)
    coords = np.stack([rng.integers(side, size=entries // 2) for side in shape])
    return tenrho.Tensor(np.hstack([coords, coords[[1, 0, 2]]]), shape=shape)


def alternating(coords, values, tol=1e-10):
    """Sweep over the modes until Holder's bound is within tol of the form, at p = the order."""
    order = len(SHAPE)
    vectors = [np.full(side, side ** (-1 / order)) for side in SHAPE]
    gathered = [x[indices] for x, indices in zip(vectors, coords, strict=True)]
    while True:
        upper = 1.0
        for mode, indices in enumerate(coords):
            terms = values.copy()
            for other in gathered[:mode] + gathered[mode + 1 :]:
                terms *= other
            g, x = np.bincount(indices, terms, SHAPE[mode]), vectors[mode]
            upper *= (g[g > 0] / x[g > 0] ** (order - 1)).max() ** (1 / order)
            x = g ** (1 / (order - 1))
            vectors[mode] = x = x / np.linalg.norm(x, order)
            gathered[mode] = x[indices]
        if upper - g @ x <= tol * upper:
            return g @ x


class AlternatingIteration:
    """What Singular is measured against, with the longest mode first and p = 3."""

    timeout = 300

    def setup(self):
        self.entries = rectangular_entries()

    def time_numpy(self):
        alternating(*self.entries)


class Singular:
    params = (["first", "last"], [3, 4])
    param_names = ("longest mode", "p")
    timeout = 300

    def setup(self, longest, p):
        shape = SHAPE if longest == "first" else SHAPE[::-1]
        self.T = tenrho.Tensor(*rectangular_entries(shape), shape=shape)

    def time_solve(self, longest, p):
        tenrho.singular_value(self.T, p)

    def peakmem_solve(self, longest, p):
        self.time_solve(longest, p)


class Multiplex:
    """The two times should differ about tenfold."""

    params = ([10, 1],)
    param_names = ("entries divided by",)
    timeout = 300

    def setup(self, divisor):
        self.T = multiplex(ENTRIES // divisor)

    def time_solve(self, divisor):
        tenrho.singular_value(self.T)


class Symmetric:
    params = ([3, 12],)
    param_names = ("order",)

    def setup(self, order):
        rng = np.random.default_rng(0)
        self.coords = np.sort(rng.integers(ENTRIES // 1000, size=(order, ENTRIES // 100)), axis=0)

    def time_build_and_solve(self, order):
        tenrho.spectral_radius(tenrho.Tensor(self.coords, symmetric=True))


class Square:
    params = ([2, 3],)
    param_names = ("order",)
    timeout = 300

    def setup(self, order):
        self.T = tenrho.Tensor(*random_entries(order=order))
        self.diagonal = -np.random.default_rng(1).random(self.T.n)

    def time_spectral_radius(self, order):
        tenrho.spectral_radius(self.T)

    def time_dominant_eigenvalue(self, order):
        tenrho.dominant_eigenvalue(self.T, self.diagonal)

    def time_sensitivity(self, order):
        tenrho.sensitivity(self.T)

    def peakmem_sensitivity(self, order):
        self.time_sensitivity(order)
