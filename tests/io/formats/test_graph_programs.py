"""GML, GraphML, GEXF and Pajek."""

import sys

import networkx as nx
import pytest

import tenrho
from tests.io.contents import quietly

WRITERS = {
    "g.gml": nx.write_gml,
    "g.graphml": nx.write_graphml,
    "g.gexf": nx.write_gexf,
    "g.net": nx.write_pajek,
}
LINKS = [("a", "b c", 4.0), ("b c", "d", 1e-05), ("d", "a", 2.0), ("d", "d", 3.0), ("d", "a", 0.5)]


def matrix(A):
    """The entries of the adjacency matrix, by label."""
    found = tenrho.representation(A).todok().items()
    return {(A.nodes[i], A.nodes[j]): value for (i, j), value in found}


def both_ways(entries):
    return entries | {place[::-1]: value for place, value in entries.items()}


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_what_networkx_writes_is_the_same_graph(tmp_path, name, kind):
    G = nx.empty_graph(["alone"], kind)
    G.add_weighted_edges_from(LINKS)
    WRITERS[name](G, tmp_path / name)
    A = quietly((tmp_path / name).rename(tmp_path / "no-extension"))
    assert isinstance(A, tenrho.Tensor) == G.is_directed() and A.nodes == tuple(G)
    assert matrix(A) == pytest.approx(matrix(tenrho.as_tensor(G)))


@pytest.mark.parametrize("name", ["g.gml", "g.graphml", "g.net"])
@pytest.mark.parametrize("directed", [False, True])
def test_what_igraph_writes_is_the_same_graph(tmp_path, name, directed):
    G = pytest.importorskip("igraph").Graph.TupleList(LINKS, directed, weights=True)
    G.write(str(tmp_path / name))
    found = tenrho.representation(quietly(tmp_path / name)).toarray()
    assert found == pytest.approx(tenrho.representation(G).toarray())


def graphml(edges, default="directed", keys=""):
    return f"""<?xml version="1.0"?>
<graphml>
<key id="w" for="edge" attr.name="weight" attr.type="double"/>{keys}
<graph edgedefault="{default}">
<node id="a"/><node id="\u00e9"/>
{edges}
</graph></graphml>"""


def gexf(edges, default="directed"):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
<gexf xmlns="http://gexf.net/1.3" version="1.3">
<graph defaultedgetype="{default}">
<nodes><node id="a" label="A"/><node id="\u00e9"/></nodes>
<edges>{edges}</edges>
</graph></gexf>"""


def gml(edges, head="directed 1"):
    nodes = 'node [ id 1 label "a" ]\nnode [ id 2 label "\u00e9" ]'
    return f'Creator "a graph [ tool"\n# note\ngraph\n[\n{head}\n{nodes}\n{edges}\n]\n'


def pajek(sections):
    return f'% note\n*Network n\n*Vertices 2\n1 "a" 0.1 0.2 0.5 ic Red\n2 \u00e9\n{sections}\n'


THERE, BACK = 'source="a" target="\u00e9"', 'source="\u00e9" target="a"'
#: In each the arc from a has weight 4, and the arc back has weight 1.
ARCS = {
    "a.graphml": graphml(f'<edge {THERE}><data key="w">4</data></edge><edge {BACK}/>'),
    "a.gexf": gexf(f'<edge id="0" {THERE} weight="4"/><edge id="0" {BACK}/>'),
    "a.gml": gml("edge [ source 1 target 2 weight 4e0 ]\nedge [ source 2 target 1 ]"),
    "a.net": pajek("*Arcs\n1 2 4 c Blue\n\n2 1"),
}
OTHER_SPELLINGS = {
    "mixed.graphml": graphml(
        f'<edge {THERE} directed="true"><data key="w">3</data></edge><edge {BACK}/>', "undirected"
    ),
    "default.graphml": graphml(
        f'<edge {THERE}/><edge {BACK}><data key="v">1</data></edge>',
        keys='<key id="v" attr.name="weight"><default>4</default></key>',
    ),
    "nested.graphml": graphml(
        '<node id="g"><graph edgedefault="directed">'
        f'<edge {THERE}><data key="w">4</data></edge></graph></node><edge {BACK}/>'
    ),
    "mixed.gexf": gexf(f'<edge {THERE} weight="3"/><edge {BACK} type="mutual"/>'),
    "repeated.gml": gml("edge [ source 1 target 2 ]\n" * 4 + "edge [ source 2 target 1 ]"),
    "text.gml": gml('edge [ source 1 target 2 Weight "4" ]\nedge [ source 2 target 1 ]'),
    "mixed.net": pajek("*Arcs\n1 2 3\n*Edges\n2 1"),
    "empty.net": pajek("*Edges\n*Arcs\n1 2 4\n2 1"),
    "lists.net": pajek("*Arcslist\n1 2 2 2\n*Edgeslist\n1 2"),
    "matrix.net": pajek("*Matrix\n0 4\n1 0"),
    "project.paj": pajek("*Arcs\n1 2 4\n2 1\n*Partition p\n*Vertices 2\n1\n2"),
}
EXPECTED = {("a", "\u00e9"): 4, ("\u00e9", "a"): 1}


@pytest.mark.parametrize("name", ARCS)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
@pytest.mark.parametrize("end", ["\n", "\r\n", "\r"])
def test_every_encoding_and_line_end(saved, name, encoding, end):
    content = ARCS[name].replace("\n", end).encode(encoding)
    assert matrix(quietly(saved("g.txt", content))) == EXPECTED


@pytest.mark.parametrize("name", OTHER_SPELLINGS)
def test_files_that_networkx_alone_refuses_or_misreads(saved, name):
    assert matrix(quietly(saved(name, OTHER_SPELLINGS[name]))) == EXPECTED


@pytest.mark.parametrize("name", ARCS)
def test_the_options_and_the_side_that_is_ranked(saved, name):
    path = saved(name, ARCS[name])
    assert tenrho.centrality(quietly(path)) == pytest.approx({"a": 1 / 3, "\u00e9": 2 / 3})
    assert matrix(quietly(path, weight=False)) == dict.fromkeys(EXPECTED, 1)
    assert matrix(quietly(path, directed=False)) == dict.fromkeys(EXPECTED, 5)


def test_a_value_is_a_weight_only_if_asked(saved):
    path = saved("g.gml", gml("edge [ source 1 target 2 value 3 ]", ""))
    with pytest.warns(UserWarning, match="--weight value"):
        assert tenrho.read(path).weights.tolist() == [1]
    assert quietly(path, weight="value").weights.tolist() == [3]


def test_two_modes_of_pajek(saved):
    H = quietly(saved("g.net", "*Vertices 3 1\n*Matrix\n2 3\n"))
    assert matrix(H) == both_ways({(1, 2): 2, (1, 3): 3})


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("g.gml", 'graph [ node [ id 1 label "a" ] node [ id 2 label "a" ] ]'),
        ("g.net", '*Vertices 2\n1 "a"\n2 "a"\n'),
    ],
)
def test_nodes_that_share_a_label_stay_apart(saved, name, content):
    with pytest.warns(UserWarning, match="share one"):
        assert tenrho.read(saved(name, content)).nodes == (1, 2)


def test_a_public_gml_file(data):
    H = quietly(data / "tables" / "jazz2_undirected.gml")
    assert tenrho.spectral_radius(H).value == pytest.approx(2.246979604, rel=1e-9)


REFUSED = {
    "cut.gml": (ARCS["a.gml"][:-4], "NetworkX cannot read"),
    "edges.gml": ("a b\nb c\n", "NetworkX cannot read"),
    "stranger.gml": (gml("edge [ source 1 target 3 ]"), "undefined target 3"),
    "negative.gml": (gml("edge [ source 1 target 2 weight -1 ]"), "negative.*--no-weight"),
    "cut.graphml": (ARCS["a.graphml"][:-4], "line 7: the XML is broken"),
    "two.graphml": (graphml("</graph><graph>"), "holds 2 graphs"),
    "hyper.graphml": (graphml("<hyperedge/>"), "hyperedges"),
    "end.gexf": (gexf('<edge source="a"/>'), "lacks a source or a target"),
    "root.gexf": ("<html/>", "root of the XML"),
    "short.net": (pajek("*Arcs\n1"), "not two vertices"),
    "comma.net": (pajek("*Arcs\n1 2 1,5"), "not two vertices"),
    "range.net": (pajek("*Arcs\n1 3"), "vertex 3 is out of range"),
    "shape.net": (pajek("*Matrix\n0 1"), "shape"),
    "section.net": (pajek("*Hyperedges\n1 2"), "section"),
}


@pytest.mark.parametrize("name", REFUSED)
def test_refusals(saved, name):
    with pytest.raises(ValueError, match=f"{name}.*{REFUSED[name][1]}"):
        tenrho.read(saved(name, REFUSED[name][0]))


def test_only_gml_needs_networkx_and_names_the_extra(saved, monkeypatch):
    monkeypatch.setitem(sys.modules, "networkx", None)
    with pytest.raises(ValueError, match=r"tenrho\[networkx\]"):
        tenrho.read(saved("a.gml", ARCS["a.gml"]))
    for name in ARCS.keys() - {"a.gml"}:
        assert matrix(quietly(saved(name, ARCS[name]))) == EXPECTED


def keyed(name):
    return f'<key id="k" for="edge" attr.name="{name}" attr.type="int"/>'


@pytest.mark.parametrize("name", ["scenes", "key"])
def test_a_numeric_attribute_of_any_name_can_be_the_weight(saved, name):
    path = saved(
        "g.graphml", graphml(f'<edge {THERE}><data key="k">7</data></edge>', "", keyed(name))
    )
    assert quietly(path, weight=name).weights.tolist() == [7]
    offered = [options for _, options in tenrho.sniff(path).alternatives]
    assert ({"weight": name} in offered) == (name == "scenes")


def test_the_only_numeric_attribute_draws_a_warning(saved):
    edge = f'<edge {THERE}><data key="k">7</data></edge>'
    with pytest.warns(UserWarning, match='weight="scenes"'):
        assert tenrho.read(saved("g.graphml", graphml(edge, "", keyed("scenes")))).weights == [1]


def test_gml_beyond_its_grammar(saved):
    there = "edge [ source 1 target 2 weight 4 _pos 1 far Inf near -inf odd NaN ]"
    assert matrix(quietly(saved("g.gml", gml(there + "edge [ source 2 target 1 ]")))) == EXPECTED


def weighted_gexf(edges, mode="static"):
    weight = '<attribute id="weight" title="Weight" type="float"><default>4</default></attribute>'
    declared = f'<attributes class="edge" mode="{mode}">{weight}</attributes><nodes>'
    return gexf(edges).replace("<nodes>", declared).replace("<graph ", f'<graph mode="{mode}" ')


def test_the_default_weight_of_gexf_yields_to_an_edges_own(saved):
    content = weighted_gexf(f'<edge {THERE}/><edge {BACK} weight="1"/>')
    assert matrix(quietly(saved("g.gexf", content))) == EXPECTED


def test_the_edges_within_a_node_of_gexf_count(saved):
    inner = f'<node id="g"><edges><edge {THERE} weight="4"/></edges></node></nodes>'
    assert (
        matrix(quietly(saved("g.gexf", gexf(f"<edge {BACK}/>").replace("</nodes>", inner))))
        == EXPECTED
    )


def test_a_dynamic_weight_counts_only_if_it_never_changes(saved):
    def dynamic(*weights):
        values = "".join(f'<attvalue for="weight" value="{w}" start="{w}"/>' for w in weights)
        edge = f'<edge {THERE} weight="1"><attvalues>{values}</attvalues></edge>'
        return saved("g.gexf", weighted_gexf(edge, "dynamic"))

    with pytest.warns(UserWarning, match="dynamic"):
        assert tenrho.read(dynamic(3, 3)).values.tolist() == [3]
    with pytest.raises(tenrho.ReadError, match=r"changing over time.*weight=False"):
        tenrho.read(dynamic(3, 5))


def test_a_long_label_of_pajek(saved):
    assert quietly(saved("g.net", f'*Vertices 1\n1 "{"a b" * 10**6}"\n')).nodes == ("a b" * 10**6,)
