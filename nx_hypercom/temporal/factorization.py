"""Sparse Poisson factorisation of one snapshot, with a prior from the past.

The weight from i to j is Poisson with mean ``Σ_k x_ik·x_jk`` plus a background. A
conjugate prior acts as `past` edge ends that each node has already spent on each community.
With s_k the sum of x_·k on either side, the log-posterior is, up to constants,

    α·Σ_ij w_ij·log(mean_ij) + 2(1 − α)·Σ_ik past_ik·log(x_ik) − Σ_k sides·s_k²

and each round of expectation and maximisation raises it. A directed graph has each node on
two sides, as a source and as a target. A node has a few slots for the communities that it
may belong to, so work and memory do not grow with their number.
"""

import math
from functools import partial
from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints
from nx_hypercom.runtime.interrupt import Stop, interruptible, stopped
from nx_hypercom.runtime.jit import jit

# The least share of a degree-corrected random graph in every mean. It takes up stray edges,
# which would otherwise blur the memberships.
BACKGROUND = 0.3
_TOLERANCE = 2e-5  # nats for each unit of weight


class TwoSidedGraph(NamedTuple):
    """A symmetric weighted graph; its nodes from `split` on are targets, if `split` is not 0."""

    indptr: Ints
    indices: Ids
    weights: Floats
    strengths: Floats
    split: int
    background: float = BACKGROUND


class Slots(NamedTuple):
    """Node i may belong to ``communities[offsets[i]:offsets[i + 1]]``."""

    offsets: Ints
    communities: Ids
    n_communities: int


def factorize(
    graph: TwoSidedGraph, slots: Slots, ends: Floats, past: Floats, alpha: float, rounds: int
) -> Floats:
    """Improve the edge ends in each slot, in place; return the log-posterior of each round."""
    work = partial(_em_rounds, graph, slots, ends, past, alpha, rounds)
    return interruptible(work, len(graph.indices) * rounds / 30)


@jit
def _sum(values: Floats) -> float:
    """In order, also when interpreted: numpy sums in pairs."""
    total = 0.0
    for value in values:
        total += value
    return total


@jit
def _maximise(graph: TwoSidedGraph, slots: Slots, ends: Floats, factors: Floats) -> float:
    """The factors under which these edge ends are likeliest; returns their total mean."""
    offsets, communities, count = slots
    cut = offsets[graph.split]
    totals = np.full((2, count), 1e-300)
    for slot in range(len(ends)):
        totals[int(slot >= cut), communities[slot]] += ends[slot]
    for slot in range(len(ends)):
        k = communities[slot]
        scale = math.sqrt((totals[0, k] + totals[1, k]) / (2 if graph.split else 1))
        factors[slot] = ends[slot] / totals[int(slot >= cut), k] * scale
    return _sum(totals[0]) + _sum(totals[1])


@jit
def _em_rounds(
    graph: TwoSidedGraph,
    slots: Slots,
    ends: Floats,
    past: Floats,
    alpha: float,
    rounds: int,
    stop: Stop,
) -> Array:
    indptr, indices, weights, strengths, split, background = graph
    offsets, communities = slots.offsets.view(np.uint64), slots.communities.view(np.uint32)
    total = _sum(strengths)
    noise = background * (2 if split else 1) / total
    factors, own = np.empty(len(ends)), np.zeros(slots.n_communities)
    posteriors = np.empty(rounds)
    for done in range(rounds):
        posterior = -_maximise(graph, slots, ends, factors)
        for slot in range(len(ends)):
            ends[slot] = (1 - alpha) * past[slot]
            if ends[slot] > 0:
                posterior += 2 * ends[slot] * math.log(max(factors[slot], 1e-300))
        row_ends = np.zeros(slots.n_communities)
        for i in range(len(strengths)):
            for slot in range(offsets[i], offsets[i + 1]):
                own[communities[slot]], row_ends[communities[slot]] = factors[slot], 0.0
            for entry in range(indptr[i], indptr[i + 1]):
                j = np.uint32(indices[entry])
                if j > i:  # each edge once; it spends ends at both of its nodes
                    break
                mean = noise * strengths[i] * strengths[j] + 1e-300
                for slot in range(offsets[j], offsets[j + 1]):
                    mean += own[communities[slot]] * factors[slot]
                posterior += 2 * alpha * weights[entry] * math.log(mean)
                share = alpha * weights[entry] / mean
                for slot in range(offsets[j], offsets[j + 1]):
                    spent = share * own[communities[slot]] * factors[slot]
                    ends[slot] += spent
                    row_ends[communities[slot]] += spent
            for slot in range(offsets[i], offsets[i + 1]):
                ends[slot] += row_ends[communities[slot]]
                own[communities[slot]] = 0.0
        posteriors[done] = posterior
        if stopped(stop) or (done and posterior - posteriors[done - 1] < _TOLERANCE * total):
            return posteriors[: done + 1]
    return posteriors
