"""The shape of one community, period by period."""

import math
from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from nx_hypercom.inputs.periods import short_time
from nx_hypercom.models.shape import HyperbolicShape
from nx_hypercom.plot.canvas import FigureSize
from nx_hypercom.plot.timeline import TimelinePicture, plot_timelines
from nx_hypercom.temporal.members import CoreMembers
from nx_hypercom.temporal.trends import Series, Trend, fit_trend, jumps
from nx_hypercom.utils.calls import CallRecord
from nx_hypercom.utils.display import Row, Summarised, counted, describe_ignored, preview
from nx_hypercom.utils.errors import check_choice, check_integer, check_number

COLUMNS: tuple[str, ...] = ("time", "status", "size", "edges", "core_size", "height", "core_share")
COLUMNS += ("tail_share", "log_likelihood", "core", "height_share", "family")
_SHARES = ("core_share", "height_share", "tail_share")


@dataclass(frozen=True)
class Period:
    """One snapshot's fit. `core` is empty and the rest None if it was not fitted.

    A two-sided fit has a `row_core` and a `column_core`, and no `height` or `sensitivity`. `family`
    is that of the shape; it is None in a result that was saved without it.
    """

    time: Any
    size: int
    edges: int
    core: tuple[Hashable, ...] = ()
    height: int | None = None
    log_likelihood: float | None = None
    sensitivity: tuple[float, float] | None = None
    row_core: tuple[Hashable, ...] | None = None
    column_core: tuple[Hashable, ...] | None = None
    family: str | None = field(default=None, compare=False)

    @property
    def status(self) -> str:
        return "fitted" if self.core else "too small" if self.size else "empty"

    @property
    def core_size(self) -> int:
        return len(self.core)

    @property
    def core_share(self) -> float | None:
        return len(self.core) / self.size if self.core else None

    @property
    def height_share(self) -> float | None:
        return None if self.height is None else max(self.height, 0) / self.size

    tail_share = height_share


@dataclass(frozen=True, repr=False)
class Timeline(CoreMembers, Summarised):
    """A community's shape in each period.

    All series have an entry for every period. Where `status` is "empty" or "too small", the
    shares are NaN and the core is empty.

    Attributes
    ----------
    periods : tuple of Period
        The fit of each snapshot.
    call : CallRecord or None
        The function, the settings and the seed that made this result.
    """

    periods: tuple[Period, ...]
    ignored: tuple[str, ...] = field(default=(), compare=False)
    call: CallRecord | None = field(default=None, compare=False, kw_only=True)
    _names: tuple[tuple[Hashable, str], ...] = field(default=(), compare=False, kw_only=True)
    _frame_columns = COLUMNS

    def __len__(self) -> int:
        return len(self.periods)

    def _series(self, name: str) -> tuple[Any, ...]:
        values = (getattr(period, name) for period in self.periods)
        return tuple(math.nan if value is None else value for value in values)

    @property
    def times(self) -> tuple[Any, ...]:
        return self._series("time")

    @property
    def status(self) -> tuple[str, ...]:
        """One of "fitted", "too small" and "empty"."""
        return self._series("status")

    @property
    def sizes(self) -> tuple[int, ...]:
        """The active nodes: those with an edge to another."""
        return self._series("size")

    @property
    def cores(self) -> tuple[tuple[Hashable, ...], ...]:
        """The core's members by rank."""
        return self._series("core")

    @property
    def core_share(self) -> tuple[float, ...]:
        """The share of the members that are in the core."""
        return self._series("core_share")

    @property
    def height_share(self) -> tuple[float, ...]:
        """H / n: about the share of members that the shape links to all others."""
        return self._series("height_share")

    @property
    def tail_share(self) -> tuple[float, ...]:
        """An older name for `height_share`."""
        return self.height_share

    @property
    def sensitivity(self) -> tuple[tuple[float, float], ...]:
        """The log-likelihood lost for each pair of nodes when γ is 10% lower, and 10% higher."""
        return tuple(period.sensitivity or (math.nan, math.nan) for period in self.periods)

    @cached_property
    def _is_two_sided(self) -> bool:
        return any(period.row_core is not None for period in self.periods)

    def _check_share(self, of: str) -> str:
        if check_choice("of", of, _SHARES) != "core_share" and self._is_two_sided:
            raise ValueError(f"a two-sided shape has no {of}; use of='core_share'")
        return of

    def _fitted(self) -> list[int]:
        return [position for position, period in enumerate(self.periods) if period.core]

    def _fitted_series(self, name: str) -> Series:
        fitted, overlap = self._fitted(), self.core_overlap()
        shares, sizes = (np.array(self._series(each), float)[fitted] for each in (name, "size"))
        return Series(shares, sizes, np.array(fitted, float), 0 if math.isnan(overlap) else overlap)

    def trend(
        self, against: str = "time", *, of: str = "core_share", confidence: float = 0.95
    ) -> Trend:
        """Fit a straight line to a share.

        Parameters
        ----------
        against : {"time", "size"}
            Time counts periods, and size nodes.
        of : {"core_share", "height_share"}
            Which share to use: that of the core, or the height H over the size.
        confidence : float
            The level of the slope's interval.

        Returns
        -------
        Trend
            The slope, with its confidence interval and its p-value.

        Raises
        ------
        ValueError
            With fewer than three fitted periods, or against size if all have one size.

        Examples
        --------
        >>> import nx_hypercom as hc
        >>> months = hc.hygen_sequence([200] * 6, core=0.2, tail=0.1, seed=1)
        >>> timeline = hc.hyperbolic_timeline(months)
        >>> trend = timeline.trend()
        >>> trend.low < 0 < trend.high
        True
        """
        if against in _SHARES:
            raise ValueError(f"against must be 'time' or 'size'; pass of={against!r}")
        check_choice("against", against, ("time", "size"))
        self._check_share(of)
        confidence, fitted = check_number("confidence", confidence, 0.001, 0.999999), self._fitted()
        x = np.array(fitted if against == "time" else [self.periods[t].size for t in fitted], float)
        if len(fitted) < 3:
            raise ValueError(f"a trend needs three fitted periods, and there are {len(fitted)}")
        if np.ptp(x) == 0:
            raise ValueError("a trend against size needs periods of different sizes")
        return fit_trend(x, self._fitted_series(of), confidence)

    def core_overlaps(self, lag: int = 1) -> tuple[float, ...]:
        """For each period, the share of the smaller core that is also in the core `lag` later.

        Parameters
        ----------
        lag : int
            In periods.

        Returns
        -------
        tuple of float
            NaN where either period was not fitted.
        """
        lag, cores = check_integer("lag", lag, 0), self.cores
        pairs = zip(cores, cores[lag:], strict=False)
        return tuple(
            len({*a} & {*b}) / min(len(a), len(b)) if a and b else math.nan for a, b in pairs
        )

    def core_overlap(self, lag: int = 1) -> float:
        """The mean of `core_overlaps`; NaN if no two fitted periods are so far apart.

        Parameters
        ----------
        lag : int
            In periods.

        Returns
        -------
        float
            From 0, if the cores share no node, to 1.

        Examples
        --------
        >>> import nx_hypercom as hc
        >>> months = hc.hygen_sequence([200] * 6, core=0.2, tail=0.1, seed=1)
        >>> timeline = hc.hyperbolic_timeline(months)
        >>> round(timeline.core_overlap(), 1)
        0.7
        """
        known = [share for share in self.core_overlaps(lag) if not math.isnan(share)]
        return sum(known) / len(known) if known else math.nan

    def anomalies(self, threshold: float = 4.0) -> list[Any]:
        """The times at which the core share jumps by more than `threshold` robust deviations.

        By default, at most one in twenty steady timelines of 20 to 100 periods shows any.

        Parameters
        ----------
        threshold : float
            How large a jump must be, in robust standard deviations.

        Returns
        -------
        list
            Entries of `times`.

        Examples
        --------
        >>> import nx_hypercom as hc
        >>> months = hc.hygen_sequence([200] * 6, core=0.2, tail=0.1, seed=1)
        >>> timeline = hc.hyperbolic_timeline(months)
        >>> timeline.anomalies()
        []
        """
        found = jumps(self._fitted_series("core_share"), check_number("threshold", threshold, 0))
        fitted = self._fitted()
        return [self.periods[fitted[position]].time for position in found]

    def to_records(self) -> list[dict[str, Any]]:
        """List the rows of `to_frame` as dicts, without needing pandas.

        Returns
        -------
        list of dict
            One dict for each period, with None for what was not fitted.
        """
        cores = ("core", "row_core", "column_core") if self._is_two_sided else ("core",)
        return [
            {name: getattr(period, name) for name in COLUMNS}
            | {name: list(getattr(period, name) or ()) for name in cores}
            for period in self.periods
        ]

    def plot(self, *, of: str = "core_share", ax: Any = None, figsize: FigureSize = None) -> Any:
        """Draw a share and its trend, together with the size. A ring marks each jump.

        Parameters
        ----------
        of : {"core_share", "height_share"}
            Which share to use: that of the core, or the height H over the size.
        ax : matplotlib Axes, optional
            Where to draw; by default in a new figure.
        figsize : (float, float), optional
            The width and the height of a new figure, in inches.

        Returns
        -------
        matplotlib.figure.Figure
            The figure that holds the picture.

        Examples
        --------
        >>> import nx_hypercom as hc
        >>> months = hc.hygen_sequence([200] * 6, core=0.2, tail=0.1, seed=1)
        >>> timeline = hc.hyperbolic_timeline(months)
        >>> figure = timeline.plot()
        """
        return plot_timelines({None: self._picture(of)}, of, ax, figsize)

    def _picture(self, of: str) -> TimelinePicture:
        shares = getattr(self, self._check_share(of))
        t = self.trend(of=of) if len(self._fitted()) >= 3 else None
        trend = () if t is None else (t.intercept, t.slope, t.low, t.high, t.p_value)
        jumps = self.anomalies() if of == "core_share" else []
        return TimelinePicture(self.times, shares, self.sizes, trend, jumps)

    def figures(self) -> dict[str, Any]:
        """Collect the main figures of the timeline.

        Returns
        -------
        dict
            A figure is None if too few periods were fitted for it.
        """
        shares = [self.periods[position].core_share or 0.0 for position in self._fitted()]
        trend, overlap = self.trend() if len(shares) >= 3 else None, self.core_overlap()
        return {
            "periods": len(self),
            "fitted": len(shares),
            "median_core_share": float(np.median(shares)) if shares else None,
            **{f"trend_{name}": getattr(trend, name, None) for name in ("slope", "low", "high")},
            "core_overlap": None if math.isnan(overlap) else overlap,
        }

    def _describe_shapes(self) -> Iterator[str]:
        """Name the periods whose core share depends on the family of shapes."""
        hyperbolas = [period for period in self.periods if period.family == "hyperbolic"]
        if corners := [short_time(p.time) for p in self.periods if p.family == "corner"]:
            advice = "; shape='corner' avoids changes of family, which can move the core share"
            subject = counted(
                len(corners), "period has a corner shape", "periods have corner shapes"
            )
            yield f"{subject} ({preview(corners, 3)})" + advice * bool(hyperbolas)
        bounded = [
            short_time(p.time)
            for p in hyperbolas
            if p.height is not None
            and HyperbolicShape(p.size, p.core_size - 1, p.height).is_at_bound
        ]
        if bounded:
            subject = counted(len(bounded), "core lies", "cores lie")
            yield f"{subject} on the hyperbola's upper bound ({preview(bounded, 3)})"

    def _headline(self) -> str:
        known = self.figures()
        text = f"Timeline: {counted(len(self), 'period')}, {known['fitted']:,} fitted"
        if known["fitted"]:
            text += f", median core share {known['median_core_share']:.3f}"
        if known["fitted"] and not self._is_two_sided:
            text += "\nheight share is H / n: about the share of members that link to all others"
        text += "".join(f"\n{line}" for line in self._describe_shapes())
        if known["trend_slope"] is not None:
            text += "\ntrend {trend_slope:+.2g} a period ".format(**known)
            text += "(95% interval {trend_low:+.2g} to {trend_high:+.2g})".format(**known)
        if known["fitted"] and (times := self.anomalies()):
            text += f"\nthe core share jumps at {preview(list(map(short_time, times)))}"
        text += "".join(f"\n{line}" for line in self._describe_turnover())
        return text + describe_ignored(self.ignored)

    def _row(self, position: int) -> Row:
        period = self.periods[position]
        return {
            "time": str(short_time(period.time)),
            **{
                name.replace("_", " "): getattr(period, name)
                for name in ("size", "edges", "core_share", "height_share")[
                    : 4 - self._is_two_sided
                ]
            },
            "core nodes": preview(period.core[:6], 5) or f"({period.status})",
        }
