"""The proof of the vector. docs/internals/bounds.md gives the reasoning."""
