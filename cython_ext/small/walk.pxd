# The random walk whose Laplacian is the Jacobian of the log ratios, and its linear systems.
#
# They are solved by the elimination of Grassmann, Taksar and Heyman, which never subtracts. So each
# pivot has a small relative error, however nearly the indices fall into separate groups.

from libc.string cimport memset

from workspace cimport MAX_N, Rows, Walk, Workspace


cdef inline Py_ssize_t place_of(Py_ssize_t index, Py_ssize_t pin) noexcept nogil:
    """This swaps 0 and the pin, so it also gives the index at a place."""
    return 0 if index == pin else pin if index == 0 else index


cdef inline void set_chances(Workspace* w, const Rows* T, const double* totals) noexcept nogil:
    """Take the walk's steps from the last product. Those from index i sum to totals[i], or to 1."""
    cdef Walk* walk = &w.walk
    cdef Py_ssize_t i, j, k, n = T.n, width = T.width, pin = walk.pin
    cdef double scale
    cdef double* row
    memset(walk.chances, 0, n * n * sizeof(double))
    for i in range(n):
        row = walk.chances + place_of(i, pin) * n
        scale = 1 / (width * w.row_sums[i])
        if width == 1:
            for k in range(T.indptr[i], T.indptr[i + 1]):
                row[T.tails[k]] += scale * w.terms[k]
        else:
            for k in range(T.indptr[i], T.indptr[i + 1]):
                for j in range(k * width, (k + 1) * width):
                    row[T.tails[j]] += scale * w.terms[k]
        row[pin], row[0] = row[0], row[pin]
        if totals != NULL:
            for j in range(n):
                row[j] *= totals[i]
        # A tiny chance of a jump to the pin keeps each pivot positive where others underflow.
        row[0] += 1e-200
        walk.time[i] = 1


cdef inline bint eliminate(Walk* walk, Py_ssize_t n, bint may_end) noexcept nogil:
    """Take out the places from the last down to 1. False if a pivot is not positive.

    With may_end, a place's reward is the chance that the walk ends there, and so is in its pivot.
    """
    cdef Py_ssize_t i, j, k
    cdef double leaving, stays, visits
    cdef double* row
    cdef const double* source
    for k in range(n - 1, 0, -1):
        source, leaving = walk.chances + k * n, walk.reward[k] if may_end else 0
        for j in range(k):
            leaving += source[j]
        if not leaving > 0:
            return False
        stays = walk.stays[k] = 1 / leaving
        for i in range(k):
            row = walk.chances + i * n
            if row[k]:
                visits = row[k] * stays
                row[k] = visits
                walk.time[i] += visits * walk.time[k]
                walk.reward[i] += visits * walk.reward[k]
                for j in range(k):
                    row[j] += visits * source[j]
    return True


cdef inline double onward_mean(
    const Walk* walk, Py_ssize_t n, Py_ssize_t k, const double* values
) noexcept nogil:
    """The mean of some values over the earlier places, as the walk enters them from place k."""
    cdef const double* row = walk.chances + k * n
    cdef double total = 0
    cdef Py_ssize_t j
    for j in range(k):
        total += row[j] * values[j]
    return total * walk.stays[k]


cdef inline void expected_times(
    const Walk* walk, Py_ssize_t n, double at_pin, double* times
) noexcept nogil:
    """For each place, the time until the walk ends. It goes on for at_pin once at the pin."""
    cdef Py_ssize_t k
    times[0] = at_pin
    for k in range(1, n):
        times[k] = walk.time[k] * walk.stays[k] + onward_mean(walk, n, k, times)


cdef inline Py_ssize_t most_visited(const Walk* walk, Py_ssize_t n) noexcept nogil:
    cdef double visits[MAX_N]
    cdef Py_ssize_t i, k, best = 0
    visits[0] = 1
    for k in range(1, n):
        visits[k] = 0
        for i in range(k):
            visits[k] += visits[i] * walk.chances[i * n + k]
        if visits[k] > visits[best]:
            best = k
    return place_of(best, walk.pin)
