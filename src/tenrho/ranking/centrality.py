"""centrality: check the arguments, hand the tensor to one kind, and label its scores."""

from collections.abc import Hashable, Sequence
from typing import Any, Literal, Unpack

import numpy as np

from tenrho.arrays import Floats, aligned, nonnegative_array, real_number, warm_start
from tenrho.exceptions import warn
from tenrho.ranking import inputs
from tenrho.ranking.arguments import check_choice, check_flag, passed_on
from tenrho.ranking.diagnosis import doubts
from tenrho.ranking.kinds import KINDS
from tenrho.ranking.scores import Scores
from tenrho.ranking.scoring import Request, SolverKeywords
from tenrho.threads import limited_to


def centrality(
    G: object,
    *,
    kind: Literal["h", "clique", "node-edge", "katz", "z"] = "h",
    arcs: Literal["in", "out"] | None = None,
    alpha: float | None = None,
    beta: Any = None,
    certify: bool = False,
    components: Literal["dominant", "each"] = "dominant",
    weight: Hashable | None = "weight",
    **solver_options: Unpack[SolverKeywords],
) -> Scores:
    """The centrality of each node, as {label: score}. The scores sum to 1.

    An iteration takes time and memory linear in the total size of the edges, or in the entries.
    docs/reference/centrality.md shows which kind suits which question.

    Parameters
    ----------
    G
        A Hypergraph, a list or an (edges, k) array of edges, or anything that as_hypergraph or
        as_tensor takes. A square array is read as a matrix. If the input has no labels, the scores
        are keyed by index.
    kind
        Which centrality. Below, x holds the scores, T is the tensor and m its order. B is the
        incidence matrix, and W holds the weights of the edges.

        - "h" rewards small groups whose members are all central. On a graph it is the usual
          eigenvector centrality. x is the Perron vector: T x^(m-1) = value x^[m-1].
        - "clique" rewards meeting central nodes often, in groups of any size. x is the Perron
          vector of B W B' without its diagonal.
        - "node-edge" scores the edges too. x^2 is the Perron vector of B W B'.
        - "katz" scores every node, even if there is no cycle: x^[m-1] = alpha T x^(m-1) + beta.
        - "z" rewards a tight group: T x^(m-1) = value x, where x has 2-norm 1. This x is not
          unique, and nothing is proven about it.

        "clique" and "node-edge" need an undirected graph or hypergraph, or a symmetric matrix.
    arcs
        Whether a node scores by the arcs "in" to it or "out" of it. The default is "in" for a
        directed graph or hypergraph, from an object, a table or a file. A matrix is used as it
        stands, which is "out" if A[i, j] is the arc from i to j. Undirected input ignores it.
    alpha
        For "katz": at least 0, and below 1 / rho. The default is 0.85 / rho, or 1 if rho is 0.
    beta
        For "katz": the constant term, by default 1. It is one positive number, or a nonnegative
        number for each node, as a dict, a Series or an array. A node scores 0 if its beta is 0
        and it gets nothing from the others.
    certify
        Prove bounds on every score, and so the best and worst rank of every node. They are columns
        of `Scores.to_pandas`.
    components
        What to do if the input is not connected. "dominant" gives the true eigenvector, which is
        0 outside the component with the greatest radius, and warns. "each" solves every component
        (or every block of a tensor) separately. A component's scores then sum to its share of the
        nodes.
    weight
        The edge attribute of another library's object, as in as_hypergraph.
    **solver_options
        tol, method, max_iter, x0, threads, callback and progress, as in spectral_radius. x0 may
        be a dict such as this function returns.

    Returns
    -------
    Scores
        A dict that also has the eigenvalue and its bounds, `top` and `to_pandas`.

    Warns
    -----
    UserWarning
        If the ranking means little: edges of one node decide it, a large edge flattens it, the
        radius is 0, or nodes with no edge outrank others. The message names the remedies, of which
        `pagerank` is often the simplest.

    References
    ----------
    A. R. Benson, Three hypergraph eigenvector centralities (2019), for "h", "clique" and "z".
    F. Tudisco and D. J. Higham, Node and edge nonlinear eigenvector centrality for hypergraphs
    (2021).

    Examples
    --------
    >>> from tenrho import centrality
    >>> centrality([["a", "b", "c"], ["c", "d"], ["b", "c", "d", "e"]], kind="clique")
    Scores of 5 nodes: clique centrality, eigenvalue 4.379932837
    rank  score         node
       1  0.269618      c
       2  0.235991      b
       3  0.214534      d
       4  0.164419      e
       5  0.115438      a
    """
    check_choice("kind", kind, *KINDS)
    check_choice("arcs", arcs, "in", "out", None)
    check_choice("components", components, "dominant", "each")
    check_flag("certify", certify)
    for name, given in ("alpha", alpha), ("beta", beta):
        if given is not None and kind != "katz":
            raise ValueError(f"{name} is for kind='katz', and means nothing for kind={kind!r}")
    options = passed_on("centrality", solver_options)

    with limited_to(options.get("threads")), np.errstate(under="ignore"):
        alpha = None if alpha is None else real_number(alpha, "alpha")
        A = inputs.network(G, weight)
        labels = getattr(A, "nodes", None) or range(A.n)
        options["x0"] = warm_start(options.get("x0"), labels)
        A = inputs.oriented(A, arcs)
        beta = _constant_term(beta, labels)
        found = KINDS[kind](A, Request(components == "each", bool(certify), alpha, options, beta))
        for doubt in doubts(A, kind, found, labels, components == "each"):
            warn(doubt)
        scores = Scores._of(labels, kind, found)
        if found.edge_scores is not None:
            scores._edges = inputs.listed_edges(A), labels
        return scores


def _constant_term(beta: Any, labels: Sequence[Hashable]) -> Floats | None:
    """beta in the order of the nodes. One number only scales the scores, so it gives None."""
    if beta is None:
        return None
    beta = aligned(beta, labels, "beta")
    if np.isscalar(beta):
        real_number(beta, "beta", positive=True)
        return None
    if np.shape(beta) != (len(labels),):
        raise ValueError(
            f"beta must be a number, or one for each of the {len(labels):,} nodes, "
            f"but its shape is {np.shape(beta)}"
        )
    terms = nonnegative_array(beta, "beta", lambda k: f"beta of the node {labels[k]!r}")
    if not terms.any():
        raise ValueError("beta is 0 for every node, so every score would be 0")
    return terms
