"""The three kinds of centroid as arrays: their cells, their overlaps and their code."""

import math
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np

from nx_hypercom.containers.arrays import Array, Ids, Ints, offsets_of, owners_of
from nx_hypercom.containers.pairs import pair_keys
from nx_hypercom.fit.description import shape_costs
from nx_hypercom.models.codes.counts import count_cost, log_factorial, region_cost
from nx_hypercom.models.kind import SYMMETRIC
from nx_hypercom.models.shape import HyperbolicShape
from nx_hypercom.tensor.kernels import CellCounter
from nx_hypercom.tensor.slices import Axes


def marks(size: int, chosen: Array) -> Array:
    marked = np.zeros(size, bool)
    marked[chosen] = True
    return marked


@dataclass(frozen=True, eq=False)
class Rectangle:
    """All cells of some rows and some columns."""

    rows: Ints
    columns: Ints

    def area(self, axes: Axes) -> int:
        loops = 0 if axes.diagonal else len(np.intersect1d(self.rows, self.columns, True))
        return len(self.rows) * len(self.columns) - loops

    def overlaps(self, axes: Axes, counter: CellCounter) -> Ints:
        return counter.block_overlaps(*map(marks, axes.shape, (self.rows, self.columns)))

    def cost(self, axes: Axes) -> float:
        return float(region_cost([len(self.rows), len(self.columns)], axes.shape).sum())

    def cells(self) -> Ints:
        return pair_keys(self.rows[:, None], self.columns).ravel()


@dataclass(frozen=True, eq=False)
class Cells:
    """Any cells, as ascending ``row << 32 | column``."""

    keys: Ints

    def area(self, axes: Axes) -> int:
        return len(self.keys)

    def overlaps(self, axes: Axes, counter: CellCounter) -> Ints:
        return counter.cell_overlaps(self.keys)

    def cost(self, axes: Axes) -> float:
        return float(region_cost(len(self.keys), axes.n_cells))

    def cells(self) -> Ints:
        return self.keys


@dataclass(frozen=True, eq=False)
class Hyperbola:
    """A hyperbolic shape on ranked nodes."""

    nodes: Ids
    shape: HyperbolicShape

    def area(self, axes: Axes) -> int:
        return 2 * self.shape.area

    def overlaps(self, axes: Axes, counter: CellCounter) -> Ints:
        return counter.cell_overlaps(self.cells())

    def cost(self, axes: Axes) -> float:
        n, size = len(axes.rows), self.shape.n
        members: Any = (
            count_cost(size) + log_factorial(n) - log_factorial(n - size) - math.lgamma(size + 1)
        )
        return float(members + shape_costs(*SYMMETRIC.encode_shapes([self.shape]))[0])

    def cells(self) -> Ints:
        offsets = offsets_of(self.shape.reach() + 1)
        i = owners_of(offsets)
        j = np.arange(len(i)) - offsets[i]
        return pair_keys(self.nodes[i], self.nodes[j])[i != j]


Pattern: TypeAlias = Rectangle | Cells | Hyperbola
