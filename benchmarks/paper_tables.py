"""The paper's Tables 1 and 2, measured beside the printed values.

    python benchmarks/paper_tables.py [--largest 1000000] [--runs 50] [--seed 0]

Table 1 is then carried on to larger n, at ten entries a row.
"""

import argparse
import time
import warnings

import numpy as np

import tenrho

# n, Den, then the printed rho, Per, Ite, Blks, Res and TolCpu.
TABLE_1 = [
    (3, 0.10, 0.148, 0, 6.88, 2.88, 2.0516e-8, 0.30),
    (3, 0.20, 0.409, 14, 17.88, 2.52, 1.3521e-7, 0.38),
    (3, 0.30, 0.671, 36, 25.32, 2.06, 6.2038e-8, 0.44),
    (3, 0.40, 0.787, 44, 27.6, 1.9, 1.4773e-6, 0.41),
    (3, 0.50, 1.113, 66, 31.06, 1.38, 8.1021e-8, 0.42),
    (3, 0.60, 1.032, 72, 33.76, 1.44, 9.8837e-8, 0.44),
    (3, 0.70, 1.196, 78, 31.4, 1.34, 8.6830e-8, 0.47),
    (3, 0.80, 1.244, 80, 37.82, 1.28, 7.3281e-7, 0.50),
    (3, 0.90, 1.528, 86, 33.26, 1.22, 2.1994e-6, 0.44),
    (4, 0.10, 0.368, 14, 19.56, 3.26, 3.5644e-8, 0.47),
    (4, 0.20, 0.554, 24, 27.04, 2.74, 7.1762e-8, 0.48),
    (4, 0.40, 1.060, 62, 42.28, 1.64, 1.6366e-6, 0.50),
    (4, 0.80, 1.945, 90, 35.76, 1.1, 6.5548e-8, 0.47),
    (10, 0.05, 0.466, 14, 51.6, 5.72, 1.8168e-6, 0.94),
    (10, 0.10, 1.214, 56, 49.44, 2.34, 5.5063e-7, 1.05),
    (10, 0.15, 2.363, 78, 40.96, 1.26, 1.5255e-8, 0.98),
    (10, 0.20, 3.124, 88, 31.44, 1.2, 1.2771e-8, 0.95),
    (20, 0.05, 2.537, 56, 39.54, 2.08, 4.8818e-9, 3.58),
    (20, 0.10, 5.606, 86, 31.34, 1.14, 4.7892e-9, 3.28),
    (30, 0.05, 6.103, 80, 31.84, 1.28, 2.9270e-9, 9.42),
    (30, 0.10, 12.173, 84, 27.06, 1.16, 2.6974e-9, 8.02),
    (40, 0.05, 10.698, 82, 28.18, 1.26, 1.8279e-9, 18.02),
    (50, 0.05, 16.740, 94, 27.2, 1.06, 1.3807e-9, 36.80),
]
FORMATS_1 = ".3f", ".0f", ".2f", ".2f", ".1e", ".2f"

# Blk, Ite, then the printed upper bound, lower bound, gap and residual.
TABLE_2 = [
    (1, 1, 6.000, 4.000, 2.000e0, 1.414e0),
    (1, 2, 5.200, 4.571, 6.286e-1, 1.134e-1),
    (1, 3, 4.974, 4.774, 2.002e-1, 3.573e-2),
    (1, 4, 4.905, 4.841, 6.383e-2, 1.143e-2),
    (1, 5, 4.883, 4.863, 2.035e-2, 3.641e-3),
    (1, 6, 4.876, 4.870, 6.491e-3, 1.162e-3),
    (1, 7, 4.874, 4.872, 2.070e-3, 3.704e-4),
    (1, 8, 4.873, 4.873, 6.602e-4, 1.181e-4),
    (1, 9, 4.873, 4.873, 2.106e-4, 3.767e-5),
    (1, 10, 4.873, 4.873, 6.715e-5, 1.201e-5),
    (1, 11, 4.873, 4.873, 2.141e-5, 3.832e-6),
    (1, 12, 4.873, 4.873, 6.830e-6, 1.222e-6),
    (1, 13, 4.873, 4.873, 2.178e-6, 3.897e-7),
    (1, 14, 4.873, 4.873, 6.946e-7, 1.243e-7),
    (2, 1, 4.000, 4.000, 0.0, 0.0),
]
FORMATS_2 = ".3f", ".3f", ".3e", ".3e"

ENTRIES_A_ROW = 10
ATOL = 1e-6


def random_tensor(rng, n, density):
    """As section 6.2 states it: each entry is present with this chance, and uniform in [0, 1]."""
    places = rng.choice(n**3, rng.binomial(n**3, density), replace=False)
    coords = np.stack([places // n**2, places // n % n, places % n])
    return tenrho.Tensor(coords, rng.random(len(places)), n)


def algorithm_3(T, start):
    """The run of Algorithm 1 on T + E for each block, from the vector start(size)."""
    blocks = tenrho.partition(T)
    return [tenrho.hopm(T.induced(block), x0=start(len(block)), atol=ATOL) for block in blocks]


def simulate(rng, n, density, runs):
    """A row of Table 1, then the seconds that spectral_radius took, and the runs that it belies.

    Ite adds up the iterations of all blocks, and Res is that of the dominant block.
    """
    rows, seconds, default_seconds, wrong = [], 0.0, 0.0, 0
    for _ in range(runs):
        T = random_tensor(rng, n, density)
        began = time.perf_counter()
        results = algorithm_3(T, lambda size: 1 - rng.random(size))
        middle = time.perf_counter()
        proven = tenrho.spectral_radius(T)
        seconds += middle - began
        default_seconds += time.perf_counter() - middle
        best = max(results, key=lambda result: result.value)
        wrong += not proven.lower - ATOL <= best.value <= proven.upper + ATOL
        iterations = sum(len(result.history.upper) for result in results)
        whole = 100 * (len(results) == 1)
        rows.append((best.value, whole, iterations, len(results), best.history.residual[-1]))
    return (*np.mean(rows, axis=0), seconds), default_seconds, wrong


def measure_table_2():
    """The printed table starts from all ones, though the text says random."""
    T = tenrho.Tensor([[0, 1, 0, 1, 2], [0, 1, 1, 0, 2], [0, 1, 1, 0, 2]], [1, 1, 3, 5, 4])
    rows = []
    for block, result in enumerate(algorithm_3(T, np.ones), 1):
        history = result.history
        columns = history.upper, history.lower, history.upper - history.lower, history.residual
        rows += [(block, k, *row) for k, row in enumerate(zip(*columns, strict=True), 1)]
    return rows


def beside(measured, printed, formats):
    return [f"{a:{f}} ({b:{f}})" for a, b, f in zip(measured, printed, formats, strict=True)]


def show(title, header, rows):
    """A Markdown table, printed a row at a time."""
    print(f"\n{title}\n\n| {' | '.join(header)} |\n|{'---:|' * len(header)}")
    for row in rows:
        print(f"| {' | '.join(map(str, row))} |", flush=True)


def table_1(rng, runs):
    for n, density, *printed in TABLE_1:
        measured, _, wrong = simulate(rng, n, density, runs)
        row_sum = f"{n * n * density / 2:.2f}"
        yield n, f"{density:.2f}", row_sum, *beside(measured, printed, FORMATS_1), wrong


def table_1_continued(rng, runs, largest):
    n = 100
    while n <= largest:
        count = min(runs, max(3, 1_000_000 // n))
        (*means, seconds), default_seconds, wrong = simulate(rng, n, ENTRIES_A_ROW / n**2, count)
        times = f"{seconds / count:.3f}", f"{default_seconds / count:.3f}"
        yield f"{n:,}", count, *map(format, means, FORMATS_1), *times, wrong
        n *= 10


def table_2():
    for ours, theirs in zip(measure_table_2(), TABLE_2, strict=True):
        yield *ours[:2], *beside(ours[2:], theirs[2:], FORMATS_2)


def main(arguments=None):
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--largest", type=int, default=1_000_000, help="the last n of Table 1")
    parser.add_argument("--runs", type=int, default=50, help="tensors for each row of Table 1")
    parser.add_argument("--seed", type=int, default=0)
    options = parser.parse_args(arguments)
    if options.runs < 1 or options.largest > 2_000_000:
        parser.error("--runs must be positive, and --largest at most 2000000")
    rng = np.random.default_rng(options.seed)
    means = ["rho", "Per", "Ite", "Blks", "Res"]

    print("Printed values are in brackets. Off counts the runs whose rho is more than 1e-6 from")
    print("the proven bounds of spectral_radius.")
    show("Table 2", ["Blk", "Ite", "upper", "lower", "gap", "residual"], table_2())
    with warnings.catch_warnings():
        warnings.simplefilter("always", tenrho.ConvergenceWarning)
        show(
            f"Table 1, means of {options.runs} tensors",
            ["n", "Den", "mean row sum", *means, "total seconds", "Off"],
            table_1(rng, options.runs),
        )
        show(
            f"Table 1 continued, at Den = {ENTRIES_A_ROW} / n^2",
            ["n", "tensors", *means, "seconds each", "spectral_radius, seconds", "Off"],
            table_1_continued(rng, options.runs, options.largest),
        )


if __name__ == "__main__":
    main()
