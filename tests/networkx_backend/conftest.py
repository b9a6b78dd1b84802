import networkx as nx
import pytest


@pytest.fixture(autouse=True)
def no_warning_of_the_cache():
    pytest.importorskip("networkx", minversion="3.4")
    with nx.config(warnings_to_ignore={"cache"}):
        yield
