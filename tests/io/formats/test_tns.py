"""Lines of indices and a value."""

import pytest

import tenrho
from tests.io.contents import entries, quietly

BODY = "1 2 2 4\n2 1 1 1\n"
EXPECTED = {(0, 1, 1): 4.0, (1, 0, 0): 1.0}


@pytest.mark.parametrize("body", [BODY, "0 1 1 4\n1 0 0 1\n", BODY.replace(" ", ",")])
@pytest.mark.parametrize(
    "header", ["3\n5 5 5\n", "3 2\n5 5 5\n", "3\n5 5 5\n2\n", "sptensor\n3 \n5 5 5 \n2 \n"]
)
@pytest.mark.parametrize("name", ["t.tns", "t.txt"])
def test_a_header_gives_n(saved, header, body, name):
    T = quietly(saved(name, header + body))
    assert (T.n, entries(T)) == (5, EXPECTED)


@pytest.mark.parametrize(
    "table",
    [
        "i,j,k,value\n1,2,2,4\n2,1,1,1\n",
        "i j k value\n1 2 2 4\n2 1 1 1\n",
        "VALUE ,K,J,I\n4,2,2,1\n1,1,1,2\n",
        "count\tuser\titem\ttag\n4\t1\t2\t2\n1\t2\t1\t1\n",
        "mode2,mode1,mode3,x\n2,1,2,4\n1,2,1,1\n",
        ",i,j,k,value\n7,1,2,2,4\n3,2,1,1,1\n",
        "id,i,j,k,value\n1,1,2,2,4\n2,2,1,1,1\n",
        '"i" "j" "k" "value"\n"1" 1 2 2 4\n"2" 2 1 1 1\n',
        'i,j,k,value,note\n1,2,2,4,"a, long and wordy note"\n2,1,1,1,\n',
        "Count\n\ni,j,k,value\n1,2,2,4\n2,1,1,1\n",
    ],
)
def test_names_say_which_column_is_which(saved, table):
    assert entries(quietly(saved("t.csv", table))) == EXPECTED


def test_columns_of_indices_alone_have_no_value(saved):
    assert entries(quietly(saved("t.csv", "i,j,k\n1,2,2\n"))) == {(0, 1, 1): 1.0}


def test_options(saved):
    path = saved("t.tns", BODY)
    assert entries(quietly(path, base=0)) == {(1, 2, 2): 4.0, (2, 1, 1): 1.0}
    assert entries(quietly(path, values=False)) == {(0, 1, 1, 3): 1.0, (1, 0, 0, 0): 1.0}
    assert quietly(path, n=50).n == 50
    assert quietly(saved("t.tns", "3\n2 3 4\n" + BODY), n=4).n == 4


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("3\n2 3 4\n" + BODY, {}, "line 2: .*2x3x4 is not square; give n=4"),
        ("3\n2 3 4\n" + BODY, {"n": 3}, "does not fit in n = 3"),
        ("3\n2 2 2\n" + BODY + "1 3 1 1\n", {}, "line 5: the index 3 is out of range"),
        ("3\n2 2 2\n" + BODY + "1 0 1 1\n", {}, "0-based, since .*line 5 holds a 0"),
        ("sptensor\n3\n2 2 2\n3\n" + BODY, {}, "line 4: .*declares 3 entries, but the file has 2"),
        ("3 1\n2 2 2\n" + BODY, {}, "line 1: .*declares 1 entry"),
        ("sptensor\n3\n2 2\n2\n" + BODY, {}, "line 3: the line has 2 sizes"),
        ("sptensor\n3\n2 2 2\n" + BODY, {}, "needs three lines"),
        ("tensor\n2\n1 1\n5\n", {}, "only an sptensor"),
        ("2 2 2\n" + BODY, {}, "line 1: .*if it gives the sizes"),
        ("3\n2 2 2\n1 1 1\n", {}, "line 3: .*values=False"),
        ("1 2\n2 1\n", {}, "values=False"),
        ("i,j,k,value\n1,2,2,\n", {}, "line 2: the cell in the column 'value' is empty"),
        ("i,j,value\n5,2,2,4\n1,2,2,4\n", {}, "the header names 3 columns"),
        (BODY + "0 1 1 1\n", {"base": 1}, "line 3: the index 0 is below the base"),
        (BODY, {"n": 1}, "line 2: the index 2 is out of range for n = 1"),
        (BODY, {"format": "sptensor"}, "the word 'sptensor'"),
        ("%%MatrixMarket matrix coordinate real general\n1 1 1\n1 1 1\n", {"format": "tns"}, "mtx"),
    ],
)
def test_refusals(saved, content, options, cause):
    with pytest.raises(ValueError, match=cause):
        tenrho.read(saved("t.tns", content), **options)


@pytest.mark.parametrize(
    ("name", "content", "doubt"),
    [
        ("t.txt", BODY, 'table of integers is read as entries.*format="edgelist"'),
        ("t.tns", "1 100 1 1\n2 1 100 1\n", r"very different extents \(2x100x100\)"),
        ("t.tns", "2 2 2 2\n" + BODY, "line 1: .*header of sizes and count"),
        ("t.tns", "3 2 2 2\n0 1 1 4\n1 0 0 1\n", "line 1: .*header of order and sizes"),
        ("t.tns", "3\n2 2 2\n", "no entries"),
        ("t.tns", "3 4 4 4\n" + BODY, "line 1: .*header of order and sizes"),
        ("t.csv", "0,1,2,3\n1,2,2,4.5\n2,1,1,1\n", "line 1: .*pandas"),
        ("t.csv", "i,j,value,year\n1,2,2,1999\n", "'year' is ignored"),
        ("t.csv", "i,j,year,value\n1,2,2,7\n", "'year' is read as an index"),
        ("t.csv", "source,target,weight\n1,2,0.5\n", "directed entry"),
        ("t.tns", "value a b c\n" + BODY, "taken for a title; give header=1"),
    ],
)
def test_ambiguity_is_said_aloud(saved, name, content, doubt):
    with pytest.warns(UserWarning, match=doubt) as caught:
        assert isinstance(tenrho.read(saved(name, content)), tenrho.Tensor)
    assert caught[0].filename == __file__


def test_a_named_format_settles_the_doubt(saved):
    assert entries(quietly(saved("t.txt", BODY), "tns")) == EXPECTED


@pytest.mark.parametrize("lines", [2, 3, 50])
@pytest.mark.parametrize("damage", ["7", "7 8", "7 8 9", "7 8 9 x", "1 2 3 4 5 6 7 8"])
def test_a_damaged_table_is_never_an_edge_list(saved, lines, damage):
    sound = "".join(f"{k + 1} {k + 2} {k + 3} {k + 4}\n" for k in range(lines))
    with pytest.raises(ValueError, match=f'line {lines + 1}: .*format="edgelist"'):
        tenrho.read(saved("t.txt", sound + damage))
