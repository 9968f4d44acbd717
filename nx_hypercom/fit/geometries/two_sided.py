"""The fit of bipartite and directed graphs."""

import math
from itertools import pairwise
from types import MappingProxyType
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ints, offsets_of, owners_of
from nx_hypercom.fit.areas import ShapeFits
from nx_hypercom.fit.description import choose_areas, count_free_stubs
from nx_hypercom.fit.geometries.base import GeometryFit, MatrixData
from nx_hypercom.fit.regions import count_regions
from nx_hypercom.fit.search.spanning_cores import widen_cores
from nx_hypercom.fit.search.two_sided import search_two_sided
from nx_hypercom.fit.two_sided_community import TwoSidedCommunity
from nx_hypercom.models.codes.background import Background
from nx_hypercom.models.codes.counts import BIT, region_cost
from nx_hypercom.models.codes.shape import ranking_costs
from nx_hypercom.models.description import (
    Length,
    shape_based_length,
    two_sided_degree_corrected_length,
)
from nx_hypercom.models.network import Outline
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.plot.canvas import FilledCells
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.utils.display import preview

ROLES = np.array(["tail", "sender", "receiver", "core"], object)
SIDES = np.array(["row", "column"], object)
_COUNTS = "n_rows", "n_columns", "row_core_size", "column_core_size", "row_height", "column_height"


class BipartiteFit(GeometryFit):
    community_class = TwoSidedCommunity
    shape_columns = MappingProxyType(
        dict.fromkeys(_COUNTS, int) | {"bend": float, "core_share": float}
    )
    later_columns = MappingProxyType({"row_core": tuple, "column_core": tuple})
    _core_titles = "core rows", "core columns"

    def search_hyperbolas(self, ranked: RankedCover, family: int, shapes: Ints, stop: Stop) -> None:
        search_two_sided(ranked, family, shapes, stop)

    def settle_ties(self, ranked: RankedCover, fits: ShapeFits) -> None:
        widen_cores(ranked, fits)

    def measure_description(
        self,
        ranked: RankedCover,
        fits: ShapeFits,
        outline: Outline,
        members: Length,
        background: str,
    ) -> float:
        by_shapes = shape_based_length(members, *_encode_regions(ranked, fits, outline))
        vertices = outline.list_vertices()
        sides = [outline.degrees[vertices[vertices % 2 == side]] for side in (0, 1)]
        stubs = count_free_stubs(ranked, outline.degrees)
        return min(by_shapes.total, two_sided_degree_corrected_length(members, sides, *stubs).total)

    def summarise(self, community: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        rows = community.row_names[: community.shape.row_core_size]
        columns = community.column_names[: community.shape.column_core_size]
        return {}, {
            title: f"{preview(core, 2)} ({len(core):,})" if core else "0"
            for title, core in zip(self._core_titles, (rows, columns), strict=True)
        }

    def lay_out_matrix(self, community: RankedCover) -> MatrixData:
        (i, j), n_rows = community.edge_slots(), community.dimensions.splits.item()
        cells = FilledCells(i, j - n_rows, community.scale_weights())
        return MatrixData((community.nodes[:n_rows], community.nodes[n_rows:]), cells)

    def describe_period(self, community: Any, ranked: RankedCover) -> dict[str, Any]:
        return {"row_core": community.row_core, "column_core": community.column_core}

    def list_fields(self, ranked: RankedCover, fits: ShapeFits) -> dict[str, list[Any]]:
        return {"area_pairs": fits.area_pairs.tolist()}

    def complete_places(self, places: dict[str, Array], ranked: RankedCover) -> dict[str, Array]:
        return places | {"side": SIDES[ranked.vertices & 1]}

    def describe_nodes(self, outline: Outline, nodes: Array) -> dict[str, list[Any]]:
        is_column = outline.is_column
        return {} if is_column is None else {"side": SIDES[is_column[nodes] * 1].tolist()}


class DirectedFit(BipartiteFit):
    _core_titles = "core senders", "core receivers"

    def list_fields(self, ranked: RankedCover, fits: ShapeFits) -> dict[str, list[Any]]:
        mirrors, runs = ranked.find_mirrors(), pairwise(ranked.offsets.tolist())
        places = [tuple(mirrors[(start + end) // 2 : end].tolist()) for start, end in runs]
        return super().list_fields(ranked, fits) | {"_column_places": places}

    def complete_places(self, places: dict[str, Array], ranked: RankedCover) -> dict[str, Array]:
        """A node's slot as a sender speaks for both of its slots."""
        other = ranked.offsets[owners_of(ranked.offsets)] + ranked.find_mirrors()
        both = dict(places)
        for name in places.keys() & {"core", "coreness", "inside_degree", "tied"}:
            both[name] = places[name] + places[name][other]
        both["coreness"] = both["coreness"] / 2
        both |= {"out_rank": places["rank"], "in_rank": places["rank"][other]}
        both["role"] = ROLES[places["core"] + 2 * places["core"][other]]
        for name in ("coreness", "core_probability"):
            if name in places:
                both |= {f"out_{name}": places[name], f"in_{name}": places[name][other]}
        if (sending := places.get("core_probability")) is not None:
            both["core_probability"] = 1 - (1 - sending) * (1 - sending[other])
        return both


def _encode_regions(
    ranked: RankedCover, fits: ShapeFits, outline: Outline
) -> tuple[Floats, Background]:
    """Each community as a block or as its shape, and a uniform background."""
    sizes, splits = dimensions = ranked.dimensions
    sides = offsets_of(np.column_stack([splits, sizes - splits]).ravel())
    shape = ranking_costs(sides, ranked.find_reaches(fits.shapes)).reshape(-1, 2).sum(axis=1)
    shape += ranked.kind.geometry.measure_parameter_costs(dimensions, fits.shapes)
    edges, pairs = ranked.edge_counts, ranked.pair_counts
    area = region_cost(fits.area_edges, fits.area_pairs)
    rest = region_cost(edges - fits.area_edges, pairs - fits.area_pairs)
    shaped = shape + area + rest < region_cost(edges, pairs)
    areas = choose_areas(ranked, fits, shaped)
    regions = count_regions(ranked, areas, np.arange(len(ranked)), outline, "local")
    costs = region_cost(regions.edges, regions.pairs)
    counts = int(regions.edges[-1]), int(regions.pairs[-1]), float(costs[-1])
    own = BIT + shape * shaped + costs[:-1].reshape(2, -1).sum(axis=0)
    return own, Background(*counts, len(outline.degrees), math.inf)
