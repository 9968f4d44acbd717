"""One snapshot: add it to the memory, cluster that, and factorise the snapshot around it."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.sparse.csgraph import connected_components

from nx_hypercom.algorithms.modularity.multilevel import improve_partition, leiden
from nx_hypercom.containers.arrays import Ids, Ints, as_ids, owners_of
from nx_hypercom.containers.pairs import pair_keys
from nx_hypercom.containers.random import stream
from nx_hypercom.graph.cover import strongest
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.weights import Weighted, edge_weights, symmetric_matrix
from nx_hypercom.models.poisson import UNIT, transform_weights
from nx_hypercom.temporal.archive import Excerpt
from nx_hypercom.temporal.change import assess_change
from nx_hypercom.temporal.fading import FadingSum, add_snapshot, choose_sum
from nx_hypercom.temporal.memory import NO_COMMUNITY, Memory, Sides, map_sides, widen
from nx_hypercom.temporal.relevance import estimate_dispersion, prune, score_partition
from nx_hypercom.temporal.shares import estimate_shares

_MIN_SIZE = 3, 5  # by default half of the largest community, within these bounds
_RESOLUTION_FACTOR, _RESOLUTION_STEPS = 1.4, 30  # of a search for other resolutions


class TrackingSettings(NamedTuple):
    """The arguments of the call, with which `update` goes on."""

    n_communities: int | None
    alpha: float | None
    weight: Hashable
    seed: int


class Step(NamedTuple):
    shares: sp.csr_array  # nodes by all ids so far; a node in no community has none
    sides: Sides | None  # of a directed snapshot, the shares of senders and of receivers
    alpha: float
    decay: float
    memory: Memory


def next_step(
    graph: CSRGraph,
    excerpt: Excerpt,
    settings: TrackingSettings,
    min_size: int | None,
    root: int,
    n_jobs: int | None = None,
) -> Step:
    memory, present, population, *_ = excerpt
    shape, labels, sums = (len(memory),) * 2, memory.labels, memory.sums
    (matrix, arcs), alpha = _log_weights(graph, settings.weight), settings.alpha or 1.0
    if matrix.nnz:
        cells = matrix.data, (present[owners_of(matrix.indptr)], present[matrix.indices])
        snapshot = sp.csr_array(cells, shape=shape)
        change = assess_change(snapshot, choose_sum(sums).links, labels, memory.history)
        memory = replace(memory, history=change.history)
        # At this resolution, modularity divides the excerpt about as it would the whole memory.
        resolution = len(memory) / population
        chosen = choose_sum(sums := add_snapshot(sums, snapshot, change, resolution, root, n_jobs))
        if settings.alpha is None:
            added = snapshot.data.sum() * change.weight
            held = chosen.links.sum(axis=1)[np.diff(snapshot.indptr) > 0].sum(dtype=float)
            alpha = min(round(float(added / held), 6), 1.0) or 1e-6
        options = change.resolution, settings.n_communities, min_size, root, n_jobs
        clusters = _clusters(chosen, labels, present, *options)
        labels = np.where(
            clusters < NO_COMMUNITY, labels, memory.ids_for(clusters.clip(-1), present, population)
        )
    memory, labels = replace(memory, sums=sums, labels=as_ids(labels)), labels[present]
    if settings.n_communities is not None and min_size is None:
        linked = np.flatnonzero(np.diff(matrix.indptr))
        labels = _assign_all(labels, linked, settings.n_communities, memory.stays.shape[1])
    n_ids = max(
        memory.stays.shape[1], *(int(x.max(initial=-1)) + 1 for x in (labels, memory.labels))
    )
    past = map_sides(lambda side: widen(side[present], len(present), n_ids), memory.shares)
    shares, sides = estimate_shares(matrix, arcs, labels, past, alpha)
    memory = memory.record_step(present, strongest(shares), sides or (shares, shares))
    return Step(shares, sides, alpha, choose_sum(sums).decay, memory)


def _log_weights(graph: CSRGraph, weight: Hashable) -> tuple[sp.csr_array, sp.csr_array | None]:
    """The symmetric weights, and the directed ones if any: 1 for the median, then by logarithm."""
    weights = edge_weights(graph, weight)
    weights = weights / (weights.max(initial=0) or 1)
    if weight is None and graph.multigraph:  # parallel edges then count as one
        keys = pair_keys(graph.sources(), graph.indices)
        _, owners, repeats = np.unique(keys, return_inverse=True, return_counts=True)
        weights = weights / repeats[owners]
    matrices = [symmetric_matrix(graph, weights)]
    if graph.directed:
        matrices.append(graph.matrix(weights * (graph.sources() != graph.indices)))
    for at, matrix in enumerate(matrices):
        matrices[at] = matrix = matrix.copy()
        matrix.sum_duplicates()
        matrix.eliminate_zeros()
        if matrix.nnz:
            matrix.data = transform_weights(matrix.data, float(np.median(matrix.data))) / UNIT
    return matrices[0], matrices[1] if graph.directed else None


def _clusters(
    chosen: FadingSum,
    latest: Ids,
    present: Ints,
    resolution: float,
    n_communities: int | None,
    min_size: int | None,
    root: int,
    n_jobs: int | None,
) -> Ids:
    """-1 for a node in too small a group, and -2 for one that no link ties to those present."""
    links = chosen.links
    component = connected_components(links, connection="strong")[1]
    active = np.flatnonzero(np.isin(component, component[present]) & (np.diff(links.indptr) > 0))
    matrix = links if len(active) == len(component) else links[active][:, active]
    graph = Weighted.from_matrix(matrix)
    if n_communities is None:
        labels = as_ids(np.unique(chosen.partition[active], return_inverse=True)[1])
        finer = as_ids(
            improve_partition(graph, latest[active], stream(root, 1), resolution, n_jobs)
        )
        coarser = as_ids(
            improve_partition(graph, labels, stream(root, 2), 1 / _RESOLUTION_FACTOR, n_jobs)
        )
        dispersion = estimate_dispersion(matrix)
        score = partial(score_partition, matrix, graph.out_strength, dispersion)
        labels = max(labels, finer, coarser, key=score)
    else:
        labels = _enough_clusters(graph, n_communities, root, n_jobs)
    if min_size is None:
        largest = int(np.bincount(labels).max())
        min_size = 1 if n_communities else min(largest, int(np.clip(largest // 2, *_MIN_SIZE)))
    labels = prune(matrix, labels, min_size, n_communities)
    large = np.bincount(labels) >= min_size
    clusters = np.full(len(component), -2, np.int32)
    clusters[active] = np.where(large, np.cumsum(large) - 1, NO_COMMUNITY)[labels]
    return clusters


def _enough_clusters(graph: Weighted, wanted: int, root: int, n_jobs: int | None) -> Ids:
    """Raise the resolution until there are so many, unless that only chips off single nodes."""
    best, most = as_ids([]), -1
    for power in range(_RESOLUTION_STEPS):
        labels = as_ids(leiden(graph, root, _RESOLUTION_FACTOR**power, n_jobs))
        sizes = np.bincount(labels)
        if (count := np.count_nonzero(sizes > 1)) > most:
            best, most = labels, int(count)
        if not 0 < count < wanted:
            break
    return best


def _assign_all(labels: Ids, linked: Ints, most: int, unused_id: int) -> Ids:
    """Nodes beyond the `most` communities join the largest."""
    sizes = np.bincount(labels[labels >= 0], minlength=1)
    if not sizes.any():
        return np.full_like(labels, unused_id)
    ranking = sizes + len(labels) * np.isin(np.arange(len(sizes)), labels[linked])
    leading = np.argsort(-ranking, kind="stable")[:most]
    return as_ids(np.where(np.isin(labels, leading), labels, leading[0]))
