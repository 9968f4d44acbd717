"""A share through time, with its trend and its jumps, over the size."""

import datetime
import numbers
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.plot.canvas import BOUNDARY, GREY, INK, FigureSize, literal, panels, scale_font
from nx_hypercom.plot.fonts import add_fallback_fonts


class TimelinePicture(NamedTuple):
    times: Sequence[Any]
    shares: Sequence[float]
    sizes: Sequence[int]
    trend: tuple[float, ...]  # intercept, slope, its bounds and p-value; or nothing
    anomalies: Sequence[Any]  # times


def plot_timelines(
    timelines: Mapping[Hashable, TimelinePicture], of: str, ax: Any, figsize: FigureSize
) -> Any:
    figure, axes = panels(
        len(timelines), ax, figsize, side=3.4, aspect=2.2 if len(timelines) == 1 else 1.6
    )
    label = "core share, of the active members" if of == "core_share" else "height share, H / n"
    for (name, timeline), panel in zip(timelines.items(), axes, strict=True):
        on_axis = all(isinstance(time, datetime.date | numbers.Real) for time in timeline.times)
        times = np.array(timeline.times if on_axis else list(map(literal, timeline.times)))
        shares = np.array(timeline.shares)
        panel.plot(times, shares, ".-", color=INK, lw=1.5, label=label.partition(",")[0], zorder=3)
        if timeline.trend:
            (intercept, *slopes, p_value), fitted = timeline.trend, np.flatnonzero(shares >= 0)
            middle = intercept + slopes[0] * fitted.mean()
            line, low, high = (middle + slope * (fitted - fitted.mean()) for slope in slopes)
            text = f"trend, p = {p_value:.2g}"
            panel.plot(times[fitted], line, color=BOUNDARY, lw=1.2, label=text)
        if timeline.anomalies:
            at = list(map(timeline.times.index, timeline.anomalies))
            panel.plot(
                times[at], shares[at], "o", ms=10, mfc="none", color=BOUNDARY, label="anomaly"
            )
        if timeline.trend:
            panel.set_ylim(panel.get_ylim())  # a wide interval must not flatten the series
            # The lines of all slopes in the interval cross in the middle, and so does their band.
            look = {"color": BOUNDARY, "alpha": 0.15, "lw": 0, "label": "95% interval of the slope"}
            panel.fill_between(times[fitted], low, high, **look)
        panel.set_ylabel(label)
        panel.set_title("" if name is None else literal(name), pad=20)
        panel.tick_params(axis="x", labelrotation=30)
        if times.dtype.kind in "iu":
            panel.xaxis.get_major_locator().set_params(integer=True)
        if not on_axis:
            panel.set_xticks(range(0, len(times), 1 + len(times) // 15))
        right = panel.twinx()
        right.plot(times, timeline.sizes, color=GREY, lw=0.8, drawstyle="steps-mid")
        right.set(
            ylim=(0, 1.05 * max(timeline.sizes, default=0) or 1),
            ylabel="active members (grey line)",
        )
        panel.set(zorder=1, facecolor="none")
        place = {"loc": "lower center", "bbox_to_anchor": (0.5, 0.99), "columnspacing": 1}
        panel.legend(ncols=4, fontsize=scale_font(8), frameon=False, **place)
    return add_fallback_fonts(figure)
