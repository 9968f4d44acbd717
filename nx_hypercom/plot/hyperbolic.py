"""Rank-ordered adjacency matrices with their fitted shapes."""

import numbers
from collections.abc import Sequence
from typing import Any

import numpy as np

from nx_hypercom.plot.canvas import (
    BOUNDARY,
    CORE,
    PIXELS,
    TAIL,
    draw_cells,
    even_bins,
    literal,
    panels,
)
from nx_hypercom.runtime.arrays import Ids
from nx_hypercom.runtime.errors import check_integer
from nx_hypercom.runtime.tables import counted

_DEFAULT_PANELS = 12
_NAMED_UP_TO = 30
_THIN_CORE = 0.02  # a large community with a smaller core share gets logarithmic axes


def plot_model(model: Any, communities: int | Sequence[int] | None, ax: Any) -> Any:
    if communities is None:
        count = _DEFAULT_PANELS if ax is None else np.size(ax)
        chosen = sorted(sorted(range(len(model)), key=lambda c: -len(model[c]))[:count])
    else:
        listed: Any = [communities] if isinstance(communities, numbers.Integral) else communities
        chosen = [check_integer("communities", position) for position in listed]
    for position in chosen:
        if not -len(model) <= position < len(model):
            raise ValueError(f"communities must be positions below {len(model)}, not {position}")
    figure, axes = panels(len(chosen), ax)
    for position, panel in zip(chosen, axes, strict=True):
        _draw_community(panel, model, position % len(model))
    if ax is None and not chosen:
        figure.text(0.5, 0.5, "no communities", ha="center")
    elif ax is None:
        handles, labels = axes[0].get_legend_handles_labels()
        figure.legend(handles, labels, loc="outside lower center", ncols=3, frameon=False)
        if communities is None and len(chosen) < len(model):
            figure.suptitle(f"The {len(chosen)} largest of {len(model):,} communities")
    return figure


def _draw_community(ax: Any, model: Any, position: int) -> None:
    community = model[position]
    n, core = len(community), community.gamma + 1
    logarithmic = n > PIXELS and community.core_share < _THIN_CORE
    bins = even_bins(n)
    if logarithmic:
        bins = np.unique(np.round(np.geomspace(1, n + 1, PIXELS)) - 1)
        for set_scale in (ax.set_xscale, ax.set_yscale):
            set_scale("symlog", linthresh=1, linscale=0.3)
    across, down = _outline(community.shape.reach())
    ax.fill([0, *across, 0], [0, *down, n], color=TAIL, alpha=0.3, linewidth=0, label="area")
    square = ([0, core, core, 0], [0, 0, core, core])
    ax.fill(*square, facecolor=(CORE, 0.3), edgecolor=CORE, lw=1.5, label="core", zorder=2.5)
    early, late = model._ranked.edges(position)
    draw_cells(ax, np.concatenate([early, late]), np.concatenate([late, early]), bins, bins)
    ax.plot(across, down, color=BOUNDARY, linewidth=1.6, label="boundary", zorder=3)
    ax.set_box_aspect(1)
    name = f"#{position}" if community.label is None else literal(community.label)
    ax.set_title(
        f"{name}: {counted(n, 'node')}, core of {core:,}\nH = {community.height:,}, density "
        f"{community.density:.2g} in, {community.outside_density:.2g} out",
        fontsize=10,
    )
    if n <= _NAMED_UP_TO:
        names = [literal(node, 14) for node in model._node_table.shown(community)]
        ax.set_xticks(np.arange(n) + 0.5, names, rotation=90, fontsize=7)
        ax.set_yticks(np.arange(n) + 0.5, names, fontsize=7)
        ax.set_xlabel("nodes by rank")
    else:
        ax.set_xlabel("rank (log scale)" if logarithmic else "rank")
        if not logarithmic:
            ax.locator_params(nbins=4, integer=True)


def _outline(reach: Ids) -> tuple[Any, Any]:
    """The staircase around the area, from the top right to the bottom left."""
    starts = np.flatnonzero(np.diff(reach, prepend=-1))
    ends = np.append(starts[1:], len(reach))[: len(starts)]
    across = np.append(np.repeat(reach[starts] + 1, 2), 0)
    down = np.append(np.column_stack([starts, ends]).ravel(), len(reach))
    if len(across) > 4000:  # steps far below a pixel would only bloat a vector file
        kept = np.unique(
            np.r_[0:1000, -1000:0, 0 : len(across) : len(across) // 2000] % len(across)
        )
        return across[kept], down[kept]
    return across, down
