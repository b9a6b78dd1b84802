import argparse
import os
import sys
from importlib import import_module

JOBS = {
    "times": "time each input, and print a table by family",
    "check": "check each value, and that the count of products is within the recorded one",
    "record": "record the counts of products",
    "ablation": "switch each method off in turn, and print what that costs in products",
}


def main():
    parser = argparse.ArgumentParser(description="Solve the inputs of ../shared/corpus.")
    explained = "; ".join(f"{job}: {text}" for job, text in JOBS.items())
    parser.add_argument("job", nargs="?", default="times", choices=JOBS, help=explained)
    parser.add_argument(
        "-k", metavar="TEXT", action="append", help="only the inputs whose names hold TEXT"
    )
    given = parser.parse_args()
    # These are read once, when the libraries load.
    os.environ.setdefault("OMP_NUM_THREADS", "2")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "2")
    import_module("benchmarks.compare.harness").WANTED[:] = given.k or []
    if not import_module("benchmarks.corpus.inputs").inputs():
        print("skipped: the corpus is not in ../shared/corpus", file=sys.stderr)
        return 0
    module = "counts" if given.job in ("check", "record") else given.job
    return getattr(import_module(f"benchmarks.corpus.{module}"), given.job)()


if __name__ == "__main__":
    sys.exit(main())
