"""From one level to the next: Leiden's refinement, and aggregation. Both share out their work."""

import math
from typing import NamedTuple

import numpy as np

from nx_hypercom.algorithms.modularity.level import (
    MASSES,
    Level,
    Nodes,
    add_masses,
    expect,
    expect_with_rest,
    prefetch_rows,
    split_by_work,
    sum_masses,
    weigh,
)
from nx_hypercom.containers.arrays import Array, Floats, Ints, offsets_of
from nx_hypercom.containers.random import Stream, random_bits, stream, uniform
from nx_hypercom.graph.csr import group_by
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.runtime.jit import inlined_jit, jit
from nx_hypercom.runtime.team import Team


class Parts(NamedTuple):
    """By node. A thread touches only the nodes of its own communities, so all can share these."""

    part: Nodes
    totals: Array
    outward: Floats  # the weight to the rest of the community; NaN until it is needed
    alone: Array
    link: Floats


class _Groups(NamedTuple):
    offsets: Ints  # of its groups of nodes, among the `members`
    members: Nodes
    entries: int
    largest_degree: int


def _share_out(
    level: Level, labels: Nodes, count: int, order: Nodes
) -> tuple[Nodes, list[tuple[slice, _Groups]]]:
    """The nodes by label, each label's in this order; and runs of labels as tasks."""
    offsets, members = group_by(labels[order].view(np.int32), count, order)
    degrees = np.diff(level.indptr)[members]
    work, tasks = offsets_of(degrees)[offsets], []
    for run in split_by_work(work):
        own, entries = offsets[run.start : run.stop + 1], int(work[run.stop] - work[run.start])
        tasks.append(
            (run, _Groups(own, members, entries, int(degrees[own[0] : own[-1]].max(initial=0))))
        )
    return members, tasks


def refine(
    level: Level,
    community: Nodes,
    order: Nodes,
    theta: float,
    state: Stream,
    team: Team,
    stop: Stop,
) -> tuple[Nodes, Nodes]:
    """Split each community into connected parts that are well linked to the rest of it.

    A node still alone joins a part with a chance that grows as exp(gain / theta). The result is
    each node's part, named after one of its nodes; and the nodes by community.
    """
    n, root = len(community), int(random_bits(state)) if theta > 0 else 0
    members, tasks = _share_out(level, community, n, order)
    flags, may_skip = np.ones(n, np.bool_), bool(theta == 0 and not level.attracts())
    parts = Parts(
        np.arange(n, dtype=np.uint32), level.masses.copy(), np.full(n, np.nan), flags, np.zeros(n)
    )

    def work(at: int) -> None:
        task, random = tasks[at][1], stream(root, at) if theta > 0 else state
        near = np.empty(task.largest_degree + 1, np.uint32)
        whole = np.zeros((1, *level.masses.shape[1:]), MASSES)
        scratch = near, np.empty(len(near), np.uint64), whole, may_skip
        refine_groups(level, community, task.offsets, members, parts, *scratch, theta, random, stop)

    team.map(work, range(len(tasks)))
    return parts.part, members


@jit
def refine_groups(
    level: Level,
    community: Nodes,
    offsets: Ints,
    members: Nodes,
    parts: Parts,
    near: Nodes,
    inner: Array,
    whole: Array,
    may_skip: bool,
    theta: float,
    state: Stream,
    stop: Stop,
) -> None:
    indptr, indices, weights, masses, _ = level
    part, totals, outward, alone, link = parts
    for group in range(len(offsets) - 1):
        if offsets[group + 1] - offsets[group] < 2:
            continue
        add_masses(whole, 0, whole, 0, -1.0)  # back to zero, for this community's sums
        for slot in range(offsets[group], offsets[group + 1]):
            add_masses(masses, members[slot], whole, 0, 1.0)
        for slot in range(offsets[group], offsets[group + 1]):
            node = members[slot]
            prefetch_rows(level, members, slot, 0)
            if not alone[node] or stopped(stop):
                continue
            own, inside = community[node], 0.0
            count = length = np.uint64(0)
            for entry in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
                inner[length] = entry
                length += np.uint64(community[indices[entry]] == own)
            for position in range(length):
                label = part[indices[inner[position]]]
                near[count] = label
                count += np.uint64(link[label] == 0)
                link[label] += weigh(weights, inner[position])
                inside += weigh(weights, inner[position])
            outward[node], is_well_linked = (
                inside,
                inside >= expect_with_rest(masses, node, whole, 0),
            )
            best, best_link, top, chances = node, 0.0, -math.inf, 0.0
            for position in range(count if is_well_linked else np.uint64(0)):
                label = near[position]
                weight = link[label]
                if weight <= top and may_skip:  # it cannot win, and its totals need no fetch
                    continue
                gain = weight - expect(masses, node, totals, label)
                if gain <= 0 or (gain <= top and theta == 0):
                    continue
                if math.isnan(outward[label]):  # a node that has not had its turn yet
                    outward[label] = _sum_inside(level, community, label)
                if outward[label] < expect_with_rest(totals, label, whole, 0):
                    continue
                chosen = gain > top
                if theta > 0:  # a weighted draw in one pass, with chances relative to the top
                    ratio = math.exp(-abs(gain - top) / theta)
                    chances = chances * ratio + 1 if chosen else chances + ratio
                    chosen = uniform(state) * chances < (1.0 if chosen else ratio)
                top = max(top, gain)
                if chosen:
                    best, best_link = label, weight
            for position in range(count):
                link[near[position]] = 0.0
            if best != node:
                part[node], alone[node], alone[best] = best, False, False
                add_masses(masses, node, totals, best, 1.0)
                outward[best] += outward[node] - 2 * best_link


@inlined_jit
def _sum_inside(level: Level, community: Nodes, node: int) -> float:
    inside, own = 0.0, community[node]
    for entry in range(np.uint64(level.indptr[node]), np.uint64(level.indptr[node + 1])):
        inside += weigh(level.weights, entry) * (community[level.indices[entry]] == own)
    return inside


def aggregate(level: Level, part: Nodes, count: int, team: Team, stop: Stop) -> Level:
    """The next level, whose nodes are the parts 0..count-1."""
    members, tasks = _share_out(level, part, count, np.arange(len(part), dtype=np.uint32))
    degrees = np.zeros(count, np.int64)

    def gather(at: int) -> tuple[Nodes, Floats]:
        run, task = tasks[at]
        room = min(task.entries, (run.stop - run.start) * count) + 2
        row = np.empty(room, np.uint32), np.zeros(room)
        scratch = np.zeros(count, np.uint32), np.empty(task.largest_degree, np.uint32)
        filled = sum_links(level, part, task.offsets, members, *scratch, *row, degrees[run], stop)
        return row[0][1:filled], row[1][1:filled]

    rows = team.map(gather, range(len(tasks)))
    indptr = offsets_of(degrees)
    indices, weights = np.empty(indptr[-1], np.uint32), np.empty(indptr[-1])

    def copy(at: int) -> None:
        entries = slice(indptr[tasks[at][0].start], indptr[tasks[at][0].stop])
        indices[entries], weights[entries] = rows[at]
        rows[at] = None

    team.map(copy, range(len(tasks)))
    return Level(indptr, indices, weights, sum_masses(level.masses, part, count), level.capacity)


@jit
def sum_links(
    level: Level,
    part: Nodes,
    offsets: Ints,
    members: Nodes,
    places: Nodes,
    seen: Nodes,
    others: Nodes,
    sums: Floats,
    degrees: Ints,
    stop: Stop,
) -> int:
    """Fill `others` and `sums` with some parts' rows. `places` has where each part last stood."""
    indptr, indices, weights = level[:3]
    filled = np.uint64(1)  # the place 0 takes the weight inside each part
    for row in range(0 if stopped(stop) else len(degrees)):
        start = filled
        for slot in range(offsets[row], offsets[row + 1]):
            node = members[slot]
            prefetch_rows(level, members, slot, 0)
            first, degree = np.uint64(indptr[node]), np.uint64(indptr[node + 1] - indptr[node])
            for entry in range(degree):
                seen[entry] = part[indices[first + entry]]
            for entry in range(degree):
                other = seen[entry]
                is_other, place = other != part[node], np.uint64(places[other])
                is_new = is_other & (place < start)
                place = filled if is_new else place * np.uint64(is_other)
                places[other], others[filled] = place, other
                sums[place] += weigh(weights, first + entry)
                filled += np.uint64(is_new)
        degrees[row] = filled - start
    return int(filled)
