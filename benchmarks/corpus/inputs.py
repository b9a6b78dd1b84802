"""The inputs of ../shared/corpus, with their known values."""

import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np
from scipy.sparse import csr_array

import tenrho

FOLDER = Path(__file__).resolve().parents[3] / "shared/corpus"

FAMILIES = "graph", "digraph", "hypergraph", "netlist", "tensor", "rectangular"


class Input(NamedTuple):
    """name is "family/file". value is the spectral radius, or the singular value at p = m."""

    name: str
    value: float
    #: Every third input is kept out of tuning, and reported apart.
    held_out: bool

    @property
    def family(self):
        return self.name.partition("/")[0]

    def load(self):
        """A SciPy matrix, a Hypergraph or a Tensor."""
        with np.load(FOLDER / f"{self.name}.npz") as file:
            if "sizes" in file:
                ends = np.cumsum(file["sizes"], dtype=np.int64)
                edges = [edge.tolist() for edge in np.split(file["members"], ends[:-1])]
                return tenrho.Hypergraph(edges, nodes=range(int(file["members"].max()) + 1))
            coords, values, shape = file["coords"], file["values"], tuple(file["shape"].tolist())
        if len(shape) == 2:
            return csr_array((values.astype(float), tuple(coords.astype(np.int32))), shape=shape)
        if self.family == "rectangular":
            return tenrho.Tensor(coords, values, shape=shape)
        return tenrho.Tensor(coords, values, shape[0])

    def solve(self, A, **options):
        """The solver's Result."""
        if self.family == "rectangular":
            return tenrho.singular_value(A, **options)._solved
        return tenrho.spectral_radius(A, **options)

    def is_solved_by(self, result):
        """The known values have 9 digits."""
        return result.converged and abs(result.value / self.value - 1) < 2e-9


def inputs():
    """All of them, or none where the corpus is absent."""
    if not FOLDER.is_dir():
        return []
    with open(FOLDER / "index.csv", newline="") as file:
        rows = [row for row in csv.DictReader(file) if row["value"]]
    return [Input(row["name"], float(row["value"]), k % 3 == 2) for k, row in enumerate(rows)]


def cyclic_shifts(T):
    """The square tensor that holds each entry of a rectangular one once for each mode as head."""
    coords = T.coords + np.cumsum([0, *T.shape[:-1]])[:, None]
    shifts = np.hstack([np.roll(coords, k, axis=0) for k in range(len(coords))])
    return tenrho.Tensor(shifts, np.tile(T.values, len(coords)), sum(T.shape))
