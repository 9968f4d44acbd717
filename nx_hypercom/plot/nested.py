"""The whole matrix with its nested subgraphs, and each of them under its step function."""

import math
from collections.abc import Sequence
from itertools import cycle
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_hypercom.plot.canvas import (
    INK,
    chosen_positions,
    draw_area,
    draw_cells,
    even_bins,
    hues,
    legend,
    name_lines,
    panels,
    pyplot,
)
from nx_hypercom.runtime.arrays import Array, owners_of
from nx_hypercom.runtime.errors import import_extra

if TYPE_CHECKING:
    from nx_hypercom.nested.result import NestedFactorization

_NAMED_IN_WHOLE, _NAMED_IN_PART = 110, 26


def plot_factorization(
    result: "NestedFactorization", subgraphs: int | Sequence[int] | None, ax: Any
) -> Any:
    chosen = chosen_positions("subgraphs", subgraphs, range(result.k), result.k, ax)
    overview = subgraphs is None and ax is None
    if overview:
        columns = math.ceil(len(chosen) / 3)
        figure = pyplot().figure(figsize=(9 + 2.9 * columns, 9.4), layout="constrained")
        grid = figure.add_gridspec(3, 1 + columns, width_ratios=[3.4] + [1] * columns)
        axes = [figure.add_subplot(grid[at % 3, 1 + at // 3]) for at in range(len(chosen))]
        plot_whole(result, figure.add_subplot(grid[:, 0]))
    else:
        figure, axes = panels(len(chosen), ax)
    layout = result.parts()[0]
    for position, panel in zip(chosen, axes, strict=True):
        cells, subgraph = result.cells(position), result.subgraphs[position]
        height, width = len(cells.rows), len(cells.columns)
        draw_area(panel, cells.steps)
        bins = even_bins(height), even_bins(width)
        draw_cells(panel, cells.edge_rows, cells.edge_columns, *bins, hues()[position % 18])
        panel.locator_params(nbins=4, integer=True)
        if not overview and max(height, width) <= _NAMED_IN_PART:
            names = layout.rows.shown(subgraph.nodes), layout.columns.shown(subgraph.column_nodes)
            name_lines(panel, names)
        edges, density = len(subgraph.edges), len(subgraph.edges) / max(subgraph.area, 1)
        title = f"#{position}: {height:,} × {width:,}, {edges:,} edges"
        panel.set_title(f"{title}\ndensity {density:.2f} under the steps", fontsize=10)
    if ax is None and not overview:
        legend(figure, axes)
    return figure


def plot_whole(result: "NestedFactorization", ax: Any) -> Any:
    """Each line stands with the subgraph that has most of its edges, in that one's order."""
    figure, (ax,) = panels(1, ax, side=8.4, aspect=1.07)
    layout, links, _ = result.parts()
    # Each entry of the symmetric matrix goes to the first subgraph that links it.
    u, v = owners_of(links.indptr), links.indices
    explained, most = np.full(len(u), result.k), np.zeros(layout.size, int)
    home, value = np.full(layout.size, result.k), np.diff(links.indptr).astype(float)
    for factor in range(result.k):
        values = result.values_of(factor)
        own = (values[u] + values[v] >= 0) & (explained == result.k)
        explained[own], counts = factor, np.bincount(u[own], minlength=layout.size)
        moved = counts > most
        home[moved], value[moved], most[moved] = factor, values[moved], counts[moved]
    sides = slice(layout.split or None), slice(layout.split, None)
    orders = [np.lexsort((-value[side], home[side])) for side in sides]
    as_row = u < len(layout.rows)
    i, j = np.argsort(orders[0])[u[as_row]], np.argsort(orders[1])[v[as_row] - layout.split]
    colours = [colour for colour, _ in zip(cycle(hues()), range(result.k))] + [INK]
    _draw_by_colour(ax, i, j, explained[as_row], colours, list(map(len, orders)))
    names = [
        table.shown(table.take(order)) if len(order) <= _NAMED_IN_WHOLE else []
        for table, order in zip((layout.rows, layout.columns), orders, strict=True)
    ]
    name_lines(ax, names, min(8, 480 / max(*map(len, names), 1)))
    missed = np.count_nonzero(explained == result.k) // 2
    ax.set_title(
        f"All {result.n_edges:,} edges, coloured by subgraph; {missed:,} in none are black"
    )
    return figure


def _draw_by_colour(
    ax: Any, i: Array, j: Array, kinds: Array, colours: list[Any], shape: list[int]
) -> None:
    """A bin takes the colour of the first kind that it holds."""
    rows, columns = (even_bins(size, 400) for size in shape)
    first = np.full((len(rows) - 1, len(columns) - 1), len(colours))
    np.minimum.at(first, (i // int(rows[1]), j // int(columns[1])), kinds)
    table = import_extra("matplotlib.colors", "plot").to_rgba_array([*colours, "white"])
    ax.pcolormesh(columns, rows, table[first], rasterized=True)
    ax.set_ylim(rows[-1], 0)
