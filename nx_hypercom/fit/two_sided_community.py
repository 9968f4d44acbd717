"""One fitted community of a bipartite or directed graph."""

from collections.abc import Hashable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from nx_hypercom.fit.community import HyperbolicCommunity
from nx_hypercom.models.two_sided_shape import TwoSidedShape
from nx_hypercom.utils.display import preview


@dataclass(frozen=True, repr=False)
class TwoSidedCommunity(HyperbolicCommunity):
    """A `HyperbolicCommunity` whose rows and columns are ranked apart, each with its own core.

    In a bipartite graph `nodes` has the rows and then the columns. In a directed graph each member
    is both a row, as a sender, and a column, as a receiver; `nodes` is the same as `rows`.

    Attributes
    ----------
    shape : TwoSidedShape
        The fitted shape; a corner shape is of the subclass `TwoSidedCornerShape`.
    area_pairs : int
        The cells of the area, without those of a node with itself.
    """

    shape: TwoSidedShape  # type: ignore[assignment]
    area_pairs: int = 0
    _column_places: tuple[int, ...] | None = None  # in `nodes`, if they are not its last ones

    def __len__(self) -> int:
        return self.shape.n_rows + self.shape.n_columns * (self._column_places is None)

    def __repr__(self) -> str:
        return (
            f"<TwoSidedCommunity of {len(self):,} nodes, core of {self.shape.row_core_size:,} × "
            f"{self.shape.column_core_size:,}: {preview(self.core_names)}>"
        )

    def _rows_of(self, members: tuple[Any, ...]) -> tuple[Any, ...]:
        return members[: self.shape.n_rows]

    def _columns_of(self, members: tuple[Any, ...]) -> tuple[Any, ...]:
        if self._column_places is None:
            return members[self.shape.n_rows :]
        return tuple(map(members.__getitem__, self._column_places))

    @property
    def rows(self) -> tuple[Hashable, ...]:
        """The members of one side, or all as senders, by rank."""
        return self._rows_of(self.nodes)

    @property
    def columns(self) -> tuple[Hashable, ...]:
        """The members of the other side, or all as receivers, by rank."""
        return self._columns_of(self.nodes)

    @property
    def row_names(self) -> tuple[Any, ...]:
        """The `names` of the rows."""
        return self._rows_of(self.names)

    @property
    def column_names(self) -> tuple[Any, ...]:
        """The `names` of the columns."""
        return self._columns_of(self.names)

    @property
    def row_core(self) -> tuple[Hashable, ...]:
        """The leading rows. The shape links them to all of the `column_core`."""
        return self.rows[: self.shape.row_core_size]

    @property
    def column_core(self) -> tuple[Hashable, ...]:
        """The leading columns."""
        return self.columns[: self.shape.column_core_size]

    @cached_property
    def _core_places(self) -> dict[int, None]:
        columns = self._columns_of(tuple(range(len(self))))[: self.shape.column_core_size]
        return dict.fromkeys([*range(self.shape.row_core_size), *columns])

    def _tail_of(self, members: tuple[Any, ...]) -> tuple[Any, ...]:
        return tuple(member for at, member in enumerate(members) if at not in self._core_places)

    @property
    def core_size(self) -> int:
        """The number of members in the core."""
        return len(self._core_places)

    @property
    def core(self) -> tuple[Hashable, ...]:
        """The union of `row_core` and `column_core`."""
        return tuple(map(self.nodes.__getitem__, self._core_places))

    @property
    def core_names(self) -> tuple[Any, ...]:
        """The `names` of the core."""
        return tuple(map(self.names.__getitem__, self._core_places))

    @property
    def tail(self) -> tuple[Hashable, ...]:
        """The other members."""
        return self._tail_of(self.nodes)

    @property
    def tail_names(self) -> tuple[Any, ...]:
        """The `names` of the tail."""
        return self._tail_of(self.names)

    @property
    def gamma(self) -> int:
        """Not defined for two sides."""
        raise AttributeError("a two-sided community has no gamma; see row_core and column_core")

    @property
    def height(self) -> int:
        """Not defined for two sides."""
        raise AttributeError(
            "a two-sided community has two heights: shape.row_height and shape.column_height"
        )

    @property
    def _pairs(self) -> tuple[int, int]:
        shape = self.shape
        return self.area_pairs, shape.n_rows * (shape.n_columns - (self._column_places is not None))
