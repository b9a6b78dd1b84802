"""Time tenrho.read beside NumPy and pandas on clean files, and measure its peak memory.

    python benchmarks/reading.py [LINES]     .tns files, beside numpy.loadtxt
    python benchmarks/reading.py labels      2.4 million memberships, beside pandas

Each run is a new process, and the two alternate. The times are the least of three.
"""

import json
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd
from suite.files import VALUES, factorize, memberships, write_lines

import tenrho

READERS = {
    "tenrho.read": tenrho.read,
    "numpy.loadtxt": np.loadtxt,
    "pandas": lambda path: factorize(pd.read_csv(path)),
}


def peak_bytes():
    # ru_maxrss would begin at the parent's peak on Linux.
    if (status := Path("/proc/self/status")).exists():
        return 1024 * int(status.read_text().partition("VmHWM:")[2].split()[0])
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def measure(reader, path):
    before, wall, cpu = peak_bytes(), time.perf_counter(), time.process_time()
    READERS[reader](path)
    print(
        json.dumps([time.perf_counter() - wall, time.process_time() - cpu, peak_bytes() - before])
    )


def least(peer, path):
    """For tenrho and a peer: the wall time, the CPU time and the growth in peak memory."""
    runs = {"tenrho.read": [], peer: []}
    for reader in [*runs] * 3:
        command = [sys.executable, __file__, reader, path]
        runs[reader].append(json.loads(subprocess.check_output(command)))
    for reader, results in runs.items():
        wall, cpu, peak = np.min(results, axis=0)
        yield f"{reader:14} {wall:6.2f} s, {cpu:6.2f} s of CPU, peak {peak / 1e6:4.0f} MB", peak


def compare_entries(lines, folder):
    # Order 3, with n a tenth of the lines: 16 bytes an entry and 8 an index.
    size = 16 * lines + 8 * (lines // 10)
    for values in VALUES:
        write_lines(path := Path(folder, "entries.tns"), lines, values)
        for line, peak in least("numpy.loadtxt", path):
            print(f"{values:8} {line} = {peak / size:.2f} times the tensor", flush=True)


def compare_labels(folder):
    memberships(2_400_000).to_csv(path := Path(folder, "memberships.csv"), index=False)
    for line, _ in least("pandas", path):
        print(line, flush=True)


if __name__ == "__main__":
    if len(sys.argv) == 3:
        measure(*sys.argv[1:])
    else:
        with tempfile.TemporaryDirectory() as folder:
            if sys.argv[1:] == ["labels"]:
                compare_labels(folder)
            else:
                compare_entries(int(float(sys.argv[1])) if len(sys.argv) > 1 else 10**7, folder)
