"""Pairs of indices, as single numbers that can be sorted and counted."""

from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array, Ints


def sorted_unique(values: Array) -> Array:
    """Like ``np.unique``, whose hash table is many times slower on large integer arrays."""
    values = np.sort(values)
    first = np.ones(len(values), bool)
    first[1:] = values[1:] != values[:-1]
    return values[first]


def pair_keys(first: Array, second: Array) -> Ints:
    """One number for each pair of indices, which sorts as the pairs do."""
    return first.astype(np.int64, copy=False) << 32 | second


def pair_ends(keys: Ints) -> tuple[Ints, Ints]:
    """The two indices of each of `pair_keys`."""
    return keys >> 32, keys & 0xFFFFFFFF


def find_answers(sources: Array, targets: Array) -> Ints:
    """For each of some distinct edges, the position of the edge that runs back; or -1."""
    keys = pair_keys(np.minimum(sources, targets), np.maximum(sources, targets))
    order, answers = np.argsort(keys), np.full(len(keys), -1)
    twins = np.flatnonzero(keys[order[1:]] == keys[order[:-1]])
    answers[order[twins]], answers[order[twins + 1]] = order[twins + 1], order[twins]
    return answers


def count_pairs(n: Any) -> Any:
    """The unordered pairs among n items, for a number or an array."""
    return n * (n - 1) // 2
