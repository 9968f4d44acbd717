"""The null model that keeps each member's degree and strength inside its community."""

import math
from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, as_ids, as_ints
from nx_hypercom.containers.random import Stream
from nx_hypercom.models.poisson import restore_logarithms
from nx_hypercom.models.ranked import NO_WEIGHTS, RankedCover
from nx_hypercom.models.weight_noise import fit_effects, list_noise
from nx_hypercom.nulls.dyads import BASE, Dyads, make_dyads, swap_dyads
from nx_hypercom.stats.resampling import rank_again, renumber_vertices
from nx_hypercom.stats.residual_null import ResidualNull, make_residual_null

# More classes round the weights less, but allow fewer swaps. A directed pair has two weights.
_MOST_CLASSES, _MOST_DIRECTED_CLASSES = 8, 4
_MOVES, _MOST_TRIES = 10, 10  # for each dyad; they affect only the power of the test
_STEPS = 200  # to which effects and noise are rounded
_LEAST_NOISE, _LEAST_CHANCE = 1e-6, 1e-9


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


def list_degree_nulls(community: RankedCover) -> list[DegreeNull | ResidualNull]:
    """One null model; or two for a sparse weighted community, whose core must stand out in both.

    The first knows only how many edges of each class each node has, which suits counts of events.
    In the second, each weight is the product of a factor for each of its ends, and noise.
    """
    own = renumber_vertices(community)
    if own.kind.weighted and (dense := make_residual_null(own)) is not None:
        return [dense]
    classes, class_weights = _round_weights(own)
    dyads = _list_dyads(own, classes)
    null = DegreeNull(own, dyads, class_weights, _count_tries(own, dyads), dyads.ends)
    if not own.kind.weighted or (with_effects := _add_effects(dyads, own, classes)) is None:
        return [null]
    return [null, null._replace(dyads=with_effects)]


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
    # It then moves two dyads, or four if the further pairs are linked.
    moves = ((counts / pairs) ** 2).sum() * (2 + 2 * len(dyads.codes) / pairs)
    return math.ceil(len(dyads.codes) * min(_MOVES / moves, _MOST_TRIES))


def _add_effects(dyads: Dyads, own: RankedCover, classes: Array) -> Dyads | None:
    """None if the weights show no noise."""
    ends, degrees, logs = own.edge_slots(), own.degrees(), restore_logarithms(own.weights)
    effects = fit_effects(ends, logs, len(degrees))
    noise = list_noise(ends, logs - effects[ends[0]] - effects[ends[1]])
    if len(noise) < 2 or noise.std() < _LEAST_NOISE:
        return None
    # As if each node had one more edge, of typical weight.
    effects = (degrees * effects + logs.mean() / 2) / (degrees + 1)
    step = max(float(np.ptp(effects)), _LEAST_NOISE) / _STEPS
    means = 2 * effects.min() + step * np.arange(2 * _STEPS + 1)
    ordered = np.concatenate([[-np.inf], np.sort(logs), [np.inf]])
    ends_of_classes = np.cumsum(np.bincount(classes))
    borders = (ordered[ends_of_classes] + ordered[ends_of_classes + 1]) / 2
    chances = np.diff(_smooth_distribution(noise, borders[:, None] - means), axis=0)
    # The class 0 is no edge, whose chance does not depend on the effects.
    log_chances = np.vstack([np.zeros(len(means)), np.log(chances.clip(_LEAST_CHANCE))])
    if not own.kind.two_sided:
        log_chances /= 2  # an undirected edge counts in both directions
    steps = as_ids(np.round((effects - effects.min()) / step))
    received = steps[own.find_mirrors()] if own.kind.geometry.directed else steps
    return dyads._replace(effects=np.column_stack([steps, received]), log_chances=log_chances)


def _smooth_distribution(noise: Floats, values: Floats) -> Floats:
    """The chance that the noise lies below each value, by a logistic kernel."""
    from scipy.special import expit

    count, deviation = min(len(noise), _STEPS), noise.std()
    quantiles = np.quantile(noise, (np.arange(count) + 0.5) / count)
    width, grid = deviation * count**-0.2 / 2, deviation * np.linspace(-10, 10, _STEPS)
    # The kernel adds a variance of π²/3 times its squared width, which the points make up for.
    quantiles *= math.sqrt(1 - (math.pi * width / deviation) ** 2 / 3)
    return np.interp(values, grid, expit((grid[:, None] - quantiles) / width).mean(axis=1), 0, 1)
