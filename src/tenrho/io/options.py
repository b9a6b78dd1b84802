"""The options of read, and how Python and the command line spell them."""

import codecs
import json
import shlex
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from typing import Any

import numpy as np

from tenrho.arrays import whole_number
from tenrho.tensor.coordinates import check_order, dimension
from tenrho.wording import printable

#: The separators by name. To the tokenizer, "" stands for any run of spaces and tabs.
SEPARATORS = {"blank": "", ",": ",", ";": ";", "tab": "\t", "|": "|"}

#: What a table may hold, by the name of the text format that holds the same.
LAYOUTS = ("edgelist", "adjlist", "tns", "matrix")

#: The ways to say which columns hold the nodes. One reading uses only one of them.
SELECTIONS = (("edge", "node"), ("source", "target"), ("nodes",), ("indices",), ("modes",))
SELECTING = tuple(name for way in SELECTIONS for name in way)

_OFF_BY_DEFAULT = ("symmetric", "rectangular", "confirmed")
_SWITCHES = ("values", "directed", "mirrored", "comments", "totals", *_OFF_BY_DEFAULT)


@dataclass(frozen=True, kw_only=True)
class ReadOptions:
    """The options that read documents. None leaves the choice to the file."""

    format: str | None = None
    layout: str | None = None
    sheet: str | int | None = None
    variable: str | None = None
    relation: str | int | None = None
    encoding: str | None = None
    separator: str | None = None
    decimal: str | None = None
    comments: bool | None = None
    header: int | None = None
    skip: int | None = None
    totals: bool | None = None
    missing: float | None = None
    edge: Hashable = None
    node: Hashable = None
    source: Hashable = None
    target: Hashable = None
    layer: Hashable = None
    nodes: Sequence[Hashable] | None = None
    indices: Sequence[Hashable] | None = None
    modes: Sequence[Hashable] | None = None
    split: str | None = None
    weight: Hashable = None
    member_weight: Hashable = None
    directed: bool | None = None
    mirrored: bool | None = None
    base: int | None = None
    n: int | None = None
    values: bool | None = None
    symmetric: bool | None = None
    rectangular: bool | None = None
    confirmed: bool | None = None

    def __post_init__(self) -> None:
        for name, value in self.given().items():
            object.__setattr__(self, name, _checked(name, value))
        if len(asked := [" and ".join(way) for way in SELECTIONS if self.any_of(*way)]) > 1:
            raise ValueError(f"give either {asked[0]}, or {asked[1]}")
        if self.directed and self.any_of("edge", "node"):
            raise ValueError("memberships have no direction; for arcs give source and target")
        if self.split and self.any_of("indices", "modes", "layer"):
            raise ValueError("split lists the members of an edge, and goes with nodes or node")
        if self.directed and self.mirrored:
            raise ValueError("mirrored=True joins two rows in an undirected edge; drop directed")

    @classmethod
    def of(cls, options: Mapping[str, Any]) -> "ReadOptions":
        if unknown := [name for name in options if name not in cls.__dataclass_fields__]:
            raise TypeError(f"read has no option {unknown[0]!r}")
        return cls(**options)

    def given(self) -> dict[str, Any]:
        return {name: value for name, value in vars(self).items() if value is not None}

    def any_of(self, *names: str) -> bool:
        """Whether the caller gave one of these options."""
        return any(getattr(self, name) is not None for name in names)

    def allow(self, changes: Mapping[str, Any]) -> bool:
        """Whether some further options would add to these, and contradict none."""
        given = self.given()
        ways = [way for way in SELECTIONS if not {*given, *changes}.isdisjoint(way)]
        agree = all(repr(given[name]) == repr(changes[name]) for name in given.keys() & changes)
        both = given | dict(changes)
        agree = agree and not (both.get("directed") and both.get("mirrored"))
        return agree and len(ways) < 2 and not changes.keys() <= given.keys()


def _checked(name: str, value: Any) -> Any:
    """An option's value, in the form that the readers use."""
    value = value.item() if isinstance(value, np.bool_) else value
    if name in ("nodes", "indices", "modes"):
        if isinstance(value, str | bytes | set | frozenset) or not isinstance(value, Iterable):
            raise TypeError(f"{name} must be a list of column names, not {value!r}")
        value = list(value)
        check_order(len(value) + (name == "nodes"))
    elif name in _SWITCHES:
        if value not in (False, True):
            raise TypeError(f"{name} must be True or False, not {value!r}")
        return None if name in _OFF_BY_DEFAULT and not value else bool(value)
    elif not isinstance(value, Hashable):
        raise TypeError(f"{name} must name one column, not a {type(value).__name__}")
    elif name == "base" and whole_number(value, "base", 0) > 1:
        raise ValueError(f"base must be 0 or 1, not {value}")
    elif name == "n":
        dimension(value)
    elif name in ("header", "skip") and not isinstance(value, bool):
        return whole_number(value, name, int(name == "header"))
    elif name == "missing" and not (isinstance(value, Real) and 0 <= float(value) < np.inf):
        raise ValueError(f"missing must be a nonnegative number, not {value!r}")
    elif name == "split" and not (isinstance(value, str) and value):
        raise ValueError(f"split must be the text that stands between two nodes, not {value!r}")
    elif name == "encoding":
        try:
            "a".encode(str(value))
            codecs.getincrementaldecoder(str(value))
        except (LookupError, TypeError, ValueError):
            raise ValueError(f"encoding {value!r} is not a text encoding") from None
    elif name == "separator":
        value = {" ": "blank", "\t": "tab"}.get(str(value), value)
    choices = {"separator": SEPARATORS, "layout": LAYOUTS, "decimal": ".,"}
    if name in choices and value not in list(choices[name]):
        raise ValueError(f"{name} must be one of {list(choices[name])}, not {value!r}")
    return value


def in_python(options: Mapping[str, Any]) -> str:
    def literal(value: Any) -> str:
        return json.dumps(value, ensure_ascii=False) if isinstance(value, str) else repr(value)

    return printable(", ".join(f"{name}={literal(value)}" for name, value in options.items()))


def as_flags(options: Mapping[str, Any]) -> str:
    flags = []
    for name, value in options.items():
        flag = f"--{'no-' * (value is False)}{name.replace('_', '-')}"
        if not isinstance(value, bool):
            word = ",".join(map(str, value)) if isinstance(value, list) else str(value)
            flag += ("=" if word.startswith("-") else " ") + shlex.quote(word)
        flags.append(flag)
    return printable(" ".join(flags))


def spelled(**options: Any) -> str:
    """Options as they can be pasted into a call or a command.

    >>> print(spelled(source="first name", values=False))
    source="first name", values=False (--source 'first name' --no-values)
    """
    return f"{in_python(options)} ({as_flags(options)})"
