"""The gradient of a multilinear form whose rows have their best vector, in one pass.

For each few rows, their sums g give h = g^exponent, and then each entry adds to the gradient at the
indices in its tail. The first `direct` indices have sums that fit in the cache. Terms for the others
are appended to bins of 2^BIN_SHIFT indices, and each bin is added up afterwards. This is propagation
blocking: S. Beamer, K. Asanovic and D. Patterson, Reducing PageRank communication (2017).

The rows, none of which is empty, are cut into a number of parts that the caller fixes. Each part has
its own sums and its own stretch of each bin, so the thread count changes no bit.
"""

from libc.math cimport pow, sqrt
from libc.stdint cimport int64_t, uint16_t
from libc.string cimport memset

from common cimport add_compensated, first_row, index_t, offset_t, prefetch
from flushing cimport start_flushing, stop_flushing
from parallel cimport run_tasks
from scaled cimport normalised

cdef enum:
    MAX_WIDTH = 1000  # the limit on a tensor's order
    SHIFT = 14  # a bin's sums take half of the L2 cache
    BATCH_ROWS = 256  # a batch ends at this many rows,
    BATCH_ENTRIES = 1024  # or this many entries, which are still cached when they are read again
    RUN = 16  # a row's terms are added plainly in runs of this length
    AHEAD = 24  # how many entries ahead x is fetched

BIN_SHIFT = SHIFT
RUN_LENGTH = RUN

ctypedef struct Job:
    const offset_t* indptr
    const index_t* tails
    const double* values
    const double* x
    double exponent, exponent_rest
    double* sums
    offset_t* cursors
    uint16_t* places
    double* terms
    Py_ssize_t rows, width, direct, parts
    Py_ssize_t part_sums, part_cursors  # from one part's to the next
    offset_t fetch_until
    bint flush

ctypedef struct BinJob:
    const offset_t* starts
    const uint16_t* places
    const double* terms
    double* room
    double* out
    Py_ssize_t size


cdef void sort_part(void* context, Py_ssize_t part, int worker) noexcept nogil:
    cdef Job job = (<Job*>context)[0]
    cdef offset_t* cursors = job.cursors + part * job.part_cursors
    cdef offset_t k, first = job.indptr[first_row(job.indptr, job.rows, part, job.parts)]
    cdef Py_ssize_t j, index
    for k in range(first, job.indptr[first_row(job.indptr, job.rows, part + 1, job.parts)]):
        for j in range(job.width - 1, -1, -1):
            index = job.tails[k * job.width + j] - job.direct
            if index >= 0:
                if job.places:
                    job.places[cursors[index >> SHIFT]] = index & ((1 << SHIFT) - 1)
                cursors[index >> SHIFT] += 1


def sort(
    const offset_t[::1] indptr,
    const index_t[:, ::1] tails,
    Py_ssize_t direct,
    offset_t[:, ::1] cursors,
    uint16_t[::1] places,
    int threads,
):
    """Advance cursors[part, bin] past each term of a bin, and write down its index within the bin.

    With places=None, and cursors that start at 0, this counts the terms.
    """
    cdef Job job
    job.indptr, job.tails, job.cursors = &indptr[0], &tails[0, 0], &cursors[0, 0]
    job.rows, job.width, job.direct = indptr.shape[0] - 1, tails.shape[1], direct
    job.parts, job.part_cursors, job.places = cursors.shape[0], cursors.shape[1], NULL
    if places is not None:
        job.places = &places[0]
    with nogil:
        run_tasks(sort_part, &job, job.parts, threads)


cdef inline double run_sum(
    const Job* job, offset_t start, offset_t stop, Py_ssize_t width
) noexcept nogil:
    cdef double term, total = 0
    cdef offset_t k
    cdef Py_ssize_t j
    for k in range(start, stop):
        if k < job.fetch_until:
            for j in range(width):
                prefetch(job.x + job.tails[(k + AHEAD) * width + j])
        term = job.values[k]
        for j in range(width):
            term *= job.x[job.tails[k * width + j]]
        total += term
    return total


cdef inline double row_sum(const Job* job, Py_ssize_t row, Py_ssize_t width) noexcept nogil:
    cdef offset_t start = job.indptr[row], stop = job.indptr[row + 1]
    cdef double total = 0, error = 0
    while stop - start > RUN:
        add_compensated(&total, &error, run_sum(job, start, start + RUN, width))
        start += RUN
    return total + (error + run_sum(job, start, stop, width))


cdef void raise_sums(const Job* job, double* g, Py_ssize_t count) noexcept nogil:
    """g^(exponent + exponent_rest). The rest is a rounding error, and shows only with log g."""
    cdef Py_ssize_t i
    cdef int64_t doublings
    if job.exponent == 0.5 and job.exponent_rest == 0:
        for i in range(count):
            g[i] = sqrt(g[i])
    elif job.exponent != 1 or job.exponent_rest != 0:
        for i in range(count):
            doublings = 0
            if 0 < g[i] < 1e308:
                normalised(g[i], &doublings)
            g[i] = pow(g[i], job.exponent) * (1 + job.exponent_rest * 0.6931471805599453 * doublings)


cdef inline void gradient_rows(Job job, Py_ssize_t part, Py_ssize_t width) noexcept nogil:
    cdef double* sums = job.sums + part * job.part_sums
    cdef offset_t* cursors = job.cursors + part * job.part_cursors
    cdef double[BATCH_ROWS] h
    cdef double[MAX_WIDTH] before
    cdef const index_t* tail
    cdef Py_ssize_t row, j, index, count, first = first_row(job.indptr, job.rows, part, job.parts)
    cdef Py_ssize_t last = first_row(job.indptr, job.rows, part + 1, job.parts)
    cdef offset_t k
    cdef double term, after, total, error
    memset(sums, 0, 2 * job.direct * sizeof(double))
    while first < last:
        count = 0
        while count < min(last - first, <Py_ssize_t>BATCH_ROWS):
            h[count] = row_sum(&job, first + count, width)
            count += 1
            if job.indptr[first + count] - job.indptr[first] >= BATCH_ENTRIES:
                break
        raise_sums(&job, h, count)
        # One loop over all the entries has no branch to mispredict at the end of each row.
        row = 0
        for k in range(job.indptr[first], job.indptr[first + count]):
            row += k == job.indptr[first + row + 1]
            tail, term, after = job.tails + k * width, h[row] * job.values[k], 1
            for j in range(width):
                before[j] = term
                term *= job.x[tail[j]]
            for j in range(width - 1, -1, -1):
                index, term = tail[j], before[j] * after
                after *= job.x[index]
                if index < job.direct:
                    total, error = sums[2 * index], sums[2 * index + 1]
                    add_compensated(&total, &error, term)
                    sums[2 * index], sums[2 * index + 1] = total, error
                else:
                    index = (index - job.direct) >> SHIFT
                    job.terms[cursors[index]] = term
                    cursors[index] += 1
        first += count


cdef void gradient_part(void* context, Py_ssize_t part, int worker) noexcept nogil:
    cdef Job job = (<Job*>context)[0]
    cdef unsigned mode = start_flushing(job.flush)
    # The compiler unrolls a constant width.
    if job.width == 1:
        gradient_rows(job, part, 1)
    elif job.width == 2:
        gradient_rows(job, part, 2)
    elif job.width == 3:
        gradient_rows(job, part, 3)
    else:
        gradient_rows(job, part, job.width)
    stop_flushing(mode)


def scatter(
    const offset_t[::1] indptr,
    const index_t[:, ::1] tails,
    const double[::1] values,
    const double[::1] x,
    double exponent,
    double exponent_rest,
    double[:, :, ::1] sums,
    offset_t[:, ::1] cursors,
    double[::1] terms,
    double[::1] out,
    bint flush,
    int threads,
):
    """Write the gradient at the direct indices to out, and the terms for the others to their bins.

    out has a place for each direct index. sums, of shape (parts, more than that, 2), is room to work
    in. cursors start as they did for sort, and are advanced. terms is empty if there are no bins.
    With flush, subnormal numbers may count as 0.
    """
    cdef Py_ssize_t index, part, direct = out.shape[0]
    cdef double total, error
    cdef Job job = Job(
        &indptr[0], &tails[0, 0], &values[0], &x[0], exponent, exponent_rest, &sums[0, 0, 0],
        &cursors[0, 0], NULL, NULL, indptr.shape[0] - 1, tails.shape[1], direct, sums.shape[0],
        2 * sums.shape[1], cursors.shape[1], 0, flush,
    )
    if terms.shape[0]:
        job.terms = &terms[0]
        job.fetch_until = tails.shape[0] - AHEAD
    with nogil:
        run_tasks(gradient_part, &job, job.parts, threads)
        for index in range(direct):
            total = error = 0
            for part in range(job.parts):
                total += sums[part, index, 0]
                error += sums[part, index, 1]
            out[index] = total + error


cdef void add_bin(void* context, Py_ssize_t bin, int worker) noexcept nogil:
    cdef BinJob job = (<BinJob*>context)[0]
    cdef double* sums = job.room + (<Py_ssize_t>worker << (SHIFT + 1))
    cdef Py_ssize_t index, size = min(job.size - (bin << SHIFT), 1 << SHIFT)
    cdef offset_t place
    cdef double total, error
    memset(sums, 0, 2 * size * sizeof(double))
    for place in range(job.starts[bin], job.starts[bin + 1]):
        index = 2 * <Py_ssize_t>job.places[place]
        total, error = sums[index], sums[index + 1]
        add_compensated(&total, &error, job.terms[place])
        sums[index], sums[index + 1] = total, error
    for index in range(size):
        job.out[(bin << SHIFT) + index] = sums[2 * index] + sums[2 * index + 1]


def add_bins(
    const offset_t[::1] starts,
    const uint16_t[::1] places,
    const double[::1] terms,
    double[:, ::1] room,
    double[::1] out,
):
    """Add up the terms of each binned index. room has 2^(BIN_SHIFT + 1) doubles for each thread."""
    cdef BinJob job = BinJob(&starts[0], &places[0], &terms[0], &room[0, 0], &out[0], out.shape[0])
    cdef int threads = room.shape[0]
    with nogil:
        run_tasks(add_bin, &job, starts.shape[0] - 1, threads)
