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
    name_lines,
    panels,
)
from nx_hypercom.runtime.arrays import Floats
from nx_hypercom.runtime.display import counted, worth_showing

if TYPE_CHECKING:
    from nx_hypercom.hyperbolic.community import HyperbolicCommunity
    from nx_hypercom.hyperbolic.model import HyperbolicModel
    from nx_hypercom.hyperbolic.ranking import RankedCover

_NAMED_UP_TO, _LEADERS = 26, 5
_THIN_CORE = 0.02  # a large community with a smaller core share gets logarithmic axes


def plot_model(model: "HyperbolicModel", communities: int | Sequence[int] | None, ax: Any) -> Any:
    preferred = worth_showing(list(map(len, model)))
    chosen = chosen_positions("communities", communities, preferred, len(model), ax)
    figure, axes = panels(len(chosen), ax)
    ranked = model.parts().ranked
    for position, panel in zip(chosen, axes, strict=True):
        _draw_community(panel, model, ranked, position)
    if ax is None:
        legend(figure, axes)
        if communities is None and len(chosen) < len(model):
            largest = f"{len(chosen)} largest" if len(chosen) > 1 else "largest"
            figure.suptitle(f"The {largest} of {len(model):,} communities")
    return figure


def caption(model: "HyperbolicModel", position: int) -> str:
    label = model[position].label
    return f"#{position}" if label is None else literal(label)


def rank_bins(community: "HyperbolicCommunity", most: int = PIXELS) -> tuple[Floats, bool]:
    """Borders of a community's bins, and whether they grow because its core is thin."""
    n = len(community)
    if n > PIXELS and community.core_share < _THIN_CORE:
        return np.unique(np.round(np.geomspace(1, n + 1, most)) - 1), True
    return even_bins(n, most), False


def _draw_community(
    ax: Any, model: "HyperbolicModel", ranked: "RankedCover", position: int
) -> None:
    community = model[position]
    n, core = len(community), community.gamma + 1
    bins, logarithmic = rank_bins(community)
    if logarithmic:
        for set_scale in (ax.set_xscale, ax.set_yscale):
            set_scale("symlog", linthresh=1, linscale=0.3)
    draw_area(ax, community.shape.reach() + 1)
    square = ([0, core, core, 0], [0, 0, core, core])
    ax.fill(*square, fill=False, edgecolor=CORE, lw=2, label="core", zorder=4, clip_on=False)
    early, late = ranked.edges(position)
    draw_cells(ax, np.concatenate([early, late]), np.concatenate([late, early]), bins, bins)
    ax.set_title(
        f"{caption(model, position)}: {counted(n, 'node')}, core of {core:,}\n"
        f"density {community.density:.2g} in the area, {community.outside_density:.2g} outside",
        fontsize=10,
    )
    if n <= _NAMED_UP_TO:
        name_lines(ax, [community.names] * 2)
        return
    ax.set_xlabel("rank (log scale)" if logarithmic else "rank")
    if not logarithmic:
        ax.locator_params(nbins=4, integer=True)
    # The tail's corner of the matrix is nearly empty, so the names hide little there.
    leaders = "\n".join(["Leading:", *map(literal, community.names[:_LEADERS])])
    box = {"facecolor": "white", "alpha": 0.85, "edgecolor": "none"}
    style = {"ha": "right", "va": "bottom", "fontsize": 8, "bbox": box, "zorder": 5}
    ax.text(0.97, 0.03, leaders, transform=ax.transAxes, **style)
