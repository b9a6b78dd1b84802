import math
import pickle
from fractions import Fraction

import mpmath
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given, settings
from hypothesis import strategies as st

import tenrho
from tenrho import ConvergenceWarning, Hypergraph, Tensor, singular_value
from tenrho.relatives.arithmetic import power, two_doubles
from tenrho.relatives.reduction import Reduction
from tenrho.threads import limited_to
from tenrho.wide import Wide
from tests.relatives.checks import assert_rates_are_the_jacobian

R = np.arange(1, 25).reshape(2, 3, 4)
INF = math.inf

EXPONENTS = [
    *[(2, 2), (1.5, 3), (3, 1.5), (4, 4), (2, 5), (1, INF), (INF, 2), (1.25, INF), (INF, INF)],
    *[(3, 3, 3), (2, 4, 4), (6, 1.5, 6), (4, 4, 4), (2, INF, 2), (INF, 1, INF), (5, 3, 9)],
    *[(4, 4, 4, 4), (8, 8, 2, 4), (5, 6, 7, INF)],
]


def gradient(A, vectors, mode):
    for other in reversed(range(A.ndim)):
        if other != mode:
            A = np.tensordot(A, vectors[other], (other, 0))
    return A


def units(vectors, p):
    return [x / np.linalg.norm(x, q) for x, q in zip(vectors, p, strict=True)]


def form(A, vectors, p):
    vectors = units(vectors, p)
    return gradient(A, vectors, 0) @ vectors[0]


def alternating_maximum(A, p):
    """Each mode in turn takes its best vector, by Holder's equality. The form only rises."""
    vectors, value = [np.ones(side) for side in A.shape], 0
    for _ in range(20_000):
        for mode, q in enumerate(p):
            g = gradient(A, vectors, mode)
            vectors[mode] = (g == g.max()) * 1.0 if q == 1 else (g / g.max()) ** (1 / (q - 1))
        before, value = value, form(A, vectors, p)
        if value <= before:
            break
    return value


def assert_encloses(found, sigma, slack=0.0):
    assert found.converged
    assert found.lower <= sigma * (1 + slack) and sigma * (1 - slack) <= found.upper
    assert found.upper - found.lower <= 1e-10 * found.upper


@pytest.mark.parametrize(
    ("p", "sigma"),
    [(None, 111.668427744771), ((2, 4, 4), 127.493415368485), (4, 142.365846214212)],
)
def test_known_answers(p, sigma):
    assert_encloses(singular_value(R, p), sigma, 1e-14)


def test_known_vector():
    assert singular_value(R, 3).vectors[0] == pytest.approx([0.376974245, 0.623025755], abs=1e-9)


def test_public_tensor(data):
    T = tenrho.read(data / "tensor/parti-3D_12031.tns", rectangular=True)
    assert T.shape == (100, 80, 60)
    assert_encloses(singular_value(T), 574.393258982, 1e-11)
    assert_encloses(singular_value(T, 4), 1409.10510483, 1e-11)


@pytest.mark.parametrize("p", [*EXPONENTS, (2.2, 2.2 / 1.2), (10 / 3, 10 / 3, 2.5)], ids=str)
@pytest.mark.parametrize("scale", [1, 1e-300, 1e300])
def test_all_ones(p, scale):
    shape = (3, 7, 2, 5)[: len(p)]
    with mpmath.workdps(40):
        sides = (n ** (1 - 1 / mpmath.mpf(q)) for n, q in zip(shape, p, strict=True))
        assert_encloses(singular_value(np.full(shape, scale), p), scale * mpmath.fprod(sides))


@pytest.mark.parametrize("p", [3, 3 + 1e-15, 3 + 1e-9, 3.001, 4, 1e6])
def test_diagonal(p):
    """Disconnected: the greatest part wins at s = 1, and below that they all share."""
    found = singular_value(Tensor([[0, 1, 2]] * 3, [1, 2, 3]), p)
    with mpmath.workdps(60):
        rest = 1 - 3 / mpmath.mpf(p)
        assert_encloses(
            found, 3 * (1 + 3 ** (-1 / rest) + 1.5 ** (-1 / rest)) ** rest if rest else 3
        )
    if p == 4:
        assert found.vectors[1] == pytest.approx(np.array([1, 2, 3]) / 6)


@settings(max_examples=60)
@given(st.sampled_from(EXPONENTS), st.integers(0, 2**32), st.sampled_from([0.15, 0.4, 1]))
def test_against_the_alternating_iteration(p, seed, density):
    rng = np.random.default_rng(seed)
    shape = rng.integers(1, 6, len(p))
    A = rng.uniform(0.1, 2, shape) * (rng.random(shape) < density)
    A.flat[rng.integers(A.size)] = 1
    found = singular_value(A, p)
    assert_encloses(found, alternating_maximum(A, p), 1e-12)
    assert form(A, found.vectors, p) == pytest.approx(found.value, rel=1e-9)
    for mode, x in enumerate(found.vectors):
        assert x.sum() == pytest.approx(1) and x.min() >= 0
        assert not x[~np.moveaxis(A, mode, 0).reshape(len(x), -1).any(axis=1)].any()


def test_matrix_against_svd():
    A = scipy.sparse.random(120, 200, density=0.02, random_state=0)
    left, sigmas, right = np.linalg.svd(A.toarray(), full_matrices=False)
    found = singular_value(A)
    assert_encloses(found, sigmas[0], 1e-14)
    for ours, theirs in zip(found.vectors, (left[:, 0], right[0]), strict=True):
        assert ours == pytest.approx(theirs / theirs.sum(), abs=1e-9)


@pytest.mark.parametrize("order", [3, 4, 5, 6])
def test_a_path_whose_vector_is_localised(order):
    """Uneven values send the solver to a graph search, in which old SciPy needs 32-bit indices.

    As in test_a_long_path_mixes_slowly, sigma is a power of that of the path's matrix.
    """
    edges, values = np.arange(201), 10 ** np.random.default_rng(0).uniform(-1, 1, 201)
    coords = [(edges + 1) // 2, edges // 2, *[edges] * (order - 2)]
    matrix = Tensor(coords[:2], values ** (order / 2)).to_coo().todense()
    found = singular_value(Tensor(coords, values, shape=(101, 101, *[201] * (order - 2))))
    assert found.converged
    assert_encloses(found, np.linalg.norm(matrix, 2) ** (2 / order), 1e-14)


@pytest.mark.parametrize("order", [2, 3])
def test_a_long_path_mixes_slowly(order):
    """Edge i of the path joins slices (i + 1) // 2 and i // 2; a third mode pads each edge."""
    edges = np.arange(601)
    coords = [(edges + 1) // 2, edges // 2, edges][:order]
    found = singular_value(Tensor(coords, shape=(301, 301, 601)[:order]))
    assert_encloses(found, (2 * math.cos(math.pi / 603)) ** (2 / order), 1e-15)


@pytest.mark.parametrize("p", [(2, 2), (1.5, 3), (4, 4)], ids=str)
def test_rank_one_over_the_whole_range(p):
    a, b = 2.0 ** np.array([500, 499, -300, -500]), 2.0 ** np.array([0, 400, -570])
    found = singular_value(np.outer(a, b), p)
    with mpmath.workdps(40):
        duals = [1 / (1 - 1 / mpmath.mpf(q)) for q in p]
        norms = (
            sum(mpmath.mpf(v) ** q for v in x) ** (1 / q)
            for x, q in zip((a, b), duals, strict=True)
        )
        assert_encloses(found, mpmath.fprod(norms))
    if p == (2, 2):
        assert found.vectors[1] == pytest.approx(b / b.sum(), rel=1e-8, abs=0)


def test_the_ends_of_the_range():
    least = singular_value([[3 * 5e-324, 4 * 5e-324]])
    assert least.lower <= 5 * 5e-324 <= least.upper < 1e-322
    with pytest.raises(ValueError, match="singular value is too large"):
        singular_value(np.full((2, 3), 1e308))


def test_zero_tensor():
    found = singular_value(np.zeros((2, 4, 1)), 5)
    assert (found.lower, found.value, found.upper, found.converged) == (0, 0, 0, True)
    assert [x.tolist() for x in found.vectors] == [[0.5] * 2, [0.25] * 4, [1]]


@pytest.mark.parametrize("p", [3, 4, (2, 4, 4)], ids=str)
def test_symmetric_tensors_and_hypergraphs(p):
    S = Tensor([[0, 0, 0, 1], [0, 0, 1, 1], [0, 1, 1, 1]], [1, 2, 3, 4], symmetric=True)
    bowtie = Tensor([[0, 2], [1, 3], [2, 4]], [0.5, 1], symmetric=True)
    each = np.broadcast_to(p, 3)
    for A, listed in (S, S), (Hypergraph([[0, 1, 2], [2, 3, 4]], [1, 2]), bowtie):
        dense, found = listed.to_coo().todense(), singular_value(A, p)
        assert_encloses(found, alternating_maximum(dense, each), 1e-12)
        assert form(dense, found.vectors, each) == pytest.approx(found.value, rel=1e-9)


@pytest.mark.parametrize("p", [(3, 3, 3), (2, 4, 4), (4, 5, 6), (2, INF, 2)], ids=str)
def test_the_operator(p):
    reciprocals = [Fraction(0) if q == INF else Fraction(1, q) for q in p]
    T = Reduction(tenrho.as_tensor(R * (R % 3 > 0)), reciprocals).operator
    v = np.random.default_rng(0).uniform(0.5, 2, T.n)
    ratios = T.ratios(Wide(v)).floats()
    assert T.multiply(v) == pytest.approx(ratios * v ** (T.order - 1), rel=1e-13)
    far = Wide(v, np.full(T.n, -(10**12)))
    assert T.ratios(far).floats() == pytest.approx(ratios, rel=2 * T.rounding)
    assert_rates_are_the_jacobian(T, v)


@pytest.mark.parametrize("b", [Fraction(1, 3), Fraction(-20, 7), Fraction(999), Fraction(0)])
def test_the_rounding_of_a_power(b):
    rng = np.random.default_rng(0)
    mantissas = rng.uniform(0.5, 1, 200)
    for x in Wide(mantissas * 1.7), Wide(mantissas, rng.integers(-(10**12), 10**12, 200)):
        got = power(x, two_doubles([b]))
        with mpmath.workdps(60):
            for before, i, after, j in zip(
                *(a.tolist() for a in (*x.split(), *got.split())), strict=True
            ):
                exact = mpmath.ldexp(before, i) ** (mpmath.mpf(b.numerator) / b.denominator)
                assert abs(mpmath.ldexp(after, j) / exact - 1) <= float(4 * abs(b) + 8) * 2.0**-53


def test_unconverged_bounds_and_the_callback_speak_of_sigma():
    steps = []
    with pytest.warns(ConvergenceWarning, match="singular value") as caught:
        found = singular_value(R, max_iter=1, callback=steps.append)
    assert caught[0].filename == __file__
    assert not found.converged and found.lower < 111.668 < found.upper
    assert (steps[-1].lower, steps[-1].upper) == (found.lower, found.upper)


def test_a_start_at_the_answer_is_done_at_once():
    start = singular_value(R, (2, 4, 4), tol=1e-12).vectors
    found = singular_value(R, (2, 4, 4), x0=start, max_iter=1, vector=False)
    assert found.converged and found.vectors is None


@pytest.mark.parametrize("shape", [(90_000, 70_000), (90_000, 70_000, 3), (9, 70_000, 70_000, 2)])
@pytest.mark.parametrize("threads", [1, 2])
def test_the_gradient_at_indices_that_take_their_terms_through_bins(shape, threads):
    rng, order = np.random.default_rng(0), len(shape)
    coords = np.stack([rng.permutation(np.arange(200_000) % side) for side in shape])
    operator = Reduction(Tensor(coords, shape=shape), [Fraction(1, order)] * order).operator
    (indptr, tails, values), x = operator.entries, rng.uniform(1, 2, operator.n)
    terms = values * x[tails].prod(axis=1)
    terms *= np.repeat(np.add.reduceat(terms, indptr[:-1]) ** (1 / (order - 1)), np.diff(indptr))
    expected = np.bincount(tails.ravel(), terms.repeat(order - 1)) / x
    with limited_to(threads):
        np.testing.assert_allclose(operator.multiply(x), expected, rtol=1e-12)
        ratios = operator.ratios(Wide(x)).floats()
    np.testing.assert_allclose(ratios, expected / x ** (order - 1), rtol=1e-12)
    assert np.array_equal(ratios, operator.ratios(Wide(x)).floats())


def test_threads_change_no_bit():
    rng, shape = np.random.default_rng(0), (300, 5000, 20)
    T = Tensor([rng.integers(side, size=50_000) for side in shape], shape=shape)
    one, two = (singular_value(T, 3.5, threads=threads) for threads in (1, 2))
    assert (one.lower, one.upper) == (two.lower, two.upper)
    assert all(map(np.array_equal, one.vectors, two.vectors))


def test_the_result_is_frozen_and_pickles():
    found = pickle.loads(pickle.dumps(singular_value([[3, 4]])))
    assert float(found) == pytest.approx(5) and str(found).startswith("singular value 5\n")
    assert not found.vectors[1].flags.writeable


@pytest.mark.parametrize(
    ("A", "options", "error", "message"),
    [
        (R, {"p": 2}, ValueError, r"sum of 1/p .* at most 1.* gives 1\.5"),
        (R, {"p": (3, 3, 2.999999)}, ValueError, "sum of 1/p"),
        (R, {"p": (3, 3)}, ValueError, "each of 3 modes"),
        (R, {"p": -3}, ValueError, "at least 1"),
        (R, {"p": math.nan}, ValueError, "at least 1"),
        (R, {"p": "3"}, TypeError, "must be a number"),
        (R, {"x0": np.ones(9)}, ValueError, "each of the 3 modes"),
        (R, {"x0": [[1, 1], [1, -1, 1], [1] * 4]}, ValueError, r"x0\[1\]\[1\] is negative"),
        (R, {"certify": True, "vector": False}, ValueError, "certify"),
        (-R, {}, ValueError, "negative"),
        (Hypergraph([[0, 1], [1, 2, 3]]), {"p": (2, 4, 4)}, ValueError, "mixed sizes"),
    ],
)
def test_refusals(A, options, error, message):
    with pytest.raises(error, match=message):
        singular_value(A, **options)


def test_a_slice_whose_one_entry_comes_last_of_many():
    n = 300_000
    columns = np.append(np.zeros(n - 1, int), 2)
    v = singular_value(Tensor([np.arange(n), columns], shape=(n, 4)), (2, np.inf))
    assert v.value == pytest.approx(n**0.5) and v.vectors[1].tolist() == [0.5, 0, 0.5, 0]
