"""One call of the solver: its limits, and what it tells the caller."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

import numpy as np

from tenrho.arrays import ROUNDOFF
from tenrho.exceptions import ConvergenceWarning, warn
from tenrho.float_mode import in_host_mode
from tenrho.protocol import Map
from tenrho.solve import bounds
from tenrho.solve.options import RADIUS, Options, Quantity, start
from tenrho.solve.result import History, Iteration, Phase

#: The 1-norm error of the vector above which the solver goes on, and at last warns.
VECTOR_TOL = 1e-6

NEARLY_TIED = (
    "Some groups of indices may be nearly tied: they are joined so weakly that rounding could "
    "decide their shares. The proportions within each group are right"
)

# The certificate's width is in proportion to the gap, down to a few margins.
_CERTIFIED_GAP = 5e-13


def vector_tol(n: int) -> float:
    """The proof's width grows with n on input that mixes well, so past 1e6 the threshold does."""
    return VECTOR_TOL * max(n / 10**6, 1)


@dataclass
class _Tally:
    job: str
    method: str
    products: float = 0.0
    iterations: int = 0


class Run:
    """Settles the defaults for T, counts the iterations, calls the callback and draws the bar.

    Attributes
    ----------
    gap, vector_gap
        The gap between the ratios that meets tol, and the one that a vector is to reach. The
        proof needs about the default tol in any case, so a looser tol changes only the first.
    least, greatest, lower, upper
        The best bounds on rho so far, before and after they are widened for rounding.
    remaining
        The iterations that max_iter still allows.
    job
        That of the present phase.
    """

    def __init__(self, T: Map, options: Options, quantity: Quantity = RADIUS) -> None:
        self.method, self.x0 = options.method, start(options.x0, T.n)
        self.options, self.quantity = options, quantity
        self.margin, self.floor = bounds.margin(T), bounds.rounding_floor(T)
        self.vector_tol = vector_tol(T.n)
        default = max(bounds.DEFAULT_TOL * quantity.tol_factor, self.floor)
        self.tol = float(options.tol * quantity.tol_factor if options.tol else default)
        widening = 2 * self.margin + 8 * ROUNDOFF
        self.gap = max(self.tol - widening, 0)
        for_proof = max(4 * self.margin, _CERTIFIED_GAP) if options.certify else default - widening
        self.vector_gap = min(self.gap, for_proof)
        self.remaining = int(options.max_iter or (100_000 if self.method == "hopm" else 10_000))
        self.least, self.greatest = self.lower, self.upper = 0.0, math.inf
        self._callback = None if options.callback is None else in_host_mode(options.callback)
        self._rows: list[tuple[float, float, float]] = []
        self._bar: Any = None
        self.job, self._budget, self._purpose = "pair", math.inf, ""
        self._tallies = [_Tally(self.job, "start")]

    def spend(self, products: float) -> None:
        self._tallies[-1].products += products

    @property
    def share_spent(self) -> float:
        """The share of the present phase's budget that is spent."""
        return self._tallies[-1].products / self._budget

    @contextmanager
    def phase(self, job: str, method: str, budget: float) -> Iterator[None]:
        """Count what follows for a method, and also any work between its end and the next phase."""
        self.job, self._budget = job, budget
        self._tallies.append(_Tally(self._purpose or job, method))
        yield
        if self._tallies[-1] == _Tally(self._purpose or job, method):
            self._tallies.pop()

    @contextmanager
    def working_on(self, job: str) -> Iterator[None]:
        """Count the phases that follow for this job, which they serve, and not for their own."""
        outer, self._purpose = self._purpose, self._purpose or job
        yield
        self._purpose = outer

    def work(self) -> tuple[Phase, ...]:
        return tuple(
            Phase(t.job, t.method, math.ceil(t.products), t.iterations) for t in self._tallies
        )

    @property
    def exhausted(self) -> bool:
        return not self.remaining

    def __enter__(self) -> "Run":
        if self.options.progress:
            from tqdm.auto import tqdm

            layout = "{percentage:3.0f}%|{bar}| {n:.1f}/{total:.0f} digits [{elapsed}{postfix}]"
            self._bar = tqdm(total=-math.log10(self.tol), bar_format=layout, miniters=0)
        return self

    def __exit__(self, *_: object) -> None:
        if self._bar is not None:
            self._bar.close()

    def width(self) -> float:
        """The relative distance between the bounds."""
        return 1 - self.lower / self.upper if self.upper else 0.0

    def middle(self) -> float:
        return _midway(self.least, self.greatest)

    def value(self) -> float:
        return _midway(*self.told()) if self.quantity.bounds else self.middle()

    def told(self) -> tuple[float, float]:
        """The bounds on the caller's quantity."""
        convert = self.quantity.bounds
        return convert(self.lower, self.upper) if convert else (self.lower, self.upper)

    def record(self, residual: float, least: float = 0.0, greatest: float = math.inf) -> None:
        """Count an iteration, with any bounds on rho that it gave."""
        if self.exhausted:
            return
        if bounds.above(least, self.floor) == math.inf:
            raise ValueError("the spectral radius is too large for a double; scale the tensor down")
        self.least, self.greatest = max(self.least, least), min(self.greatest, greatest)
        self.lower = bounds.below(self.least, self.margin)
        self.upper = bounds.above(self.greatest, self.margin)
        (lower, upper), residual = self.told(), float(residual)
        self._rows.append((upper, lower, residual))
        if self._bar is not None:
            self._bar.n = abs(math.log10(max(self.width(), self.tol)))
            self._bar.set_postfix_str(f"iteration {len(self._rows)}", refresh=False)
            self._bar.update(0)
        if self._callback is not None:
            self._callback(Iteration(len(self._rows), lower, upper, residual))
        self.remaining -= 1
        self._tallies[-1].iterations += 1

    def history(self) -> History:
        return History(*np.array(self._rows).T.copy())

    def check(self, residual: float = 0.0, error: float = 0.0, ties: int = 1) -> bool:
        """Whether the bounds meet tol. Warns if they do not, or if the vector lags behind them.

        ties is the number of blocks that rounding cannot tell apart. The printed result tells of
        those, and they are warned of only if the caller asked for bounds on the vector.
        """
        converged = bounds.meets(self.lower, self.upper, self.tol)
        resolved = residual <= max(4 * self.tol, 2 * self.floor)
        proven = error <= self.vector_tol or (ties > 1 and not self.options.certify)
        if converged and resolved and proven:
            return True
        name = "rho" if self.quantity.name == RADIUS.name else f"the {self.quantity.name}"
        if not converged:
            state = "{} is only known to lie between {!r} and {!r}".format(name, *self.told())
        elif not resolved:
            state = f"{name} is known to tol, but the vector still has a residual of {residual:.1e}"
        else:
            state = f"{name} is known to tol, but the vector's 1-norm error may be {error:.1e}"
        tol, advice = self.tol / self.quantity.tol_factor, self._advice(converged, resolved, ties)
        if self.options.certify and error >= 2:
            advice += ". No proof of the vector was found, so its bounds are 0 and 1"
        message = f"after {len(self._rows)} iterations with tol={tol:.3g}, {state}. {advice}."
        warn(message, ConvergenceWarning)
        return converged

    def _advice(self, converged: bool, resolved: bool, ties: int) -> str:
        at_floor = bounds.meets(self.lower, self.upper, self.floor) and self.tol < self.floor
        if at_floor and not (converged and resolved):
            enough = 2 * self.floor / self.quantity.tol_factor
            return f"Rounding allows no more here; try tol={enough:.0e}"
        if self.exhausted:
            faster = "method='auto', or " if self.method == "hopm" else ""
            return f"Try {faster}a larger max_iter"
        if not converged:
            return "The bounds have stopped closing; try a larger tol, or another x0"
        if not resolved:
            return "The budget for its least entries is spent, and they are still too large"
        if ties > 1:
            return f"{ties:,} blocks are tied for the radius, so it may be one of many"
        return NEARLY_TIED


def _midway(lower: float, upper: float) -> float:
    return lower + (upper - lower) / 2
