"""One call of read: what was asked for, and what must be told afterwards."""

import codecs
import json
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from tenrho.arrays import whole_number
from tenrho.io.errors import Place
from tenrho.tensor.coordinates import check_order, dimension


@dataclass(frozen=True)
class ReadOptions:
    """The options of read. None leaves the choice to the file."""

    base: int | None = None
    n: int | None = None
    values: bool | None = None
    encoding: str | None = None
    directed: bool | None = None
    edge: Hashable = None
    node: Hashable = None
    source: Hashable = None
    target: Hashable = None
    indices: Sequence[Hashable] | None = None
    #: The name of a column or attribute, True for the usual one, or False for none.
    weight: Hashable = None
    symmetric: bool | None = None
    rectangular: bool | None = None

    def __post_init__(self) -> None:
        if self.base is not None and whole_number(self.base, "base", 0) > 1:
            raise ValueError(f"base must be 0 or 1, not {self.base}")
        if self.n is not None:
            dimension(self.n)
        for name in ("values", "directed", "symmetric", "rectangular"):
            if (given := getattr(self, name)) not in (None, False, True):
                raise TypeError(f"{name} must be True or False, not {given!r}")
            # These two are off unless they are asked for, so False asks for nothing.
            off = given is None or (not given and name in ("symmetric", "rectangular"))
            object.__setattr__(self, name, None if off else bool(given))
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
                codecs.getincrementaldecoder(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise ValueError(f"encoding {self.encoding!r} is not a text encoding") from None
        self._check_columns()

    def _check_columns(self) -> None:
        for name in ("edge", "node", "source", "target", "weight"):
            if not isinstance(given := getattr(self, name), Hashable):
                raise TypeError(f"{name} must name one column, not a {type(given).__name__}")
        if isinstance(self.weight, np.bool_):
            object.__setattr__(self, "weight", bool(self.weight))
        if self.indices is not None:
            object.__setattr__(self, "indices", index_names(self.indices))
        kinds = [("edge", "node"), ("source", "target"), ("indices",)]
        if len(asked := [" and ".join(kind) for kind in kinds if self.any_of(*kind)]) > 1:
            raise ValueError(f"give either {asked[0]}, or {asked[1]}")
        if self.directed and self.any_of("edge", "node"):
            raise ValueError("memberships have no direction; for arcs give source and target")

    def any_of(self, *names: str) -> bool:
        """Whether the caller gave one of these options."""
        return any(getattr(self, name) is not None for name in names)


def index_names(indices: Any) -> tuple[Hashable, ...]:
    if isinstance(indices, str | bytes | set | frozenset) or not isinstance(indices, Iterable):
        raise TypeError(f"indices must be a list of column names, not {indices!r}")
    check_order(len(names := tuple(indices)))
    return names


@dataclass
class ReadContext:
    options: ReadOptions = field(default_factory=ReadOptions)
    #: Told how many of a file's bytes have been read, and how many it has if that is known.
    progress: Callable[[int, int | None], None] | None = None
    format: str = "tns"
    #: Whether the format was guessed from the numbers alone.
    guessed: bool = False
    #: The number that the file gives to index 0.
    base: int = 0
    #: How the file was read, in a few words each.
    facts: list[str] = field(default_factory=list)
    #: They wait for the end, since an error makes them moot.
    warnings: list[str] = field(default_factory=list)
    #: What to print for a node, where the file has more than its label.
    titles: dict[Hashable, str] = field(default_factory=dict)
    #: The labels of each mode, where a tensor cannot hold them because they are several sets.
    axes: tuple[Sequence[Hashable], ...] = ()
    #: The labels, and whether the entries are arcs, from the annotations of a file that we wrote.
    nodes: list[Hashable] = field(default_factory=list)
    arcs: bool | None = None
    annotated: bool = False

    def annotate(self, text: str, place: Place) -> None:
        """Take in a piece of JSON from assemble.annotations."""
        try:
            piece = json.loads(text)
            self.nodes += _frozen(list(piece.get("nodes", [])))
            self.arcs = piece.get("arcs", self.arcs)
            traits: dict[str, Any] = {n: True for n in ("symmetric", "rectangular") if piece.get(n)}
        except (ValueError, TypeError, AttributeError, RecursionError):
            raise place.error("the annotation that tenrho wrote is not valid JSON") from None
        self.options, self.annotated = replace(self.options, **traits), True

    def learn(self, other: "ReadContext") -> None:
        """Take over the facts and warnings of another context."""
        self.facts += [fact for fact in other.facts if fact not in self.facts]
        self.warnings += [message for message in other.warnings if message not in self.warnings]

    def note(self, fact: str) -> None:
        if fact not in self.facts:
            self.facts.append(fact)

    def warn(self, place: Place, cause: str) -> None:
        if (message := f"{place}: {cause}") not in self.warnings:
            self.warnings.append(message)


def _frozen(label: Any) -> Any:
    """JSON turns a tuple into a list."""
    return tuple(map(_frozen, label)) if isinstance(label, list) else label
