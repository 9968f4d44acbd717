"""What all pictures share: panels, colours, safe labels and binned matrices."""

import math
import numbers
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats
from nx_hypercom.utils.display import shorten
from nx_hypercom.utils.errors import brief, check_integer, check_number, import_extra

INK, BOUNDARY, CORE, TAIL = "#16283c", "#d1361f", "#e69500", "#6fa8dc"
GREY = "#9aa0a6"
PIXELS = 250
LOG_WEIGHT = "log₂(1 + weight / median weight)"
_DEFAULT_PANELS = 12
_LONGEST_NAME = 60  # characters; more would leave no room for the picture

FigureSize = tuple[float, float] | None


def pyplot() -> Any:
    return import_extra("matplotlib.pyplot", "plot")


def check_figsize(figsize: Any) -> list[float]:
    if np.shape(figsize) != (2,):
        raise ValueError(f"figsize must be a width and a height in inches, not {brief(figsize)}")
    return [check_number("figsize", inches, 0.1) for inches in figsize]


def create_figure(figsize: FigureSize, default: tuple[float, float], **options: Any) -> Any:
    size = default if figsize is None else check_figsize(figsize)
    make = pyplot().figure  # first, so that a missing matplotlib is named
    from nx_hypercom.plot.figure import Figure

    return make(figsize=size, FigureClass=Figure, **{"layout": "constrained"} | options)


def panels(
    count: int,
    ax: Any = None,
    figsize: FigureSize = None,
    side: float = 3.8,
    aspect: float = 1.0,
) -> tuple[Any, list[Any]]:
    """A figure and `count` axes: the user's own, or a new grid."""
    if ax is not None:
        if figsize is not None:
            raise ValueError("figsize is for a new figure, so it cannot be given with ax")
        axes = list(np.ravel(ax))
        if len(axes) < count:
            raise ValueError(f"ax must hold {count} axes, one for each panel, not {len(axes)}")
        return axes[0].figure, axes[:count]
    columns = max(1, count if count <= 3 else min(4, math.ceil(math.sqrt(count))))
    if figsize is not None:
        columns = fit_grid(count, figsize, aspect)[1]
    rows = max(1, math.ceil(count / columns))
    figure = create_figure(figsize, (side * aspect * columns, (side + 0.65) * rows + 0.4))
    return figure, [figure.add_subplot(rows, columns, panel + 1) for panel in range(count)]


def fit_grid(count: int, figsize: FigureSize, aspect: float) -> tuple[float, int]:
    """The greatest height that so many panels can have in this figure, and the columns for it."""
    width, height = check_figsize(figsize)
    grids = (
        (min(width / columns / aspect, height / math.ceil(max(count, 1) / columns)), columns)
        for columns in range(1, max(count, 1) + 1)
    )
    return max(grids, key=lambda grid: grid[0])


def shrink_fonts(factor: float) -> Any:
    """A context with smaller text for a small figure, as far as it stays legible in print."""
    return pyplot().rc_context({"font.size": scale_font(10) * min(1, max(0.65, factor))})


def literal(label: Any) -> str:
    """A label that matplotlib shows as it is, not as a formula."""
    return shorten(str(label), _LONGEST_NAME, "…").replace("$", r"\$")


def scale_font(points: float) -> float:
    """A font size that follows matplotlib's setting "font.size", whose default is 10."""
    return float(points * pyplot().rcParams["font.size"] / 10)


def measure_names(names: Iterable[Any], points: float = 7) -> float:
    """About the inches that the longest name takes."""
    return 0.6 * scale_font(points) / 72 * max((len(literal(n)) for n in names), default=0)


def hues() -> list[Any]:
    """Eighteen colours for groups, the strong ones first; grey is kept for the rest."""
    palette = pyplot().get_cmap("tab20")
    return list(map(palette, [*range(0, 14, 2), 16, 18, *range(1, 14, 2), 17, 19]))


def name_lines(ax: Any, sides: Sequence[Sequence[Any]], size: float = 7) -> None:
    """Label each row, and each column, of a matrix."""
    for set_ticks, names, turn in zip((ax.set_yticks, ax.set_xticks), sides, (0, 90), strict=True):
        if len(names):
            texts = list(map(literal, names))
            set_ticks(np.arange(len(names)) + 0.5, texts, rotation=turn, fontsize=scale_font(size))


def even_bins(size: int, most: int = PIXELS) -> Floats:
    """Borders of at most so many bins of whole cells; cell i spans i to i + 1."""
    step = max(1, math.ceil(size / most))
    return np.append(np.arange(0, max(size, 1), step), max(size, 1)).astype(float)


class FilledCells(NamedTuple):
    rows: Array
    columns: Array
    weights: Floats | None = None


def draw_cells(
    ax: Any, cells: FilledCells, row_bins: Floats, column_bins: Floats, colour: Any = INK
) -> Any:
    """Draw the filled cells of a matrix as one raster, darker where a bin holds more."""
    counts = np.histogram2d(*cells[:2], (row_bins, column_bins), weights=cells.weights)[0]
    colors = import_extra("matplotlib.colors", "plot")
    share = np.ma.masked_equal(counts, 0) / np.outer(np.diff(row_bins), np.diff(column_bins))
    top = float(share.max()) if share.count() else 1.0
    least = min(float(share.min()), top / 2) if share.count() else 0.5
    shades = [
        colors.to_rgba(colour, 0.25 if cells.weights is None else 0.08),
        colors.to_rgba(colour, 1.0),
    ]
    # Weights are logarithms already.
    norm = colors.LogNorm(least, top) if cells.weights is None else colors.Normalize(0, top)
    mesh = ax.pcolormesh(
        column_bins,
        row_bins,
        share,
        cmap=colors.LinearSegmentedColormap.from_list("cells", shades),
        norm=norm,
        rasterized=True,
        zorder=2,
    )
    ax.set_xlim(0, column_bins[-1])
    ax.set_ylim(row_bins[-1], 0)
    return mesh


def add_colour_bar(ax: Any, scale: Any, label: str, box: tuple[float, ...]) -> None:
    """A colour bar in this box of `ax`, which keeps its own size."""
    way = "horizontal" if box[2] > box[3] else "vertical"
    bar = ax.figure.colorbar(scale, cax=ax.inset_axes(box), orientation=way)
    bar.set_label(label, fontsize=scale_font(8))
    bar.ax.tick_params(labelsize=scale_font(7))


def chosen_positions(
    name: str, wanted: Any, preferred: Sequence[int], count: int, ax: Any, top: int | None = None
) -> list[int]:
    """The positions that the user asked to draw, or the first of `preferred` that fit."""
    if top is not None and wanted is not None:
        raise ValueError(f"give {name} or top, not both")
    if wanted is None:
        most = _DEFAULT_PANELS if ax is None else np.size(ax)
        return sorted(preferred[: most if top is None else check_integer("top", top, 1)])
    listed = [wanted] if isinstance(wanted, numbers.Integral) else wanted
    chosen = [check_integer(name, position) for position in listed]
    for position in chosen:
        if not -count <= position < count:
            raise ValueError(f"{name} must be positions below {count}, not {position}")
    return [position % count for position in chosen]


def legend(figure: Any, axes: list[Any]) -> None:
    """One legend under a figure whose panels are alike."""
    if axes:
        figure.legend(
            *axes[0].get_legend_handles_labels(), loc="outside lower center", ncols=3, frameon=False
        )
    else:
        figure.text(0.5, 0.5, "nothing to draw", ha="center")


def draw_area(ax: Any, widths: Array, shade: float = 0.3) -> None:
    """Shade and outline the staircase in which row i has its first ``widths[i]`` cells."""
    starts = np.flatnonzero(np.diff(widths, prepend=-1))
    ends = np.append(starts[1:], len(widths))[: len(starts)]
    across = np.append(np.repeat(widths[starts], 2), 0)
    down = np.append(np.column_stack([starts, ends]).ravel(), len(widths))
    if (count := len(across)) > 4000:  # steps far below a pixel would only bloat a vector file
        kept = np.unique(np.r_[0:1000, -1000:0, 0 : count : count // 2000] % count)
        across, down = across[kept], down[kept]
    if shade:
        ax.fill([0, *across], [0, *down], color=TAIL, alpha=shade, linewidth=0, label="area")
    ax.plot(across, down, color=BOUNDARY, linewidth=1.6, label="boundary", zorder=3)
