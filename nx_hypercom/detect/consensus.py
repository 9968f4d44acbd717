"""The consensus of several runs.

Each run gives a node a label, and gives a community the label of most of its members. Starting
from the finest run, linked communities merge if most runs give them the same label. Each node then
joins the neighbouring community with which it shares its label in most runs.
"""

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Array, Ids, as_ids, owners_of
from nx_hypercom.graph.cover import one_hot, renumber_communities, strongest
from nx_hypercom.graph.weights import Weighted


def find_consensus(graph: Weighted, runs: Ids) -> Ids:
    """`runs` has a membership in each row. A node is left out unless most runs place it."""
    placed = 2 * (runs >= 0).sum(axis=0) > len(runs)
    membership, most = np.where(placed, max(runs, key=np.max), -1), -1
    while membership.max() >= 0:
        membership = _merge_communities(graph, runs, membership)
        moved, votes = _move_nodes(graph, runs, membership, placed)
        if votes <= most:
            break
        membership, most = moved, votes
    return as_ids(membership)


def _label_communities(runs: Ids, membership: Ids) -> Ids:
    """For each run a row, with the most frequent label of each community."""
    members = one_hot(membership, membership.max() + 1).T.tocsr()
    return as_ids([strongest(members @ one_hot(run, run.max() + 1)) for run in runs])


def _count_votes(labels: Ids, others: Ids, first: Array, second: Array) -> Array:
    """The runs in which column `first` of `labels` has the same label as `second` of `others`."""
    votes = np.zeros(len(first))
    for own, other in zip(labels, others, strict=True):
        votes += (own[first] == other[second]) & (own[first] >= 0)
    return votes


def _merge_communities(graph: Weighted, runs: Ids, membership: Array) -> Ids:
    """Merge pairs that are each other's best choice, so that no chain of weak ties forms."""
    while True:
        membership = renumber_communities(membership)
        labels, links = _label_communities(runs, membership), graph.aggregate(membership).matrix()
        votes = _count_votes(labels, labels, owners_of(links.indptr), links.indices)
        links.data = votes * (2 * votes > len(runs))
        links.eliminate_zeros()
        if not links.nnz:
            return membership
        best, own = strongest(links), np.arange(links.shape[0])
        is_mutual = (best >= 0) & (best[best] == own)
        membership = np.append(np.where(is_mutual, np.minimum(own, best), own), -1)[membership]


def _move_nodes(graph: Weighted, runs: Ids, membership: Ids, placed: Array) -> tuple[Ids, int]:
    """The new membership, and the sum of the votes for it."""
    members = one_hot(membership, membership.max() + 1)
    options = sp.csr_array(graph.matrix() @ members + members)
    nodes, labels = owners_of(options.indptr), _label_communities(runs, membership)
    votes = _count_votes(runs, labels, nodes, options.indices)
    options.data = votes + (options.indices == membership[nodes]) / 2  # in a tie, a node stays
    moved = np.where(placed, strongest(options), -1)
    return as_ids(moved), int(votes[options.indices == moved[nodes]].sum())
