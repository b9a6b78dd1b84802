"""The paper's Algorithm 3: partition the tensor, and take the greatest radius of a block."""

from typing import Any, NamedTuple

import numpy as np

from tenrho.arrays import Indices
from tenrho.hypergraph.labels import Labels
from tenrho.protocol import Operator
from tenrho.solve import eigenvector
from tenrho.solve.blocks import Blocks
from tenrho.solve.options import RADIUS, Options, Quantity
from tenrho.solve.problem import Goal
from tenrho.solve.proof.certificate import Vector
from tenrho.solve.result import Result
from tenrho.solve.run import Run
from tenrho.structure.partition import block_labels
from tenrho.threads import limited_to


def algorithm_3(T: Operator, options: Options, quantity: Quantity, nodes: Labels | None) -> Result:
    with Run(T, options, quantity) as run:
        # Steps 1, 2 and 4: split T until every block is weakly irreducible.
        blocks = Blocks(T, block_labels(T), run, run.x0)

        # Step 3: the radius of each block. Step 5: rho(T) is the greatest of them.
        gap = run.vector_gap if options.vector else run.gap
        blocks.solve(Goal(gap, vectors=options.vector, every=False))

        # Beyond the paper: an eigenvector of the whole of T, and its proof.
        if options.vector:
            blocks.separate_ties()
            block, levels = eigenvector.support(blocks)
            found, residual = eigenvector.of_tensor(blocks, block, levels)
        else:
            block, found, residual = eigenvector.dominant_block(blocks), None, run.width() / 2

    ties = 0 if blocks.undecided() else blocks.tied()
    converged = run.check(residual, found.error, ties) if found else run.check()
    lower, upper = run.told()
    return Result(
        value=run.value(),
        lower=lower,
        upper=upper,
        converged=converged,
        vector=found and found.x.floats(),
        residual=residual,
        history=run.history(),
        log_vector=found and found.x.log(),
        block=block.astype(np.intp),
        vector_error=found and found.error,
        vector_lower=found.lower if found and options.certify else None,
        vector_upper=found.upper if found and options.certify else None,
        work=run.work(),
        _blocks=len(blocks.sizes),
        _contenders=blocks.tied(),
        _name=quantity.name,
        _labels=nodes,
        _enclosure=(found.lower, found.upper) if found else None,
    )


class BlockVectors(NamedTuple):
    """Every block's own eigenvector, each summing to 1, and the radius of the whole."""

    labels: Indices
    vector: Vector
    value: float
    lower: float
    upper: float
    converged: bool


def block_vectors(T: Operator, quantity: Quantity = RADIUS, **solver_options: Any) -> BlockVectors:
    """As solve, but with the blocks that cannot have the greatest radius too."""
    options = Options(**solver_options)
    with limited_to(options.threads), np.errstate(under="ignore"):
        with Run(T, options, quantity) as run:
            blocks = Blocks(T, block_labels(T), run, run.x0)
            blocks.solve(Goal(run.vector_gap))
            found, residual = eigenvector.of_blocks(blocks)
        converged = run.check(residual, found.error)
        return BlockVectors(blocks.labels, found, run.value(), *run.told(), converged)
