"""Families of shapes: their names, and what a family answers for within one geometry."""

from abc import ABC, abstractmethod
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Floats, Ids, Ints, offsets_of, owners_of

# Kernels know a family by its number. Power laws and the block are hyperbolas too. AUTO is the
# family of no shape: it stands for a choice between the best hyperbola and the best corner shape.
HYPERBOLIC, POWER_LAW, BLOCK, CORNER, AUTO = range(5)
FAMILY_NAMES = ("hyperbolic", "powerlaw", "block", "corner", "auto")
FAMILIES = {name: number for number, name in enumerate(FAMILY_NAMES)}


class Dimensions(NamedTuple):
    """For each community its vertices, and how many of them are rows of a two-sided matrix."""

    sizes: Any
    splits: Any

    def ranks(self) -> tuple[Ids, Ints]:
        """The community and the rank of each vertex."""
        offsets = offsets_of(self.sizes)
        owners = owners_of(offsets)
        return owners, np.arange(len(owners)) - offsets[owners]


class Family(ABC):
    """Its methods take an array of shapes with a column for each community.

    The first rows hold the family's `parameters`, and the last row holds its number.
    """

    shape_class: type  # what users see
    parameters: tuple[str, ...]  # attributes of that class

    @abstractmethod
    def find_reaches(self, dimensions: Dimensions, shapes: Ints) -> Ids:
        """For each vertex, the last rank that its shape links it to."""

    @abstractmethod
    def count_cores(self, dimensions: Dimensions, shapes: Ints) -> Any:
        """The rows and the columns in each core."""

    @abstractmethod
    def measure_parameter_costs(self, dimensions: Dimensions) -> Floats:
        """The description length of the parameters of one shape of each community, in nats."""

    def decode_parameters(self, numbers: list[int]) -> list[Any]:
        """From a column of the array to the values of the `parameters`."""
        return numbers[: len(self.parameters)]

    def encode_parameters(self, shape: Any) -> list[int]:
        return [getattr(shape, name) for name in self.parameters]
