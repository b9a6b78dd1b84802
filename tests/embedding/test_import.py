import json
import sys

import pytest

from tests.embedding.hosts import run_script

# What NumPy and SciPy do when they are first imported is not ours, so they come first.
_STATE = """
import atexit, decimal, gc, json, locale, logging, multiprocessing, os, random, signal, sys
import threading, warnings
import numpy as np, scipy.sparse.csgraph, scipy.sparse.linalg

def state():
    return {name: repr(value) for name, value in dict(
        environment=dict(os.environ),
        folder=os.getcwd(),
        paths=(sys.path, sys.meta_path),
        hooks=(sys.excepthook, warnings.showwarning, sys.stdout, sys.stderr),
        limits=(sys.getrecursionlimit(), sys.getswitchinterval(), sys.get_int_max_str_digits()),
        collector=(gc.isenabled(), gc.get_threshold()),
        exits=atexit._ncallbacks(),
        filters=warnings.filters,
        logging=(logging.root.level, logging.root.handlers),
        signals=[signal.getsignal(number) for number in signal.valid_signals()],
        locale=locale.setlocale(locale.LC_ALL),
        decimal=decimal.getcontext(),
        start_method=multiprocessing.get_start_method(allow_none=True),
        threads=threading.enumerate(),
        random=(random.getstate(), np.random.get_state()[1:3]),
        numpy=(np.geterr(), np.get_printoptions()),
        subnormals=float("5e-324") * 2,
    ).items()}

before = state()
"""

_CALLS = """
H = tenrho.Hypergraph([[1, 2, 3], [3, 4]])
for A in H, tenrho.gallery.loose_path(500).tensor:
    tenrho.spectral_radius(A), tenrho.centrality(A), tenrho.partition(A), str(tenrho.classify(A))
tenrho.hopm(H)
tenrho.write(path, H)
tenrho.read(path)
"""


@pytest.mark.parametrize("calls", ["", _CALLS], ids=["import", "calls"])
def test_no_global_state_changes_and_nothing_is_printed(calls, tmp_path):
    script = f"""{_STATE}
import tenrho
path = {str(tmp_path / "edges.json")!r}
{calls}
print([name for name, value in state().items() if value != before[name]])
"""
    assert run_script(script) == ("[]\n", "")


def test_import_loads_no_package_but_numpy_and_scipy_sparse():
    script = """
import json, sys, numpy, scipy.sparse
before = set(sys.modules)
import tenrho
print(json.dumps(sorted(set(sys.modules) - before)))
"""
    ours = {"tenrho", *sys.stdlib_module_names}
    loaded = {name.partition(".")[0] for name in json.loads(run_script(script)[0])}
    assert {name for name in loaded - ours if not name.startswith("_cython")} == set()
