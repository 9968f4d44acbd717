"""Weighted and two-sided fits by trying every shape, cell by cell."""

import math
import statistics
from collections import Counter, defaultdict
from itertools import combinations, permutations, product

import numpy as np

from twins import corner, hyperbolic


def in_area(R, C, row_height, column_height, k, i, j):
    L, u, v = 2 * max(R, C), i - row_height, j - column_height
    a, b = R - 1 - row_height, C - 1 - column_height
    under = u * v * L * (L - 2 * k) + k * k * (u * b + v * a) <= k * k * a * b
    return (u <= 0) | (v <= 0) | under


def all_shapes(R, C):
    return product(range(-1, R - 1), range(-1, C - 1), range(max(R, C) + 1))


class Observed:
    """`value[u, v]` is the transformed weight of a pair, in both orders if undirected."""

    def __init__(self, G, weight=None, directed=False, rows=None):
        self.nodes, self.directed, self.rows = list(G), directed, rows
        sums = Counter()
        for u, v, data in G.edges(data=True):
            if u != v and (weight is None or data[weight] > 0):
                sums[(u, v) if directed else frozenset((u, v))] += data[weight] if weight else 1
        self.weighted = weight is not None and len({round(w, 9) for w in sums.values()}) > 1
        median = statistics.median(sums.values()) if sums else 1
        self.value = defaultdict(int)
        for pair, w in sums.items():
            for u, v in [pair] if directed else permutations(pair):
                exact = round(math.log2(1 + w / median) * 2**24) / 2**24
                self.value[u, v] = exact if self.weighted else 1

    @property
    def two_sided(self):
        return self.directed or self.rows is not None

    def sides(self, members):
        members = [u for u in self.nodes if u in set(members)]
        if self.rows is None:
            return members, members
        return [u for u in members if u in self.rows], [u for u in members if u not in self.rows]

    def pairs(self, members):
        rows, columns = self.sides(members)
        if not self.two_sided:
            return list(combinations(rows, 2))
        return [(u, v) for u in rows for v in columns if u != v]

    def keys(self, members):
        """For the rows and for the columns, the two keys of the ranking."""
        (rows, columns), value = self.sides(members), self.value
        out = {u: sum(value[u, v] for v in columns) for u in rows}
        into = {v: sum(value[u, v] for u in rows) for v in columns}
        return (
            {u: (out[u], sum(into[v] for v in columns if value[u, v])) for u in rows},
            {v: (into[v], sum(out[u] for u in rows if value[u, v])) for v in columns},
        )

    def rank(self, members):
        return [sorted(keys, key=keys.get, reverse=True) for keys in self.keys(members)]

    def likelihood(self, pairs):
        return self.score(sum(self.value[pair] for pair in pairs), len(pairs))

    def score(self, total, pairs):
        if not self.weighted:
            return hyperbolic.bernoulli(total, pairs)
        return total * math.log(total / pairs) if total > 0 else 0.0

    def area(self, members, shape):
        rows, columns = ({u: r for r, u in enumerate(side)} for side in self.rank(members))
        R, C = len(rows), len(columns)
        if self.two_sided:
            holds = in_area if len(shape) == 3 else corner.in_two_sided_area
            return [
                (u, v) for u, v in self.pairs(members) if holds(R, C, *shape, rows[u], columns[v])
            ]
        return [
            p
            for p in self.pairs(members)
            if hyperbolic.in_shape(R, shape, *sorted(map(rows.get, p)))
        ]

    def best_shape(self, members):
        """The log-likelihood and the shape's parameters."""
        pairs, (R, C) = self.pairs(members), map(len, self.sides(members))
        total = sum(self.value[pair] for pair in pairs)
        best = self.likelihood(pairs), (R - 1, C - 1, 0) if self.two_sided else (R - 1, R - 1)
        for shape in all_shapes(R, C) if self.two_sided else hyperbolic.all_shapes(R):
            area = self.area(members, shape)
            score = self.likelihood(area) + self.likelihood(set(pairs) - set(area))
            denser = sum(self.value[pair] for pair in area) * len(pairs) > total * len(area)
            if denser and score > best[0] + 1e-10:
                best = score, shape
        return best

    def regions(self, model, shapes):
        """The pairs of each region of the whole graph."""
        held, regions = set(), []
        areas = [self.area(model[c], shapes[c]) for c in model.precedence]
        rests = [self.pairs(model[c]) for c in model.precedence if model.background == "local"]
        for pairs in [*areas, *rests, self.pairs(self.nodes)]:
            regions.append(set(pairs) - held)
            held |= set(pairs)
        return regions

    def best_likelihood(self, members):
        """The likelihood of `best_shape` on arrays, for larger communities."""
        rows, columns = self.rank(members)
        R, C, possible = len(rows), len(columns), set(self.pairs(members))
        cells = [
            (i, j, self.value[u, v])
            for (i, u), (j, v) in product(enumerate(rows), enumerate(columns))
            if ((u, v) in possible if self.two_sided else i < j)
        ]
        i, j, values = map(np.array, zip(*cells, strict=True))
        total, score = values.sum(), self.score
        best = score(total, len(cells))
        for shape in all_shapes(R, C) if self.two_sided else hyperbolic.all_shapes(R):
            inside = (
                in_area(R, C, *shape, i, j)
                if self.two_sided
                else hyperbolic.in_area(R, *shape, i, j)
            )
            weight, pairs = values @ inside, inside.sum()
            if weight * len(cells) > total * pairs:
                best = max(best, score(weight, pairs) + score(total - weight, len(cells) - pairs))
        return best


def observe(G, options):
    rows = {u for u, side in G.nodes(data="bipartite") if side == 0}
    sides = rows if options.get("bipartite") else None
    return Observed(G, options.get("weight"), options.get("directed", False), sides)
