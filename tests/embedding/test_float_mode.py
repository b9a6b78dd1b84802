"""A host may flush subnormal numbers to zero, or round in one direction."""

import inspect
import pickle
from importlib.util import find_spec

import numpy as np
import pytest
import scipy.sparse

import tenrho
from tenrho import float_mode, gallery
from tests.embedding.float_modes import MODES, in_mode, needs_float_modes, observed_mode
from tests.embedding.hosts import run_script
from tests.embedding.workloads import digest

pytestmark = needs_float_modes

SMALL, LARGE = 2.0**-1040, 2.0**1000
MATRIX = np.array([[0, SMALL], [LARGE, 0]])  # its radius is 2^-20


@pytest.mark.parametrize("mode", MODES)
def test_the_bounds_hold_and_the_mode_is_given_back(mode):
    with in_mode(mode):
        result = tenrho.spectral_radius(MATRIX)
        assert observed_mode() == mode
        with pytest.raises(ValueError, match="negative"):
            tenrho.spectral_radius([[1, -5e-324], [1, 1]])
        assert observed_mode() == mode
    assert result.converged and 0 < result.lower <= 2.0**-20 <= result.upper


def tensor():
    """Subnormal entries, and duplicates whose sums round."""
    coords = [[0, 1, 1, 1, 2, 2], [1, 2, 2, 0, 0, 0], [1, 2, 2, 0, 0, 0]]
    return tenrho.Tensor(coords, [SMALL, 0.1, 0.7, 1e-30, SMALL, SMALL])


def hypergraph():
    return tenrho.Hypergraph([[0, 1, 2], [2, 3], [3, 2], [3, 4, 5, 6]], [SMALL, 0.1, 0.7, SMALL])


def state(A):
    """Everything that a tensor computes, in arrays."""
    r, estimate = tenrho.spectral_radius(A), tenrho.hopm(A, atol=1e300)
    matrices = tenrho.representation(A), tenrho.majorization(A)
    return [
        A.apply(np.full(A.n, 0.7)),
        [r.lower, r.upper, estimate.lower, estimate.upper],
        r.log_vector,
        *(matrix.data for matrix in matrices),
        tenrho.partition(A).labels,
        tenrho.irreducible_partition(A).labels,
        str(tenrho.classify(A)),
    ]


def stored(A, name):
    tenrho.write(name, A)
    return tenrho.read(name)


SINGLE = np.array([[0, 1e-40], [0.3, 0]], np.float32)
SPARSE = scipy.sparse.coo_array(([SMALL, SMALL, 0.1, 0.7], ([0, 0, 1, 1], [1, 1, 0, 0])))

BUILDS = {
    "Tensor": tensor,
    "induced": lambda: tensor().induced([2, 1, 0]),
    "to_coo": lambda: tenrho.as_tensor(tensor().to_coo()),
    "pickled Tensor": lambda: pickle.loads(pickle.dumps(tensor())),
    "single precision": lambda: tenrho.as_tensor(SINGLE),
    "duplicates in SciPy": lambda: tenrho.as_tensor(SPARSE),
    "Hypergraph": hypergraph,
    "uniform": lambda: hypergraph().uniform(2, subsets=True),
    "with_sizes": lambda: hypergraph().with_sizes(2, 3),
    "largest_component": lambda: hypergraph().largest_component(),
    "degrees": lambda: tenrho.Tensor([range(7), range(7)], hypergraph().degrees),
    "pickled Hypergraph": lambda: pickle.loads(pickle.dumps(hypergraph())),
    "tns": lambda: stored(tensor(), "a.tns"),
    "npz": lambda: stored(tensor(), "a.npz"),
    "mtx": lambda: stored(tenrho.as_tensor(SPARSE), "a.mtx"),
    "hif": lambda: stored(hypergraph(), "a.json"),
    "gallery": lambda: gallery.scaled(gallery.weighted_cycle(5), 1e-310).tensor,
}


@pytest.mark.parametrize("name", BUILDS)
def test_the_mode_changes_no_bit(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    expected = digest(*state(BUILDS[name]()))
    for mode in MODES:
        with in_mode(mode):
            found = state(BUILDS[name]())
        assert digest(*found) == expected, mode


def public_functions():
    on_dask = [tenrho.distributed] if find_spec("distributed") else []
    for module in tenrho, gallery, tenrho.plot, *on_dask:
        for name in module.__all__:
            if inspect.isfunction(function := getattr(module, name)):
                yield pytest.param(function, id=f"{module.__name__}.{name}")


@pytest.mark.parametrize("function", list(public_functions()))
def test_flushing_that_cannot_be_turned_off_is_refused(function, monkeypatch):
    """Each function sees to the mode before it looks at its arguments."""
    parameters = inspect.signature(function).parameters.values()
    required = [p for p in parameters if p.default is p.empty and p.kind != p.VAR_KEYWORD]
    monkeypatch.setattr(float_mode, "set_default", lambda: None)
    with in_mode("flush"), pytest.raises(FloatingPointError, match="flushing"):
        function(*[MATRIX] * len(required))


@pytest.mark.parametrize("solve", [tenrho.spectral_radius, tenrho.centrality])
def test_a_callback_runs_in_the_mode_of_the_host(solve):
    seen = set()
    with in_mode("flush"):
        solve(gallery.paper_example("5.1"), callback=lambda _: seen.add(observed_mode()))
    assert seen == {"flush"}


_HOSTED = """
import hashlib, os, numpy as np, scipy.sparse.csgraph, scipy.sparse.linalg
from importlib.machinery import SourceFileLoader
from tests.embedding.float_modes import in_mode

def get_code(loader, name, cached=SourceFileLoader.get_code):
    if name.startswith("tenrho"):
        return loader.source_to_code(loader.get_data(loader.path), loader.path)
    return cached(loader, name)

SourceFileLoader.get_code = get_code
n = 100_000
coords = [np.arange(n), np.roll(np.arange(n), 1)]
values, x = np.full(n, 2.0**-1040), np.full(n, 1 / 3)

with in_mode(os.environ["HOST_MODE"]):
    import tenrho
    products = [tenrho.Tensor(coords, entries).apply(x) for entries in (values, x)]
    products.append(tenrho.Hypergraph([range(200), [0, 1], [1, 2, 3]]).apply(x[:200]))
constants = sorted(
    (name, key, value.hex())
    for name, module in sys.modules.items() if name.startswith("tenrho")
    for key, value in vars(module).items() if isinstance(value, float)
)
print(hashlib.sha256(np.concatenate(products)).hexdigest(), constants)
"""


def test_the_mode_at_import_and_when_workers_start_leaves_no_trace():
    """Python would otherwise compile a constant in that mode, and a new thread inherits it."""
    default, flush, up = (run_script(_HOSTED, HOST_MODE=m)[0] for m in ("default", "flush", "up"))
    assert default == flush == up != ""
