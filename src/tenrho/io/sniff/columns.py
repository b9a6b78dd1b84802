"""A table's columns, and the roles that they can have."""

import re
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from enum import Enum, auto
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np

from tenrho._kernels.io import tokenizer
from tenrho.io.errors import Place
from tenrho.io.sniff import names
from tenrho.io.text.tokens import EXACT, Tokens

#: The values in so many rows serve as evidence.
SAMPLE_ROWS = 1000
#: In fewer rows than this, a pattern is mostly chance.
FEW = 5
#: A longer line is no header, and its fields are not looked at one by one.
MAX_COLUMNS = 2000

#: As the column of weights, where the lines have any length: the last field of each.
LAST = -1

#: What a column of directions may say, and whether that means an arc.
ARCS = {"directed": True, "true": True, "yes": True, "1": True}
ARCS |= {"undirected": False, "false": False, "no": False, "0": False}

_DATE = re.compile(r"\d{4}([-/])\d\d\1\d\d.*|\d\d?([-/.])\d\d?\2\d{4}.*|\d\d?/\d\d?/\d\d\b.*")
# Unix times from 1989 to 2039, in seconds and in milliseconds.
_TIMES = ((6e8, 2.2e9), (6e11, 2.2e12))


class Content(Enum):
    TEXT = auto()
    INTEGER = auto()
    #: Numbers that are all in the range of Unix times.
    SECONDS = auto()
    #: Whole numbers that are written with a point.
    WHOLE = auto()
    REAL = auto()
    DATE = auto()
    #: Whether each row is directed, as in Gephi's Type.
    DIRECTION = auto()


@dataclass(eq=False)
class Column:
    #: Its position, where no header names it.
    name: Hashable
    content: Content
    #: The cells of the first rows. An empty one is "".
    cells: Sequence[Any] = ()

    def __post_init__(self) -> None:
        self.key = names.key(self.name)
        first = [str(cell).lower() for cell in self.cells[:FEW] if cell != ""]
        words = ARCS if self.key in ("directed", "isdirected") else ("directed", "undirected")
        if first and all(word in words for word in first):
            self.content = Content.DIRECTION
        elif first and self.content is Content.TEXT and all(map(_DATE.fullmatch, first)):
            self.content = Content.DATE

    @property
    def numeric(self) -> bool:
        return self.content not in (Content.TEXT, Content.DATE, Content.DIRECTION)

    @cached_property
    def distinct(self) -> set[Any]:
        return set(self.cells) - {""}

    @property
    def recurs(self) -> bool:
        return len(self.distinct) < len(self.cells)

    @property
    def counts_rows(self) -> bool:
        numbers = all(isinstance(cell, int | float) for cell in self.cells)
        return numbers and bool(self.cells) and bool((np.diff(self.cells) == 1).all())

    @property
    def describes_row(self) -> bool:
        """Whether it is the row's id, time or direction."""
        named = names.IDENTIFIER.fullmatch(self.key) or names.TIME.fullmatch(self.key)
        return bool(named) or self.content in (Content.DATE, Content.DIRECTION)

    def determines(self, other: "Column") -> bool:
        """Whether rows that agree in this column always agree in the other."""
        return len(set(zip(self.cells, other.cells, strict=True))) == len(set(self.cells))

    def is_twin(self, other: "Column") -> bool:
        """Whether two columns name the same recurring things, as ids and names do."""
        recurring = 2 < len(self.distinct) < len(self.cells)
        return recurring and self.determines(other) and other.determines(self)

    def may_weigh(self, nodes: Sequence["Column"]) -> bool:
        """Whether its numbers could be weights, and are no ids of the rows or of the nodes."""
        if not any(isinstance(cell, float) and cell % 1 for cell in self.distinct):
            serial = len(self.cells) >= FEW and self.counts_rows
            if names.ID.fullmatch(self.key) or serial or any(map(self.is_twin, nodes)):
                return False
        return not (self.describes_row and self.key)


def columns_of(rows: Tokens, titles: Sequence[Hashable], words: float = 0.5) -> list[Column]:
    """A column holds numbers unless more than the share words of its cells are words."""
    columns = []
    for position, name in enumerate(titles):
        fields = rows.columns([position])
        numbers = fields.numbers[np.isfinite(fields.numbers)]
        filled = np.count_nonzero(~fields.empty(slice(None)))
        if not len(numbers) or filled - len(numbers) > words * filled:
            content = Content.TEXT
        elif any(low <= numbers.min() and numbers.max() <= high for low, high in _TIMES):
            content = Content.SECONDS
        elif (numbers != np.floor(numbers)).any():
            content = Content.REAL
        else:
            marked = (fields.kinds == tokenizer.POINT) | (fields.kinds == tokenizer.COMMA)
            content = Content.WHOLE if marked.any() else Content.INTEGER
        first = fields[:SAMPLE_ROWS]
        cells, empty = first.numbers.astype(object), first.empty(slice(None))
        cells[empty], worded = "", np.isnan(first.numbers) & ~empty
        whole = (first.numbers == np.floor(first.numbers)) & (np.abs(first.numbers) < EXACT)
        cells[whole] = first.numbers[whole].astype(np.int64)
        if worded.any():
            cells[worded] = first.without(np.flatnonzero(~worded)).texts()
        columns.append(Column(name, content, cells.tolist()))
    return columns


Kind = Literal["edge", "membership", "adjacency", "entry", "modes"]


class Roles(NamedTuple):
    """What each row of a table is, and which columns hold its parts, by position."""

    kind: Kind
    #: The nodes or indices, or the edge and the node. If there are none, every field is a node.
    nodes: tuple[int, ...] = ()
    value: int | None = None
    member_weight: int | None = None
    layer: int | None = None
    direction: int | None = None
    #: Whether names or options, and not only positions, said which is which.
    named: bool = False
    #: The name of each column. A line may have no more fields than this, if there are any.
    titles: tuple[Hashable, ...] = ()

    @classmethod
    def of_entries(cls, order: int, values: bool) -> "Roles":
        """Indices, and then perhaps a value."""
        return cls("entry", tuple(range(order)), order if values else None)

    @property
    def used(self) -> list[int]:
        others = self.value, self.member_weight, self.layer, self.direction
        return [*self.nodes, *(column for column in others if column is not None)]


class Direction(NamedTuple):
    """What the head of a table says of the direction of its pairs."""

    #: Whether they are arcs, or in an array which of them are.
    declared: Any = None
    #: The reading if nothing tells, and whether the other one is then close.
    default: bool = False
    doubtful: bool = False
    #: Whether a pair may stand for several edges, so that one given both ways is two.
    repeats: bool = False
    #: Whether each end has its own set of nodes.
    bipartite: bool = False


class Layout(NamedTuple):
    """All that a reader needs to know of a text table. It makes no guess of its own."""

    separator: str
    first_line: int
    roles: Roles
    #: The line that settled the roles, for messages.
    origin: Place
    direction: Direction = Direction()
    #: Whether the indices of entries are labels.
    labelled: bool = False
    #: The sides and the number of rows that the file declares, and the line of that number.
    shape: tuple[int, ...] | None = None
    rows: int | None = None
    rows_line: int | None = None
