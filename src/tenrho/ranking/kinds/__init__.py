"""A module for each kind of centrality."""

from collections.abc import Callable

from tenrho.protocol import TensorBase
from tenrho.ranking.kinds import clique, h, katz, node_edge, z
from tenrho.ranking.scoring import Request, Scoring

KINDS: dict[str, Callable[[TensorBase, Request], Scoring]] = {
    "h": h.score,
    "clique": clique.score,
    "node-edge": node_edge.score,
    "katz": katz.score,
    "z": z.score,
}
