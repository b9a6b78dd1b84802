import pytest


@pytest.fixture
def ax():
    """Axes that need no display and that pyplot does not keep."""
    figure = pytest.importorskip("matplotlib.figure")
    return figure.Figure(layout="constrained").add_subplot()
