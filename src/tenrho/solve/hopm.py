"""hopm: the paper's Algorithm 1, as printed."""

import numpy as np
from numpy.typing import ArrayLike

from tenrho.arrays import real_number, warm_start, whole_number
from tenrho.exceptions import ConvergenceWarning, warn
from tenrho.float_mode import exact_floats
from tenrho.interop.tensors import labels_of, operator_of, tensor_of
from tenrho.solve import bounds
from tenrho.solve.options import start
from tenrho.solve.result import Estimate, History
from tenrho.solve.segments import Segments


@exact_floats()
def hopm(
    A: object,
    *,
    x0: ArrayLike | None = None,
    shift: float = 1.0,
    atol: float = 1e-6,
    max_iter: int = 10_000,
) -> Estimate:
    """The higher-order power method on T + shift * E, with no partition and no acceleration.

    It converges if T is weakly irreducible and shift is positive, though perhaps very slowly.
    shift and atol are absolute, as in the paper. For an answer, use spectral_radius.

    Parameters
    ----------
    A
        Anything that as_tensor takes.
    x0
        A positive start, used as it is. The default is all ones.
    shift
        The multiple of the identity tensor E that is added to T.
    atol
        Stop once the greatest and the least ratio are this close.
    max_iter
        Running out gives a ConvergenceWarning, and bounds that still hold.

    Returns
    -------
    Estimate
        Its history has each iteration's greatest and least ratio of T, and the 2-norm of T x^(m-1)
        - value x^[m-1]. lower and upper are the last two ratios, widened for rounding, so that they
        bound rho.

    Examples
    --------
    >>> from tenrho import hopm
    >>> h = hopm([[1, 3], [5, 1]])
    >>> round(h.value, 4), h.iterations, h.history.upper[:2]
    (4.873, 14, array([6. , 5.2]))
    """
    shift, atol = real_number(shift, "shift"), real_number(atol, "atol")
    max_iter = whole_number(max_iter, "max_iter", 1)
    tensor = tensor_of(A)
    T = operator_of(tensor)
    x, rows = start(warm_start(x0, labels_of(tensor), T.n), T.n, positive=True), []
    with np.errstate(all="ignore"):
        for _ in range(max_iter):
            wide = T.ratios(x)
            ratios, u = wide.floats(), x.log()
            upper, lower = ratios.max(), ratios.min()
            value = lower / 2 + upper / 2
            errors = np.exp(np.log(np.abs(ratios - value)) + (T.order - 1) * u)
            rows.append((upper, lower, np.hypot.reduce(errors) if upper < np.inf else np.inf))
            if shift == 0 and not wide.mantissa.all():
                row = np.argmin(wide.mantissa)
                raise ValueError(f"row {row} of the tensor is empty, so shift must be positive")

            # x <- ((T + shift E) x^(m-1))^[1/(m-1)], scaled to sum to 1
            change = np.logaddexp(wide.log(), np.log(shift)) / (T.order - 1)
            u += change
            x = x.times_exp(change - u.max() - np.log(np.exp(u - u.max()).sum()))
            if upper - lower <= atol:
                break
        vector = Segments.whole(T.n).shares(x)[0].floats()
        converged, margin = bool(upper - lower <= atol), bounds.margin(T)
        widened = bounds.below(lower, margin), bounds.above(upper, margin)
    if not converged:
        warn(
            f"after {max_iter} iterations, rho is only known to lie between {widened[0]!r} and "
            f"{widened[1]!r}. Try spectral_radius, which allows for reducible input.",
            ConvergenceWarning,
        )
    history = History(*np.array(rows).T.copy())
    return Estimate(float(value), *widened, converged, vector, float(rows[-1][2]), history)
