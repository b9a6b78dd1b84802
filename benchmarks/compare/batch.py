"""Many small matrices.

The life cycles are the 1,884 projection matrices of COMADRE, from the corpus. NumPy gets one stack
for each size. For the sensitivities it finds the eigenvectors of each matrix and of its transpose.
"""

import warnings
from functools import partial

import numpy as np

from benchmarks.compare.harness import Figure, Row, close, in_turn, made, timed
from benchmarks.compare.overhead import in_new_process, memory, reset_peak
from benchmarks.compare.tiny import each
from benchmarks.suite.batch import life_cycles, random_stack, stacks_of
from tenrho import ConvergenceWarning, batch, spectral_radius


def greatest_eigenvalues(decompositions):
    return np.hstack([abs(values).max(axis=-1) for values, _ in decompositions])


def agree(ours, theirs):
    # LAPACK may lose half the digits of an eigenvalue that two blocks share.
    found = np.hstack([answer.value for answer in ours])
    np.testing.assert_allclose(found, greatest_eigenvalues(theirs), rtol=1e-6, atol=1e-9)


def with_transposes(stacks):
    each(np.linalg.eig, [stack.transpose(0, 2, 1) for stack in stacks])
    return each(np.linalg.eig, stacks)


def life_cycle_rows(matrices):
    stacks = stacks_of(matrices)
    in_order = [matrix for stack in stacks for matrix in stack]
    eig = partial(each, np.linalg.eig, stacks)
    for threads, words in (None, ""), (1, ", one thread"):
        radii = partial(batch.spectral_radius, threads=threads)
        times = timed(partial(each, radii, stacks), eig, agree)
        yield Row(f"life cycles, a stack for each size{words}", "eig on the stacks", *times)
        derivatives = partial(each, partial(batch.sensitivity, threads=threads), stacks)
        times = timed(derivatives, partial(with_transposes, stacks), agree)
        yield Row(f"their sensitivities{words}", "eig twice on the stacks", *times)
    times = timed(lambda: [batch.spectral_radius(in_order)], eig, agree)
    yield Row("life cycles, as one list", "eig on the stacks", *times)
    loops = (partial(each, function, matrices) for function in (spectral_radius, np.linalg.eig))
    yield Row("life cycles, a call for each", "a loop of eig", *timed(*loops, agree))


def added_memory(count):
    """The megabytes that a call adds at its peak, and those of its input and output."""
    stack = random_stack(count)
    reset_peak()
    before = memory("VmRSS")
    b = batch.spectral_radius(stack)
    outputs = b.value, b.lower, b.upper, b.converged, b.vector, b.vector_error
    return memory("VmHWM") - before, sum(array.nbytes for array in (stack, *outputs)) / 1e6


def rows():
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        for _, matrices in made({"COMADRE": life_cycles}):
            yield from life_cycle_rows(matrices)

    for side in 2, 5, 20:
        stack = random_stack(100_000 // side**2, side)
        times = timed(
            partial(batch.spectral_radius, stack),
            partial(np.linalg.eig, stack),
            lambda ours, theirs: close(ours.value, greatest_eigenvalues([theirs])),
        )
        yield Row(f"{len(stack):,} positive {side} x {side} matrices", "eig on the stack", *times)
    if not np.isnan(memory("VmRSS")):
        sizes = in_new_process(added_memory, 1_000_000)
        yield Row("peak memory, a million 5 x 5 matrices", "input and output", *sizes, "MB")

    for count in 10_000, 100_000, 1_000_000:
        (milliseconds,), _ = in_turn(partial(batch.spectral_radius, random_stack(count)))
        yield {
            "5 x 5 matrices": count,
            "Time": Figure(milliseconds),
            "For each": Figure(1000 * milliseconds / count, "µs"),
        }
