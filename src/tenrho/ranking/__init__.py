"""Rankings of the nodes, by the user's own labels."""

import sys

from tenrho.ranking.centrality import centrality
from tenrho.ranking.scores import Scores

__all__ = ["Scores", "centrality"]

# Pickles made by 0.2.0 name this package tenrho.centrality. These aliases let them load. A package
# of that name would too, but importing it would replace the function tenrho.centrality.
for _module in "", ".scores", ".scoring":
    sys.modules[f"tenrho.centrality{_module}"] = sys.modules[__name__ + _module]
