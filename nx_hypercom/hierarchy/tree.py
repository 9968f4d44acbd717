"""The result of `community_hierarchy`."""

import copy
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple, overload

import numpy as np

from nx_hypercom.containers.arrays import Ids
from nx_hypercom.detect.search.task import Task
from nx_hypercom.fit.fitting import fit_cover
from nx_hypercom.fit.method import Method
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.graph.cover import Cover
from nx_hypercom.hierarchy.cutting import count_joined_components, cut_levels
from nx_hypercom.hierarchy.levels import Scales
from nx_hypercom.hierarchy.significance import judge_level
from nx_hypercom.leiden.layers import Layer
from nx_hypercom.models.network import Network
from nx_hypercom.plot.canvas import FigureSize
from nx_hypercom.plot.tree import TreeRow, plot_tree
from nx_hypercom.runtime.parallel import check_jobs
from nx_hypercom.stats.correlations import CHANCE_GROUPS, holds_signed_correlations
from nx_hypercom.utils.calls import CallRecord
from nx_hypercom.utils.display import Row, Summarised, counted, describe_ignored
from nx_hypercom.utils.errors import check_integer, import_extra


class TreeParts(NamedTuple):
    """All that a hierarchy is made of. It keeps the edges, since it fits and cuts on demand."""

    network: Network
    signed: Layer | None  # if the graph has negative weights that count
    memberships: tuple[Ids, ...]
    labels: Sequence[Any] | None  # of the communities that the user gave
    method: Method
    seed: int
    is_detected: bool | None  # whether detection found communities; None if they were given


class Levels(Sequence[HyperbolicModel]):
    """The models of a hierarchy, each fitted when it is first used."""

    def __init__(self, tree: "CommunityHierarchy") -> None:
        self._parts, self._best, self._criterion = tree._parts, tree.best, tree.criterion
        self._call = tree.call
        self._models: dict[int, HyperbolicModel] = {}

    def __len__(self) -> int:
        return len(self._parts.memberships)

    @overload
    def __getitem__(self, position: int) -> HyperbolicModel: ...
    @overload
    def __getitem__(self, position: slice) -> list[HyperbolicModel]: ...
    def __getitem__(self, position: int | slice) -> Any:
        if isinstance(position, slice):
            return [self[at] for at in range(len(self))[position]]
        if not -len(self) <= (position := check_integer("the level", position)) < len(self):
            raise IndexError(f"there is no level {position}; they run from 0 to {len(self) - 1}")
        if (position := position % len(self)) not in self._models:
            parts, is_best = self._parts, position == self._best
            cover = Cover.from_membership(parts.memberships[position])
            cover = replace(cover, labels=parts.labels if is_best else None)
            model = fit_cover(parts.network, cover, parts.method)
            criterion = self._criterion if is_best else None
            self._models[position] = replace(model, criterion=criterion, call=self._call)
        return self._models[position]

    def __repr__(self) -> str:
        counts = ", ".join(f"{each.max(initial=-1) + 1:,}" for each in self._parts.memberships)
        return f"Levels with {counts} communities"


@dataclass(frozen=True, eq=False, repr=False)
class CommunityHierarchy(Summarised):
    """Nested partitions of one graph, from coarse to fine; `community_hierarchy` builds it.

    Each level holds every node that has an edge, and each of its communities lies within one
    community of the level before.

    Attributes
    ----------
    best : int
        The position of the level that detection chose, or of the communities of `initial`.
    criterion : str or None
        The criterion by which detection chose that level.
    remark : str
        What was changed in the communities of `initial`, if anything.
    call : CallRecord or None
        The function, the settings and the seed that made this result.
    """

    best: int
    criterion: str | None
    _parts: TreeParts
    remark: str = ""
    call: CallRecord | None = field(default=None, kw_only=True)

    def parts(self) -> TreeParts:
        """A copy of the tree's arrays, for saving and exports.

        :meta private:
        """
        outline = self._parts.network.outline
        shared = outline.node_table, outline.options, self._parts.labels
        return copy.deepcopy(self._parts, {id(each): each for each in shared})

    @cached_property
    def levels(self) -> Sequence[HyperbolicModel]:
        """A `HyperbolicModel` for each level, from coarse to fine; fitted when first used."""
        return Levels(self)

    @cached_property
    def _scales(self) -> Scales:
        return Scales.from_layer(self._parts.signed or Layer.from_network(self._parts.network))

    @cached_property
    def significant(self) -> tuple[bool, ...]:
        """For each level, whether it is more than chance, at the 5% level.

        A finer level than `best` must divide the communities of the level before better than
        chance would. A coarser level must join those of the level after better than chance would.
        The level `best` has detection's verdict, unless it is a single community. If detection did
        not run, that level must divide the whole graph better than chance, which is a stricter
        test. Negative edges do not count.
        """
        memberships, is_detected = self._parts.memberships, self._parts.is_detected
        return tuple(
            is_detected and bool(memberships[position].max() > 0)
            if position == self.best and is_detected is not None
            else judge_level(self._scales.positive, memberships, position, self.best)
            for position in range(len(memberships))
        )

    def list_parents(self, level: int) -> tuple[int, ...]:
        """Find the community of the level before in which each community of a level lies.

        Parameters
        ----------
        level : int
            The position of a level, from 1 on.

        Returns
        -------
        tuple of int
            A position in ``levels[level - 1]`` for each community of ``levels[level]``.
        """
        memberships = self._parts.memberships
        if not 1 <= check_integer("level", level) < len(memberships):
            raise ValueError(
                f"level must be at least 1 and below {len(memberships)}, not {level}"
                + "; the communities of level 0 have no parents" * (level == 0)
            )
        labels, firsts = np.unique(memberships[level], return_index=True)
        return tuple(memberships[level - 1][firsts[labels >= 0]].tolist())

    def cut(self, k: int, *, n_jobs: int | None = None) -> HyperbolicModel:
        """Divide the nodes that have an edge into exactly k communities, and fit their cores.

        If the level `best` has k communities, it is the result. Otherwise communities of a finer
        level are merged, and single nodes move, so the result need not be nested with the levels.
        Connected components far smaller than a k-th of the graph join the smallest community.

        Parameters
        ----------
        k : int
            From 1 to the number of nodes that have an edge.
        n_jobs : int, optional
            The number of threads; by default one for each core. The result does not depend on it.

        Returns
        -------
        HyperbolicModel
            The largest community comes first. One hierarchy always gives the same result.

        Raises
        ------
        ValueError
            If `k` is out of range.
        """
        parts, has_edge = self._parts, self._scales.find_nodes_with_edges()
        k, most = check_integer("k", k), int(np.count_nonzero(has_edge))
        if not most:
            raise ValueError(f"the graph has no edges, so no k is possible, and not {k}")
        if not 1 <= k <= most:
            raise ValueError(
                f"k must be from 1 to {most:,}, the number of nodes that have an edge, not {k:,}"
            )
        best = parts.memberships[self.best]
        if best.max() + 1 == k == len(np.unique(best[has_edge])):
            return self.levels[self.best]
        task = Task(parts.seed, check_jobs(n_jobs)).spawn(k)
        membership = cut_levels(parts.network, self._scales, parts.memberships, k, task)
        model = fit_cover(
            parts.network, Cover.from_membership(membership), parts.method, n_jobs=n_jobs
        )
        remark = ""
        if k > 1 and (count := count_joined_components(self._scales, membership)):
            remark = (
                f"{counted(count, 'community holds', 'communities hold')} nodes of several "
                "connected components, although no path ties them together."
            )
        return replace(model, remark=remark, call=self.call)

    def to_records(self) -> list[dict[str, Any]]:
        """List the rows of `to_frame` as dicts, without needing pandas.

        Returns
        -------
        list of dict
            One dict for each level: the number and the sizes of its communities, its modularity,
            and whether it is `significant` and the `best`.
        """
        records = []
        for position, membership in enumerate(self._parts.memberships):
            sizes = np.bincount(membership[membership >= 0])
            records.append(
                {
                    "level": position,
                    "communities": len(sizes),
                    "largest": int(sizes.max(initial=0)),
                    "median_size": float(np.median(sizes)) if len(sizes) else 0.0,
                    "modularity": round(self._scales.measure_modularity(membership), 8) + 0.0,
                    "significant": self.significant[position],
                    "best": position == self.best,
                }
            )
        return records

    def to_node_records(self, *, cores: bool = False) -> list[dict[str, Any]]:
        """List the rows of `to_node_frame` as dicts, without needing pandas.

        Parameters
        ----------
        cores : bool
            As there.

        Returns
        -------
        list of dict
            One dict for each node.
        """
        columns = self._list_node_columns(cores)
        return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]

    def to_node_frame(self, *, cores: bool = False) -> Any:
        """Make a table of the nodes, with the columns "level_0", "level_1" and so on.

        Parameters
        ----------
        cores : bool
            Add the columns "core_0", "core_1" and so on, which say whether the node is in the core
            of its community. This fits every level.

        Returns
        -------
        pandas.DataFrame
            One row for each node, with the position of its community in each level.
        """
        columns = self._list_node_columns(cores)
        frame = import_extra("pandas", "frames").DataFrame(columns)
        return frame.astype({name: "Int64" for name in columns if name.startswith("level_")})

    def _list_node_columns(self, cores: bool) -> dict[str, list[Any]]:
        table = self._parts.network.outline.node_table
        nodes = list(table.labels)
        columns: dict[str, list[Any]] = {"node": nodes}
        if table.names is not None:
            columns["name"] = list(table.named(nodes))
        for position, membership in enumerate(self._parts.memberships):
            columns[f"level_{position}"] = [None if at < 0 else at for at in membership.tolist()]
        for position, model in enumerate(self.levels if cores else ()):
            in_core = {node for community in model for node in community.core}
            columns[f"core_{position}"] = [node in in_core for node in nodes]
        return columns

    def plot(self, *, ax: Any = None, figsize: FigureSize = None) -> Any:
        """Draw the tree, with a row for each level and a bar for each community.

        A bar is as wide as its community is large, and lies below the community that holds it.
        Its upper part is the core. This fits every level.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw; by default in a new figure.
        figsize : (float, float), optional
            The width and the height of a new figure, in inches.

        Returns
        -------
        matplotlib.figure.Figure
            The figure that holds the picture.
        """
        return plot_tree(self.list_rows(), self.best, ax, figsize)

    def list_rows(self) -> list[TreeRow]:
        """:meta private:"""
        return [
            TreeRow(
                np.array([len(community) for community in model], int),
                np.array([community.core_size for community in model], int),
                np.array(self.list_parents(position) if position else [0] * len(model), int),
                self.significant[position],
            )
            for position, model in enumerate(self.levels)
        ]

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, CommunityHierarchy):
            return NotImplemented
        ours, theirs = self._parts.memberships, other._parts.memberships
        return (
            (self.best, len(ours)) == (other.best, len(theirs))
            and all(map(np.array_equal, ours, theirs))
            and self.levels[self.best] == other.levels[other.best]
        )

    def list_findings(self) -> list[str]:
        """:meta private:"""
        outline, is_detected = self._parts.network.outline, self._parts.is_detected
        origin = f"The tree is built around level {self.best}."
        if is_detected:
            origin = f"Detection chose level {self.best}, by criterion={self.criterion!r}."
        elif is_detected is not None:
            origin = f"No community beats chance, so level {self.best} holds whole components."
        edges = counted(outline.n_edges, "edge" if self._parts.signed is None else "positive edge")
        lines = [
            f"{counted(self._row_count(), 'level')} in a {f'{outline.kind} graph'.strip()} of "
            f"{counted(len(outline.node_table), 'node')} and {edges}",
            origin,
            "A significant level divides or joins communities better than chance (5% level).",
            CHANCE_GROUPS * holds_signed_correlations(outline),
            self.remark,
        ]
        return list(filter(None, lines))

    def _headline(self) -> str:
        ignored = describe_ignored(self._parts.network.outline.ignored)
        return "CommunityHierarchy: " + "\n".join(self.list_findings()) + ignored

    def _row_count(self) -> int:
        return len(self._parts.memberships)

    def _shown(self, limit: int | None) -> tuple[list[Row], str]:
        rows: list[Row] = [
            {name.replace("_", " "): value for name, value in record.items()}
            | {"significant": "yes" if record["significant"] else "no"}
            | {"median size": int(record["median_size"]), "best": "<--" * record["best"]}
            for record in self.to_records()
        ]
        return rows, ""
