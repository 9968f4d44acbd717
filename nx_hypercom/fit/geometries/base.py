"""What the fit asks of a geometry."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import Any, NamedTuple

from nx_hypercom.containers.arrays import Array, Ids, Ints
from nx_hypercom.fit.areas import ShapeFits
from nx_hypercom.fit.community import HyperbolicCommunity
from nx_hypercom.models.description import Length
from nx_hypercom.models.network import Outline
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.plot.canvas import FilledCells
from nx_hypercom.runtime.interrupt import Stop


class MatrixData(NamedTuple):
    """One community's matrix in rank order."""

    nodes: tuple[Ids, Ids]  # of the rows and of the columns
    cells: FilledCells


class GeometryFit(ABC):
    community_class: type[HyperbolicCommunity]
    # Columns of the table of communities, with their types. The first describe the shape, and the
    # others stand after the lists of members.
    shape_columns: Mapping[str, type]
    later_columns: Mapping[str, type]

    @abstractmethod
    def search_hyperbolas(self, ranked: RankedCover, family: int, shapes: Ints, stop: Stop) -> None:
        """Write each community's best hyperbola or power law into `shapes`, which holds blocks."""

    @abstractmethod
    def measure_description(
        self,
        ranked: RankedCover,
        fits: ShapeFits,
        outline: Outline,
        members: Length,
        background: str,
    ) -> float:
        """The shortest of this geometry's codes in nats, given that of the membership."""

    @abstractmethod
    def summarise(self, community: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        """The cells of a printed row that stand before the densities, and those that end it."""

    @abstractmethod
    def lay_out_matrix(self, community: RankedCover) -> MatrixData: ...

    @abstractmethod
    def describe_period(self, community: Any, ranked: RankedCover) -> dict[str, Any]:
        """The fields of a timeline's period that depend on the geometry."""

    def settle_ties(self, ranked: RankedCover, fits: ShapeFits) -> None:  # noqa: B027
        """Where one area can be read as several cores, put the most natural one into `fits`."""

    def list_fields(self, ranked: RankedCover, fits: ShapeFits) -> dict[str, list[Any]]:
        """The fields that `community_class` adds, with a value for each community."""
        return {}

    def describe_nodes(self, outline: Outline, nodes: Array) -> dict[str, list[Any]]:
        """The columns of the node table that do not depend on a community."""
        return {}

    def complete_places(self, places: dict[str, Array], ranked: RankedCover) -> dict[str, Array]:
        """From columns with a value for each slot to those of the node table."""
        return places
