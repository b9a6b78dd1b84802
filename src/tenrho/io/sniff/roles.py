"""The one place that gives columns their roles, for text, workbooks, Parquet, frames and Dask.

An option decides first, then the names of the columns, and last their values.
"""

from collections.abc import Hashable, Sequence
from typing import Any

from tenrho.io.context import ReadContext
from tenrho.io.errors import Place, shown
from tenrho.io.sniff import names
from tenrho.io.sniff.columns import FEW, LAST, Column, Content, Kind, Roles

#: The option that lists the nodes' columns for each kind of row, and what one of them is called.
_LISTS: dict[Kind, tuple[str, str]] = {
    "entry": ("indices", "index"),
    "modes": ("modes", "mode"),
    "edge": ("nodes", "node"),
}


class Heading:
    """The columns of one table."""

    def __init__(self, columns: Sequence[Column], place: Place, context: ReadContext) -> None:
        self.columns, self.place, self.context = columns, place, context
        self.options, self.keys = context.options, [column.key for column in columns]
        #: The first column may only number the rows, as pandas and R write it.
        self.first = int(len(columns) > 1 and self.keys[0] in names.NAMELESS)
        #: Whether the columns have names that could mean something.
        self.titled = not names.are_placeholders(self.keys[self.first :])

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
                f"the columns are {', '.join(map(shown, listed[:15]))}"
            )
        return found[0]

    def name(self, column: int) -> Any:
        """What to call a column in an option: its name if that is short and its own."""
        name = self.columns[column].name
        plain = 0 < len(str(name)) <= 40 and str(name).isprintable() and "," not in str(name)
        return name if plain and sum(c.name == name for c in self.columns) == 1 else column

    def doubt(self, column: int, role: str) -> str:
        return f"{self.place}: the column {shown(self.name(column))} is {role}"

    def _asked(self, option: str) -> int | None:
        name = getattr(self.options, option)
        return None if name is None or isinstance(name, bool) else self.position(name)

    def roles(self, format: str | None, likely: str | None, pairs: bool = False) -> Roles | None:
        """The roles in a table of this format, if that is known.

        Where neither options nor names tell the nodes, likely is the format that the values
        suggest, and with none there is no reading. pairs says that an edge has two nodes.
        """
        known = self._by_options(format) or self._by_names(format)
        if not (found := known or (likely and self._by_values(format, likely, pairs))):
            return None
        kind, nodes = found
        if kind == "entry" and self.options.indices is None:
            roles = self._entries(nodes)
            if format == "edgelist" and all(self.columns[c].numeric for c in roles.nodes):
                roles = roles._replace(kind="edge")
        else:
            shares, layer = self._asked("member_weight"), self._asked("layer")
            roles = Roles(kind, tuple(nodes), None, shares, layer, named=bool(known))
            for c, column in enumerate(self.columns if kind == "edge" and len(nodes) == 2 else ()):
                if column.content is Content.DIRECTION and c not in roles.used:
                    roles = roles._replace(direction=c)
            roles = roles._replace(value=self._weight(roles))
        self._check(roles)
        if kind == "membership" and "direction" in self.keys:
            cause = "the column 'direction' is ignored; a directed hypergraph needs HIF"
            self.context.remark(self.place, cause)
        return roles._replace(titles=tuple(column.name for column in self.columns))

    def _by_options(self, format: str | None) -> tuple[Kind, list[int]] | None:
        keys, options = self.keys, self.options
        if format == "adjlist":
            head = self._asked("source") or self._asked("edge") or self.first
            rest = [c for c in names.series(keys)[1] if c != head] or range(head + 1, len(keys))
            return "adjacency", [head, *rest]
        for kind, (option, _) in _LISTS.items():
            if options.any_of(option):
                return kind, list(map(self.position, getattr(options, option)))
        if options.any_of("edge", "node"):
            edge, node = names.matching(names.EDGE, keys), names.matching(names.NODE, keys)
            return "membership", self._two(edge=edge, node=node)
        if options.any_of("source", "target"):
            return "edge", self._two(source=names.arrow(keys)[:1], target=names.arrow(keys)[1:])
        return None

    def _two(self, **known: list[int]) -> list[int]:
        """Two columns, of which an option names at least one."""
        taken = set(map(self._asked, (*known, "weight", "member_weight", "layer")))
        others, found = [c for c in range(self.first, len(self.keys)) if c not in taken], []
        for role in known:
            asked = self._asked(role)
            fitting = (
                [c for c in known[role] if c in others] or others if asked is None else [asked]
            )
            if len(fitting) != 1:
                error = self.place.error(f"which column is the {role}?")
                for name in map(self.name, fitting[:FEW]):
                    error._unless(f"it is {shown(name)}", **{role: name})
                raise error
            found += fitting
        if found[0] == found[1]:
            raise self.place.error(f"{' and '.join(known)} must be different columns")
        return found

    def _by_names(self, format: str | None) -> tuple[Kind, list[int]] | None:
        keys, (stem, series) = self.keys, names.series(self.keys)
        arrow, family = names.arrow(keys), names.family(keys)
        if format == "tns" or not self.titled:
            return ("entry", max(family, arrow, key=len)) if family or arrow else None
        nodes = arrow or family or names.pair(keys)
        if not nodes and (membership := names.membership(keys)):
            return "membership", membership
        nodes = nodes or series
        numbered = all(self.columns[column].numeric for column in nodes)
        if not (arrow or names.NODE.fullmatch(stem) or self.options.any_of("directed", "layer")):
            valued = any(key.startswith("val") for key in keys)
            if (family and (numbered or valued)) or (series == nodes != [] and numbered and valued):
                return "entry", family
            if numbered and len(nodes) > 2:
                return None
        return ("edge", nodes) if nodes else None

    def _by_values(self, format: str | None, likely: str, pairs: bool) -> tuple[Kind, list[int]]:
        """Under names that we do not know, or under none."""
        columns = self.columns
        weights = {self._asked("weight"), *names.matching(names.WEIGHT, self.keys)} - {None}
        taken = {*weights, self._asked("layer")}
        nodes = [c for c in range(self.first, len(columns)) if c not in taken]
        if self.titled and (weights or self.first or not all(c.numeric for c in columns)):
            nodes = [c for c in nodes if not columns[c].describes_row] or [0]
            wide = len(nodes) + len(weights) > 2 and self.options.directed is None
            words = [k for k, column in enumerate(nodes) if not columns[column].numeric]
            nodes = nodes if weights else nodes[: max([1, *words]) + 1]
            # Numbers under names that tell nothing of nodes are a tensor's indices.
            likely = "tns" if wide and not words and (weights or likely == "tns") else "edgelist"
        elif pairs:
            nodes = nodes[:2]
        elif (end := self._end_of_nodes()) not in weights:
            nodes = [column for column in nodes if column < end]
        return ("entry", []) if (format or likely) == "tns" else ("edge", nodes)

    def _end_of_nodes(self) -> int:
        """The first column past two nodes that is plainly not one, by the way it is written."""
        contents = [column.content for column in self.columns]
        for column in range(self.first + 2, len(contents)):
            before, content = contents[self.first : column], contents[column]
            apart = content in (Content.WHOLE, Content.REAL, Content.DATE) and content not in before
            if apart or (Content.TEXT in before and Content.TEXT not in contents[column:]):
                return column
        timed = contents[-1] is Content.SECONDS and contents[self.first] is not Content.SECONDS
        end = max(self.first + 2, 0 if timed else len(contents) - 1)
        return end if self.options.weight is True else len(contents)

    def _weight(self, roles: Roles) -> int | None:
        """The column of weights. The other columns of numbers are offered for it."""
        keys, columns, context = self.keys, self.columns, self.context
        if self.options.weight is not None and self.options.weight is not True:
            return self._asked("weight")
        others = [c for c in range(self.first, len(keys)) if c not in roles.used]
        named = [c for c in others if names.WEIGHT.fullmatch(keys[c])]
        named.sort(key=lambda column: "weight" not in keys[column])
        members = [columns[c] for c in roles.nodes[roles.kind == "membership" :]]
        numbers = [c for c in others if columns[c].numeric and c not in named]
        numbers = [c for c in numbers if not self.titled or columns[c].may_weigh(members)]
        numbers.sort(key=lambda c: (not names.MEASURE.fullmatch(keys[c]), c < max(roles.nodes)))
        if self.options.weight:
            if not named + numbers:
                raise self.place.error("weights were asked for, but no column holds any")
            return (named + numbers)[0]
        numbers = [c for c in numbers if columns[c].content is not Content.SECONDS]
        # Numbers after the nodes are their weights, unless the caller has chosen the columns.
        free = roles.kind == "edge" and not self.options.any_of("source", "target", "nodes")
        numbered = context.guessed and all(member.numeric for member in members)
        guess = free and not named and (numbered or not roles.named)
        guess = guess and (self.titled or numbers[:1] == [max(roles.nodes) + 1])
        chosen = next(iter(numbers if guess else named), None)
        if chosen is not None:
            years = all(cell in range(1900, 2101) for cell in columns[chosen].cells[:100])
            doubt = self.doubt(chosen, "read as the weights")
            context.offer(
                "each edge counts as 1", doubt, guess and (self.titled or years), weight=False
            )
        # What a node determines is that node's attribute, and a time may be a duration.
        numbers.sort(key=lambda c: any(x.recurs and x.determines(columns[c]) for x in members))
        numbers.sort(key=lambda c: (c != chosen, not names.AMOUNT.search(keys[c])))
        times = [c for c in others if keys[c] == "time" and columns[c].content is Content.INTEGER]
        # Given only a weight, the other columns of numbers would be taken for nodes.
        loose = self.titled and not roles.named and len(others) > 1
        nodes = self._choosing(roles) if loose else {}
        for k, column in enumerate((named + numbers + times)[:9]):
            name, doubt = self.name(column), self.doubt(column, "ignored")
            close = not named and k == (chosen is not None) and column not in times
            close = close and roles.member_weight is None
            if column != chosen:
                context.offer(
                    f"{shown(name)} holds the weights", doubt, close, **nodes, weight=name
                )
            if roles.kind == "membership":
                close = close and not columns[roles.nodes[0]].determines(columns[column])
                context.offer(
                    f"{shown(name)} weights each member", doubt, close, member_weight=name
                )
        return chosen

    def _entries(self, family: list[int]) -> Roles:
        """A table of a tensor's entries. family is the indices whose names are known."""
        keys, columns, options, context = self.keys, self.columns, self.options, self.context
        first = self.first or bool(family and columns[0].describes_row and columns[0].counts_rows)
        others = [c for c in range(first, len(keys)) if c not in family]
        valued = names.matching(names.VALUE, keys) + names.matching(names.MEASURE, keys)
        others = [c for c in others if not family or columns[c].numeric or c in valued]
        real = [c for c in others if columns[c].content is Content.REAL and self.titled]
        known = [c for c in [self._asked("weight")] if c is not None]
        # v and w also name indices, as in u,v,w.
        for pattern in (
            (names.VALUE, names.MEASURE) if family or "u" not in keys else (names.VALUE,)
        ):
            found = [c for c in others if pattern.fullmatch(keys[c])]
            known += ([c for c in found if c in real] or found)[-1:]
        known += real if len(real) == 1 else []
        # A value with no telling name stands last among the columns that are not indices.
        last = [c for c in range(first, len(keys)) if c not in family][-1:]
        value = next(iter(known or [c for c in last if c in others]), None)
        rest = [c for c in others if c != value]
        before = [c for c in (*rest, *family) if value is None or c < value]
        further = [c for c in rest if c in before or len(before) < 2]
        indices = sorted(family + further) if further else [c for c in family if c != value]
        weight = False if value is None else self.name(value)
        for column in (c for c in rest if family or c not in further):
            doubt = self.doubt(column, "read as an index" if column in further else "ignored")
            reason = f"{shown(self.name(column))} is {'no' if column in further else 'an'} index"
            toggled = list(map(self.name, sorted({*indices} ^ {column})))
            context.offer(reason, doubt, columns[column].numeric, indices=toggled, weight=weight)
        if value is not None and family and not (known or options.any_of("weight", "values")):
            close = rest or value != max(family) + 1 or columns[value].describes_row
            doubt = self.doubt(value, "read as the value")
            context.offer("that column is an index", doubt, close, values=False)
            context.offer("each entry is 1", doubt, close, weight=False)
        if value is not None and options.values is False and not names.VALUE.fullmatch(keys[value]):
            indices = sorted([*indices, value])
        if options.values and value is None:
            raise self.place.error("the header names no column of values")
        value = None if options.values is False or options.weight is False else value
        return Roles("entry", tuple(indices), value, named=bool(family or known))

    def _check(self, roles: Roles) -> None:
        error, directed = self.place.error, self.options.directed
        if twice := [c for c in roles.used[len(roles.nodes) :] if roles.used.count(c) > 1]:
            raise error(f"the column {shown(self.name(twice[0]))} cannot have two roles")
        for option in ("member_weight", "layer"):
            if getattr(self.options, option) is True:
                raise error(f"{option} must name a column")
        if roles.member_weight is not None and roles.kind != "membership":
            raise error("member_weight is for a table of memberships; give edge and node")
        if directed is not None and roles.kind in ("entry", "modes"):
            raise error("directed does not apply to indices; give source and target")
        pairs = roles.kind == "adjacency" or (roles.kind == "edge" and len(roles.nodes) == 2)
        if (directed or roles.layer is not None) and not pairs:
            raise error(f"an {'arc' if directed else 'edge'} has two nodes; give source and target")

    def _choosing(self, roles: Roles) -> dict[str, Any]:
        """The options that choose the columns of the nodes."""
        nodes = list(map(self.name, roles.nodes))
        if len(nodes) == 2 and roles.kind in ("edge", "membership") and not self.options.nodes:
            ends = ("source", "target") if roles.kind == "edge" else ("edge", "node")
            return dict(zip(ends, nodes, strict=True))
        return {_LISTS.get(roles.kind, _LISTS["edge"])[0]: nodes}

    def settle(self, roles: Roles) -> None:
        """Record the roles: as the options that repeat them, and for showing."""
        nodes, options = roles.nodes, self._choosing(roles)
        noun = _LISTS.get(roles.kind, _LISTS["edge"])[1]
        nouns = list(options) if len(options) == 2 else [noun] * len(nodes)
        role: dict[int | None, str] = dict(zip(nodes, nouns, strict=True))
        role |= {roles.value: "weight" if noun == "node" else "value", roles.layer: "layer"}
        role |= {roles.member_weight: "member weight", roles.direction: "direction"}
        self.context.columns = [
            (column.name, role.get(c, "ignored" if nodes else "node"), column.cells[:3])
            for c, column in enumerate(self.columns)
        ]
        if self.titled and nodes:
            self.context.note(", ".join(f"{role[c]} {shown(self.name(c))}" for c in roles.used[:8]))
        # These readings follow from the format, and naming their columns would change them.
        implied = roles.kind == "adjacency" or (roles.kind == "entry" and not roles.named)
        if implied or not nodes or (self.options.weight is True and roles.value is None):
            options = {}
        if options or roles.kind == "edge":
            value = roles.value
            options["weight"] = value is not None and (value == LAST or self.name(value))
        basis = "their names" if roles.named else "their positions and the values in them"
        self.context.settle(f"the columns have their roles by {basis}", **options)
