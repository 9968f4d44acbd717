"""Nested subgraphs under their step functions."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from nx_hypercom.plot.canvas import (
    chosen_positions,
    draw_area,
    draw_cells,
    even_bins,
    legend,
    panels,
)

if TYPE_CHECKING:
    from nx_hypercom.nested.result import NestedFactorization


def plot_factorization(
    result: "NestedFactorization", subgraphs: int | Sequence[int] | None, ax: Any
) -> Any:
    chosen = chosen_positions("subgraphs", subgraphs, range(result.k), ax)
    figure, axes = panels(len(chosen), ax)
    for position, panel in zip(chosen, axes, strict=True):
        rows, columns, step, i, j = result.cells(position)
        draw_area(panel, step)
        draw_cells(panel, i, j, even_bins(len(rows)), even_bins(len(columns)))
        panel.set_box_aspect(1)
        panel.locator_params(nbins=4, integer=True)
        panel.set_xlabel("nested order")
        subgraph = result.subgraphs[position]
        edges, density = len(subgraph.edges), len(subgraph.edges) / max(subgraph.area, 1)
        title = f"#{position}: {len(rows):,} × {len(columns):,}, {edges:,} edges"
        panel.set_title(f"{title}\ndensity {density:.2f} under the steps", fontsize=10)
    if ax is None:
        legend(figure, axes)
    return figure
