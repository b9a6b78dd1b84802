# The state of the small solver. One workspace serves any number of tensors, one after another,
# and nothing in it carries over from one to the next.

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport malloc

from common cimport index_t, offset_t

cdef enum:
    MAX_N = 128  # so that a set of indices fits in two words
    ROOM = MAX_N + 3  # arrays of an odd length do not compete for the same lines of the cache
    MAX_ARCS = 1 << 18  # entries times the length of a tail
    MAX_HISTORY = 512

ctypedef struct Rows:
    Py_ssize_t n, width  # the width is the length of a tail: the order less 1
    offset_t* indptr
    index_t* tails
    double* values

# The numbers mantissa * 2^exponent. Unless it is wide, every exponent is 0.
ctypedef struct Vector:
    bint wide
    double mantissa[ROOM]
    int64_t exponent[ROOM]

# The least and the greatest of some ratios, before they are widened for rounding.
ctypedef struct Range:
    double least, greatest

ctypedef struct Block:
    Range radius
    Py_ssize_t start, size  # its indices are members[start:start + size]
    Py_ssize_t pin
    bint converged

# The random walk whose Laplacian is the Jacobian of the log ratios, after elimination. The pin
# has the place 0, and index 0 has the place of the pin.
ctypedef struct Walk:
    bint usable  # for the proof: it was eliminated by linearise, on the present part
    Py_ssize_t pin
    double* chances  # n by n
    double stays[ROOM]  # the expected visits to a place, from there, before any earlier place
    double time[ROOM]  # the expected steps until the walk returns, or is at an earlier place
    double reward[ROOM]  # the expected sum of the rewards on those steps

ctypedef struct Answer:
    double value, lower, upper, residual
    Py_ssize_t blocks, contenders, chosen
    # The rest is set only if the vector is wanted.
    double error
    Vector shares
    double vector[ROOM]
    double vector_lower[ROOM]
    double vector_upper[ROOM]

ctypedef struct Trace:
    Py_ssize_t rows, products
    Py_ssize_t radius_rows, radius_products, proof_products
    double upper[MAX_HISTORY]
    double lower[MAX_HISTORY]
    double residual[MAX_HISTORY]

ctypedef struct Workspace:
    Rows dense  # the entries of a dense array
    Rows part  # the tensor induced on a block, or on its closure
    offset_t dense_indptr[ROOM]
    offset_t part_indptr[ROOM]

    double margin
    double plain_limit  # x needs no exponents between this and its inverse
    Range radius  # of the whole tensor

    index_t labels[ROOM]
    index_t members[ROOM]
    index_t support[ROOM]
    Block blocks[ROOM]
    Vector block_vectors  # parallel to members

    # The iterate on a part, and what the last product found.
    Vector x, ratios
    Range measured
    double* terms
    int64_t* term_exponents
    double row_sums[ROOM]
    Walk walk

    Answer answer
    Trace trace


cdef inline Workspace* new_workspace(
    Py_ssize_t n, Py_ssize_t entries, Py_ssize_t arcs
) except NULL:
    """Room for tensors of up to these sizes, or up to the limits. free() releases it."""
    cdef Workspace* w
    # Reading a dense matrix writes one entry past its last.
    cdef Py_ssize_t values = min(entries, MAX_ARCS) + 1, tails = min(arcs, MAX_ARCS) + 1
    w = <Workspace*>malloc(sizeof(Workspace) + 8 * (n * n + 4 * values) + 2 * 4 * tails)
    if w == NULL:
        raise MemoryError
    w.dense.indptr, w.part.indptr = &w.dense_indptr[0], &w.part_indptr[0]
    w.walk.chances = <double*>(w + 1)
    w.dense.values = w.walk.chances + n * n
    w.part.values = w.dense.values + values
    w.terms = w.part.values + values
    w.term_exponents = <int64_t*>(w.terms + values)
    w.dense.tails = <index_t*>(w.term_exponents + values)
    w.part.tails = w.dense.tails + tails
    return w


cdef inline Rows rows_of(
    const offset_t[::1] indptr, const index_t[:, ::1] tails, const double[::1] values
):
    """The caller must keep the arrays alive. They are never written to."""
    with cython.boundscheck(False):  # there may be no entries
        return Rows(
            indptr.shape[0] - 1, tails.shape[1],
            <offset_t*>&indptr[0], <index_t*>&tails[0, 0], <double*>&values[0],
        )
