"""pagerank: check the arguments, solve on the walk, and label the scores."""

from collections.abc import Hashable, Mapping
from numbers import Real
from typing import Any, Literal, Unpack

import numpy as np

from tenrho.arrays import Floats, warm_start, whole_number
from tenrho.exceptions import ConvergenceWarning, warn
from tenrho.ranking.arguments import check_choice, check_flag, passed_on
from tenrho.ranking.scores import Scores
from tenrho.ranking.scoring import Scoring, SolverKeywords
from tenrho.ranking.walks.equation import Landing
from tenrho.ranking.walks.inputs import Nodes, normalised, walk_of, walkable
from tenrho.ranking.walks.solution import Solution, landing_of, solve
from tenrho.ranking.walks.walk import Walk
from tenrho.solve.options import Options, start
from tenrho.threads import limited_to


def pagerank(
    G: object,
    *,
    damping: float = 0.85,
    seeds: Any = None,
    dangling: Any = None,
    lazy: bool = False,
    top: int | None = None,
    arcs: Literal["in", "out"] = "in",
    certify: bool = False,
    weight: Hashable | None = "weight",
    **solver_options: Unpack[SolverKeywords],
) -> Scores:
    """The PageRank of each node, as {label: score}, with a proven bound on its error.

    A walker follows the arcs or edges at random, and now and then jumps back to a seed. A node's
    score is the share of the time that the walker spends there. So with seeds, the scores say
    which nodes are most related to them. Each step costs time linear in the size of G.

    Parameters
    ----------
    G
        A graph, a hypergraph or a matrix, directed or not, in any form that centrality takes. In
        a matrix, A[i, j] is the arc from i to j. In a hypergraph the walker picks one of its
        node's edges, in proportion to their weights, and then another member of that edge, in
        proportion to the member weights. In a directed hypergraph it goes from a tail to a head.
    damping
        The chance of taking a step and not jumping. It is at least 0 and below 1.
    seeds
        Where the walker jumps to: a list of nodes, or a dict or Series from node to weight. The
        default is all the nodes.
    dangling
        Where the walker goes from a node with no way out, in the same form. The default is seeds.
    lazy
        Let the walker pick its own node among the members of an edge. On a graph it then stays
        where it is half of the time.
    top
        Stop as soon as the first `top` places are proven. `Scores.error` is then larger.
    arcs
        "in" scores a node by the arcs into it. "out" walks against the arcs.
    certify
        Prove bounds on every score, and so the best and worst rank of every node. They are columns
        of `Scores.to_pandas`.
    weight
        The edge attribute of another library's object, as in as_hypergraph.
    **solver_options
        tol, method, max_iter, x0, threads, callback and progress, as in spectral_radius. Here tol
        bounds the 1-norm error of the scores, and is 1e-10 by default. method="hopm" is the plain
        power method, and "newton" starts with a sparse factorisation.

    Returns
    -------
    Scores
        They sum to 1. `error` bounds the sum of their errors, with rounding included.

    Warns
    -----
    ConvergenceWarning
        If the error has not met tol. It is still a true bound.

    References
    ----------
    L. Page, S. Brin, R. Motwani and T. Winograd, The PageRank citation ranking (1999).
    U. Chitra and B. J. Raphael, Random walks on hypergraphs with edge-dependent vertex weights
    (2019), for the lazy walk.

    Examples
    --------
    >>> from tenrho import pagerank
    >>> scores = pagerank([["a", "b", "c"], ["c", "d"], ["b", "c", "d", "e"]], seeds=["a"])
    >>> [(node, round(score, 4)) for node, score in scores.top(3)]
    [('c', 0.2957), ('a', 0.2382), ('b', 0.2179)]
    >>> scores.error <= 1e-10
    True
    """
    options = passed_on("pagerank", solver_options)
    with limited_to(options.get("threads")), np.errstate(under="ignore"):
        ranker = Ranker(G, damping, dangling, lazy, top, arcs, certify, weight, options)
        found = ranker.solved(ranker.nodes.distribution(seeds, "seeds"))
        if not found.converged:
            warn(ranker.complaint(found), ConvergenceWarning)
        return Scores._of(ranker.nodes.labels, "pagerank", scoring(found, ranker.damping))


class Ranker:
    """The checked arguments of pagerank, all but the seeds, and the walk that they define."""

    damping: float
    top: int | None
    options: Options
    nodes: Nodes
    #: x0, as a distribution.
    start: Floats | None
    walk: Walk
    landing: Landing | None

    def __init__(
        self,
        G: object,
        damping: float,
        dangling: Any,
        lazy: bool,
        top: int | None,
        arcs: str,
        certify: bool,
        weight: Hashable | None,
        solver_options: Mapping[str, Any],
    ) -> None:
        if isinstance(damping, bool) or not isinstance(damping, Real):
            raise TypeError(f"damping must be a number, not {damping!r}")
        self.damping = float(damping)
        if not 0 <= self.damping < 1:
            hint = "; stationary gives the walk that never jumps" * (damping == 1)
            raise ValueError(f"damping must be at least 0 and below 1, not {damping}{hint}")
        check_flag("lazy", lazy)
        check_choice("arcs", arcs, "in", "out")
        self.top = None if top is None else whole_number(top, "top", 1)
        self.options = Options(**solver_options, certify=certify)

        A = walkable(G, weight, "pagerank")
        self.nodes = Nodes(getattr(A, "nodes", None) or range(A.n))
        self.start = None
        if (x0 := warm_start(self.options.x0, self.nodes.labels)) is not None:
            self.start = normalised(start(x0, A.n).floats())
        jumps = None if dangling is None else self.nodes.distribution(dangling, "dangling")
        self.walk = walk_of(A, bool(lazy), backwards=arcs == "out")
        self.landing = landing_of(self.walk, self.damping, jumps, self.options)

    def solved(self, seeds: Floats, start: Floats | None = None) -> Solution:
        """The PageRank of a distribution. A start that is given replaces x0."""
        start = self.start if start is None else start
        return solve(self.walk, self.damping, seeds, self.landing, self.options, self.top, start)

    def complaint(self, found: Solution) -> str:
        """What to tell the caller of a solution that has not converged."""
        if found.error <= 2 * found.floor:
            advice = f"Rounding allows no more at this damping; try tol={2 * found.floor:.0e}"
        else:
            faster = "method='auto', " * (self.options.method != "auto")
            advice = f"Try {faster}a larger max_iter or a smaller damping"
        return f"the 1-norm error of the PageRank may be as large as {found.error:.1e}. {advice}."


def scoring(found: Solution, damping: float) -> Scoring:
    """The eigenvalue of a walk is exactly 1."""
    return Scoring(
        found.scores,
        1.0,
        1.0,
        1.0,
        found.converged,
        found.enclosure,
        error=found.error,
        summary=f"PageRank, damping {damping:.10g}",
    )
