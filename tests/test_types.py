"""The public types, as help(), dir() and a user's type checker see them."""

import ast
import inspect
import os
import re
import subprocess
import sys
from collections import Counter
from pathlib import Path

import pytest

import tenrho
from tests.embedding.hosts import run_script

PACKAGE = Path(tenrho.__file__).parent
PUBLIC = {name: getattr(tenrho, name) for name in dir(tenrho) if not name.startswith("_")}


def returned():
    known, steps = tenrho.gallery.sunflower(2), []
    T = known.tensor
    result = tenrho.spectral_radius(T, callback=steps.append)
    on_dask = tenrho.distributed.from_arrays([[0, 1], [1, 0]])
    structure = tenrho.partition(T), tenrho.classify(T), tenrho.Hypergraph([[0, 1]])
    structure += tenrho.centrality(T), tenrho.singular_value(T), tenrho.sensitivity(T)
    return known, T, result, result.history, steps[0], tenrho.hopm(T), on_dask, *structure


def test_what_is_returned_is_public_and_describes_each_attribute():
    for made in returned():
        kind = type(made)
        assert PUBLIC[kind.__name__] is kind
        section = inspect.getdoc(kind).partition("Attributes\n----------\n")[2]
        described = set(re.findall(r"\w+", " ".join(re.findall(r"^(\w.*) : ", section, re.M))))
        names = {name for name in dir(made) if not name.startswith("_")}
        assert {name for name in names if not callable(getattr(made, name))} <= described, kind


def test_what_is_raised_is_public(tmp_path):
    path = tmp_path / "a.tns"
    with pytest.raises(tenrho.MissingFile):
        tenrho.read(path)
    path.write_text("1 2 -3.5\n")
    with pytest.raises(tenrho.ReadError):
        tenrho.read(path)


def test_dir_lists_the_public_names_alone():
    modules = "batch", "distributed", "gallery", "plot"
    assert set(PUBLIC) == {*tenrho.__all__, "DistributedTensor", *modules}


def test_help_and_import_star_need_no_extra():
    script = """
import pydoc, sys
sys.modules.update(dask=None, distributed=None, matplotlib=None)
import tenrho
from tenrho import *
print("class Result" in pydoc.plain(pydoc.render_doc(tenrho)))
"""
    assert run_script(script) == ("True\n", "")


def test_a_list_of_results_prints_on_one_line():
    printed = str([tenrho.spectral_radius([[2]]), tenrho.hopm([[3]])])
    fields = r"lower=[\d.]+, upper=[\d.]+, converged=True"
    assert re.fullmatch(rf"\[Result\(value=2, {fields}\), Estimate\(value=3, {fields}\)\]", printed)


def test_docstrings_are_numpydoc():
    other = re.compile(r"^ *(Args|Arguments|Returns|Yields|Raises|Examples?):$|:param ", re.M)
    assert [path for path in PACKAGE.rglob("*.py") if other.search(path.read_text("utf-8"))] == []


def test_no_two_classes_share_a_name():
    trees = (ast.parse(path.read_text("utf-8")) for path in PACKAGE.rglob("*.py"))
    nodes = (node for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef))
    counts = Counter(node.name.lstrip("_") for node in nodes)
    assert [name for name, count in counts.items() if count > 1] == []


PROGRAM = """\
import tenrho

A = [[0, 4], [1, 0]]
result: tenrho.Result = tenrho.spectral_radius(A, method="newton")
total: float = tenrho.spectral_radius(A).vector.sum()
score: float = tenrho.centrality(A)[0]
known: tenrho.Known = tenrho.gallery.sunflower(3)
tenrho.spectral_radius(A, method="newtn")  # wrong
tenrho.spectral_radus(A)  # wrong
solve = tenrho.spectral_radus  # wrong
from tenrho import spectral_radus  # wrong
tenrho.gallery.sunflowr(3)  # wrong
tenrho.centrality(A, kind="clik")  # wrong
tenrho.centrality(A, method="newtn")  # wrong
result.vectr  # wrong
"""


def test_a_type_checker_finds_the_mistakes_and_nothing_else(tmp_path):
    (tmp_path / "program.py").write_text(PROGRAM)
    # The extras have no part in this program, and following them would triple the time.
    extras = [
        "dask",
        "distributed",
        "matplotlib",
        "pandas",
        "pyarrow",
        "scipy",
        "narwhals",
        "networkx",
        "sparse",
    ]
    skipped = ",".join(f"{name}.*" for name in extras)
    (tmp_path / "mypy.ini").write_text(f"[mypy]\n[mypy-{skipped}]\nfollow_imports = skip\n")
    command = [sys.executable, "-m", "mypy", "--cache-dir", os.devnull, "program.py"]
    environment = os.environ | {"PYTHONPATH": str(PACKAGE.parent)}
    done = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    wrong = [str(k) for k, line in enumerate(PROGRAM.splitlines(), 1) if line.endswith("# wrong")]
    assert re.findall(r":(\d+): error", done.stdout) == wrong, done.stdout + done.stderr
