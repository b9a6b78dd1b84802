"""Solve a tensor from Parquet on two worker processes, and print what that costs.

    python benchmarks/beyond_memory.py [--entries 5e7] [--n 1e5]

Each stage runs in a fresh process, so that the peak memory is its own. The files, about 14 bytes
an entry, go to a temporary folder and are removed. The exit status is 1 if a target is missed.
"""

import argparse
import multiprocessing
import os
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import psutil
from distributed import Client

import tenrho
import tenrho.distributed
from tenrho.distributed.cluster import local_cluster

COLUMNS = ["i", "j", "k"]
ENTRY_BYTES = 16
WORKERS = 2
MB = 1e6


def write(folder, entries, n, per_file):
    """Uniform coordinates in random order, so that every chunk touches nearly every row."""
    import pandas as pd

    for number, start in enumerate(range(0, entries, per_file)):
        rng, size = np.random.default_rng(number), min(per_file, entries - start)
        table = {name: rng.integers(n, size=size, dtype=np.int32) for name in COLUMNS}
        pd.DataFrame({**table, "v": rng.random(size)}).to_parquet(f"{folder}/{number}.parquet")


def timed(function, *arguments, **options):
    start = time.perf_counter()
    return function(*arguments, **options), time.perf_counter() - start


def in_memory(folder, n, pipe):
    """Send the bounds, and then time a product on two threads whenever asked."""
    import pandas as pd

    table = pd.concat(map(pd.read_parquet, sorted(Path(folder).iterdir())))
    T = tenrho.Tensor(table[COLUMNS].to_numpy().T, table["v"].to_numpy(), n)
    del table
    r, seconds = timed(tenrho.spectral_radius, T, threads=WORKERS)
    pipe.send((r.lower, r.upper, seconds))
    with tenrho.threads.limited_to(WORKERS):
        while (x := pipe.recv()) is not None:
            start = time.process_time()
            pipe.send((timed(T.apply, x)[1], time.process_time() - start))


def peak():
    """The greatest resident memory that this process has had, in bytes."""
    unit = 1 if sys.platform == "darwin" else 1024
    return unit * resource.getrusage(resource.RUSAGE_SELF).ru_maxrss


def processor_time(processes):
    return sum(sum(process.cpu_times()[:2]) for process in processes)


def loopback_bytes():
    counters = psutil.net_io_counters(pernic=True)
    return sum(counter.bytes_sent for name, counter in counters.items() if name.startswith("lo"))


def on_cluster(folder, n, memory_limit, pipe=None):
    """The figures of one solve. The scheduler runs in this process, and counts towards it."""
    with local_cluster(WORKERS, memory_limit) as cluster, Client(cluster) as client:
        pids = [worker.pid for worker in cluster.workers.values()]
        before = psutil.Process().memory_info().rss
        D, reading = timed(tenrho.distributed.read, f"{folder}/*.parquet", COLUMNS, "v", n)
        r, solving = timed(tenrho.spectral_radius, D)
        growth, peaks = peak() - before, client.run(peak).values()
        partitioning = timed(tenrho.partition, D)[1] if pipe else None
        everyone = [psutil.Process(), *map(psutil.Process, client.run(os.getpid).values())]
        x, ours, theirs = np.random.default_rng(0).random(n), [], []
        for _ in range(15 if pipe else 1):
            sent, used = loopback_bytes(), processor_time(everyone)
            seconds = timed(D.apply, x)[1]
            ours.append((seconds, processor_time(everyone) - used, loopback_bytes() - sent))
            if pipe:
                time.sleep(0.05)  # Dask is still releasing the tasks
                pipe.send(x)
                theirs.append(pipe.recv())
        held = client.run(
            lambda dask_worker: sum(ts.nbytes or 0 for ts in dask_worker.state.tasks.values())
        )
        spilled = client.run(lambda dask_worker: dask_worker.data.spilled_total.disk)
        restarts = sum(worker.pid not in pids for worker in cluster.workers.values())
    product, busy, traffic = np.median(ours, axis=0)
    ideal, ideal_busy = np.median(theirs or [(0, 0)], axis=0)
    print(f"  {D}\n  {r.lower!r} <= rho <= {r.upper!r}")
    print(f"  read {reading:.1f} s; solve {solving:.1f} s, {r.iterations} iterations")
    print(f"  a product: {product:.3f} s, {busy:.3f} s of processor, {traffic / MB:.1f} MB sent")
    if pipe:
        print(
            f"  the same in memory, in turn with it: {ideal:.3f} s, {ideal_busy:.3f} s of processor"
        )
        print(f"  the partition alone: {partitioning:.1f} s")
    print(
        f"  chunks: {sum(held.values()) / MB:.0f} MB, {sum(spilled.values()) / MB:.0f} MB on disk"
    )
    print(f"  workers' peaks: {[round(size / MB) for size in peaks]} MB; {restarts} restarted")
    print(f"  this process grew by {growth / MB:.0f} MB", flush=True)
    return r, growth, product, ideal


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--entries", type=float, default=5e7)
    parser.add_argument("--n", type=float, default=1e5)
    parser.add_argument("--per-file", type=float, default=1e6, help="entries in each file")
    parser.add_argument("--limit", type=float, help="MB for each worker when memory is short")
    options = parser.parse_args()
    entries, n = int(options.entries), int(options.n)
    size = ENTRY_BYTES * entries
    # A worker with less than this cannot hold Python, Dask and Arrow.
    limit = options.limit * MB if options.limit else max(0.98 * size / WORKERS, 390 * MB)
    spawn = multiprocessing.get_context("spawn")

    def apart(function, *arguments):
        with ProcessPoolExecutor(1, spawn) as pool:
            return pool.submit(function, *arguments).result()

    with tempfile.TemporaryDirectory(prefix="tenrho-") as folder:
        apart(write, folder, entries, n, int(options.per_file))
        print(f"{entries:,} entries, n = {n:,}: {size / MB:.0f} MB as a Tensor", flush=True)
        pipe, far_end = spawn.Pipe()
        reference = spawn.Process(target=in_memory, args=(folder, n, far_end), daemon=True)
        reference.start()
        far_end.close()
        lower, upper, seconds = pipe.recv()
        print(f"In memory\n  solve {seconds:.1f} s\n  {lower!r} <= rho <= {upper!r}")
        print("On two workers with ample memory", flush=True)
        ample, growth, product, ideal = apart(on_cluster, folder, n, "auto", pipe)
        pipe.send(None)
        reference.join()
        print(f"On two workers with {limit / MB:.0f} MB each", flush=True)
        short, short_growth, _, _ = apart(on_cluster, folder, n, int(limit))

    growth = max(growth, short_growth)
    targets = {
        "both solves converge, and overlap the bounds found in memory": all(
            r.converged and r.lower <= upper and lower <= r.upper for r in (ample, short)
        ),
        "both give the same bits": np.array_equal(ample.vector, short.vector),
        f"the calling process grew by {growth / MB:.0f} MB, {growth / size:.2f} of the tensor "
        "(under 0.25)": growth < size / 4,
        f"a product took {1000 * product:.0f} ms, and {1000 * ideal:.0f} ms in memory: "
        f"{product / ideal:.1f} times (at most 3)": product <= 3 * ideal,
        f"it finished with limits that sum to {WORKERS * limit / size:.2f} of the tensor "
        "(under 1)": WORKERS * limit < size,
    }
    for target, met in targets.items():
        print("met:   " if met else "MISSED:", target)
    return not all(targets.values())


if __name__ == "__main__":
    sys.exit(main())
