"""Proposals to split, merge, start and drop whole communities, each as a new membership."""

from collections.abc import Callable

import numpy as np
import scipy.sparse as sp

from nx_hypercom.coding.counts import region_cost
from nx_hypercom.coding.membership import partition_cost
from nx_hypercom.coding.urn import log_rising_factorial, urn_cost
from nx_hypercom.detect.state import Evaluator, State
from nx_hypercom.graph.cover import Cover
from nx_hypercom.modularity.level import Level, node_masses
from nx_hypercom.modularity.multilevel import one_leiden_round
from nx_hypercom.runtime.arrays import Array, Floats, Ids, as_ints, offsets_of, take_runs
from nx_hypercom.runtime.random import Stream

_PARTNERS = 3  # merges tried for each community


def pieces(evaluator: Evaluator, state: State, resolution: float, random: Stream) -> Ids:
    """Cluster each community's own subgraph by modularity, all in one run."""
    graph, membership = evaluator.graph, state.membership
    owner = np.repeat(membership, np.diff(graph.indptr))
    inside = (owner == membership[graph.indices]) & (owner >= 0)
    indptr = offsets_of(inside)[graph.indptr]
    degrees = np.diff(indptr).astype(float)
    volumes = np.append(2.0 * state.fits.ranked.edge_counts, 1)[membership]
    masses = node_masses(resolution * degrees / np.maximum(2 * volumes, 1), degrees)
    indices = graph.indices[inside].view(np.uint32)
    found = one_leiden_round(Level(indptr, indices, np.ones(len(indices)), masses), random)
    return np.where(membership < 0, -1, found.astype(np.int32))


def split(state: State, finer: State) -> Array:
    """Take from `finer` the pieces of those communities that cost less in pieces."""
    ranked = finer.fits.ranked
    parents = state.membership[ranked.nodes[ranked.offsets[:-1]]]
    savings = state.savings(finer.fits) + np.log(len(state) + 1)
    lost = state.fits.ranked.sizes - np.bincount(parents, ranked.sizes, len(state))
    left_out = np.count_nonzero(state.membership < 0) + lost.sum() / 2 + 1
    after = np.bincount(parents, savings, len(state)) + lost * np.log(left_out)
    chosen = np.append(after > state.savings(state.fits) + np.log(len(state) + 1), False)
    renamed = np.where(finer.membership < 0, -1, finer.membership + len(state))
    return np.where(chosen[state.membership], renamed, state.membership)


def merge(evaluator: Evaluator, state: State) -> Array:
    """Join pairs of well-linked communities that cost less as one, the best pairs first."""
    graph, count, ranked = evaluator.graph, len(state), state.fits.ranked
    own, other = np.repeat(state.membership, np.diff(graph.indptr)), state.membership[graph.indices]
    crossing = (own >= 0) & (other > own)
    ends = own[crossing], other[crossing]
    links = sp.csr_array((np.ones(len(ends[0])), ends), shape=(count, count)).tocoo()
    # Candidates rank by their links against what the communities' own edges would suggest.
    edges = ranked.edge_counts + 1.0
    closeness = np.tile(links.data / np.sqrt(edges[links.row] * edges[links.col]), 2)
    sides = np.concatenate([links.row, links.col])
    order = np.lexsort((-closeness, sides))
    place = np.arange(len(order)) - offsets_of(np.bincount(sides, minlength=count))[sides[order]]
    votes = np.bincount(order[place < _PARTNERS] % max(links.nnz, 1), minlength=links.nnz)
    # Both must want it, or a giant would be fitted once for each small neighbour.
    sizes = ranked.sizes
    alike = np.maximum(sizes[links.row], sizes[links.col]) <= 8 * np.minimum(
        sizes[links.row], sizes[links.col]
    )
    favourite = np.bincount(order[place == 0] % max(links.nnz, 1), minlength=links.nnz) > 0
    tried = (votes == 2) | (favourite & alike)
    first, second = as_ints(links.row[tried]), as_ints(links.col[tried])

    offsets, slots = take_runs(ranked.offsets, np.column_stack([first, second]).ravel())
    unions = np.repeat(np.arange(len(first)), np.diff(offsets[::2]))
    joined = evaluator.fit(Cover.from_pairs(unions, ranked.nodes[slots], len(first)))
    apart = state.savings(state.fits)
    gains = state.savings(joined) - apart[first] - apart[second] - np.log(max(count, 1))
    target, free = np.append(np.arange(count), -1), np.ones(count, bool)
    for pair in np.argsort(-gains)[: np.count_nonzero(gains > 0)]:
        if free[first[pair]] and free[second[pair]]:
            target[second[pair]] = first[pair]
            free[first[pair]] = free[second[pair]] = False
    return target[state.membership]


def sprout(evaluator: Evaluator, state: State) -> Array:
    """Start communities around hubs with far more background edges than chance gives.

    A small community may be scattered over the tails of others, where no split finds it.
    """
    graph, ranked, degrees = evaluator.graph, state.fits.ranked, state.rest_degrees
    membership, mean = state.membership.copy(), degrees.mean()
    hubs = np.flatnonzero(degrees > mean + 3.5 * np.sqrt(mean) + 3)
    held = np.zeros(len(graph), bool)  # cores stay where they are
    ranks = np.arange(len(ranked.nodes)) - np.repeat(ranked.offsets[:-1], ranked.sizes)
    held[ranked.nodes] = ranks <= np.repeat(
        state.fits.fitted.gamma * state.fits.codes.shaped, ranked.sizes
    )
    for hub in hubs[np.argsort(-degrees[hubs], kind="stable")][: 2 + len(state) // 4]:
        if membership[hub] < len(state):
            near = graph.indices[graph.indptr[hub] : graph.indptr[hub + 1]]
            near = near[~held[near] & (membership[near] != membership[hub])]
            membership[near] = membership[hub] = len(state) + hub
            held[near] = True
    return membership


def _rest_costs(evaluator: Evaluator, state: State, gather: Callable[[Array], Array]) -> Floats:
    """The cost of the background when `gather` sums the communities that are kept."""
    fits, degrees = state.fits, evaluator.degrees
    edges = evaluator.n_edges - gather(fits.ranked.edge_counts)
    costs = [region_cost(edges, evaluator.n_pairs - gather(fits.pairs))]
    for spread in {state.spread, evaluator.bare_spread} - {np.inf}:
        pulls = log_rising_factorial(spread, degrees).sum() - gather(fits.lost_pull(spread))
        costs.append(urn_cost(spread, len(degrees), edges, pulls))
    return np.min(costs, axis=0)


def worth(evaluator: Evaluator, state: State) -> Floats:
    """What each community would save if it were the only one."""
    n, fits = len(evaluator.graph), state.fits
    rest = _rest_costs(evaluator, state, lambda values: np.append(0, values))
    alone = partition_cost(n, 1, fits.ranked.sizes) + fits.own_costs + rest[1:]
    return partition_cost(n, 0, 0) + rest[0] - alone


def keeping(state: State, kept: Array) -> Array:
    """The membership with only the communities marked in `kept`."""
    return np.where(np.append(kept, False)[state.membership], state.membership, -1)


def drop(evaluator: Evaluator, state: State) -> Array:
    """Drop as many of the communities that are worth nothing alone as is cheapest.

    Every count is priced, since dropping one community of noise saves little until the
    others go too. The rest stay, although the background could stand in for one of them.
    """
    fits, values = state.fits, worth(evaluator, state)
    order = np.argsort(-values / fits.ranked.sizes, kind="stable")

    def gather(amounts: Array) -> Array:
        return np.append(0, np.cumsum(amounts[order]))

    costs = partition_cost(
        len(evaluator.graph), np.arange(len(order) + 1), gather(fits.ranked.sizes)
    )
    costs += gather(fits.own_costs) + _rest_costs(evaluator, state, gather)
    fewest = np.count_nonzero(values > 0)
    return keeping(state, np.argsort(order) < fewest + np.argmin(costs[fewest:]))
