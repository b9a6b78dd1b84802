"""The ratios of Katz's equation, from those of the tensor that it damps."""

from libc.stdint cimport int64_t

from common cimport power_of_two
from parallel cimport run_rows
from scaled cimport normalised, raised

ctypedef struct Job:
    double* ratios
    int64_t* exponent
    const double* x
    const int64_t* x_exponent
    const double* beta
    const int64_t* beta_exponent
    double alpha
    int64_t alpha_exponent, power


cdef void damp_rows(void* context, Py_ssize_t first, Py_ssize_t last, int worker) noexcept nogil:
    cdef Job job = (<Job*>context)[0]
    cdef Py_ssize_t row
    cdef double damped, divisor
    cdef int64_t damped_exponent, source_exponent, exponent, top
    for row in range(first, last):
        divisor, exponent = job.x[row], job.x_exponent[row]
        if job.power > 1:
            divisor = raised(divisor, &exponent, job.power)
        damped = job.alpha * job.ratios[row]
        damped_exponent = job.alpha_exponent + job.exponent[row]
        source_exponent = job.beta_exponent[row] - exponent
        # A term that is 0 must not set the scale of the sum.
        if not damped:
            damped_exponent = source_exponent
        elif not job.beta[row]:
            source_exponent = damped_exponent
        top = max(damped_exponent, source_exponent)
        damped *= power_of_two(damped_exponent - top)
        job.ratios[row] = damped + job.beta[row] * power_of_two(source_exponent - top) / divisor
        job.exponent[row] = top


def damp(
    double[::1] ratios,
    int64_t[::1] exponent,
    double alpha,
    const double[::1] x,
    const int64_t[::1] x_exponent,
    const double[::1] beta,
    const int64_t[::1] beta_exponent,
    int64_t power,
    int threads,
):
    """Multiply each ratio by alpha, and add beta[i] / x[i]^power.

    The mantissas that come in are in [0.5, 1), or 0 for a ratio or for beta.
    """
    cdef Job job = Job(
        &ratios[0], &exponent[0], &x[0], &x_exponent[0], &beta[0], &beta_exponent[0],
        alpha, 0, power,
    )
    job.alpha = normalised(alpha, &job.alpha_exponent)
    with nogil:
        run_rows(damp_rows, &job, NULL, ratios.shape[0], threads)
