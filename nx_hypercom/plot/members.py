"""Which nodes are in the core, period by period or graph by graph."""

from collections.abc import Hashable, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats
from nx_hypercom.plot.canvas import (
    BOUNDARY,
    CORE,
    INK,
    FigureSize,
    hues,
    literal,
    measure_names,
    panels,
    scale_font,
)
from nx_hypercom.plot.colours import colour_nodes
from nx_hypercom.plot.fonts import add_fallback_fonts
from nx_hypercom.utils.errors import import_extra

_ROW_HEIGHT, _MOST_NAMES, _MOST_TIMES = 0.14, 100, 25  # the first in inches
_UNFITTED = "#eef0f3"


class MembersPicture(NamedTuple):
    nodes: Sequence[Hashable]
    times: Sequence[str]
    cells: Array  # whether each node is in the core at each time
    changes: Sequence[int]  # positions in `times`
    n_members: int  # all nodes that were ever in the core


class FrequencyPicture(NamedTuple):
    nodes: Sequence[Hashable]
    groups: Sequence[str]
    frequencies: Floats  # by node and group
    is_significant: Array
    title: str


def _add_rows(nodes: Sequence[Hashable], ax: Any, figsize: FigureSize, width: float) -> Any:
    height = 1.0 + _ROW_HEIGHT * min(max(len(nodes), 8), _MOST_NAMES)
    _, (ax,) = panels(1, ax, figsize, side=height, aspect=(width + measure_names(nodes)) / height)
    named = nodes if len(nodes) <= _MOST_NAMES else ()
    ax.set_yticks(range(len(named)), list(map(literal, named)), fontsize=scale_font(7))
    ax.tick_params(axis="y", length=0)
    ax.set_ylim(max(len(nodes), 1) - 0.5, -0.5)
    return ax


def _add_legend(ax: Any, handles: list[Any]) -> None:
    if handles:
        place = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
        ax.legend(handles=handles, fontsize=scale_font(8), frameon=False, **place)


def plot_members(
    picture: MembersPicture, values: Sequence[Any] | None, ax: Any, figsize: FigureSize
) -> Any:
    colors = import_extra("matplotlib.colors", "plot")
    nodes, times, cells, changes, n_members = picture
    ax, handles = _add_rows(nodes, ax, figsize, 7.0), list[Any]()
    fills = np.tile(colors.to_rgba(CORE), (len(nodes), 1))
    if values:
        fills, handles, scale = colour_nodes(values)
        if scale is not None:
            ax.figure.colorbar(scale, ax=ax, location="bottom", shrink=0.4)
    if cells.size:
        image = np.where(cells[:, :, None], fills[:, None], 1.0)
        image[:, ~cells.any(axis=0)] = colors.to_rgba(_UNFITTED)
        borders = [np.arange(n + 1) - 0.5 for n in cells.shape[::-1]]
        ax.pcolormesh(*borders, image, rasterized=True)
        ax.hlines(
            borders[1], *borders[0][[0, -1]], color="white", lw=0.5 * (len(nodes) <= _MOST_NAMES)
        )
    lines = [
        ax.axvline(at - 0.5, color=INK, lw=1.5, ls="--", label="change point") for at in changes
    ]
    shown = range(0, len(times), 1 + len(times) // _MOST_TIMES)
    turn = {"rotation": 45, "ha": "right"} if max(map(len, times), default=0) > 2 else {}
    ax.set_xticks(shown, [literal(times[at]) for at in shown], fontsize=scale_font(8), **turn)
    some = f": {len(nodes):,} of {n_members:,} nodes" * (len(nodes) < n_members)
    ax.set_title(f"Members of the core{some}")
    _add_legend(ax, handles + lines[:1])
    return add_fallback_fonts(ax.figure)


def plot_frequencies(picture: FrequencyPicture, ax: Any, figsize: FigureSize) -> Any:
    nodes, groups, frequencies, is_significant, title = picture
    ax, rows = _add_rows(nodes, ax, figsize, 6.0), np.arange(len(nodes))
    ax.hlines(rows, frequencies.min(axis=1), frequencies.max(axis=1), color="#c5cad1", lw=1)
    handles, colours = [], hues()
    for at, group in enumerate(groups):
        # Groups with the same frequency must not hide each other.
        shift = 0.5 * ((at + 0.5) / len(groups) - 0.5)
        look = {"color": colours[at % len(colours)], "label": literal(group), "ms": 4.5}
        handles += ax.plot(frequencies[:, at], rows + shift, "os^D"[at % 4], **look)
    if is_significant.any():
        look = {"color": BOUNDARY, "label": "the groups differ\n(5% level, adjusted)"}
        handles += ax.plot(np.full(is_significant.sum(), 1.07), rows[is_significant], "*", **look)
    ax.set(xlim=(-0.04, 1.11), xlabel="share of the graphs that have the node in the core")
    ax.set_title(title, fontsize=scale_font(10))
    _add_legend(ax, handles if len(groups) > 1 else [])
    return add_fallback_fonts(ax.figure)
