"""Rank-ordered adjacency matrices with their fitted shapes."""

from collections.abc import Sequence
from itertools import chain
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats
from nx_hypercom.plot.canvas import (
    CORE,
    LOG_WEIGHT,
    PIXELS,
    FigureSize,
    FilledCells,
    add_colour_bar,
    draw_area,
    draw_cells,
    even_bins,
    fit_grid,
    legend,
    literal,
    measure_names,
    name_lines,
    panels,
    scale_font,
    shrink_fonts,
)
from nx_hypercom.plot.fonts import add_fallback_fonts
from nx_hypercom.utils.display import counted

_NAMED_UP_TO, _LEADERS = 26, 5
_LINE = 50  # characters that fit under a panel
_SMALL_PANEL = 2.6  # inches; a smaller one has no room for names
_THIN_CORE = 0.02  # a large community with a smaller core share gets logarithmic axes


class CommunityPicture(NamedTuple):
    caption: str
    size: int
    names: tuple[Sequence[Any], Sequence[Any]]  # of the rows and of the columns, by rank
    axes: tuple[str, str] | None  # what a row and a column are, if they differ
    widths: Array  # of the area, by row
    cells: FilledCells
    core: tuple[int, int]
    means: tuple[float, float]  # in the area and outside


def plot_communities(
    pictures: list[CommunityPicture], among: int, ax: Any, figsize: FigureSize
) -> Any:
    """If the pictures are fewer than `among`, they are of the largest communities."""
    named = (names for p in pictures for names in p.names if len(names) <= _NAMED_UP_TO)
    side = 3.6 + max(measure_names(chain.from_iterable(named)), 0.2)
    wide = any(p.axes or p.cells.weights is not None for p in pictures)
    aspect = 1.25 if wide else 1
    if figsize is None and any(p.axes and max(map(len, p.names)) > _NAMED_UP_TO for p in pictures):
        side, aspect = side + 0.6, aspect * side / (side + 0.6)  # for the names under a panel
    room = side if figsize is None else fit_grid(len(pictures), figsize, aspect)[0]
    with shrink_fonts(room / side):
        figure, axes = panels(len(pictures), ax, figsize, side, aspect)
        for picture, panel in zip(pictures, axes, strict=True):
            _draw_community(panel, picture, is_small=room < _SMALL_PANEL)
        if ax is None:
            legend(figure, axes)
            if len(pictures) < among:
                largest = f"{len(pictures)} largest" if len(pictures) > 1 else "largest"
                figure.suptitle(f"The {largest} of {among:,} communities")
    return add_fallback_fonts(figure)


def rank_bins(n: int, core_size: int, most: int = PIXELS) -> tuple[Floats, bool]:
    """Borders of a community's bins, and whether they grow because its core is thin."""
    if n > PIXELS and core_size / n < _THIN_CORE:
        return np.unique(np.round(np.geomspace(1, n + 1, most)) - 1), True
    return even_bins(n, most), False


def _draw_community(ax: Any, community: CommunityPicture, is_small: bool) -> None:
    (height, width), (rows, columns) = map(len, community.names), community.core
    sides = rank_bins(height, rows), rank_bins(width, columns)
    for (_, logarithmic), set_scale in zip(sides, (ax.set_yscale, ax.set_xscale), strict=True):
        if logarithmic:
            set_scale("symlog", linthresh=1, linscale=0.3)
    # A tint under the cells would make their shades differ from those of the colour bar.
    draw_area(ax, community.widths, shade=0.3 if community.cells.weights is None else 0)
    corners = ([0, columns, columns, 0], [0, 0, rows, rows])
    ax.fill(*corners, fill=False, edgecolor=CORE, lw=2, label="core", zorder=4, clip_on=False)
    mesh = draw_cells(ax, community.cells, sides[0][0], sides[1][0])
    if community.cells.weights is not None:
        add_colour_bar(ax, mesh, LOG_WEIGHT, (1.03, 0, 0.03, 1))
    core = f"{rows:,} × {columns:,}" if community.axes else f"{rows:,}"
    measure = "density" if community.cells.weights is None else "mean log weight"
    title = f"{community.caption}: {counted(community.size, 'node')},"
    title += f"\ncore of {core}" if is_small else f" core of {core}"
    if not is_small:
        title += (
            f"\n{measure} {community.means[0]:.2g} in the area, {community.means[1]:.2g} outside"
        )
    ax.set_title(title, fontsize=scale_font(10))
    named = [len(names) <= _NAMED_UP_TO and not is_small for names in community.names]
    titles = [f"{side} rank" for side in community.axes] if community.axes else ["", "rank"]
    for axis, title, (_, logarithmic), has_names in zip("yx", titles, sides, named, strict=True):
        if not has_names:
            ax.set(**{f"{axis}label": title + " (log scale)" * (logarithmic and bool(title))})
            if not logarithmic:
                ax.locator_params(axis, nbins=4, integer=True)
    name_lines(
        ax, [names if own else () for names, own in zip(community.names, named, strict=True)]
    )
    if all(named) or is_small:
        return
    sides_shown = [side for side in (0, 1) if not named[side]] if community.axes else [0]
    nouns = community.axes or ("member",)
    leaders = "\n".join(_list_leaders(nouns[side], community.names[side]) for side in sides_shown)
    place = {"xycoords": ax.xaxis.label, "textcoords": "offset points", "ha": "center", "va": "top"}
    ax.annotate(leaders, (0.5, 0), (0, -3), fontsize=scale_font(8), **place)


def _list_leaders(noun: str, names: Sequence[Any]) -> str:
    """As many of the first names as fit on two lines."""
    lines = [f"First {noun}s:"]
    for name in map(literal, names[:_LEADERS]):
        if len(lines[-1]) + len(name) < _LINE:
            lines[-1] += f" {name},"
        elif len(lines) == 1:
            lines.append(f"{name},")
        else:
            break
    return "\n".join(lines).removesuffix(",")
