"""Cut communities into the modularity clusters of their own subgraphs."""

from typing import Any

import numpy as np

from nx_hypercom.algorithms.modularity.level import Level, node_masses
from nx_hypercom.algorithms.modularity.multilevel import one_louvain_pass
from nx_hypercom.containers.arrays import Array, Ids, as_ids, owners_of
from nx_hypercom.containers.random import Stream, random_bits, stream
from nx_hypercom.detect.search.criterion import Criterion
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.subgraphs import Subgraphs, internal_bounds, map_subgraphs
from nx_hypercom.runtime.interrupt import Stop


def cut_into_pieces(
    criterion: Criterion[Any], membership: Array, chosen: Array, random: Stream
) -> Ids:
    """A membership in which each `chosen` community is replaced by its pieces."""
    cover = Cover.from_membership(np.where(np.append(chosen, False)[membership], membership, -1))
    graph, weighted, root = criterion.graph, criterion.weighted, int(random_bits(random))
    # A node sends the same share of its weight inside its community as in the whole graph.
    sending = weighted.find_sending_shares()

    def cluster(batch: Subgraphs, _: Stop) -> Array:
        weights, owners = batch.weights.view(np.float64), batch.cover.owners()
        if len(weights):
            strengths: Array = np.bincount(owners_of(batch.indptr), weights, len(owners))
        else:
            weights, strengths = np.ones(len(batch.neighbours)), np.diff(batch.indptr) * 1.0
        sent = strengths * sending[batch.cover.members]
        totals = np.bincount(owners, sent)[owners]
        masses = node_masses(sent / np.maximum(totals, 1e-300), strengths - sent)
        level = Level(batch.indptr, batch.neighbours.view(np.uint32), weights, masses)
        found = one_louvain_pass(level, stream(root, batch.first))
        return found.astype(np.int64) + cover.offsets[batch.first] + len(chosen)

    finer = as_ids(membership).copy()
    # The subgraphs only copy the weights, so their bits can travel as integers.
    given = graph, cover, criterion.n_jobs, internal_bounds(graph, cover)
    pieces = map_subgraphs(cluster, *given, criterion.weights.view(np.int64))
    finer[cover.members] = np.concatenate(pieces)
    return finer
