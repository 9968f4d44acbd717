"""The most likely hyperbola of an undirected community, exactly, by branch and bound.

Raising γ or H only adds pairs to the area. So no shape in a box of (γ, H) has more weight
than the box's top corner, or fewer pairs than its bottom corner, and among areas denser
than the rest the likelihood of those two counts bounds the box. A box shares one corner with
its parent. It counts the edges of the other row by row or, once few edges are left between
the corners, from a list of just that band. Without weights, each edge weighs 1.
"""

import numpy as np

from nx_hypercom.containers.arrays import Array, Ids, Ints, boolean, int64
from nx_hypercom.containers.bisect import first_at_least
from nx_hypercom.fit.search.band import Band, narrow_band, weigh_marked
from nx_hypercom.models.edges import (
    dense_likelihood,
    region_likelihood,
    rounding_error,
    split_likelihood,
)
from nx_hypercom.models.family import BLOCK, HYPERBOLIC
from nx_hypercom.models.hyperbola import (
    area,
    area_at_least,
    height_range,
    holds,
    row_end,
)
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.runtime.interrupt import Stop, stopped
from nx_hypercom.runtime.jit import jit

# A box of shapes, from its bottom corner (γ, H) = (g0, h0) to its top corner (g1, h1).
_BOX = np.dtype(
    [
        *((corner, np.int64) for corner in ("g0", "h0", "g1", "h1")),
        ("bottom_edges", np.int64),
        ("top_edges", np.int64),
        ("bottom_weight", np.int64),
        ("top_weight", np.int64),
        ("bottom_pairs", np.float64),  # a lower bound
        ("listed", np.int64),  # whether the edges between the corners are in the band's list
    ]
)

# Depth first finds good shapes late. A rough pass, which drops every box that cannot raise
# the best gain by this share, gives the exact pass a near-optimal shape to prune with.
_SLACKS = (0.1, 0.0)
_ROUGH_FROM = 64  # members; a smaller search ends before the rough pass would pay
_EDGES_PER_ROW = 16  # about this many listed edges cost as much to test as one row
_EXACT_IN_FLOATS = 200_000  # members; their cube is below 2⁵³
_STACK = 80  # above the halvings of two 31-bit sides

Models = tuple[int, int]  # the numbers of the family of shapes and of the edge model
Scratch = tuple[Ints, Array, Ints, Array]  # the band's keys, marks and weights, and the boxes


def make_scratch(edges: int, weighted: bool) -> Scratch:
    """Room to search a community of at most so many edges."""
    weights = np.empty(edges if weighted else 0, np.int64)
    return np.empty(edges, np.int64), np.empty(edges, np.bool_), weights, np.empty(_STACK, _BOX)


allocate_scratch = jit(make_scratch)  # for other kernels


def search_symmetric(ranked: RankedCover, family: int, shapes: Ints, stop: Stop) -> None:
    """Write each community's best (γ, H) into `shapes`."""
    models = family, ranked.kind.edges.number
    scratch = make_scratch(int(ranked.edge_counts.max(initial=0)), ranked.kind.weighted)
    _search_each(
        ranked.offsets,
        ranked.rows,
        ranked.partners,
        ranked.sum_weights(),
        models,
        scratch,
        shapes,
        stop,
    )


@jit
def _search_each(
    offsets: Ints,
    rows: Ints,
    partners: Ids,
    sums: Ints,
    models: Models,
    scratch: Scratch,
    shapes: Ints,
    stop: Stop,
) -> None:
    for c in range(len(offsets) - 1):
        own = rows[offsets[c] : offsets[c + 1] + 1]
        weight = weigh_entries(sums, own[0], own[-1])
        pairs = area(len(own) - 1, len(own) - 2, len(own) - 2)  # of the block
        shapes[0, c], shapes[1, c] = best_shape(
            own, partners, sums, models, weight, pairs, scratch, stop
        )
        shapes[-1, c] = models[0] if shapes[1, c] < len(own) - 2 else BLOCK


@jit
def weigh_entries(sums: Ints, start: int, end: int) -> int:
    """`sums` is `RankedCover.sum_weights`."""
    return sums[end] - sums[start] if len(sums) else end - start


@jit
def _row_cut(rows: Ints, partners: Ids, gamma: int, height: int, i: int) -> int:
    """The first entry of row i that lies outside the area."""
    last = row_end(len(rows) - 1, gamma, height, i)
    # Partners are distinct, so no more than last - i of them can be inside.
    return first_at_least(partners, rows[i], min(rows[i + 1], rows[i] + last - i), last + 1)


@jit
def _count_inside(
    rows: Ints, partners: Ids, sums: Ints, gamma: int, height: int
) -> tuple[int, int]:
    """The edges in the area, and their weight."""
    edges, weight = rows[height + 1] - rows[0], weigh_entries(sums, rows[0], rows[height + 1])
    for i in range(height + 1, gamma):
        end = _row_cut(rows, partners, gamma, height, i)
        edges += end - rows[i]
        if len(sums):
            weight += sums[end] - sums[rows[i]]
    return edges, weight if len(sums) else edges


@jit
def _list_band(
    rows: Ints, partners: Ids, sums: Ints, box: tuple[int, int, int, int], band: Band
) -> None:
    """List the edges that a box's top corner holds and its bottom corner does not."""
    (g0, h0, g1, h1), (keys, weights), count = box, band, 0
    for i in range(h0 + 1, g1 + 1):
        start, end = _row_cut(rows, partners, g0, h0, i), _row_cut(rows, partners, g1, h1, i)
        for entry in range(start, end):
            keys[count] = int64(i) << 32 | int64(partners[entry])
            if len(sums):
                weights[count] = sums[entry + 1] - sums[entry]
            count += 1


@jit
def _mark_inside(keys: Ints, marks: Array, length: int, n: int, gamma: int, height: int) -> int:
    """Mark the edges of the band that a shape holds, and count them."""
    count = 0
    if n <= _EXACT_IN_FLOATS:  # `holds`, in a form that the CPU does for several edges at once
        a, b, corner = float(gamma - height), float(n - 1 - gamma), float(gamma)
        for edge in range(length):
            key = keys[np.uint64(edge)]
            u, v = corner - np.int32(key >> 32), np.int32(key & 0x7FFFFFFF) - corner
            inside = (u >= 0) & ((v <= 0) | ((a * b - (b - a) * u) * v <= a * b * u))
            marks[np.uint64(edge)] = inside
            count += int(inside)
        return count
    for edge in range(length):
        marks[edge] = holds(n, gamma, height, keys[edge] >> 32, keys[edge] & 0x7FFFFFFF)
        count += int(marks[edge])
    return count


@jit
def _halve(n: int, family: int, g0: int, h0: int, g1: int, h1: int) -> tuple[int, int, int, int]:
    """Cut a box in two; return the lower half's top corner and the upper half's bottom corner."""
    middle = (h0 + h1) // 2
    by_height = (min(g1, (n - 1 + middle) // 2), middle, max(g0, middle + 1), middle + 1)
    if g0 == g1:
        return by_height
    middle = (g0 + g1) // 2
    top, bottom = height_range(n, middle, family)[1], height_range(n, middle + 1, family)[0]
    by_gamma = (middle, min(h1, top), middle + 1, max(h0, bottom))
    if h0 == h1 or family != HYPERBOLIC:
        return by_gamma
    return by_height if _undecided_pairs(n, by_height) < _undecided_pairs(n, by_gamma) else by_gamma


@jit
def _undecided_pairs(n: int, cut: tuple[int, int, int, int]) -> float:
    """About how many pairs a cut leaves undecided in both halves."""
    return area_at_least(n, cut[0], cut[1]) - area_at_least(n, cut[2], cut[3])


@jit
def _push(
    stack: Array,
    top: int,
    corners: tuple[int, int, int, int],
    known: tuple[int, int, int, int],
    pairs: float,
    listed: bool,
) -> None:
    box = stack[top]
    box["g0"], box["h0"], box["g1"], box["h1"] = corners
    box["bottom_edges"], box["top_edges"], box["bottom_weight"], box["top_weight"] = known
    box["bottom_pairs"], box["listed"] = pairs, listed


@jit
def best_shape(
    rows: Ints,
    partners: Ids,
    sums: Ints,
    models: Models,
    all_weight: int,
    all_pairs: int,
    scratch: Scratch,
    stop: Stop,
) -> tuple[int, int]:
    """The best (γ, H) for the community whose slice of `RankedCover.rows` is given.

    The area competes with the rest of `all_pairs`, which may reach beyond the community.
    The block wins unless a denser area beats it; other ties go to the least (γ, H).
    """
    n, (family, model) = len(rows) - 1, models
    edges, last, block = rows[n] - rows[0], n - 1, area(n, n - 1, n - 1)
    own_weight, heaviest = weigh_entries(sums, rows[0], rows[n]), 1
    for entry in range(rows[0], rows[n] if len(sums) else 0):
        heaviest = max(heaviest, sums[entry + 1] - sums[entry])
    if (
        family == BLOCK
        or n < 3
        or edges == 0
        or (edges == block and own_weight == heaviest * edges)
    ):
        return last, last
    keys, marks, weights, stack = scratch

    whole = (float(all_weight), float(all_pairs), model)
    uniform, rounding = region_likelihood(model, whole[0], whole[1]), rounding_error(whole)
    best = split_likelihood(float(own_weight), float(block), whole) + rounding
    best_gamma = best_height = -1  # the block, which no tie displaces
    for slack in _SLACKS:
        if slack > 0 and n < _ROUGH_FROM:
            continue
        top, zero = 1, int64(0)
        _push(
            stack,
            zero,
            (zero, zero, last, last),
            (zero, edges, zero, own_weight),
            0.0,
            boolean(False),
        )
        # A lower half is popped right after its parent, and differs from it in the top corner.
        new_top = False
        while top > 0 and not stopped(stop):
            top -= 1
            box = stack[top]
            g0, h0, g1, h1 = box["g0"], box["h0"], box["g1"], box["h1"]
            bottom_edges, top_edges = box["bottom_edges"], box["top_edges"]
            bottom_weight, top_weight = box["bottom_weight"], box["top_weight"]
            bottom_pairs, listed = box["bottom_pairs"], box["listed"] > 0
            gamma, height = (g1, h1) if new_top else (g0, h0)
            length = top_edges - bottom_edges
            if listed:
                inside = weight = bottom_edges + _mark_inside(keys, marks, length, n, gamma, height)
                if len(sums):
                    weight = bottom_weight + weigh_marked(weights, marks, length)
            else:
                inside, weight = _count_inside(rows, partners, sums, gamma, height)
            pairs = max(area_at_least(n, gamma, height), float(inside))
            if new_top:
                top_edges, top_weight = inside, weight
            else:
                bottom_edges, bottom_weight, bottom_pairs = inside, weight, pairs

            if dense_likelihood(float(weight), pairs, whole) >= best - rounding:
                score = dense_likelihood(float(weight), float(area(n, gamma, height)), whole)
                earlier = gamma < best_gamma or (gamma == best_gamma and height < best_height)
                if score > best or (score == best and earlier):
                    best, best_gamma, best_height = score, gamma, height

            # More weight needs more pairs, since none holds more than the heaviest edge.
            pairs = bottom_pairs + (top_weight - bottom_weight) / heaviest
            bound = dense_likelihood(float(top_weight), pairs, whole)
            if (g0 == g1 and h0 == h1) or bound < best + slack * (best - uniform) - rounding:
                new_top = False
                continue
            if listed:
                narrow_band((keys, weights), marks, length, new_top)
            elif top_edges - bottom_edges < _EDGES_PER_ROW * (g1 - h0):
                _list_band(rows, partners, sums, (g0, h0, g1, h1), (keys, weights))
                listed = True
            cut = _halve(n, family, g0, h0, g1, h1)
            known = bottom_edges, top_edges, bottom_weight, top_weight
            _push(stack, top, (cut[2], cut[3], g1, h1), known, bottom_pairs, listed)
            _push(stack, top + 1, (g0, h0, cut[0], cut[1]), known, bottom_pairs, listed)
            top, new_top = top + 2, True
    return (last, last) if best_gamma < 0 else (best_gamma, best_height)
