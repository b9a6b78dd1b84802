"""The warnings for an edge list that may be something else. None changes what is read."""

import re
from itertools import combinations

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Floats, Indices
from tenrho.io.assemble.columns import Content
from tenrho.io.assemble.graphs import MISSING
from tenrho.io.assemble.positions import ONLY_NODES
from tenrho.io.assemble.tables import Table
from tenrho.io.assemble.totals import warn_of_total
from tenrho.io.errors import option, shown
from tenrho.io.text.header import Header
from tenrho.io.text.lines import HEAD_LINES, TITLE_LINES, Text
from tenrho.io.text.tokens import Tokens

#: In fewer lines than this, a pattern is mostly chance.
_FEW = 5
#: A wider table is not searched for a column that holds no nodes.
_WIDEST = 10

_DIGIT = re.compile(r"\d")


def warn_of_other_readings(text: Text, header: Header, table: Table, declared: bool) -> None:
    """declared says that a banner has told what the file is."""
    context, sizes = text.context, table.sizes
    bare = not (declared or header.roles.value is not None or header.has_titles)
    if header.has_titles:
        _warn_of_header(text, header, table)
    elif bare and text.has_names:
        _warn_of_title(text, header, table)
    elif bare and not header.roles.named and not _warn_of_format(text, table):
        _warn_of_counts(text, table)
    warn_of_total(table.members, int(sizes[-1]), table.weights, table.labels, text.place, context)
    told = header.knows_nodes if header.has_titles else header.roles.named
    if declared or told or context.options.any_of("source", "target"):
        return
    least, most = sizes.min(), sizes.max()
    if not header.has_titles and context.options.weight is None and _are_years(table.weights):
        cause = "the field after the nodes is read as the weight, but looks like a year"
        context.warn(text.place, f"{cause}; if it is one, give {option('weight', False)}")
    if least == most == 2:
        if context.options.directed is None:
            _warn_of_memberships(text, header, table)
    elif context.options.weight is not False and not context.options.directed:
        if bare and most == 1 < len(sizes) and (text.has_names or context.guessed):
            cause = "each line is read as an edge of one node"
            context.warn(text.place, f"{cause}; only blanks, tabs and the signs , ; | separate")
        elif bare and text.has_names and _ends_in_numbers(text.sample(header.separator)):
            cause = "the numbers that end some lines are read as nodes"
            context.warn(text.place, f"{cause}; weights must stand on every line, and {ONLY_NODES}")
        elif bare and least < most:
            _warn_of_first_field(text, table)
        elif 2 < least == most <= _WIDEST:
            _warn_of_columns(text, header, table)


def _are_years(weights: Floats | None) -> bool:
    if weights is None:
        return False
    return bool(((weights >= 1900) & (weights <= 2100)).all() and not (weights % 1).any())


def _ends_in_numbers(rows: Tokens) -> bool:
    """Whether the only numbers follow two names or more, and end most of the lines."""
    numbers = np.isfinite(rows.numbers)
    last = np.count_nonzero(numbers[rows.indptr[1:] - 1] & (rows.widths > 2))
    return bool(numbers.sum() == last and 2 * last > len(rows))


def _warn_of_header(text: Text, header: Header, table: Table) -> None:
    """A header may leave no edges worth the name, and joined files repeat theirs."""
    context, titles = text.context, [header.columns[c].name for c in header.roles.indices]
    asked = context.options.any_of("source", "target", "directed")
    if len(titles) == 1:
        context.warn(text.place, f"only {shown(titles[0])} holds nodes, so each edge has one")
    elif (
        len(table.sizes) > 2
        and len(table.labels) == 2
        and list(table.labels) == [0, 1]
        and not asked
    ):
        cause = "the only nodes are 0 and 1; for an incidence matrix give"
        context.warn(text.place, f"{cause} {option('edge', 'rows')} or {option('edge', 'columns')}")
    words = isinstance(table.labels, list) and (table.sizes == len(titles)).all()
    if titles and words and all(title in table.labels for title in titles):
        row = list(map(list(table.labels).index, titles))
        if (table.members.reshape(-1, len(row)) == row).all(axis=1).any():
            context.warn(text.place, "a line repeats the header, and is read as an edge")


def _warn_of_title(text: Text, header: Header, table: Table) -> None:
    """Any word can be a name, so a title or an unknown header passes for an edge."""
    sample = text.sample(header.separator)
    gaps, widths = np.flatnonzero(np.diff(sample.lines) > 1).tolist(), sample.widths
    apart = len(gaps) == 1 and gaps[0] < min(TITLE_LINES, len(sample) // 2)
    apart = apart and (gaps[0] == 0 or widths[0] not in widths[gaps[0] + 1 :])
    alone = False
    if (
        (header.separator or (widths == 2).all())
        and len(sample) > 2
        and header.first_line <= sample.place(0).line
    ):
        # The names in a header come nowhere else, though other names do.
        degrees = np.bincount(table.members + 1)
        first = table.members[: table.sizes[0]]
        # A small example in letters may well begin with an edge that stands apart.
        words = max(len(str(label)) for label in table.labels[:HEAD_LINES]) > 2
        words = words or len(sample) > 2 * _FEW
        alone = widths[0] == 1 < widths[1:].min() or (
            words and degrees[first + 1].max() == 1 < degrees.max()
        )
    if alone or apart:
        text.context.warn(
            sample.place(0),
            "the line is read as an edge; if it is a title, begin it with #, and if it is a "
            "header, name its columns in source= and target=, or in edge= and node=",
        )


def _warn_of_format(text: Text, table: Table) -> bool:
    """Other formats are lines of integers too. Their headers give them away. True if one does."""
    if not text.context.guessed or text.body().widths[0] != table.sizes[0]:
        return False
    first, below = text.body()[:1].numbers.tolist(), len(table.sizes) - 1
    if len(first) == 3 and first[2] == below and (table.sizes[1:] == 2).all():
        other = f"a matrix under its size line; if it is, give {option('format', 'mtx')}"
    elif (
        len(first) in (2, 3)
        and first[0] == below
        and len(table.members) - len(first) == 2 * first[1]
    ):
        other = f"a METIS graph; if it is, give {option('format', 'metis')}"
    elif _is_hgr_header(first, below, len(table.labels)):
        other = f"an hMETIS file; if it is, give {option('format', 'hgr')}"
    elif below == 1 and (table.sizes == 2).all():
        other = f"a dense matrix; if it is, give {option('format', 'matrix')}"
    else:
        return False
    confirm = f"to confirm this reading give {option('format', 'edgelist')}"
    text.context.warn(text.place, f"read as an edge a line, but may be {other}, and {confirm}")
    return True


def _is_hgr_header(first: list[float], below: int, n: int) -> bool:
    if len(first) < 2 or first[2:] not in ([], [0], [1], [10], [11]):
        return False
    edges, nodes, code = [*first, 0][:3]
    # Weights, and the header's own numbers, have been counted as nodes.
    return below == edges + nodes * (code >= 10) and (code > 0 or n <= nodes + 2)


def _warn_of_counts(text: Text, table: Table) -> None:
    """Many programs put the numbers of nodes and edges above the edges."""
    sizes, body = table.sizes, text.body()
    if sizes[0] > 2:
        return
    first, below = body[:1].numbers.tolist(), len(sizes) - 1
    least = 4 * _FEW if _may_be_written(text) else 2
    beside = len(first) == 2 and first[1] == below >= least and first[0] >= _greatest_end(body[1:])
    alone = len(first) == 1 and below > least and sizes[2] > 1 and (sizes[2:] == sizes[2]).all()
    if beside or (alone and first[0] >= _greatest_end(body[2:])):
        cause = "the line is read as an edge; if it counts the nodes and edges, begin it with #"
        text.context.warn(body.place(0), cause)


def _may_be_written(text: Text) -> bool:
    """Whether write may have left the file: its name tells the format, and each line is sorted."""
    if text.context.guessed or text.has_names:
        return False
    rows = text.body()
    rising = np.diff(rows.numbers) > 0
    rising[rows.indptr[1:-1] - 1] = True
    return bool(rising.all())


def _greatest_end(rows: Tokens) -> float:
    """A weight may follow the two ends."""
    return float(rows.columns([0, 1]).numbers.max(initial=0))


def _warn_of_first_field(text: Text, table: Table) -> None:
    """In lines of many lengths, the first field may head the others and not be one of them."""
    sizes, labels = table.sizes, table.labels
    if len(sizes) < _FEW:
        return
    starts = np.cumsum(sizes) - sizes
    line_each = len(sizes) <= len(labels) <= len(sizes) * 1.1 + 1
    if line_each and _all_differ(table.members[starts]) and not _may_be_written(text):
        other = "an adjacency list, which tenrho does not read"
    elif text.has_names and (np.bincount(table.members + 1)[table.members[starts] + 1] == 1).all():
        other = "the name of an edge and then its nodes"
    elif isinstance(labels, np.ndarray) and (labels[table.members[starts]] == sizes - 1).all():
        other = "the size of an edge and then its nodes"
    else:
        return
    text.context.warn(text.place, f"each line is read as an edge, but may be {other}; {ONLY_NODES}")


def _all_differ(members: Indices) -> bool:
    return bool(np.bincount(members - MISSING).max() == 1)


def _occurs(table: Table) -> NDArray[np.bool_]:
    """For each column of an even table, the labels that it holds."""
    rows = table.members.reshape(len(table.sizes), -1)
    occurs = np.zeros((rows.shape[1], len(table.labels) + 1), np.bool_)
    occurs[np.arange(rows.shape[1]), rows] = True
    # MISSING, being -1, has the last place.
    return occurs[:, :-1]


def _warn_of_memberships(text: Text, header: Header, table: Table) -> None:
    """Two columns with no name in common are a bipartite graph, or edges and their members."""
    ends = [header.columns[c].name for c in header.roles.indices] if header.has_titles else [0, 1]
    if not (header.has_titles and header.roles.named and len(header.columns) == 2):
        if not text.has_names or len(table.sizes) < (3 if header.has_titles else _FEW):
            return
        left, right = occurs = _occurs(table)
        if (left & right).any() or not all(1 < n < len(table.sizes) for n in occurs.sum(axis=1)):
            return
    text.context.warn(
        text.place,
        f"the columns {' and '.join(map(shown, ends))} are read as two nodes of one set; if a row "
        f"is a membership give {option('edge', ends[0])} and {option('node', ends[1])}, or the "
        f"reverse, and for a graph {option('directed', True)} or {option('directed', False)}",
    )


def _warn_of_columns(text: Text, header: Header, table: Table) -> None:
    """A graph's edges may carry a kind, a weight or a time, which then passes for a node."""
    rows = table.members.reshape(len(table.sizes), -1)
    columns = header.roles.indices or range(rows.shape[1])
    ends, weight = [0, 1], ""
    if text.has_names:
        # Two columns draw on one set of labels, and another has its own. Those recur, as kinds do,
        # or they alone hold digits, as times, amounts and serial numbers do.
        occurs = _occurs(table)
        pairs = map(list, combinations(range(len(occurs)), 2))
        if not (ends := next((pair for pair in pairs if occurs[pair].all(axis=0).any()), [])):
            return
        own = ~(occurs & (occurs.sum(axis=0) > 1)).any(axis=1)
        cells = ([str(table.labels[node]) for node in column] for column in rows[:HEAD_LINES].T)
        digits = np.array([all(map(_DIGIT.search, column)) for column in cells])
        if not (own & ((occurs.sum(axis=1) < len(rows)) | (digits & ~digits[ends].any()))).any():
            return
    else:
        # An edge hardly ever lists a node twice. Three numbers, and times, have their own warning.
        timed = any(column.content is Content.SECONDS for column in header.columns)
        if len(columns) == 3 or timed or np.diff(np.sort(rows[:HEAD_LINES])).all():
            return
        weight = f", with {option('weight', 2)} if the third is a weight"
    source, target = (header.columns[columns[c]].name if header.columns else c for c in ends)
    text.context.warn(
        text.place,
        f"each line is read as an edge of {len(columns)} nodes; if only two fields are nodes give "
        f"{option('source', source)} and {option('target', target)}{weight}"
        + f", and {ONLY_NODES}"
        * (header.roles.value is None),
    )
