"""The weights of a graph in blocks: edges that are listed from both ends, and the median."""

import numpy as np

from nx_hypercom.cluster.blocks import Block, BlockGraph
from nx_hypercom.cluster.running import Cluster, add_up, fetch, task
from nx_hypercom.containers.arrays import Array, Ints, offsets_of

_DIGIT = 16  # bits


def drop_direction(cluster: Cluster, graph: BlockGraph) -> BlockGraph:
    """As in a file, weights add up, unless all edges are just listed from both ends alike."""
    are_added = any(fetch(*(task(_is_not_mirrored, block) for block in graph.blocks)))
    blocks = [task(_merge_pairs, block, are_added) for block in graph.blocks]
    return graph._replace(blocks=cluster.persist("merging directions", blocks))


def _find_second_entries(block: Block) -> Ints:
    """Of the pairs that stand both ways. The first entry is the one before."""
    sources, targets = block.list_sources(), block.indices
    return np.flatnonzero((sources[1:] == sources[:-1]) & (targets[1:] == targets[:-1])) + 1


def _is_not_mirrored(block: Block) -> bool:
    seconds, weights = _find_second_entries(block), np.asarray(block.weights)
    return 2 * len(seconds) < len(weights) or bool((weights[seconds] != weights[seconds - 1]).any())


def _merge_pairs(block: Block, are_added: bool) -> Block:
    seconds, weights = _find_second_entries(block), np.array(block.weights)
    if are_added:
        with np.errstate(over="ignore"):
            weights[seconds - 1] += weights[seconds]
    kept = np.ones(len(weights), bool)
    kept[seconds] = False
    indptr = offsets_of(kept)[block.indptr]
    return Block(block.first, indptr, block.indices[kept], weights[kept], None)


def find_median(graph: BlockGraph) -> float | None:
    """The exact median of the weights; None if they are all equal.

    Positive floats are ordered like their bits, so each pass fixes some more bits of the two middle
    ones. That every edge stands twice does not change the median.
    """
    counts, least, most, sums = np.array(fetch(*(task(_summarise, b) for b in graph.blocks))).T
    with np.errstate(over="ignore"):
        if not np.isfinite(sums.sum()):
            raise ValueError("the weights are so large that their sums overflow; rescale them")
    if least.min() >= most.max():
        return None
    count = int(counts.sum())
    ranks, prefixes = np.array([(count - 1) // 2, count // 2]), np.zeros(2, np.int64)
    for shift in range(64 - _DIGIT, -1, -_DIGIT):
        parts = [task(_count_digits, block, prefixes.copy(), shift) for block in graph.blocks]
        for at, own in enumerate(*fetch(add_up(parts))):
            digit = np.searchsorted(np.cumsum(own), ranks[at], side="right")
            ranks[at] -= own[:digit].sum()
            prefixes[at] = prefixes[at] << _DIGIT | digit
    return float(prefixes.view(np.float64).mean())


def _summarise(block: Block) -> tuple[float, ...]:
    weights = np.asarray(block.weights)
    with np.errstate(over="ignore"):
        return len(weights), weights.min(initial=np.inf), weights.max(initial=0), weights.sum()


def _count_digits(block: Block, prefixes: Ints, shift: int) -> Array:
    bits = np.asarray(block.weights).view(np.int64) >> shift
    digits = (bits[bits >> _DIGIT == own] % 2**_DIGIT for own in prefixes)
    return np.array([np.bincount(own, minlength=2**_DIGIT) for own in digits])
