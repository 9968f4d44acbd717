"""Who is in a core through time: the part of `Timeline` that follows single nodes."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from functools import cached_property
from typing import Any

import numpy as np

from nx_hypercom.inputs.periods import short_time
from nx_hypercom.plot.canvas import FigureSize
from nx_hypercom.plot.members import MembersPicture, plot_members
from nx_hypercom.temporal.turnover import FEWEST_CORES, find_p_values
from nx_hypercom.utils.display import data_frame, preview
from nx_hypercom.utils.errors import brief, check_integer, check_number

TRANSITION_COLUMNS = (
    "time",
    "previous",
    "n_stayed",
    "n_entered",
    "n_left",
    "p_value",
    "entered",
    "left",
)


class CoreMembers:
    periods: tuple[Any, ...]
    _names: tuple[tuple[Hashable, str], ...]

    def find_names(self) -> dict[Hashable, str]:
        """The names of those members of the cores that have one.

        :meta private:
        """
        return dict(self._names)

    @cached_property
    def _with_core(self) -> list[Any]:
        return [period for period in self.periods if period.core]

    @cached_property
    def _p_values(self) -> list[float]:
        gaps = np.diff([at for at, period in enumerate(self.periods) if period.core])
        return find_p_values([set(period.core) for period in self._with_core], gaps).tolist()

    def list_transitions(self) -> list[dict[str, Any]]:
        """List the rows of `transitions` as dicts, without needing pandas.

        Returns
        -------
        list of dict
            One dict for each fitted period but the first.
        """
        rows = []
        for old, new, p in zip(self._with_core, self._with_core[1:], self._p_values, strict=False):
            both = set(old.core) & set(new.core)
            entered, left = ([node for node in own.core if node not in both] for own in (new, old))
            counts = len(both), len(entered), len(left)
            cells = new.time, old.time, *counts, None if math.isnan(p) else p, entered, left
            rows.append(dict(zip(TRANSITION_COLUMNS, cells, strict=True)))
        return rows

    def transitions(self) -> Any:
        """Make a table of who enters the core, and who leaves it.

        Each fitted period is compared with the fitted period before it. A node that is absent from
        a snapshot is not in its core.

        Returns
        -------
        pandas.DataFrame
            It has the `time` and the `previous` time, the lists `entered` and `left` by rank, and
            their lengths. `p_value` is that of `change_points`, adjusted for the number of rows.

        Examples
        --------
        >>> import networkx as nx, nx_hypercom as hc
        >>> star = nx.star_graph(30)
        >>> timeline = hc.hyperbolic_timeline([star, nx.relabel_nodes(star, {0: "new"})])
        >>> timeline.transitions()[["time", "entered", "left"]]
           time entered left
        0     1   [new]  [0]
        """
        return data_frame(self.list_transitions(), TRANSITION_COLUMNS).astype({"p_value": float})

    def change_points(self, level: float = 0.05) -> list[Any]:
        """Find the times at which far more of the core's members change than at other times.

        The usual turnover is estimated from the timeline itself. So a slow and steady replacement
        has no change point, and neither has a core that is replaced in half of all periods. With
        fewer than four fitted periods there is no test, and the list is empty.

        Parameters
        ----------
        level : float
            The chance of any false alarm in a steady timeline.

        Returns
        -------
        list
            Entries of `times`: each is the first period that has the new core.

        Examples
        --------
        >>> import networkx as nx, nx_hypercom as hc
        >>> old = nx.complete_multipartite_graph(*[1] * 8, 30)
        >>> new = nx.relabel_nodes(old, lambda node: 37 - node)
        >>> hc.hyperbolic_timeline([old] * 4 + [new] * 3).change_points()
        [4]
        """
        level = check_number("level", level, 0, 0.5)
        pairs = zip(self._with_core[1:], self._p_values, strict=True)
        return [period.time for period, p_value in pairs if p_value <= level]

    def _describe_turnover(self) -> Iterator[str]:
        """A core that loses most of its members is named even if no test can confirm that."""
        if times := self.change_points():
            yield f"the core's members change at {preview(list(map(short_time, times)))}"
            return
        rows = self.list_transitions()
        if replaced := [
            row["time"] for row in rows if row["n_stayed"] < min(row["n_entered"], row["n_left"])
        ]:
            reason = (
                "too few periods to test that"
                if len(rows) + 1 < FEWEST_CORES
                else "no more than is usual here"
            )
            shown = preview(list(map(short_time, replaced)), 4)
            yield f"most of the core's members are replaced at {shown} ({reason})"

    def plot_members(
        self,
        *,
        top: int = 50,
        color: Mapping[Any, Any] | None = None,
        ax: Any = None,
        figsize: FigureSize = None,
    ) -> Any:
        """Draw who is in the core, with a row for each node and a column for each period.

        The rows are ordered by when the nodes were in the core. A line marks each change point.

        Parameters
        ----------
        top : int
            The most nodes to draw. They are taken in turn from the parts between the change points:
            those that are most often in the core there.
        color : dict or pandas Series, optional
            A value for each node, such as its party, that gives its row a colour.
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
        >>> figure = hc.hyperbolic_timeline(months).plot_members()
        """
        if color is not None and not hasattr(color, "items"):
            raise TypeError(f"color must be a dict with a value for each node, not {brief(color)}")
        picture = self.describe_members(check_integer("top", top, 1))
        values = None if color is None else list(map(dict(color.items()).get, picture.nodes))
        if values and all(value is None for value in values):
            raise ValueError(
                f"color has no value for the core's nodes, such as {picture.nodes[0]!r}"
            )
        names = self.find_names()
        picture = picture._replace(nodes=[names.get(node, node) for node in picture.nodes])
        return plot_members(picture, values, ax, figsize)

    def describe_members(self, top: int) -> MembersPicture:
        """:meta private:"""
        changes = self.change_points()
        starts = [at for at, period in enumerate(self.periods) if period.time in changes]
        places: dict[Hashable, int] = {}
        for start, end in zip([0, *starts], [*starts, None], strict=True):
            counts = Counter(node for period in self.periods[start:end] for node in period.core)
            for place, (node, _) in enumerate(counts.most_common()):
                places[node] = min(place, places.get(node, place))
        nodes, cores = (
            sorted(places, key=places.__getitem__)[:top],
            [set(p.core) for p in self.periods],
        )
        cells = np.array([[node in core for core in cores] for node in nodes], bool)
        cells = cells.reshape(len(nodes), len(cores))
        # A node belongs to the first part in which it is usually in the core, or else most often.
        shares = np.array(
            [part.mean(axis=1) for part in np.split(cells, starts, axis=1) if part.size]
        )
        parts = np.minimum(shares, 0.5).argmax(axis=0) if nodes else []
        order = np.lexsort((cells @ np.arange(len(cores)) / cells.sum(axis=1), parts))
        times = [str(short_time(period.time)) for period in self.periods]
        return MembersPicture([nodes[at] for at in order], times, cells[order], starts, len(places))
