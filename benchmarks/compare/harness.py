"""Time two ways of doing one job in turn, check that they agree, and print the ratio."""

import statistics
import time
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

HEADER = "| Work | Beside | tenrho | Other | Ratio | Target | Met |\n|---|---|--:|--:|--:|--:|---|"


class Row(NamedTuple):
    """Ratio and target are ours over theirs, so less is better."""

    work: str
    beside: str
    ours: float
    theirs: float
    target: float | None = None
    unit: str = "ms"

    def __str__(self):
        ratio = self.ours / self.theirs
        figures = [f"{_digits(value)} {self.unit}" for value in (self.ours, self.theirs)]
        verdict = ["", ""]
        if self.target is not None:
            verdict = [_ratio(self.target), "yes" if ratio <= self.target else "**no**"]
        return "| " + " | ".join([self.work, self.beside, *figures, _ratio(ratio), *verdict]) + " |"


def _digits(value):
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def _ratio(ratio):
    return f"1/{_digits(1 / ratio)}" if ratio <= 0.5 else f"{ratio:.2f}"


def close(a, b):
    np.testing.assert_allclose(a, b, rtol=1e-9)


def timed(
    ours: Callable,
    theirs: Callable,
    agree: Callable | None = close,
    rounds: int = 7,
    their_rounds: int | None = None,
) -> tuple[float, float]:
    """The median milliseconds of each, taken in turn. agree(ours, theirs) raises if they differ.

    It is None where the two do different sums of the same size.
    """
    times, answers = ([], []), [None, None]
    for turn in range(rounds):
        for side, function in enumerate([ours, theirs]):
            if side == 0 or turn < (their_rounds or rounds):
                answers[side] = None
                start = time.perf_counter()
                answers[side] = function()
                times[side].append(1000 * (time.perf_counter() - start))
    if agree is not None:
        agree(*answers)
    return statistics.median(times[0]), statistics.median(times[1])
