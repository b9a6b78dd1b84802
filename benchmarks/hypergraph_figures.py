"""The tables of docs/hypergraphs.md: python benchmarks/hypergraph_figures.py [DATA_FOLDER]"""

import sys
import time
import timeit
from functools import partial
from pathlib import Path

import numpy as np

import tenrho
from tenrho.threads import limited_to
from tenrho.wide import Wide

FILES = {
    "email-Enron": "simplex/email-Enron-nverts*",
    "NDC-classes": "simplex/NDC-classes-nverts*",
    "tags-ask-ubuntu": "simplex/tags-ask-ubuntu-nverts*",
    "contact-primary-school": "edgelist/*contact-primary-school*",
    "house-committees": "edgelist/*house-committees*",
    "walmart-trips": "edgelist/*walmart-trips*",
    "mathoverflow-answers": "edgelist/*mathoverflow-answers*",
    "ibm01": "hgr/ibm01.hgr",
}


def row(*cells):
    print("|", " | ".join(cells), "|", flush=True)


def accuracy():
    """A constant x makes the ratios the degrees, and lets no rounding errors average out."""
    row("Order", "Other edge", "Worst error", "Bound")
    for order, size in (2000, 2), (2000, 1000), (100_000, 2), (100_000, 2000), (100_000, 50_000):
        edges = tenrho.Hypergraph([range(size), range(size, size + order)])._operator
        ratios = [edges.ratios(Wide(np.full(edges.n, x))).floats() for x in np.linspace(0.5, 1, 20)]
        error = np.abs(np.subtract(ratios, 1)).max()
        row(f"{order:,}", f"{size:,}", f"{error:.0e}", f"{edges.rounding:.1e}")


def xgi_row_sums():
    from xgi.utils.tensor import ttsv1

    row("Order", "Worst error of XGI's row sums")
    for order in 10, 20, 30, 40:
        sums = [
            ttsv1({v: [0] for v in range(k)}, {0: set(range(k))}, order, np.ones(k))
            for k in range(1, order + 1)
        ]
        row(str(order), f"{np.abs(np.concatenate(sums) - 1).max():.0e}")


def public(folder):
    """Processor time on one thread."""
    row("Hypergraph", "Nodes", "Order", "Radius", "Product, ms", "Iterations", "Solve, s")
    for name, pattern in FILES.items():
        H = tenrho.read(min(folder.glob(pattern)))
        start = time.thread_time()
        result = tenrho.spectral_radius(H, threads=1)
        solve = time.thread_time() - start
        x = np.random.default_rng(0).uniform(0.9, 1, H.n)
        with limited_to(1):
            product = min(timeit.Timer(partial(H.apply, x), timer=time.thread_time).repeat(7, 1))
        counts = f"{H.n:,}", f"{H.order:,}", f"{result.value:#.10g}"
        row(name, *counts, f"{product * 1e3:.2g}", str(result.iterations), f"{solve:.2g}")


if __name__ == "__main__":
    accuracy()
    xgi_row_sums()
    public(Path(sys.argv[1] if len(sys.argv) > 1 else "../shared/data"))
