"""Results as text, JSON and CSV, in which users' labels stay harmless text."""

import json
import math
import os
import re
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tenrho.io.assemble.edges import quoted
from tenrho.io.streams.atomic_write import write_binary, write_texts
from tenrho.io.streams.source import extensions
from tenrho.wording import printable_lines

# Spreadsheets also take the full-width forms of these signs, and skip blanks before them.
_FORMULA = re.compile(r"[\t\r\n]|\s*[-=+@\uff0d\uff1d\uff0b\uff20]")
_NEEDS_QUOTES = re.compile(r'[,;"\t\r\n]|^\s|\s$')


def tell(line: str) -> None:
    """A line on standard error, if anyone is listening."""
    if sys.stderr is not None:
        with suppress(OSError):
            print(printable_lines(line), file=sys.stderr)


def as_json(fields: dict[str, Any]) -> str:
    """Strict JSON: what is not finite, such as the log of 0, is null."""
    return json.dumps(_plain(fields), allow_nan=False)


def _plain(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, np.ndarray | np.generic):
        finite = np.isfinite(value)
        return (value if finite.all() else np.where(finite, value, np.array(None))).tolist()
    return None if isinstance(value, float) and not math.isfinite(value) else value


def keyed(labels: Sequence[Any], columns: Mapping[str, NDArray[Any]]) -> dict[str, Any]:
    """Under each label its number, or an object of them if there are several columns.

    Where 1 and "1" are both labels, strings keep their quotes.
    """
    keys = list(map(str, labels))
    if len(set(keys)) < len(keys):
        keys = list(map(json.dumps, labels))
    first, *others = (column.tolist() for column in columns.values())
    rows = (dict(zip(columns, row, strict=True)) for row in zip(first, *others, strict=True))
    return dict(zip(keys, rows if others else first, strict=True))


def table(
    noun: str | None,
    labels: Iterable[Any],
    columns: Mapping[str, NDArray[Any]],
    separator: str = ",",
) -> Iterator[str]:
    """The lines of a CSV table. noun heads the labels, and without it there is no header."""
    if noun:
        yield separator.join([noun, *columns])
    line = "{}" + f"{separator}{{!r}}" * len(columns)
    yield from map(line.format, map(_cell, labels), *(c.tolist() for c in columns.values()))


def _cell(label: object) -> str:
    """
    >>> print(_cell("=1+1"), _cell("a,b"), _cell(-1))
    '=1+1 "a,b" -1
    """
    if not isinstance(label, str):
        return str(label)
    text = f"'{label}" if _FORMULA.match(label) else label
    return quoted(text) if _NEEDS_QUOTES.search(text) else text


def check_targets(arguments: Namespace) -> None:
    """Refuse a file that cannot be written before the work, and not after it."""
    source = getattr(arguments, "file", "")
    for path in (arguments.output, arguments.plot):
        if path is None:
            continue
        if path in ("", "-") or os.path.isdir(path):
            raise ValueError(f"{path!r} is not a file's name; --json prints to standard output")
        if not os.path.isdir(os.path.dirname(path) or "."):
            raise ValueError(f"{path}: its folder does not exist")
        if os.path.isfile(path) and os.path.isfile(source) and os.path.samefile(path, source):
            raise ValueError(f"{path}: this is the input, which would be overwritten")
    if arguments.plot:
        from tenrho.plot import canvas

        canvas.check(arguments.plot)


def draw(path: str | None, picture: Callable[[Any, Any], object]) -> None:
    """Save what picture(tenrho.plot, ax) draws, if there is a path."""
    if path:
        from tenrho import plot
        from tenrho.plot import canvas

        canvas.save(path, lambda ax: picture(plot, ax))


def draw_blocks(path: str | None, tensor: object, labels: Sequence[Any]) -> None:
    draw(path, lambda plot, ax: plot.blocks(tensor, ax=ax, labels=labels))


def write_columns(
    path: str, noun: str, labels: Sequence[Any], columns: Mapping[str, NDArray[Any]]
) -> None:
    """A vector, and perhaps its bounds, in the form that the file's extension names."""
    extension = extensions(path)[0]
    if extension == ".npy":
        first, *others = columns.values()
        array = np.column_stack([first, *others]) if others else first
        write_binary(path, lambda file: np.save(file, array))
        return
    lines: Iterable[str]
    if extension == ".json":
        lines = [as_json(keyed(labels, columns))]
    else:
        header = noun if extension in (".csv", ".tsv") else None
        lines = table(header, labels, columns, "," if extension == ".csv" else "\t")
    write_texts({path: map("{}\n".format, lines)})
