"""Many small matrices and tensors, in one call and in a loop of single calls."""

import warnings
from pathlib import Path

import numpy as np

import tenrho

from .sizes import Brief, size

COMADRE = Path(__file__).resolve().parents[3] / "shared/corpus/small/COMADRE.npz"


def life_cycles():
    with np.load(COMADRE) as file:
        sides, values = file["sides"], file["values"]
    parts = np.split(values, np.cumsum(sides**2)[:-1])
    return [part.reshape(n, n) for part, n in zip(parts, sides, strict=True)]


def stacks_of(matrices):
    sides = sorted(set(map(len, matrices)))
    return [np.stack([matrix for matrix in matrices if len(matrix) == n]) for n in sides]


def random_stack(count, side=5, order=2):
    return np.random.default_rng(0).random((count, *[side] * order))


class LifeCycles(Brief):
    def setup(self):
        if not COMADRE.is_file():
            raise NotImplementedError("the corpus is absent")  # asv's way to skip
        self.matrices = life_cycles()
        warnings.simplefilter("ignore", tenrho.ConvergenceWarning)  # some are tied

    def time_radii(self):
        tenrho.batch.spectral_radius(self.matrices)

    def time_sensitivities(self):
        tenrho.batch.sensitivity(self.matrices)

    def time_single_calls(self):
        for matrix in self.matrices:
            tenrho.spectral_radius(matrix)


class RandomStack(Brief):
    params = ([2, 3],)
    param_names = ("order",)

    def setup(self, order):
        self.stack = random_stack(size(25_000_000, 10_000) // 5**order, order=order)

    def time_radii(self, order):
        tenrho.batch.spectral_radius(self.stack)

    def peakmem_radii(self, order):
        self.time_radii(order)
