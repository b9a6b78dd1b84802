"""Each method switched off in turn.

A method is switched off only on the inputs that use it. The cost is the count of products without
it over the count with it. An input fails if it no longer converges, or loses its proof, within ten
times the products. The largest inputs are left out, to keep this to a few minutes.
"""

import statistics
import sys
import warnings
from collections import defaultdict
from contextlib import ExitStack, suppress
from functools import partial
from unittest.mock import patch

import tenrho
from benchmarks.compare.harness import Ratio, is_wanted, print_section
from benchmarks.corpus.counts import products
from benchmarks.corpus.inputs import inputs
from tenrho import gallery
from tenrho.solve import schedule
from tenrho.solve.run import Run

_MOST = 10

GALLERY = {
    "loose path": partial(gallery.loose_path, 3000),
    "grid": partial(gallery.grid_power, 60),
    "cycle": partial(gallery.weighted_cycle, 5000),
    "broom": partial(gallery.broom, 100, 2000),
    "drift": partial(gallery.drift_matrix, 2000),
    "core and tail": partial(gallery.core_and_tail, 5000, 50_000, 1000),
    "twin clusters": partial(gallery.twin_clusters, 3000, 30_000, 1e-2),
    "ladder": partial(gallery.ladder, 5000),
    "small blocks": partial(gallery.small_blocks, 20_000),
}


def calls():
    for given in (given for given in inputs() if is_wanted(given.name)):
        A = given.load()
        if (A.nnz if hasattr(A, "nnz") else A._operator.cost.arcs) < 300_000:
            yield given.name, partial(given.solve, A)
            if given.family in ("graph", "digraph", "tensor"):
                yield f"{given.name}, radius alone", partial(given.solve, A, vector=False)
    for name in filter(is_wanted, GALLERY):
        yield name, partial(tenrho.spectral_radius, GALLERY[name]().tensor)


class TooDear(Exception):
    pass


def without(name, call, result):
    """The cost of the call without a method, and whether it did as well."""
    spend, spent = Run.spend, 0.0

    def kept(table):
        return tuple(row for row in table if row.method.name != name)

    def limited(run, count):
        nonlocal spent
        if (spent := spent + count) > _MOST * products(result):
            raise TooDear
        spend(run, count)

    with ExitStack() as stack, suppress(TooDear):
        for tables in schedule.BLOCKS, schedule.EXTENSION:
            stack.enter_context(patch.dict(tables, auto=kept(tables["auto"])))
        stack.enter_context(patch.object(schedule, "TIMES", kept(schedule.TIMES)))
        stack.enter_context(patch.object(Run, "spend", limited))
        other = call()
        proven = (other.vector_error or 0) <= max(result.vector_error or 0, 1e-6)
        return products(other) / products(result), other.converged and proven
    return _MOST, False


def rows():
    costs, failures = defaultdict(dict), defaultdict(list)
    for name, call in calls():
        result = call()
        used = {phase.method for phase in result.work if phase.iterations or phase.job == "proof"}
        for method in used - {"start", "certificate"}:
            costs[method][name], as_well = without(method, call, result)
            failures[method] += [name] * (not as_well)
    for method, cost in sorted(costs.items()):
        worst = max(cost, key=cost.get)
        yield {
            "Method": method,
            "Calls that use it": len(cost),
            "Mean cost": Ratio(statistics.geometric_mean(cost.values())),
            "Worst cost": Ratio(cost[worst]),
            "On": worst,
            "Fails without it": len(failures[method]),
        }


def ablation():
    with warnings.catch_warnings(action="ignore"):
        print_section(sys.modules[__name__])
