"""A clustering under search, with its shapes and its description length."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from nx_hypercom.coding.membership import partition_cost, size_costs
from nx_hypercom.coding.urn import background_cost, log_rising_factorial
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.hyperbolic.description import SubgraphCodes, subgraph_codes
from nx_hypercom.hyperbolic.geometry import HYPERBOLIC
from nx_hypercom.hyperbolic.ranking import RankedCover, rank_cover
from nx_hypercom.hyperbolic.search import ShapeFits, best_shapes
from nx_hypercom.runtime.arrays import Array, Floats, Ids, Ints, as_ids


def urn_rate(spread: Any, n_nodes: Any, edges: Any) -> Floats:
    """One more edge from an urn has this chance, times the weights of its two ends."""
    return (2 * edges + 1) / (n_nodes * spread + 2 * edges + 1) ** 2


@dataclass(frozen=True)
class Fits:
    """Communities fitted on their own subgraphs."""

    ranked: RankedCover
    fitted: ShapeFits
    own_costs: Floats  # the subgraph's code, and the size's share of the membership's
    codes: SubgraphCodes
    degrees: Ints  # by slot, in the whole graph
    outward: Ints  # by slot, the edges that leave the community

    @cached_property
    def pairs(self) -> Ints:
        sizes = self.ranked.sizes
        return sizes * (sizes - 1) // 2

    def lost_pull(self, spread: float) -> Floats:
        """What each community takes from its members' pull in the background's urn."""
        table = log_rising_factorial(spread, np.arange(self.degrees.max(initial=0) + 1))
        return np.add.reduceat(table[self.degrees] - table[self.outward], self.ranked.offsets[:-1])


@dataclass(frozen=True)
class State:
    """Disjoint communities; `membership` is -1 for a node in none."""

    membership: Ids
    fits: Fits
    rest_degrees: Ints
    rest_pairs: int
    spread: float  # of the background's code; infinite if that is uniform
    cost: float

    def __len__(self) -> int:
        return len(self.fits.ranked)

    @cached_property
    def rest_density(self) -> float:
        return (self.rest_degrees.sum() / 2 + 0.5) / (self.rest_pairs + 1)

    @cached_property
    def urn_rate(self) -> float:
        return float(urn_rate(self.spread, len(self.membership), self.rest_degrees.sum() / 2))

    def savings(self, fits: Fits) -> Floats:
        """About what each community saves against its pairs lying in this state's background."""
        edges, density = fits.ranked.edge_counts, self.rest_density
        if self.spread < math.inf:
            return -edges * np.log(self.urn_rate) - fits.lost_pull(self.spread) - fits.own_costs
        return -edges * np.log(density) - (fits.pairs - edges) * np.log1p(-density) - fits.own_costs


class Evaluator:
    """Fits and prices clusterings of one simple graph."""

    def __init__(self, graph: CSRGraph, n_jobs: int | None) -> None:
        self.graph, self.n_jobs, self.degrees = graph, n_jobs, np.diff(graph.indptr)
        self.n_edges, self.n_pairs = len(graph.indices) // 2, len(graph) * (len(graph) - 1) // 2
        self._node_keys = np.random.default_rng(0).bit_generator.random_raw(len(graph))
        self._known: dict[int, Ints] = {}

    @cached_property
    def bare_spread(self) -> float:
        """The spread of the background's code when there are no communities."""
        return background_cost(self.degrees, self.n_pairs)[1]

    def fit(self, cover: Cover) -> Fits:
        """Fit communities that are not empty, searching only for those not met lately."""
        ranked = rank_cover(self.graph, cover)
        keys = np.add.reduceat(self._node_keys[cover.members], cover.offsets[:-1])
        if len(self._known) > 1000 + len(self.graph):
            self._known.clear()
        listed = keys.tolist()
        new = np.flatnonzero([key not in self._known for key in listed])
        found = best_shapes(ranked.take(new), HYPERBOLIC, self.n_jobs)
        self._known.update(zip(keys[new].tolist(), np.column_stack(found), strict=True))
        rows = np.array([self._known[key] for key in listed], np.int64).reshape(-1, 4)
        fitted = ShapeFits(*rows.T.copy())
        inward, degrees = ranked.degrees(), self.degrees[ranked.nodes]
        codes = subgraph_codes(ranked, fitted, inward)
        costs = codes.costs + size_costs(ranked.sizes)
        return Fits(ranked, fitted, costs, codes, degrees, degrees - inward)

    def state(self, membership: Array) -> State:
        """Evaluate a membership; a node alone in its community is left out."""
        kept = np.append(np.bincount(membership[membership >= 0]) > 1, False)
        membership = as_ids(np.where(kept, np.cumsum(kept) - 1, -1)[membership])
        fits = self.fit(Cover.from_membership(membership))
        degrees, pairs = self.degrees.copy(), self.n_pairs - int(fits.pairs.sum())
        degrees[fits.ranked.nodes] = fits.outward
        rest, spread = background_cost(degrees, pairs)
        frame = partition_cost(len(self.graph), len(fits.ranked), len(fits.ranked.nodes))
        return State(
            membership, fits, degrees, pairs, spread, float(frame + fits.own_costs.sum() + rest)
        )
