"""Which other columns could be the nodes or the layer, by the values in them.

Offers are made generously, since sniff.trials drops those that cannot be read or change nothing.
"""

import math
import re
from functools import partial
from itertools import combinations
from typing import Any

from tenrho.io.errors import shown
from tenrho.io.options import SELECTING
from tenrho.io.sniff import names
from tenrho.io.sniff.columns import FEW, Column, Content, Roles
from tenrho.io.sniff.roles import Heading

#: Nodes are sought in so many columns.
WIDEST = 30

_LABELS = (Content.TEXT, Content.INTEGER, Content.WHOLE, Content.SECONDS)


def shared(a: Column, b: Column) -> float:
    """The share of the smaller set of labels that is also in the other."""
    return len(a.distinct & b.distinct) / max(min(len(a.distinct), len(b.distinct)), 1)


def spelling(column: Column) -> tuple[Content, bool]:
    """Times, amounts and serial numbers hold digits, where names do not."""
    return column.content, all(re.search(r"\d", str(cell)) for cell in column.cells[:20])


def _scores(heading: Heading, a: int, b: int) -> tuple[float, float]:
    """How much two columns look like the ends of edges, and like edges and their members.

    Both need many labels. Ends share theirs, and are alike in name and spelling. An edge has
    several members, and a member several edges.
    """
    x, y = both = heading.columns[a], heading.columns[b]
    pairs, counts = set(zip(x.cells, y.cells, strict=True)), (len(x.distinct), len(y.distinct))
    loops = sum(u == v or "" in (u, v) for u, v in pairs) / max(len(pairs), 1)
    variety = math.log(max(min(counts), 1)) / math.log(max(len(x.cells), 2))
    dull = sum(bool(names.TIME.fullmatch(c.key) or names.WEIGHT.fullmatch(c.key)) for c in both)
    dull += sum(c.content is Content.SECONDS or (c.counts_rows and len(pairs) >= FEW) for c in both)
    base = variety - dull - loops + 0.2 * (b == a + 1) - 0.02 * a
    affix = heading.titled and (x.key[:3] == y.key[:3] or x.key[-2:] == y.key[-2:])
    ends = 2 * variety * shared(x, y) + 0.5 * (spelling(x) == spelling(y)) + 0.3 * affix
    familiar = sum(bool(names.COMMON.fullmatch(c.key)) for c in both)
    return base + ends, base + (len(pairs) > max(counts)) + 0.3 * familiar - shared(x, y) / 2


def for_columns(heading: Heading, roles: Roles | None, doubt: str, **fixed: Any) -> None:
    """The likeliest offers are close, if there is a doubt. fixed is added to each offer."""
    if heading.context.trial:
        return
    if roles and roles.kind == "edge" and len(roles.nodes) == 2:
        _for_spellings(heading, *(heading.columns[c] for c in roles.nodes))
    offers = partial(_for_columns, heading, roles, doubt, fixed)
    # Without a doubt, only a column that has no role can lead to a warning.
    if doubt or (roles and 0 < len(roles.used) < len(heading.columns)):
        offers()
    else:
        heading.context.postponed.append(offers)


def _for_spellings(heading: Heading, source: Column, target: Column) -> None:
    """R renames a matrix's columns but not its rows, and its long form keeps both spellings."""
    renamed = {label for label in target.distinct - source.distinct if isinstance(label, str)}
    for label in dict.fromkeys(source.cells) if heading.titled and renamed else ():
        # This is the rule of R's make.names.
        name = re.sub(r"[^\w.]", ".", re.sub(r"^(?=\d)", "X", str(label)))
        if name in renamed and label not in target.distinct:
            cause = f"{shown(label)} and {shown(name)} are read as two nodes"
            heading.context.remark(heading.place, f"{cause}; if they are one, spell them alike")
            return


def _for_columns(heading: Heading, roles: Roles | None, doubt: str, fixed: dict[str, Any]) -> None:
    context, columns, name = heading.context, heading.columns, heading.name
    labels: list[int] = []
    for c, column in enumerate(columns[:WIDEST]):
        # A column of names beside a column of their ids would give every reading twice.
        twin = len(column.cells) > 4 * FEW and any(column.is_twin(columns[k]) for k in labels)
        weighs = roles and c == roles.value and names.VALUE.fullmatch(column.key)
        if c >= heading.first and column.content in _LABELS and not (twin or weighs):
            labels.append(c)
    if roles and roles.kind == "edge" and len(roles.nodes) == 2:
        _for_layer(heading, roles, [c for c in labels if c not in roles.used])
    if context.options.any_of(*SELECTING):
        return
    for c in labels:
        if sign := _list_separator(columns[c]):
            reason = f"{shown(name(c))} lists the members of each edge"
            context.offer(reason, doubt, **fixed, nodes=[name(c)], split=sign)
            for k in (k for k in labels if k != c and shared(columns[k], columns[c]) > 0.3):
                both = [name(k), name(c)]
                context.offer(f"{reason} beside {shown(name(k))}", **fixed, nodes=both, split=sign)
    scores = {pair: _scores(heading, *pair) for pair in combinations(labels, 2)}
    current = tuple(sorted(roles.nodes or range(len(columns)))) if roles else ()
    graphs, memberships = (_best({pair: scores[pair][k] for pair in scores}) for k in (0, 1))
    if roles and roles.named and roles.kind != "entry" and not doubt:
        # The values can outweigh the names, as where those pick two constant columns.
        own = _scores(heading, *current[:2])[0] if len(current) == 2 else math.inf
        if graphs and len(columns[0].cells) > 2 and own < min(scores[graphs[0]][0] - 2, 0.5):
            doubt = f"{heading.place}: the nodes are told by the names of their columns"
        graphs = [pair for pair in graphs if shared(*(columns[c] for c in pair))]
    # Next to the best pair come those that share labels, as an id and its parent's id do.
    graphs[1:] = sorted(graphs[1:], key=lambda pair: not shared(*(columns[c] for c in pair)))
    one_set = bool(graphs) and shared(*(columns[c] for c in graphs[0])) > 0
    # Graphs and memberships take turns. A graph leads if its two ends share labels.
    found: list[tuple[float, str, dict[str, Any]]] = []
    for k, (a, b) in enumerate(graphs):
        if not roles or (roles.kind, current) != ("edge", (a, b)):
            reason = f"each row joins {shown(name(a))} and {shown(name(b))}"
            found.append((k + 0.6 * (not one_set), reason, {"source": name(a), "target": name(b)}))
            if k == 0 and not heading.titled and columns[b + 1 :] and columns[b + 1].numeric:
                weighted = found[-1][2] | {"weight": name(b + 1)}
                found.append((found[-1][0], f"{reason}, with a weight after them", weighted))
    for k, pair in enumerate(memberships):
        for a, b in (pair, pair[::-1]):
            reason = f"{shown(name(a))} names the edges and {shown(name(b))} their members"
            found.append((1.5 * k + 1.2 * one_set, reason, {"edge": name(a), "node": name(b)}))
    group = [name(c) for c in labels if one_set and shared(columns[graphs[0][0]], columns[c]) > 0.3]
    if len(group) > 2:
        found.append((1.4, f"each row is an edge of {len(group)} nodes", {"nodes": group}))
    modes = [name(c) for c in labels if c in current or not roles]
    found.append((2.5, "each column has labels of its own", {"modes": modes}))
    for k, (_, reason, options) in enumerate(sorted(found, key=lambda offer: offer[0])):
        context.offer(reason, doubt, k < 3 and "modes" not in options, **fixed, **options)


def _best(scores: dict[tuple[int, int], float]) -> list[tuple[int, int]]:
    """The pairs with the highest scores, down to those that are clearly worse."""
    ranked = sorted(scores, key=lambda pair: -scores[pair])
    return [pair for pair in ranked[:6] if scores[pair] > scores[ranked[0]] - 2]


def _list_separator(column: Column) -> str | None:
    """What stands between the labels, where each cell lists several that recur in others."""
    cells = [cell for cell in column.cells if isinstance(cell, str)]
    for sign in ";|,":
        # "Smith, Ann" always has two parts.
        if len({cell.count(sign) for cell in cells}) > 1:
            parts = [part.strip() for cell in set(cells) for part in cell.split(sign)]
            if len(set(parts)) < 0.9 * len(parts):
                return sign
    return None


def _for_layer(heading: Heading, roles: Roles, others: list[int]) -> None:
    """A layer has a few values that neither end determines. It may set equal pairs apart."""
    source, target = (heading.columns[c] for c in roles.nodes)
    pairs = Column("", Content.INTEGER, list(zip(source.cells, target.cells, strict=True)))
    columns, warned = heading.columns, False
    for c in sorted(others, key=lambda c: (columns[c].numeric, len(columns[c].distinct))):
        column, name = columns[c], heading.name(c)
        few = len(column.distinct) <= max(len(column.cells) / 2, FEW) and not column.describes_row
        close = bool(names.LAYER.fullmatch(column.key))
        close = close or (few and not column.numeric and not pairs.determines(column))
        follows = any(end.recurs and end.determines(column) for end in (source, target))
        if len(column.distinct) > 1 and (close or (few and not follows)):
            reason = f"{shown(name)} tells the layer of each edge"
            heading.context.offer(
                reason, heading.doubt(c, "ignored"), close and not warned, layer=name
            )
            warned = warned or close
