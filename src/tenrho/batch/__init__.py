"""Many problems in one call, with the loop over them compiled."""

from tenrho.batch.pagerank import PageRanks, pagerank

__all__ = ["PageRanks", "pagerank"]
