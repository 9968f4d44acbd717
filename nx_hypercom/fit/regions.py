"""Exact counts of the pairs and edges that each region of the whole graph holds.

A pair belongs to the first area in the order of precedence that holds it, or else to the
background. All counting is one operation, `move_boundary`, which moves a community's
boundary and hands the pairs that it crosses between the regions concerned. Only pairs of vertices
that two communities share are visited one by one.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Ids, Ints, as_ids, int64, owners_of, take_runs
from nx_hypercom.containers.bisect import first_at_least
from nx_hypercom.fit.areas import ShapeFits
from nx_hypercom.models.network import Outline
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.runtime.interrupt import Stop, interruptible, stopped
from nx_hypercom.runtime.jit import jit

_COUNTS = np.dtype([("edges", np.int64), ("pairs", np.int64), ("weight", np.int64)])
_SPAN = np.dtype([("start", np.int64), ("end", np.int64)])


class Regions(NamedTuple):
    """Each community's area, then each community's remaining pairs, and last the background."""

    edges: Ints
    pairs: Ints
    weights: Ints


class RegionCounts(NamedTuple):
    """Who holds which pair. Regions are the communities, then the background."""

    offsets: Ints  # these five are the RankedCover
    nodes: Ids
    rows: Ints
    partners: Ids
    weights: Ints
    owners: Ids  # the community of each slot
    node_offsets: Ints
    node_slots: Ids  # each node's slots, first claim first
    claim: Ids  # each region's place in the order of precedence
    reach: Ids  # for each slot the last rank it links to; -1 before the area is placed
    ends: Ints  # the same, but never below the slot's floor; up to date in the open community too
    counts: Array  # the "edges", "pairs" and "weight" of each region
    spans: Array  # for each community, where its shared nodes stand in the open `Overlap`


class Overlap(NamedTuple):
    """The nodes that one community shares with others, grouped by the other community."""

    others: Ids
    own_rank: Ids
    other_rank: Ids
    holder: Ids  # scratch, by rank: the region that holds the pair in the current row
    visit: Ints  # scratch, by rank: the row visit that set `holder`; the last entry counts them
    hub: int  # the rank that is in the most communities
    hub_slots: Ids  # of its slots, those in `others`; the rest share no pair with this community


def count_regions(
    ranked: RankedCover, fits: ShapeFits, precedence: Ints, outline: Outline, background: str
) -> Regions:
    covered = np.zeros(len(outline.degrees), bool)
    covered[ranked.vertices] = True
    if np.count_nonzero(covered) == len(ranked.vertices):  # no pair is contested
        areas = np.array(fits[1:])
        remainders = (
            np.array([ranked.edge_counts, ranked.pair_counts, ranked.total_weights]) - areas
        )
    else:
        work = len(ranked.partners) / 10 + int(ranked.sizes @ ranked.sizes) / 100
        place = partial(place_areas, new_region_counts(ranked, precedence, outline))
        reach = ranked.find_reaches(fits.shapes)
        remainders = areas = interruptible(partial(place, reach), work)
        if background == "local":
            # Grown to a block, a community takes from the background just its remaining pairs.
            whole = ranked.find_reaches(ranked.make_blocks())
            remainders = interruptible(partial(place, whole), work)
        own_cells = _count_own_cells(ranked, reach, precedence)
        areas[1], remainders[1] = [areas[1], remainders[1]] - own_cells
    own = np.hstack([areas, remainders * (background == "local")])
    rest = [outline.n_edges, outline.n_pairs, outline.total_weight] - own.sum(axis=1)
    return Regions(*np.column_stack([own, rest]))


def _count_own_cells(ranked: RankedCover, reach: Ids, precedence: Ints) -> Ints:
    """The cells of a node with itself in each area and each remainder; they are no pairs."""
    slots, mirrors = take_runs(ranked.offsets, precedence)[1], ranked.find_mirrors()
    slots = slots[(mirrors[slots] >= 0) & (ranked.vertices[slots] % 2 == 0)]
    beyond = (mirrors > reach)[slots]
    order = np.argsort(beyond, kind="stable")
    first = order[np.unique(ranked.vertices[slots[order]], return_index=True)[1]]
    regions = owners_of(ranked.offsets)[slots[first]] + len(ranked) * beyond[first]
    return np.bincount(regions, minlength=2 * len(ranked)).reshape(2, -1)


def new_region_counts(ranked: RankedCover, precedence: Ints, outline: Outline) -> RegionCounts:
    """Counts in which the background holds everything."""
    count = len(ranked)
    node_offsets, slots = ranked.slots_by_vertex(precedence, len(outline.degrees))
    counts = np.zeros(count + 1, _COUNTS)
    counts[count] = outline.n_edges, outline.n_pairs, outline.total_weight
    return RegionCounts(
        ranked.offsets,
        ranked.vertices,
        ranked.rows,
        ranked.partners,
        ranked.weights,
        owners_of(ranked.offsets),
        node_offsets,
        as_ids(slots),
        as_ids(np.append(np.argsort(precedence), count)),
        np.full(len(ranked.vertices), -1, np.int32),
        ranked.kind.geometry.find_floors(ranked.dimensions),
        counts,
        np.zeros(count, _SPAN),
    )


def place_areas(state: RegionCounts, reach: Ids, stop: Stop) -> Ints:
    """Let each community in order of precedence grow to these reaches.

    Returns the edges, the pairs and the weight that each took from the background.
    """
    taken = np.zeros((3, len(state.offsets) - 1), np.int64)
    ends = np.maximum(reach, state.ends)
    _place_areas(state, np.argsort(state.claim[:-1]), reach, ends, taken, stop)
    return taken


@jit
def _place_areas(
    state: RegionCounts, precedence: Ints, reach: Ids, ends: Ints, taken: Ints, stop: Stop
) -> None:
    rest = state.counts[len(precedence)]
    for community in precedence:
        first, last = state.offsets[community], state.offsets[community + 1]
        edges, pairs, weight = rest["edges"], rest["pairs"], rest["weight"]
        overlap = open_overlap(state, community)
        move_boundary(state, overlap, community, (int64(0), last - first), ends[first:last], stop)
        close_overlap(state, overlap)
        for slot in range(first, last):
            state.reach[slot] = reach[slot]
        taken[0, community], taken[1, community] = edges - rest["edges"], pairs - rest["pairs"]
        taken[2, community] = weight - rest["weight"]
        if stopped(stop):
            return


@jit
def open_overlap(state: RegionCounts, community: int) -> Overlap:
    """Prepare to move one community's boundary; only one may be open at a time."""
    first, last = state.offsets[community], state.offsets[community + 1]
    nodes, owners, spans = state.nodes, state.owners, state.spans
    node_offsets, node_slots = state.node_offsets, state.node_slots
    total, hub, most = 0, first, 0
    for slot in range(first, last):
        memberships = node_offsets[nodes[slot] + 1] - node_offsets[nodes[slot]]
        total += memberships - 1
        if memberships > most:
            hub, most = slot, memberships
    total = 2 * (total - max(most - 1, 0))
    others, count = np.empty(total, np.int32), 0
    for slot in range(first, last):
        for entry in range(
            node_offsets[nodes[slot]], node_offsets[nodes[slot] + 1] * (slot != hub)
        ):
            other = owners[node_slots[entry]]
            if other != community:
                if spans[other]["end"] == 0:
                    others[count] = other
                    count += 1
                spans[other]["end"] += 1
    hub_slots = _slots_among(state, nodes[hub], others[:count]) if count else others[:0]
    for slot in hub_slots:
        spans[owners[slot]]["end"] += 1
    start = 0
    for other in others[:count]:
        size = spans[other]["end"]
        spans[other]["start"] = spans[other]["end"] = start
        start += size
    own_rank, other_rank = np.empty(total, np.int32), np.empty(total, np.int32)
    visit = np.empty(last - first + 1, np.int64)
    visit[last - first] = 0
    for slot in range(first, last):
        visit[slot - first] = 0
        own = node_slots[node_offsets[nodes[slot]] : node_offsets[nodes[slot] + 1]]
        for shared in hub_slots if slot == hub else own:
            other = owners[shared]
            if other != community:
                own_rank[spans[other]["end"]] = slot - first
                other_rank[spans[other]["end"]] = shared - state.offsets[other]
                spans[other]["end"] += 1
    holder = np.empty(last - first, np.int32)
    return Overlap(others[:count], own_rank, other_rank, holder, visit, hub - first, hub_slots)


@jit
def _slots_among(state: RegionCounts, node: int, others: Ids) -> Ids:
    """The node's slots in `others`, which have open spans; first claim first."""
    slots = state.node_slots[state.node_offsets[node] : state.node_offsets[node + 1]]
    found, count = np.empty(len(others), np.int32), 0
    if len(slots) <= len(others) * (8 + len(others) // 8):  # a scan is quicker than searching
        for slot in slots:
            if state.spans[state.owners[slot]]["end"] > 0:
                found[count] = slot
                count += 1
        return found[:count]
    claim, owners = state.claim, state.owners
    for other in others:
        low, high = 0, len(slots) - 1
        while low < high:
            middle = (low + high) // 2
            if claim[owners[slots[middle]]] < claim[other]:
                low = middle + 1
            else:
                high = middle
        if owners[slots[low]] == other:
            place = count
            while place > 0 and claim[owners[found[place - 1]]] > claim[other]:
                found[place] = found[place - 1]
                place -= 1
            found[place] = slots[low]
            count += 1
    return found[:count]


@jit
def close_overlap(state: RegionCounts, overlap: Overlap) -> None:
    for other in overlap.others:
        state.spans[other]["end"] = 0


@jit
def move_boundary(
    state: RegionCounts,
    overlap: Overlap,
    community: int,
    ranks: tuple[int, int],
    ends: Ints,
    stop: Stop,
) -> None:
    """Let this range of the open community's ranks reach to their new `ends`."""
    counts, claim, spans, reach = state.counts, state.claim, state.spans, state.reach
    nodes, rows, partners, owners = state.nodes, state.rows, state.partners, state.owners
    node_offsets, node_slots, weights = state.node_offsets, state.node_slots, state.weights
    _, own_rank, other_rank, holder, visit, hub, hub_slots = overlap
    first, background = state.offsets[community], len(counts) - 1
    n = state.offsets[community + 1] - first

    for i in range(ranks[0], ranks[1]):
        old_end, new_end = state.ends[first + i], ends[i]
        if old_end == new_end or stopped(stop):
            continue
        state.ends[first + i] = new_end
        sign = 1 if new_end > old_end else -1
        start, end = min(old_end, new_end) + 1, max(old_end, new_end) + 1
        visit[n] += 1
        now, free, node = visit[n], end - start, nodes[first + i]
        for slot in (
            hub_slots if i == hub else node_slots[node_offsets[node] : node_offsets[node + 1]]
        ):
            other, limit = owners[slot], reach[slot]
            if other == community or limit < 0 or free == 0:
                continue
            held = 0
            begin = first_at_least(own_rank, spans[other]["start"], spans[other]["end"], start)
            for shared in range(begin, spans[other]["end"]):
                j = own_rank[shared]
                if j >= end:
                    break
                if other_rank[shared] <= limit and visit[j] != now:
                    visit[j], holder[j] = now, other
                    held += 1
            free -= held
            if claim[other] > claim[community]:
                counts[other]["pairs"] -= sign * held
                counts[community]["pairs"] += sign * held
        counts[background]["pairs"] -= sign * free
        counts[community]["pairs"] += sign * free

        row_stop = rows[first + i + 1]
        for entry in range(first_at_least(partners, rows[first + i], row_stop, start), row_stop):
            j = partners[entry]
            if j >= end:
                break
            region = holder[j] if visit[j] == now else background
            if claim[region] > claim[community]:
                counts[region]["edges"] -= sign
                counts[community]["edges"] += sign
                weight = sign * weights[entry] if len(weights) else sign
                counts[region]["weight"] -= weight
                counts[community]["weight"] += weight
