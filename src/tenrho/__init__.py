"""The spectral radius and Perron vector of sparse nonnegative tensors and hypergraphs.

The public interface is the names in ``__all__``, DistributedTensor, and the modules batch,
gallery, plot and distributed. Every other module is private.
"""

import typing as _typing
from importlib import import_module as _import_module
from importlib.util import find_spec as _find_spec

from tenrho.float_mode import exact_floats as _exact_floats

# Python reads a module's constants in the thread's floating-point mode, and caches them on disk.
with _exact_floats():
    from tenrho.exceptions import ConvergenceWarning
    from tenrho.gallery import Known
    from tenrho.hypergraph import Hypergraph
    from tenrho.interop.hypergraphs import as_hypergraph
    from tenrho.interop.tensors import as_tensor
    from tenrho.io.errors import MissingFile, ReadError
    from tenrho.io.read import read, sniff
    from tenrho.io.schema import Schema
    from tenrho.io.table import from_table
    from tenrho.io.write import write
    from tenrho.protocol import TensorBase
    from tenrho.ranking import Scores, centrality
    from tenrho.ranking.walks.hits import Hits, hits
    from tenrho.ranking.walks.pagerank import pagerank
    from tenrho.ranking.walks.stationary import stationary
    from tenrho.relatives.dominant import dominant_eigenvalue
    from tenrho.relatives.sensitivity import Sensitivity, sensitivity
    from tenrho.relatives.singular import SingularValue, singular_value
    from tenrho.solve.hopm import hopm
    from tenrho.solve.radius import spectral_radius
    from tenrho.solve.result import Estimate, History, Iteration, Phase, Result
    from tenrho.structure.classes import Classes, classify
    from tenrho.structure.irreducible import irreducible_partition
    from tenrho.structure.matrices import majorization, representation
    from tenrho.structure.partition import Partition, partition
    from tenrho.tensor import Tensor

__version__ = "0.3.0"

__all__ = [
    "Classes",
    "ConvergenceWarning",
    "Estimate",
    "History",
    "Hits",
    "Hypergraph",
    "Iteration",
    "Known",
    "MissingFile",
    "Partition",
    "Phase",
    "ReadError",
    "Result",
    "Schema",
    "Scores",
    "Sensitivity",
    "SingularValue",
    "Tensor",
    "TensorBase",
    "as_hypergraph",
    "as_tensor",
    "centrality",
    "classify",
    "dominant_eigenvalue",
    "from_table",
    "hits",
    "hopm",
    "irreducible_partition",
    "majorization",
    "pagerank",
    "partition",
    "read",
    "representation",
    "sensitivity",
    "singular_value",
    "sniff",
    "spectral_radius",
    "stationary",
    "write",
]

# These are imported on first use, and left out of __all__, since `import *` must need no extra.
# mypy recognises TYPE_CHECKING by its name, so that name must not be changed by an alias.
if _typing.TYPE_CHECKING:
    from tenrho import batch as batch
    from tenrho import distributed as distributed
    from tenrho import gallery as gallery
    from tenrho import plot as plot
    from tenrho.distributed.tensor import DistributedTensor as DistributedTensor
else:
    # A type checker that saw this function would accept any misspelt name.
    def __getattr__(name: str) -> object:
        if name in ("batch", "distributed", "gallery", "plot"):
            return _import_module(f"tenrho.{name}")
        if name == "DistributedTensor":
            return _import_module("tenrho.distributed.tensor").DistributedTensor
        raise AttributeError(f"module 'tenrho' has no attribute {name!r}")


def __dir__() -> list[str]:
    special = [name for name in globals() if name.startswith("__")]
    # help() fetches each name that is listed, so those that would fail without Dask are not.
    on_dask = ["distributed", "DistributedTensor"] if _find_spec("distributed") else []
    return [*__all__, "batch", "gallery", "plot", *on_dask, *special]
