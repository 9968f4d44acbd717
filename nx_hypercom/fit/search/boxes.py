"""Branch and bound over boxes of shapes, for any family whose area grows with each parameter.

No shape in a box has more weight than the box's top corner, or fewer pairs than its bottom corner,
so the likelihood of those two counts bounds the box. A half of a box shares one corner with its
parent. The edges between the two corners, the *band*, are kept in a list, and the family's search
marks those that lie in the new corner. In a directed graph a node's own cell is no pair: it is
listed among the edges as a *hole*, without weight.

A family's search takes each box from `open_box`, reports its new corner to `note_top` or
`note_bottom`, and calls `split_box` if `may_lead` still holds.
"""

from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Ids, Ints, int64
from nx_hypercom.fit.search.band import narrow_band
from nx_hypercom.models.edges import Whole, dense_likelihood, region_likelihood, rounding_error
from nx_hypercom.runtime.jit import jit

HOLE = 1 << 31  # marks a key
_BOX = np.dtype(
    [
        *(
            (f"{at}_{name}", np.int64)
            for at in ("bottom", "top")
            for name in ("weight", "excess", "holes")
        ),
        *((name, np.int64) for name in ("length", "is_lower")),
        ("bottom_pairs", np.float64),  # a lower bound
    ]
)
_STATE = np.dtype(
    [
        *((name, np.int64) for name in ("top", "passes", "found", "model")),
        *((name, np.int64) for name in ("length", "weight", "holes", "heaviest")),  # of the list
        *((name, np.int64) for name in ("mean", "excess")),  # the list's weight above that mean
        *((name, np.float64) for name in ("all_weight", "all_pairs", "uniform", "rounding")),
        *((name, np.float64) for name in ("best", "slack")),
    ]
)
_DEPTH = 128  # above the halvings of four sides of 28 bits and one of 6
# Depth first finds good shapes late. Rough passes, which drop every box that cannot raise the
# best gain by this share, give the exact pass a near-optimal shape to prune with.
# Each has the number of edges below which the search ends before that pass would pay.
_PASSES = ((0.3, 100), (0.03, 50_000), (0.0, 0))
LOW, HIGH = 0, 1


class BoxSearch(NamedTuple):
    """Room for the search of one community after another."""

    keys: Ints  # the `pair_keys` of each listed cell's row and column
    weights: Ints  # empty without weights
    marks: Array
    corners: Ints  # for each box on the stack, the parameters of its LOW and its HIGH corner
    boxes: Array
    limits: Ints  # the two corners of the box of all shapes
    best: Ints  # the parameters of the best shape so far
    state: Array  # one record


def make_search(cells: int, weighted: bool, n_parameters: int) -> BoxSearch:
    """For communities that list at most so many cells."""
    return BoxSearch(
        np.empty(cells, np.int64),
        np.empty(cells * weighted, np.int64),
        np.empty(cells, np.bool_),
        np.empty((_DEPTH, 2, n_parameters), np.int64),
        np.empty(_DEPTH, _BOX),
        np.empty((2, n_parameters), np.int64),
        np.empty(n_parameters, np.int64),
        np.zeros(1, _STATE),
    )


@jit
def list_cells(
    search: BoxSearch, rows: Ints, partners: Ids, weights: Ints, mirrors: Ids, first_column: int
) -> None:
    """List the edges and the holes of a community, given its slices of `rows` and `mirrors`."""
    keys, own, state = search.keys, search.weights, search.state[0]
    count = holes = total = heaviest = 0
    for i in range(len(rows) - 1):
        for entry in range(rows[i], rows[i + 1]):
            keys[count] = int64(i) << 32 | int64(partners[entry] - first_column)
            if len(own):
                own[count] = weights[entry]
                total, heaviest = total + weights[entry], max(heaviest, weights[entry])
            count += 1
        if i < first_column and mirrors[i] >= 0:
            keys[count] = int64(i) << 32 | int64(mirrors[i] - first_column) | HOLE
            if len(own):
                own[count] = 0
            count, holes = count + 1, holes + 1
    state["length"], state["holes"] = count, holes
    state["weight"], state["heaviest"] = total if len(own) else count - holes, max(heaviest, 1)


@jit
def start_search(search: BoxSearch, whole: Whole, to_beat: float, rough: bool) -> None:
    """Look for the best shape whose area, as a part of `whole`, is more likely than `to_beat`.

    A search that will be offered a good shape at the start needs no `rough` passes.
    """
    state = search.state[0]
    state["all_weight"], state["all_pairs"], state["model"] = whole
    state["uniform"] = region_likelihood(whole[2], whole[0], whole[1])
    state["rounding"] = rounding_error(whole)
    state["best"], state["found"], state["top"] = to_beat + state["rounding"], 0, 0
    is_even = state["weight"] == 0 or whole[0] == state["heaviest"] * whole[1]
    state["passes"] = len(_PASSES) if is_even else 0 if rough else len(_PASSES) - 1
    state["mean"] = int(whole[0] / max(whole[1], 1.0)) + 1
    state["excess"] = 0
    for at in range(min(state["length"], len(search.weights))):
        state["excess"] += max(search.weights[at] - state["mean"], 0)


@jit
def open_box(search: BoxSearch) -> bool:
    """Open the next box, which stands at the "top" of the stack; say if there was one."""
    state = search.state[0]
    while state["top"] == 0:
        if state["passes"] == len(_PASSES):
            return False
        state["slack"], least = _PASSES[state["passes"]]
        state["passes"] += 1
        if state["length"] >= least:
            for k in range(len(search.best)):
                search.corners[0, LOW, k] = search.limits[LOW, k]
                search.corners[0, HIGH, k] = search.limits[HIGH, k]
            box = search.boxes[0]
            box["length"], box["top_weight"] = state["length"], state["weight"]
            box["bottom_weight"] = box["bottom_excess"] = box["bottom_holes"] = 0
            box["top_excess"] = state["excess"]
            box["top_holes"], box["bottom_pairs"], box["is_lower"] = state["holes"], 0.0, 1
            state["top"] = 1
    state["top"] -= 1
    return True


@jit
def score_area(search: BoxSearch, weight: float, pairs: float) -> float:
    state = search.state[0]
    return dense_likelihood(
        weight, pairs, (state["all_weight"], state["all_pairs"], state["model"])
    )


@jit
def may_lead(search: BoxSearch, cells: float) -> bool:
    """Whether the open box can hold the best shape, if its bottom corner has at least `cells`."""
    state = search.state[0]
    box, best = search.boxes[state["top"]], state["best"]
    added, heaviest = box["top_weight"] - box["bottom_weight"], state["heaviest"]
    # More weight needs more pairs, since none holds more than the heaviest edge.
    pairs = max(box["bottom_pairs"] + added / heaviest, cells - box["top_holes"])
    needed = best + state["slack"] * (best - state["uniform"]) - state["rounding"]
    if added == 0 or score_area(search, float(box["top_weight"]), pairs) < needed:
        return False
    # Nor do the added pairs hold more than the mean each, and the band's excess over the mean.
    # The two limits make a polygon, and the likelihood is greatest at one of its vertices.
    excess, mean = box["top_excess"] - box["bottom_excess"], state["mean"]
    if cells > 0 or len(search.weights) == 0 or heaviest <= mean:
        return True
    steep, flat = excess / (heaviest - mean), (added - excess) / mean
    first = score_area(search, box["bottom_weight"] + heaviest * steep, box["bottom_pairs"] + steep)
    second = score_area(search, float(box["top_weight"]), box["bottom_pairs"] + flat)
    return max(first, second) >= needed


@jit
def weigh_cells(search: BoxSearch, length: int, edges: int) -> tuple[int, int]:
    """The weight of the marked cells, of which so many are edges; and its excess over the mean."""
    weights, marks, mean = search.weights, search.marks, search.state[0]["mean"]
    if len(weights) == 0:
        return edges, edges
    total = excess = 0
    for at in range(length):
        weight = weights[np.uint64(at)] * marks[np.uint64(at)]
        total, excess = total + weight, excess + max(weight - mean, 0)
    return total, excess


@jit
def note_top(search: BoxSearch, count: int, holes: int) -> None:
    """The top corner holds the marked cells, of which there are so many."""
    box = search.boxes[search.state[0]["top"]]
    weight, excess = weigh_cells(search, box["length"], count - holes)
    box["top_weight"], box["top_excess"] = (
        box["bottom_weight"] + weight,
        box["bottom_excess"] + excess,
    )
    box["top_holes"] = box["bottom_holes"] + holes


@jit
def note_bottom(search: BoxSearch, count: int, holes: int, cells: float) -> bool:
    """The same for the bottom corner, which has at least `cells`; say if it may be the best shape.

    Every shape is some box's bottom corner.
    """
    state = search.state[0]
    box = search.boxes[state["top"]]
    weight, excess = weigh_cells(search, box["length"], count - holes)
    box["bottom_weight"] += weight
    box["bottom_excess"] += excess
    box["bottom_holes"] += holes
    box["bottom_pairs"] = max(cells - box["bottom_holes"], box["bottom_weight"] / state["heaviest"])
    score = score_area(search, float(box["bottom_weight"]), box["bottom_pairs"])
    return score >= state["best"] - state["rounding"]


@jit
def offer_bottom(search: BoxSearch, cells: int) -> None:
    """Offer the bottom corner, which has exactly so many cells."""
    top = search.state[0]["top"]
    box = search.boxes[top]
    box["bottom_pairs"] = float(cells - box["bottom_holes"])
    offer(search, search.corners[top, LOW], box["bottom_weight"], box["bottom_pairs"])


@jit
def offer(search: BoxSearch, shape: Ints, weight: int, pairs: float) -> float:
    """Keep a shape if it leads, and return its log-likelihood. Ties go to the least parameters."""
    state, best = search.state[0], search.best
    score, k = score_area(search, float(weight), pairs), 0
    while k < len(best) - 1 and shape[k] == best[k]:
        k += 1
    if score > state["best"] or (score == state["best"] and state["found"] and shape[k] < best[k]):
        state["best"], state["found"] = score, 1
        for k in range(len(best)):
            best[k] = shape[k]
    return score


@jit
def split_box(search: BoxSearch, count: int, side: int, last: int) -> None:
    """Replace the open box by its halves. The lower one ends at `last` in the parameter `side`.

    `count` cells are marked.
    """
    state, corners = search.state[0], search.corners
    top = state["top"]
    upper, lower = search.boxes[top], search.boxes[top + 1]
    is_lower = upper["is_lower"] > 0
    narrow_band((search.keys, search.weights), search.marks, upper["length"], is_lower)
    upper["length"] = lower["length"] = count if is_lower else upper["length"] - count
    lower["bottom_weight"], lower["top_weight"] = upper["bottom_weight"], upper["top_weight"]
    lower["bottom_excess"], lower["top_excess"] = upper["bottom_excess"], upper["top_excess"]
    lower["bottom_holes"], lower["top_holes"] = upper["bottom_holes"], upper["top_holes"]
    lower["bottom_pairs"], lower["is_lower"], upper["is_lower"] = upper["bottom_pairs"], 1, 0
    for k in range(len(search.best)):
        corners[top + 1, LOW, k] = corners[top, LOW, k]
        corners[top + 1, HIGH, k] = corners[top, HIGH, k]
    corners[top + 1, HIGH, side], corners[top, LOW, side] = last, last + 1
    state["top"] += 2
