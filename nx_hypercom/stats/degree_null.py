"""The null model that keeps each member's degree and strength inside its community."""

import math
from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, as_ints
from nx_hypercom.containers.random import Stream
from nx_hypercom.models.poisson import restore_logarithms
from nx_hypercom.models.ranked import NO_WEIGHTS, RankedCover
from nx_hypercom.models.weight_noise import fit_effects, list_noise
from nx_hypercom.nulls.dyads import BASE, Dyads, make_dyads, swap_dyads
from nx_hypercom.stats.resampling import rank_again, renumber_vertices

# More classes round the weights less, but allow fewer swaps. A directed pair has two weights.
_MOST_CLASSES, _MOST_DIRECTED_CLASSES = 8, 4
_SWAPS, _MOST_TRIES = 2, 30  # for each dyad; they affect only the power of the test


class DegreeNull(NamedTuple):
    """Copies of one community, with its weights rounded to classes.

    The community is rewired once, and each copy is rewired from that result by as many tries. The
    community and its copies are then exchangeable under the null model, however few the tries are:
    Besag and Clifford, "Generalized Monte Carlo significance tests", 1989.
    """

    community: RankedCover
    dyads: Dyads  # between slots; in a directed graph, between those of the senders
    class_weights: Ints
    tries: int
    start: Ids  # the ends of the dyads from which each copy is rewired

    def rewire_once(self, state: Stream) -> "DegreeNull":
        return self._replace(start=swap_dyads(self.dyads, self.tries, 1, state)[0])

    def draw(self, samples: range, state: Stream, rng: np.random.Generator) -> RankedCover:
        """These copies, as the communities of one graph. The copy 0 is not rewired."""
        own, count = self.community, len(samples)
        copies = swap_dyads(self.dyads._replace(ends=self.start), self.tries, count, state)
        if 0 in samples:
            copies[0] = self.dyads.ends
        first, second, classes = copies[..., 0], copies[..., 1], self.dyads.codes // BASE
        if own.kind.geometry.directed:
            back = self.dyads.codes % BASE
            senders = np.hstack([first, second[:, back > 0]])
            first, second = senders, own.find_mirrors()[np.hstack([second, first[:, back > 0]])]
            classes = np.append(classes, back[back > 0])
        shifts = len(own.vertices) * np.arange(count)[:, None]
        weights = np.tile(self.class_weights[classes], count) if own.kind.weighted else NO_WEIGHTS
        edges = (first + shifts).ravel(), (second + shifts).ravel()
        return rank_again(own.vertices, own.kind, edges, weights, count, rng)


def list_degree_nulls(community: RankedCover) -> list[DegreeNull]:
    """One null model; or two, if the community has weights and lacks some edges.

    In the first, nodes with heavy edges are likelier to be linked, as with counts of events. In the
    second they are not, as when edges arise first and get their weights later. A core must stand
    out in both.
    """
    own = renumber_vertices(community)
    classes, class_weights = _round_weights(own)
    dyads = _list_dyads(own, classes)
    null = DegreeNull(own, dyads, class_weights, _count_tries(own, dyads), dyads.ends)
    if not own.kind.weighted or own.edge_counts[0] == own.pair_counts[0]:
        return [null]
    effects = _measure_effects(own, restore_logarithms(class_weights[classes]))
    return [null, null._replace(dyads=dyads._replace(effects=effects))]


def _round_weights(own: RankedCover) -> tuple[Array, Ints]:
    """The class of each edge, from 1 on, and the mean weight of each class."""
    if not own.kind.weighted:
        return np.ones(len(own.partners), int), NO_WEIGHTS
    most = _MOST_DIRECTED_CLASSES if own.kind.geometry.directed else _MOST_CLASSES
    count, ordered = min(most, math.ceil(math.sqrt(len(own.weights)) / 2)), np.sort(own.weights)
    # By the middle of its ranks, a weight that many edges share keeps a class of its own.
    ranks = sum(np.searchsorted(ordered, own.weights, side) for side in ("left", "right")) / 2
    classes = 1 + as_ints(ranks * count / len(ordered))
    return classes, as_ints(np.bincount(classes, own.weights) / np.bincount(classes).clip(1))


def _list_dyads(own: RankedCover, classes: Array) -> Dyads:
    early, late = own.edge_slots()
    if not own.kind.geometry.directed:
        return make_dyads(early, late, classes, 0 * classes if own.kind.two_sided else classes)
    answers = own.find_answers()
    once = answers < np.arange(len(answers))
    back = np.append(classes, 0)[answers]
    return make_dyads(early[once], own.find_mirrors()[late[once]], classes[once], back[once])


def _count_tries(own: RankedCover, dyads: Dyads) -> int:
    """A try succeeds if two further pairs have the same code, so rare codes need more tries."""
    pairs = own.pair_counts[0] / (2 if own.kind.geometry.directed else 1)
    counts = np.append(np.diff(dyads.starts), pairs - len(dyads.codes))
    return math.ceil(len(dyads.codes) * min(_SWAPS / ((counts / pairs) ** 2).sum(), _MOST_TRIES))


def _measure_effects(own: RankedCover, logs: Floats) -> Floats:
    """For `Dyads.effects`. They are shrunk as if each node had one more edge, of typical weight."""
    ends, degrees = own.edge_slots(), own.degrees()
    effects = fit_effects(ends, logs, len(degrees))
    noise = list_noise(ends, logs - effects[ends[0]] - effects[ends[1]])
    deviation = max(float(noise.std()), 1e-3) if len(noise) else math.inf
    effects = (effects - logs.mean() / 2) * degrees / (degrees + 1) / deviation
    if own.kind.geometry.directed:
        return np.column_stack([effects, effects[own.find_mirrors()]])
    # An undirected edge counts in both directions.
    return np.column_stack([effects, effects if own.kind.two_sided else effects / 2])
