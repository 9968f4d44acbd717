"""What a new snapshot says about the remembered communities.

A node that stayed spends each edge inside its community with a chance called the cohesion, and
otherwise at random. A node that moved does so in another community, or in none that is known.
"""

import math
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Floats, Ids, owners_of
from nx_hypercom.graph.cover import one_hot
from nx_hypercom.temporal.relevance import sum_weights

LONGEST_DECAY = 0.95
_PASSES, _ROUNDS = 3, 5  # each pass discounts the neighbours that the last found to have moved
_PRIOR_NODES = 20  # a community's rate of moving leans towards the overall one as if by so many
_COHESION = 1e-3, 0.95  # at 0 and 1 the likelihood is degenerate


class History(NamedTuple):
    """How cohesive the communities were in the snapshots that they had not yet seen."""

    cohesion: float = 0.0
    weight: float = 0.0

    def add_snapshot(self, cohesion: float, weight: float) -> "History":
        total = LONGEST_DECAY * self.weight + weight
        return History(self.cohesion + (cohesion - self.cohesion) * weight / total, total)


class Change(NamedTuple):
    stayed: Floats  # each node's chance
    resolution: float = 1.0
    weight: float = 1.0  # of the snapshot; less in a break, in which those who stayed mix too
    history: History = History()
    is_total: bool = False


def assess_change(
    snapshot: sp.csr_array, links: sp.csr_array, labels: Ids, history: History
) -> Change:
    """`labels` are the communities of the remembered `links`."""
    usual, by_chance = _cohesion(links, labels)
    if usual <= 0 or (found := _stayers(snapshot, labels)) is None:
        return Change(np.ones(len(labels)), history=history)
    # Most nodes are here and show no trace of the communities, with enough edges to show one.
    absent = np.diff(snapshot.indptr) == 0
    most = absent[labels >= 0].mean() < 0.5
    edges = snapshot.data.sum() ** 2 / (snapshot.data @ snapshot.data) / 2
    margin = 3 * math.sqrt(by_chance / (1 - by_chance) / edges)
    if most and _cohesion(snapshot, labels)[0] < margin < (history.cohesion or usual) / 2:
        return Change(1.0 * absent, is_total=True)
    # Newman's resolution, at which modularity is the likelihood of this planted partition.
    stayed, cohesion = found
    resolution = max(cohesion / by_chance / _compare_rates(cohesion, by_chance), 1.0)
    ratio = _information(cohesion, by_chance) / _information(
        history.cohesion or cohesion, by_chance
    )
    history = history.add_snapshot(cohesion, float(snapshot.data.sum()))
    return Change(stayed, resolution, min(ratio, 1.0) ** 2, history)


def _information(cohesion: float, by_chance: float) -> float:
    """What an edge says about the communities: its Kullback–Leibler divergence from chance."""
    from scipy.special import rel_entr

    inside = by_chance + min(cohesion, _COHESION[1]) * (1 - by_chance)
    return float(rel_entr(inside, by_chance) + rel_entr(1 - inside, 1 - by_chance))


def _compare_rates(cohesion: float, by_chance: float) -> float:
    """The logarithm of the rate inside communities over the rate between them."""
    cohesion = min(max(cohesion, _COHESION[0]), _COHESION[1])
    return math.log1p(cohesion / (1 - cohesion) / by_chance)


def _cohesion(links: sp.csr_array, labels: Ids) -> tuple[float, float]:
    """The cohesion, and the share of the weight that is inside by chance."""
    inside, volumes = sum_weights(links, labels)
    if (total := volumes.sum()) <= 0 or (by_chance := ((volumes / total) ** 2).sum()) > 0.999:
        return 0.0, 1.0
    return float((inside.sum() / total - by_chance) / (1 - by_chance)), float(by_chance)


def _stayers(snapshot: sp.csr_array, labels: Ids) -> tuple[Floats, float] | None:
    """Each node's chance of having stayed, and the cohesion, by expectation and maximisation."""
    n, count = len(labels), int(labels.max()) + 1
    known, home = labels >= 0, np.maximum(labels, 0)
    stayed, moving, cohesion = np.ones(n), np.full(n, 0.1), None
    # Uneven weights carry less information than as many equal edges.
    information = snapshot.data.sum() / (snapshot.data @ snapshot.data or 1)
    for _ in range(_PASSES):
        spent = (snapshot @ one_hot(labels, count).multiply(stayed[:, None]).tocsr()).tocsr()
        rows, columns = owners_of(spent.indptr), spent.indices
        weights, inside = information * spent.data * known[rows], columns == labels[rows]
        total, own = np.bincount(rows, weights, n), np.bincount(rows, weights * inside, n)
        shares = np.bincount(columns, weights, count) / (total.sum() or 1)
        if not total.any() or shares.max() > 0.999:  # one community cannot show who left it
            break
        shares, seen = shares.clip(1e-9), total > 0
        for _ in range(_ROUNDS):
            excess = stayed @ (own - total * shares[home]) / (stayed @ (total * (1 - shares[home])))
            cohesion = float(np.clip(excess, *_COHESION))
            bonus = np.log1p(cohesion / (1 - cohesion) / shares)
            at_home = own * bonus[home]
            gains = np.exp(np.minimum(weights * bonus[columns] - at_home[rows], 50))
            untouched = 1 - shares[home] - np.bincount(rows, shares[columns] * ~inside, n)
            elsewhere = np.bincount(rows, shares[columns] * gains * ~inside, n)
            elsewhere += untouched.clip(0) * np.exp(-at_home)
            at_random = np.exp(np.minimum(-total * math.log1p(-cohesion) - at_home, 50))
            odds = moving / (1 - moving) * (elsewhere + (1 + shares[home]) * at_random) / 2
            stayed = np.where(seen, 1 / (1 + odds), 1.0)
            movers, members = (np.bincount(home, x, count) for x in (1 - stayed, seen))
            rates = (movers + _PRIOR_NODES * movers.sum() / seen.sum()) / (members + _PRIOR_NODES)
            moving = rates.clip(1e-3, 0.99)[home]
    return None if cohesion is None else (stayed, cohesion)
