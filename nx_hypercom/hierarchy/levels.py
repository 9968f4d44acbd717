"""Coarser and finer partitions around a given one, by Leiden's method at other resolutions."""

import math
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_hypercom.algorithms.modularity.level import (
    Level,
    Nodes,
    first_term,
    node_masses,
    sum_masses,
)
from nx_hypercom.algorithms.modularity.multilevel import (
    Rounds,
    complete_membership,
    contract,
    run_leiden,
)
from nx_hypercom.containers.arrays import Array, Ids, as_ids, offsets_of, take_runs
from nx_hypercom.detect.search.placing import assign_all_nodes
from nx_hypercom.detect.search.task import Task
from nx_hypercom.graph.cover import Cover, largest_first, renumber_communities
from nx_hypercom.graph.weights import Weighted
from nx_hypercom.leiden.constraints import limit_size
from nx_hypercom.leiden.layers import Layer, join_layers

MOST_LEVELS, _MOST_FINER = 12, 5
_STEP, _MOST_STEPS = 1.5, 100  # the factor between two resolutions
_LEAST_STEP, _LEAST_RESOLUTION = 1.06, 0.01
_LEAP = math.log(2)
_DISTINCT = math.log(1.15)  # two levels differ by 15% in their effective number of communities


class Scales(NamedTuple):
    """A graph, ready to be divided at any resolution."""

    level: Level  # at resolution 1; its first term is that of the positive edges
    positive: Weighted
    negative: Weighted | None

    @classmethod
    def from_layer(cls, layer: Layer) -> "Scales":
        level = join_layers([layer], len(layer.positive.indptr) - 1, 1.0, "modularity")
        return cls(level, layer.positive, layer.negative)

    def list_matrices(self) -> list[sp.csr_array]:
        """One for each sign of the weights."""
        return [graph.matrix() for graph in (self.positive, self.negative) if graph is not None]

    def find_nodes_with_edges(self) -> Array:
        return np.any([np.diff(matrix.indptr) > 0 for matrix in self.list_matrices()], axis=0)

    def measure_modularity(self, membership: Ids) -> float:
        """With signs, it is that of Gómez, Jensen and Arenas."""
        level, labels = self.level, complete_membership(membership)
        same = np.repeat(labels, np.diff(level.indptr)) == labels[level.indices]
        totals = sum_masses(level.masses, labels, len(labels))
        total = self.positive.total + (0 if self.negative is None else self.negative.total)
        quality = level.weights[same].sum() / 2 - (totals["a"] * totals["b"]).sum()
        return float(quality / (total or 1))

    def estimate_resolution(self, membership: Ids) -> float:
        """That at which modularity is the likelihood of this planted partition.

        Newman, "Equivalence between modularity optimization and maximum likelihood methods for
        community detection", 2016.
        """
        graph, labels = self.positive, membership + 1
        inside = graph.weights[np.repeat(labels, np.diff(graph.indptr)) == labels[graph.indices]]
        first = first_term(self.level.masses)
        expected = float(np.bincount(labels, first["a"]) @ np.bincount(labels, first["b"]))
        half = graph.total / max(len(graph.indices), 1) or 1.0  # of an edge, against zero rates
        rate_in = (inside.sum() / 2 + half) / (expected + half)
        rate_out = (graph.total - inside.sum() / 2 + half) / (max(graph.total - expected, 0) + half)
        if rate_in <= 1.001 * rate_out:
            return 1.0
        return float((rate_in - rate_out) / math.log(rate_in / rate_out))


def build_levels(
    scales: Scales, start: Ids, max_size: int | None, task: Task
) -> tuple[list[Ids], int]:
    """Nested memberships from coarse to fine, and the position of `start` among them."""
    if start.max(initial=-1) < 0:
        return [start], 0
    if max_size is None:
        finer = list(islice(list_finer_levels(scales, start, task.spawn(0)), _MOST_FINER))
    else:
        finer = list(_divide_large_communities(scales, start, max_size, task.spawn(0)))
    coarser = list(_list_coarser_levels(scales, start, task.spawn(1)))
    if len(coarser) > (room := MOST_LEVELS - 1 - len(finer)):
        chosen = np.linspace(-1, len(coarser) - 1, room + 1).round().astype(int)[1:]
        coarser = [coarser[at] for at in chosen]
    return [*map(largest_first, coarser[::-1]), start, *map(largest_first, finer)], len(coarser)


def _measure_entropy(membership: Ids) -> float:
    sizes = np.bincount(membership[membership >= 0])
    shares = sizes[sizes > 0] / sizes.sum()
    return float(-shares @ np.log(shares))


def _set_resolution(level: Level, resolution: float) -> Level:
    masses = level.masses.copy()
    first_term(masses)["a"] *= resolution
    return level._replace(masses=masses)


def _divide(level: Level, task: Task) -> Nodes:
    alone = np.arange(len(level.masses), dtype=np.uint32)
    found = run_leiden(level, alone, task.start_stream(), Rounds(least=1), n_jobs=task.n_jobs)
    task.advance()
    return found[-1]


def _list_coarser_levels(scales: Scales, membership: Ids, task: Task) -> Iterator[Ids]:
    resolution, parts = scales.estimate_resolution(membership), complete_membership(membership)
    level = contract(scales.level, parts)
    for step in range(_MOST_STEPS):
        resolution /= _STEP
        if resolution < _LEAST_RESOLUTION or not len(level.indices):
            return
        merged = _divide(_set_resolution(level, resolution), task.spawn(step))
        coarser = renumber_communities(np.where(membership >= 0, as_ids(merged[parts]), -1))
        sizes = np.bincount(coarser[coarser >= 0])
        if math.log(sizes.sum() / sizes.max()) < _DISTINCT:
            return  # as good as one community
        if _measure_entropy(coarser) < _measure_entropy(membership) - _DISTINCT:
            level, parts, membership = contract(level, merged), merged[parts], coarser
            yield membership


def list_finer_levels(scales: Scales, membership: Ids, task: Task) -> Iterator[Ids]:
    """With the whole graph's null model, until most nodes would be alone."""
    resolution, factor = scales.estimate_resolution(membership), _STEP
    nodes, inside = _keep_internal_edges(scales.level, membership)
    for step in range(_MOST_STEPS):
        pieces = _divide(_set_resolution(inside, resolution * factor), task.spawn(step))
        is_alone = np.bincount(pieces)[pieces] == 1
        finer = _replace_communities(membership, nodes, _attach_tails(inside, pieces, is_alone))
        growth = _measure_entropy(finer) - _measure_entropy(membership)
        is_shattered = 2 * np.count_nonzero(is_alone) > len(nodes)
        # A dense graph falls apart within a narrow range of resolutions.
        if (is_shattered or growth > _LEAP) and factor > _LEAST_STEP:
            factor = math.sqrt(factor)
            continue
        if is_shattered:
            return
        resolution *= factor
        if growth > _DISTINCT:
            yield (membership := finer)
            nodes, inside = _keep_internal_edges(scales.level, membership)
            factor = min(factor**2, _STEP)


def _attach_tails(inside: Level, pieces: Nodes, is_alone: Array) -> Ids:
    """A high resolution peels off weakly tied nodes. They are a tail, and no communities."""
    cells = np.maximum(inside.weights, 0), inside.indices.view(np.int32), inside.indptr
    matrix = sp.csr_array(cells, (len(pieces), len(pieces)), copy=True)
    matrix.eliminate_zeros()
    kept = renumber_communities(np.where(is_alone, -1, as_ids(pieces)))
    return as_ids(complete_membership(assign_all_nodes(Weighted.from_matrix(matrix), kept, None)))


def _divide_large_communities(
    scales: Scales, membership: Ids, max_size: int, task: Task
) -> Iterator[Ids]:
    """Each by the modularity of its own subgraph. The last level enforces the limit."""
    sending = scales.positive.find_sending_shares()
    for step in range(_MOST_FINER):
        is_large = np.append(np.bincount(membership[membership >= 0]) > max_size, False)
        if not is_large.any():
            return
        large = np.where(is_large[membership], membership, np.int32(-1))
        nodes, inside = _keep_internal_edges(scales.level, large)
        sums = np.concatenate([[0.0], np.cumsum(np.maximum(inside.weights, 0))])
        strengths = np.diff(sums[inside.indptr])
        sent = strengths * sending[nodes]
        totals = np.bincount(large[nodes], sent)[large[nodes]].clip(1e-300)
        inside = inside._replace(masses=node_masses(sent / totals, strengths - sent))
        pieces = _divide(inside, task.spawn(step)) if step < _MOST_FINER - 1 else None
        if pieces is None or pieces.max() < np.count_nonzero(is_large):
            pieces = _divide(limit_size(inside, max_size), task.spawn(step))
        yield (membership := _replace_communities(membership, nodes, pieces))


def _keep_internal_edges(level: Level, membership: Ids) -> tuple[Ids, Level]:
    """The nodes that are in a community, and the level of these without edges between those."""
    nodes = Cover.from_membership(membership).members
    numbers = np.empty(len(membership), np.uint32)
    numbers[nodes] = np.arange(len(nodes))
    offsets, entries = take_runs(level.indptr, nodes)
    others = level.indices[entries]
    kept = membership[others] == np.repeat(membership[nodes], np.diff(offsets))
    edges = offsets_of(kept)[offsets], numbers[others[kept]], level.weights[entries[kept]]
    return nodes, Level(*edges, level.masses[nodes])


def _replace_communities(membership: Ids, nodes: Ids, pieces: Array) -> Ids:
    finer = membership.copy()
    finer[nodes] = membership.max() + 1 + as_ids(pieces)
    return renumber_communities(finer)
