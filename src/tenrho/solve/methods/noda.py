"""Noda's iteration: inverse iteration on the linearisation in y = x^[m-1], from above.

T. Noda, Note on the computation of the maximal eigenvalue of a non-negative irreducible matrix
(1971). For tensors it is the Newton-Noda iteration of Liu, Guo and Lin (2017).

The shift is the greatest ratio. The product is concave in y, so that ratio falls at every step, and
y grows most where the radius is attained, however many groups of indices compete. A row's lag is
shift / ratio - 1. Scaled by its ratio, row i of the system for the growth g of y is

    (m - 1) lag_i g_i + (L g)_i = (m - 1) (1 + lag_i)

for the Laplacian L of linalg/jacobian.py. The shift then falls by about 1 / max g.
"""

from collections.abc import Iterator

import numpy as np

from tenrho.arrays import positions
from tenrho.solve.driver import method
from tenrho.solve.problem import RADIUS, Problem
from tenrho.wide import Wide

# The most solves with one LU. Each may widen the range of y by 1e16, and doubles must hold it.
_MOST_SOLVES = 12

# A Krylov method cannot resolve a much greater growth than the reciprocal of this.
_LEAST_FALL = 1e-12

#: With a growth above this the radius is known, and y is rebuilt from the core alone.
SETTLED = 1e9

# An entry this far below the greatest may have lost digits to underflow in the factors.
_DEEPEST = 1e-200


@method("Noda")
def by_krylov(p: Problem) -> Iterator[float]:
    """Yields the share by which the shift fell. An entry falls only as far as the core grows."""
    p.return_to(p.above)
    power = p.T.order - 1
    while p.jacobian.update():
        # With g = (1 + z) / share, the large part of g is not left for the Krylov method to find.
        lags, pins = p.ratios.lags() + _LEAST_FALL, p.peaks(p.x.log())
        z = p.jacobian.solve(power * lags, -power * lags, power * (1 + lags), pins, share=0.1)
        if z is None or z[pins].max() >= 0:
            return
        growth = np.log(np.maximum((1 + z) / p.blocks.each(-z[pins]), 0.5))
        fall = np.exp(-p.blocks.greatest(growth)).max(initial=0, where=p.wanted)
        p.jump(p.x.times_exp(p.blocks.centred(growth, 1 / power)))
        p.grown = p.x, growth
        yield float(fall)


@method("Noda by LU")
def by_lu(p: Problem) -> Iterator[float]:
    """Each LU serves several steps of inverse iteration, in which every entry gets its digits.

    Yields the distance to go of the job in hand: the fall of the shift, and then the gap.
    """
    p.return_to(p.above)
    power, blocks = p.T.order - 1, p.blocks
    while p.jacobian.update():
        lags = p.ratios.lags()
        weights, factor = power * (1 + lags), p.jacobian.factorised(power * lags, _MOST_SOLVES)
        y = factor.solve(weights)
        first, top = np.log(y), blocks.each(blocks.greatest(y))
        fall = (1 / blocks.greatest(y)).max(initial=0, where=p.wanted)
        # Without a source outside the core, each entry there falls all the way at once.
        core = (top < SETTLED) | (y > top / 1000) | (p.recurrent is not None and p.recurrent)
        source = y = y * core / top
        for _ in range(_MOST_SOLVES):
            last = y / blocks.each(blocks.greatest(y))
            y = factor.solve(weights * last)
            # The new ratios fall short of the shift by these shares of it.
            shortfalls = last / np.maximum(y, _DEEPEST)
            if blocks.spread(shortfalls).max() < p.goal.gap / 10:
                break
        found = Wide(y / blocks.each(blocks.greatest(y)))
        if not (found.mantissa > _DEEPEST).all():
            factor, found = p.jacobian.factorised(power * lags, wide=True), Wide(source)
            for _ in range(3):
                found = factor.solve_wide(found.times(weights))
        gap = p.jump(p.x.times_root(found, power))
        p.grown = p.x, first
        yield gap if p.run.job != RADIUS else float(fall)


@method("induced tensor")
def induced(p: Problem) -> Iterator[float]:
    """A lower bound that does not wait for the small entries: the radius of the core by itself.

    Dropping entries cannot raise the radius. The core is the rows whose ratios are near the upper
    bound, and it is widened for as long as that leaves some row out.
    """
    assert p.induced_radius
    p.return_to(p.above)
    lags = p.ratios.lags()
    for most in 1e-4, 1e-1:
        if 0 < len(core := positions(lags < most)) < p.T.n:
            p.tighten(p.induced_radius(core, p.x.take(core)))
            yield p.run.width()
