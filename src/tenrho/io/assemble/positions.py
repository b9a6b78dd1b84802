"""What each column of an edge list is, where the names do not tell."""

from tenrho.io.assemble import names
from tenrho.io.assemble.columns import ColumnRoles, Content, Heading
from tenrho.io.errors import option
from tenrho.io.rule import decide

ONLY_NODES = f"if all the fields are nodes, give {option('weight', False)}"


def by_content(heading: Heading) -> ColumnRoles:
    """The roles under a header that has no known name for the nodes."""
    keys, columns, asked = heading.keys, heading.columns, heading.options.weight
    weights = names.matching(names.WEIGHT, keys)
    if asked is not None and not isinstance(asked, bool):
        weights.append(heading.position(asked))
    nodes = [
        c
        for c, (key, column) in enumerate(zip(keys, columns, strict=True))
        if c not in weights
        and not (names.IDENTIFIER.fullmatch(key) or names.TIME.fullmatch(key))
        and column.content not in (Content.DATE, Content.DIRECTION)
    ]
    if not weights:
        words = [k for k, column in enumerate(nodes) if not columns[column].numeric]
        nodes = nodes[: max([1, *words]) + 1]
    return heading.edges(nodes or [0], guess=True)


def by_position(heading: Heading, first: int, graph: bool) -> ColumnRoles:
    """The nodes start at the column first, and the weight follows them.

    graph says that there are two nodes in a line.
    """
    columns, context, place = heading.columns, heading.context, heading.place
    width, asked = len(columns), heading.options.weight
    if asked is not None and not isinstance(asked, bool):
        weight = heading.position(asked)
        nodes = [column for column in range(first, width) if column != weight]
        return ColumnRoles(tuple(nodes[: 2 if graph else None]), weight, width, kind="edge")
    contents = [column.content for column in columns]
    timed = contents[-1] is Content.SECONDS and contents[first] is not Content.SECONDS
    doubt = None
    if width - first == 3 or (width - first > 3 and timed):
        doubt = (
            f"each line is read as an edge of {width - first} nodes; if the third is a weight "
            f"give {option('weight', True)}, if it is a time {option('source', first)} and "
            f"{option('target', first + 1)}, and {ONLY_NODES}"
        )
    end = decide(
        context,
        place,
        option=None,
        declared=first + 2 if graph else None,
        evidence=_end_of_nodes(contents, first),
        default=(first + 2 if timed else width - 1) if asked else width,
        doubt=doubt if asked is None and all(c.numeric for c in columns) else None,
    )
    if asked and not first + 2 <= end < width:
        raise place.error("weights were asked for, but no field follows the nodes")
    roles = ColumnRoles(tuple(range(first, min(end, width))), None, width, kind="edge")
    if asked is False or end >= width:
        return roles
    if asked or contents[end] in (Content.INTEGER, Content.WHOLE, Content.REAL):
        context.note("weights after the nodes")
        roles, end = roles._replace(value=end), end + 1
    elif contents[end] is Content.SECONDS:
        cause = "the field after the nodes is ignored as a time"
        context.warn(place, f"{cause}; if it is a weight, give {option('weight', True)}")
    for column in range(end, width):
        if contents[column] not in (Content.SECONDS, Content.DATE):
            advice = f"if it is the weight, give {option('weight', column)}"
            context.warn(place, f"the field at position {column} is ignored; {advice}")
    return roles


def _end_of_nodes(contents: list[Content], first: int) -> int | None:
    """The first column past two nodes that is plainly not one, by the way it is written."""
    for column in range(first + 2, len(contents)):
        before, content = contents[first:column], contents[column]
        apart = content in (Content.WHOLE, Content.REAL, Content.DATE) and content not in before
        if apart or (Content.TEXT in before and Content.TEXT not in contents[column:]):
            return column
    return None
