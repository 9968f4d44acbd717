"""The link between a user's nodes and the indices that kernels see."""

import numbers
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from nx_hypercom.runtime.arrays import Array, Ids, as_ids
from nx_hypercom.runtime.errors import brief


@dataclass(frozen=True, eq=False)
class NodeTable:
    """A graph's nodes, in its own order.

    Attributes
    ----------
    labels : sequence of hashables
        What the user calls each node; ``range(n)`` where nodes are indices.
    names : sequence, optional
        What tables and plots show instead, such as igraph's ``name``.
    """

    labels: Sequence[Hashable]
    names: Sequence[Any] | None = None

    def __len__(self) -> int:
        return len(self.labels)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, NodeTable):
            return NotImplemented
        return list(self.labels) == list(other.labels) and (
            list(self.names or ()) == list(other.names or ())
        )

    def __reduce__(self) -> tuple[Any, ...]:
        return NodeTable, (self.labels, self.names)  # without the look-up tables

    @property
    def are_indices(self) -> bool:
        return isinstance(self.labels, range)

    @cached_property
    def _positions(self) -> dict[Hashable, int]:
        if not self.are_indices:
            return dict(zip(self.labels, range(len(self)), strict=True))
        # As in igraph itself, a vertex also answers to its name, if that is its alone.
        named: dict[Hashable, int] = {}
        for position, name in enumerate(self.names or ()):
            if isinstance(name, str):
                named[name] = -1 if name in named else position
        return named

    def find(self, node: Any) -> int:
        """The index of `node`, or -1."""
        if self.are_indices and isinstance(node, numbers.Real | np.bool_):
            number: Any = node
            return int(number) if 0 <= number < len(self) and number == int(number) else -1
        try:
            return self._positions.get(node, -1)
        except TypeError:
            return -1

    def __contains__(self, node: object) -> bool:
        return self.find(node) >= 0

    def index(self, node: Any) -> int:
        position = self.find(node)
        if position < 0:
            shown = node.item() if isinstance(node, np.generic) else node
            hint = ""
            if self.are_indices and len(self):
                hint = f", whose nodes are the indices 0 to {len(self) - 1}"
            elif str(node) in self:
                hint = f", but the string {str(node)!r} is"
            raise ValueError(f"node {brief(shown)} is not in the graph{hint}")
        return position

    def indices(self, nodes: Sequence[Any]) -> Ids:
        """The index of each node; the first unknown one raises ValueError."""
        try:
            if not self.are_indices:
                return np.fromiter(map(self._positions.__getitem__, nodes), np.int32, len(nodes))
            found = np.asarray(nodes)
            whole = found.dtype.kind in "iu" and found.ndim == 1
            if whole and found.min() >= 0 and found.max() < len(self):
                return as_ids(found)
        except (KeyError, TypeError, ValueError):
            pass  # the slow way finds the culprit
        return as_ids([self.index(node) for node in nodes])

    def take(self, indices: Array) -> list[Any]:
        """The labels at `indices`."""
        positions = indices.tolist()
        return positions if self.are_indices else list(map(self.labels.__getitem__, positions))

    def shown(self, nodes: Iterable[Any]) -> list[Any]:
        """What to display for each of `nodes`."""
        if self.names is None:
            return list(nodes)
        pairs = ((node, self.names[self.index(node)]) for node in nodes)
        return [node if name is None else name for node, name in pairs]
