import argparse
import importlib
import os
import platform

SECTIONS = ["products", "structure", "solves", "hypergraphs", "large", "overhead"]


def main():
    parser = argparse.ArgumentParser(
        description="Time tenrho beside the alternatives, on two threads."
    )
    parser.add_argument(
        "sections", nargs="*", help=f"some of {', '.join(SECTIONS)}; by default all"
    )
    chosen = parser.parse_args().sections or SECTIONS
    if unknown := set(chosen) - set(SECTIONS):
        parser.error(f"no section named {', '.join(unknown)}")

    # These are read once, when the libraries load.
    os.environ["OMP_NUM_THREADS"] = os.environ["OPENBLAS_NUM_THREADS"] = "2"
    numpy, scipy = map(importlib.import_module, ["numpy", "scipy"])
    python = platform.python_version()
    print(f"Python {python}, NumPy {numpy.__version__}, SciPy {scipy.__version__}\n")
    print(importlib.import_module("benchmarks.compare.harness").HEADER)
    for section in chosen:
        for row in importlib.import_module(f"benchmarks.compare.{section}").rows():
            print(row, flush=True)


if __name__ == "__main__":
    main()
