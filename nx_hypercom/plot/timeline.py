"""Core share, tail share and size through time."""

import datetime
import numbers
from collections.abc import Hashable, Mapping
from typing import TYPE_CHECKING, Any

from nx_hypercom.plot.canvas import BOUNDARY, TAIL, literal, panels

if TYPE_CHECKING:
    from nx_hypercom.temporal.timeline import Timeline


def plot_timelines(timelines: Mapping[Hashable, "Timeline"], ax: Any) -> Any:
    figure, axes = panels(len(timelines), ax, aspect=1.6)
    for (name, timeline), panel in zip(timelines.items(), axes, strict=True):
        on_axis = all(isinstance(time, datetime.date | numbers.Real) for time in timeline.times)
        times = timeline.times if on_axis else [literal(time) for time in timeline.times]
        lines = panel.plot(times, timeline.core_share, ".-", color=BOUNDARY, label="core share")
        lines += panel.plot(times, timeline.tail_share, ".-", color=TAIL, label="tail share")
        panel.set(
            ylim=(-0.02, 1.02),
            ylabel="share of members",
            title="" if name is None else literal(name),
        )
        panel.tick_params(axis="x", labelrotation=30)
        right = panel.twinx()
        lines += right.plot(times, timeline.sizes, color="black", linewidth=1, label="size")
        right.set(ylim=(0, None), ylabel="active members")
        if panel is axes[0]:
            right.legend(handles=lines, loc="center right", fontsize=9)
    return figure
