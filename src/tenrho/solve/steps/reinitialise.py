"""Starting x afresh outside the core of a localised eigenvector.

Each local maximum of x is a metastable set, which the walk of the Jacobian almost never leaves.
Newton's step sets those far apart, but moves the borders of their basins by only a few indices.
Replacing log x by a steep fall with the distance from the core, as level-set methods reinitialise,
turns every walk towards the core at once.
"""

import numpy as np
from scipy.sparse import csr_array

from tenrho._kernels.solve import laplacian as kernel
from tenrho.arrays import Floats, Mask
from tenrho.solve.linalg.laplacian import arcs_of
from tenrho.solve.segments import Segments
from tenrho.structure.distances import steps_from

# The fall in log x along an arc: more than the range of the entries can make up.
_SLOPE = 1500


def falling_away(rates: csr_array, u: Floats, core: Mask, blocks: Segments) -> Floats:
    """The change to u = log x that keeps the core, and makes the rest fall steeply from it."""
    arcs = steps_from(rates.T, np.flatnonzero(core))
    rim = blocks.each(blocks.extremes(np.where(core, u, np.inf))[0])
    return np.where(core, 0, rim - _SLOPE * np.nan_to_num(arcs[: len(u)], posinf=0) - u)


def steepness(rates: csr_array, v: Floats) -> Floats:
    """For each index, the most that v rises along one of its arcs."""
    n, arcs = len(v), arcs_of(rates)[:2]
    ends, highest = np.append(v, np.full(rates.shape[0] - n, -np.inf)), v.copy()
    kernel.highest(*arcs, n, ends, ends[n:])
    kernel.highest(*arcs, 0, ends, highest)
    return highest - v
