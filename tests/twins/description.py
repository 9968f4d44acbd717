"""The code of docs/detection.md, counted pair by pair for disjoint communities, in bits."""

import math
from collections import Counter

from twins import hyperbolic

SPREADS = [2.0**power for power in range(-4, 7)]


def universal(count):
    bits, term = math.log2(2.865064), math.log2(count + 1)
    while term > 0:
        bits, term = bits + term, math.log2(term)
    return bits


def region(edges, pairs):
    return math.log2((pairs + 1) * math.comb(pairs, edges))


def urn(edges, n):
    """The cheapest spread's cost, drawing one end after the other."""
    costs = []
    for spread in SPREADS:
        seen, bits = Counter(), universal(len(edges))
        for draw, node in enumerate(node for edge in edges for node in edge):
            bits -= math.log2((spread + seen[node]) / (n * spread + draw))
            seen[node] += 1
        costs.append(bits - math.log2(2 ** len(edges) * math.factorial(len(edges))))
    return min(costs)


def subgraph(G, community):
    n, edges = len(community), list(G.subgraph(community).edges)
    pairs, area = math.comb(n, 2), hyperbolic.area_pairs(n, community.gamma, community.height)
    costs = [region(len(edges), pairs), math.log2(len(SPREADS)) + urn(edges, n)]
    if len(area) < pairs:
        inside = sum(G.has_edge(community.nodes[i], community.nodes[j]) for i, j in area)
        linked = [
            {j for pair in area if i in pair for j in pair if j != i or i <= community.gamma}
            for i in range(n)
        ]
        orders = math.factorial(n) // math.prod(
            map(math.factorial, Counter(map(frozenset, linked)).values())
        )
        shape = math.log2(len(hyperbolic.all_shapes(n))) + math.log2(orders)
        costs.append(
            shape + region(inside, len(area)) + region(len(edges) - inside, pairs - len(area))
        )
    return math.log2(3) + min(costs)


def description_length(G, model):
    communities = [c for c in model if len(c)]
    bits, free = (
        1 + universal(len(communities)) - math.log2(math.factorial(len(communities))),
        len(G),
    )
    for community in communities:
        bits += universal(len(community)) + math.log2(math.comb(free, len(community)))
        bits += subgraph(G, community)
        free -= len(community)
    rest = hyperbolic.regions(G, model)["background"]
    edges = [pair for pair in rest if G.has_edge(*pair)]
    costs = [region(len(edges), len(rest))] + ([urn(edges, len(G))] if edges else [])
    return bits + math.log2(len(SPREADS) + 1) + min(costs)
