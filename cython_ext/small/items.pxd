# A loop over many small problems, on several threads, that Ctrl-C can stop.

from cpython.exc cimport PyErr_CheckSignals
from libc.stdlib cimport calloc, free

from parallel cimport run_tasks
from workspace cimport MAX_N, Workspace, new_workspace

cdef enum:
    TASK_WORK = 10_000  # about fifty 5 by 5 matrices
    ROUND_TASKS = 512  # Python handles its signals between rounds

# An item that is to be passed over has n = 0.
ctypedef struct Size:
    Py_ssize_t n, entries, width

ctypedef Size (*size_function)(const void* job, Py_ssize_t item) noexcept nogil
ctypedef void (*item_function)(const void* job, Py_ssize_t item, Workspace* w) noexcept nogil

ctypedef struct Round:
    size_function size_of
    item_function function
    const void* job
    Workspace** workspaces
    Py_ssize_t cuts[ROUND_TASKS + 1]


cdef inline void run_task(void* context, Py_ssize_t task, int worker) noexcept nogil:
    cdef const Round* round = <Round*>context
    cdef Py_ssize_t item
    for item in range(round.cuts[task], round.cuts[task + 1]):
        if 0 < round.size_of(round.job, item).n <= MAX_N:
            round.function(round.job, item, round.workspaces[worker])


cdef inline Py_ssize_t run_round(
    Round* round, Py_ssize_t item, Py_ssize_t count, int threads
) noexcept nogil:
    """Do some of the items from this one on. Returns the first that is left."""
    cdef Py_ssize_t work, total = 0, tasks = 0
    cdef Size size
    round.cuts[0] = item
    while item < count and tasks < ROUND_TASKS:
        if total >= ROUND_TASKS * TASK_WORK and tasks >= 4 * threads:
            break
        work = 0
        while item < count and work < TASK_WORK:
            size = round.size_of(round.job, item)
            work += 50 + (size.n * size.n * size.n + size.entries if size.n <= MAX_N else 0)
            item += 1
        total, tasks = total + work, tasks + 1
        round.cuts[tasks] = item
    run_tasks(run_task, round, tasks, threads)
    return item


cdef inline int for_each_item(
    size_function size_of, item_function function, const void* job, Py_ssize_t count, int threads
) except -1:
    """Call function on each item that has at most MAX_N indices."""
    cdef Round round
    cdef Size size
    cdef Py_ssize_t item, worker, n = 0, entries = 0, arcs = 0
    for item in range(count):
        size = size_of(job, item)
        if 0 < size.n <= MAX_N:
            n, entries = max(n, size.n), max(entries, size.entries)
            arcs = max(arcs, size.entries * size.width)
    round.size_of, round.function, round.job = size_of, function, job
    round.workspaces = <Workspace**>calloc(threads, sizeof(Workspace*))
    if round.workspaces == NULL:
        raise MemoryError
    try:
        for worker in range(threads):
            round.workspaces[worker] = new_workspace(n, entries, arcs)
        item = 0
        while item < count:
            with nogil:
                item = run_round(&round, item, count, threads)
            PyErr_CheckSignals()
    finally:
        for worker in range(threads):
            free(round.workspaces[worker])
        free(round.workspaces)
    return 0
