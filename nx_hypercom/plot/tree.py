"""A hierarchy as rows of bars, each below the bar of the community that holds it."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Floats, Ints
from nx_hypercom.plot.canvas import CORE, GREY, INK, TAIL, FigureSize, panels, scale_font
from nx_hypercom.utils.errors import import_extra

_PALE = "#dfe3e8"
_HEIGHT = 0.84  # of a bar, in rows
_NUMBERED, _OUTLINED = 0.025, 0.003  # the least shares of the width


class TreeRow(NamedTuple):
    """One level; the arrays have a value for each of its communities."""

    sizes: Ints
    cores: Ints
    parents: Ints
    is_significant: bool


def place_bars(rows: Sequence[TreeRow]) -> list[Ints]:
    """Where each bar begins. Within its parent, the largest community comes first."""
    starts = [np.zeros(1, int)]
    for row in rows:
        order = np.lexsort((-row.sizes, starts[-1][row.parents]))
        starts.append(np.empty(len(order), int))
        starts[-1][order] = np.cumsum(row.sizes[order]) - row.sizes[order]
    return starts[1:]


def plot_tree(rows: Sequence[TreeRow], best: int, ax: Any, figsize: FigureSize) -> Any:
    collections, patches = (
        import_extra(f"matplotlib.{name}", "plot") for name in ("collections", "patches")
    )
    side = 0.6 + 0.36 * len(rows)
    figure, (ax,) = panels(1, ax, figsize, side=side, aspect=9 / side)
    width, small = max(int(rows[0].sizes.sum()), 1), scale_font(8)
    for level, (row, starts) in enumerate(zip(rows, place_bars(rows), strict=True)):
        colours = (TAIL, CORE) if row.is_significant else (_PALE, GREY)
        top, bottom = level - _HEIGHT / 2, level + _HEIGHT / 2
        middles = top + _HEIGHT * row.cores / row.sizes
        lines = np.where(row.sizes > _OUTLINED * width, 1.2, 0.0)
        bars, cores = (
            _list_boxes(starts, starts + row.sizes, top, ends)
            for ends in (np.full(len(starts), bottom), middles)
        )
        for boxes, fill, line in (
            (bars, colours[0], 0),
            (cores, colours[1], 0),
            (bars, "none", lines),
        ):
            look = {"facecolors": fill, "edgecolors": "white", "linewidths": line}
            ax.add_collection(collections.PolyCollection(boxes, **look))
        for at in np.flatnonzero(row.sizes > _NUMBERED * width).tolist():
            place = starts[at] + row.sizes[at] / 2, level
            ax.text(*place, str(at), ha="center", va="center", size=small, color=INK)
    names = [f"{level}  ({len(row.sizes):,})" for level, row in enumerate(rows)]
    names[best] = f"best: {names[best]}"
    ax.set_yticks(range(len(rows)), names)
    ax.get_yticklabels()[best].set_fontweight("bold")
    ax.set(xlim=(0, width), ylim=(len(rows) - 0.5, -0.5), xlabel="nodes")
    ax.set_ylabel("level (communities)")
    ax.tick_params(axis="y", length=0)
    ax.spines[["left", "top", "right"]].set_visible(False)
    legend = {"core": CORE, "tail": TAIL}
    if not all(row.is_significant for row in rows):
        legend |= {"core, level not significant": GREY, "tail, level not significant": _PALE}
    handles = [patches.Patch(color=colour, label=name) for name, colour in legend.items()]
    place_legend = {"loc": "lower right", "bbox_to_anchor": (1, 1), "ncols": len(handles)}
    ax.legend(handles=handles, fontsize=small, frameon=False, **place_legend)
    return figure


def _list_boxes(left: Ints, right: Ints, top: float, bottoms: Floats) -> Floats:
    tops = np.full(len(left), top)
    return np.array([[left, tops], [right, tops], [right, bottoms], [left, bottoms]]).transpose(
        2, 0, 1
    )
