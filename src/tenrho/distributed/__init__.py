"""Tensors whose entries stay on Dask's workers.

read, from_dataframe and from_arrays each give a tensor that spectral_radius, partition and hopm
take. It lives on the current dask.distributed.Client or, with none, in this process.
"""

try:
    import dask.task_spec as _task_spec  # noqa: F401
    import distributed as _distributed  # noqa: F401
except ImportError as error:
    raise ImportError(
        "tenrho.distributed needs Dask 2025.1 or later: pip install 'tenrho[dask]'"
    ) from error

from tenrho.distributed.collections import from_arrays, from_dataframe
from tenrho.distributed.files import read

__all__ = ["from_arrays", "from_dataframe", "read"]
