"""The processors that this process may use: its affinity, and its share of their time."""

import ctypes
import math
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path, PurePosixPath

_BINDING_VARIABLES = "OMP_PROC_BIND", "OMP_PLACES", "GOMP_CPU_AFFINITY", "KMP_AFFINITY"
_OPENMP_RUNTIME = re.compile(r"/(?:.*/)?lib[gi]?omp[^/\n]*$", re.MULTILINE)

if sys.platform == "win32":
    # Not ctypes.windll, whose functions have whatever argument types other packages gave them.
    _kernel32 = ctypes.WinDLL("kernel32")


def allowed() -> frozenset[int]:
    """The calling thread's affinity, or what it was before an OpenMP runtime bound the thread."""
    if hasattr(os, "sched_getaffinity"):
        return _before_binding(frozenset(os.sched_getaffinity(0)))
    return _windows_affinity() or frozenset(range(os.cpu_count() or 1))


def _windows_affinity() -> frozenset[int] | None:
    """The processors that a Windows process has been restricted to, if it has been.

    A mask covers one group of at most 64 processors, and a process whose mask is full may use the
    other groups too.
    """
    if sys.platform == "win32":
        this_process, ours, systems = ctypes.c_void_p(-1), ctypes.c_size_t(), ctypes.c_size_t()
        # A failure leaves both masks 0.
        _kernel32.GetProcessAffinityMask(this_process, ctypes.byref(ours), ctypes.byref(systems))
        if ours.value != systems.value:
            return frozenset(bit for bit in range(64) if ours.value >> bit & 1)
    return None


@lru_cache(maxsize=256)
def _before_binding(affinity: frozenset[int]) -> frozenset[int]:
    """A runtime cuts the affinity that it finds into places, and binds its caller to the first.

    Python's other threads inherit that place. Any other affinity is the host's own choice.
    """
    if sys.platform == "linux" and any(name in os.environ for name in _BINDING_VARIABLES):
        for runtime in set(_OPENMP_RUNTIME.findall(_text(Path("/proc/self/maps")))):
            with suppress(OSError, AttributeError):
                places = _places(ctypes.CDLL(runtime, os.RTLD_NOLOAD))
                # LLVM's runtime binds the thread that first asks it.
                os.sched_setaffinity(0, affinity)
                if places[:1] == [affinity]:
                    return affinity.union(*places)
    return affinity


def _places(runtime: ctypes.CDLL) -> list[frozenset[int]]:
    places = []
    for place in range(runtime.omp_get_num_places()):
        members = (ctypes.c_int * runtime.omp_get_place_num_procs(place))()
        runtime.omp_get_place_proc_ids(place, members)
        places.append(frozenset(members))
    return places


def quota(process: Path = Path("/proc/self")) -> int | None:
    """The least allowance of processors of the process's cgroup and those above it, v2 or v1."""
    allowances = []
    for group in _cgroups(process):
        for files in ["cpu.max"], ["cpu.cfs_quota_us", "cpu.cfs_period_us"]:
            # No limit is "max" in v2, and -1 in v1.
            with suppress(ValueError):
                time, period = map(int, " ".join(_text(group / file) for file in files).split())
                if time > 0:
                    allowances.append(math.ceil(time / period))
    return min(allowances, default=None)


def _cgroups(process: Path) -> Iterator[Path]:
    """The folders of the groups that can limit the process, as far up as they are mounted."""
    groups = {}
    for controllers, path in re.findall(r"^\d+:(.*?):(.*)", _text(process / "cgroup"), re.M):
        if not controllers or "cpu" in controllers.split(","):
            groups["cgroup" if controllers else "cgroup2"] = PurePosixPath(path)
    mount = r"^\S+ \S+ \S+ (\S+) (\S+) .*? - (cgroup2?) "
    for root, point, kind in re.findall(mount, _text(process / "mountinfo"), re.M):
        top, folder = _unescaped(root), Path(_unescaped(point))
        yield folder
        if kind in groups and groups[kind].is_relative_to(top):
            for name in groups[kind].relative_to(top).parts:
                folder /= name
                yield folder


def _unescaped(field: str) -> str:
    """mountinfo writes blanks and backslashes in octal."""
    return re.sub(r"\\([0-7]{3})", lambda match: chr(int(match[1], 8)), field)


def _text(file: Path) -> str:
    try:
        return os.fsdecode(file.read_bytes())
    except OSError:
        return ""
