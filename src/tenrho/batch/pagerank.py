"""PageRank for many sets of seeds on one graph."""

import operator
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from typing import Any, Literal, Unpack

import numpy as np

from tenrho._kernels.ranking.sweeps import LANES
from tenrho.arrays import Floats, frozen
from tenrho.exceptions import ConvergenceWarning, warn
from tenrho.float_mode import exact_floats
from tenrho.ranking.arguments import passed_on
from tenrho.ranking.scores import Scores
from tenrho.ranking.scoring import SolverKeywords
from tenrho.ranking.walks.equation import Equation
from tenrho.ranking.walks.pagerank import Ranker, scoring
from tenrho.ranking.walks.solution import Solution
from tenrho.solve.options import Options
from tenrho.threads import available, limited_to


class PageRanks:
    """The PageRank of each of k sets of seeds. `p[i]` is the Scores of set i, and `len(p)` is k.

    Attributes
    ----------
    vector : ndarray
        The scores, of shape (k, n): a row for each set of seeds, and a column for each node.
    error : ndarray
        A proven bound on the 1-norm error of each row.
    nodes : tuple
        The labels of the columns.

    Examples
    --------
    >>> import tenrho
    >>> p = tenrho.batch.pagerank([["a", "b"], ["b", "c"]], [["a"], ["c"]])
    >>> p
    <PageRanks of 2 seed sets on 3 nodes, damping 0.85>
    >>> p.vector.shape, p.nodes, round(p[1]["c"], 4)
    ((2, 3), ('a', 'b', 'c'), 0.3453)
    """

    def __init__(
        self, vector: Floats, found: list[Solution], labels: Sequence[Hashable], damping: float
    ) -> None:
        self.vector: Floats = frozen(vector)
        self.error: Floats = frozen(np.array([one.error for one in found]))
        self._found, self._labels, self._damping = found, labels, damping

    @property
    def nodes(self) -> tuple[Hashable, ...]:
        """The labels of the columns of vector."""
        self._labels = nodes = tuple(self._labels)
        return nodes

    def __len__(self) -> int:
        return len(self._found)

    @exact_floats()
    def __getitem__(self, index: int) -> Scores:
        if not -len(self) <= (index := operator.index(index)) < len(self):
            raise IndexError(f"there is no seed set {index}, among {len(self):,}")
        found = self._found[index]._replace(scores=self.vector[index])
        return Scores._of(self._labels, "pagerank", scoring(found, self._damping))

    def __iter__(self) -> Iterator[Scores]:
        return map(self.__getitem__, range(len(self)))

    def __repr__(self) -> str:
        sets = f"{len(self):,} seed set{'s' * (len(self) != 1)}"
        nodes = f"{len(self._labels):,} node{'s' * (len(self._labels) != 1)}"
        return f"<PageRanks of {sets} on {nodes}, damping {self._damping:.10g}>"


def pagerank(
    G: object,
    seed_sets: Iterable[Any],
    *,
    damping: float = 0.85,
    dangling: Any = None,
    lazy: bool = False,
    top: int | None = None,
    arcs: Literal["in", "out"] = "in",
    certify: bool = False,
    weight: Hashable | None = "weight",
    **solver_options: Unpack[SolverKeywords],
) -> PageRanks:
    """The PageRank of each of many sets of seeds, each with a proven bound on its error.

    G is checked and its walk is built only once. On a graph or a matrix in memory, eight sets
    also share each pass over the arcs.

    Parameters
    ----------
    G
        As in tenrho.pagerank.
    seed_sets
        The seeds of each ranking: a list of nodes, or a dict or Series from node to weight.
    damping, dangling, lazy, top, arcs, certify, weight, **solver_options
        As in tenrho.pagerank. They apply to every set.

    Returns
    -------
    PageRanks
        The scores as one array, their errors, and a Scores for each set.

    Warns
    -----
    ConvergenceWarning
        Once, if the error of any set has not met tol.

    Examples
    --------
    >>> import tenrho
    >>> p = tenrho.batch.pagerank([["a", "b"], ["b", "c"]], [["a"], {"a": 1, "c": 3}])
    >>> p.vector.round(4)
    array([[0.3453, 0.4595, 0.1953],
           [0.2328, 0.4595, 0.3078]])
    """
    options = passed_on("pagerank", solver_options)
    if isinstance(seed_sets, str | bytes | Mapping) or not isinstance(seed_sets, Iterable):
        raise TypeError(
            f"seed_sets must be a list with the seeds of each ranking, not a "
            f"{type(seed_sets).__name__}"
        )
    if hasattr(seed_sets, "columns"):
        raise TypeError("seed_sets must be a list; for a table, pass a list of its rows or columns")
    with limited_to(options.get("threads")), np.errstate(under="ignore"):
        ranker = Ranker(G, damping, dangling, lazy, top, arcs, certify, weight, options)
        sets = list(seed_sets)
        # Each row holds its seeds until its scores replace them.
        vector = np.empty((len(sets), ranker.walk.n))
        for k, seeds in enumerate(sets):
            vector[k] = ranker.nodes.distribution(seeds, f"seed_sets[{k}]")
        found, together = [], LANES * available()
        for first in range(0, len(sets), together):
            rows = vector[first : first + together]
            for row, start in zip(rows, _starts(ranker, rows), strict=True):
                one = ranker.solved(row, start)
                row[:] = one.scores
                found.append(one._replace(scores=row[:0].copy()))
        if missed := [k for k, one in enumerate(found) if not one.converged]:
            warn(
                f"{len(missed):,} of {len(sets):,} seed sets did not converge. For "
                f"seed_sets[{missed[0]}], {ranker.complaint(found[missed[0]])}",
                ConvergenceWarning,
            )
        return PageRanks(vector, found, ranker.nodes.labels, ranker.damping)


def _starts(ranker: Ranker, seeds: Floats) -> Iterable[Floats | None]:
    """A start for each row of seeds, from sweeps that they share. Most need no more work."""
    options = ranker.options
    if options.method != "auto" or (arcs := ranker.walk.arcs) is None:
        return [None] * len(seeds)
    equation = Equation(ranker.walk, ranker.damping, seeds[0], None, Options(options.tol))
    y = seeds.copy()
    # One long cycle is enough at the default damping. Where it is not, each set goes on by itself.
    arcs.sweeper(ranker.damping)(seeds, y, equation.goal, equation.cycle)
    return map(equation.scores, y)
