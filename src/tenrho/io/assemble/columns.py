"""What each column of a table is. Text files, data frames and Parquet all ask here."""

from collections.abc import Hashable, Sequence
from enum import Enum, auto
from typing import Literal, NamedTuple

from tenrho.io.assemble import names
from tenrho.io.context import ReadContext
from tenrho.io.errors import Place, option, shown
from tenrho.io.rule import decide


class Content(Enum):
    TEXT = auto()
    INTEGER = auto()
    #: Integers that are all in the range of Unix times.
    SECONDS = auto()
    #: Whole numbers that are written with a point.
    WHOLE = auto()
    REAL = auto()
    DATE = auto()
    #: Directed or Undirected, as in Gephi's Type.
    DIRECTION = auto()


class Column(NamedTuple):
    name: Hashable
    content: Content
    counts_rows: bool = False

    @property
    def numeric(self) -> bool:
        return self.content not in (Content.TEXT, Content.DATE, Content.DIRECTION)


class ColumnRoles(NamedTuple):
    """Columns by position."""

    #: A tensor's indices, an edge's nodes, or the edge and the node of a membership.
    indices: tuple[int, ...]
    value: int | None
    width: int
    #: Whether names, and not only positions, said which is which.
    named: bool = False
    #: What a row is.
    kind: Literal["entry", "edge", "membership"] = "entry"
    #: The column that says of each edge whether it is directed.
    direction: int | None = None
    #: Whether the names of the nodes' columns suggest a direction.
    arrows: bool = False

    @classmethod
    def plain(cls, width: int, values: bool) -> "ColumnRoles":
        """Indices, and then a value."""
        return cls(tuple(range(width - values)), width - 1 if values else None, width)

    @property
    def used(self) -> list[int]:
        return [*self.indices] if self.value is None else [*self.indices, self.value]


class Heading:
    """The columns of one table, to be given their roles by the options and by their names."""

    def __init__(self, columns: Sequence[Column], place: Place, context: ReadContext) -> None:
        self.columns, self.place, self.context = columns, place, context
        self.options = context.options
        self.keys = [names.key(column.name) for column in columns]

    def position(self, name: Hashable) -> int:
        """The column of this name, or failing that in any letter case, or at this position."""
        listed = [column.name for column in self.columns]
        found = [c for c, other in enumerate(listed) if other == name] or [
            c for c, other in enumerate(listed) if str(other).lower() == str(name).lower()
        ]
        if not found and str(name).isdecimal() and int(str(name)) < len(listed):
            return int(str(name))
        if len(found) != 1:
            raise self.place.error(
                f"there {f'are {len(found)} columns' if found else 'is no column'} {shown(name)}; "
                f"the columns are {', '.join(map(shown, listed[:20]))}"
            )
        return found[0]

    def roles(self, guess: bool = False) -> ColumnRoles | None:
        """None if neither an option nor a name tells where the nodes or indices are.

        With guess, numbers of an unknown name beside numbered nodes are their weights.
        """
        keys, options = self.keys, self.options
        if options.indices is not None:
            return self.entries()
        edge, node = names.matching(names.EDGE, keys), names.matching(names.NODE, keys)
        if options.any_of("edge", "node"):
            return self._memberships(self._asked(edge=edge, node=node))
        arrow = names.arrow(keys)
        if options.any_of("source", "target"):
            return self.edges(self._asked(source=arrow[:1], target=arrow[1:]))
        family = names.family(keys)
        stem, series = names.series(keys)
        nodes = arrow or family or names.pair(keys)
        if not nodes and edge and node:
            return self._memberships([edge[0], node[0]])
        nodes = nodes or series
        numbered = all(self.columns[column].numeric for column in nodes)
        if not (arrow or names.NODE.fullmatch(stem) or options.directed is not None):
            valued = any(key.startswith("val") for key in keys)
            if (family and (numbered or valued)) or (series == nodes != [] and numbered and valued):
                return self.entries()
            if numbered and len(nodes) > 2:
                return None
        if not nodes:
            return None
        return self.edges(nodes, guess and numbered)._replace(arrows=bool(arrow))

    def _memberships(self, columns: list[int]) -> ColumnRoles:
        if "direction" in self.keys:
            self._warn(self.keys.index("direction"), "is ignored; a directed hypergraph needs HIF")
        return self.edges(columns)._replace(kind="membership")

    def _asked(self, **known: list[int]) -> list[int]:
        """Two columns, of which an option names at least one."""
        given = {role: getattr(self.options, role) for role in known}
        found = {role: self.position(name) for role, name in given.items() if name is not None}
        for role in known.keys() - found.keys():
            others = [column for column in range(len(self.keys)) if column not in found.values()]
            fitting = [column for column in known[role] if column in others] or others
            if len(fitting) != 1:
                raise self.place.error(f"which column is the {role}? Give {option(role, 'NAME')}")
            found[role] = fitting[0]
        if len(set(found.values())) == 1:
            raise self.place.error(f"{' and '.join(known)} must be different columns")
        return [found[role] for role in known]

    def _asked_weight(self, nodes: Sequence[int]) -> int | None:
        if self.options.weight is None or isinstance(self.options.weight, bool):
            return None
        if (column := self.position(self.options.weight)) in nodes:
            raise self.place.error(f"the column {self._shown(column)} cannot be weight and node")
        return column

    def _shown(self, column: int) -> str:
        return shown(self.columns[column].name)

    def edges(self, nodes: Sequence[int], guess: bool = False) -> ColumnRoles:
        """The roles, given those of the nodes."""
        others = [column for column in range(len(self.keys)) if column not in nodes]
        direction = next((c for c in others if self.columns[c].content is Content.DIRECTION), None)
        weight = self._weight(nodes, others, guess)
        return ColumnRoles(tuple(nodes), weight, len(self.keys), True, "edge", direction)

    def _weight(self, nodes: Sequence[int], others: list[int], guess: bool) -> int | None:
        keys, asked = self.keys, self.options.weight
        if asked is not None and asked is not True:
            return self._asked_weight(nodes)
        named = [column for column in others if names.WEIGHT.fullmatch(keys[column])]
        if named:
            return min(named, key=lambda column: "weight" not in keys[column])
        numbers = [
            column
            for column in others
            if self.columns[column].numeric
            and not names.TIME.fullmatch(keys[column])
            and not (names.IDENTIFIER.fullmatch(keys[column]) and (keys[column] or column == 0))
        ]
        if not numbers:
            if asked:
                raise self.place.error("weights were asked for, but no column holds any")
            return None
        column = min(numbers, key=lambda c: (not names.MEASURE.fullmatch(keys[c]), c < max(nodes)))
        name = self.columns[column].name or column
        doubt = f"the column {shown(name)} is " + (
            f"read as the weights; if it is not, give {option('weight', False)}"
            if guess
            else f"ignored; for weights give {option('weight', name)}"
        )
        weighted = decide(self.context, self.place, option=asked, default=guess, doubt=doubt)
        return column if weighted else None

    def family(self) -> list[int]:
        """The columns that an option or their names show to be a tensor's indices."""
        if self.options.indices is not None:
            return list(map(self.position, self.options.indices))
        return max(names.family(self.keys), names.arrow(self.keys), key=len)

    def value(self, family: list[int]) -> int | None:
        """The column with the name of a value, or else the last that is not a known index."""
        keys = self.keys
        if (asked := self._asked_weight(family)) is not None:
            return asked
        others = [
            c for c, key in enumerate(keys) if c not in family and not self._numbers_rows(key)
        ]
        real = [column for column in others if self.columns[column].content is Content.REAL]
        for pattern in (names.VALUE, names.MEASURE):
            matches = [column for column in others if pattern.fullmatch(keys[column])]
            matches = [column for column in matches if column in real] or matches
            # v and w also name indices, as in u,v,w.
            if matches and (len(keys[matches[-1]]) > 1 or family or "u" not in keys):
                return matches[-1]
        return real[0] if len(real) == 1 else others[-1] if family and others else None

    @staticmethod
    def _numbers_rows(key: str) -> bool:
        return key in (*names.NAMELESS, "id", "index")

    def entries(self, value: int | None = None) -> ColumnRoles:
        """The roles in a table of a tensor's entries. value is its column, if that is known."""
        family, options = [c for c in self.family() if c != value], self.options
        if options.indices is not None:
            return self.edges(family)._replace(kind="entry", direction=None)
        sure = value is not None or options.weight not in (None, False)
        value = self.value(family) if value is None else value
        others = self._further_indices(family, value)
        indices = sorted(family + others) if others else family
        if value is not None:
            key = self.keys[value]
            if options.values is False and not names.VALUE.fullmatch(key):
                indices, value = sorted([*indices, value]), None
            elif options.values is False or options.weight is False:
                value = None
            elif not (sure or names.VALUE.fullmatch(key) or names.MEASURE.fullmatch(key)):
                if not self.columns[value].numeric:
                    value = None
                elif self.columns[value].content is not Content.REAL and (
                    value != max(family) + 1 or others or names.TIME.fullmatch(key)
                ):
                    advice = (
                        f"if it is an index, give {option('values', False)}, and if it is "
                        f"neither, {option('weight', False)}"
                    )
                    self._warn(value, f"is read as the value; {advice}")
        return ColumnRoles(tuple(indices), value, len(self.keys), named=True)

    def _further_indices(self, family: list[int], value: int | None) -> list[int]:
        """Of the columns that are neither the value nor known indices, those that are indices."""
        keys = self.keys
        others = [c for c in range(len(keys)) if c != value and c not in family]
        # A nameless column holds row numbers even after the rows were sorted or filtered.
        row_numbers = keys[0] in names.NAMELESS or (family and self.columns[0].counts_rows)
        if others[:1] == [0] and self._numbers_rows(keys[0]) and row_numbers:
            del others[0]
        numeric = [column for column in others if self.columns[column].numeric]
        if family:
            others = numeric
        before = [column for column in others if value is None or column < value]
        if len(before) + sum(value is None or column < value for column in family) >= 2:
            others = before
        for column in numeric:
            if column not in others:
                self._warn(column, "is ignored; to use it, name it in indices= (--indices)")
            elif family or (column == 0 and self._numbers_rows(keys[0])):
                self._warn(column, "is read as an index")
        return others

    def _warn(self, column: int, cause: str) -> None:
        self.context.warn(self.place, f"the column {self._shown(column)} {cause}")

    def describe(self, roles: ColumnRoles) -> None:
        """Note which columns are read."""
        listed = ", ".join(map(self._shown, roles.indices))
        what = {"entry": "indices", "edge": "nodes", "membership": "edge and node"}[roles.kind]
        self.context.note(f"{what} from {listed}")
        if roles.value is not None:
            noun = "values" if roles.kind == "entry" else "weights"
            self.context.note(f"{noun} from {self._shown(roles.value)}")


def has_known_names(titles: Sequence[Hashable]) -> bool:
    """Whether the names of some columns tell where the nodes or indices are."""
    columns = [Column(name, Content.TEXT) for name in titles]
    return Heading(columns, Place(""), ReadContext()).roles() is not None
