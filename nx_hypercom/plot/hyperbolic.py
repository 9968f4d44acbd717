"""Rank-ordered adjacency matrices with their fitted shapes."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from nx_hypercom.plot.canvas import (
    CORE,
    PIXELS,
    chosen_positions,
    draw_area,
    draw_cells,
    even_bins,
    legend,
    literal,
    panels,
)
from nx_hypercom.runtime.display import counted

if TYPE_CHECKING:
    from nx_hypercom.hyperbolic.model import HyperbolicModel
    from nx_hypercom.hyperbolic.ranking import RankedCover

_NAMED_UP_TO = 30
_THIN_CORE = 0.02  # a large community with a smaller core share gets logarithmic axes


def plot_model(model: "HyperbolicModel", communities: int | Sequence[int] | None, ax: Any) -> Any:
    by_size = sorted(range(len(model)), key=lambda position: -len(model[position]))
    chosen = chosen_positions("communities", communities, by_size, ax)
    figure, axes = panels(len(chosen), ax)
    ranked = model.parts().ranked
    for position, panel in zip(chosen, axes, strict=True):
        _draw_community(panel, model, ranked, position)
    if ax is None:
        legend(figure, axes)
        if communities is None and len(chosen) < len(model):
            figure.suptitle(f"The {len(chosen)} largest of {len(model):,} communities")
    return figure


def _draw_community(
    ax: Any, model: "HyperbolicModel", ranked: "RankedCover", position: int
) -> None:
    community = model[position]
    n, core = len(community), community.gamma + 1
    logarithmic = n > PIXELS and community.core_share < _THIN_CORE
    bins = even_bins(n)
    if logarithmic:
        bins = np.unique(np.round(np.geomspace(1, n + 1, PIXELS)) - 1)
        for set_scale in (ax.set_xscale, ax.set_yscale):
            set_scale("symlog", linthresh=1, linscale=0.3)
    draw_area(ax, community.shape.reach() + 1)
    square = ([0, core, core, 0], [0, 0, core, core])
    ax.fill(*square, facecolor=(CORE, 0.3), edgecolor=CORE, lw=1.5, label="core", zorder=2.5)
    early, late = ranked.edges(position)
    draw_cells(ax, np.concatenate([early, late]), np.concatenate([late, early]), bins, bins)
    ax.set_box_aspect(1)
    name = f"#{position}" if community.label is None else literal(community.label)
    ax.set_title(
        f"{name}: {counted(n, 'node')}, core of {core:,}\nH = {community.height:,}, density "
        f"{community.density:.2g} in, {community.outside_density:.2g} out",
        fontsize=10,
    )
    if n <= _NAMED_UP_TO:
        names = [literal(node, 14) for node in model.node_table.shown(community)]
        ax.set_xticks(np.arange(n) + 0.5, names, rotation=90, fontsize=7)
        ax.set_yticks(np.arange(n) + 0.5, names, fontsize=7)
        ax.set_xlabel("nodes by rank")
    else:
        ax.set_xlabel("rank (log scale)" if logarithmic else "rank")
        if not logarithmic:
            ax.locator_params(nbins=4, integer=True)
