"""The graph as nodes and edges, with each core inside its tail."""

import textwrap
from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, owners_of
from nx_hypercom.plot.arrangement import Arrangement
from nx_hypercom.plot.canvas import (
    GREY,
    INK,
    FigureSize,
    add_colour_bar,
    check_figsize,
    create_figure,
    hues,
    literal,
    panels,
    scale_font,
    shrink_fonts,
)
from nx_hypercom.plot.colours import FURTHER, NodeColours, NodeValues, colour_nodes
from nx_hypercom.plot.discs import Discs, disc_layout
from nx_hypercom.plot.fonts import add_fallback_fonts
from nx_hypercom.utils.display import counted
from nx_hypercom.utils.errors import import_extra

_IN_LEGEND, _NAMED_UP_TO, _TRIED_NAMES = 18, 40, 2000
_BOX = {"facecolor": "white", "alpha": 0.8, "edgecolor": "none", "pad": 0.8}
_ROOMY_UP_TO = 300  # nodes; in a larger graph, wider cores would shrink everything else
_EDGES = 30_000  # more would only paint the picture over
_HEAVY_PER_NODE, _HEAVY_AT_LEAST = 4, 500  # edges; with more, the light ones hide the heavy ones
_AS_VECTORS = 5000  # more nodes or edges would make a PDF slow to open


class NodeStyle(NamedTuple):
    """All by place. `labels` is None for the nodes' own names, and has None for no label."""

    labels: Sequence[Any] | None
    colours: NodeValues | None
    sizes: float | NodeValues | None
    is_column: Array | None
    has_legend: bool
    points: Array | None = None  # the user's own positions, as complex numbers
    weights: Floats | None = None  # by edge


def plot_network(layout: Arrangement, style: NodeStyle, ax: Any, figsize: FigureSize) -> Any:
    with shrink_fonts(1 if figsize is None else check_figsize(figsize)[0] / 8):
        return _draw_network(layout, style, ax, figsize)


def _draw_network(layout: Arrangement, style: NodeStyle, ax: Any, figsize: FigureSize) -> Any:
    colors = import_extra("matplotlib.colors", "plot")
    is_own = ax is None
    if is_own:  # by hand, since matplotlib's layouts cut the legend off beside round discs
        ax = create_figure(figsize, (11, 7.4), layout="none").add_axes((0.005, 0.01, 0.66, 0.98))
    figure, (ax,) = panels(1, ax, None if is_own else figsize)
    n, count = len(layout.names), len(layout.captions)
    labels = style.labels
    if labels is None:
        labels = layout.names if n <= _NAMED_UP_TO else ()
    is_roomy = n <= _ROOMY_UP_TO and any(label is not None for label in labels)
    block = owners_of(np.append(layout.offsets, n))
    in_core = np.arange(n) < np.append(layout.offsets[:-1] + layout.core_sizes, 0)[block]
    tints = colors.to_rgba_array([*(hues() + [FURTHER] * count)[:count], GREY])
    if style.colours:
        colours, tints = colour_nodes(style.colours.values), tints[[-1] * len(tints)]
    else:
        colours = NodeColours(tints[block], [])
        colours.fills[in_core, :3] *= 0.6

    edges, edge_note = _choose_edges(layout, style.weights)
    legend = _add_legend(ax, layout, style, colours, tints, edge_note) if style.has_legend else None
    if is_own:
        _make_room(ax, legend, may_grow=figsize is None)
    if style.points is None:
        discs = disc_layout(layout, 2.2 if is_roomy else 1)
        points, unit, (low, high) = discs.points, 1.0, _frame_discs(ax, discs)
    else:
        points, (unit, low, high) = style.points, _frame_points(style.points)
    ax.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]), aspect="equal")
    ax.set_axis_off()
    scale = (ax.bbox.size / (high - low)).min() * 72 / figure.dpi  # points for a length of 1
    spacing = scale * unit  # between neighbours, in points

    u, v = (ends[edges] for ends in layout.edges)
    strokes = tints[np.where(block[u] == block[v], block[u], -1)]
    weights = None if style.weights is None else style.weights[edges]
    _draw_edges(ax, points[u], points[v], strokes, weights)
    areas = _choose_areas(style.sizes, in_core, min(spacing, 11 if is_roomy else 16))
    sides = {"o": np.ones(n, bool)}
    if style.is_column is not None:
        sides = {"o": ~style.is_column, "s": style.is_column}
    for marker, own in sides.items():
        look = {"marker": marker, "linewidths": 0, "zorder": 2, "rasterized": n > _AS_VECTORS}
        if style.points is not None:
            look |= {"edgecolors": INK, "linewidths": in_core[own] * min(1.2, spacing / 8)}
        ax.scatter(*_xy(points[own]).T, areas[own], colours.fills[own], **look)
    if style.points is None:
        _mark_discs(ax, discs, layout.captions, spacing)
    _name_nodes(ax, points, layout, labels, in_core, scale, min(0.3 * spacing, 5))
    if colours.scale is not None and style.colours:
        add_colour_bar(ax, colours.scale, literal(style.colours.title), (0.02, 0.07, 0.2, 0.015))
    return add_fallback_fonts(figure)


def _frame_discs(ax: Any, discs: Discs) -> tuple[Floats, Floats]:
    """The lower left and the upper right corner of the drawing."""
    corners = _xy(np.append(discs.points, [-3 - 3j, 3 + 3j]))
    low, high = corners.min(axis=0) - 1.5, corners.max(axis=0) + 1.5
    # A caption stands above its disc. Its height is in points, so a low figure needs more room.
    caption = (high[1] - low[1]) * 0.7 * scale_font(8) * ax.figure.dpi / 72 / ax.bbox.height
    high[1] = (discs.centres.imag + discs.radii + 0.5 + caption).max(initial=high[1])
    return low, high


def _frame_points(points: Array) -> tuple[float, Floats, Floats]:
    """About the distance between neighbours, and the two corners of the drawing."""
    corners = _xy(points if len(points) else np.zeros(1))
    low, high = corners.min(axis=0), corners.max(axis=0)
    extent = float((high - low).max()) or 1.0
    return extent / (3 * max(len(points), 1) ** 0.5), low - 0.06 * extent, high + 0.06 * extent


def _choose_edges(layout: Arrangement, weights: Floats | None) -> tuple[Array, str]:
    """The edges to draw, the heaviest last; and what the legend says about them."""
    count = len(layout.edges[0])
    if weights is None:
        step = 1 + count // _EDGES
        return np.arange(0, count, step), f"1 in {step} of the {count:,} edges is drawn" * (
            step > 1
        )
    order, note = np.argsort(-weights, kind="stable"), "Heavier edges are wider and darker"
    most = min(max(_HEAVY_PER_NODE * len(layout.names), _HEAVY_AT_LEAST), _EDGES)
    firsts = np.unique(np.column_stack(layout.edges)[order], return_index=True)[1] // 2
    kept = order[np.union1d(np.arange(min(most, count)), firsts)]
    if len(kept) < count:
        note += f"\n{len(kept):,} of the {count:,} edges are drawn:"
        note += "\nthe heaviest, and the heaviest of each node"
    return kept[::-1], note


def _draw_edges(ax: Any, starts: Array, ends: Array, tints: Array, weights: Floats | None) -> None:
    count, widths = len(starts), np.array([0.5])
    tints[:, 3] = min(0.5, 12 / max(count, 1) ** 0.5)
    if weights is not None and weights.any():
        shares = np.sqrt(weights / weights.max())
        widths = 0.4 + 2.6 * shares
        tints[:, 3] = 0.6 * tints[:, 3] * (1 - shares) + 0.9 * shares
    segments = np.stack([_xy(starts), _xy(ends)], axis=1)
    lines = import_extra("matplotlib.collections", "plot").LineCollection
    look = {"colors": tints, "linewidths": widths, "zorder": 1, "rasterized": count > _AS_VECTORS}
    ax.add_collection(lines(segments, **look))


def _choose_areas(sizes: float | NodeValues | None, in_core: Array, spacing: float) -> Floats:
    if sizes is None:
        return (np.where(in_core, 0.9, 0.62) * spacing) ** 2
    if not isinstance(sizes, NodeValues):
        return np.full(len(in_core), sizes)
    amounts = np.nan_to_num(np.array(sizes.values, float))
    shares = amounts / (amounts.max(initial=0) or 1)
    return np.maximum(shares * (1.5 * spacing) ** 2, 1)


def _mark_discs(ax: Any, discs: Discs, captions: list[str], spacing: float) -> None:
    circle = import_extra("matplotlib.patches", "plot").Circle
    width = min(0.7, spacing / 4)
    for centre, radius in zip(_xy(discs.centres), discs.core_radii, strict=True):
        ax.add_artist(circle(centre, radius, fill=False, color=INK, lw=width, zorder=3))
    tops = discs.centres + 1j * (discs.radii + min(0.5, 4 / spacing))
    for spot, caption in zip(_xy(tops), captions[:_IN_LEGEND], strict=False):
        look = {"ha": "center", "va": "center", "fontweight": "bold", "zorder": 4, "bbox": _BOX}
        ax.text(*spot, caption, fontsize=scale_font(8), **look)


def _name_nodes(
    ax: Any,
    points: Array,
    layout: Arrangement,
    labels: Sequence[Any],
    in_core: Array,
    scale: float,
    drop: float,
) -> None:
    """Write all labels if they are few, and otherwise those that fit, by rank.

    Each begins `drop` points below its node.
    """
    places = np.flatnonzero([label is not None for label in labels])
    starts = layout.offsets[np.searchsorted(layout.offsets, places, "right") - 1]
    order = places[np.lexsort((places - starts, ~in_core[places]))]
    size, taken = scale_font(7), np.zeros((0, 4))
    for place in order[:_TRIED_NAMES].tolist():
        text = literal(labels[place])
        lines = textwrap.wrap(text, max(14, len(text) // 2 + 4), break_long_words=False) or [""]
        reach = np.array([0.3 * max(map(len, lines)) + 0.2, 0.65 * len(lines)]) * size / scale
        spot = _xy(points[place]) - (0, drop / scale + reach[1])
        collides = (np.abs(taken[:, :2] - spot) < taken[:, 2:] + reach).all(axis=1).any()
        if len(places) <= _NAMED_UP_TO or not collides:
            taken = np.vstack([taken, np.r_[spot, reach]])
            look = {"ha": "center", "va": "center", "zorder": 4, "bbox": _BOX}
            ax.text(*spot, "\n".join(lines), fontsize=size, **look)


def _add_legend(
    ax: Any,
    layout: Arrangement,
    style: NodeStyle,
    colours: NodeColours,
    tints: Array,
    edge_note: str,
) -> Any:
    has_discs = style.points is None
    notes = ["Each core is inside a ring" if has_discs else "Core nodes have a dark outline"]
    if style.colours:
        heading, handles = _name_key("Colour", style.colours), colours.handles
        if has_discs and len(layout.names) > layout.offsets[-1]:
            notes.append("The outer circle holds the nodes of no drawn community")
    else:
        heading, handles = (
            "Communities, sizes and leaders",
            _list_discs(layout, style, tints),
        )
    if style.is_column is not None:
        notes.append("Rows are circles, and columns are squares")
    if isinstance(style.sizes, NodeValues):
        notes.append(_name_key("Size", style.sizes))
    if layout.shared:
        notes.append(f"{layout.shared:,} shared nodes are drawn and counted once")
    place = {"loc": "center left", "bbox_to_anchor": (1, 0.5), "alignment": "left"}
    fonts = {"fontsize": scale_font(8), "title_fontsize": scale_font(9)}
    title = "\n".join(filter(None, [*notes, edge_note, heading]))
    return ax.legend(handles=handles, title=title, frameon=False, **fonts, **place)


def _name_key(what: str, given: NodeValues) -> str:
    return given.title and f"{what} shows {literal(given.title)}"


def _list_discs(layout: Arrangement, style: NodeStyle, tints: Array) -> list[Any]:
    patch, handles = import_extra("matplotlib.patches", "plot").Patch, []
    for at, caption in enumerate(layout.captions[:_IN_LEGEND]):
        members = range(*layout.offsets[at : at + 2])
        names = (
            layout.names[m] if style.labels is None or style.labels[m] is None else style.labels[m]
            for m in members[:2]
        )
        text = f"{caption} ({len(members):,}): {', '.join(map(literal, names))}"
        handles.append(patch(color=tints[at], label=text))
    if (further := len(layout.captions) - _IN_LEGEND) > 0:
        text = counted(further, "further community", "further communities")
        handles.append(patch(color=FURTHER, label=text))
    if rest := len(layout.names) - int(layout.offsets[-1]):
        handles.append(patch(color=GREY, label=f"in a smaller community or none ({rest:,})"))
    return handles


def _make_room(ax: Any, legend: Any, may_grow: bool) -> None:
    """Leave the legend its width, so that no name is cut off."""
    figure = add_fallback_fonts(ax.figure)
    needed = 0 if legend is None else legend.get_window_extent().width / figure.dpi + 0.2
    if may_grow:
        figure.set_figwidth(figure.get_figheight() + needed)
    ax.set_position((0.005, 0.01, max(0.3, 0.99 - needed / figure.get_figwidth()), 0.98))


def _xy(points: Any) -> Array:
    return np.stack([points.real, points.imag], axis=-1)
