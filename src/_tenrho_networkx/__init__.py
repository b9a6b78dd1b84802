"""What NetworkX loads through tenrho's entry points. The work is in tenrho.networkx_backend.

NetworkX calls backend_info whenever it is imported, and asks a backend that has priority about
every function that a program calls. Importing any part of tenrho loads NumPy, SciPy and the
kernels. So this module lies outside that package, and imports it only for a call that it serves.
"""

_ACCURACY = """\
The result is at least as accurate as `tol` asks, and usually far more so.
`max_iter` does not limit the solver."""

_NOTES = {
    "pagerank": "Declines negative `personalization` or `dangling`, and `alpha` outside [0, 1).",
    "hits": """\
Scores are never negative. Where the greatest singular value is tied, they are
the limit of Kleinberg's iteration, from equal hub scores or from `nstart`.""",
    "eigenvector_centrality": """\
Gives the limit of the power iteration, also for tied components and for
graphs with no cycle. Declines an `nstart` with negative values.""",
    "eigenvector_centrality_numpy": "Scores are never negative, and small ones are accurate too.",
    "katz_centrality": "Declines negative `alpha` or `beta`.",
    "katz_centrality_numpy": """\
Makes no dense matrix. Declines negative `alpha` or `beta`, and an `alpha`
above the reciprocal of the spectral radius.""",
    "birank": "The result is in the order of the graph's nodes.",
}


def backend_info() -> dict[str, object]:
    """The notes that NetworkX adds to the documentation of the functions that tenrho serves."""
    shared = "Edge weights must be finite and nonnegative."
    return {
        "backend_name": "tenrho",
        "project": "tenrho",
        "package": "tenrho",
        "short_summary": "Fast and accurate spectral rankings of graphs with nonnegative weights.",
        "functions": {
            name: {"additional_docs": f"{note}\n{shared}\n{_ACCURACY}"}
            for name, note in _NOTES.items()
        },
    }


def can_run(name: str, args: tuple[object, ...], kwargs: dict[str, object]) -> bool | str:
    """True, or the reason why tenrho cannot serve this call."""
    from tenrho.networkx_backend import dispatch

    return dispatch.can_run(name, args, kwargs)


def should_run(name: str, args: tuple[object, ...], kwargs: dict[str, object]) -> bool | str:
    """True, or the reason why NetworkX would be faster."""
    from tenrho.networkx_backend import dispatch

    return dispatch.should_run(name, args, kwargs)


def __getattr__(name: str) -> object:
    if name not in (*_NOTES, "convert_from_nx", "convert_to_nx"):
        raise AttributeError(f"the backend 'tenrho' has no attribute {name!r}")
    from tenrho.networkx_backend import dispatch

    return dispatch.served(name) if name in _NOTES else getattr(dispatch, name)
