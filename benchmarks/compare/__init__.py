"""tenrho beside the alternatives, in one run: python -m benchmarks.compare [SECTION ...]."""
