"""Many problems in one call, with the loop over them compiled."""

from tenrho.batch.derivatives import Sensitivities, sensitivity
from tenrho.batch.pagerank import PageRanks, pagerank
from tenrho.batch.radius import Radii, spectral_radius

__all__ = ["PageRanks", "Radii", "Sensitivities", "pagerank", "sensitivity", "spectral_radius"]
