"""Pictures of results. Each function takes ax= and returns the axes.

They need Matplotlib, which is the extra ``tenrho[plot]``.
"""

from tenrho.plot.bounds import convergence
from tenrho.plot.pattern import blocks
from tenrho.plot.ranking import centrality

__all__ = ["blocks", "centrality", "convergence"]
