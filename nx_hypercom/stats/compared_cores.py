"""The result of `compare_cores`."""

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats
from nx_hypercom.containers.frozen import FrozenDict
from nx_hypercom.plot.canvas import FigureSize
from nx_hypercom.plot.members import FrequencyPicture, plot_frequencies
from nx_hypercom.stats.permutation import count_divisions
from nx_hypercom.utils.calls import CallRecord
from nx_hypercom.utils.display import Row, Summarised, counted, describe_ignored
from nx_hypercom.utils.errors import check_integer

_LEVEL = 0.05


def mark_cores(cores: tuple[tuple[Hashable, ...], ...], nodes: tuple[Hashable, ...]) -> Array:
    """A row for each core, and a column for each node."""
    places = {node: at for at, node in enumerate(nodes)}
    in_core = np.zeros((len(cores), len(nodes)), bool)
    for row, core in zip(in_core, cores, strict=True):
        row[[places[node] for node in core]] = True
    return in_core


@dataclass(frozen=True, repr=False)
class CoreComparison(Summarised):
    """The cores of many graphs on the same nodes, and whether they differ between groups.

    Attributes
    ----------
    keys : tuple
        Each graph's key or position.
    nodes : tuple
        The nodes of all graphs.
    cores : tuple of tuples
        For each graph, the nodes that are in the core of one of its communities.
    groups : tuple or None
        The group of each graph. Without groups, this and all p-values are None.
    p_value : float or None
        The share of the permutations in which the groups' cores differ as much, overall.
    n_samples : int
        The number of permutations; 0 without groups.
    remark : str
        What else the reader should know, such as nodes that some graphs lack.
    call : CallRecord or None
        The function, the settings and the seed that made this result.
    """

    keys: tuple[Any, ...]
    nodes: tuple[Hashable, ...]
    cores: tuple[tuple[Hashable, ...], ...]
    groups: tuple[Hashable, ...] | None = None
    p_value: float | None = None
    n_samples: int = 0
    _p_values: tuple[tuple[float, ...], ...] = ()  # of the nodes: plain, and adjusted
    remark: str = ""
    ignored: tuple[str, ...] = field(default=(), compare=False)
    call: CallRecord | None = field(default=None, compare=False, kw_only=True)
    _frame_columns = ("node", "frequency", "consensus")

    @cached_property
    def _in_core(self) -> Array:
        return mark_cores(self.cores, self.nodes)

    def _by_node(self, values: Any) -> Mapping[Any, float]:
        return FrozenDict(zip(self.nodes, map(float, values), strict=True))

    @cached_property
    def frequency(self) -> Mapping[Any, float]:
        """For each node, the share of all graphs that have it in the core."""
        return self._by_node(self._in_core.mean(axis=0))

    @property
    def consensus(self) -> set[Any]:
        """The nodes that are in the core of more than half of the graphs."""
        return {node for node, share in self.frequency.items() if share > 0.5}

    @cached_property
    def _group_numbers(self) -> Array:
        numbers = {group: at for at, group in enumerate(dict.fromkeys(self.groups or ()))}
        return np.array([numbers[group] for group in self.groups or ()], int)

    @cached_property
    def group_frequency(self) -> Mapping[Any, Mapping[Any, float]]:
        """The `frequency` within each group."""
        return FrozenDict(
            (group, self._by_node(self._in_core[self._group_numbers == at].mean(axis=0)))
            for at, group in enumerate(dict.fromkeys(self.groups or ()))
        )

    @cached_property
    def p_adjusted(self) -> Mapping[Any, float] | None:
        """For each node, the p-value that its frequency differs, adjusted for testing all nodes.

        If you report the nodes below 0.05, the chance that any of them is a false alarm is 5%.
        """
        return self._by_node(self._p_values[1]) if self._p_values else None

    @cached_property
    def _overlaps(self) -> Floats:
        """The F1 score of each pair of cores."""
        shared = self._in_core.astype(float) @ self._in_core.T
        return 2 * shared / np.add.outer(shared.diagonal(), shared.diagonal()).clip(1)

    def _average_overlaps(self, pairs: Any) -> float:
        return float(self._overlaps[pairs & ~np.eye(len(self.cores), dtype=bool)].mean())

    @property
    def overlap(self) -> float:
        """The mean F1 score of two graphs' cores: 1 if they are equal, 0 if they share no node."""
        return self._average_overlaps(True)

    @property
    def overlap_within(self) -> float | None:
        """The `overlap` of graphs in the same group."""
        same = np.equal.outer(self._group_numbers, self._group_numbers)
        return None if self.groups is None else self._average_overlaps(same)

    @property
    def overlap_between(self) -> float | None:
        """The `overlap` of graphs in different groups."""
        same = np.equal.outer(self._group_numbers, self._group_numbers)
        return None if self.groups is None else self._average_overlaps(~same)

    def to_records(self) -> list[dict[str, Any]]:
        """List the rows of `to_frame` as dicts, without needing pandas.

        Returns
        -------
        list of dict
            One dict for each node, with its `frequency` and whether it is in the `consensus`. With
            groups it also has "frequency_GROUP" for each, a `p_value` and `p_adjusted`.
        """
        shares = list(self.frequency.values())
        columns: dict[str, Any] = {"node": self.nodes, "frequency": shares}
        columns["consensus"] = [share > 0.5 for share in shares]
        columns |= {f"frequency_{g}": own.values() for g, own in self.group_frequency.items()}
        columns |= dict(zip(("p_value", "p_adjusted"), self._p_values, strict=False))
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    @cached_property
    def _shares(self) -> Floats:
        """A column for each group, or one for all graphs."""
        columns = self.group_frequency.values() or [self.frequency]
        return np.column_stack([list(own.values()) for own in columns])

    @cached_property
    def _ranking(self) -> list[int]:
        """The nodes that differ most between the groups come first, or else the most frequent."""
        keys = -self._shares.mean(axis=1), -np.ptp(self._shares, axis=1), *self._p_values[1:]
        return np.lexsort(keys).tolist()

    def plot(self, *, top: int = 50, ax: Any = None, figsize: FigureSize = None) -> Any:
        """Draw how often each node is in the core, with a mark for each group.

        Parameters
        ----------
        top : int
            The most nodes to draw: those that differ most between the groups, or without groups the
            most frequent. Nodes that are in no core are left out.
        ax : matplotlib Axes, optional
            Where to draw; by default in a new figure.
        figsize : (float, float), optional
            The width and the height of a new figure, in inches.

        Returns
        -------
        matplotlib.figure.Figure
            The figure that holds the picture.
        """
        members = [at for at in self._ranking if self._shares[at].any()]
        chosen = np.array(members[: check_integer("top", top, 1)], int)
        differs = np.take(self._p_values[1], chosen) <= _LEVEL if self._p_values else chosen < 0
        # Nodes that differ come first, group by group, and then the most frequent.
        shares = self._shares[chosen]
        order = np.lexsort((-shares.mean(axis=1), differs * shares.argmax(axis=1), ~differs))
        title = f"{counted(len(members), 'node')} that are in some core"
        title = f"{len(chosen):,} of the " * (len(chosen) < len(members)) + title
        if self.p_value is not None:
            title += f"\noverall difference between the groups: p = {self.p_value:.2g}"
        names = list(map(str, self.group_frequency)) or ["all graphs"]
        nodes = [self.nodes[at] for at in chosen[order]]
        picture = FrequencyPicture(nodes, names, shares[order], differs[order], title)
        return plot_frequencies(picture, ax, figsize)

    def list_findings(self) -> list[str]:
        """:meta private:"""
        size, nodes = np.median(self._in_core.sum(axis=1)), counted(len(self.nodes), "node")
        lines = [
            f"The cores of {counted(len(self.cores), 'graph')} on {nodes}",
            f"{counted(len(self.consensus), 'node is', 'nodes are')} in the core of more than half "
            f"of the graphs. The median core has {size:,g} nodes.",
        ]
        if self.groups is None:
            lines.append(f"Two cores have a mean overlap (F1) of {self.overlap:.2f}.")
        else:
            lines += self._describe_tests(list(Counter(self.groups).values()))
        return [*lines, *self.remark.splitlines()]

    def _describe_tests(self, sizes: list[int]) -> list[str]:
        assert self.p_value is not None
        verdict = "differ" if self.p_value <= _LEVEL else "do not differ significantly"
        found = sum(p_value <= _LEVEL for p_value in self._p_values[1])
        lines = [
            f"The cores of the {len(sizes):,} groups {verdict} (p = {self.p_value:.3g}, "
            f"{counted(self.n_samples, 'permutation')}).",
            f"Their mean overlap (F1) is {self.overlap_within:.2f} within the groups, and "
            f"{self.overlap_between:.2f} between them.",
            f"For {counted(found, 'node')} the frequency differs significantly "
            "(5% level, adjusted for testing all nodes).",
        ]
        if (divisions := count_divisions(sizes)) < 1 / _LEVEL:
            lines.append(
                f"So few graphs can be divided in only {divisions} ways, so no difference could be "
                "significant."
            )
        elif self.n_samples + 1 < 1 / _LEVEL:
            lines.append("With fewer than 19 permutations, no difference could be significant.")
        return lines

    def _headline(self) -> str:
        return "\n".join(self.list_findings()) + describe_ignored(self.ignored)

    def _row_count(self) -> int:
        return len(self.nodes)

    def _row(self, position: int) -> Row:
        node = self.nodes[self._ranking[position]]
        return {
            "node": str(node),
            "frequency": self.frequency[node],
            **{f"in {group}": own[node] for group, own in self.group_frequency.items()},
            **({} if self.p_adjusted is None else {"p adjusted": self.p_adjusted[node]}),
        }
