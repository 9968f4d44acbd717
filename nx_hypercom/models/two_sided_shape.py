"""The shape of one community of a bipartite or directed graph."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Floats, Ids, Ints, as_ints
from nx_hypercom.models.family import Dimensions, Family
from nx_hypercom.models.two_sided_area import (
    MAX_SIDE,
    count_cells,
    count_cores,
    fill_two_sided_reaches,
    find_curve,
    under_curve,
)
from nx_hypercom.utils.errors import check_integer


@dataclass(frozen=True)
class TwoSidedShape:
    """The area under a hyperbola in a matrix whose rows and columns are each ordered by degree.

    Parameters
    ----------
    n_rows, n_columns : int
        The members on each side. In a directed graph every member is on both.
    row_height, column_height : int
        The last row that links to every column, and the last column that links to every row;
        -1 if there is none. If either is the last of its side, the shape is a block.
    bend : int
        From 0, where the area is only those full rows and columns, to the size of the larger
        side, where its boundary is a straight line.

    Raises
    ------
    ValueError
        If no such shape exists.

    See Also
    --------
    TwoSidedCornerShape : A shape whose core may have any size.

    Examples
    --------
    >>> from nx_hypercom import TwoSidedShape
    >>> shape = TwoSidedShape(5, 10, 0, -1, 9)
    >>> shape.row_degrees().tolist(), shape.row_core_size, shape.column_core_size
    ([10, 6, 4, 1, 0], 2, 4)
    """

    n_rows: int
    n_columns: int
    row_height: int
    column_height: int
    bend: int

    def __post_init__(self) -> None:
        self._check("n_rows", 0, MAX_SIDE)
        self._check("n_columns", 0, MAX_SIDE)
        self._check("row_height", -1, self.n_rows - 1)
        self._check("column_height", -1, self.n_columns - 1)
        self._check_curve()

    def _check_curve(self) -> None:
        self._check("bend", 0, max(self.n_rows, self.n_columns))

    def _check(self, name: str, low: int, high: int) -> None:
        value = getattr(self, name)
        if type(value) is not int:
            object.__setattr__(self, name, value := check_integer(name, value))
        if not low <= value <= high:
            raise ValueError(f"{name} must be between {low} and {high:,}, not {value:,}")

    @property
    def _parameters(self) -> tuple[int, int, int]:
        return self.row_height, self.column_height, self.bend

    @property
    def is_block(self) -> bool:
        """Whether the area holds every cell."""
        return self.row_height == self.n_rows - 1 or self.column_height == self.n_columns - 1

    @property
    def is_at_bound(self) -> bool:
        """Whether no hyperbola of these heights has a larger core, unless it is a block."""
        return self.bend == max(self.n_rows, self.n_columns) and not self.is_block

    @property
    def area(self) -> int:
        """The number of cells in the area. In a directed graph, a node's own cell may be one."""
        return int(count_cells(self.n_rows, self.n_columns, self._parameters))

    @property
    def _core_sizes(self) -> tuple[int, int]:
        rows, columns = count_cores(self.n_rows, self.n_columns, *self._parameters)
        return int(rows), int(columns)

    @property
    def row_core_size(self) -> int:
        """The number of leading rows in the core."""
        return self._core_sizes[0]

    @property
    def column_core_size(self) -> int:
        """The number of leading columns in the core."""
        return self._core_sizes[1]

    def contains(self, i: int, j: int) -> bool:
        """Whether a cell lies in the area.

        Parameters
        ----------
        i, j : int
            The ranks of a row and of a column, from 0.

        Returns
        -------
        bool
            True if the shape links the row to the column.
        """
        if not (
            0 <= check_integer("i", i) < self.n_rows and 0 <= check_integer("j", j) < self.n_columns
        ):
            raise ValueError(
                f"({i}, {j}) is no cell of {self.n_rows} rows and {self.n_columns} columns"
            )
        return self._holds(int(i), int(j))

    def _holds(self, i: int, j: int) -> bool:
        u, v = i - self.row_height, j - self.column_height
        curve = find_curve(self.n_rows, self.n_columns, self._parameters)
        return u <= 0 or v <= 0 or bool(under_curve(curve, u, v))

    def _reach(self) -> Ints:
        reach = np.empty(self.n_rows + self.n_columns, np.int32)
        shapes = as_ints([self._parameters]).T.copy()
        fill_two_sided_reaches(as_ints([len(reach)]), as_ints([self.n_rows]), shapes, reach)
        return as_ints(reach)

    def row_degrees(self) -> Ints:
        """For each row, the number of leading columns that the area links it to.

        Returns
        -------
        array of int
            One degree for each row.
        """
        return self._reach()[: self.n_rows] + 1 - self.n_rows

    def column_degrees(self) -> Ints:
        """For each column, the number of leading rows that the area links it to.

        Returns
        -------
        array of int
            One degree for each column.
        """
        return self._reach()[self.n_rows :] + 1


class TwoSidedHyperbolas(Family):
    shape_class, parameters = TwoSidedShape, ("row_height", "column_height", "bend")

    def find_reaches(self, dimensions: Dimensions, shapes: Ints) -> Ids:
        reach = np.empty(int(dimensions.sizes.sum()), np.int32)
        fill_two_sided_reaches(*dimensions, shapes, reach)
        return reach

    def count_cores(self, dimensions: Dimensions, shapes: Ints) -> Any:
        return count_cores(dimensions.splits, dimensions.sizes - dimensions.splits, *shapes[:3])

    def measure_parameter_costs(self, dimensions: Dimensions) -> Floats:
        rows, columns = dimensions.splits, dimensions.sizes - dimensions.splits
        return np.log(np.maximum(rows * columns * (np.maximum(rows, columns) + 1.0), 1))
