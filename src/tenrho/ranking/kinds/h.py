"""H-eigenvector centrality: T x^(m-1) = value x^[m-1]."""

from tenrho.protocol import TensorBase
from tenrho.ranking.perron import perron
from tenrho.ranking.scoring import Request, Scoring


def score(A: TensorBase, request: Request) -> Scoring:
    return perron(A._operator, request)
