"""Relatives of the radius.

Random tensors of 1e7 entries. Memory is the peak of building and solving, over the caller's arrays.
"""

import sys
from functools import partial
from pathlib import Path

from benchmarks.compare.harness import Figure, Row, close, timed
from benchmarks.compare.overhead import in_new_process, memory
from benchmarks.suite.inputs import ENTRIES, random_entries
from benchmarks.suite.relatives import SHAPE, alternating, multiplex, rectangular_entries
from tenrho import Tensor, sensitivity, singular_value, spectral_radius

ALTERNATING = "NumPy alternating power iteration"


def built_and_solved(coords, values):
    return singular_value(Tensor(coords, values, shape=SHAPE)).value


def added_bytes(name):
    """The peak of building a tensor and solving, over the caller's arrays, for each entry."""
    entries = rectangular_entries() if name == "singular_value" else random_entries()
    Path("/proc/self/clear_refs").write_text("5")
    before = memory("VmRSS")
    if name == "singular_value":
        built_and_solved(*entries)
    else:
        sensitivity(Tensor(*entries))
    return 1e6 * (memory("VmHWM") - before) / ENTRIES


def rows():
    entries, work = rectangular_entries(), f"singular_value, {' x '.join(map(str, SHAPE))}"
    T = Tensor(*entries, shape=SHAPE)
    ours, theirs = timed(
        lambda: singular_value(T).value, partial(alternating, *entries), rounds=3, their_rounds=1
    )
    yield Row(work, ALTERNATING, ours, theirs)
    with_build, _ = timed(partial(built_and_solved, *entries), lambda: None, None, rounds=3)
    yield Row(f"{work}, with the build", ALTERNATING, with_build, theirs)

    large, small = (partial(singular_value, multiplex(ENTRIES // k)) for k in (1, 10))
    times = timed(large, small, None, rounds=2)
    yield Row("singular_value, a multiplex of ten layers", "a tenth of the entries", *times)
    del large, small

    for order in 3, 2:
        T = Tensor(*random_entries(order=order))
        times = timed(
            partial(sensitivity, T),
            partial(spectral_radius, T),
            lambda ours, theirs: close(ours.value, theirs.value),
            rounds=2,
        )
        yield Row(f"sensitivity, order {order}", "spectral_radius", *times)

    for name in ["singular_value", "sensitivity"] if sys.platform == "linux" else []:
        yield {"Peak memory": name, "Bytes an entry": Figure(in_new_process(added_bytes, name), "")}
