"""Why a tensor is not in a class, in words that fit any naming of its indices."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from tenrho.arrays import Indices

Label = Callable[[int], str]

# Sets and tails longer than this are abbreviated.
_SHOWN = 6


class Reason(NamedTuple):
    """A template, in which {0}, {1}, ... stand for some indices and {set} for all of them."""

    template: str
    indices: tuple[int, ...] = ()
    size: int = 0

    def text(self, label: Label) -> str:
        names = [label(index) for index in self.indices]
        hidden = self.size - len(names)
        listed = ", ".join(names) + (f" and {hidden:,} more" if hidden > 0 else "")
        return self.template.format(*names, set="{" + listed + "}")


def _about(template: str, members: Indices) -> Reason:
    return Reason(template, tuple(np.sort(members)[:_SHOWN].tolist()), len(members))


def empty_row(row: int) -> Reason:
    return Reason("row {0} is empty", (row,))


def sink(members: Indices) -> Reason:
    return _about("no arc of G(T) leaves {set}", members)


def period(length: int) -> Reason:
    return Reason(f"G(T) has period {length}")


def closed(members: Indices) -> Reason:
    return _about("{set} is closed: no entry has its tail inside and its head outside", members)


def recurring(support: Indices, steps: int) -> Reason:
    return _about(f"the support {{set}} comes back every {steps} steps and never fills", support)


def missing(row: int, column: int, order: int) -> Reason:
    tail = ", ".join(["{1}"] * (order - 1)) if order <= _SHOWN else "{1}, ..., {1}"
    return Reason("T[{0}, " + tail + "] is 0", (row, column))
