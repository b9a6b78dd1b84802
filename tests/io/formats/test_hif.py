"""The Hypergraph Interchange Format."""

import json

import pytest

import tenrho
from tenrho.cli import main
from tests.io.contents import edges, quietly


def test_hif_weights_nodes_and_directions(saved):
    pins = [("e", "a"), (2, "b"), ("e", "b"), (2.0, 7), (3, "a")]
    document = {
        "network-type": "directed",
        "nodes": [{"node": "alone"}],
        "edges": [{"edge": "e", "weight": 2.5}, {"edge": 2, "attrs": {"weight": 4}}],
        "incidences": [{"edge": e, "node": v, "direction": "head"} for e, v in pins],
    }
    path = saved("no-extension", json.dumps(document).encode("utf-16"))
    assert isinstance(quietly(path), tenrho.Tensor)
    H = quietly(path, directed=False)
    assert set(H.nodes) == {"alone", "a", "b", 7}
    assert edges(H) == [({"a", "b"}, 2.5), ({"b", 7}, 4), ({"a"}, 1)]


@pytest.mark.filterwarnings("ignore:.*weights of incidences")
def test_hif_samples_of_the_standard(data):
    good, bad = (sorted(data.glob(f"hif/HIF-{kind}/*")) for kind in ("compliant", "non-compliant"))
    assert (len(good), len(bad)) == (15, 16)
    for path in good:
        document = json.loads(path.read_text())
        nodes = {record["node"] for record in document["incidences"] + document.get("nodes", [])}
        assert set(tenrho.read(path, directed=False).nodes) == nodes
    for path in bad:
        with pytest.raises(ValueError, match=path.name):
            tenrho.read(path, directed=False)


def hif(edges=(), nodes=(), **more):
    pins = [{"edge": e, "node": v} for e, members in enumerate(["ab", "bc"]) for v in members]
    return json.dumps({"incidences": pins, "edges": [*edges], "nodes": [*nodes], **more})


def test_xgi_writes_a_weight_of_none_as_null(tmp_path):
    xgi = pytest.importorskip("xgi")
    G = xgi.Hypergraph([([1, 2], {"weight": None}), ([2, 3], {"weight": 2})])
    xgi.write_hif(G, tmp_path / "h.json")
    assert edges(quietly(tmp_path / "h.json")) == [({1, 2}, 1), ({2, 3}, 2)]


@pytest.mark.parametrize(
    ("weight", "expected"), [(None, [2, 1]), (True, [2, 1]), (False, [1, 1]), ("cost", [3, 4.5])]
)
def test_the_attribute_that_holds_the_weight(saved, weight, expected):
    records = [
        {"edge": 0, "weight": 2, "attrs": {"cost": 3, "weight": None}},
        {"edge": 1, "attrs": {"cost": "4.5"}},
    ]
    assert quietly(saved("h.json", hif(records)), weight=weight).weights.tolist() == expected


def test_the_command_line_prints_a_label(saved, capsys):
    path = saved("h.json", hif(nodes=[{"node": "b", "attrs": {"label": "Bromine"}}]))
    assert main(["centrality", str(path)]) == 0
    assert "Bromine" in capsys.readouterr().out


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        (hif(**{"network-type": "directed"}), {}, "has no direction; give directed=False"),
        (hif([{"edge": 0, "weight": 1}, {"edge": 0, "weight": 2}]), {}, "differs from the one"),
        (hif([{"edge": 0, "attrs": {"weight": "heavy"}}]), {}, "'heavy', not a real number"),
        (hif([{"edge": 0, "attrs": {"cost": 1}}]), {"weight": "cots"}, "they have.*cost"),
        (hif(nodes=[{"node": 1e20}]), {}, "loses digits"),
        (hif(nodes=[{"name": 1}]), {}, r"nodes\[0\] must contain.*node"),
        ('{"multigraph": false, "nodes": [], "edges": []}', {}, "node-link"),
    ],
)
def test_refusals(saved, content, options, cause):
    with pytest.raises(ValueError, match=f"h.json.*{cause}"):
        tenrho.read(saved("h.json", content), **options)
