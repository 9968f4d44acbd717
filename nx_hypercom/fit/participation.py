"""Guimerà and Amaral's two scores of a node: its participation, and its internal z-score."""

from functools import partial

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, as_ids, owners_of
from nx_hypercom.containers.frozen import read_only
from nx_hypercom.models.network import Network, Outline
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.runtime.interrupt import Stop, interruptible, stopped
from nx_hypercom.runtime.jit import jit


def find_homes(ranked: RankedCover, precedence: Ints, n_nodes: int) -> Ids:
    """Each node's community by precedence, or -1."""
    first = np.full(n_nodes, len(ranked), np.int32)
    np.minimum.at(first, ranked.nodes, np.repeat(as_ids(np.argsort(precedence)), ranked.sizes))
    return as_ids(np.append(precedence, -1))[first]


def measure_participation(network: Network, homes: Ids) -> Floats:
    """For each node 1 − Σ s², over the shares s of its strength that go to each community.

    A node without a community counts as a community of its own.
    """
    links, copies = network.links, network.outline.kind.geometry.copies
    groups, alone = homes.copy(), np.flatnonzero(homes < 0)
    groups[alone] = homes.max(initial=-1) + 1 + np.arange(len(alone))
    # A node's vertices stand next to each other, so their entries make one run.
    indptr, groups = links.indptr[::copies].copy(), np.repeat(groups, copies)
    return score_participation(indptr, links.indices, network.given_weights, groups)


def score_participation(indptr: Ints, indices: Ids, weights: Floats, groups: Ids) -> Floats:
    """For each row, given the community of each column. Without weights, each entry counts as 1."""
    sums, scores = np.zeros(groups.max(initial=-1) + 1), np.zeros(len(indptr) - 1)
    graph = read_only(indptr), read_only(indices), read_only(weights)
    interruptible(partial(_fill_participation, *graph, groups, sums, scores), len(indices) / 200)
    return scores


@jit
def _fill_participation(
    indptr: Ints,
    indices: Ids,
    weights: Floats,
    groups: Ids,
    sums: Floats,
    scores: Floats,
    stop: Stop,
) -> None:
    for node in range(len(scores)):
        if stopped(stop):
            return
        entries, total, squares = (
            range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])),
            0.0,
            0.0,
        )
        for entry in entries:
            weight = weights[entry] if len(weights) else 1.0
            sums[np.uint32(groups[np.uint32(indices[entry])])] += weight
            total += weight
        for entry in entries:
            group = np.uint32(groups[np.uint32(indices[entry])])
            share, sums[group] = sums[group] / total, 0.0
            squares += share * share
        scores[node] = max(1 - squares, 0.0) if total > 0 else 0.0


def measure_within_z(ranked: RankedCover, outline: Outline) -> Floats:
    """For each of `find_member_slots`, the z-score of its internal strength in its community.

    The two sides of a bipartite graph are scored apart. Equal strengths all get 0.
    """
    strengths = ranked.sum_by_slot(outline.restore_weights(ranked.weights)) * 1.0
    owners, mirrors = owners_of(ranked.offsets), ranked.find_mirrors()
    strengths += np.where(mirrors >= 0, strengths[ranked.offsets[owners] + mirrors], 0)
    slots = ranked.find_member_slots()
    groups, strengths = (
        ranked.kind.geometry.group_vertices(owners, ranked.vertices)[slots],
        strengths[slots],
    )

    def average(values: Floats) -> Array:
        return np.bincount(groups, values)[groups] / np.bincount(groups)[groups]

    means = average(strengths)
    deviations = strengths / np.where(means > 0, means, 1) - (means > 0)  # no square overflows
    spreads = np.sqrt(average(deviations**2))
    return deviations / np.where(spreads > 1e-12, spreads, np.inf) + 0.0
