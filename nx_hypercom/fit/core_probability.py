"""Each member's probability of being in the core, by Gibbs sampling in a model of two blocks.

The weight of the pair (u, v) has the mean θ_u · θ_v · λ, where the rate λ depends on whether each
of the two is in the core or in the tail. A vertex's activity θ follows a gamma distribution with
the mean 1, whose shape is estimated for each block. The activity is integrated out when the block
of a vertex is drawn. In a two-sided matrix, the rows and the columns each have their two blocks.
"""

import math
from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, as_floats, as_ints, owners_of
from nx_hypercom.containers.random import Stream, draw_gamma, stream, uniform
from nx_hypercom.fit.areas import ShapeFits
from nx_hypercom.graph.subgraphs import Subgraphs
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.runtime.jit import jit

# The first sweeps are not counted. With 400 sweeps, no known or planted core is found better.
_FIRST_SWEEPS, _COUNTED_SWEEPS = 20, 20
# A chain stays with the first good core that it finds, so one chain alone would look too sure.
# Chains are added until every probability has this standard error, or they have drawn so many
# vertices in each sweep. Large communities thus get two chains, and no community more than 25.
_STANDARD_ERROR, _MOST_VERTICES = 0.1, 2000
_CHAINS_FOR_AN_ERROR = 4
_LEAST_EXCESS = 0.01  # equal activities add about this share to the variance of the strengths
_LEAST_DISPERSION = 1e-3  # a shape without noise has the dispersion 0
_TAIL, _CORE = 0, 1
# The last two are the probability of the core in one chain, and its sum of squares over the chains.
_FLOATS = "strength", "to_core", "activity", "probability", "squares"
_VERTEX = np.dtype(
    [("block", np.int64), ("start", np.int64), *((name, np.float64) for name in _FLOATS)]
)
_SUMS = "count", "activity", "strength", "squares", "to_core"
_BLOCK = np.dtype([(name, np.float64) for name in (*_SUMS, "shape")])


class _Community(NamedTuple):
    indptr: Ints  # its slice
    neighbours: Ids
    weights: Ints
    mirrors: Ids
    first: int  # its first slot
    n_rows: int
    scale: float  # from a weight to a count that varies as a Poisson count does


def sample_core_probabilities(
    ranked: RankedCover, subgraphs: Subgraphs, fits: ShapeFits, seed: int, stop: Stop
) -> Floats:
    """For each slot. The chains start from the cores of `fits`; a block stays all core."""
    vertices = np.zeros(len(ranked.vertices), _VERTEX)
    vertices["start"] = ranked.find_cores(fits.shapes)
    dispersions = np.maximum(ranked.estimate_dispersions(*fits[2:]), _LEAST_DISPERSION)
    shaped = fits.area_pairs < ranked.pair_counts
    probabilities = as_floats(~shaped[owners_of(ranked.offsets)])
    graph = subgraphs.indptr, subgraphs.neighbours, subgraphs.weights, ranked.find_mirrors()
    _sample_each(
        graph,
        ranked.offsets,
        as_ints(ranked.dimensions.splits),
        shaped / dispersions / ranked.kind.edges.unit,
        vertices,
        stream(seed, 5),
        probabilities,
        stop,
    )
    return np.minimum(probabilities, 1)


@jit
def _sample_each(
    graph: tuple[Ints, Ids, Ints, Ids],
    offsets: Ints,
    splits: Ints,
    scales: Floats,
    vertices: Array,
    start: Stream,
    probabilities: Floats,
    stop: Stop,
) -> None:
    indptr, neighbours, weights, mirrors = graph
    blocks, rates = np.zeros((2, 2), _BLOCK), np.empty((2, 2))  # by side and block; by two blocks
    random = np.empty(1, np.uint64)
    for c in range(len(splits)):
        if scales[c] == 0:
            continue
        first, end = offsets[c], offsets[c + 1]
        rows, own = indptr[first : end + 1], vertices[first:end]
        community = _Community(
            rows, neighbours, weights, mirrors[first:end], first, splits[c], scales[c]
        )
        # Each community gets the same stream, so that its result does not depend on the others.
        random[0] = start[0]
        for v in range(len(own)):
            for entry in range(rows[v], rows[v + 1]):
                own[v]["strength"] += scales[c] * (weights[entry] if len(weights) else 1)
        sums, chains, is_done = probabilities[first:end], 0, False
        while not is_done and not stopped(stop):
            _run_chain(community, own, blocks, rates, random, stop)
            chains, variance = chains + 1, 0.0
            for v in range(len(own)):
                sums[v] += own[v]["probability"]
                own[v]["squares"] += own[v]["probability"] * own[v]["probability"]
                mean = sums[v] / chains
                variance = max(variance, own[v]["squares"] / chains - mean * mean)
            is_sure = chains >= _CHAINS_FOR_AN_ERROR and variance / chains <= _STANDARD_ERROR**2
            is_done = is_sure or (chains > 1 and chains * len(own) >= _MOST_VERTICES)
        for v in range(len(own)):
            sums[v] /= max(chains, 1)


@jit
def _run_chain(
    community: _Community, vertices: Array, blocks: Array, rates: Floats, random: Stream, stop: Stop
) -> None:
    for v in range(len(vertices)):
        vertex = vertices[v]
        vertex["block"], vertex["activity"] = vertex["start"], 1.0
        vertex["to_core"] = vertex["probability"] = 0.0
    for v in range(len(vertices)):
        _add_to_neighbours(community, vertices, v, vertices[v]["block"])
    for sweep in range(_FIRST_SWEEPS + _COUNTED_SWEEPS):
        if stopped(stop):
            return
        _measure_blocks(community, vertices, blocks)
        _estimate_rates(community, vertices, blocks, rates)
        share = (sweep >= _FIRST_SWEEPS) / _COUNTED_SWEEPS
        _sweep(community, vertices, blocks, rates, random, share)


@jit
def _add_to_neighbours(community: _Community, vertices: Array, v: int, sign: int) -> None:
    """Vertex v has entered the core, or with the sign -1 has left it."""
    indptr, neighbours, weights, _, first, _, scale = community
    for entry in range(indptr[v], indptr[v + 1]):
        weight = weights[entry] if len(weights) else 1
        vertices[neighbours[entry] - first]["to_core"] += sign * scale * weight


@jit
def _measure_blocks(community: _Community, vertices: Array, blocks: Array) -> None:
    """Sum up each block, scale its activities to the mean 1, and estimate their shape."""
    for side in range(2):
        for b in range(2):
            block = blocks[side, b]
            block["count"] = block["activity"] = block["to_core"] = 0.0
            block["strength"] = block["squares"] = 0.0
    for v in range(len(vertices)):
        vertex = vertices[v]
        block = blocks[int(v >= community.n_rows), vertex["block"]]
        block["count"] += 1
        block["activity"] += vertex["activity"]
        block["strength"] += vertex["strength"]
        block["squares"] += vertex["strength"] * vertex["strength"]
        block["to_core"] += vertex["to_core"]
    for v in range(len(vertices)):
        block = blocks[int(v >= community.n_rows), vertices[v]["block"]]
        vertices[v]["activity"] *= block["count"] / block["activity"]
    for side in range(2):
        for b in range(2):
            block = blocks[side, b]
            block["activity"], count = block["count"], max(block["count"], 1.0)
            # Strengths with the mean m have the variance m + m² / shape. One standard error is
            # taken off, or chance would make the activities uneven, and they would blur the blocks.
            mean = block["strength"] / count
            excess = block["squares"] / count - mean * mean - mean * (1 + math.sqrt(2 / count))
            if_equal = (1 + mean) / _LEAST_EXCESS
            block["shape"] = mean * mean / excess if excess * if_equal > mean * mean else if_equal


@jit
def _estimate_rates(community: _Community, vertices: Array, blocks: Array, rates: Floats) -> None:
    """Set rates[r, s] for the rows of block r and the columns of block s."""
    n_rows, columns = community.n_rows, int(community.n_rows < len(vertices))
    for r in range(2):
        for s in range(2):
            rates[r, s] = blocks[0, r]["activity"] * blocks[columns, s]["activity"]
    for v in range(n_rows):  # a node makes no pair with itself
        if not columns or community.mirrors[v] >= 0:
            own, other = vertices[v], vertices[community.mirrors[v] if columns else v]
            rates[own["block"], other["block"]] -= own["activity"] * other["activity"]
    # The prior is one edge, on as many pairs as the community has for each of its edges.
    pairs = rates[0, 0] + rates[0, 1] + rates[1, 0] + rates[1, 1]
    prior = pairs / (blocks[0, _TAIL]["strength"] + blocks[0, _CORE]["strength"])
    for r in range(2):
        for s in range(2):
            to_core = blocks[0, r]["to_core"]
            weight = max(to_core if s == _CORE else blocks[0, r]["strength"] - to_core, 0.0)
            share = 0.5 if r == s and not columns else 1.0  # such pairs were counted twice
            rates[r, s] = (1 + share * weight) / (prior + share * rates[r, s])
    if not columns:
        rates[_TAIL, _CORE] = rates[_CORE, _TAIL]
    # Without this order, the two blocks could become two communities.
    between = rates[_CORE, _TAIL], rates[_TAIL, _CORE]
    rates[_CORE, _CORE] = max(rates[_CORE, _CORE], between[0], between[1])
    rates[_TAIL, _TAIL] = min(rates[_TAIL, _TAIL], between[0], between[1])


@jit
def _sweep(
    community: _Community,
    vertices: Array,
    blocks: Array,
    rates: Floats,
    random: Stream,
    share: float,
) -> None:
    """Draw each vertex's block and activity, and add this share of its probability of the core."""
    n_rows, sides = community.n_rows, 1 + int(community.n_rows < len(vertices))
    for side in range(sides):
        tail, core, others = blocks[side, _TAIL], blocks[side, _CORE], blocks[sides - 1 - side]
        # The rates of this side's tail and core, each to the other side's tail and core.
        tail_tail, tail_core = rates[_TAIL, _TAIL], rates[side, 1 - side]
        core_tail, core_core = rates[1 - side, side], rates[_CORE, _CORE]
        by_tail, by_core = math.log(core_tail / tail_tail), math.log(core_core / tail_core)
        a, b, strength, by_strength = core["shape"], tail["shape"], -1.0, 0.0
        hub_to_tail, hub_to_core = _describe_hubs(core["count"], core["strength"], core["to_core"])
        for v in range(side * n_rows, len(vertices) if side else n_rows):
            vertex = vertices[v]
            if vertex["strength"] != strength:  # vertices of equal strength stand together
                strength = vertex["strength"]
                by_strength = _weigh_strength(a, strength) - _weigh_strength(b, strength)
            own = blocks[side, vertex["block"]]
            own["count"] -= 1
            own["activity"] -= vertex["activity"]
            of_tail, of_core = others[_TAIL]["activity"], others[_CORE]["activity"]
            if community.mirrors[v] >= 0:
                mirror = vertices[community.mirrors[v]]
                of_tail -= mirror["activity"] * (mirror["block"] == _TAIL)
                of_core -= mirror["activity"] * (mirror["block"] == _CORE)
            if_core = a + max(core_tail * of_tail + core_core * of_core, 0.0)
            if_tail = b + max(tail_tail * of_tail + tail_core * of_core, 0.0)
            log_odds = by_strength + by_tail * strength + (by_core - by_tail) * vertex["to_core"]
            log_odds += (b + strength) * math.log(if_tail) - (a + strength) * math.log(if_core)
            odds = math.exp(min(max(log_odds, -300.0), 300.0)) * (core["count"] + 1)
            probability = odds / (odds + tail["count"] + 1)
            to_core = vertex["to_core"]
            if to_core > hub_to_core and strength - to_core > hub_to_tail:
                probability = 1.0
            vertex["probability"] += share * probability
            block = int(uniform(random) < probability)
            if block != vertex["block"]:
                _add_to_neighbours(community, vertices, v, block - vertex["block"])
            drawn = draw_gamma(random, (a if block else b) + strength)
            vertex["block"], vertex["activity"] = block, drawn / (if_core if block else if_tail)
            own = blocks[side, block]
            own["count"] += 1
            own["activity"] += vertex["activity"]


@jit
def _describe_hubs(count: float, strength: float, to_core: float) -> tuple[float, float]:
    """The weights to the tail and to the core beyond which a vertex cannot be in the tail.

    A hub has the same mixture of neighbours as a tail vertex, so the model alone may take it for
    a very active one. But a vertex is no tail if it is clearly better linked to the tail than the
    core's members are, and not clearly worse to the core. Here "clearly" is one standard deviation.
    """
    if count == 0:
        return math.inf, math.inf
    inward, outward = max(to_core, 0.0) / count, max(strength - to_core, 0.0) / count
    return outward + math.sqrt(outward), inward - math.sqrt(inward)


@jit
def _weigh_strength(shape: float, strength: float) -> float:
    """The terms of a negative binomial log-likelihood that hold the shape but not the mean."""
    return shape * math.log(shape) + math.lgamma(shape + strength) - math.lgamma(shape)
