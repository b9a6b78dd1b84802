"""Clique centrality: the Perron vector of B W B' less its diagonal."""

from tenrho.protocol import TensorBase
from tenrho.ranking.cooccurrence import Cooccurrence
from tenrho.ranking.inputs import undirected_edges
from tenrho.ranking.perron import perron
from tenrho.ranking.scoring import Request, Scoring


def score(A: TensorBase, request: Request) -> Scoring:
    return perron(Cooccurrence.of(A.n, *undirected_edges(A, "clique"), diagonal=False), request)
