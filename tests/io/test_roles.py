"""Member weights, edge ids, layers and modes: from a frame or a file, and back through write."""

import json
import warnings

import pandas as pd
import pytest

import tenrho
from tenrho import Hypergraph
from tenrho.cli import main
from tests.io.contents import content, quietly

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

HOURS = {"paper": ["q", "p", "q", "p"], "author": list("cbac"), "hours": [1, 2, 3, 4.5]}
ROUTES = {"from": list("aab"), "to": list("bbc"), "line": ["rail", "bus", "bus"], "n": [1, 2, 3]}


@pytest.fixture(params=["frame", "csv", "parquet", "xlsx"])
def load(request, tmp_path):
    """Read some columns, from a frame or from a file of each kind."""

    def load(columns, **options):
        table, path = pd.DataFrame(columns), tmp_path / f"t.{request.param}"
        if request.param == "frame":
            return tenrho.from_table(table, **options)
        getattr(table, f"to_{request.param.replace('xlsx', 'excel')}")(path, index=False)
        return tenrho.read(path, **options)

    return load


def by_label(T):
    modes = (map(labels.__getitem__, mode) for labels, mode in zip(T.labels, T.coords, strict=True))
    places = zip(*modes, strict=True)
    return dict(zip(places, T.values.tolist(), strict=True))


def test_member_weights_and_edge_ids(load):
    H = load(HOURS, edge="paper", node="author", member_weight="hours")
    assert (H.edge_ids, H.edges) == (("q", "p"), (("a", "c"), ("b", "c")))
    assert (H.member_weights, H.weights.tolist()) == (((3, 1), (2, 4.5)), [1, 1])


def test_a_weight_that_varies_within_an_edge_is_offered_for_its_members(load):
    with pytest.warns(UserWarning, match='member_weight="hours"'):
        load(HOURS, edge="paper", node="author")
    table = {"edge": [1, 1], "node": ["a", "b"], "weight": [1, 2]}
    with pytest.raises(tenrho.ReadError, match=r'unequal weights.*member_weight="weight"'):
        load(table)
    assert load(table, member_weight="weight").member_weights == ((1, 2),)


@pytest.mark.parametrize(
    "ids",
    [
        {"pid": [11, 12, 12, 13, 11, 13]},
        {"number": [5, 9, 9, 2, 5, 2]},
        {"line": [1, 2, 3, 4, 5, 6]},
        {"paper_id": [7, 7, 8, 8, 9, 9]},
    ],
)
def test_a_column_of_ids_is_not_suggested_as_weights(load, ids):
    H = load({"e": list("xxyyzz"), "p": list("abbcac"), **ids}, edge="e", node="p")
    assert H.weights.tolist() == [1, 1, 1]


def test_layers(load):
    T = load(ROUTES, layer="line", directed=True)
    arcs = {("a", "b", "rail"): 1, ("a", "b", "bus"): 2, ("b", "c", "bus"): 3}
    assert (T.labels, by_label(T)) == ((("a", "b", "c"),) * 2 + (("bus", "rail"),), arcs)
    mirrored = arcs | {(v, u, line): weight for (u, v, line), weight in arcs.items()}
    assert by_label(load(ROUTES, layer="line", directed=False)) == mirrored


def test_a_pair_is_given_both_ways_only_within_one_layer(load):
    table = {"u": list("abc"), "v": list("bac"), "kind": list("xyy"), "weight": [1, 2, 5]}
    expected = {("a", "b", "x"): 1, ("b", "a", "x"): 1, ("a", "b", "y"): 2, ("b", "a", "y"): 2}
    assert by_label(load(table, layer="kind")) == expected | {("c", "c", "y"): 5}


@pytest.mark.parametrize("column", [{"line": ROUTES["line"]}, {"layer": [1, 1, 2]}])
def test_a_column_that_looks_like_a_layer_is_offered(load, column):
    with pytest.warns(UserWarning, match=f'layer="{next(iter(column))}"'):
        load({"from": ROUTES["from"], "to": ROUTES["to"], **column}, directed=True)


def test_modes(load):
    T = load({"user": [7, 3], "tag": ["x", "y"], "count": [2, 5]}, modes=["tag", "user"])
    assert (T.labels, by_label(T)) == ((("x", "y"), (3, 7)), {("x", 7): 2, ("y", 3): 5})
    assert tenrho.singular_value(T, 2).value == pytest.approx(5)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"member_weight": "n"}, "table of memberships"),
        ({"edge": "line", "node": "to", "layer": "from"}, "two nodes"),
        ({"edge": "line", "node": "to", "member_weight": True}, "must name a column"),
        ({"layer": "to"}, "'to' cannot have two roles"),
        ({"modes": ["to", "line"], "source": "from"}, "give either"),
    ],
)
def test_roles_that_do_not_fit_are_refused(load, options, cause):
    with pytest.raises(ValueError, match=cause):
        load(ROUTES, **options)


@pytest.mark.parametrize("extension", ["tns", "csv", "txt", "sptensor", "npz", "mtx"])
def test_write_keeps_the_labels_of_each_mode(tmp_path, extension):
    modes = ["to", "line"] if extension == "mtx" else ["from", "line", "to"]
    T = tenrho.from_table(pd.DataFrame(ROUTES), modes=modes)
    tenrho.write(tmp_path / f"t.{extension}", T)
    back = quietly(tmp_path / f"t.{extension}")
    assert (content(back), back._modes) == (content(T), T._modes)


def test_the_flags(tmp_path, capsys):
    pd.DataFrame(ROUTES).to_csv(path := tmp_path / "t.csv", index=False)
    for flags, sides in (
        (["--layer", "line", "--directed"], [3, 3, 2]),
        (["--modes", "to,line"], [2, 2]),
    ):
        assert main(["singular", str(path), "--json", *flags]) == 0
        assert json.loads(capsys.readouterr().out)["shape"] == sides


WEIGHTED = Hypergraph(
    {"x": ["a", "b", "c"], 7: ["c", "d"]}, [2, 3], member_weights=[[1, 0, 0.1], [4, 1]]
)


@pytest.mark.parametrize(
    "H",
    [WEIGHTED, WEIGHTED.with_weights([0, 1]), Hypergraph([[1, 2], [2, 3], [3, 4]]).without([1])],
)
def test_hif_keeps_ids_and_member_weights(tmp_path, H):
    tenrho.write(tmp_path / "h.json", H)
    back = quietly(tmp_path / "h.json")
    assert (content(back), back.order) == (content(H), H.order)


def test_ids_that_hif_cannot_hold_are_numbered_anew(tmp_path):
    with pytest.warns(UserWarning, match="numbered anew"):
        tenrho.write(tmp_path / "h.json", Hypergraph({(1, 2): [1, 2]}))
    assert quietly(tmp_path / "h.json").edge_ids == (0,)


@pytest.mark.parametrize("format", ["edgelist", "hgr", "simplex"])
def test_a_format_refuses_what_it_would_lose(tmp_path, format):
    with pytest.raises(ValueError, match="lose the member weights"):
        tenrho.write(tmp_path / "h", Hypergraph([[1, 2]], member_weights=[[1, 2]]), format)
    with pytest.raises(ValueError, match="lose the edges of weight 0"):
        tenrho.write(
            tmp_path / "h", Hypergraph([[1, 2, 3], [1, 2], [2, 3]]).with_weights([0, 1, 1]), format
        )


def test_negative_weights_of_incidences_are_ignored_with_a_warning(saved):
    path = saved("h.json", json.dumps({"incidences": [{"edge": 1, "node": 2, "weight": -2}]}))
    with warnings.catch_warnings(record=True, action="always") as caught:
        assert tenrho.read(path).member_weights == Hypergraph([[2]]).member_weights
    assert "weights of incidences are ignored" in str(caught[0].message)


@pytest.mark.parametrize(("label", "renamed"), [("Le Mans", "Le.Mans"), ("2b", "X2b")])
def test_a_label_that_r_renamed_in_one_column_is_pointed_out(load, label, renamed):
    table = {"from": [label, "Nice"], "to": ["Nice", renamed], "weight": [1, 2]}
    with pytest.warns(UserWarning, match=f"'{label}' and '{renamed}' are read as two nodes"):
        assert load(table, directed=True).n == 3
    assert load(table | {"to": ["Nice", label]}, directed=True).n == 2


def test_a_column_of_parents_is_offered_with_the_ids_that_it_refers_to(tmp_path):
    rows = zip("abcdefgh", "stuvwxyz", ["NA", 1, 1, 2, 2, 3, 3, 3], strict=True)
    lines = [f"{k},{given},{family},{boss}\n" for k, (given, family, boss) in enumerate(rows, 1)]
    (path := tmp_path / "staff.csv").write_text("StaffId,Given,Family,Boss\n" + "".join(lines))
    offered = [options for _, options in tenrho.sniff(path, missing=0).alternatives]
    assert {"missing": 0, "source": "StaffId", "target": "Boss"} in offered


def test_labelled_modes_have_no_base_in_json(tmp_path, capsys):
    (path := tmp_path / "t.csv").write_text("user,film,weight\na,x,1\na,y,2\nb,z,3\n")
    main(["singular", str(path), "--modes", "user,film", "--json"])
    assert json.loads(capsys.readouterr().out)["base"] is None
