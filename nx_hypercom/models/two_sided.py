"""The geometry of bipartite and directed graphs: rows and columns are ranked apart.

Node v is the vertex 2·v as a row, and 2·v + 1 as a column. A community's rows take the first
ranks, and its columns the rest.
"""

from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, offsets_of
from nx_hypercom.models.corner_shape import TwoSidedCorners
from nx_hypercom.models.family import BLOCK, CORNER, HYPERBOLIC, Dimensions
from nx_hypercom.models.geometry import Geometry
from nx_hypercom.models.two_sided_shape import TwoSidedHyperbolas


class Bipartite(Geometry):
    name, copies, axes = "bipartite", 2, ("row", "column")
    families = dict.fromkeys((HYPERBOLIC, BLOCK), TwoSidedHyperbolas()) | {
        CORNER: TwoSidedCorners()
    }

    def count_rows(self, offsets: Ints, vertices: Ids) -> Ints:
        return np.diff(offsets_of(1 - (vertices & 1))[offsets])

    def count_pairs(self, dimensions: Dimensions) -> Any:
        return dimensions.splits * (dimensions.sizes - dimensions.splits - self.directed)

    def group_vertices(self, owners: Ids, vertices: Ids) -> Array:
        return 2 * owners.astype(np.int64) + (vertices & 1)

    def find_floors(self, dimensions: Dimensions) -> Ints:
        owners, ranks = dimensions.ranks()
        splits = dimensions.splits[owners]
        return np.where(ranks < splits, splits, dimensions.sizes[owners]) - 1

    def find_coreness(self, dimensions: Dimensions, shapes: Ints) -> Floats:
        (owners, ranks), (sizes, splits) = dimensions.ranks(), dimensions
        is_row = ranks < splits[owners]
        linked = self.find_reaches(dimensions, shapes) + 1 - is_row * splits[owners]
        return linked / np.maximum(np.where(is_row, (sizes - splits)[owners], splits[owners]), 1)

    def check_community(self, vertices: Ints, early: Array, late: Array) -> None:
        sides = vertices % 2
        if (np.diff(sides) < 0).any():
            raise ValueError("the rows must come before the columns")
        if (sides[early] >= sides[late]).any():
            raise ValueError("an edge must join a row and a column")

    def measure_shape(self, shape: Any) -> tuple[int, int]:
        return shape.n_rows + shape.n_columns, shape.n_rows

    def list_sides(self, size: int, split: int) -> tuple[int, ...]:
        return split, size - split

    def _list_block_parameters(self, dimensions: Dimensions) -> list[Any]:
        return [dimensions.splits - 1, dimensions.sizes - dimensions.splits - 1]


class Directed(Bipartite):
    name, directed, axes = "directed", True, ("sender", "receiver")

    def check_community(self, vertices: Ints, early: Array, late: Array) -> None:
        super().check_community(vertices, early, late)
        rows, columns = (np.sort(vertices[vertices % 2 == side] // 2) for side in (0, 1))
        if not np.array_equal(rows, columns):
            raise ValueError("each member must be a row and a column")
