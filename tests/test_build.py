"""No flag from the environment changes the kernels' arithmetic, or the host's."""

import os
import runpy
import shutil
import subprocess
import sys

import pytest

from tests.embedding.hosts import ROOT, linux_only

pytestmark = linux_only

_PROBE = """
double lost(double total, double term) { return term - ((total + term) - total); }
double fused(double a, double b, double c) { return a * b + c; }
double third(double a) { return a / 3.0; }
double tenth(void) { return 0.1; }
int is_nan(double a) { return a != a; }
"""

_BUILD_AND_RUN = """
import ctypes, glob, math, runpy, setuptools
setuptools.setup(
    script_args=["-q", "build_ext", "--inplace"],
    cmdclass={"build_ext": runpy.run_path("setup.py")["BuildKernels"]},
    ext_modules=[setuptools.Extension("probe", ["probe.c"])],
    packages=[],
)
least, probe = math.ulp(0.0), ctypes.CDLL(glob.glob("./probe*.so")[0])
assert least + least > 0, "loading the module turned flushing on"
assert probe.is_nan(ctypes.c_double(math.nan))
for name, arguments, expected in [
    ("lost", [1, 2**-60], 2**-60),
    ("fused", [1 + 2**-30, 1 - 2**-30, -1], 0),
    ("third", [5], 5 / 3),
    ("tenth", [], 0.1),
]:
    probe_function = getattr(probe, name)
    probe_function.restype = ctypes.c_double
    assert probe_function(*map(ctypes.c_double, arguments)) == expected, name
"""


def build(folder, **variables):
    shutil.copy(ROOT / "setup.py", folder)
    shutil.copytree(ROOT / "cython_ext/include", folder / "cython_ext/include")
    (folder / "build/cython").mkdir(parents=True)
    (folder / "probe.c").write_text(_PROBE)
    return subprocess.run(
        [sys.executable, "-c", _BUILD_AND_RUN],
        cwd=folder,
        env=os.environ | {"TENRHO_SANITIZE": "0"} | variables,
        capture_output=True,
        text=True,
    )


@pytest.mark.parametrize(
    "flags",
    [
        "-Ofast -ffast-math -fsingle-precision-constant -march=native",
        "-fassociative-math -fno-signed-zeros -fno-trapping-math -freciprocal-math "
        "-ffinite-math-only -funsafe-math-optimizations -ffp-contract=fast -march=native",
    ],
    ids=["whole", "parts"],
)
def test_fast_math_is_cancelled(flags, tmp_path):
    done = build(tmp_path, CFLAGS=flags, LDFLAGS=flags)
    assert done.returncode == 0, done.stderr


def test_fast_math_that_survives_stops_the_build(tmp_path):
    compiler = tmp_path / "cc"
    compiler.write_text(f'#!/bin/sh\nexec {os.environ.get("CC", "cc")} "$@" -ffast-math\n')
    compiler.chmod(0o755)
    done = build(tmp_path, CC=str(compiler))
    assert done.returncode and "bounds would be false with -ffast-math" in done.stderr


@pytest.mark.parametrize(
    ("variables", "threaded"),
    [
        ({}, True),
        ({"TENRHO_THREADED": "0"}, False),
        ({"TENRHO_OPENMP": "0"}, False),
        ({"TENRHO_THREADED": "1", "TENRHO_OPENMP": "0"}, True),
    ],
)
def test_threads_are_switched_off_by_the_new_name_or_the_old(variables, threaded, monkeypatch):
    for name in "TENRHO_THREADED", "TENRHO_OPENMP":
        monkeypatch.delenv(name, raising=False)
    for name, value in variables.items():
        monkeypatch.setenv(name, value)
    assert runpy.run_path(str(ROOT / "setup.py"))["THREADED"] == threaded
