"""The geometry of undirected graphs: one ranking, and unordered pairs without the diagonal."""

from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints
from nx_hypercom.containers.pairs import count_pairs
from nx_hypercom.models.corner_shape import Corners
from nx_hypercom.models.family import BLOCK, CORNER, HYPERBOLIC, POWER_LAW, Dimensions
from nx_hypercom.models.geometry import Geometry
from nx_hypercom.models.shape import Hyperbolas


class Symmetric(Geometry):
    name, copies = "symmetric", 1
    families = dict.fromkeys((HYPERBOLIC, POWER_LAW, BLOCK), Hyperbolas()) | {CORNER: Corners()}

    def count_rows(self, offsets: Ints, vertices: Ids) -> Ints:
        return np.diff(offsets)

    def count_pairs(self, dimensions: Dimensions) -> Any:
        return count_pairs(dimensions.sizes)

    def group_vertices(self, owners: Ids, vertices: Ids) -> Array:
        return owners

    def find_floors(self, dimensions: Dimensions) -> Ints:
        return dimensions.ranks()[1]

    def find_coreness(self, dimensions: Dimensions, shapes: Ints) -> Floats:
        (owners, ranks), reach = dimensions.ranks(), self.find_reaches(dimensions, shapes)
        return (reach + (reach < ranks)) / np.maximum(dimensions.sizes - 1, 1)[owners]

    def check_community(self, vertices: Ints, early: Array, late: Array) -> None:
        """Any two members make a pair."""

    def measure_shape(self, shape: Any) -> tuple[int, int]:
        return shape.n, shape.n

    def list_sides(self, size: int, split: int) -> tuple[int, ...]:
        return (size,)

    def _list_block_parameters(self, dimensions: Dimensions) -> list[Any]:
        return [dimensions.sizes - 1] * 2
