"""How many threads a kernel gets. This is settled here and passed in."""

import ctypes
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache, lru_cache
from importlib.util import find_spec

from tenrho import processors
from tenrho._kernels.runtime import pool
from tenrho.arrays import whole_number
from tenrho.float_mode import exact_floats

#: Whether the kernels can use threads, which a build with TENRHO_THREADED=0 cannot.
THREADED: bool = pool.ENABLED

# With fewer steps than this each, threads cost more to wake than they save.
_GRAIN = 20_000

# Long enough for a worker to stay awake through the Python between two kernels of one step.
_SPIN_MICROSECONDS = 300

_requested: ContextVar[int | None] = ContextVar("threads", default=None)


def _count_in(variable: str) -> int:
    """The first count in one of OpenMP's variables. One that is unset or invalid sets no limit."""
    first, most = os.environ.get(variable, "").partition(",")[0].strip(), os.cpu_count() or 1
    return min(int(first) or most, most) if first.isdecimal() else most


_DEFAULT_LIMIT = _count_in("OMP_NUM_THREADS")
_CEILING = _count_in("OMP_THREAD_LIMIT") if THREADED else 1
if os.environ.get("OMP_WAIT_POLICY", "").strip().lower() != "passive":
    pool.spin_for(_SPIN_MICROSECONDS)

_quota = cache(processors.quota)
# Called with the processors of the last call, this does nothing.
_confine_workers = lru_cache(maxsize=1)(pool.confine)


@contextmanager
def limited_to(threads: int | None) -> Iterator[None]:
    """Apply a caller's threads=, and exact_floats, to what this thread computes meanwhile."""
    wanted = _requested.get() if threads is None else whole_number(threads, "threads", 1)
    token = _requested.set(wanted)
    try:
        with exact_floats():
            yield
    finally:
        _requested.reset(token)


def available() -> int:
    """The most threads that a kernel may use now: threads= if given, or else the host's limit."""
    return _usable(_requested.get() or _threadpoolctl.limit or _DEFAULT_LIMIT)


def _usable(wanted: int) -> int:
    """As many of the wanted threads as the build, the CPU quota and the affinity allow."""
    wanted = min(wanted, _CEILING, _quota() or _CEILING)
    if wanted == 1:
        return 1
    allowed = processors.allowed()
    _confine_workers(allowed)
    return min(wanted, len(allowed))


def thread_count(work: int) -> int:
    """The number of threads for a kernel of about this many steps."""
    return 1 if work < 2 * _GRAIN else min(available(), work // _GRAIN)


class _ThreadpoolctlLimit(threading.local):
    """The limit that threadpoolctl reads and sets. Like OpenMP's, it belongs to one thread."""

    limit: int | None = None

    def get(self) -> int:
        """The number of threads that a large call without threads= would use."""
        return _usable(self.limit or _DEFAULT_LIMIT)

    def set(self, count: int) -> None:
        # threadpoolctl ends a limit by setting the count that it read before. If that were kept as
        # a limit, the thread could not use the processors that it is given later.
        self.limit = None if count == _usable(_DEFAULT_LIMIT) else max(count, 1)


def _show_to_threadpoolctl(limit: _ThreadpoolctlLimit) -> ctypes.PyDLL:
    """Load the library by which threadpoolctl finds the limit. libgomp_limit.pyx says why."""
    spec = find_spec("tenrho._kernels.runtime.libgomp_limit")
    if spec is None or spec.origin is None:
        raise ImportError("tenrho's kernels are not all built")
    library = ctypes.PyDLL(spec.origin, ctypes.RTLD_LOCAL)
    library.forward_to.restype = None
    library.forward_to(ctypes.py_object(limit))
    return library


_threadpoolctl = _ThreadpoolctlLimit()
_library = _show_to_threadpoolctl(_threadpoolctl)
