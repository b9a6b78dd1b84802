"""One call of the solver: its limits, and what it tells the caller."""

import math
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from tenrho.exceptions import ConvergenceWarning
from tenrho.protocol import Operator
from tenrho.solve import bounds
from tenrho.solve.options import Options, start
from tenrho.solve.result import History, Iteration


class Run:
    """Settles the defaults for T, keeps the history, calls the callback and draws the bar."""

    def __init__(self, T: Operator, options: Options) -> None:
        self.method, self.x0 = options.method, start(options.x0, T.n)
        self.floor = bounds.rounding_floor(T)
        self.tol = float(options.tol or max(bounds.DEFAULT_TOL, self.floor))
        self.max_iter = int(options.max_iter or (100_000 if self.method == "hopm" else 10_000))
        self._options = options
        self._rows: list[tuple[float, float, float]] = []
        self._bar: Any = None

    @contextmanager
    def showing_progress(self) -> Iterator[None]:
        if not self._options.progress:
            yield
            return
        from tqdm.auto import tqdm

        layout = "{percentage:3.0f}%|{bar}| {n:.1f}/{total:.0f} digits [{elapsed}{postfix}]"
        with tqdm(total=-math.log10(self.tol), bar_format=layout, miniters=0) as self._bar:
            yield

    def record(self, lower: float, upper: float, residual: float) -> bool:
        """Note an iteration. False if it must be the last."""
        if bounds.above(lower, self.floor) == math.inf:
            raise ValueError("the spectral radius is too large for a double; scale the tensor down")
        self._rows.append((upper, lower, residual))
        if self._bar is not None:
            width = 1 - lower / upper if upper else 0
            self._bar.n = abs(math.log10(max(width, self.tol)))
            self._bar.set_postfix_str(f"iteration {len(self._rows)}", refresh=False)
            self._bar.update(0)
        if self._options.callback is not None:
            self._options.callback(Iteration(len(self._rows), lower, upper, residual))
        return len(self._rows) < self.max_iter

    def is_stuck(self, lower: float, upper: float) -> bool:
        """Whether every method gave up, with iterations to spare and rounding not to blame."""
        wide = not bounds.meets(lower, upper, max(self.tol, self.floor))
        return wide and len(self._rows) < self.max_iter and self.method != "hopm"

    def history(self) -> History:
        return History(*np.array(self._rows).T.copy())

    def check(self, lower: float, upper: float, residual: float) -> bool:
        """Whether the bounds meet tol. Warns if they do not, or if the vector lags behind them."""
        converged = bounds.meets(lower, upper, self.tol)
        if converged and residual <= max(4 * self.tol, 2 * self.floor):
            return True
        if bounds.meets(lower, upper, self.floor) and self.tol < self.floor:
            advice = f"Rounding allows no more here; try tol={2 * self.floor:.0e}"
        elif self.method == "hopm":
            advice = "Try method='auto', or a larger max_iter"
        elif len(self._rows) == self.max_iter:
            advice = "Try a larger max_iter"
        elif converged:
            advice = "Try a larger max_iter; if that fails, its least entries are out of reach"
        else:
            advice = "The bounds have stopped closing; try a larger tol, or another x0"
        state = (
            f"rho is known to tol, but the vector still has a residual of {residual:.1e}"
            if converged
            else f"rho is only known to lie between {lower!r} and {upper!r}"
        )
        message = f"after {len(self._rows)} iterations with tol={self.tol:.3g}, {state}. {advice}."
        warnings.warn(message, ConvergenceWarning, stacklevel=3)
        return converged
