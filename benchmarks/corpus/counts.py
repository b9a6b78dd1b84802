"""Each input must converge to its known value within a recorded count of products."""

import csv
import math
import warnings
from pathlib import Path

from benchmarks.compare.harness import is_wanted
from benchmarks.corpus.inputs import inputs

RECORD = Path(__file__).with_name("products.csv")

# The path of an iteration depends on rounding in the C library, and so a little on the platform.
_ROOM = 1.3


def products(result):
    return sum(phase.products for phase in result.work)


def solved():
    """Each input, with its default result and the one for the radius alone."""
    for given in (given for given in inputs() if is_wanted(given.name)):
        A = given.load()
        with warnings.catch_warnings(action="ignore"):
            whole = given.solve(A)
            alone = whole if given.family == "rectangular" else given.solve(A, vector=False)
        yield given, whole, alone


def record():
    with open(RECORD, "w", newline="") as file:
        rows = csv.writer(file, lineterminator="\n")
        rows.writerow(["name", "default", "radius alone", "vector proven"])
        for given, whole, alone in solved():
            most = (math.ceil(_ROOM * products(result)) + 5 for result in (whole, alone))
            rows.writerow([given.name, *most, "yes" if whole.vector_error <= 1e-6 else "no"])


def check():
    with open(RECORD, newline="") as file:
        recorded = {row["name"]: row for row in csv.DictReader(file)}
    passed = failed = 0
    for given, whole, alone in solved():
        row, faults = recorded.get(given.name, {}), []
        for key, result in ("default", whole), ("radius alone", alone):
            if not given.is_solved_by(result):
                faults.append(f"{key}: {result!r} is not {given.value}")
            if products(result) > float(row.get(key, "inf")):
                faults.append(f"{key}: {products(result)} products, over {row[key]}")
        if row.get("vector proven") == "yes" and whole.vector_error > 1e-6:
            faults.append(f"vector_error is {whole.vector_error:.1e}")
        if faults:
            print(given.name, *faults, sep="\n  ")
        passed, failed = passed + (not faults), failed + bool(faults)
    print(f"corpus: {passed} passed, {failed} failed")
    return int(failed > 0)
