"""The code of docs/description-length.md, counted pair by pair, in bits."""

import math
from collections import Counter
from itertools import pairwise

import numpy as np

from nx_hypercom.models.codes.simple_graph import simple_graph_cost
from twins import corner, hyperbolic

CONCENTRATIONS = [2.0**power for power in range(-4, 7)]


def universal(count):
    bits, term = math.log2(2.865064), math.log2(count + 1)
    while term > 0:
        bits, term = bits + term, math.log2(term)
    return bits


def region(edges, pairs):
    return math.log2((pairs + 1) * math.comb(pairs, edges))


def urn(edges, n):
    """The cheapest concentration's cost, drawing one end after the other."""
    costs = []
    for concentration in CONCENTRATIONS:
        seen, bits = Counter(), universal(len(edges))
        for draw, node in enumerate(node for edge in edges for node in edge):
            bits -= math.log2((concentration + seen[node]) / (n * concentration + draw))
            seen[node] += 1
        costs.append(bits - math.log2(2 ** len(edges) * math.factorial(len(edges))))
    return min(costs)


def shape(n, gamma, height, *bend):
    """Which shape, and which of the rankings that give different areas."""
    area = hyperbolic.area_pairs(n, gamma, height, *bend)
    if len(area) == math.comb(n, 2):
        return 0.0
    linked = [
        frozenset(j for pair in area if i in pair for j in pair if j != i or i <= gamma)
        for i in range(n)
    ]
    orders = math.factorial(n) // math.prod(map(math.factorial, Counter(linked).values()))
    corners = math.comb(n + 2, 2) * len(corner.BENDS) if bend else 1
    return math.log2(len(hyperbolic.all_shapes(n)) * corners * orders)


def own_codes(G, community):
    """The costs of the community's whole subgraph as a block, as its shape and as an urn."""
    n, edges = len(community), list(G.subgraph(community).edges)
    pairs, area = math.comb(n, 2), hyperbolic.area_pairs(n, *hyperbolic.parameters(community))
    inside = sum(G.has_edge(community.nodes[i], community.nodes[j]) for i, j in area)
    shaped = region(inside, len(area)) + region(len(edges) - inside, pairs - len(area))
    return {
        "block": region(len(edges), pairs),
        "shape": shape(n, *hyperbolic.parameters(community)) + shaped,
        "urn": math.log2(len(CONCENTRATIONS)) + urn(edges, n),
    }


def membership(communities, n_nodes):
    bits, held = 1 + universal(len(communities)), set()
    disjoint = sum(map(len, communities)) == len(set().union(*communities))
    for nodes in map(set, communities):
        old = len(nodes & held)
        bits += universal(len(nodes)) + math.log2(math.comb(n_nodes - len(held), len(nodes) - old))
        if not disjoint:
            bits += math.log2((len(nodes) + 1) * math.comb(len(held), old))
        held |= nodes
    return bits - disjoint * math.log2(math.factorial(len(communities)))


def pairings(edges):
    return math.prod(range(1, 2 * edges, 2))


def degree_corrected(G, communities):
    """The edges' cost, with each community in turn pairing stubs that are still free."""
    free, untold = dict(G.degree), set(map(frozenset, G.edges))
    histogram = Counter(free.values())
    seen = sorted(histogram)
    bits = 1 + universal(0) + universal(len(seen))
    bits += sum(universal(b - a - 1) for a, b in pairwise([-1, *seen]))
    ways = math.comb(len(G) - 1, len(seen) - 1) if len(G) else 1
    ways *= math.factorial(len(G)) // math.prod(map(math.factorial, histogram.values()))
    for nodes in map(set, communities):
        stubs, own = sum(free[node] for node in nodes), {edge for edge in untold if edge <= nodes}
        ways *= (stubs // 2 + 1) * math.comb(stubs, 2 * len(own)) * pairings(len(own))
        untold -= own
        for node in (node for edge in own for node in edge):
            free[node] -= 1
    orders = math.prod(math.factorial(degree) for _, degree in G.degree)
    return bits + math.log2(ways * pairings(len(untold))) - math.log2(orders)


def description_length(G, model):
    first = {frozenset(model[c]): c for c in reversed(model.precedence) if len(model[c])}
    order = [c for c in model.precedence if c in first.values()]
    shapes, as_urn = list(map(hyperbolic.parameters, model)), dict.fromkeys(order, math.inf)
    for c in order if model.background == "local" else ():
        codes = own_codes(G, model[c])
        cheapest = min(codes, key=codes.get)
        shapes[c] = shapes[c] if cheapest == "shape" else (len(model[c]) - 1,) * 2
        as_urn[c] = codes["urn"] if cheapest == "urn" else math.inf
    regions = hyperbolic.regions(G, model, shapes, order)
    communities, bits = [model[c] for c in order], 0
    for c in order:
        parts = (hyperbolic.counts(G, regions[part, c]) for part in ("area", "remainder"))
        by_regions = shape(len(model[c]), *shapes[c]) + sum(region(*part) for part in parts)
        bits += math.log2(3) + min(by_regions, as_urn[c])
    rest = regions["background"]
    edges = [pair for pair in rest if G.has_edge(*pair)]
    costs = [region(len(edges), len(rest))] + ([urn(edges, len(G))] if edges else [])
    bits += math.log2(len(CONCENTRATIONS) + 1) + min(costs)
    if not communities:  # this third code has its own test
        third = simple_graph_cost(np.array([degree for _, degree in G.degree], int)) / math.log(2)
        bits = min(bits, third - membership([], len(G)))
    return membership(communities, len(G)) + min(bits, degree_corrected(G, communities))
