"""Excel workbooks, through openpyxl. A sheet becomes lines with tabs, and is read as text is."""

import re
import warnings
import zipfile
from collections.abc import Iterator
from itertools import islice
from typing import IO, Any

from tenrho.io.errors import ReadError, shown
from tenrho.io.sniff import names
from tenrho.io.streams.documents import check_items
from tenrho.io.streams.source import Source, check_expansion, extensions

_NETWORK = re.compile(r"(?i)edge|link|arc|tie|matrix|adjacen|network|member|interaction")
_PLAIN = re.compile(r'[^"#%`/\t\n][^"#\t\n]*(?<![,;])')
_CONTROL = re.compile(r"[\0-\x08\x0b-\x1f]")


def read(source: Source) -> bytes:
    context, asked = source.context, source.context.options.sheet
    if asked not in context.sheets:
        try:
            import openpyxl
        except ImportError:
            cause = "reading a workbook needs openpyxl: pip install 'tenrho[xlsx]'"
            raise source.place.error(cause) from None
        try:
            # openpyxl warns of styles and extensions, which do not matter here.
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(_checked(source), read_only=True, data_only=True)
                sheet = _chosen(book.worksheets, source)
                context.sheets[asked] = b"".join(_lines(sheet, source))
                context.sheets[sheet.title] = context.sheets[asked]
        except (ReadError, MemoryError):
            raise
        except Exception as error:
            # openpyxl's errors are of many classes.
            cause = f"this is no workbook, or it is broken or cut short ({shown(str(error))})"
            raise source.place.error(cause) from None
    return context.sheets[asked]


def _checked(source: Source) -> IO[bytes]:
    """The archive, once it is known to be within the limits of XML."""
    file, tags = source.seekable(), 0
    with zipfile.ZipFile(file) as archive:
        check_expansion(source.name, source.taken, sum(m.file_size for m in archive.infolist()))
        for member in archive.infolist():
            content = archive.read(member).replace(b"\0", b"")
            if b"<!ENTITY" in content or b"<!ATTLIST" in content:
                raise source.place.error("the XML declares entities or attributes in a DTD")
            check_items(source, tags := tags + content.count(b"<"))
    return file


def _rows(sheet: Any) -> Iterator[Any]:
    # Otherwise each row is padded to the size that the sheet claims to have.
    sheet.reset_dimensions()
    return sheet.iter_rows(values_only=True)


def _chosen(sheets: list[Any], source: Source) -> Any:
    """The sheet that was asked for, or else the one that looks most like a network."""
    context, asked = source.context, source.context.options.sheet
    promise = {}
    for sheet in sheets[:100]:
        rows = [[names.key(c) for c in row if c is not None] for row in islice(_rows(sheet), 20)]
        if any(rows):
            tests = names.arrow, names.membership, names.family
            known = any(test(keys) for keys in rows for test in tests)
            wide = sum(len(keys) > 1 for keys in rows) > 1
            promise[sheet] = wide, known, bool(_NETWORK.search(sheet.title))
    filled = sorted(promise, key=promise.__getitem__, reverse=True)
    if asked is not None:
        filled = [sheet for sheet in sheets if sheet.title.lower() == str(asked).lower()]
        filled += sheets[int(asked) :] if str(asked).isdecimal() else []
    if not filled:
        listed = ", ".join(shown(sheet.title) for sheet in sheets[:10])
        cause = "the workbook is empty" if asked is None else f"there is no sheet {shown(asked)}"
        raise source.place.error(f"{cause}; the sheets are {listed}")
    context.note(f"the sheet {shown(filled[0].title)}")
    context.settle(
        "that sheet looks most like a network" * (len(filled) > 1), sheet=filled[0].title
    )
    for other in filled[1:]:
        doubt = f"{source.place}: only the sheet {shown(filled[0].title)} is read"
        reason = f"the sheet {shown(other.title)} is meant"
        context.offer(reason, doubt, promise.get(other, [False])[0], sheet=other.title)
    return filled[0]


def _lines(sheet: Any, source: Source) -> Iterator[bytes]:
    """A line for each row. A cell may stand far out or repeat a long text, so both are counted."""
    cells = size = 0
    for row in _rows(sheet):
        check_items(source, cells := cells + len(row) + 1)
        fields = []
        for cell in row:
            fields.append(text := "" if cell is None else _field(cell))
            size += len(text)
        check_expansion(source.name, source.taken, size)
        yield ("\t".join(fields) + "\n").encode(errors="replace")


def _field(cell: Any) -> str:
    text = _CONTROL.sub("", str(cell))
    if isinstance(cell, float) and re.fullmatch(r"\d+\.\d{3}", text):
        # In a text, 1.234 might be a number with a separator of thousands.
        return f"{text}0"
    return text if not text or _PLAIN.fullmatch(text) else '"' + text.replace('"', '""') + '"'


def test(source: Source) -> object:
    """A zip archive with a workbook's name, or whose first member is one that workbooks have."""
    named = extensions(source.name)[0] in (".xlsx", ".xlsm")
    first = rb"" if named else rb".{26}(\[Content_Types|_rels/|docProps/|xl/)"
    return re.match(rb"(?s)PK\x03\x04" + first, source.opening)
