"""Reading a clean .tns file. benchmarks/reading.py has a larger one, beside numpy.loadtxt."""

import numpy as np

import tenrho

from .sizes import Brief, size

VALUES = {
    "counts": lambda rng, count: rng.integers(1, 10, count),
    "doubles": lambda rng, count: rng.random(count),
}


def write_lines(path, lines, values):
    """Order 3 in random order, with n a tenth of the lines. Doubles get all their digits."""
    rng = np.random.default_rng(0)
    with open(path, "w") as file:
        for start in range(0, lines, 10**5):
            count = min(10**5, lines - start)
            coords = rng.integers(1, lines // 10 + 1, (3, count)).tolist()
            numbers = VALUES[values](rng, count).tolist()
            file.write("".join(map("{} {} {} {}\n".format, *coords, numbers)))


class Reading(Brief):
    params = (list(VALUES),)
    param_names = ("values",)

    def setup_cache(self):
        for values in VALUES:
            write_lines(f"{values}.tns", size(2 * 10**6, 10**4), values)

    def time_read(self, values):
        tenrho.read(f"{values}.tns")

    def peakmem_read(self, values):
        tenrho.read(f"{values}.tns")


def memberships(rows):
    """A DataFrame of strings, in random order, with five rows an edge and ten a node."""
    import pandas as pd

    rng = np.random.default_rng(0)
    columns = {}
    for name, count in (("edge", rows // 5), ("node", rows // 10)):
        labels = np.array([f"{name}{k}" for k in range(count)], object)
        columns[name] = labels[rng.integers(count, size=rows)]
    return pd.DataFrame(columns)


def factorize(table):
    return [table[name].factorize() for name in table]


class Memberships(Brief):
    def setup(self):
        self.table = memberships(size(10**7, 10**4))

    def time_from_table(self):
        tenrho.from_table(self.table)

    def time_factorize(self):
        factorize(self.table)


class ReadingLabels(Brief):
    def setup_cache(self):
        memberships(size(2_400_000, 10**4)).to_csv("memberships.csv", index=False)

    def time_read(self):
        tenrho.read("memberships.csv")

    def peakmem_read(self):
        tenrho.read("memberships.csv")
