"""The title that names the columns of a table of numbers."""

from tenrho.io.assemble import names
from tenrho.io.assemble.columns import ColumnRoles, Heading
from tenrho.io.context import ReadContext
from tenrho.io.errors import counted
from tenrho.io.text.header import (
    MAX_COLUMNS,
    SECOND_HEADER,
    columns_of,
    warn_of_lines_above,
    words_in,
)
from tenrho.io.text.lines import Text
from tenrho.io.text.tokens import BLANKS, Tokens


def entry_header(text: Text, body: Tokens, context: ReadContext) -> ColumnRoles | None:
    """The columns of a table of numbers, if a title names them. Units may lie between."""
    width, values = body.usual_width, context.options.values
    above = text.above()
    for distance, row in enumerate(above):
        words, place = words_in(row), row.place(0)
        if len(words) > MAX_COLUMNS:
            continue
        heading = Heading(columns_of(body[:1000], words), place, context)
        family = heading.family()
        value = heading.value(family)
        if not _names_entries(text, row, width, heading, context):
            continue
        if len(words) == width - 1 and value is not None and heading.columns[0].counts_rows:
            heading = Heading(columns_of(body[:1000], ["", *words]), place, context)
        elif len(words) < width:
            if not text.separator and value is None and values is not False:
                continue
            found = counted(len(words), "column")
            raise place.error(f"the header names {found}, but the lines below have {width}")
        if value is None and values:
            raise place.error("the header names no column of values")
        roles = heading.entries()
        heading.describe(roles)
        if distance and any(other.widths[0] > 1 for other in above[:distance]):
            context.warn(above[0].place(0), SECOND_HEADER)
        for other in above[distance + 1 : distance + 2]:
            if text.separator and other.place(0).line == place.line - 1:
                warn_of_lines_above(other, False, context)
        if context.guessed and names.arrow(heading.keys):
            context.warn(place, "each line is read as a directed entry")
        return roles
    words = words_in(above[0]) if above else []
    if (
        len(words) == width
        and names.key(words[0]) in names.NAMELESS
        and columns_of(body, [""])[0].counts_rows
    ):
        plain = ColumnRoles.plain(width, values is not False)
        context.note("row numbers ignored")
        return plain._replace(indices=plain.indices[1:])
    return None


def _names_entries(
    text: Text, row: Tokens, width: int, heading: Heading, context: ReadContext
) -> bool:
    """Words between spaces may be prose, as in "Count of flights from here to there"."""
    count, family = len(row.kinds), heading.family()
    value = heading.value(family)
    if (value is None and not family) or count < max(2, width - 1):
        return False
    if text.separator != BLANKS or b"\t" in row.text[row.spans[0, 0] : row.spans[-1, 1]]:
        return True
    if value is None or not (
        names.VALUE.fullmatch(heading.keys[value]) or len(family) == count - 1
    ):
        return len(family) == count
    if family or (count, value) == (width, width - 1):
        return True
    if count == width:
        context.warn(row.place(0), "taken for a title; if it names the columns, put the value last")
    return False
