# What depends only on the places of the entries: the partition, closures and induced tensors.

from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from common cimport index_t, offset_t
from workspace cimport MAX_ARCS, MAX_N, Rows, Workspace

cdef enum:
    MAX_DIMENSIONS = 64  # of a NumPy array


cdef inline bint read_matrix(
    Workspace* w, const double* A, Py_ssize_t n, Py_ssize_t row_step, Py_ssize_t column_step
) noexcept nogil:
    """Put a matrix's nonzero entries in w.dense. False if one is negative or not finite."""
    cdef Rows* T = &w.dense
    cdef Py_ssize_t i, j, count = 0
    cdef double value
    T.n, T.width, T.indptr[0] = n, 1, 0
    for i in range(n):
        for j in range(n):
            value = A[i * row_step + j * column_step]
            T.tails[count], T.values[count] = <index_t>j, value
            count += value != 0
        T.indptr[i + 1] = count
    for i in range(count):
        if not 0 < T.values[i] < INFINITY:
            return False
    return True


cdef inline bint read_dense(
    Workspace* w, const double* A, Py_ssize_t n, Py_ssize_t order
) noexcept nogil:
    """As read_matrix, for an array of any order. False also if the entries are too many."""
    if order == 2:
        return read_matrix(w, A, n, n, 1)
    cdef Rows* T = &w.dense
    cdef Py_ssize_t i, j, count = 0, width = order - 1
    cdef index_t tail[MAX_DIMENSIONS]
    T.n, T.width, T.indptr[0] = n, width, 0
    for j in range(width):
        tail[j] = 0
    for i in range(n):
        j = 0
        while j >= 0:
            if A[0] != 0:
                if (count + 1) * width > MAX_ARCS or not 0 < A[0] < INFINITY:
                    return False
                for j in range(width):
                    T.tails[count * width + j] = tail[j]
                T.values[count] = A[0]
                count += 1
            A += 1
            # Go to the next tail in lexicographic order. After the last, j is -1.
            j = width - 1
            while j >= 0 and tail[j] == n - 1:
                tail[j] = 0
                j -= 1
            if j >= 0:
                tail[j] += 1
        T.indptr[i + 1] = count
    return True


cdef inline bint tail_has_label(
    const Rows* T, offset_t entry, const index_t* labels, index_t label
) noexcept nogil:
    cdef Py_ssize_t j
    for j in range(entry * T.width, (entry + 1) * T.width):
        if labels[T.tails[j]] != label:
            return False
    return True


cdef inline Py_ssize_t split(const Rows* T, index_t* labels) noexcept nogil:
    """Cut each part into its strong components, by Warshall's algorithm. Returns their number.

    They are numbered by their least index.
    """
    cdef uint64_t reach[2][MAX_N]  # bit j % 64 of reach[j // 64][i] is set if i reaches j
    cdef uint64_t through, low, high
    cdef index_t firsts[MAX_N]
    cdef Py_ssize_t i, j, k, count = 0, n = T.n
    for i in range(n):
        reach[0][i] = reach[1][i] = 0
        reach[i >> 6][i] = <uint64_t>1 << (i & 63)
        for k in range(T.indptr[i], T.indptr[i + 1]):
            if T.width == 1 or tail_has_label(T, k, labels, labels[i]):
                for j in range(k * T.width, (k + 1) * T.width):
                    reach[T.tails[j] >> 6][i] |= <uint64_t>1 << (T.tails[j] & 63)
    for k in range(n):
        low, high = reach[0][k], reach[1][k]
        for i in range(n):
            through = 0 - ((reach[k >> 6][i] >> (k & 63)) & 1)
            reach[0][i] |= low & through
            reach[1][i] |= high & through
    # Two indices are in one component exactly if they reach the same indices.
    for i in range(n):
        firsts[count], k = <index_t>i, 0
        while reach[0][firsts[k]] != reach[0][i] or reach[1][firsts[k]] != reach[1][i]:
            k += 1
        labels[i] = <index_t>k
        count += k == count
    return count


cdef inline Py_ssize_t partition(Workspace* w, const Rows* T) noexcept nogil:
    """Steps 1, 2 and 4 of Algorithm 3. Sets the labels and members, and counts the blocks."""
    cdef Py_ssize_t i, b, start = 0, before = 1, count
    for i in range(T.n):
        w.labels[i] = 0
    count = split(T, w.labels)
    # Above order 2, an entry that leaves its component takes its other arcs with it.
    while T.width > 1 and before < count < T.n:
        before, count = count, split(T, w.labels)
    for b in range(count):
        w.blocks[b].size = 0
    for i in range(T.n):
        w.blocks[w.labels[i]].size += 1
    for b in range(count):
        start += w.blocks[b].size
        w.blocks[b].start = start
    for i in reversed(range(T.n)):
        w.blocks[w.labels[i]].start -= 1
        w.members[w.blocks[w.labels[i]].start] = <index_t>i
    return count


cdef inline Py_ssize_t close(Workspace* w, const Rows* T, Py_ssize_t block) noexcept nogil:
    """List a block's closure in w.support, with the block first. Returns its size."""
    cdef index_t inside[MAX_N]
    cdef Py_ssize_t i, before = 0, size = w.blocks[block].size
    cdef offset_t k
    for i in range(T.n):
        inside[i] = w.labels[i] == block
    for i in range(size):
        w.support[i] = w.members[w.blocks[block].start + i]
    while before < size < T.n:
        before = size
        for i in range(T.n):
            if inside[i]:
                continue
            for k in range(T.indptr[i], T.indptr[i + 1]):
                if tail_has_label(T, k, inside, True):
                    inside[i], w.support[size] = True, <index_t>i
                    size += 1
                    break
    return size


cdef inline Py_ssize_t empty_column(const Rows* T) noexcept nogil:
    """The least j for which every T[i, j, ..., j] is 0. There is one if rho(T) = 0."""
    cdef bint filled[MAX_N + 1]
    cdef Py_ssize_t j, k
    cdef const index_t* tail
    for j in range(T.n + 1):
        filled[j] = False
    for k in range(T.indptr[T.n]):
        tail, j = T.tails + k * T.width, 1
        while j < T.width and tail[j] == tail[0]:
            j += 1
        filled[tail[0]] |= j == T.width
    j = 0
    while filled[j]:
        j += 1
    return j


cdef inline const Rows* induce(
    Workspace* w, const Rows* T, const index_t* indices, Py_ssize_t size
) noexcept nogil:
    """The tensor induced on some indices, renumbered in their order. It is held in w.part."""
    cdef Rows* part = &w.part
    cdef index_t places[MAX_N]
    cdef index_t place, signs
    cdef Py_ssize_t i, j, count = 0, width = T.width
    cdef offset_t k
    for i in range(T.n):
        places[i] = -1
    for i in range(size):
        places[indices[i]] = <index_t>i
    part.n, part.width, part.indptr[0] = size, width, 0
    for i in range(size):
        for k in range(T.indptr[indices[i]], T.indptr[indices[i] + 1]):
            signs = 0
            for j in range(width):
                place = places[T.tails[k * width + j]]
                part.tails[count * width + j] = place
                signs |= place
            part.values[count] = T.values[k]
            count += signs >= 0
        part.indptr[i + 1] = count
    return part
