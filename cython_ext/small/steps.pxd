# Two ways to improve x, on a block or on its closure. Each starts from the last product.
#
# Newton's method in log x takes about five steps, however the entries are scaled. But it can swing
# between groups of indices that are weakly joined. Noda's iteration takes more steps, and its upper
# bound falls at every one.

from libc.math cimport INFINITY, copysign, exp, fabs, log, pow, rint, sqrt
from libc.stdint cimport int64_t

from product cimport to_double
from scaled cimport normalised
from walk cimport (
    eliminate, expected_times, most_visited, onward_mean, place_of, set_chances
)
from widening cimport ROUNDOFF
from workspace cimport MAX_N, Rows, Vector, Walk, Workspace

cdef extern from *:
    const double LN2 "0.6931471805599453"

cdef enum:
    # Some index is visited every n steps on average. The pin may take this many times as long.
    SLOWEST_RETURN = 4
    # The rest are lengths in log x.
    LONGEST_PLAIN_STEP = 200  # its exponential times a plain x is a normal double
    LONGEST_NEWTON_STEP = 1 << 30  # a longer one has lost too many digits to be of use
    LONGEST_NODA_STEP = 400  # with room for the nearness of the shift, a double holds it


cdef inline void rescale(Vector* x, Py_ssize_t n, double plain_limit) noexcept nogil:
    """Make x wide if it is outside the plain range."""
    cdef Py_ssize_t i
    for i in range(n):
        x.wide |= (x.mantissa[i] > plain_limit) | (x.mantissa[i] * plain_limit < 1)
    if x.wide:
        for i in range(n):
            x.mantissa[i] = normalised(x.mantissa[i], &x.exponent[i])


cdef inline void multiply_by_exp(Vector* x, Py_ssize_t i, double step) noexcept nogil:
    cdef double doublings
    if fabs(step) > LONGEST_PLAIN_STEP:
        doublings = rint(step / LN2)
        step -= doublings * LN2
        x.exponent[i] += <int64_t>doublings
        x.wide = True
    x.mantissa[i] *= exp(step)


cdef inline void linearise(Workspace* w, const Rows* T, double slowest_return) noexcept nogil:
    """Eliminate the walk whose rewards are the log ratios.

    A pin that is seldom visited would magnify rounding, so it gives way to the most visited index.
    """
    cdef Walk* walk = &w.walk
    cdef Vector* ratios = &w.ratios
    cdef Py_ssize_t i, k, pin
    cdef bint last_try
    for last_try in range(2):
        pin, walk.reward[0] = walk.pin, 0
        for k in range(1, T.n):
            i = place_of(k, pin)
            walk.reward[k] = log(ratios.mantissa[i] / ratios.mantissa[pin])
            walk.reward[k] += LN2 * (ratios.exponent[i] - ratios.exponent[pin])
        set_chances(w, T, NULL)
        walk.usable = eliminate(walk, T.n, False)
        if last_try or not walk.usable or walk.time[0] <= slowest_return:
            return
        walk.pin = most_visited(walk, T.n)


cdef inline bint newton_step(Workspace* w, const Rows* T) noexcept nogil:
    """False if the step is out of range, which leaves x as it was."""
    cdef Walk* walk = &w.walk
    cdef double steps[MAX_N]
    cdef double mean, excess, repeated, root = 1.0 / T.width
    cdef Py_ssize_t k, n = T.n
    linearise(w, T, SLOWEST_RETURN * n)
    if not walk.usable:
        return False
    mean, steps[0] = walk.reward[0] / walk.time[0], 0
    for k in range(1, n):
        # The walk collects the excess once, and again for each return to k. In truth the chance
        # of leaving is exponential in the step, so a long second part is cut to its logarithm.
        excess = walk.reward[k] - mean * walk.time[k]
        repeated = excess * (walk.stays[k] - 1)
        if fabs(repeated) > 1:
            repeated = copysign(1 + log(fabs(repeated)), repeated)
        steps[k] = excess + repeated + onward_mean(walk, n, k, steps)
        if not fabs(steps[k]) < LONGEST_NEWTON_STEP:
            return False
    for k in range(1, n):
        multiply_by_exp(&w.x, place_of(k, walk.pin), steps[k] * root)
    rescale(&w.x, n, w.plain_limit)
    return True


cdef inline bint inverse_step(Workspace* w, const Rows* T, double shift) noexcept nogil:
    """One step of inverse iteration in x^[m-1], with the matrix that touches T there.

    That matrix lies above T, so every ratio ends below the shift. False if the shift is not above
    the matrix's radius, which leaves x as it was.
    """
    cdef Walk* walk = &w.walk
    cdef double totals[MAX_N]
    cdef double times[MAX_N]
    cdef double ratio, factor
    cdef Py_ssize_t i, k, n = T.n
    for i in range(n):
        ratio = to_double(w.ratios.mantissa[i], w.ratios.exponent[i])
        totals[i], walk.reward[place_of(i, walk.pin)] = ratio / shift, (shift - ratio) / shift
    set_chances(w, T, totals)
    walk.usable = False
    if not (eliminate(walk, n, True) and walk.reward[0] > 0):
        return False
    expected_times(walk, n, walk.time[0] / walk.reward[0], times)
    for k in range(n):
        if not 0 < times[k] < INFINITY:
            return False
    for k in range(1, n):
        i, factor = place_of(k, walk.pin), times[k] / times[0]
        if fabs(log(factor)) > LONGEST_PLAIN_STEP:
            multiply_by_exp(&w.x, i, log(factor) / T.width)
        else:
            w.x.mantissa[i] *= pow(factor, 1.0 / T.width)
    rescale(&w.x, n, w.plain_limit)
    return True


cdef inline bint noda_step(Workspace* w, const Rows* T, double* too_low) noexcept nogil:
    """Inverse iteration, with the greatest ratio for its shift unless a lower one works.

    That alone is slow far from the radius. So a shift halfway down to too_low is tried first, and
    becomes too_low if it fails.
    """
    cdef double greatest = w.measured.greatest, shift
    if not w.measured.least < too_low[0] < greatest:
        too_low[0] = w.measured.least
    shift = max(sqrt(too_low[0]) * sqrt(greatest), greatest * exp(-1.0 * LONGEST_NODA_STEP / T.n))
    if shift < greatest * (1 - w.margin):
        if inverse_step(w, T, shift):
            return True
        too_low[0] = shift
    return inverse_step(w, T, greatest * (1 + 2 * ROUNDOFF))
