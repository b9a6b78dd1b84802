"""Run NetworkX's own tests of the functions that we serve, on our backend.

NetworkX may run its own code for the other functions that those tests call. This fails if it does
so for one of ours, if one of ours is never called, or if a test is skipped or expected to fail.
"""

import os
import sys
from collections import Counter
from importlib.metadata import entry_points
from importlib.util import find_spec
from pathlib import Path

import pytest

#: Under networkx/algorithms.
TESTS = (
    "link_analysis/tests/test_pagerank.py",
    "link_analysis/tests/test_hits.py",
    "centrality/tests/test_eigenvector_centrality.py",
    "centrality/tests/test_katz_centrality.py",
    "bipartite/tests/test_link_analysis.py",
)


class Witness:
    """A plugin for pytest that records what the backend is asked, and what it declines."""

    def __init__(self, backend):
        self.calls, self.faults = Counter(), []
        self.served = list(backend.backend_info()["functions"])
        backend.can_run = self.watched(backend.can_run)
        for name in self.served:
            setattr(backend, name, self.counted(name, getattr(backend, name)))

    def watched(self, can_run):
        def ask(name, args, kwargs):
            if (answer := can_run(name, args, kwargs)) is not True:
                self.faults.append(f"{name} was declined: {answer}")
            return answer

        return ask

    def counted(self, name, function):
        def call(*args, **kwargs):
            self.calls[name] += 1
            try:
                return function(*args, **kwargs)
            except NotImplementedError as reason:
                self.faults.append(f"{name} was handed back: {reason}")
                raise

        return call

    def pytest_runtest_logreport(self, report):
        if report.skipped:
            self.faults.append(f"{report.nodeid} was skipped or expected to fail")


def main():
    os.environ.update(NETWORKX_TEST_BACKEND="tenrho", NETWORKX_FALLBACK_TO_NX="1")
    witness = Witness(entry_points(group="networkx.backends")["tenrho"].load())
    package = Path(find_spec("networkx").origin).parent
    files = [package / "algorithms" / name for name in TESTS]
    # The empty configuration keeps our own settings for pytest away from NetworkX's tests.
    options = ["-q", "-c", os.devnull, "--rootdir", package, "--confcutdir", package]
    options += ["-p", "no:cacheprovider", "--disable-warnings", *sys.argv[1:]]
    status = pytest.main(list(map(str, options + files)), [witness])
    for name in witness.served:
        print(f"{witness.calls[name]:4} calls of {name} reached tenrho")
        if not witness.calls[name]:
            witness.faults.append(f"{name} was never called")
    sys.exit("\n".join(witness.faults) or status)


if __name__ == "__main__":
    main()
