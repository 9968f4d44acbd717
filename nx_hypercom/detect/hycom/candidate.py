"""One HyCoM community under construction, with counts kept up to date as nodes come and go.

Members stand in order of internal degree. An edge between ranks i < j (from 1) is tallied under
its product i·j and under its row i, so the edges of any power-law area i·j ≤ θ, or of any
number of full rows, are partial sums. A change of degree by one is a single swap of ranks.
"""

import math
from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Ids, Ints, boolean, int64
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.runtime.jit import jit

SIZE, EDGES, THETA, COVERED, SWAPS = range(5)
_PARAMETER_BITS = 32
_PATIENCE = 50  # Δ of the paper: rejections in a row that end the growth


class Candidate(NamedTuple):
    indptr: Ints
    indices: Ids
    inner: Ids  # laid out like `indices`: each member's neighbours among the members
    degree: Ids  # how many of those
    rank: Ids  # from 1; 0 outside
    order: Ids  # the node of each rank
    above: Ids  # for each degree, the members with a higher one
    by_product: Ids
    by_row: Ids
    swaps: Ids  # since the last decision, to take it back exactly
    counts: Ints


def new_candidate(indptr: Ints, indices: Ids) -> Candidate:
    n, entries = len(indptr) - 1, len(indices)
    degree, rank, order, above, by_row = np.zeros((5, n + 2), np.int32)
    # An area of E pairs has θ ≤ 2E + n; greater products share the last cell.
    by_product, inner = np.zeros(entries + n + 8, np.int32), np.empty(entries, np.int32)
    swaps, counts = np.empty((3 * n + 8, 2), np.int32), np.zeros(5, np.int64)
    return Candidate(
        indptr, indices, inner, degree, rank, order, above, by_product, by_row, swaps, counts
    )


@jit
def _tally(c: Candidate, i: int, j: int, sign: int) -> None:
    c.by_product[min(i * j, len(c.by_product) - 1)] += sign
    c.by_row[min(i, j)] += sign
    c.counts[COVERED] += sign * (i * j <= c.counts[THETA])


@jit
def _swap(c: Candidate, i: int, j: int) -> None:
    indptr, inner, degree, rank, order = c.indptr, c.inner, c.degree, c.rank, c.order
    by_product, by_row, theta, last = c.by_product, c.by_row, c.counts[THETA], len(c.by_product) - 1
    covered = 0
    for old, new in ((i, j), (j, i)):
        node = order[old]
        for entry in range(indptr[node], indptr[node] + degree[node]):
            other = int(rank[inner[entry]])
            if other != new:
                by_product[min(old * other, last)] -= 1
                by_product[min(new * other, last)] += 1
                by_row[min(old, other)] -= 1
                by_row[min(new, other)] += 1
                covered += int(new * other <= theta) - int(old * other <= theta)
    c.counts[COVERED] += covered
    order[i], order[j] = order[j], order[i]
    rank[order[i]], rank[order[j]] = i, j


@jit
def _move(c: Candidate, node: int, to: int) -> None:
    at = int64(c.rank[node])
    if at != to:
        c.swaps[c.counts[SWAPS], 0], c.swaps[c.counts[SWAPS], 1] = at, to
        c.counts[SWAPS] += 1
        _swap(c, at, int64(to))


@jit
def _link(c: Candidate, node: int, sign: int) -> None:
    """Add or remove the edges of a node that has a rank; no rank changes."""
    indptr, inner, degree, rank = c.indptr, c.inner, c.degree, c.rank
    for entry in range(indptr[node], indptr[node + 1]):
        other = c.indices[entry]
        if rank[other] == 0:
            continue
        _tally(c, int64(rank[node]), int64(rank[other]), sign)
        c.counts[EDGES] += sign
        at = indptr[other] + degree[other]
        if sign > 0:
            inner[at], inner[indptr[node] + degree[node]] = node, other
        else:
            found = at - 1
            while inner[found] != node:
                found -= 1
            inner[found] = inner[at - 1]
        degree[other] += sign
        degree[node] += sign


@jit
def _shift_buckets(c: Candidate, node: int, sign: int, reorder: bool) -> None:
    """Follow the degrees of a linked node and its neighbours one step up or down."""
    own = c.degree[node]
    for step in range(2 * own):
        # The node itself rises last and sinks first, so that the order holds throughout.
        position = step if sign > 0 else 2 * own - 1 - step
        member = c.inner[c.indptr[node] + position] if position < own else np.int32(node)
        level = c.degree[member] - 1 if position < own else position - own
        if reorder:
            _move(c, int64(member), int64(c.above[level] + (sign > 0)))
        c.above[level] += sign


@jit
def _enter(c: Candidate, node: int, reorder: bool) -> None:
    c.counts[SIZE] += 1
    c.order[c.counts[SIZE]], c.rank[node] = node, c.counts[SIZE]
    _link(c, node, int64(1))
    _shift_buckets(c, node, int64(1), reorder)


@jit
def _leave(c: Candidate, node: int, reorder: bool) -> None:
    _shift_buckets(c, node, int64(-1), reorder)
    _move(c, node, c.counts[SIZE])
    _link(c, node, int64(-1))
    c.rank[node] = 0
    c.counts[SIZE] -= 1


@jit
def _take_back(c: Candidate) -> None:
    for swap in range(c.counts[SWAPS] - 1, -1, -1):
        _swap(c, int64(c.swaps[swap, 0]), int64(c.swaps[swap, 1]))


@jit
def _power_law_area(n: int, theta: int) -> int:
    pairs, i = 0, 1
    while i < n and i * (i + 1) <= theta:
        pairs += min(n, theta // i) - i
        i += 1
    return pairs


@jit
def best_area(c: Candidate) -> tuple[int, int, int]:
    """Edges, pairs, and full rows (0 for the power law) of the area with the fewest errors."""
    n, edges, counts = c.counts[SIZE], c.counts[EDGES], c.counts
    # As in the paper, the power law holds as many pairs as there are edges.
    low, high = 0, 2 * edges + n
    while high - low > 1:
        middle = (low + high) // 2
        low, high = (middle, high) if _power_law_area(n, middle) < edges else (low, middle)
    while counts[THETA] < high:
        counts[THETA] += 1
        counts[COVERED] += c.by_product[counts[THETA]]
    while counts[THETA] > high:
        counts[COVERED] -= c.by_product[counts[THETA]]
        counts[THETA] -= 1
    best, inside, pairs = (counts[COVERED], _power_law_area(n, high), 0), 0, 0
    for row in range(1, n):
        inside, pairs = inside + c.by_row[row], pairs + n - row
        if pairs > 2 * edges:
            break
        if 2 * inside - pairs > 2 * best[0] - best[1]:
            best = (inside, pairs, row)
    return best


@jit
def gain_in_bits(c: Candidate) -> float:
    """The paper's description cost without this community, less that with it."""
    inside, pairs, _ = best_area(c)
    n, node_bits = c.counts[SIZE], math.log2(len(c.indptr) - 1)
    model = (n + 1) * node_bits + _PARAMETER_BITS + 2 * math.log2(max(n, 1))
    return 2 * node_bits * (2 * inside - pairs) - model


@jit
def grow(c: Candidate, newcomers: Ids, forced: int, stop: Stop) -> int:
    """Let nodes in one by one, the first `forced` of them untested; return how many stayed."""
    best, stayed, misses = gain_in_bits(c), 0, 0
    for node in newcomers:
        if misses >= _PATIENCE or stopped(stop):
            break
        c.counts[SWAPS] = 0
        _enter(c, int64(node), boolean(True))
        saved = gain_in_bits(c)
        if saved > best or stayed < forced:
            best, stayed, misses = saved, stayed + 1, 0
        else:
            _take_back(c)
            _leave(c, int64(node), boolean(False))
            misses += 1
    return stayed


@jit
def prune(c: Candidate, members: Ids, stop: Stop) -> int:
    """Let each member go if that shortens the description; return how many left."""
    best, left = gain_in_bits(c), 0
    for node in members:
        if c.counts[SIZE] <= 2 or stopped(stop):
            break
        c.counts[SWAPS] = 0
        _leave(c, int64(node), boolean(True))
        saved = gain_in_bits(c)
        if saved > best:
            best, left = saved, left + 1
        else:
            _enter(c, int64(node), boolean(False))
            _take_back(c)
    return left
