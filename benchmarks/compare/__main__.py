import argparse
import importlib
import os
import platform
import sys
import time

#: Each is a module here. Its docstring is its heading and introduction, and rows() its tables.
SECTIONS = [
    "graphs",
    "meshes",
    "stiff",
    "tiny",
    "batch",
    "hypergraphs",
    "certify",
    "peers",
    "centralities",
    "walks",
    "networkx_backend",
    "families",
    "products",
    "tensors",
    "relatives",
    "editing",
    "large",
    "tables",
    "overhead",
]
ON_REQUEST = ["held_out"]


def arguments():
    parser = argparse.ArgumentParser(
        description="Time tenrho beside the alternatives on two threads, and print Markdown."
    )
    parser.add_argument(
        "sections",
        nargs="*",
        help=f"some of {', '.join(SECTIONS)}, which are the default, and {', '.join(ON_REQUEST)}",
    )
    parser.add_argument(
        "-k", metavar="TEXT", action="append", help="of named inputs, only those that hold TEXT"
    )
    given = parser.parse_args()
    if unknown := set(given.sections) - {*SECTIONS, *ON_REQUEST}:
        parser.error(f"no section named {', '.join(unknown)}")
    return given


def main():
    given = arguments()
    # These are read once, when the libraries load.
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "2"
    modules = "numpy", "scipy", "benchmarks.compare.harness"
    numpy, scipy, harness = map(importlib.import_module, modules)
    harness.WANTED[:] = given.k or []
    python = platform.python_version()
    print(f"Python {python}, NumPy {numpy.__version__}, SciPy {scipy.__version__}")
    for name in given.sections or SECTIONS:
        start = time.perf_counter()
        harness.print_section(importlib.import_module(f"benchmarks.compare.{name}"))
        print(f"<!-- {name} took {time.perf_counter() - start:.0f} s -->", file=sys.stderr)


if __name__ == "__main__":
    main()
