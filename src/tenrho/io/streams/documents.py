"""Files that are parsed whole: JSON, XML and the like.

A parser makes an object of each item, at many times the item's size in the file. So the items are
counted first, and a file that holds too many for its size is refused before it is parsed.
"""

import json
from collections import Counter
from collections.abc import Collection
from typing import Any
from xml.etree import ElementTree

import numpy as np

from tenrho.io.errors import Place, shown
from tenrho.io.streams.encoding import decoded, utf8_chunks
from tenrho.io.streams.source import Source

MAX_NESTING = 100

#: A document may hold FREE_ITEMS items, or MAX_ITEMS for each stored byte if that is more. Of the
#: files that write gives, the densest that were tried hold 15 a byte, under xz.
FREE_ITEMS = 2**21
MAX_ITEMS = 24

#: An item of XML, GML or Pajek passes through NetworkX, and counts as this many of JSON.
GRAPH_ITEM = 4

#: Past FREE_ITEMS of them, JSON's arrays and objects need this many bytes each, as records have.
RECORD_BYTES = 12

_NOT_PUNCTUATION = bytes(set(range(256)) - set(b'[]{},"'))
_STEP = 2**22


def check_items(source: Source, items: int) -> None:
    if items > max(FREE_ITEMS, MAX_ITEMS * source.taken):
        advice = "; if you trust it, store it uncompressed" * bool(source.compression)
        cause = f"the file holds too many items for its size, past the limit on memory{advice}"
        raise source.place.error(cause)


def _content(source: Source) -> bytes:
    data = b"".join(utf8_chunks(source))
    if not data or data.isspace():
        raise source.place.error("the file is empty")
    return data.removesuffix(b"\x1a")


def _text(data: bytes, source: Source) -> str:
    [text] = decoded([data.replace(b"\r\n", b"\n").replace(b"\r", b"\n")], source)
    return text


def document_text(source: Source) -> str:
    """A file whose items are its words and its lines."""
    data = _content(source)
    items = 0
    for start in range(0, len(data), _STEP):
        codes = np.frombuffer(data, np.uint8)[start : start + _STEP]
        blank = codes <= ord(" ")
        marks = (codes == ord("[")) | (codes == ord('"')) | (codes == ord("\n"))
        items += int(np.count_nonzero(blank[1:] > blank[:-1]) + np.count_nonzero(marks))
    check_items(source, GRAPH_ITEM * items)
    return _text(data, source)


def xml_root(source: Source) -> ElementTree.Element:
    place, data = source.place, _content(source)
    check_items(source, GRAPH_ITEM * (data.count(b"<") + data.count(b"=")))
    # Either lets a few bytes stand for very many.
    if b"<!ENTITY" in data or b"<!ATTLIST" in data:
        raise place.error("the XML declares entities or attributes in a DTD, which is not read")
    try:
        root = ElementTree.fromstring(_text(data, source).lstrip())
    except ElementTree.ParseError as error:
        cause = f"the XML is broken or cut short ({str(error).partition(':')[0]})"
        raise Place(source.name, error.position[0]).error(cause) from None
    level = [root]
    for _ in range(MAX_NESTING):
        level = [child for element in level for child in element]
    if level:
        raise place.error(f"the XML is nested deeper than the limit of {MAX_NESTING} levels")
    return root


def json_value(source: Source, single: Collection[str] | None = None) -> Any:
    """The file's JSON. No object may repeat one of the keys single, which by default is all."""

    def to_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        # json would keep the last of two equal keys. Being Python, this hook also lets Ctrl-C in.
        found = dict(pairs)
        if len(found) < len(pairs):
            for key, count in Counter(key for key, _ in pairs).items():
                if count > 1 and (single is None or key in single):
                    raise ValueError(f"a JSON object has the key {shown(key)} twice")
        return found

    data = _content(source)
    _check_json(data, source)
    text = _text(data, source)
    try:
        return json.loads(text, object_pairs_hook=to_object)
    except json.JSONDecodeError as error:
        cause = f"the JSON is broken or cut short at column {error.colno} ({error.msg})"
        raise Place(source.name, error.lineno).error(cause) from None
    except ValueError as error:
        raise source.place.error(str(error)) from None


def _check_json(data: bytes, source: Source) -> None:
    """Apply the limits to the punctuation that lies outside the strings."""
    place = source.place
    plain = data.replace(b"\\\\", b"").replace(b'\\"', b"") if b"\\" in data else data
    punctuation = np.frombuffer(plain.translate(None, _NOT_PUNCTUATION), np.uint8)
    quoted, depth, containers, commas = False, 0, 0, 0
    for start in range(0, len(punctuation), _STEP):
        marks = punctuation[start : start + _STEP]
        inside = np.logical_xor.accumulate(marks == ord('"')) ^ quoted
        quoted, marks = bool(inside[-1]), marks[~inside]
        opens = (marks == ord("[")) | (marks == ord("{"))
        closes = (marks == ord("]")) | (marks == ord("}"))
        steps = opens.view(np.int8) - closes.view(np.int8)
        if depth + int(np.cumsum(steps, dtype=np.int32).max(initial=0)) > MAX_NESTING:
            raise place.error(f"the JSON is nested deeper than the limit of {MAX_NESTING} levels")
        depth += int(steps.sum())
        containers += int(np.count_nonzero(opens))
        commas += int(np.count_nonzero(marks == ord(",")))
        check_items(source, containers + commas)
        if containers > max(FREE_ITEMS, len(data) // RECORD_BYTES):
            cause = "the JSON holds millions of nearly empty arrays or objects, past the limit"
            raise place.error(f"{cause} on memory; remove the metadata that holds them")
