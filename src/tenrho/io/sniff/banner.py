"""What a table says of itself: a banner in its comments, its sizes, or NetworkX's edge data."""

import re
from typing import NamedTuple

from tenrho.io.errors import counted, shown
from tenrho.io.sniff import names
from tenrho.io.sniff.columns import Layout, Roles
from tenrho.io.text.lines import MARKER, Text

_KONECT = re.compile(
    r"(?i)%+\W*(a?sym|bip)\W+(unweighted|positive|dynamic|(?:multi)?(?:(?:pos)?weighted|signed))\W*"
)
_KONECT_COUNTS = re.compile(r"%\W*(\d{1,15})\W+\d+\W+\d+\W*")
_SNAP = re.compile(
    r"(?i)\W*(?:(?:un)?weighted\W+(?:and )?)?(un)?directed(?:\W+(?:and )?(?:un)?weighted)?"
    r"(?:\W+(?:graph|network|edge\W?list)\b.*|\W*)"
)
_DIRECTION = re.compile(r"(?i)\b(directed|digraph|asym|arcs)\b")
_SNAP_COUNTS = re.compile(r"(?i)\W*nodes:\W*\d+\W+edges:\W*(\d{1,15})\W*")
_EDGE_DATA = re.compile(rb"""(?m)(?<=[ \t,;|])"?\{(?:['"].*)?\}"?[ \t,;]*$""")

#: The first words of the Tensor Toolbox's files.
_TOOLBOX = ("sptensor", "tensor", "ktensor", "ttensor", "matrix")


class Declaration(NamedTuple):
    directed: bool | None = None
    #: Whether a weight follows the nodes, where a field does.
    weighted: bool | None = None
    bipartite: bool = False
    #: Whether a pair that is listed again is another edge.
    repeats: bool = False
    edges: int | None = None


def declaration_of(text: Text) -> Declaration | None:
    if text.marked:
        words = text.marked.removeprefix(MARKER)
        return Declaration("directed" in words, "weighted" in words, repeats=True)
    comments = [comment for _, comment in text.comments_above]
    counts = (_KONECT_COUNTS.fullmatch(line) or _SNAP_COUNTS.fullmatch(line) for line in comments)
    edges = next((int(found[1]) for found in counts if found), None)
    for line, comment in text.comments_above:
        if found := _KONECT.fullmatch(comment):
            kind, weights = found[1].lower(), found[2].lower()
            if weights == "dynamic":
                raise text.at(line).error(
                    "a dynamic KONECT file adds and removes edges over time, and is not one graph"
                )
            repeats = weights == "positive" or weights.startswith("multi")
            return Declaration(
                kind == "asym", weights != "unweighted", kind == "bip", repeats, edges
            )
        if found := _SNAP.fullmatch(comment):
            return Declaration(not found[1], edges=edges)
    return None


def mentions_direction(text: Text) -> bool:
    """Whether a comment speaks of arcs. Prose settles nothing: it may say "not directed"."""
    return any(_DIRECTION.search(comment) for _, comment in text.comments_above)


def has_edge_data(text: Text) -> bool:
    """Whether the lines end in a dict, as NetworkX's write_edgelist leaves them."""
    return b"{" in text.head and bool(_EDGE_DATA.search(text.head))


def with_weights(text: Text) -> Text:
    """The text with each dict's weight in its place. As in NetworkX, a missing one is 1."""
    asked = text.context.options.weight
    name = "weight" if asked is None or isinstance(asked, bool) else str(asked)
    weight = re.compile(
        rb"""(?m)(?<=[ \t,;|])"?\{(?:['"].*?, )??['"]+%s['"]+: (?:[\w.]+\()?([^,})\n]+).*$"""
        % re.escape(name.encode())
    )
    if asked and not weight.search(text.head):
        raise text.place.error(f"the edges have no attribute {shown(name)}")
    context = text.context
    context.note("with NetworkX's edge data")
    numbers = re.findall(r"""['"](\w{1,40})['"]+: [\d.]""", text.lines[0][1])
    for other in (other for other in numbers if other != name and names.may_weigh(other)):
        doubt = f"{text.place}: the attribute {other!r} is ignored"
        context.offer(f"{other!r} holds the weights", doubt, name not in numbers, weight=other)
    context.offer("each edge counts as 1", weight=False)
    return text.rewritten(lambda chunk: _EDGE_DATA.sub(b"1", weight.sub(rb"\1", chunk)))


def toolbox_word(text: Text) -> str | None:
    """The word that stands alone just above a line with only the order."""
    if 0 < len(text.titles) < len(text.lines):
        word, order = (text.lines[len(text.titles) + k][1].strip(' \t,;"').lower() for k in (-1, 0))
        if word == "sptensor" or (word in _TOOLBOX and order.isdigit()):
            return word
    return None


def sizes_of(text: Text, format: str | None) -> Layout | None:
    """The layout of entries under their order and sizes, and perhaps their count."""
    word, body = toolbox_word(text), text.body()
    if word not in (None, "sptensor"):
        cause = f"this is a Tensor Toolbox {word}, and only an sptensor can be read"
        raise text.at(text.titles[-1][0]).error(cause)
    if format == "sptensor" and not word:
        raise text.at(text.lines[0][0]).error("the word 'sptensor' must stand above the order")
    first, sizes, third = (text.counts(body[k : k + 1]) if k < len(body) else [] for k in range(3))
    if word and len(first) == 1 and len(sizes) != first[0] and len(body) > 1:
        body[1:2].whole("size")
        found = counted(int(body.widths[1]), "size")
        raise body.place(1).error(f"the line has {found}, but the order is {first[0]}")
    if word and (len(first), len(third)) != (1, 1):
        cause = "an sptensor needs three lines here: the order, the sizes and the count of entries"
        raise body.place(0).error(cause)
    # The count stands beside the order, or below the sizes.
    count_row = 0 if len(first) == 2 else 2 if len(third) == 1 else None
    lines = 3 if count_row == 2 else 2
    width = body[lines:].usual_width
    if (
        len(first) not in (1, 2)
        or not sizes
        or len(sizes) != first[0]
        or (count_row == 0 and width <= 2)
    ):
        return None
    if not format and width not in (0, len(sizes) + 1):
        return None
    text.context.note("with a header")
    roles = Roles.of_entries(len(sizes), text.context.options.values is not False)
    layout = Layout(text.separator, body.place(lines - 1).line + 1, roles, body.place(1))
    if count_row is not None:
        count = (first, sizes, third)[count_row][-1]
        layout = layout._replace(rows=count, rows_line=body.place(count_row).line)
    return layout._replace(shape=tuple(sizes))
