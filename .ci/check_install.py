"""Install the last commit in every way that users do, outside the checkout, and try it there.

Each build has a Python of its own, so that four builds cover four Pythons. With CC="ccache gcc",
clang goes through ccache too. The cases for ARM and Windows run under emulation: see emulation.py.
"""

import argparse
import os
import shutil
import sys
import tempfile
import time
import tomllib
from functools import cache
from pathlib import Path
from typing import NamedTuple

# The tests load this file by its path, which does not put its folder on sys.path.
sys.path.append(str(Path(__file__).resolve().parent))
from emulation import Arm, Machine, Windows
from tools import Failure, environment, install_from_debian, run

ROOT = Path(__file__).resolve().parents[1]

# The newest for which NumPy, SciPy and Numba, which sparse needs, all have wheels.
NEWEST_PYTHON = "3.15"

DEVELOPERS_EXTRAS = {"test", "docs", "compare", "fuzz", "dev"}
TEST_TOOLS = ["pytest", "pytest-xdist", "hypothesis", "mpmath", "threadpoolctl"]
# Libraries that the tests compare with. No recent HyperNetX allows the lowest dependencies.
PEERS = ("hypergraphx", "networkx", "pyttb", "xgi")

# What another compiler or interpreter could break.
KERNEL_TESTS = (
    "tests/tensor/test_rows.py",
    "tests/hypergraph/test_product.py",
    "tests/solve/test_bounds.py",
    "tests/embedding/test_float_mode.py",
    "tests/embedding/test_openmp_hosts.py",
    "tests/embedding/test_pool.py",
    "tests/embedding/test_threadpoolctl.py",
)
# What another processor or system could break. The pool's own test runs outside pytest there.
PLATFORM_TESTS = (
    "tests/tensor/test_rows.py",
    "tests/hypergraph/test_product.py",
    "tests/relatives/test_rounding.py",
    "tests/solve/test_bounds.py",
    "tests/embedding/test_float_mode.py",
    "tests/embedding/test_threadpoolctl.py",
)
# What an old library could break: all but the tests of the process, the build and the types.
LIBRARY_TESTS = (
    "tests",
    "--ignore=tests/embedding",
    "--ignore=tests/interop/test_hypergraphs.py",
    "--ignore=tests/test_build.py",
    "--ignore=tests/test_types.py",
)


class Case(NamedTuple):
    source: str
    python: str = "3.11"
    compiler: str = "gcc"
    flags: str = ""
    threaded: bool = True
    #: Whether to install the extras that are meant for users.
    extras: bool = False
    #: What to pin at its least version: "dependencies", with those extras, or "build tools".
    lowest: str = ""
    tests: tuple[str, ...] = ()
    #: What the tests need, besides TEST_TOOLS.
    packages: tuple[str, ...] = ()
    #: The emulated machine to run on, if it is not this one.
    machine: type[Machine] | None = None


CASES = {
    "wheel": Case("wheel"),
    "lowest": Case(
        "wheel", extras=True, lowest="dependencies", tests=LIBRARY_TESTS, packages=PEERS
    ),
    "clang": Case(
        "sdist",
        "3.12",
        compiler="clang",
        flags="-ffast-math",
        tests=(*KERNEL_TESTS, "tests/test_build.py"),
        packages=("Cython", "setuptools"),
    ),
    "git-serial": Case("git", "3.13", threaded=False, lowest="build tools"),
    "newest": Case(
        "sdist",
        NEWEST_PYTHON,
        extras=True,
        tests=(*KERNEL_TESTS, "tests/test_docs.py"),
        packages=("xgi",),
    ),
    "aarch64": Case("wheel", machine=Arm, tests=PLATFORM_TESTS),
    # pip reads the dependencies' markers for this machine, and so misses what Windows alone needs.
    "windows": Case("wheel", machine=Windows, tests=PLATFORM_TESTS, packages=("colorama",)),
}


@cache
def sdist():
    python, pip = environment("tools", CASES["wheel"].python)
    run(*pip, "install", "--no-compile", "build")
    run(*python, "-m", "build", "--sdist", "--outdir", "dist", "clone")
    (made,) = Path("dist").glob("*.tar.gz")
    return made.absolute()


def artefact(source, pip):
    """What pip is given. The wheel is made from the sdist, which shows that nothing is left out."""
    if source == "git":
        return f"git+{Path('clone').absolute().as_uri()}"
    if source == "sdist":
        return sdist()
    if not any(Path("dist").glob("*.whl")):
        run(*pip, "wheel", "--no-deps", "--no-cache-dir", "--wheel-dir", "dist", sdist())
    return next(Path("dist").glob("*.whl"))


def requirements(case, project):
    """What is installed beside tenrho: the extras, and the pins."""
    settings = tomllib.loads((project / "pyproject.toml").read_text())
    extras = settings["project"]["optional-dependencies"]
    names = sorted(extras.keys() - DEVELOPERS_EXTRAS) if case.extras else []
    lines = [line for name in names for line in extras[name]]
    if not case.lowest:
        return lines
    lines += {
        "dependencies": settings["project"]["dependencies"],
        "build tools": settings["build-system"]["requires"],
    }[case.lowest]
    if unbounded := [line for line in lines if ">=" not in line]:
        raise Failure(f"pyproject.toml gives no lowest version of {unbounded}")
    return [line.replace(">=", "==") for line in lines]


def install_here(name, case, **build):
    """The command that runs a new environment's Python, with tenrho installed."""
    if case.compiler == "clang":
        # The tests build a host that uses the compiler's OpenMP.
        install_from_debian("clang", "libomp-dev")
    python, pip = environment(name, case.python)
    install, beside = [*pip, "install", "--no-compile"], requirements(case, Path("clone"))
    if case.lowest == "build tools":
        run(*install, *beside)
        install.append("--no-build-isolation")
    flags = {"CFLAGS": case.flags} if case.flags else {}
    # pip keeps the wheels that it builds from a commit, whatever they were built with.
    install += ["--no-cache-dir"] * (case.source == "git")
    wanted = [artefact(case.source, pip), *beside, *TEST_TOOLS * bool(case.tests), *case.packages]
    run(*install, *wanted, **build, **flags)
    print(f"{name}: built by {case.compiler}", *flags.values(), *beside)
    return python


def install_emulated(name, case, folder, jobs):
    """The command that runs an emulated machine's Python, with tenrho installed."""
    machine = case.machine(folder / name, case.python)
    machine.install(Path("clone").absolute(), [*TEST_TOOLS, *case.packages], jobs)
    print(f"{name}: built by {machine.compiler}")
    machine.stress_pool()
    print(f"{name}: the pool passed its stress test")
    return (machine.python,)


def check(name, case, options):
    cached = os.environ.get("CC", "").startswith("ccache ")
    build = {"CC": "ccache " * cached + case.compiler, "TENRHO_THREADED": f"{case.threaded:d}"}
    if case.machine:
        python = install_emulated(name, case, options.cache or Path.cwd(), options.jobs)
    else:
        python = install_here(name, case, **build)
    report = run(*python, "clone/.ci/try_installed.py", *["--serial"] * (not case.threaded))
    print(f"{name}: {report}")
    if case.tests:
        workers = [f"-n{options.jobs}", "--dist=worksteal"] if options.jobs > 1 else []
        pytest = *python, "-m", "pytest", "-q", *workers
        output = run(*pytest, *case.tests, folder="clone", OMP_WAIT_POLICY="passive", **build)
        *lines, total = output.splitlines()
        print(*(line for line in lines if line.startswith("SKIPPED")), total, sep="\n")
    if options.file:
        print(run(*python, "-m", "tenrho", "radius", options.file))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", nargs="+", choices=CASES, default=list(CASES))
    parser.add_argument("--file", type=os.path.abspath, help="also run 'tenrho radius' on this")
    parser.add_argument("--keep", action="store_true", help="do not delete the environments")
    parser.add_argument(
        "--cache",
        type=lambda name: Path(name).absolute(),
        help="keep the emulated machines and their builds in this folder, for the next run",
    )
    parser.add_argument(
        "--jobs",
        type=int,
        default=min(os.cpu_count(), 4),
        help="how many processes run the tests, and compile for an emulated machine",
    )
    arguments = parser.parse_args()
    sys.stdout.reconfigure(line_buffering=True)
    scratch, failed = tempfile.mkdtemp(prefix="tenrho-"), []
    try:
        os.chdir(scratch)
        run("git", "clone", "--quiet", ROOT, "clone")
        for name in arguments.only:
            started = time.monotonic()
            try:
                check(name, CASES[name], arguments)
                print(f"{name}: passed in {time.monotonic() - started:.0f} s")
            except Failure as failure:
                print(f"{name}: {failure}")
                failed.append(name)
    finally:
        if arguments.keep:
            print(f"The environments are in {scratch}")
        else:
            shutil.rmtree(scratch)
    if failed:
        sys.exit(f"failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
