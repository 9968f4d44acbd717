"""Natural communities: local optima of the fitness k_in / (k_in + k_out)^α."""

from functools import partial

import numpy as np

from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.weights import Weighted
from nx_hypercom.runtime.arrays import Floats, Ids, Ints, owners_of
from nx_hypercom.runtime.growing import grown
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.runtime.jit import jit

_BETTER = 1 + 1e-12  # a step must gain more than rounding can


def natural_cover(graph: Weighted, order: Ints, alpha: float, stop: Stop) -> tuple[Cover, Floats]:
    """Grow a community from each node of `order` that has none yet.

    Also returns the share of each community's weight that stays inside it.
    """
    weights = graph.weights / (graph.weights.max(initial=0) or 1)
    strengths = np.bincount(owners_of(graph.indptr), weights, len(order)).astype(float)
    grow = partial(_grow_all, graph.indptr, graph.indices, weights, strengths)
    owners, members, inside = grow(alpha, order, stop)
    return Cover.from_pairs(owners, members, len(inside)), inside


@jit
def _fitness(inner: float, volume: float, alpha: float) -> float:
    if inner <= 0 or volume <= 0:
        return 0.0
    return inner / volume if alpha == 1 else inner / volume**alpha


@jit
def _grow_all(
    indptr: Ints,
    indices: Ids,
    weights: Floats,
    strengths: Floats,
    alpha: float,
    order: Ints,
    stop: Stop,
) -> tuple[Ids, Ids, Floats]:
    n = len(order)
    owners, members, total = np.empty(n, np.int32), np.empty(n, np.int32), 0
    inside, count, covered = np.empty(n), 0, np.zeros(n, np.bool_)
    # `near` lists the members first, then the nodes that they link or once linked to.
    near, listed = np.empty(n, np.int32), np.zeros(n, np.bool_)
    link, contacts = np.zeros(n), np.zeros(n, np.int32)
    for seed in order:
        if covered[seed] or stopped(stop):
            continue
        near[0], listed[seed], size, length = seed, True, 0, 1
        inner = volume = 0.0
        place, sign = 0, 1
        while place >= 0 and not stopped(stop):
            node, border = near[place], size if sign > 0 else size - 1
            near[place], near[border], size = near[border], node, size + sign
            inner, volume = inner + 2 * sign * link[node], volume + sign * strengths[node]
            for entry in range(indptr[node], indptr[node + 1]):
                other = indices[entry]
                link[other] += sign * weights[entry]
                contacts[other] += sign
                if not listed[other]:
                    near[length], listed[other], length = other, True, length + 1

            # First let the worst misfit go, but never the seed; else take in the best neighbour.
            best, place = _fitness(inner, volume, alpha) * _BETTER, -1
            for sign in (-1, 1):
                for at in range(1 if sign < 0 else size, size if sign < 0 else length):
                    other = near[at]
                    fitness = _fitness(
                        inner + 2 * sign * link[other], volume + sign * strengths[other], alpha
                    )
                    if fitness > best and (sign < 0 or contacts[other] > 0):
                        best, place = fitness, at
                if place >= 0:
                    break

        if total + size > len(members):
            owners, members = grown(owners, total + size), grown(members, total + size)
        for node in near[:size]:
            owners[total], members[total], covered[node] = count, node, True
            total += 1
        inside[count], count = _fitness(inner, volume, 1.0), count + 1
        for node in near[:length]:
            listed[node], link[node], contacts[node] = False, 0.0, 0
    return owners[:total], members[:total], inside[:count]
