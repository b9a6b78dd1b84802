"""The corpus, by family.

Each time is divided by that of a unit, measured in the same run. For a matrix the unit is ARPACK,
at tol=1e-10 from the vector of ones. For the rest it is one `apply`, and for a rectangular tensor
that of the square tensor of its cyclic shifts. A cell gives the geometric mean and the worst input.
"""

import statistics
import sys
import warnings
from functools import partial

from benchmarks.compare.graphs import arpack
from benchmarks.compare.harness import Figure, Ratio, in_turn, is_wanted, print_section
from benchmarks.corpus.inputs import FAMILIES, cyclic_shifts, inputs
from benchmarks.suite.inputs import moderate


def measured(given):
    A = given.load()
    if given.family in ("graph", "digraph"):
        unit, repeats = arpack(A), 1
    else:
        T = cyclic_shifts(A) if given.family == "rectangular" else A
        product, repeats = partial(T.apply, moderate(T)), 5
        product()  # the first one lays out the entries

        def unit():
            return [product() for _ in range(repeats)]

    calls = [partial(given.solve, A)]
    if given.family != "rectangular":
        calls.append(partial(given.solve, A, vector=False))
    (theirs, *ours), (_, *results) = in_turn(unit, *calls)
    assert all(map(given.is_solved_by, results)), given.name
    return theirs / repeats, [Ratio(time * repeats / theirs) for time in ours], results[0]


def summary(ratios):
    return f"{Ratio(statistics.geometric_mean(ratios))}; {Ratio(max(ratios))}" if ratios else ""


def rows():
    seen = []
    for given in (given for given in inputs() if is_wanted(given.name)):
        unit, ratios, result = measured(given)
        seen.append((given, ratios))
        yield {
            "Input": given.name + " (held out)" * given.held_out,
            "Unit": Figure(unit),
            "Default": ratios[0],
            "`vector=False`": str(ratios[1]) if len(ratios) > 1 else "-",
            "`vector_error`": f"{result.vector_error:.0e}",
            "Methods": ", ".join(dict.fromkeys(phase.method for phase in result.work[1:-1])),
        }
    for family in FAMILIES:
        row = {"Family": family}
        for title, parts in ("all", (False, True)), ("tuned on", (False,)), ("held out", (True,)):
            chosen = [r for given, r in seen if given.family == family and given.held_out in parts]
            row[f"Default, {title}"] = summary([ratios[0] for ratios in chosen])
            row[f"`vector=False`, {title}"] = summary([r[1] for r in chosen if len(r) > 1])
        yield row


def times():
    with warnings.catch_warnings(action="ignore"):
        print_section(sys.modules[__name__])
