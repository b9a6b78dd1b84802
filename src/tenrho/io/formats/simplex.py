"""Benson's pair of files: PREFIX-nverts.txt has the sizes, and PREFIX-simplices.txt the members."""

import os
import re
from collections import Counter
from collections.abc import Iterable

import numpy as np

from tenrho.arrays import Offsets
from tenrho.hypergraph import Hypergraph
from tenrho.hypergraph.pattern import offsets
from tenrho.io.assemble import edges
from tenrho.io.context import ReadContext
from tenrho.io.errors import MissingFile, Place, counted, shown
from tenrho.io.streams.atomic_write import write_texts
from tenrho.io.streams.encoding import decoded
from tenrho.io.streams.source import extensions, opened
from tenrho.io.text.lines import Text
from tenrho.io.text.tokens import EXACT
from tenrho.tensor.coordinates import MAX_N

SIZES, MEMBERS, LABELS = "nverts", "simplices", "node-labels"

_PART = re.compile(r"(?is)(.*?)(?:nverts|simplices)(?:\.txt)?(?:\.gz|\.bz2|\.xz)?")
_NUMBERED = re.compile(rb'[ \t]*+"?(\d{1,15})"?(?:[ \t]*+[,;]|[ \t])(.*)')
_QUOTED_LINE = re.compile(rb'^"([^"]*+)"$')


def is_part(name: str) -> bool:
    """Whether a path is named like either file of a pair."""
    match = _PART.fullmatch(os.path.basename(name))
    return bool(match and match[1][-1:] in ("", "-", "_", "."))


def test(name: str) -> bool:
    """Whether a path is a file of the pair, or is no file but their prefix."""
    prefix = not os.path.isfile(name) and (find(name, SIZES) or find(name, MEMBERS))
    return is_part(name) or bool(prefix)


def _stem(name: str) -> str:
    """What comes before the word nverts, for a file of the pair, their prefix or their folder."""
    if is_part(name) and (match := _PART.fullmatch(name)):
        return match[1]
    if os.path.isdir(name):
        inside = os.path.join(name, os.path.basename(os.path.abspath(name))) + "-"
        if _present(inside + SIZES):
            return inside
    return name if name.endswith("-") else f"{name}-"


def _present(start: str) -> list[str]:
    """The files named start, with or without .txt and a compression, in any letter case."""
    folder, base = os.path.split(start)
    endings = re.compile(re.escape(base) + r"(\.txt)?(\.gz|\.bz2|\.xz)?", re.IGNORECASE)
    try:
        names = sorted(filter(endings.fullmatch, os.listdir(folder or ".")))
    except OSError:
        return []
    # Where case matters, Data-nverts.txt is not part of data.
    stem = base[: base.rfind("-") + 1].removesuffix("node-")
    return [os.path.join(folder, name) for name in names if name.startswith(stem)]


def find(name: str, part: str) -> str | None:
    """One file of the set. Of several, the one that is compressed as name is."""
    present = _present(_stem(name) + part)
    alike = [path for path in present if extensions(path)[1] == extensions(name)[1]]
    return next(iter(alike or present), None)


def read(name: str, context: ReadContext) -> Hypergraph:
    if is_part(name) and not os.path.exists(name):
        raise MissingFile.at(name)
    sizes_file, members_file = _needed(name, SIZES), _needed(name, MEMBERS)
    sizes, ids = (
        _column(sizes_file, context, "size", MAX_N),
        _column(members_file, context, "node", EXACT - 1),
    )
    if sizes.sum() != len(ids):
        raise Place(members_file).error(
            f"the file has {counted(len(ids), 'node')}, but the sizes in {sizes_file} add up to "
            f"{sizes.sum():,}; one of the two may be truncated"
        )
    members, nodes = edges.ranked(ids)
    labels_file = find(name, LABELS)
    if labels_file is None:
        return Hypergraph._from_arrays(offsets(sizes), members, None, nodes)
    context.note(f"labels from {os.path.basename(labels_file)}")
    numbers, labels = _labels(labels_file, context, base=int(nodes[:1].all()))
    if not (known := np.isin(nodes, numbers)).all():
        raise Place(labels_file).error(f"the node {nodes[known.argmin()]} has no label")
    positions = np.searchsorted(numbers, nodes)
    return Hypergraph._from_arrays(offsets(sizes), positions[members], None, labels)


def _needed(name: str, part: str) -> str:
    if path := find(name, part):
        return path
    raise MissingFile.at(
        f"{_stem(name)}{part}.txt", "This half of the nverts/simplices pair is missing"
    )


def _column(path: str, context: ReadContext, noun: str, most: int) -> Offsets:
    with opened(path, context) as source:
        text = Text(source)
        first_line, batches = text.body().place(0).line, []
        for rows in text.rows(text.separator, first_line):
            rows.check_width(1, 1, f"one {noun} is expected")
            batches.append(rows.whole(noun, most).astype(np.int64))
    return edges.joined(batches)


def _labels(path: str, context: ReadContext, base: int) -> tuple[Offsets, list[str]]:
    """Increasing node numbers and their names, from lines of "number name" or of names alone."""
    with opened(path, context) as source:
        # A name may begin with #, so comments are not taken out.
        text = Text(source, raw=True)
        lines = b"".join(chunk for _, chunk in text.chunks()).split(b"\n")
    filled = [(number, line) for number, line in enumerate(lines, 1) if line.strip()]
    # A spreadsheet that finds only one column quotes each whole line.
    unquoted = ((number, _QUOTED_LINE.sub(rb"\1", line)) for number, line in filled)
    matches = {k: _NUMBERED.fullmatch(line) for k, line in unquoted if line[:1] not in b"#%"}
    if 2 * sum(map(bool, matches.values())) <= len(matches):
        found = {number - 1 + base: line for number, line in filled}
    else:
        found = {}
        for line, match in matches.items():
            if not match and found:
                raise text.at(line).error("a node's number and then its name are expected")
            if match and found.setdefault(int(match[1]), match[2]) != match[2]:
                raise text.at(line).error(f"the node {int(match[1])} has a second name")
    numbers = sorted(found)
    names = [_unquoted(name.strip()) for name in decoded([found[k] for k in numbers], source)]
    return np.array(numbers, np.int64), _distinct(names, numbers, text)


def _unquoted(name: str) -> str:
    return name[1:-1].replace('""', '"') if re.fullmatch(r'"([^"]|"")*+"', name) else name


def _distinct(names: list[str], numbers: list[int], text: Text) -> list[str]:
    """Nodes that share a name stay apart, and are told apart by their numbers."""
    shared = {name for name, count in Counter(names).items() if count > 1}
    if not shared:
        return names
    cause = (
        f"several nodes are called {shown(min(shared))}; each shared name gets its node's number"
    )
    text.context.remark(text.place, cause)
    marked = [
        f"{name} ({k})" if name in shared else name for name, k in zip(names, numbers, strict=True)
    ]
    return _distinct(marked, numbers, text)


def write(H: Hypergraph, name: str) -> None:
    edges.check_plain_edges(H, "simplex")
    if (H._operator.weights != 1).any():
        raise edges.loss("simplex", "the edge weights")
    if not len(H._operator.members):
        raise ValueError("the simplex format needs at least one edge; write hif (.json) instead")
    words = list(map(str, H.nodes))
    parts: dict[str, Iterable[str]] = {}
    if edges.label_type(H.nodes, "simplex") is int:
        edges.check_covered(H, "simplex")
        if unfit := [word for word in words if not 0 <= int(word) < EXACT]:
            raise edges.loss("simplex", f"the label {unfit[0]}")
    else:
        edges.check_names(words, "simplex")
        words = [edges.quoted(word) if word[0] in '",;' else word for word in words]
        parts[LABELS] = [f"{number} {word}\n" for number, word in enumerate(words, 1)]
        words = list(map(str, range(1, H.n + 1)))
    parts[SIZES] = map("{}\n".format, np.diff(H._operator.indptr).tolist())
    parts[MEMBERS] = edges.edge_lines(H, words, "\n")
    compression = extensions(name)[1]
    stem = _stem(name if is_part(name) else name[: len(name) - len(compression)])
    # None removes an older file, which would be read in a new one's place.
    files: dict[str, Iterable[str] | None] = {
        path: None for part in (SIZES, MEMBERS, LABELS) for path in _present(stem + part)
    }
    ending = name[len(stem) :].lower().removeprefix(SIZES).removeprefix(MEMBERS)
    ending = name[len(name) - len(ending) :] if is_part(name) else f".txt{compression}"
    write_texts(files | {stem + part + ending: lines for part, lines in parts.items()})
