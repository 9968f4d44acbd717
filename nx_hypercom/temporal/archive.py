"""The memory of all nodes, stored so that a step costs only as much as the nodes that it affects.

A step takes out the snapshot's nodes, their remembered neighbours, and the current members of their
communities. It puts their new rows on top as a layer, so earlier results stay as they are. Layers
of similar size are merged, which keeps their number logarithmic.
"""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Array, Ids, Ints, as_ids, as_ints, take_runs
from nx_hypercom.containers.pairs import sorted_unique
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.temporal.fading import FadingSum, start_sums
from nx_hypercom.temporal.memory import Memory, keep_entries, map_rows, widen

_NOBODY = as_ints([])


class _StoredRows(NamedTuple):
    numbers: Ints  # of its rows, ascending; nodes are numbered as they first appear
    memory: Memory  # the columns of its links are such numbers
    newcomers: dict[Hashable, int]


class Excerpt(NamedTuple):
    """The part of the archive that one step works on."""

    memory: Memory  # with the links among its own nodes
    present: Ints  # the rows of the snapshot's nodes
    population: int  # its nodes, and the current members of all other communities
    numbers: Ints
    newcomers: dict[Hashable, int]
    outer_links: tuple[sp.csr_array, ...]  # to other nodes; none if it holds all nodes


@dataclass(frozen=True, eq=False)
class Archive:
    layers: tuple[_StoredRows, ...]  # the latest comes last
    members: tuple[Ints, ...] = ()  # the current ones, for each id
    n_nodes: int = 0
    n_members: int = 0

    @classmethod
    def start(cls, alpha: float | None) -> "Archive":
        memory = Memory(start_sums(alpha, sp.csr_array((0, 0)), as_ids([])))
        return cls((_StoredRows(_NOBODY, memory, {}),))

    def list_nodes(self) -> list[Hashable]:
        return [node for layer in self.layers for node in layer.newcomers]

    def take_all(self) -> Excerpt:
        return self._take(np.arange(self.n_nodes), _NOBODY, {})

    def take_around(self, table: NodeTable, whole_components: bool = False) -> Excerpt:
        """With `whole_components`, it has all communities that a path ties to these nodes."""
        present, unknown = np.full(len(table), -1), np.arange(len(table))
        for layer in self.layers:
            present[unknown] = [layer.newcomers.get(node, -1) for node in table.take(unknown)]
            unknown = unknown[present[unknown] < 0]
        known = np.sort(present[present >= 0])
        present[unknown] = self.n_nodes + np.arange(len(unknown))
        newcomers = dict(zip(table.take(unknown), present[unknown].tolist(), strict=True))
        if 2 * len(table) >= self.n_nodes:  # all nodes then cost little more
            return self._take(np.arange(self.n_nodes), present, newcomers)
        near = self._add_neighbours(known)
        numbers = np.union1d(near, added := self._list_members_with(near))
        while whole_components and len(added):
            found = self._list_members_with(self._add_neighbours(added))
            numbers, added = np.union1d(numbers, found), np.setdiff1d(found, numbers)
        return self._take(numbers, present, newcomers)

    def _add_neighbours(self, numbers: Ints) -> Ints:
        found = [
            own.links.indices[take_runs(own.links.indptr, rows)[1]]
            for memory, rows, _ in _locate(self.layers, numbers)
            for own in memory.sums
        ]
        return sorted_unique(np.concatenate([numbers, *found]))

    def _list_members_with(self, numbers: Ints) -> Ints:
        """The current members of these nodes' communities."""
        ids = np.concatenate([own.labels[rows] for own, rows, _ in _locate(self.layers, numbers)])
        members = (self.members[id_] for id_ in sorted_unique(ids[ids >= 0]).tolist())
        return np.sort(np.concatenate([_NOBODY, *members]))

    def _take(self, known: Ints, present: Ints, newcomers: dict[Hashable, int]) -> Excerpt:
        memory = _gather(self.layers, known).add_nodes(len(newcomers))
        numbers = np.append(known, self.n_nodes + np.arange(len(newcomers)))
        sums, outer_links = [], []
        for own in memory.sums:
            links = widen(own.links, len(numbers), self.n_nodes + len(newcomers))
            if len(known) < self.n_nodes:
                rows, is_inside = _look_up(numbers, links.indices)
                outer_links.append(keep_entries(links, ~is_inside))
                links = keep_entries(_set_columns(links, rows, len(numbers)), is_inside)
            partition = np.unique(np.append(own.partition, -1), return_inverse=True)[1][:-1] - 1
            sums.append(own._replace(links=links, partition=as_ids(partition)))
        population = len(numbers) + self.n_members - int(np.count_nonzero(_find_ids(memory) >= 0))
        memory, rows = replace(memory, sums=tuple(sums)), np.searchsorted(numbers, present)
        return Excerpt(memory, rows, population, numbers, newcomers, tuple(outer_links))

    def put_back(self, excerpt: Excerpt, memory: Memory) -> "Archive":
        """A new archive, in which `memory` takes the place of the excerpt's."""
        numbers, layers = excerpt.numbers, list(self.layers)
        outer_links = excerpt.outer_links or [None] * len(memory.sums)
        sums = (_place_sum(*pair, numbers) for pair in zip(memory.sums, outer_links, strict=True))
        top = _StoredRows(numbers, replace(memory, sums=tuple(sums)), excerpt.newcomers)
        while layers and len(layers[-1].numbers) <= 2 * len(top.numbers):
            pair = layers.pop(), top
            both = np.union1d(pair[0].numbers, top.numbers)
            top = _StoredRows(both, _gather(pair, both), pair[0].newcomers | top.newcomers)

        before, after = _find_ids(excerpt.memory), _find_ids(memory)
        members = [*self.members, *[_NOBODY] * (memory.stays.shape[1] - len(self.members))]
        for id_ in set(before[before >= 0].tolist()):  # the excerpt held all of their members
            members[id_] = _NOBODY
        groups = Cover.from_membership(after)
        for id_ in np.flatnonzero(groups.sizes).tolist():
            own = groups.members[groups.offsets[id_] : groups.offsets[id_ + 1]]
            members[id_] = np.append(members[id_], numbers[own])
        n_nodes = self.n_nodes + len(excerpt.newcomers)
        gain = int(np.count_nonzero(after >= 0) - np.count_nonzero(before >= 0))
        return Archive((*layers, top), tuple(members), n_nodes, self.n_members + gain)


def _find_ids(memory: Memory) -> Ids:
    """The community of each node that is a current member; else -1."""
    return np.where(memory.patience > 0, memory.labels, np.int32(-1))


def _place_sum(own: FadingSum, outer_links: sp.csr_array | None, numbers: Ints) -> FadingSum:
    """From an excerpt's rows to the numbers of all nodes. A cluster gets that of its first node."""
    _, firsts, owners = np.unique(own.partition, return_index=True, return_inverse=True)
    partition, links = as_ids(np.where(own.partition < 0, -1, numbers[firsts[owners]])), own.links
    if outer_links is not None:
        links = _set_columns(links, numbers[links.indices], outer_links.shape[1]) + outer_links
    return own._replace(links=links, partition=partition)


def _set_columns(matrix: sp.csr_array, columns: Array, width: int) -> sp.csr_array:
    arrays = matrix.data, as_ids(columns), matrix.indptr
    return sp.csr_array(arrays, shape=(matrix.shape[0], width))


def _look_up(ascending: Ints, numbers: Array) -> tuple[Array, Array]:
    """The position of each number, and whether it is there at all."""
    rows = np.searchsorted(ascending, numbers).clip(0, max(len(ascending) - 1, 0))
    return rows, ascending[rows] == numbers if len(ascending) else np.zeros(len(numbers), bool)


def _locate(
    layers: tuple[_StoredRows, ...], numbers: Ints
) -> Iterator[tuple[Memory, Array, Array]]:
    """From the top layer down: its rows for some of the nodes, and their places in `numbers`."""
    places = np.arange(len(numbers))
    for layer in reversed(layers):
        rows, is_here = _look_up(layer.numbers, numbers[places])
        if is_here.any() or layer is layers[-1]:
            yield layer.memory, rows[is_here], places[is_here]
        places = places[~is_here]


def _gather(layers: tuple[_StoredRows, ...], numbers: Ints) -> Memory:
    """The latest row of each of these nodes."""
    memories, rows, places = zip(*list(_locate(layers, numbers))[::-1], strict=True)
    if len(memories) == 1 and len(memories[0]) == len(numbers):
        return memories[0]
    order = np.argsort(np.concatenate(places))

    def join(*parts: Any) -> Any:
        taken = [part[own] for part, own in zip(parts, rows, strict=True)]
        if not sp.issparse(parts[0]):
            return np.concatenate(taken)[order]
        width = max(part.shape[1] for part in parts)
        return sp.vstack([widen(own, own.shape[0], width) for own in taken], "csr")[order]

    return map_rows(join, *memories)
