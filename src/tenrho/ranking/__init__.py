"""Rankings of the nodes, by the user's own labels."""

from tenrho.ranking.centrality import centrality
from tenrho.ranking.scores import Scores

__all__ = ["Scores", "centrality"]
