"""Users' labels and numbers, as text for people to read."""

from tenrho.arrays import Floats

_LONGEST_LABEL = 40

# Numbers closer than this are equal as far as the solver's default tolerance can tell.
_TIED = 1e-9


def printable(value: object) -> str:
    r"""On one line, with nothing that a terminal would obey.

    Examples
    --------
    >>> print(printable("caf\xe9\n\x1b[2J"))
    café\n\x1b[2J
    """
    text = str(value)
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in text)


def printable_lines(text: str) -> str:
    r"""Like printable, but line feeds and tabs are kept, so that a table keeps its shape.

    Examples
    --------
    >>> print(printable_lines("node,score\n\x1b[2J,1.0"))
    node,score
    \x1b[2J,1.0
    """
    return "\n".join("\t".join(map(printable, line.split("\t"))) for line in text.split("\n"))


def shortened(label: object) -> str:
    """Printable, and of bounded length."""
    text = printable(label)
    if len(text) <= _LONGEST_LABEL:
        return text
    # Long names often differ only at the end.
    half = _LONGEST_LABEL // 2
    return f"{text[: half - 1]}\N{HORIZONTAL ELLIPSIS}{text[-half:]}"


def distinct_digits(descending: Floats, least: int) -> int:
    """The fewest significant digits, from least up, that print unequal neighbours differently.

    Examples
    --------
    >>> import numpy as np
    >>> distinct_digits(np.array([0.5, 0.12341, 0.12338, 0.12338]), 3)
    5
    """
    higher, lower = descending[:-1], descending[1:]
    apart = lower < (1 - _TIED) * higher
    pairs = list(zip(higher[apart].tolist(), lower[apart].tolist(), strict=True))
    while any(f"{a:.{least}g}" == f"{b:.{least}g}" for a, b in pairs):
        least += 1
    return least
