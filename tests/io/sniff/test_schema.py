"""What sniff promises of any table: its options repeat the reading, and its alternatives work."""

import io
import json
import pickle
import shlex
import warnings

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import tenrho
from tenrho.cli import main
from tests.io.contents import content, lines, quietly, told

NAMES = [
    "source",
    "target",
    "weight",
    "edge",
    "node",
    "i",
    "j",
    "value",
    "id",
    "time",
    "kind",
    "who",
    "whom",
    "km",
    "#",
    "V1",
    "V2",
]
CELLS = [
    st.sampled_from(["ann", "bob", "cy", "Dee", "#x", '"e, f"']),
    st.integers(0, 4).map(str),
    st.sampled_from(["0", "1"]),
    st.sampled_from(["0.5", "2.0", "3", "1.250"]),
    st.sampled_from(["2020-01-01", "2021-03-04"]),
    st.sampled_from(["a", "1", "", "NA", "Total", "-1"]),
]


@st.composite
def tables(draw):
    columns = draw(st.lists(st.sampled_from(CELLS), min_size=2, max_size=5))
    rows = draw(st.lists(st.tuples(*columns), min_size=1, max_size=7))
    header = st.lists(st.sampled_from(NAMES), min_size=len(columns), max_size=len(columns))
    rows = draw(st.lists(header, max_size=1)) + rows
    separator = draw(st.sampled_from(",;\t "))
    return "".join(separator.join(row) + "\n" for row in rows)


@settings(max_examples=40)
@given(tables())
def test_the_options_repeat_the_reading_and_each_alternative_can_be_read(text):
    with warnings.catch_warnings(record=True, action="always") as caught:
        try:
            A, schema = tenrho.read(io.StringIO(text)), tenrho.sniff(io.StringIO(text))
        except tenrho.ReadError as error:
            alternatives = error.alternatives
        else:
            alternatives = schema.alternatives
            assert content(quietly(io.StringIO(text), **schema.options)) == content(A)
        assert len(caught) <= 1 and len(alternatives) <= 8
        for warning in caught[:1]:
            assert all(offered in alternatives for offered in warning.message.alternatives)
        for reason, options in alternatives:
            assert reason and tenrho.read(io.StringIO(text), **options).order > 1


ROUTES = "von,nach,km,linie / a,b,3,x / b,c,4,x / a,b,5,y"


def test_printing_shows_the_columns_the_reasons_and_the_options(saved):
    shown = str(tenrho.sniff(saved("a.csv", lines("from,to,weight,note / a,b,4,x / b,a,1,y"))))
    rows = [line.split(None, 2) for line in shown.splitlines()]
    assert ["from", "source", "a, b"] in rows and ["note", "ignored", "x, y"] in rows
    assert "read as edgelist" in shown and "both ways with unequal weights" in shown
    assert 'weight="weight", directed=True' in shown and "--weight weight --directed" in shown


def test_printing_shows_escape_codes_as_text():
    assert "\x1b" not in str(tenrho.sniff(io.StringIO("# pad\n" * 50_000 + "u,v\na\x1b[2J,b\n")))


def test_the_flags_of_the_command_repeat_each_reading(saved, capsys):
    path = str(saved("a b.csv", lines(ROUTES.replace("von", "-von her"))))
    assert main(["sniff", path, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert found["options"] == tenrho.sniff(path).options
    for reading in [found, *found["alternatives"]]:
        assert main(["sniff", path, "--json", *shlex.split(reading["flags"])]) == 0
        again = json.loads(capsys.readouterr().out)["options"]
        expected = tenrho.read(path, **reading["options"] | {"confirmed": True})
        assert content(quietly(path, **again)) == content(expected)


def test_a_file_with_several_doubts_gets_one_warning_that_can_be_pasted(saved):
    path = saved("a.csv", lines("from,to,km / a,b,3 / b,c,4 / B,a,1"))
    message = str(told(path))
    assert all(part in message for part in ("directed=True", 'weight="km"', "look alike"))
    assert message.endswith("give confirmed=True (--confirmed)")
    assert quietly(path, confirmed=True).n == 4


def test_an_alternative_keeps_the_options_that_were_given(saved):
    schema = tenrho.sniff(saved("a.csv", lines(ROUTES)), source="von", target=1)
    assert all(o["source"] == "von" and o["target"] == 1 for _, o in schema.alternatives)
    offered = [options for _, options in schema.alternatives]
    assert {"source": "von", "target": 1, "weight": "km", "directed": True} in offered


@pytest.mark.parametrize("text", ["1 2 2 4 / 2 1 1 -1", "1 2 2 4 / 2 1 1 1 / 3 1", ""])
def test_damage_has_no_alternatives(saved, text):
    assert told(saved("t.tns", lines(text))).alternatives == ()


def test_an_error_keeps_its_alternatives_through_a_pickle(saved):
    error = pickle.loads(pickle.dumps(told(saved("a.csv", lines("u,v,weight / a,b,-1")))))
    assert error.alternatives[0] == ("each edge counts as 1", {"weight": False})


def test_a_large_file_is_tried_by_its_first_lines(saved, monkeypatch):
    monkeypatch.setattr("tenrho.io.read.KEPT", 2**18)
    text = "who,whom,km\n" + "".join(f"n{k % 99},n{k % 101},{k % 7}\n" for k in range(30_000))
    for encoding in ("utf-8", "utf-16"):
        schema = tenrho.sniff(path := saved("a.csv", text.encode(encoding)))
        assert {"weight": False} in [options for _, options in schema.alternatives]
        assert quietly(path, **schema.options).n == 101


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("% sym positive / 1 / 2", {}),
        ("0 / 1 / 0", {"values": False}),
        ("1 / 1 / 1 1 1", {"format": "tns", "weight": False}),
    ],
)
def test_lines_with_too_few_fields_are_refused(text, options):
    with pytest.raises(tenrho.ReadError, match="line"):
        tenrho.sniff(io.StringIO(lines(text)), **options)


def test_an_unknown_option_is_refused():
    with pytest.raises(TypeError, match="no option 'seperator'"):
        tenrho.read(io.StringIO("a b"), seperator=",")


@pytest.mark.parametrize(
    ("text", "options", "edges"),
    [
        ("c;0;1;a;b;a;3\nNA;3;1;2\n", {"header": True}, ((1, 2, 3),)),
        ("x\ta\ty\tz\nw\nj\tb\t1\t2\t0\nc\n", {"nodes": [1], "split": " "}, (("a",), ("b",))),
    ],
)
def test_options_repeat_a_reading_that_its_own_choices_would_change(tmp_path, text, options, edges):
    (path := tmp_path / "t.txt").write_text(text)
    assert tenrho.read(path, **tenrho.sniff(path, **options).options).edges == edges


def test_lines_skipped_as_a_title_below_a_banner_get_a_warning(tmp_path):
    (path := tmp_path / "t.txt").write_text("% sym unweighted\nann bob\n1 2\n2 3\n3 4\n")
    with pytest.warns(UserWarning, match="1 line of text above the numbers skipped as a title"):
        assert tenrho.read(path).n == 4
