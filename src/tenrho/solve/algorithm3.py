"""The paper's Algorithm 3: partition the tensor, and take the greatest radius of a block."""

from typing import Any, NamedTuple

import numpy as np

from tenrho.arrays import Floats, Indices
from tenrho.hypergraph.labels import Labels
from tenrho.protocol import Operator
from tenrho.solve import eigenvector
from tenrho.solve.blocks import Blocks
from tenrho.solve.iteration import Goal
from tenrho.solve.options import RADIUS, Options, Quantity
from tenrho.solve.result import Phase, Result
from tenrho.solve.run import Run
from tenrho.structure.partition import block_labels
from tenrho.threads import limited_to


def algorithm_3(T: Operator, options: Options, quantity: Quantity, nodes: Labels | None) -> Result:
    with Run(T, options, quantity) as run:
        # Steps 1, 2 and 4: split T until every block is weakly irreducible.
        blocks = Blocks(T, block_labels(T), run, run.x0)

        # Step 3: the radius of each block. Step 5: rho(T) is the greatest of them.
        blocks.solve(Goal(run.vector_gap, vectors=options.vector, every=False))

        # Beyond the paper: an eigenvector of the whole of T, and its error.
        if options.vector:
            blocks.separate_ties()
        support = eigenvector.support(blocks)
        found = eigenvector.of_tensor(blocks, support) if options.vector else None

    converged = run.check(*found.accuracy) if found else run.check()
    lower, upper = run.told()
    return Result(
        value=run.value(),
        lower=lower,
        upper=upper,
        converged=converged,
        vector=found and found.x.floats(),
        residual=found.accuracy.residual if found else run.width() / 2,
        history=run.history(),
        log_vector=found and found.x.log(),
        block=support.block.astype(np.intp),
        vector_error=found and found.accuracy.error,
        vector_lower=found and found.lower,
        vector_upper=found and found.upper,
        _blocks=len(blocks.sizes),
        _contenders=blocks.tied(),
        _name=quantity.name,
        _labels=nodes,
        work=(Phase("pair", options.method, 0, len(run.history())),),
        _enclosure=None
        if found is None or found.lower is None or found.upper is None
        else (found.lower, found.upper),
    )


class BlockVectors(NamedTuple):
    """Every block's own eigenvector, each summing to 1, and the radius of the whole."""

    labels: Indices
    vector: Floats
    vector_lower: Floats | None
    vector_upper: Floats | None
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
            x, lower, upper, accuracy = eigenvector.of_blocks(blocks)
        estimate = run.value(), *run.told(), run.check(*accuracy)
        return BlockVectors(blocks.labels, x.floats(), lower, upper, *estimate)
