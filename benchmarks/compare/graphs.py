"""Graphs beside ARPACK.

Each time is from a SciPy CSR array of the largest component to the result. ARPACK is `eigsh` for
symmetric input and else `eigs`, at tol=1e-10 from the all-ones vector. Ratios are our time over
its time. The last two graphs are generated, and the others are real. If PRIMME is installed, the
last column sets the default call against its `eigsh`, on symmetric input and to the same tolerance.
"""

from functools import partial
from importlib.util import find_spec

import numpy as np
from scipy.sparse.linalg import eigs, eigsh

from benchmarks.compare.harness import Figure, Ratio, close, in_turn, made, with_summary
from benchmarks.suite.matrices import GRAPHS
from tenrho import spectral_radius


def arpack(A):
    """It is told of symmetry, and seeks the rightmost eigenvalue: -rho may be one too."""
    solve, which = (eigs, "LR") if (A != A.T).nnz else (eigsh, "LA")
    return partial(solve, A, k=1, which=which, v0=np.ones(A.shape[0]), tol=1e-10)


def beside_primme(A, ours):
    """Its build needs LAPACK's development files, so no extra installs it."""
    if not find_spec("primme") or (A != A.T).nnz:
        return "-"
    import primme

    theirs = partial(primme.eigsh, A, 1, which="LA", v0=np.ones((A.shape[0], 1)), tol=1e-10)
    times, (found, (values, _)) = in_turn(ours, theirs)
    close(found.value, values[0])
    return str(Ratio(times[0] / times[1]))


def beside_arpack(name, A):
    ours = partial(spectral_radius, A)
    times, answers = in_turn(arpack(A), ours, partial(ours, vector=False))
    (values, vectors), whole, radius = answers
    assert whole.converged and radius.converged, name
    close([whole.value, radius.value], values[0].real)
    theirs = np.abs(vectors[:, 0])
    assert np.abs(whole.vector - theirs / theirs.sum()).sum() < 1e-4, name
    return {
        "Input": name,
        "n": A.shape[0],
        "Entries": A.nnz,
        "ARPACK": Figure(times[0]),
        "Default call": Figure(times[1]),
        "Ratio": Ratio(times[1] / times[0]),
        "`vector=False`": Figure(times[2]),
        "Its ratio": Ratio(times[2] / times[0]),
        "To PRIMME": beside_primme(A, ours),
    }


def rows(makers=GRAPHS):
    return with_summary(beside_arpack(*case) for case in made(makers))
