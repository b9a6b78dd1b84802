"""The blocks and the closures of a tensor in chunks, with O(n) entries in any one place."""

import numpy as np

from tenrho.arrays import Indices, Mask
from tenrho.distributed.components import strong_components
from tenrho.distributed.sample import Sampler
from tenrho.structure.partition import block_labels


def blocks(sampler: Sampler, labels: Indices, unsettled: Mask) -> Indices:
    """Label the blocks of the unsettled parts, closing in on them from both sides.

    A block lies within one part, and a group lies within one block. Groups grow, because a block
    of some of the entries is within a block of all of them. Parts shrink to their strong
    components, as in Algorithm 3. Once the entries between groups are few enough to come home,
    all the rounds that are left run in memory.
    """
    n = len(labels)
    parts = np.where(unsettled, labels, np.int32(-1))
    groups = _merged(np.arange(n, dtype=np.int32), ~unsettled, labels)
    while (parts >= 0).any():
        sample = sampler.draw(parts, groups)
        block = block_labels(sample.rows(n))
        groups = block[groups]
        if sample.complete:
            break
        spanning = np.ptp(block[sample.entries], axis=1) > 0
        # While sampling halves the entries that matter, it is the cheaper way forward.
        if spanning.mean() > 1 / 2:
            pieces = strong_components(sampler.store, parts, groups)
            groups = _merged(groups, _undivided(parts, pieces), parts)
            parts = np.where(parts < 0, parts, pieces)
        parts[_undivided(parts, groups)] = -1
    return groups


def closure(sampler: Sampler, n: int, block: Indices) -> Indices:
    """The levels of Operator.closure. Each pass adds all that a sample of the entries can reach."""
    level = np.full(n, -1, np.int32)
    level[block] = 0
    source, indices = int(block[0]), np.arange(n, dtype=np.int32)
    while (level < 0).any():
        groups = np.where(level < 0, indices, np.int32(source))
        sample = sampler.draw(np.zeros(n, np.int32), groups, source)
        further = sample.rows(n).closure(block[:1])
        added = further > 0
        level[added] = level.max() + further[added]
        if sample.complete or not added.any():
            break
    return level


def _undivided(parts: Indices, labels: Indices) -> Mask:
    """The indices of the parts, other than -1, that have one label throughout."""
    # The last cell serves the part -1.
    some = np.zeros(len(parts) + 1, np.int32)
    some[parts] = labels
    divided = np.zeros(len(parts) + 1, np.bool_)
    divided[parts[some[parts] != labels]] = divided[-1] = True
    return ~divided[parts]


def _merged(groups: Indices, chosen: Mask, parts: Indices) -> Indices:
    """The groups, with each part of the chosen indices as one."""
    names = np.where(chosen, -1 - parts, groups)
    return np.unique(names, return_inverse=True)[1].astype(np.int32)
