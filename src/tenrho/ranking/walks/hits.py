"""hits: check the arguments, find the singular vectors, and label them."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from typing import Unpack

import numpy as np

from tenrho.arrays import warm_start
from tenrho.exceptions import warn
from tenrho.ranking.arguments import check_flag, passed_on
from tenrho.ranking.scores import Scores
from tenrho.ranking.scoring import SolverKeywords
from tenrho.ranking.walks.inputs import walkable
from tenrho.ranking.walks.singular_pair import singular_pair
from tenrho.threads import limited_to


@dataclass(frozen=True, eq=False, repr=False)
class Hits:
    """The hub and authority scores of the nodes. It unpacks as (hubs, authorities).

    Attributes
    ----------
    hubs : Scores
        How good the authorities are that each node points to.
    authorities : Scores
        How good the hubs are that point to each node.
    value : float
        The largest singular value of the adjacency matrix.
    lower, upper : float
        Proven bounds on value.

    Examples
    --------
    >>> import numpy as np
    >>> import tenrho
    >>> hubs, authorities = tenrho.hits(np.array([[0.0, 1.0], [0.0, 0.0]]))
    >>> hubs[0], authorities[1]
    (1.0, 1.0)
    """

    hubs: Scores
    authorities: Scores
    value: float
    lower: float
    upper: float

    def __iter__(self) -> Iterator[Scores]:
        return iter((self.hubs, self.authorities))

    def __repr__(self) -> str:
        return f"{self.hubs!r}\n\n{self.authorities!r}"

    def _repr_html_(self) -> str:
        return self.hubs._repr_html_() + self.authorities._repr_html_()


def hits(
    G: object,
    *,
    certify: bool = False,
    weight: Hashable | None = "weight",
    **solver_options: Unpack[SolverKeywords],
) -> Hits:
    """Kleinberg's hub and authority scores, with proven bounds on their errors.

    A good hub points to good authorities, and a good authority is pointed to by good hubs. So the
    hubs are the left singular vector of the adjacency matrix for its largest singular value, and
    the authorities are the right one. Each is scaled to sum to 1.

    Parameters
    ----------
    G
        A graph, a hypergraph or a matrix, directed or not, in any form that centrality takes. In
        a matrix, A[i, j] is the arc from i to j. An edge of a directed hypergraph gives an arc of
        its weight from each node of its tail to each node of its head. In an undirected
        hypergraph each member of an edge points to each other member.
    certify
        Prove bounds on every score, and so the best and worst rank of every node. They are columns
        of `Scores.to_pandas`.
    weight
        The edge attribute of another library's object, as in as_hypergraph.
    **solver_options
        tol, method, max_iter, x0, threads, callback and progress, as in spectral_radius. x0 may
        be the hubs of a similar input.

    Returns
    -------
    Hits
        Two Scores, and the singular value between its bounds.

    Warns
    -----
    UserWarning
        If the largest singular value is tied, as in any undirected bipartite graph. The singular
        vectors are then not unique, and these are the limit of Kleinberg's iteration from equal
        hub scores.

    References
    ----------
    J. M. Kleinberg, Authoritative sources in a hyperlinked environment (1999).

    Examples
    --------
    >>> import networkx as nx
    >>> from tenrho import hits
    >>> h = hits(nx.DiGraph([("a", "b"), ("b", "c"), ("a", "c")]))
    >>> round(h.hubs["a"], 6), round(h.authorities["c"], 6), round(h.value, 6)
    (0.618034, 0.618034, 1.618034)
    """
    check_flag("certify", certify)
    options = passed_on("hits", solver_options)
    with limited_to(options.get("threads")), np.errstate(under="ignore"):
        A = walkable(G, weight, "hits")
        labels = getattr(A, "nodes", None) or range(A.n)
        options["x0"] = warm_start(options.get("x0"), labels)
        hubs, authorities = singular_pair(A, bool(certify), options)
        if hubs.upper == 0:
            warn("there are no arcs, so every node gets the same hub and authority scores")
        elif hubs.tied:
            warn(
                "the largest singular value is tied, as it is in a bipartite graph or in equal "
                "components, so the scores are not unique; these are Kleinberg's limit from equal "
                "hub scores. pagerank gives a ranking that is unique"
            )
        first, second = (Scores._of(labels, "hits", side) for side in (hubs, authorities))
        return Hits(first, second, hubs.value, hubs.lower, hubs.upper)
