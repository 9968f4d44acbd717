"""Corner shapes: a core of any size, whose flanks may meet it at an angle."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Floats, Ids, Ints, as_ints
from nx_hypercom.containers.pairs import count_pairs
from nx_hypercom.models.corner_area import (
    BENDS,
    find_bends,
    find_corner_reaches,
    find_flanks,
    in_flank,
)
from nx_hypercom.models.family import Dimensions, Family
from nx_hypercom.models.shape import HyperbolicShape, check_members
from nx_hypercom.models.two_sided_shape import TwoSidedShape
from nx_hypercom.utils.errors import check_integer, check_number


def _find_nearest_bend(bend: float) -> float:
    return BENDS[find_bends(check_number("bend", bend, 0))]


def _check_bend(bend: float) -> float:
    if (nearest := _find_nearest_bend(bend)) != bend:
        raise ValueError(
            "bend must be 0, or 1 or 1.5 times a power of two from 2**-20 up to 8, "
            f"not {bend}; the nearest is {nearest}"
        )
    return nearest


@dataclass(frozen=True)
class CornerShape(HyperbolicShape):
    """A core of any size, with a curve that may meet it at an angle.

    Ranks 0 to `gamma` form the core, in which all pairs are linked. Ranks 0 to `height` are
    linked to every member. The other ranks of the core are linked to the tail as far as a curve
    that `bend` sets. The shape is no hyperbola, so `p`, `theta`, `x` and `sigma` are NaN.

    Parameters
    ----------
    n : int
        The number of members.
    gamma, height : int
        With ``-1 <= height <= gamma < n``. At a height of -1, no rank is linked to every member.
    bend : float
        0 leaves only the core and the full rows, 1 gives a straight line, and a larger bend
        bulges into the tail. It is 0, or 1 or 1.5 times a power of two, from 2⁻²⁰ up to 8.

    Raises
    ------
    ValueError
        If no such shape exists.

    Examples
    --------
    >>> from nx_hypercom import CornerShape
    >>> CornerShape(10, 6, -1).degrees().tolist()
    [6, 6, 6, 6, 6, 6, 6, 0, 0, 0]
    >>> CornerShape(10, 6, 0, bend=1).degrees().tolist()
    [9, 8, 8, 7, 7, 6, 6, 5, 3, 1]
    """

    bend: float = 0.0

    def __post_init__(self) -> None:
        n, gamma = check_members(self.n, 1), check_integer("gamma", self.gamma, 0)
        height = check_integer("height", self.height, -1)
        if gamma >= n:
            raise ValueError(f"gamma must be below n ({n}), not {gamma}")
        if height > gamma:
            raise ValueError(f"height must be at most gamma ({gamma}), not {height}")
        vars(self).update(n=n, gamma=gamma, height=height, bend=_check_bend(self.bend))

    @classmethod
    def nearest(cls, n: int, gamma: float, height: float, bend: float | None = None) -> Any:
        """Round the three numbers to those of a corner shape.

        Parameters
        ----------
        n : int
            The number of members.
        gamma, height : float
            The wanted last rank of the core, and the wanted height.
        bend : float, optional
            The wanted bend; by default that of the hyperbola with this `gamma` and `height`.

        Returns
        -------
        CornerShape
            A valid shape.
        """
        last = check_integer("n", n, 1) - 1
        core = min(max(math.floor(check_number("gamma", gamma) + 0.5), 0), last)
        tail = min(max(math.floor(check_number("height", height) + 0.5), -1), core)
        bend = (core - tail) / max(last - core, 1) if bend is None else bend
        return cls(n, core, tail, _find_nearest_bend(bend))

    def resize(self, n: int, gamma: float, height: float) -> "CornerShape":
        """:meta private:"""
        return self.nearest(n, gamma, height, self.bend)

    def canonical(self) -> HyperbolicShape:
        """Return the shape that a fit reports for this area.

        Returns
        -------
        HyperbolicShape
            The corner shape with the least numbers that holds the same pairs, or the block.
        """
        if self.is_block:
            return HyperbolicShape(self.n, self.n - 1, self.n - 1)
        if self.gamma == self.height + 1 > 0:
            return CornerShape(self.n, self.height, self.height)
        area, shapes = self.area, (replace(self, bend=bend) for bend in BENDS)
        return next(shape for shape in shapes if shape.area == area)

    @property
    def is_block(self) -> bool:
        """Whether the area holds every pair."""
        return self.gamma == self.n - 1 or self.height >= self.n - 2

    @property
    def is_at_bound(self) -> bool:
        """False, since nothing limits the core of a corner shape."""
        return False

    @property
    def area(self) -> int:
        """The number of unordered pairs in the area."""
        beyond = self.reach()[: self.gamma + 1].sum(dtype=np.int64) - self.gamma * (self.gamma + 1)
        return count_pairs(self.gamma + 1) + int(beyond)

    # Always the same object, so that the rows of two equal tables compare as equal.
    p = theta = x = sigma = property(lambda _: math.nan, doc="NaN; only a hyperbola has it.")

    @property
    def _corner(self) -> tuple[int, int, int, int, int]:
        return self.gamma, self.gamma, self.height, self.height, BENDS.index(self.bend)

    def _holds(self, i: int, j: int) -> bool:
        return bool(in_flank(find_flanks(self.n, self.n, self._corner)[0], i, j))

    def _find_reach(self) -> Ids:
        sizes = as_ints([self.n])
        return find_corner_reaches(sizes, sizes, as_ints([self._corner]).T)


@dataclass(frozen=True)
class TwoSidedCornerShape(TwoSidedShape):
    """A rectangular core of any size in a two-sided matrix, with a flank on each side.

    Each flank follows the rule of a `CornerShape`, and both have the same bend.

    Parameters
    ----------
    n_rows, n_columns : int
        The members on each side. In a directed graph every member is on both.
    row_height, column_height : int
        The last row that links to every column, and the last column that links to every row;
        -1 if there is none.
    bend : float
        As in `CornerShape`. This is another scale than that of a `TwoSidedShape`.
    row_gamma, column_gamma : int
        The last row and the last column of the core. Neither is below the height of its side.

    Raises
    ------
    ValueError
        If no such shape exists.

    Examples
    --------
    >>> from nx_hypercom import TwoSidedCornerShape
    >>> shape = TwoSidedCornerShape(5, 10, 0, -1, 0, row_gamma=3, column_gamma=6)
    >>> shape.row_degrees().tolist(), shape.row_core_size, shape.column_core_size
    ([10, 7, 7, 7, 0], 4, 7)
    """

    bend: float  # type: ignore[assignment]
    row_gamma: int
    column_gamma: int

    def _check_curve(self) -> None:
        check_integer("n_rows", self.n_rows, 1)
        check_integer("n_columns", self.n_columns, 1)
        self._check("row_gamma", self.row_height, self.n_rows - 1)
        self._check("column_gamma", self.column_height, self.n_columns - 1)
        vars(self)["bend"] = _check_bend(self.bend)

    @property
    def is_block(self) -> bool:
        """Whether the area holds every cell."""
        return self.area == self.n_rows * self.n_columns

    @property
    def is_at_bound(self) -> bool:
        """False, since nothing limits the core of a corner shape."""
        return False

    @property
    def area(self) -> int:
        """The number of cells in the area. In a directed graph, a node's own cell may be one."""
        return int(self.row_degrees().sum())

    @property
    def _core_sizes(self) -> tuple[int, int]:
        return self.row_gamma + 1, self.column_gamma + 1

    @property
    def _corner(self) -> tuple[int, int, int, int, int]:
        heights = self.row_height, self.column_height
        return self.row_gamma, self.column_gamma, *heights, BENDS.index(self.bend)

    def _holds(self, i: int, j: int) -> bool:
        beside, below = find_flanks(self.n_rows, self.n_columns, self._corner)
        return bool(in_flank(beside, i, j) or in_flank(below, j, i))

    def _reach(self) -> Ints:
        sides = as_ints([self.n_rows + self.n_columns]), as_ints([self.n_rows])
        return as_ints(find_corner_reaches(*sides, as_ints([self._corner]).T))


class Corners(Family):
    """The corner shapes of a symmetric matrix."""

    shape_class: type = CornerShape
    parameters: tuple[str, ...] = ("gamma", "height", "bend")
    corner_rows = (0, 0, 1, 1, 2)  # where the array of shapes has each number of a `Corner`

    def find_reaches(self, dimensions: Dimensions, shapes: Ints) -> Ids:
        return find_corner_reaches(*dimensions, shapes[list(self.corner_rows)])

    def count_cores(self, dimensions: Dimensions, shapes: Ints) -> Any:
        return shapes[list(self.corner_rows[:2])] + 1

    def measure_parameter_costs(self, dimensions: Dimensions) -> Floats:
        return np.log(count_pairs(dimensions.splits + 2.0) * len(BENDS))

    def decode_parameters(self, numbers: list[int]) -> list[Any]:
        return [*numbers[:2], BENDS[numbers[2]], *numbers[3 : len(self.parameters)]]

    def encode_parameters(self, shape: Any) -> list[int]:
        values = super().encode_parameters(shape)
        return [*values[:2], BENDS.index(values[2]), *values[3:]]


class TwoSidedCorners(Corners):
    shape_class = TwoSidedCornerShape
    parameters = ("row_height", "column_height", "bend", "row_gamma", "column_gamma")
    corner_rows = (3, 4, 0, 1, 2)

    def measure_parameter_costs(self, dimensions: Dimensions) -> Floats:
        of_columns = np.log(count_pairs(dimensions.sizes - dimensions.splits + 2.0))
        return super().measure_parameter_costs(dimensions) + of_columns
