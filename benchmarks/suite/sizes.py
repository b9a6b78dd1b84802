"""Full sizes, or tiny ones under TENRHO_BENCH_QUICK=1 to check that the suite runs."""

import os

QUICK = os.environ.get("TENRHO_BENCH_QUICK") == "1"


def size(full, quick):
    return quick if QUICK else full
