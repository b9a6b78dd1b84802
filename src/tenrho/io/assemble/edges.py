"""Edges as the hypergraph formats gather them and list them."""

import re
import unicodedata
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from tenrho.arrays import Indices, Offsets
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.labels import number_edges
from tenrho.io.context import ReadContext
from tenrho.io.errors import Place, shown

_BATCH = 2**14
_UNWRITABLE = re.compile(r"^\s|\s$|^$|[\0-\x08\n-\x1f\ufeff\ud800-\udfff]")


def joined(batches: list[NDArray[Any]]) -> Offsets:
    """Whole numbers that were read in batches, as one array."""
    return np.concatenate([np.empty(0, np.int64), *batches], dtype=np.int64, casting="unsafe")


def ranked(ids: Offsets) -> tuple[Indices, Offsets]:
    """The rank of each number among the distinct ones, and those."""
    _, ranks, distinct = number_edges(ids[None], None)
    return ranks, np.asarray(distinct)


def remark_on_twins(labels: Iterable[Hashable], place: Place, context: ReadContext) -> None:
    """Warn of distinct labels that were probably meant as one, like Bob and BOB, or 1 and "1"."""
    listed = list(labels)
    # All labels are folded in one pass, which is several times faster.
    spelled = "\0".join(map(str, listed)) + "\0"
    folded = unicodedata.normalize("NFKC", spelled).casefold().replace(".\0", "\0")
    if folded == spelled and " \0" not in spelled and len(set(map(type, listed))) < 2:
        return
    keys = list(map(str.strip, folded.split("\0")[:-1]))
    seen: dict[str, Hashable] = {}
    for label, key in (
        zip(listed, keys, strict=True) if len(set(keys)) < len(keys) == len(listed) else ()
    ):
        if (other := seen.setdefault(key, label)) != label:
            context.remark(place, f"{shown(other)} and {shown(label)} look alike, but stay apart")
            return


def edge_lines(
    H: Hypergraph,
    words: Sequence[str],
    separator: str,
    before: Sequence[str] | None = None,
    after: Sequence[str] | None = None,
) -> Iterator[str]:
    """A line for each edge, with words[v] for node v, and perhaps a field before or after them."""
    edges = H._operator
    pins = map(words.__getitem__, edges.members.tolist())
    lines = (separator.join(islice(pins, size)) for size in np.diff(edges.indptr).tolist())
    parts = [part for part in (before, lines, after) if part is not None]
    full = map(separator.join, zip(*parts, strict=True)) if len(parts) > 1 else lines
    while batch := list(islice(full, _BATCH)):
        yield "\n".join(batch) + "\n"


def check_names(names: list[str], format: str) -> None:
    """Readers trim each name, and a line cannot hold a line end."""
    for name in filter(_UNWRITABLE.search, names):
        raise loss(format, f"the label {shown(name)}")


def quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def loss(format: str, what: str) -> ValueError:
    advice = "write hif (.json) for a hypergraph, or tns for a tensor"
    return ValueError(f"the {format} format would lose {what}; {advice}")


def check_plain_edges(H: Hypergraph, format: str) -> None:
    """Only HIF holds the weights of members, and edges of weight 0 that set the order."""
    if H._edges.member_weights is not None and (H._edges.member_weights != 1).any():
        raise loss(format, "the member weights")
    if H._operator.pattern.sizes().max(initial=2) < H.order:
        raise loss(format, "the edges of weight 0, which set the order of the tensor")


def check_covered(H: Hypergraph, format: str) -> None:
    degrees = np.bincount(H._operator.members, minlength=H.n)
    if not degrees.all():
        raise loss(format, f"the node {shown(H.nodes[degrees.argmin()])}, which is in no edge")


def label_type(nodes: Sequence[Hashable], format: str) -> type:
    """int or str, whichever all the labels are. Text keeps no other type, and no mixture."""
    check_plain_labels(nodes)
    kinds = {int if isinstance(label, int) else str for label in nodes}
    if len(kinds) > 1:
        raise loss(
            format, "the difference between labels that are numbers and labels that are text"
        )
    return kinds.pop() if kinds else int


def check_plain_labels(nodes: Sequence[Hashable]) -> None:
    for label in nodes:
        if isinstance(label, bool) or not isinstance(label, int | str):
            raise ValueError(
                f"a file would lose the label {shown(label)}, a {type(label).__name__}; "
                "labels must be integers or strings"
            )
