"""The compiled loops of cython_ext/. They check nothing: callers pass valid arrays."""
