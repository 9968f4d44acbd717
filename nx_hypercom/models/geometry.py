"""What a geometry answers for: which pairs exist, and which of them a shape holds.

Every graph is seen as an undirected one on *vertices*, which the geometry makes of its nodes.
A community's vertices get ranks from 0, and each rank links to the possible partners up to its
*reach*. Shapes come as an array with a column for each community; see `Family`.
"""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, as_ints
from nx_hypercom.models.family import BLOCK, FAMILY_NAMES, HYPERBOLIC, Dimensions, Family


class Geometry(ABC):
    name: str
    families: Mapping[int, Family]  # by number; of those with one class of shapes, the widest first
    copies: int  # vertex v stands for node v // copies
    directed = False  # whether each node is a row and a column, which make no pair
    axes: tuple[str, str] | None = None  # what a row and a column are, if they differ

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self)

    def __hash__(self) -> int:
        return hash(self.name)

    def __repr__(self) -> str:
        return self.name

    @abstractmethod
    def count_rows(self, offsets: Ints, vertices: Ids) -> Ints: ...

    @abstractmethod
    def count_pairs(self, dimensions: Dimensions) -> Any: ...

    @abstractmethod
    def group_vertices(self, owners: Ids, vertices: Ids) -> Array:
        """A number for each vertex, which is the same for those that are ranked together."""

    @abstractmethod
    def find_floors(self, dimensions: Dimensions) -> Ints:
        """For each vertex a rank: it makes a pair with each rank after that."""

    @abstractmethod
    def find_coreness(self, dimensions: Dimensions, shapes: Ints) -> Floats:
        """For each vertex, the share of its possible partners that the shape links it to."""

    @abstractmethod
    def check_community(self, vertices: Ints, early: Array, late: Array) -> None:
        """Raise ValueError unless these ranked vertices can have edges between these ranks."""

    @abstractmethod
    def measure_shape(self, shape: Any) -> tuple[int, int]:
        """The `Dimensions` of a shape that users see."""

    @abstractmethod
    def list_sides(self, size: int, split: int) -> tuple[int, ...]:
        """The arguments that stand before the parameters of such a shape."""

    @abstractmethod
    def _list_block_parameters(self, dimensions: Dimensions) -> list[Any]: ...

    def make_blocks(self, dimensions: Dimensions) -> Ints:
        """The shapes that hold every pair."""
        shapes, own = self._allocate(len(dimensions.sizes)), self._list_block_parameters(dimensions)
        shapes[: len(own)], shapes[-1] = own, BLOCK
        return shapes

    def _allocate(self, count: int) -> Ints:
        rows = max(len(family.parameters) for family in self.families.values()) + 1
        return np.zeros((rows, count), np.int64)

    @cached_property
    def _members_of_families(self) -> dict[Family, Array]:
        """For each class of shapes, a mask of the numbers of its families."""
        known = [self.families.get(number) for number in range(len(FAMILY_NAMES))]
        return {own: np.array([own is each for each in known]) for own in self.families.values()}

    def _split_by_family(
        self, dimensions: Dimensions, shapes: Ints
    ) -> Iterator[tuple[Family, Array, tuple[Dimensions, Ints]]]:
        """Each family that occurs, with a mask of its communities, and their part of the data."""
        for family, numbers in self._members_of_families.items():
            if (chosen := numbers[shapes[-1]]).any():
                own = Dimensions(*(values[chosen] for values in dimensions))
                yield family, chosen, (own, as_ints(shapes[:, chosen]))

    def find_reaches(self, dimensions: Dimensions, shapes: Ints) -> Ids:
        reach = np.empty(int(dimensions.sizes.sum()), np.int32)
        for family, chosen, own in self._split_by_family(dimensions, shapes):
            if chosen.all():
                return family.find_reaches(*own)
            reach[np.repeat(chosen, dimensions.sizes)] = family.find_reaches(*own)
        return reach

    def count_cores(self, dimensions: Dimensions, shapes: Ints) -> Ints:
        """The rows and the columns in each core."""
        counts = np.zeros((2, shapes.shape[1]), np.int64)
        for family, chosen, own in self._split_by_family(dimensions, shapes):
            counts[:, chosen] = family.count_cores(*own)
        return counts

    def find_cores(self, dimensions: Dimensions, shapes: Ints) -> Array:
        """Whether each vertex is in the core."""
        rows, columns = self.count_cores(dimensions, shapes)
        (owners, ranks), splits = dimensions.ranks(), dimensions.splits
        return ranks < np.where(ranks < splits[owners], rows[owners], (splits + columns)[owners])

    def measure_parameter_costs(self, dimensions: Dimensions, shapes: Ints) -> Floats:
        """The description length of each shape's family and parameters, in nats.

        The code of the hyperbolas has values that no fit takes. One of them is the prefix that
        marks a shape of another family.
        """
        hyperbolas = self.families[HYPERBOLIC]
        costs = hyperbolas.measure_parameter_costs(dimensions)
        for family, chosen, (own, _) in self._split_by_family(dimensions, shapes):
            if family is not hyperbolas:
                costs[chosen] += family.measure_parameter_costs(own)
        return costs

    def decode_shapes(self, dimensions: Dimensions, shapes: Ints) -> list[Any]:
        """The objects that users see."""
        return [
            family.shape_class(*self.list_sides(size, split), *family.decode_parameters(numbers))
            for size, split, *numbers in np.vstack([*dimensions, shapes]).T.tolist()
            for family in [self.families[numbers[-1]]]
        ]

    def encode_shapes(self, objects: Sequence[Any]) -> tuple[Dimensions, Ints]:
        """The reverse of `decode_shapes`; a power law comes back as a hyperbola."""
        numbers = {family.shape_class: n for n, family in reversed(list(self.families.items()))}
        shapes = self._allocate(len(objects))
        for column, shape in zip(shapes.T, objects, strict=True):
            number = next(numbers[kind] for kind in type(shape).__mro__ if kind in numbers)
            own = self.families[number].encode_parameters(shape)
            column[: len(own)], column[-1] = own, number
        sides = as_ints(list(map(self.measure_shape, objects))).reshape(-1, 2)
        return Dimensions(*sides.T.copy()), shapes
