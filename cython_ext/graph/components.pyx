"""Tarjan's algorithm on the arcs of the entries that have not been dropped."""

import numpy as np

cimport cython
from libc.stdint cimport INT32_MAX, INT64_MAX, int64_t

from common cimport flag_t, index_t, offset_t
from parallel cimport run_tasks

cdef enum:
    UNSEEN = 0
    FIRST_BUDGET = 64
    LEVELS = 28  # the budget grows fourfold with each level
    TASK_ROWS = 512

ctypedef struct Job:
    const offset_t* indptr
    const index_t* tails
    Py_ssize_t width, count
    const index_t* rows
    const index_t* labels
    flag_t* dropped
    flag_t* lost


cdef class Tarjan:
    """A depth-first search with its own stacks. Each component takes its root as label."""

    cdef const offset_t[::1] indptr
    cdef const index_t[:, ::1] tails
    cdef flag_t[::1] dropped
    cdef index_t[::1] labels, number, path, low, waiting, finished
    cdef offset_t[::1] resume
    cdef Py_ssize_t waiting_count, finished_count

    def __init__(self, indptr, tails, dropped, labels):
        self.indptr, self.tails, self.dropped, self.labels = indptr, tails, dropped, labels
        self.number = np.zeros(len(labels), np.int32)
        self.path, self.low, self.waiting, self.finished = np.empty((4, len(labels)), np.int32)
        self.resume = np.empty(len(labels), np.int64)

    cdef int64_t search(self, index_t root, int64_t budget) noexcept nogil:
        """Returns the steps taken. Components that finish within the budget are true ones."""
        cdef Py_ssize_t width = self.tails.shape[1], depth = -1, j
        cdef index_t node, member, low, child = root, count = 0
        cdef offset_t k, stop
        cdef int64_t steps = 0
        while True:
            if child >= 0:
                depth += 1
                count += 1
                self.number[child] = self.low[depth] = count
                self.path[depth] = self.waiting[self.waiting_count] = child
                self.waiting_count += 1
                self.resume[depth] = self.indptr[child]
            node, low, child = self.path[depth], self.low[depth], -1
            k, stop = self.resume[depth], self.indptr[node + 1]
            while k < stop and child < 0:
                steps += 1
                if steps > budget:
                    return steps
                if not self.dropped[k]:
                    for j in range(width):
                        if self.number[self.tails[k, j]] == UNSEEN:
                            child = self.tails[k, j]
                            break
                        low = min(low, self.number[self.tails[k, j]])
                k += child < 0  # an entry is read again after each child in its tail
            self.resume[depth], self.low[depth] = k, low
            if child >= 0:
                continue
            if low == self.number[node]:
                member = -1
                while member != node:
                    self.waiting_count -= 1
                    member = self.waiting[self.waiting_count]
                    self.number[member], self.labels[member] = INT32_MAX, node
                    self.finished[self.finished_count] = member
                    self.finished_count += 1
            depth -= 1
            if depth < 0:
                return steps
            self.low[depth] = min(self.low[depth], low)

    cdef void forget(self) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.waiting_count):
            self.number[self.waiting[i]] = UNSEEN
        for i in range(self.finished_count):
            self.number[self.finished[i]] = UNSEEN
        self.waiting_count = self.finished_count = 0


def label_components(indptr, tails, dropped, labels, const index_t[::1] rows):
    """Label the strong components of rows, from which no entry that is left leads out.

    Returns those rows, a component at a time, and each after the components that it leads to.
    """
    cdef Tarjan tarjan = Tarjan(indptr, tails, dropped, labels)
    cdef Py_ssize_t i
    with nogil:
        for i in range(rows.shape[0]):
            if tarjan.number[rows[i]] == UNSEEN:
                tarjan.search(rows[i], INT64_MAX)
    return np.asarray(tarjan.finished)[: tarjan.finished_count]


cdef void drop_in_rows(void* context, Py_ssize_t task, int worker) noexcept nogil:
    cdef Job job = (<Job*>context)[0]
    cdef Py_ssize_t i
    cdef index_t row, index
    cdef offset_t k, slot
    cdef bint crossing, inner
    for i in range(task * TASK_ROWS, min((task + 1) * TASK_ROWS, job.count)):
        row = job.rows[i]
        for k in range(job.indptr[row], job.indptr[row + 1]):
            crossing = inner = False
            for slot in range(k * job.width, (k + 1) * job.width):
                index = job.tails[slot]
                crossing |= job.labels[index] != job.labels[row]
                inner |= (job.labels[index] == job.labels[row]) & (index != row)
            if crossing and not job.dropped[k]:
                job.dropped[k] = True
                job.lost[row] |= inner


@cython.boundscheck(False)  # an array may be empty
def drop_crossing(
    const offset_t[::1] indptr,
    const index_t[:, ::1] tails,
    flag_t[::1] dropped,
    const index_t[::1] labels,
    const index_t[::1] rows,
    flag_t[::1] lost,
    int threads,
):
    """Drop the entries of rows that leave their label.

    lost marks the rows where that took away an arc to another index of the same label.
    """
    cdef Job job = Job(
        &indptr[0], &tails[0, 0], tails.shape[1], rows.shape[0],
        &rows[0], &labels[0], &dropped[0], &lost[0],
    )
    with nogil:
        run_tasks(drop_in_rows, &job, (job.count + TASK_ROWS - 1) // TASK_ROWS, threads)


cdef class Agenda:
    """Rows in circular lists, one for each level; list l hangs from the node n + l."""

    cdef offset_t[::1] after, before
    cdef Py_ssize_t n

    def __init__(self, n):
        self.n = n
        self.after, self.before = np.tile(np.arange(n + LEVELS, dtype=np.int64), (2, 1))

    cdef void remove(self, Py_ssize_t row) noexcept nogil:
        self.after[self.before[row]] = self.after[row]
        self.before[self.after[row]] = self.before[row]
        self.after[row] = self.before[row] = row

    cdef void put(self, Py_ssize_t row, int level) noexcept nogil:
        cdef Py_ssize_t anchor = self.n + level
        self.remove(row)
        self.after[row], self.before[row] = self.after[anchor], anchor
        self.before[self.after[anchor]] = row
        self.after[anchor] = row

    cdef int lowest_level(self) noexcept nogil:
        cdef int level
        for level in range(LEVELS):
            if self.after[self.n + level] < self.n:
                return level
        return -1


def peel(
    indptr,
    tails,
    flag_t[::1] dropped,
    const offset_t[::1] starts,
    const offset_t[::1] entries,
    const index_t[::1] heads,
    const index_t[::1] rows,
    int64_t allowance,
):
    """Search in lock-step from the rows that lost an entry, for about allowance steps.

    If a part has come apart, one of those rows lies in a component with no way out. Searches
    under a growing budget find the smallest such first. The entries into it are dropped, and
    their heads join the agenda. starts, entries and heads are the transpose.
    """
    cdef Py_ssize_t i, n = len(indptr) - 1
    cdef index_t[::1] labels = np.empty(n, np.int32)
    cdef Tarjan tarjan = Tarjan(indptr, tails, dropped, labels)
    cdef Agenda agenda = Agenda(n)
    cdef int level
    cdef index_t root, member, head
    cdef offset_t use
    with nogil:
        for i in range(rows.shape[0]):
            agenda.put(rows[i], 0)
        while allowance > 0:
            level = agenda.lowest_level()
            if level < 0:
                break
            root = agenda.after[n + level]
            agenda.put(root, level + 1)
            allowance -= 1 + tarjan.search(root, <int64_t>FIRST_BUDGET << (2 * level))
            for i in range(tarjan.finished_count):
                agenda.remove(tarjan.finished[i])
            for i in range(tarjan.finished_count):
                member = tarjan.finished[i]
                for use in range(starts[member], starts[member + 1]):
                    head = heads[use]
                    if not dropped[entries[use]] and not (
                        tarjan.number[head] == INT32_MAX and labels[head] == labels[member]
                    ):
                        dropped[entries[use]] = True
                        agenda.put(head, 0)
                allowance -= starts[member + 1] - starts[member]
            tarjan.forget()
