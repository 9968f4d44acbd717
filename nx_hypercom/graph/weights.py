"""Checked edge weights, and the form in which weighted methods see a graph."""

import decimal
import functools
import numbers
from collections.abc import Callable, Hashable
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Floats, Ids, Ints, as_floats, as_ids, as_ints
from nx_hypercom.graph.csr import MAX_NODES, CSRGraph, as_list
from nx_hypercom.utils.errors import brief, warn

_NUMBERS = (numbers.Real, decimal.Decimal, np.bool_, type(None))


class NegativeWeightError(ValueError):
    """An edge has a weight below zero."""


class Weighted(NamedTuple):
    """A graph with rows sorted and no loops, where an entry sums all edges between two nodes.

    The strengths count loops as networkx does; `total` is the weight of all edges.
    """

    indptr: Ints
    indices: Ids
    weights: Floats
    out_strength: Floats
    in_strength: Floats
    total: float
    directed: bool

    @classmethod
    def from_matrix(
        cls,
        matrix: sp.csr_array,
        sides: tuple[Floats, Floats] | None = None,
        directed: bool = False,
    ) -> "Weighted":
        """`matrix` is symmetric. `sides` are the out- and in-strengths, by default its row sums."""
        weights = as_floats(matrix.data)
        if sides is None:
            sums = sp.csr_array((weights, matrix.indices, matrix.indptr), matrix.shape).sum(axis=1)
            sides = sums, sums
        total = float(sides[0].sum()) / (1 if directed else 2)
        return cls(as_ints(matrix.indptr), as_ids(matrix.indices), weights, *sides, total, directed)

    def matrix(self) -> sp.csr_array:
        n = len(self.indptr) - 1
        # scipy widens both index arrays if either is wide.
        indptr = as_ids(self.indptr) if len(self.indices) <= MAX_NODES else self.indptr
        return sp.csr_array((self.weights, self.indices, indptr), shape=(n, n))

    def find_sending_shares(self) -> Floats:
        """The share of each node's strength that is outgoing; a half without direction."""
        return self.out_strength / (self.out_strength + self.in_strength).clip(1e-300)

    def aggregate(self, membership: Ids) -> "Weighted":
        """The graph whose nodes are the communities 0, 1, ...; a node of -1 is in none.

        The strengths and the total still count all edges, so modularity stays the same.
        """
        count = int(membership.max(initial=-1)) + 1
        first, second = np.repeat(membership, np.diff(self.indptr)), membership.take(self.indices)
        once = np.flatnonzero((first >= 0) & (first < second))
        upper = sp.csr_array((self.weights[once], (first[once], second[once])), (count, count))
        sides: Any = (
            np.bincount(membership + 1, self.out_strength, count + 1)[1:],
            np.bincount(membership + 1, self.in_strength, count + 1)[1:],
        )
        return Weighted.from_matrix(upper + upper.T, sides, self.directed)._replace(
            total=self.total
        )


_MADE: WeakKeyDictionary[CSRGraph, dict[Hashable, Any]] = WeakKeyDictionary()
Form = TypeVar("Form")


def once_per_graph(
    make: Callable[[CSRGraph, Hashable], Form],
) -> Callable[[CSRGraph, Hashable], Form]:
    """Keep the result for each attribute, as long as the graph lives."""

    @functools.wraps(make)
    def remembered(graph: CSRGraph, weight: Hashable) -> Form:
        made = _MADE.setdefault(graph, {})
        key = (make, weight if weight in graph.edge_attrs else None)
        if key not in made:
            made[key] = make(graph, weight)
        return made[key]

    return remembered


def describe_edge(graph: CSRGraph, entry: int) -> str:
    ends = graph.node_table.take(np.array([graph.sources()[entry], graph.indices[entry]]))
    return brief(tuple(graph.node_table.shown(ends)))


def edge_weights(
    graph: CSRGraph, weight: Hashable, *, signed: bool = False, cure: str | None = None
) -> Floats:
    """The weight of each entry of `graph.indices`: 1 where the attribute is missing."""
    column = None if weight is None else graph.edge_attrs.get(weight)
    if column is None:
        return np.ones(len(graph.indices))

    def describe(entry: int, rule: str) -> str:
        value = as_list(column[entry : entry + 1])[0]
        edge = describe_edge(graph, entry)
        return f"edge {edge} has {weight}={brief(value)}; a weight must be {rule}"

    if isinstance(column, np.ndarray):
        weights = as_floats(column)
    else:
        kinds = set(map(type, column))
        if not all(issubclass(kind, _NUMBERS) for kind in kinds):
            culprit = next(at for at, value in enumerate(column) if not isinstance(value, _NUMBERS))
            raise TypeError(describe(culprit, "a number"))
        filled = (
            [1 if value is None else value for value in column] if type(None) in kinds else column
        )
        weights = np.fromiter(filled, np.float64, len(column))
    if not np.isfinite(weights).all():
        raise ValueError(describe(int(np.argmin(np.isfinite(weights))), "a finite number"))
    if not signed and (weights < 0).any():
        cure = cure or "drop such edges first, or pass weight=None"
        raise NegativeWeightError(describe(int(np.argmax(weights < 0)), f"at least 0; {cure}"))
    return weights


@once_per_graph
def signed_weights(graph: CSRGraph, weight: Hashable) -> Floats:
    return edge_weights(graph, weight, signed=True)


@once_per_graph
def weight_range(graph: CSRGraph, weight: Hashable) -> tuple[float, float, float]:
    """The least size of a weight that is not 0, the greatest weight, and the greatest size."""
    sizes = abs(weights := signed_weights(graph, weight))
    least, greatest = sizes[sizes > 0].min(initial=np.inf), weights.max(initial=-np.inf)
    return float(least), float(greatest), float(sizes.max(initial=0))


@once_per_graph
def total_strength(graph: CSRGraph, weight: Hashable) -> float:
    return float(strengths(graph, signed_weights(graph, weight))[0].sum())


def strengths(graph: CSRGraph, weights: Floats) -> tuple[Floats, Floats]:
    """Each node's outgoing and incoming weight; an undirected loop counts twice."""
    matrix, ones = graph.matrix(weights), np.ones(len(graph))
    if graph.directed:
        return matrix @ ones, ones @ matrix
    both = matrix @ ones
    if graph.loop_count:
        both += matrix.diagonal()
    return both, both


def symmetric_matrix(graph: CSRGraph, values: Floats) -> sp.csr_array:
    """Sum `values` over all edges between each two distinct nodes; zero sums may be stored."""
    matrix = graph.matrix(values)
    if graph.loop_count or graph.directed:
        rows, columns = graph.sources(), graph.indices
        kept = rows != columns
        rows, columns, values = rows[kept], columns[kept], values[kept]
        if graph.directed:
            rows, columns = np.concatenate([rows, columns]), np.concatenate([columns, rows])
            values = np.concatenate([values, values])
        matrix = sp.csr_array((values, (rows, columns)), shape=matrix.shape)
    elif not matrix.has_canonical_format:
        matrix = matrix.T.tocsr()  # transposing sorts rows
        matrix.sum_duplicates()
    return matrix


@once_per_graph
def weighted(graph: CSRGraph, weight: Hashable) -> Weighted:
    """The weighted form of `graph`."""
    weights = edge_weights(graph, weight)
    matrix = symmetric_matrix(graph, weights)
    return Weighted.from_matrix(matrix, strengths(graph, weights), graph.directed)


def warn_if_no_edge_has(graph: CSRGraph, weight: Hashable) -> None:
    """As in networkx, every edge then weighs 1; but a name of the user's own is likely a slip."""
    if weight not in (None, False, "weight", *graph.edge_attrs) and len(graph.indices):
        warn(f"no edge has the attribute weight={brief(weight)}, so every edge counts as 1")
