import subprocess
import sys
from xml.etree import ElementTree

import pytest

from tenrho import Hypergraph, plot, spectral_radius
from tenrho.plot import canvas

matplotlib = pytest.importorskip("matplotlib")

NAMES = [r"$\nosuch$", "$5 or $6", "_a_b^c", r"\$ 50% #1 {", "<b>&amp;--"]
DRAWINGS = {
    "blocks": lambda ax: plot.blocks(Hypergraph([NAMES]), ax=ax),
    "centrality": lambda ax: plot.centrality(dict.fromkeys(NAMES, 0.2), ax=ax),
    "convergence": lambda ax: plot.convergence(spectral_radius([[1, 2], [3, 4]]), ax=ax),
}


@pytest.mark.parametrize("kind", ["blocks", "centrality"])
def test_labels_reach_the_file_as_they_are(tmp_path, kind):
    with matplotlib.rc_context({"svg.fonttype": "none"}):
        canvas.save(tmp_path / "plot.SVG", DRAWINGS[kind])
    texts = ElementTree.parse(tmp_path / "plot.SVG").iterfind(".//{*}text")
    assert set(NAMES) <= {text.text for text in texts}


@pytest.mark.parametrize("kind", ["blocks", "centrality"])
def test_labels_never_go_to_tex(ax, kind):
    with matplotlib.rc_context({"text.usetex": True}):
        DRAWINGS[kind](ax)
        assert [text.get_usetex() for text in ax.get_yticklabels()] == [False] * len(NAMES)


@pytest.mark.parametrize("kind", DRAWINGS)
def test_without_axes_each_call_makes_a_figure(kind):
    from matplotlib import pyplot

    first, second = DRAWINGS[kind](None), DRAWINGS[kind](None)
    assert first.figure is not second.figure and second.figure is pyplot.gcf()
    pyplot.close("all")


@pytest.mark.parametrize("kind", DRAWINGS)
def test_without_matplotlib_the_error_names_the_extra(monkeypatch, kind):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    with pytest.raises(ImportError, match=r"tenrho\[plot\]"):
        DRAWINGS[kind](None)


def test_the_module_loads_without_matplotlib():
    script = "import sys, tenrho; tenrho.plot.blocks; sys.exit('matplotlib' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script]).returncode == 0


def test_a_figure_is_not_axes(ax):
    with pytest.raises(TypeError, match="one Matplotlib Axes, not a Figure"):
        DRAWINGS["centrality"](ax.figure)


@pytest.mark.parametrize("name", ["plot", "plot.txt", "plot.pgf"])
def test_unknown_formats_are_refused(name):
    with pytest.raises(ValueError, match=r"must end in one of .*\.png"):
        canvas.check(name)


def test_a_failed_drawing_leaves_the_file_alone(tmp_path):
    path = tmp_path / "plot.png"
    canvas.save(path, DRAWINGS["convergence"])
    before = path.read_bytes()
    with pytest.raises(ValueError, match="empty"):
        canvas.save(path, lambda ax: plot.centrality({}, ax=ax))
    assert before.startswith(b"\x89PNG") and path.read_bytes() == before
