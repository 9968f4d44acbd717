"""Rank the members of each community."""

from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import (
    Array,
    Floats,
    Ids,
    Ints,
    as_ids,
    as_ints,
    offsets_of,
    owners_of,
)
from nx_hypercom.containers.frozen import read_only
from nx_hypercom.fit.areas import ShapeFits
from nx_hypercom.fit.core_probability import sample_core_probabilities
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.subgraphs import Subgraphs, internal_bounds, map_subgraphs
from nx_hypercom.models.kind import Kind
from nx_hypercom.models.network import Network, as_network
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.runtime.jit import jit


def rank_cover(graph: CSRGraph | Network, cover: Cover, n_jobs: int | None = 1) -> RankedCover:
    """Order members by internal strength, then by their neighbours' sum of it, then by node order.

    Without weights the strength is the degree. A CSRGraph must be simple.
    """
    outline, links, weights = as_network(graph)
    kind, cover = outline.kind, outline.lift(cover)
    # Each batch writes where its edges would begin if none left a community, and the gaps are
    # closed later. Memory that is never written costs nothing, and no edge is held twice.
    bounds = internal_bounds(links, cover)
    starts = offsets_of((bounds + 1) // 2)
    vertices, rows = np.empty_like(cover.members), np.zeros(len(cover.members) + 1, np.int64)
    columns: Any = (
        np.empty(starts[-1], np.int32),
        np.empty(starts[-1] if len(weights) else 0, np.int64),
    )

    def rank(batch: Subgraphs, _: Stop) -> tuple[int, int]:
        part, slot = rank_subgraphs(batch, kind), cover.offsets[batch.first]
        vertices[slot:][: len(part.vertices)] = part.vertices
        rows[slot + 1 :][: len(part.vertices)] = np.diff(part.rows)
        columns[0][starts[batch.first] :][: len(part.partners)] = part.partners
        columns[1][starts[batch.first] :][: len(part.weights)] = part.weights
        return int(starts[batch.first]), len(part.partners)

    runs = map_subgraphs(rank, links, cover, n_jobs, bounds, weights)
    for column in filter(len, columns):
        filled = 0
        for start, count in runs:
            column[filled : filled + count] = column[start : start + count]
            filled += count
        column.resize(filled, refcheck=False)
    return RankedCover(
        cover.offsets, vertices, np.cumsum(rows, out=rows), columns[0], kind, columns[1]
    )


def rank_subgraphs(subgraphs: Subgraphs, kind: Kind) -> RankedCover:
    _, cover, indptr, neighbours, weights = subgraphs
    indptr, neighbours = read_only(indptr), read_only(neighbours)  # one kernel for both kinds
    strengths = np.diff(offsets_of(weights)[indptr] if len(weights) else indptr)
    sums = np.empty_like(strengths)
    _neighbour_sums(indptr, neighbours, strengths, sums)
    groups = as_ints(kind.geometry.group_vertices(cover.owners(), cover.members))
    span = int(strengths.max(initial=0)) + 1
    fits = span * int(groups.max(initial=0) + 1) < 2**63  # two keys sort faster than three
    keys = (groups * span - strengths,) if fits else (-strengths, groups)
    return _put_in_order(subgraphs, as_ids(np.lexsort((-sums, *keys))), kind)


def rank_by_likelihood(ranked: RankedCover, fits: ShapeFits, seed: int, stop: Stop) -> RankedCover:
    """Order members by their core probability, and then as they were. `fits` give the start."""
    subgraphs = ranked.as_subgraphs()
    probabilities = sample_core_probabilities(ranked, subgraphs, fits, seed, stop)
    groups = ranked.kind.geometry.group_vertices(owners_of(ranked.offsets), ranked.vertices)
    order = as_ids(np.lexsort((-_round_probabilities(probabilities), groups)))
    return replace(_put_in_order(subgraphs, order, ranked.kind), probabilities=probabilities[order])


def _round_probabilities(probabilities: Floats) -> Ints:
    """To tenths. Smaller differences are mostly sampling noise, so the degree decides there."""
    return as_ints(np.round(10 * probabilities))


def _put_in_order(subgraphs: Subgraphs, order: Ids, kind: Kind) -> RankedCover:
    _, cover, indptr, neighbours, weights = subgraphs
    indptr, neighbours = read_only(indptr), read_only(neighbours)
    place = np.empty_like(order)
    place[order] = np.arange(len(order), dtype=np.int32)
    rows = np.zeros(len(order) + 1, np.int64)
    partners, kept = np.empty(len(neighbours) // 2, np.int32), np.empty(len(weights) // 2, np.int64)
    _upper_rows(indptr, neighbours, cover.offsets, order, place, rows, partners, (weights, kept))
    return RankedCover(cover.offsets, cover.members[order], rows, partners, kind, kept)


def find_ties(ranked: RankedCover, in_core: Array) -> Array:
    """Whether each slot has the same rank keys as one on the other side of the core's boundary."""
    count, partners = len(in_core), ranked.edge_slots()[1]
    ones = np.ones(len(partners), np.int64)
    upper = sp.csr_array((ones, partners, ranked.rows), (count, count))
    heavy = upper
    if len(ranked.weights):
        heavy = sp.csr_array((ranked.weights, partners, ranked.rows), (count, count))
    strengths = heavy.sum(axis=0) + heavy.sum(axis=1)
    sums = upper @ strengths + strengths @ upper
    groups = ranked.kind.geometry.group_vertices(owners_of(ranked.offsets), ranked.vertices)
    keys = [groups, strengths, sums]
    if ranked.probabilities is not None:
        keys.append(_round_probabilities(ranked.probabilities))
    runs = offsets_of((np.diff(keys) != 0).any(axis=0))[:count]
    return ((np.bincount(runs, in_core) > 0) & (np.bincount(runs, ~in_core) > 0))[runs]


@jit
def _neighbour_sums(indptr: Ints, neighbours: Ids, degrees: Ints, sums: Ints) -> None:
    for slot in range(len(sums)):
        total = 0
        for other in neighbours[indptr[slot] : indptr[slot + 1]]:
            total += degrees[np.uint32(other)]
        sums[slot] = total


@jit
def _upper_rows(
    indptr: Ints,
    neighbours: Ids,
    offsets: Ints,
    order: Ids,
    place: Ids,
    rows: Ints,
    partners: Ids,
    weights: tuple[Ints, Ints],
) -> None:
    # rows[s + 1] starts as the beginning of row s and has reached its end when it is full.
    total, (given, kept) = 0, weights
    for slot in range(len(order)):
        rows[slot + 1] = total
        for other in neighbours[indptr[order[slot]] : indptr[order[slot] + 1]]:
            total += place[np.uint32(other)] > slot
    for community in range(len(offsets) - 1):
        first = offsets[community]
        for slot in range(first, offsets[community + 1]):
            for entry in range(np.uint64(indptr[order[slot]]), np.uint64(indptr[order[slot] + 1])):
                row = np.uint32(place[np.uint32(neighbours[entry])] + 1)
                if row <= slot:
                    if len(given):
                        kept[rows[row]] = given[entry]
                    partners[rows[row]] = slot - first
                    rows[row] += 1
