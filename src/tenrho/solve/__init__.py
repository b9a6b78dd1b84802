"""The spectral radius and its eigenvector, for anything behind the Operator protocol."""
