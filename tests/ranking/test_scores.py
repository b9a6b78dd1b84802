import copy
import json
import pickle
import sys

import pytest

from tenrho import Hypergraph, Scores, centrality

PAW = [["ann", "bo"], ["bo", "cy"], ["bo", "di"], ["cy", "di"]]


def test_it_is_still_a_dict():
    scores = centrality(PAW)
    assert isinstance(scores, Scores) and isinstance(scores, dict)
    assert list(scores) == ["ann", "bo", "cy", "di"] and sum(scores.values()) == pytest.approx(1)
    assert json.loads(json.dumps(scores)) == scores == Scores(scores.items())
    assert repr(Scores({"a": 1.0})).startswith("Scores of 1 node\n")
    assert repr(Scores()).startswith("Scores of 0 nodes\n")


@pytest.mark.parametrize(
    "clone", [Scores.copy, copy.copy, copy.deepcopy, lambda s: pickle.loads(pickle.dumps(s))]
)
def test_copies_keep_the_eigenvalue_and_the_proof(clone):
    scores = centrality(PAW, kind="node-edge", certify=True)
    twin = clone(scores)
    assert (twin, twin.lower, repr(twin)) == (scores, scores.lower, repr(scores))
    assert twin.to_pandas().equals(scores.to_pandas())


def test_top():
    scores = Scores({"a": 0.25, (1, 2): 0.5, 3: 0.25})
    assert scores.top(2) == [((1, 2), 0.5), ("a", 0.25)]
    assert (len(scores.top()), scores.top(0)) == (3, [])
    with pytest.raises(ValueError, match="k must be at least 0"):
        scores.top(-1)


def test_to_pandas():
    table = Scores({(1, 2): 0.25, (3, 4): 0.75}).to_pandas()
    assert table.to_dict("list") == {"score": [0.75, 0.25], "rank": [1, 2]}
    assert (table.index.name, list(table.index)) == ("node", [(3, 4), (1, 2)])


def test_to_pandas_without_pandas(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        Scores({"a": 1}).to_pandas()


def test_ties_share_their_proven_ranks():
    with pytest.warns(UserWarning, match="outside"):
        table = centrality([*PAW, ["x", "y"]], certify=True).to_pandas()
    assert list(table) == ["score", "rank", "lower", "upper", "best_rank", "worst_rank"]
    assert list(table.best_rank) == [1, 2, 2, 4, 5, 5]
    assert list(table.worst_rank) == [1, 3, 3, 4, 6, 6]


@pytest.mark.parametrize(
    "change", [lambda s: s.pop("bo"), lambda s: s.update(ed=1), lambda s: s.update(bo=0.0)]
)
def test_a_changed_dict_loses_its_proof(change):
    scores = centrality(PAW, certify=True)
    change(scores)
    assert list(scores.to_pandas()) == ["score", "rank"]


def test_the_repr_is_short_and_tells_close_scores_apart():
    star = Hypergraph([[0, k] for k in range(1, 1000)], [1 + 1e-7 * k for k in range(1, 1000)])
    caption, _, *rows, rest = repr(centrality(star)).splitlines()
    assert caption.startswith("Scores of 1,000 nodes: h centrality, eigenvalue 31.6")
    assert len({row.split()[1] for row in rows}) == 10 and rest == "and 990 more"


def test_labels_stay_text():
    scores = centrality([["<script>", "a\n\x1b[2J", "x" * 999]])
    assert "\x1b" not in repr(scores) and len(repr(scores).splitlines()) == 5
    page = scores._repr_html_()
    assert "&lt;script&gt;" in page and "<script" not in page and len(page) < 600


def test_a_notebook_shows_the_table():
    formatters = pytest.importorskip("IPython.core.formatters")
    scores = centrality([[0, k] for k in range(1, 99)], certify=True)
    shown, _ = formatters.DisplayFormatter().format(scores)
    assert shown["text/plain"] == repr(scores)
    assert shown["text/html"].count("<tr>") == 11 and "<td>2 to 99</td>" in shown["text/html"]


def test_to_pandas_keeps_labels_of_mixed_types():
    labels = [10**18 + 1, 2.5]
    assert Scores(zip(labels, [0.75, 0.25], strict=True)).to_pandas().index.tolist() == labels


@pytest.mark.parametrize("kind", ["h", "clique", "node-edge"])
def test_a_tie_between_components_is_told(kind):
    twins = [[0, 1, 2], [3, 4, 5]]
    with pytest.warns(UserWarning, match="several are tied"):
        assert "one of many" in repr(centrality(twins, kind=kind))
    assert "one of many" not in repr(centrality(twins, kind=kind, components="each"))
    with pytest.warns(UserWarning, match="score 0; components="):
        assert "one of many" not in repr(centrality(Hypergraph(twins, [1, 2]), kind=kind))


def test_edge_scores_by_id():
    H = Hypergraph({"x": [0, 1, 2], "y": [2, 3], "z": [1, 2, 3, 4]})
    table = centrality(H, kind="node-edge").to_pandas(edges=True)
    assert (table.index.name, table.index.tolist()) == ("edge", ["z", "x", "y"])
    assert table.score.tolist() == pytest.approx([0.38252824, 0.32387117, 0.293600589])
    assert table.members.tolist() == [(1, 2, 3, 4), (0, 1, 2), (2, 3)]
    unused = centrality(H.with_weights([1, 0, 1]), kind="node-edge").to_pandas(edges=True)
    assert sorted(unused.index) == ["x", "y", "z"]
    with pytest.raises(ValueError, match="node-edge"):
        centrality(H).to_pandas(edges=True)
