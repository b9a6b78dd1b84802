"""Excel workbooks and Parquet files."""

import gzip
import io
import sys
import zipfile

import pandas as pd
import pytest

import tenrho
from tests.io.contents import edges, entries, quietly, radius, told

EDGES = [["from", "to", "weight"], ["a", "b", 4], ["b", "a", 1]]


def workbook(**sheets):
    book = pytest.importorskip("openpyxl").Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(file := io.BytesIO())
    return file.getvalue()


def parquet(table, **options):
    return pd.DataFrame(table).to_parquet(**options)


@pytest.mark.parametrize(
    "rows",
    [
        EDGES,
        [["Trips in May"], [], *EDGES],
        [[], [None, "Trips"], *([None, None, *row] for row in EDGES)],
        [[None, "a", "b"], ["a", 0, 4], ["b", 1, 0]],
        [["i", "j", "k", "value"], [1, 2, 2, 4], [2, 1, 1, 1]],
        [[0, 3.125], [1.28, 0], [], []],
    ],
)
def test_a_sheet_is_read_as_a_text_is(saved, rows):
    options = {"format": "matrix"} if rows[0] == [0, 3.125] else {}
    for content in workbook(Sheet=rows), gzip.compress(workbook(Sheet=rows)):
        schema = tenrho.sniff(path := saved("book", content), **options)
        assert radius(quietly(path, **schema.options)) == 2


def test_cells_stay_as_they_are(saved):
    labels = ["#a", 'b "c"', "d\te", "f\ng", "% h", "i;", "j # k", "007"]
    H = quietly(saved("a.xlsx", workbook(Sheet=[["edge", "node"], *([1, x] for x in labels)])))
    assert edges(H) == [(set(labels), 1)]


def test_the_sheet_that_looks_like_a_network_is_read_and_the_others_are_offered(saved):
    other = [["u", "v"], ["a", "b"], ["b", "c"], ["c", "a"]]
    path = saved("a.xlsx", workbook(Notes=[["About this file"]], Empty=[], Trips=EDGES, Old=other))
    with pytest.warns(UserWarning, match="""only the sheet 'Trips'.*give sheet="Old" """):
        assert entries(tenrho.read(path)) == {(0, 1): 4, (1, 0): 1}
    assert tenrho.sniff(path).options["format"] == "xlsx"
    assert quietly(path, sheet="old").n == quietly(path, sheet=3).n == 3
    assert "no sheet 'New'; the sheets are 'Notes'" in str(told(path, sheet="New"))


def with_sheet(change):
    """A workbook whose sheet's XML is changed."""
    file = io.BytesIO()
    old = zipfile.ZipFile(io.BytesIO(workbook(Sheet=EDGES)))
    with old, zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "sheet1" in name else old.read(name))
    return file.getvalue()


def far_cells(xml):
    rows = b"".join(b'<row r="%d"><c r="XFD%d"><v>1</v></c></row>' % (k, k) for k in range(4, 400))
    return xml.replace(b"</sheetData>", rows + b"</sheetData>")


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [
        ("a.xlsx", lambda: workbook(Sheet=EDGES)[:-30], "broken or cut short"),
        ("a.xlsx", lambda: workbook(Sheet=[]), "the workbook is empty"),
        ("a.xlsx", lambda: with_sheet(lambda xml: xml + b" " * 2**27), "expands past the limit"),
        ("a.xlsx", lambda: with_sheet(lambda xml: b'<!ENTITY a "b">' + xml), "declares entities"),
        ("a.xlsx", lambda: with_sheet(far_cells), "limit on memory"),
        ("a.xls", lambda: b"\xd0\xcf\x11\xe0" + bytes(600), "save it as .xlsx"),
        ("a.parquet", lambda: parquet({"u": [1], "v": [2]})[:-9], "damaged"),
        ("a.parquet", lambda: parquet({"u": [1], "v": [[2]]}), "holds lists"),
        ("a.parquet", lambda: parquet({"u": pd.Series(False, range(17 * 10**6))}), "expands past"),
    ],
)
def test_refusals(saved, name, content, cause):
    with pytest.raises(tenrho.ReadError, match=f"{name}: .*{cause}"):
        tenrho.read(saved(name, content()))


def test_a_missing_library_names_its_extra(saved, monkeypatch):
    files = {"xlsx": workbook(Sheet=EDGES), "parquet": parquet({"u": [1], "v": [2]})}
    for module in ("openpyxl", "pyarrow.parquet"):
        monkeypatch.setitem(sys.modules, module, None)
    for extra, content in files.items():
        assert f"tenrho[{extra}]" in str(told(saved("file", content)))


@pytest.mark.parametrize(
    "table",
    [
        pd.DataFrame(EDGES[1:], columns=EDGES[0], index=[9, 4]),
        pd.DataFrame(EDGES[1:], columns=EDGES[0]).set_index("to").astype({"from": "category"}),
        pd.DataFrame({"j": [1, 0], "k": [1, 0], "value": [4, 1]}).rename_axis("i"),
        pd.DataFrame([[4, 0], [0, 1]], index=["a", "b"], columns=["b", "a"]),
    ],
)
def test_parquet_is_told_by_its_content(saved, table):
    schema = tenrho.sniff(path := saved("table", parquet(table)))
    assert (schema.format, radius(quietly(path)), radius(quietly(path, **schema.options))) == (
        "parquet",
        2,
        2,
    )


def test_parquet_with_unknown_names_is_read_by_its_values(saved):
    path = saved("a.parquet", parquet({"wer": list("ppqq"), "was": list("abbc")}))
    assert {"edge": "wer", "node": "was"} in [options for _, options in told(path).alternatives]


def test_the_indices_of_parquet_count_from_0_unless_a_base_is_given(saved):
    path = saved("a.parquet", parquet({"i": [1, 2], "j": [3, 1]}))
    assert entries(quietly(path)) == {(1, 3): 1, (2, 1): 1}
    assert quietly(path, base=1, rectangular=True).shape == (2, 3)
