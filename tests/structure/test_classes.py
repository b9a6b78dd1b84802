import pickle
import re
import signal
from collections import Counter

import numpy as np
import pytest

import tenrho
from tenrho import Hypergraph, Tensor, classify
from tenrho.structure import classes, criteria
from tenrho.structure.classes import NAMES
from tests import reference
from tests.structure import definitions, patterns


def answers(A):
    found = classify(A)
    return {name: getattr(found, name) for name in NAMES}


def reasons(A):
    return classes.reasons(classify(A))


def printed(entries, n):
    """A tensor written as in the paper: '122 211' is T_122 = T_211 = 1."""
    return Tensor(np.array([list(map(int, entry)) for entry in entries.split()]).T - 1, n=n)


def cycle(n, order=3, extra=()):
    """T[i + 1, i, ..., i] = 1, and some more entries."""
    index = np.arange(n)
    coords = np.array([(index + 1) % n, *[index] * (order - 1)])
    return Tensor(np.hstack([coords, np.array(extra, int).reshape(-1, order).T]))


@pytest.mark.parametrize(
    ("entries", "n", "stated"),
    [
        ("122 222", 2, {"strictly_nonnegative": True, "weakly_irreducible": False}),
        ("122", 2, {"strictly_nonnegative": False}),
        (
            "123 221 223 312 332",
            3,
            {"weakly_irreducible": True, "weakly_primitive": True, "irreducible": False},
        ),
        ("122 233 311", 3, {"weakly_irreducible": True, "weakly_primitive": False}),
        ("122 211", 2, {"weakly_positive": True, "irreducible": True, "weakly_primitive": False}),
        (
            "122 211 212 121",
            2,
            {"weakly_positive": True, "primitive": False, "weakly_primitive": True},
        ),
        ("111 112 121 211 222", 2, {"irreducible": False}),
    ],
    ids=["2.1", "2.2", "3.1", "3.2", "3, second item", "3, third item", "5.1"],
)
def test_examples_of_the_paper(entries, n, stated):
    assert stated.items() <= answers(printed(entries, n)).items()


def check_reasons(pattern, why):
    """Each reason, as printed, is a true statement about the pattern."""
    n, G = len(pattern), definitions.representation(pattern)
    for text in why.values():
        numbers = list(map(int, re.findall(r"\d+", text)))
        if text.startswith("row"):
            assert not pattern[numbers[0]].any()
        elif text.startswith("T["):
            assert pattern[tuple(numbers[:-1])].item() == 0
        elif text.startswith("G(T) has period"):
            walks = [k for k in range(1, n + 1) if np.linalg.matrix_power(G, k).trace()]
            assert np.gcd.reduce(walks) == numbers[0] > 1
        elif text.startswith("the support"):
            start = support = np.isin(range(n), numbers[:-1])
            for _ in range(numbers[-1]):
                support = definitions.image(pattern, support)
            assert (support == start).all() and 0 < start.sum() < n
        else:
            inside = np.isin(range(n), numbers)
            assert 0 < inside.sum() < n
            if text.startswith("no arc"):
                assert not G[np.ix_(inside, ~inside)].any()
            else:
                assert not definitions.image(pattern, inside)[~inside].any()


def check_implications(pattern, found):
    for stronger, weaker in [
        ("essentially_positive", "weakly_positive"),
        ("essentially_positive", "primitive"),
        ("weakly_positive", "irreducible"),
        ("primitive", "irreducible"),
        ("primitive", "weakly_primitive"),
        ("irreducible", "weakly_irreducible"),
        ("weakly_primitive", "weakly_irreducible"),
        ("weakly_irreducible", "strictly_nonnegative"),
    ]:
        assert found[weaker] or not found[stronger]
    # Theorem 3.1, then Lemma 3.1.
    shifted, M = classify(definitions.plus_identity(pattern)), definitions.majorization(pattern)
    assert found["weakly_irreducible"] == shifted.weakly_primitive
    assert found["irreducible"] == shifted.primitive
    assert found["weakly_positive"] == shifted.essentially_positive
    assert found["essentially_positive"] == (found["weakly_positive"] and M.diagonal().all())
    assert found["primitive"] or not definitions.primitive_matrix(M)


@pytest.mark.parametrize("order", [2, 3, 4])
def test_tensors_meet_the_definitions_and_implications(order):
    rng, seen = np.random.default_rng(order), Counter()
    for _ in range(1000):
        pattern = patterns.tensor(rng, order, rng.integers(2, 7))
        found, expected = classify(pattern), definitions.classes(pattern)
        # The classes share their work, so the order of asking must not matter.
        got = {name: getattr(found, name) for name in rng.permutation(NAMES)}
        assert got == expected, np.argwhere(pattern)
        check_implications(pattern, got)
        check_reasons(pattern, classes.reasons(found))
        seen.update(got.items())
        M = definitions.majorization(pattern)
        seen["beyond M, irreducible"] += got["irreducible"] > definitions.irreducible_matrix(M)
        seen["beyond M, primitive"] += got["primitive"] > definitions.primitive_matrix(M)
        seen["beyond G"] += (got["irreducible"] and got["weakly_primitive"]) > got["primitive"]
    assert all(seen[name, answer] >= 10 for name in NAMES for answer in (False, True))
    if order > 2:
        assert (
            min(seen[k] for k in ("beyond M, irreducible", "beyond M, primitive", "beyond G")) > 9
        )


@pytest.mark.parametrize("largest", [1, 2, 3, 4])
def test_hypergraphs_meet_the_definitions(largest):
    rng, seen = np.random.default_rng(largest), Counter()
    for _ in range(300):
        n = int(rng.integers(1, 7))
        edges = patterns.edges(rng, largest, n)
        H, pattern = Hypergraph(edges, nodes=range(n)), definitions.adjacency(edges, n)
        found = answers(H)
        assert found == definitions.classes(pattern), edges
        check_reasons(pattern, reasons(H))
        seen.update(found.items())
    assert len(seen) == 2 * len(NAMES)


def test_larger_tensors_whose_periods_fall_in_several_steps():
    """Supports from single indices, followed literally, on more indices than subsets allow."""
    rng, seen = np.random.default_rng(5), Counter()
    for _ in range(400):
        n, period = 24, rng.choice([2, 3, 4, 6, 12])
        pattern, index = np.zeros((n, n, n), bool), np.arange(n)
        pattern[(index + 1) % n, index, index] = True
        pattern[(1 + period) % n, 0, 0] = True
        for _ in range(rng.integers(1, 5)):
            first, lag, shift = rng.integers(n), rng.choice([12, 6, 4, 3, 2]), rng.integers(1, 7)
            pattern[(first + 1 + shift) % n, first, (first + lag) % n] = True
        relabel = rng.permutation(n)
        pattern = reference.induced(pattern, relabel)
        # On a cycle through all indices, each support contains a later step of every other.
        expected = definitions.fills(pattern, index == 0)
        assert classify(pattern).primitive == expected
        seen[expected] += 1
    assert min(seen[True], seen[False]) > 50


@pytest.mark.parametrize("order", [2, 3])
@pytest.mark.parametrize("value", [0, 2])
def test_one_index(order, value):
    always = {"weakly_irreducible", "irreducible", "weakly_positive"}
    expected = {name: name in always or value > 0 for name in NAMES}
    assert answers(np.full((1,) * order, value)) == expected


def test_long_cycles():
    n = 100_000
    assert reasons(cycle(n))["primitive"] == f"G(T) has period {n}"
    # Wielandt's pattern, whose exponent is (n - 1)^2 + 1.
    assert classify(cycle(n, extra=[(1, n - 1, n - 1)])).primitive
    # An entry with two indices in its tail never fires from a single index.
    why = reasons(cycle(n, extra=[(2, 0, 1)]))
    assert "weakly_primitive" not in why
    assert why["primitive"] == f"the support {{0}} comes back every {n} steps and never fills"
    # Cycles of n and n - 2 fill every other index; then it matters which ones the tail holds.
    chord = (3, 0, 0)
    assert classify(cycle(n, extra=[chord, (8, 10, 20)])).primitive
    assert not classify(cycle(n, extra=[chord, (8, 10, 21)])).primitive


def test_supports_with_an_astronomical_period():
    """Index 0 starts a cycle of each prime length, and needs two indices of each to return."""
    primes = [p for p in range(2, 200) if all(p % q for q in range(2, p))]
    entries, n = [], 1
    for p in primes:
        entries += [(n + (i + 1) % p, n + i, n + i) for i in range(p)]
        entries += [(n, 0, 0), (0, n, n + 1)]
        n += p
    found = classify(Tensor(np.array(entries).T))
    assert found.irreducible and found.weakly_primitive and not found.primitive


def test_a_long_chain_of_merges():
    """Pair j is reached only once all the pairs before it have joined one cluster."""
    j = np.arange(0, 100_000, 2)
    pairs = np.hstack([[j, j + 1, j + 1], [j + 1, j, j], [j, j, j]])
    forward, back = [j[1:], 0 * j[1:], j[1:] - 1], [j[:-1], j[1:], j[1:] + 1]
    assert classify(Tensor(np.hstack([pairs, forward, back]))).primitive
    broken = Tensor(np.hstack([pairs, forward, np.array(back)[:, :-1]]))
    assert reasons(broken)["irreducible"].startswith("{99998, 99999} is closed")


def test_a_huge_edge_is_not_listed_and_its_small_entries_do_not_vanish():
    n = 20_000
    path = [(i, i + 1) for i in range(n - 2)]
    found = classify(Hypergraph([*path, range(n), (n - 1, 0)]))
    assert found.irreducible and found.weakly_primitive
    assert not found.primitive  # an even cycle, and an edge that needs both its sides at once
    assert classify(Hypergraph([*path, range(0, n, 2), (n - 1, 0)])).primitive
    assert reasons(Hypergraph([range(n)]))["weakly_positive"] == "T[0, 1, ..., 1] is 0"


def test_only_the_pattern_counts():
    coords = [[0, 0, 1, 1], [0, 1, 0, 1], [0, 1, 0, 1]]
    assert all(answers(Tensor(coords, [1e-300, 1e300, 5e-324, 1e308])).values())
    assert not classify(Tensor(coords, [1, 0, 1, 1])).weakly_irreducible


def test_a_cheap_class_runs_no_search(monkeypatch):
    monkeypatch.setattr(criteria, "search", None)
    monkeypatch.setattr(criteria, "first_sink", None)
    found = classify(cycle(5))
    assert found.strictly_nonnegative and not found.weakly_positive


def test_the_table_names_nodes_as_they_are():
    H = Hypergraph([["{0}", "a\nb"]], nodes=["{0}", "a\nb", "lone"])
    assert str(classify(H)).splitlines() == [
        "strictly nonnegative  no   row 'lone' is empty",
        "weakly irreducible    no   no arc of G(T) leaves {'{0}', 'a\\nb'}",
        "weakly primitive      no   no arc of G(T) leaves {'{0}', 'a\\nb'}",
        *(
            f"{name:22}no   {{'lone'}} is closed: no entry has its tail inside and its head outside"
            for name in ("irreducible", "primitive")
        ),
        "weakly positive       no   T['{0}', 'lone'] is 0",
        "essentially positive  no   T['{0}', 'lone'] is 0",
    ]


def test_long_sets_are_cut_short_and_indices_can_be_renamed():
    found = classify(np.kron(np.eye(2), np.ones((10, 10))))
    why = classes.reasons(found, lambda index: str(index + 1))
    assert why["weakly_irreducible"] == "no arc of G(T) leaves {1, 2, 3, 4, 5, 6 and 4 more}"


def test_the_result_is_frozen_and_pickles():
    found = classify(cycle(4))
    assert found.irreducible is True and found.primitive is False
    assert str(pickle.loads(pickle.dumps(found))) == str(found) == repr(found)
    with pytest.raises(AttributeError):
        found.primitive = True


@pytest.mark.parametrize("function", [classify, tenrho.irreducible_partition])
def test_bad_input_is_refused_at_once(function):
    with pytest.raises(ValueError, match="negative"):
        function([[1, -1], [1, 1]])
    with pytest.raises(ValueError, match="no nodes"):
        function(Hypergraph([]))


@pytest.mark.skipif(not hasattr(signal, "setitimer"), reason="needs interval timers")
def test_signals_are_handled_in_the_middle_of_a_search():
    """A kernel that never looked would run the handler once, on its return."""
    searching = criteria.search(cycle(2_000_000)._operator)
    calls = []

    def interrupt(*_):
        calls.append(1)
        if len(calls) == 3:
            raise KeyboardInterrupt

    previous = signal.signal(signal.SIGALRM, interrupt)
    try:
        with pytest.raises(KeyboardInterrupt):
            signal.setitimer(signal.ITIMER_REAL, 0.001, 0.001)
            searching.blocks()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
