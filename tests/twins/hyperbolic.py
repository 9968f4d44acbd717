import math
from collections import defaultdict
from dataclasses import astuple
from fractions import Fraction
from itertools import combinations

import numpy as np

from twins import corner


def in_area(n, gamma, height, i, j):
    """The thesis's hyperbola with the fractions cleared; works on arrays too, for i < j."""
    D, P = n - 1 + height - 2 * gamma, gamma**2 - (n - 1) * height
    return (i <= gamma) & ((j <= gamma) | (D * (i * j - gamma**2) + P * (i + j - 2 * gamma) <= 0))


def parameters(community):
    """(γ, H), or (γ, H, bend) for a corner shape; with two sides, those of the shape's class."""
    return astuple(community.shape)[2 if hasattr(community, "rows") else 1 :]


def in_shape(n, shape, i, j):
    return (in_area if len(shape) == 2 else corner.in_area)(n, *shape, i, j)


def area_pairs(n, *shape):
    return [(i, j) for i, j in combinations(range(n), 2) if in_shape(n, shape, i, j)]


def all_shapes(n):
    return [(g, h) for g in range(n) for h in range(g + 1) if 2 * g <= n - 1 + h]


def power_law_shapes(n):
    found = set()
    for eighths in range(9, 8 * n * n + 8, 2):  # odd eighths never fall on a rounding tie
        theta = Fraction(eighths, 8)
        gamma = min(round(math.sqrt(theta)) - 1, n - 1)
        found.add((gamma, min(gamma, max(0, 2 * gamma - n + 1, round(theta / n) - 1))))
    return sorted(found)


def bernoulli(edges, pairs):
    return sum(count * math.log(count / pairs) for count in (edges, pairs - edges) if count)


def rank(G, members):
    members = set(members)
    inside = {u: [v for v in G[u] if v in members and v != u] for u in G if u in members}
    return sorted(inside, key=lambda u: (-len(inside[u]), -sum(len(inside[v]) for v in inside[u])))


def best_shape(G, nodes, family=all_shapes):
    """(log-likelihood, gamma, height) by trying every shape."""
    n = len(nodes)
    i, j = np.triu_indices(n, 1)
    linked = np.array([G.has_edge(nodes[a], nodes[b]) for a, b in zip(i, j, strict=True)], bool)
    edges, pairs = int(linked.sum()), len(linked)
    best = (bernoulli(edges, pairs), n - 1, n - 1)
    for gamma, height in family(n):
        inside = in_area(n, gamma, height, i, j)
        e, a = int(linked[inside].sum()), int(inside.sum())
        score = bernoulli(e, a) + bernoulli(edges - e, pairs - a)
        if e * (pairs - a) > (edges - e) * a and score > best[0] + 1e-10:
            best = (score, gamma, height)
    return best


def regions(G, model, shapes=None, precedence=None):
    """The pairs of each region, found pair by pair."""
    shapes = shapes or list(map(parameters, model))
    ranks = [{node: r for r, node in enumerate(c.nodes)} for c in model]
    found = defaultdict(list)
    for u, v in combinations(G, 2):
        both = [c for c in precedence or model.precedence if u in ranks[c] and v in ranks[c]]
        claims = [
            ("area", c)
            for c in both
            if in_shape(len(ranks[c]), shapes[c], *sorted((ranks[c][u], ranks[c][v])))
        ]
        if model.background == "local":
            claims += [("remainder", c) for c in both]
        found[claims[0] if claims else "background"].append((u, v))
    return found


def counts(G, pairs):
    return sum(G.has_edge(*pair) for pair in pairs), len(pairs)


def whole_likelihood(G, model, shapes=None):
    return sum(bernoulli(*counts(G, pairs)) for pairs in regions(G, model, shapes).values())
