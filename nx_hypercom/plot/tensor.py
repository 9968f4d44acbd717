"""Clusters over slices, above their centroids."""

import datetime
import math
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_hypercom.plot.canvas import chosen_positions, draw_cells, even_bins, literal, pyplot
from nx_hypercom.runtime.arrays import pair_ends

if TYPE_CHECKING:
    from nx_hypercom.tensor.result import TensorClustering

_NAMED_UP_TO = 40


def plot_clustering(result: "TensorClustering", clusters: Any) -> Any:
    labels = np.array(result.labels)
    sizes = np.bincount(labels)
    chosen = chosen_positions(
        "clusters", clusters, np.argsort(-sizes, kind="stable").tolist(), None
    )
    columns = max(1, min(4, len(chosen)))
    rows = math.ceil(len(chosen) / columns)
    figure = pyplot().figure(
        figsize=(max(7, 2.7 * columns), 2.8 * rows + 2.8), layout="constrained"
    )
    grid, colours = figure.add_gridspec(rows + 1, columns), pyplot().get_cmap("tab10")

    ax = figure.add_subplot(grid[0, :])
    dated = isinstance(result.keys[0], datetime.date)
    ax.scatter(
        result.keys if dated else range(len(labels)),
        labels,
        c=colours(labels % 10),
        marker="s",
        s=18,
    )
    if not dated and len(labels) <= _NAMED_UP_TO:
        ax.set_xticks(
            range(len(labels)), [literal(key, 14) for key in result.keys], rotation=90, fontsize=8
        )
    ax.locator_params(axis="y", integer=True)
    ax.set(xlabel="slice", ylabel="cluster", ylim=(len(sizes) - 0.5, -0.5))

    # One order for all panels, so that what the centroids share stands in the same place.
    cells = [pair_ends(result.centroids[c].parts()[1].cells()) for c in chosen]
    lines = [_placed([ends[side] for ends in cells]) for side in (0, 1)]
    for panel, cluster in enumerate(chosen):
        ax = figure.add_subplot(grid[1 + panel // columns, panel % columns])
        (i, height), (j, width) = ((places[panel], count) for places, count in lines)
        draw_cells(ax, i, j, even_bins(height), even_bins(width), colours(cluster % 10))
        ax.locator_params(nbins=3, integer=True)
        ax.set_title(
            f"#{cluster}: {sizes[cluster]:,} slices, {result.centroids[cluster].area:,} cells",
            fontsize=10,
        )
    return figure


def _placed(lines: list[Any]) -> tuple[list[Any], int]:
    """Renumber the lines in use, those fullest in the first centroid first."""
    size = max((int(own.max(initial=-1)) for own in lines), default=-1) + 1
    counts = np.array([np.bincount(own, minlength=size) for own in lines]).reshape(len(lines), size)
    place = np.argsort(np.lexsort(-counts[::-1])) if lines else counts
    return [place[own] for own in lines], int(counts.any(axis=0).sum())
