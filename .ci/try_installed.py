"""Try an installed tenrho. It needs no extra. Give --serial if it was built without threads."""

import importlib.metadata
import importlib.resources
import importlib.util
import json
import math
import platform
import subprocess
import sys
import sysconfig
from pathlib import Path

import numpy as np

import tenrho


def command(*arguments):
    script = Path(sysconfig.get_path("scripts"), "tenrho")
    return subprocess.check_output([script, *arguments], text=True).strip()


package = importlib.resources.files(tenrho)
assert "site-packages" in str(package), package
assert (package / "py.typed").is_file() and (package / "_kernels/tensor/product.pyi").is_file()

demo, version = json.loads(command("demo", "--json")), command("--version")
assert math.isclose(demo["example"]["value"], 1 + math.sqrt(15), rel_tol=1e-10), demo
assert demo["generated"]["converged"], demo
assert demo["openmp"] == ("--serial" not in sys.argv) == ("serial" not in version), version

# The hub's sum is accurate only if the compiler has kept the compensation. At the eigenvector
# its error would be far wider than the bounds.
leaves = np.arange(1, 1001**2 + 1)
star = tenrho.Hypergraph(np.column_stack([np.zeros_like(leaves), leaves]))
result = tenrho.spectral_radius(star, x0=np.append(1, np.full(len(leaves), 1 / 1001)))
assert result.lower <= 1001 <= result.upper, result

result = tenrho.spectral_radius([[0, 2.0**-1040], [2.0**1000, 0]])
assert 0 < result.lower <= 2.0**-20 <= result.upper, result

# NetworkX finds the backend through the wheel's entry points, and does not load tenrho until then.
(info,) = importlib.metadata.entry_points(group="networkx.backend_info", name="tenrho")
(backend,) = importlib.metadata.entry_points(group="networkx.backends", name="tenrho")
assert "pagerank" in info.load()()["functions"] and callable(backend.load().can_run)
if importlib.util.find_spec("networkx"):
    script = """
import sys, networkx as nx
assert not {"numpy", "scipy", "tenrho"} & set(sys.modules)
print(nx.pagerank(nx.star_graph(3), max_iter=1, backend="tenrho")[0])
"""
    hub = float(subprocess.check_output([sys.executable, "-c", script]))
    assert math.isclose(hub, (1 + 3 * 0.85) / (4 * 1.85), rel_tol=1e-6), hub

print(f"{version} on Python {platform.python_version()}, threads: {demo['threads']}")
