"""The timelines of several groups or communities."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from nx_hypercom.inputs.periods import short_time
from nx_hypercom.plot.canvas import FigureSize
from nx_hypercom.plot.timeline import plot_timelines
from nx_hypercom.temporal.members import TRANSITION_COLUMNS
from nx_hypercom.temporal.timeline import COLUMNS, Timeline
from nx_hypercom.utils.calls import CallRecord
from nx_hypercom.utils.display import (
    Row,
    Summarised,
    counted,
    data_frame,
    describe_ignored,
    preview,
)


@dataclass(frozen=True, eq=False, repr=False)
class Timelines(Summarised, Mapping[Hashable, Timeline]):
    """A `Timeline` for each group or community.

    Attributes
    ----------
    call : CallRecord or None
        The function, the settings and the seed that made this result.
    """

    _groups: dict[Hashable, Timeline]
    call: CallRecord | None = field(default=None, compare=False, kw_only=True)
    _frame_columns = ("group", *COLUMNS)

    def __getitem__(self, group: Hashable) -> Timeline:
        return self._groups[group]

    def __iter__(self) -> Iterator[Hashable]:
        return iter(self._groups)

    def __len__(self) -> int:
        return len(self._groups)

    def to_records(self) -> list[dict[str, Any]]:
        """List the rows of `to_frame` as dicts, without needing pandas.

        Returns
        -------
        list of dict
            One dict for each period of each group.
        """
        return [
            {"group": group, **row} for group, line in self.items() for row in line.to_records()
        ]

    def list_transitions(self) -> list[dict[str, Any]]:
        """List the rows of `transitions` as dicts, without needing pandas.

        Returns
        -------
        list of dict
            One dict for each fitted period of each group, except its first.
        """
        return [{"group": g, **row} for g, line in self.items() for row in line.list_transitions()]

    def transitions(self) -> Any:
        """Make a table of who enters and who leaves each core.

        Returns
        -------
        pandas.DataFrame
            The rows of each `Timeline.transitions`, with a column "group".
        """
        return data_frame(self.list_transitions(), ("group", *TRANSITION_COLUMNS)).astype(
            {"p_value": float}
        )

    def change_points(self, level: float = 0.05) -> dict[Hashable, list[Any]]:
        """Find the `Timeline.change_points` of each group.

        Parameters
        ----------
        level : float
            The chance of any false alarm in one steady timeline.

        Returns
        -------
        dict
            A list of times for each group.
        """
        return {group: line.change_points(level) for group, line in self.items()}

    def plot(
        self,
        groups: Sequence[Hashable] | None = None,
        *,
        of: str = "core_share",
        ax: Any = None,
        figsize: FigureSize = None,
    ) -> Any:
        """Draw a panel for each group.

        Parameters
        ----------
        groups : sequence, optional
            By default the first 12.
        of : {"core_share", "height_share"}
            Which share to use: that of the core, or the height H over the size.
        ax : matplotlib Axes, or one for each group, optional
            Where to draw; by default in a new figure.
        figsize : (float, float), optional
            The width and the height of a new figure, in inches.

        Returns
        -------
        matplotlib.figure.Figure
            The figure that holds the picture.
        """
        chosen = {g: self[g]._picture(of) for g in (list(self)[:12] if groups is None else groups)}
        return plot_timelines(chosen, of, ax, figsize)

    def _headline(self) -> str:
        ignored = next((line.ignored for line in self.values()), ())
        return f"Timelines of {counted(len(self), 'group')}" + describe_ignored(ignored)

    @cached_property
    def _names(self) -> list[Hashable]:
        return list(self)

    def _row(self, position: int) -> Row:
        line = self[name := self._names[position]]
        changes = preview(list(map(short_time, line.change_points())), 2)
        return {"group": str(name), **line.figures(), "change_points": changes}
