"""From the bytes of a file to UTF-8, and from there to labels.

Numbers are the same in UTF-8 and in Windows-1252, so bytes that nothing marks pass through as they
are. Only labels need the choice, and it is made once for all of a file's labels.
"""

import codecs
import re
from collections.abc import Iterator

from tenrho.io.errors import Place, shown
from tenrho.io.options import spelled
from tenrho.io.streams.source import Source

# UTF-32 comes first, since its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "UTF-32",
    codecs.BOM_UTF32_BE: "UTF-32",
    codecs.BOM_UTF16_LE: "UTF-16",
    codecs.BOM_UTF16_BE: "UTF-16",
}
_UNMARKED = {rb"([^\0]\0){2}": "UTF-16-LE", rb"(\0[^\0]){2}": "UTF-16-BE"}
_DECLARATION = re.compile(rb"""<\?xml[^>]*?encoding\s*=\s*["']([-\w]+)""")
_FOREIGN = {
    b"PK\x03\x04": "a zip archive; unpack it first",
    b"\x28\xb5\x2f\xfd": "a Zstandard archive; unpack it first",
    b"\xd0\xcf\x11\xe0": "a workbook of Excel 97-2003; save it as .xlsx or CSV",
    b"\x93NUMPY": "a NumPy array, whose format is npy",
    b"PAR1\x15": "a Parquet file, whose format is parquet",
    b"MATLAB 5.0": "a MATLAB file, whose format is mat",
}
_CONTROL = re.compile(rb"[\0-\x08\x0e-\x19\x1b-\x1f]")
_NOT_WESTERN = re.compile(r"[^\0-\x7f]{3,}")
_ADVICE = f"its encoding, as in {spelled(encoding='shift_jis')}"
_ESCAPED = re.compile("[\udc80-\udcff]")


def encoding_of(source: Source) -> str | None:
    """The encoding that must be undone, or None if the bytes may pass as they are."""
    if given := source.context.options.encoding:
        return given
    marked = (name for mark, name in _MARKS.items() if source.opening.startswith(mark))
    unmarked = (name for sign, name in _UNMARKED.items() if re.match(sign, source.opening))
    return next(marked, None) or next(unmarked, None) or _declared(source.opening)


def _declared(opening: bytes) -> str | None:
    """The encoding that XML names, unless the file has plainly been saved again in another."""
    if not (found := _DECLARATION.match(opening)):
        return None
    try:
        "a".encode(name := found[1].decode())
    except (LookupError, UnicodeError):
        return None
    return None if codecs.lookup(name).name.startswith(("utf", "ascii")) else name


def opening_text(source: Source) -> str:
    """The start of a file, for telling its format. Its lines end in LF."""
    opening = source.opening[: 2**16]
    try:
        text = opening.decode(encoding_of(source) or "utf-8", "replace")
    except UnicodeError:
        text = loosely(opening)
    return text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")


def utf8_chunks(source: Source) -> Iterator[bytes]:
    """The content, with no byte-order mark. A binary file is refused."""
    if source.offset:
        yield from source.chunks()
        return
    for magic, kind in _FOREIGN.items():
        if source.opening.startswith(magic):
            raise source.place.error(f"this is not text but {kind}")
    encoding = encoding_of(source)
    chunks = _transcoded(source, encoding) if encoding else source.chunks()
    opening = next(chunks).removeprefix(codecs.BOM_UTF8)
    if found := _CONTROL.search(opening):
        line = len(opening[: found.end()].splitlines())
        cause = f"this is a binary file, not text: it holds the byte {found[0][0]:#04x}"
        raise Place(source.name, line).error(cause)
    yield opening
    yield from chunks


def _transcoded(source: Source, encoding: str) -> Iterator[bytes]:
    source.context.note(encoding)
    decoder = codecs.getincrementaldecoder(encoding)()
    line = 1
    try:
        for chunk in source.chunks():
            recoded = decoder.decode(chunk).encode()
            line += recoded.count(b"\n")
            yield recoded
        yield decoder.decode(b"", final=True).encode()
    except UnicodeError as error:
        if isinstance(error, UnicodeDecodeError):
            line += error.object[: error.start].count(b"\n")
        cause = (
            f"the file is binary, or is not valid {encoding} ({getattr(error, 'reason', error)})"
        )
        raise Place(source.name, line).error(cause) from None


def loosely(data: bytes) -> str:
    """Text for a message or a keyword, where a wrong letter does no harm."""
    try:
        return data.decode()
    except UnicodeDecodeError:
        return data.decode("cp1252", "replace")


def decoded(texts: list[bytes], source: Source) -> list[str]:
    """All of a file's labels: as UTF-8 if they are that, and as Windows-1252 if none is."""
    try:
        return list(map(bytes.decode, texts))
    except UnicodeDecodeError as error:
        sample = error.object[max(error.start - 15, 0) : error.start + 15]
    if b"\n".join(texts).decode(errors="ignore").isascii():
        western = [text.decode("cp1252", "surrogateescape") for text in texts]
        if not any(map(_ESCAPED.search, western)):
            source.context.note("Windows-1252")
            if odd := next(filter(None, map(_NOT_WESTERN.search, western)), None):
                cause = f"read as Windows-1252, the file has {shown(odd[0])}; if that is wrong,"
                source.context.remark(source.place, f"{cause} name {_ADVICE}")
            return western
    raise source.place.error(
        f"the text {shown(sample)} is not UTF-8, and the file is not Windows-1252 either; "
        f"name {_ADVICE}"
    )
