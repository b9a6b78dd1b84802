"""Time tenrho.read beside numpy.loadtxt on clean .tns files, and measure its peak memory.

    python benchmarks/reading.py [LINES]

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
from suite.files import VALUES, write_lines

import tenrho

READERS = {"tenrho.read": tenrho.read, "numpy.loadtxt": np.loadtxt}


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


def compare(lines):
    # Order 3, with n a tenth of the lines: 16 bytes an entry and 8 an index.
    size = 16 * lines + 8 * (lines // 10)
    for values in VALUES:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "entries.tns")
            write_lines(path, lines, values)
            runs = {reader: [] for reader in READERS}
            for reader in [*READERS] * 3:
                command = [sys.executable, __file__, reader, path]
                runs[reader].append(json.loads(subprocess.check_output(command)))
        for reader, results in runs.items():
            wall, cpu, peak = np.min(results, axis=0)
            print(
                f"{values:8} {reader:14} {wall:6.2f} s, {cpu:6.2f} s of CPU, "
                f"peak {peak / 1e6:4.0f} MB = {peak / size:.2f} times the tensor",
                flush=True,
            )


if __name__ == "__main__":
    if len(sys.argv) == 3:
        measure(*sys.argv[1:])
    else:
        compare(int(float(sys.argv[1])) if len(sys.argv) > 1 else 10**7)
