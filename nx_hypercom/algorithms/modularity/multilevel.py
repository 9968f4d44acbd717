"""Louvain and Leiden as sequences of memberships, one for each level.

Blondel, Guillaume, Lambiotte and Lefebvre, "Fast unfolding of communities in large networks";
Traag, Waltman and van Eck, "From Louvain to Leiden: guaranteeing well-connected communities".
"""

import math
from collections import deque
from collections.abc import Iterator
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from itertools import count as count_from
from operator import itemgetter
from typing import NamedTuple

import numpy as np

from nx_hypercom.algorithms.modularity.batches import LARGE, move_in_batches
from nx_hypercom.algorithms.modularity.coarsening import aggregate, refine
from nx_hypercom.algorithms.modularity.level import (
    Level,
    Nodes,
    node_masses,
    renumber,
    visiting_order,
)
from nx_hypercom.algorithms.modularity.small import is_small, run_levels
from nx_hypercom.containers.arrays import Array, Floats, owners_of
from nx_hypercom.containers.random import Stream, stream
from nx_hypercom.graph.cover import Cover, largest_first
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.weights import Weighted, weighted
from nx_hypercom.runtime.interrupt import interruptible
from nx_hypercom.runtime.parallel import start_team
from nx_hypercom.runtime.team import ALONE, Team
from nx_hypercom.utils.progress import Advance
from nx_hypercom.utils.seeds import generator

# Where it takes no noticeable time, Louvain keeps the best of a few tries and Leiden goes
# on for more than two rounds: a single pass varies by 0.02 in modularity on small graphs.
_CHEAP_ENTRIES = 1_500_000
_LOUVAIN_TRIES, _LEIDEN_ROUNDS = (1, 4), (2, 10)  # at least and at most
# Where single moves gain less modularity than this, the rest of a round gains next to nothing.
_CONVERGED = 1e-5
# All partitions of a complete bipartite graph have the same modularity. This factor on the
# resolution makes the coarsest of them win.
JOINS_TIES = 1 - 1e-9


def _repeats(level: Level, fewest: int, most: int) -> int:
    return min(max(_CHEAP_ENTRIES // (len(level.indices) + 1), fewest), most)


class Rounds(NamedTuple):
    """How long Leiden goes on."""

    least: int = _LEIDEN_ROUNDS[0]  # a small graph gets more
    exactly: int | None = None  # a negative number means until a round gains nothing

    def are_over(self, level: Level, done: int, gain: float) -> bool:
        if self.exactly is None:
            return done >= _repeats(level, self.least, _LEIDEN_ROUNDS[1])
        return gain <= 0 if self.exactly < 0 else done >= self.exactly


def first_level(graph: Weighted, resolution: float, metric: str = "modularity") -> Level:
    if metric == "cpm":
        sides = 1 if graph.directed else 2
        masses = node_masses(resolution / sides, np.ones(len(graph.indptr) - 1))
    else:
        strengths = graph.out_strength, graph.in_strength
        masses = modularity_masses(*strengths, graph.total, graph.directed, resolution)
    return Level(graph.indptr, graph.indices.view(np.uint32), graph.weights, masses)


def modularity_masses(
    sent: Floats, received: Floats, total: float, directed: bool, resolution: float
) -> Array:
    return node_masses(sent / (total or 1) * (resolution / (1 if directed else 4)), received)


def _singletons(n: int) -> Nodes:
    return np.arange(n, dtype=np.uint32)


def _move(level: Level, community: Nodes, state: Stream, team: Team) -> float:
    work = partial(move_in_batches, level, community, visiting_order(len(community), state), team)
    return interruptible(work, len(level.indices) / 10)


def _refine(
    level: Level, community: Nodes, theta: float, state: Stream, team: Team
) -> tuple[Nodes, int]:
    """The parts, numbered from 0, and their number."""
    n = len(community)
    work = partial(refine, level, community, visiting_order(n, state), theta, state, team)
    part, by_community = interruptible(work, len(level.indices) / 10)
    if len(level.indices) < LARGE:
        return part, renumber(part, n)
    # With a community's parts side by side, the next level mostly stays in the CPU's cache.
    leaders, numbers = by_community[part[by_community] == by_community], np.empty(n, np.uint32)
    numbers[leaders] = np.arange(len(leaders))
    return numbers[part], len(leaders)


def _aggregate(level: Level, part: Nodes, count: int, team: Team) -> Level:
    return interruptible(partial(aggregate, level, part, count, team), len(level.indices) / 10)


def _start_team(level: Level, n_jobs: int | None) -> AbstractContextManager[Team]:
    return start_team(n_jobs) if len(level.indices) >= LARGE else nullcontext(ALONE)


def louvain_levels(
    graph: Weighted, resolution: float, threshold: float, root: int, n_jobs: int | None = None
) -> Iterator[Nodes]:
    """Ever coarser memberships, until modularity gains no more than `threshold`."""
    first, least_gain = first_level(graph, resolution), threshold * graph.total
    with _start_team(first, n_jobs) as team:
        count = _repeats(first, *_LOUVAIN_TRIES)
        tries = [_louvain(first, least_gain, stream(root, t), team) for t in range(count)]
    return iter(max(tries, key=lambda found: found[1])[0])


def _louvain(
    level: Level, least_gain: float, state: Stream, team: Team = ALONE
) -> tuple[list[Nodes], float]:
    if is_small(level):
        return run_levels(level, _singletons(len(level.masses)), least_gain, 0.0, state)
    memberships: list[Nodes] = []
    total = 0.0
    while True:
        community = _singletons(len(level.masses))
        gain = _move(level, community, state, team)
        count, total = renumber(community, len(community)), total + gain
        if gain > 0 or not memberships:
            memberships.append(community[memberships[-1]] if memberships else community)
        if gain <= least_gain or count == len(community):
            return memberships, total
        level = _aggregate(level, community, count, team)


def leiden_levels(
    graph: Weighted,
    resolution: float,
    root: int,
    metric: str = "modularity",
    theta: float = 0.0,
    n_jobs: int | None = None,
    advance: Advance = lambda: None,
    least_rounds: int = _LEIDEN_ROUNDS[0],
) -> Iterator[Nodes]:
    """Ever coarser memberships, whose communities are all connected."""
    first = first_level(graph, resolution, metric)
    start, rounds = _singletons(len(first.masses)), Rounds(least_rounds)
    return iter(run_leiden(first, start, stream(root), rounds, theta, n_jobs, advance))


def run_leiden(
    first: Level,
    start: Nodes,
    state: Stream,
    rounds: Rounds,
    theta: float = 0.0,
    n_jobs: int | None = None,
    advance: Advance = lambda: None,
) -> list[Nodes]:
    """`leiden_levels` for any null model and any start.

    Each round starts from the result of the one before, and builds it up anew from single
    nodes. Only the levels of one round are nested, so those of the last that gained are given.
    """
    levels, least_gain = [start], -math.inf
    if len(first.indices) >= LARGE:
        are_ones = first.weights.min() == 1 == first.weights.max()
        total = len(first.weights) if are_ones else np.abs(first.weights).sum()
        least_gain = _CONVERGED * total / 2 if rounds.exactly is None else least_gain
        if are_ones:  # then two thirds of the level's memory need not be read
            first = first._replace(weights=np.zeros(0))
    for number in count_from():
        with _start_team(first, n_jobs) as team:
            enough = least_gain if number else -math.inf
            memberships, gain = _run_round(first, levels[-1], state, team, theta, enough)
        advance()
        if memberships and (number == 0 or gain > 0):
            # A round ends when a level repeats. networkx's callers count on two levels.
            levels = memberships[: max(len(memberships) - 1, 2)]
        if not memberships or rounds.are_over(first, number + 1, gain):
            break
    return levels


def _run_round(
    level: Level,
    start: Nodes,
    state: Stream,
    team: Team = ALONE,
    theta: float = 0.0,
    least_gain: float = -math.inf,
) -> tuple[list[Nodes], float]:
    """Each level's refined membership in one round of Leiden, and the gain.

    There are no levels if the first moves gain less than `least_gain`.
    """
    if is_small(level):
        return run_levels(level, start, None, theta, state)
    community, memberships = start.copy(), list[Nodes]()
    if (gain := _move(level, community, state, team)) < least_gain:
        return [], gain
    while True:
        n = len(community)
        part, count = _refine(level, community, theta, state, team)
        if count == n and level.attracts():  # a community may then hold together without edges
            part = community.copy()
            count = renumber(part, n)
        memberships.append(part[memberships[-1]] if memberships else part)
        if count == n:
            return memberships, gain
        coarse = np.empty(count, np.uint32)
        coarse[part] = community
        renumber(coarse, n)
        level, community = _aggregate(level, part, count, team), coarse
        gain += _move(level, community, state, team)


def leiden(
    graph: Weighted,
    root: int,
    resolution: float = 1.0,
    n_jobs: int | None = None,
    advance: Advance = lambda: None,
    least_rounds: int = _LEIDEN_ROUNDS[0],
) -> Nodes:
    """The final membership by modularity."""
    levels = leiden_levels(
        graph, resolution, root, n_jobs=n_jobs, advance=advance, least_rounds=least_rounds
    )
    return deque(levels, 1).pop()


def improve_partition(
    graph: Weighted, start: Array, state: Stream, resolution: float = 1.0, n_jobs: int | None = 1
) -> Nodes:
    """One round of Leiden from this membership, in which a negative label is a node alone."""
    level = first_level(graph, resolution)
    with _start_team(level, n_jobs) as team:
        return _run_round(level, complete_membership(start), state, team)[0][-1]


def complete_membership(start: Array) -> Nodes:
    """Give each node with a negative label a community of its own, and close the gaps."""
    alone = start.max(initial=-1) + 1 + np.arange(len(start))
    community = np.where(start < 0, alone, start).astype(np.uint32)
    renumber(community, int(community.max(initial=0)) + 1)
    return community


def contract(level: Level, part: Nodes) -> Level:
    """The level whose nodes are the parts 0, 1, ..."""
    return _aggregate(level, part, int(part.max(initial=0)) + 1, ALONE)


def leiden_cover(
    graph: CSRGraph, root: int, weight: str | None = None, n_jobs: int | None = None
) -> Cover:
    """Leiden's communities, the largest first."""
    return Cover.from_membership(
        largest_first(leiden(weighted(graph, weight), root, n_jobs=n_jobs))
    )


def one_louvain_pass(level: Level, state: Stream) -> Nodes:
    """The membership after a single pass of Louvain, for any masses."""
    return _louvain(level, 0.0, state)[0][-1]


def measure_modularity(graph: Weighted, membership: Array) -> float:
    """Of a graph without loops, and with some weight."""
    same = np.repeat(membership, np.diff(graph.indptr)) == membership[graph.indices]
    masses = [np.bincount(membership, side) for side in (graph.out_strength, graph.in_strength)]
    expected = masses[0] @ masses[1] / graph.total / (1 if graph.directed else 4)
    return float((graph.weights[same].sum() / 2 - expected) / graph.total)


def iterate_leiden(graph: Weighted, tries: int, restarts: int, root: int) -> tuple[Nodes, float]:
    """The best membership and its modularity. Each try starts by changing two communities."""
    level, n, rng = first_level(graph, JOINS_TIES), len(graph.indptr) - 1, generator(root)
    state, sources = stream(root, 1), owners_of(graph.indptr)

    def improve(start: Nodes) -> tuple[Nodes, float]:
        renumber(start, int(start.max()) + 1)
        found = _run_round(level, start, state)[0][-1]
        return found, measure_modularity(graph, found)

    if not graph.total:
        return _singletons(n), 0.0
    results = []
    for _ in range(restarts):
        best = improve(_singletons(n))
        for _ in range(tries // restarts):
            start, (first, second) = best[0].copy(), best[0][rng.choice(sources, 2)]
            changed = np.flatnonzero((start == first) | (start == second))
            # They are joined, dealt out into two or three at random, or dissolved.
            start[changed] = n + rng.integers(rng.choice([1, 2, 3, n]), size=len(changed))
            best = max(improve(start), best, key=itemgetter(1))
        results.append(best)
    return max(results, key=itemgetter(1))
