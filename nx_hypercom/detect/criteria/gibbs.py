"""Criteria whose moves are Gibbs sweeps, and which know a community by a few sums.

Each node's most frequent community is right more often than the single best partition, which
also fits the noise.
"""

import math
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, as_ids, int64
from nx_hypercom.containers.random import Stream, random_bits, stream, uniform
from nx_hypercom.detect.search.criterion import Criterion, Partition
from nx_hypercom.detect.search.task import Task
from nx_hypercom.models.codes.degrees import joining_cost
from nx_hypercom.models.planted import joining_gain
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.runtime.jit import jit
from nx_hypercom.runtime.parallel import parallel_map

BURN_IN, SWEEPS = 5, 30  # half as many sweeps lose up to 0.04 of AMI on noisy graphs
_LARGE, _CHAINS = 1_000_000, 2  # beyond so many entries, so many chains share the sweeps
_SURE = 0.999  # a node that stays with this chance is not drawn again until a neighbour moves
# Many short chains give probabilities, since in a long one communities drift and trade numbers.
_SHORT_CHAINS, _SHORT = 25, 8


class Scoring(NamedTuple):
    """What a criterion gives the sweep."""

    nodes: Array  # from `describe_nodes`
    total: float  # the weight of all edges
    dispersion: float
    log_factorials: Floats  # empty, unless the pairings of stubs are counted exactly


class Masses(NamedTuple):
    """The sums of each community."""

    sizes: Floats  # of the members' shares
    weights: Floats  # inside
    sent: Floats  # by its members, anywhere
    received: Floats
    expected: Floats  # the weight inside, if there were no communities


_NODE = np.dtype([(name, np.float64) for name in ("share", "sent", "received")])
_MASSES = np.dtype([(name, np.float64) for name in Masses._fields])


def describe_nodes(shares: Floats, sent: Floats, received: Floats) -> Array:
    """Each node's share of the cost of a membership, and its two strengths."""
    return np.column_stack([shares, sent, received]).view(_NODE).ravel()


@dataclass(frozen=True)
class SummedPartition(Partition):
    masses: Masses


class SampledCriterion(Criterion[SummedPartition]):
    scoring: Scoring

    def sum_masses(self, membership: Ids) -> Masses:
        """Of the communities 0, 1, ...; a node of -1 is in none."""
        records = self._add_up(membership)
        return Masses(*(records[name].copy() for name in Masses._fields))

    def _add_up(self, membership: Ids) -> Array:
        masses = np.zeros(int(membership.max(initial=-1)) + 1, _MASSES)
        _add_nodes(*self.weighted[:2], self.weights, self.scoring.nodes, membership, masses)
        return masses

    def move_nodes(self, partition: SummedPartition, random: Stream) -> SummedPartition:
        return self.evaluate(self.find_likeliest(partition.membership, random))

    def find_likeliest(self, start: Ids, random: Stream) -> Ids:
        burn_in = 0 if len(self.graph.indices) > _LARGE else BURN_IN  # each chain would repeat it
        return most_frequent(self.draw_samples(start, burn_in, SWEEPS, random))

    def draw_samples(self, start: Ids, burn_in: int, n_sweeps: int, random: Stream) -> Ids:
        """For each node a row: its community after each of `n_sweeps` sweeps."""
        entries, edges = len(self.graph.indices), (*self.weighted[:2], self.weights)
        samples, streams = np.empty((n_sweeps, len(start)), np.int32), [random]
        if entries > _LARGE:
            streams = [stream(int(random_bits(random))) for _ in range(_CHAINS)]

        def run(chain: int, stop: Stop) -> None:
            membership, own = start.copy(), samples[chain :: len(streams)]
            masses, sure = self._add_up(membership), np.zeros(len(start), np.bool_)
            count = len(masses)
            scratch = np.zeros(count), np.empty(count + 1, np.int32), np.empty(count)
            for number in range(-burn_in, len(own)):
                _sweep(
                    *edges, self.scoring, membership, masses, sure, streams[chain], scratch, stop
                )
                own[max(number, 0)] = membership

        size = (burn_in + n_sweeps) * entries / 50
        parallel_map(run, range(len(streams)), n_jobs=self.n_jobs, size=size, shared_memory=True)
        return samples.T

    def count_frequencies(self, start: Ids, count: int, task: Task) -> sp.csr_array:
        """The share of the sweeps that each node spends in each of `count` communities."""
        visits, random = sp.csr_array((len(start), count)), task.start_stream()
        for _ in range(_SHORT_CHAINS):
            samples = self.draw_samples(start, _SHORT, _SHORT, random)
            placed = samples >= 0
            cells = np.nonzero(placed)[0], samples[placed]
            visits += sp.csr_array((np.ones(len(cells[0])), cells), shape=visits.shape)
            task.advance()
        visits.data /= _SHORT_CHAINS * _SHORT
        return visits


def most_frequent(samples: Ids) -> Ids:
    """Each row's most frequent number; of several, the one that got there last."""
    modes, unsure = samples[:, 0].copy(), np.flatnonzero((samples != samples[:, :1]).any(axis=1))
    rows = as_ids(samples[unsure])
    _find_modes(rows, unsure, np.zeros(rows.max(initial=-1) + 2, np.int32), modes)
    return modes


@jit
def _find_modes(rows: Ids, nodes: Ints, counts: Ids, modes: Ids) -> None:
    for at in range(len(rows)):
        top = 0
        for community in rows[at]:  # -1 counts in the last cell
            counts[community] += 1
            if counts[community] >= top:
                modes[nodes[at]], top = community, counts[community]
        for community in rows[at]:
            counts[community] = 0


@jit
def _add_nodes(
    indptr: Ints, indices: Ids, weights: Floats, nodes: Array, membership: Ids, masses: Array
) -> None:
    for node in range(len(membership)):
        own, links = membership[node], 0.0
        if own >= 0:
            for entry in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
                weight = weights[entry] if len(weights) else 1.0
                links += weight * (membership[np.uint32(indices[entry])] == own)
            _shift(masses[own], nodes[node], links / 2, 1.0)


@jit
def _shift(masses: Any, node: Any, links: float, sign: float) -> float:
    """Add a node, or with the sign -1 take it out; return the change in the expected weight."""
    a, b = node["sent"], node["received"]
    change = sign * (a * masses["received"] + b * masses["sent"])
    change += (1 - sign) * a * b  # a leaving node is in the sums, but forms no pair with itself
    masses["sizes"] += sign * node["share"]
    masses["weights"] += sign * links
    masses["sent"] += sign * a
    masses["received"] += sign * b
    masses["expected"] += change
    return change


@jit
def _score_by_stubs(masses: Any, node: Any, links: float, outside: float, table: Floats) -> float:
    """The log-weight of a community for a node that is in none. Larger ones cost less to name."""
    size, stubs, inside = int64(masses["sizes"]), int64(masses["sent"]), int64(masses["weights"])
    cost = joining_cost(stubs, inside, int64(outside), int64(node["sent"]), int64(links), table)
    return table[size + 1] - table[size] - cost


@jit
def _score_by_rates(
    masses: Any, node: Any, links: float, outside: float, expected: float, dispersion: float
) -> float:
    """The same under a planted partition; `expected` is the weight expected outside."""
    added = node["sent"] * masses["received"] + node["received"] * masses["sent"]
    gain = joining_gain(masses["weights"], masses["expected"], outside, expected, links, added)
    return gain / dispersion + node["share"] * math.log(masses["sizes"] + 1)


@jit
def _draw_option(scores: Floats, count: int, random: Stream) -> tuple[int, bool]:
    """Draw one of `count` options by their log-weights, which are used up; say if it was sure."""
    top, total = -math.inf, 0.0
    for i in range(count):
        top = max(top, scores[i])
    for i in range(count):
        total += math.exp(scores[i] - top) if scores[i] > top - 20 else 0.0
        scores[i] = total
    drawn, i = uniform(random) * total, 0
    while scores[i] <= drawn and i < count - 1:
        i += 1
    return i, scores[i] - (scores[i - 1] if i else 0.0) > _SURE * total


@jit
def _sweep(
    indptr: Ints,
    indices: Ids,
    weights: Floats,
    scoring: Scoring,
    membership: Ids,
    masses: Array,
    sure: Array,
    random: Stream,
    scratch: tuple[Floats, Ids, Floats],
    stop: Stop,
) -> None:
    """Draw each node that is not `sure` once more, from among its neighbours' communities."""
    (links, near, scores), (nodes, outside, dispersion, table) = scratch, scoring
    expected = outside
    for community in range(len(masses)):
        outside -= masses[community]["weights"]
        expected -= masses[community]["expected"]
    for at in range(len(membership)):
        if sure[at]:
            continue
        if stopped(stop):
            return
        sure[at] = True
        own, node, count = membership[at], nodes[at], int64(0)
        # Unsigned positions spare every access a check for negative ones.
        first, end = np.uint64(indptr[at]), np.uint64(indptr[at + 1])
        for entry in range(first, end):
            community = membership[np.uint32(indices[entry])]
            if community >= 0:
                near[count] = community
                count += links[community] == 0
                links[community] += weights[entry] if len(weights) else 1.0
        if count > 1 or (count == 1 and near[0] != own):
            if own >= 0:
                expected -= _shift(masses[own], node, links[own], -1.0)
                outside += links[own]
            for i in range(count):
                option, weight = masses[near[i]], links[near[i]]
                if len(table):
                    scores[i] = _score_by_stubs(option, node, weight, outside, table)
                else:
                    scores[i] = _score_by_rates(option, node, weight, outside, expected, dispersion)
            drawn, sure[at] = _draw_option(scores, count, random)
            if near[drawn] != own:
                for entry in range(first, end):
                    sure[np.uint32(indices[entry])] = False
            own = membership[at] = near[drawn]
            expected -= _shift(masses[own], node, links[own], 1.0)
            outside -= links[own]
        for i in range(count):
            links[near[i]] = 0.0
