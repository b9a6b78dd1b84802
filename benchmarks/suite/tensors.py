"""Time and peak memory of each stage, on random tensors. Peaks include the input."""

import numpy as np
from scipy.sparse import coo_array

import tenrho
from tenrho.threads import limited_to

from .inputs import ENTRIES, VARIANTS, N, random_entries


class Stages:
    params = (list(VARIANTS),)
    param_names = ("tensor",)
    timeout = 300

    def setup(self, name):
        self.entries = random_entries(**VARIANTS[name])
        self.T, self.x = tenrho.Tensor(*self.entries), np.random.default_rng(1).random(N)

    def time_build(self, name):
        tenrho.Tensor(*self.entries)

    def time_product(self, name):
        self.T.apply(self.x)

    def time_representation(self, name):
        tenrho.representation(self.T)

    def time_partition(self, name):
        tenrho.partition(self.T)

    def time_solve(self, name):
        tenrho.spectral_radius(tenrho.Tensor(*self.entries))

    def peakmem_build(self, name):
        self.time_build(name)

    def peakmem_product(self, name):
        self.time_product(name)

    def peakmem_representation(self, name):
        self.time_representation(name)

    def peakmem_partition(self, name):
        self.time_partition(name)

    def peakmem_solve(self, name):
        self.time_solve(name)


class Product:
    params = ([N // 100, N // 10, N, 10 * N], [1, 2])
    param_names = ("n", "threads")
    timeout = 600

    def setup(self, n, threads):
        self.T = tenrho.Tensor(*random_entries(n, max(ENTRIES, 10 * n)))
        self.x = np.random.default_rng(1).random(n)

    def time_product(self, n, threads):
        with limited_to(threads):
            self.T.apply(self.x)


class TenTimesTheEntries:
    timeout = 600

    def setup(self):
        self.entries = random_entries(N, 10 * ENTRIES)

    def time_solve(self):
        tenrho.spectral_radius(tenrho.Tensor(*self.entries))


class Matrix:
    def setup(self):
        coords, values, n = random_entries(order=2)
        self.A = coo_array((values, tuple(coords.astype(np.int32))), (n, n)).tocsr()

    def time_solve(self):
        tenrho.spectral_radius(self.A)


class Overhead:
    def setup(self):
        self.T = tenrho.gallery.paper_example("6.1")

    def time_example_6_1(self):
        tenrho.spectral_radius(self.T)

    def timeraw_import(self):
        return "import tenrho"
