"""The fit of undirected graphs."""

import math
from types import MappingProxyType
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Floats, Ints
from nx_hypercom.fit.areas import ShapeFits, count_shapes, measure_likelihoods
from nx_hypercom.fit.community import HyperbolicCommunity
from nx_hypercom.fit.description import choose_areas, count_free_stubs, shape_costs, subgraph_codes
from nx_hypercom.fit.geometries.base import GeometryFit, MatrixData
from nx_hypercom.fit.regions import count_regions
from nx_hypercom.fit.search.symmetric import search_symmetric
from nx_hypercom.models.codes.background import Background, cheapest_background
from nx_hypercom.models.codes.counts import region_cost
from nx_hypercom.models.codes.degrees import degrees_cost
from nx_hypercom.models.codes.simple_graph import simple_graph_cost
from nx_hypercom.models.description import Length, degree_corrected_length, shape_based_length
from nx_hypercom.models.network import Outline
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.plot.canvas import FilledCells
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.utils.display import preview

_SENSITIVITY_STEP = 0.1  # the change of γ that Timeline.sensitivity reports


class SymmetricFit(GeometryFit):
    community_class = HyperbolicCommunity
    shape_columns = MappingProxyType(
        {"gamma": int, "height": int, "core_share": float, "tail_share": float, "x": float}
    )
    later_columns = MappingProxyType({"height_share": float, "bend": float})

    def search_hyperbolas(self, ranked: RankedCover, family: int, shapes: Ints, stop: Stop) -> None:
        search_symmetric(ranked, family, shapes, stop)

    def measure_description(
        self,
        ranked: RankedCover,
        fits: ShapeFits,
        outline: Outline,
        members: Length,
        background: str,
    ) -> float:
        degrees = outline.degrees
        by_shapes = shape_based_length(members, *_encode_regions(ranked, fits, outline, background))
        stubs, edges = count_free_stubs(ranked, degrees)
        counts = stubs.total, stubs.counts[0], edges
        by_degrees = degree_corrected_length(members, degrees_cost(degrees), *counts)
        without_communities = math.inf if len(ranked) else simple_graph_cost(degrees)
        return min(by_shapes.total, by_degrees.total, without_communities)

    def summarise(self, community: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return {"height": community.height}, {"core nodes": preview(community.core_names)}

    def lay_out_matrix(self, community: RankedCover) -> MatrixData:
        (i, j), weights = community.edge_slots(), community.scale_weights()
        both = None if weights is None else np.tile(weights, 2)
        cells = FilledCells(np.append(i, j), np.append(j, i), both)
        return MatrixData((community.nodes, community.nodes), cells)

    def describe_period(self, community: Any, ranked: RankedCover) -> dict[str, Any]:
        losses = []
        for factor in (1 - _SENSITIVITY_STEP, 1 + _SENSITIVITY_STEP):
            shape = community.shape.resize(
                len(community), community.gamma * factor, community.height
            )
            fits = count_shapes(ranked, ranked.kind.geometry.encode_shapes([shape])[1])
            lost = community.log_likelihood - measure_likelihoods(ranked, fits).item()
            losses.append(lost / ranked.pair_counts.item())
        return {"height": community.height, "sensitivity": tuple(losses)}


def _encode_regions(
    ranked: RankedCover, fits: ShapeFits, outline: Outline, background: str
) -> tuple[Floats, Background]:
    as_dirichlet = np.full(len(ranked), math.inf)
    if background == "local":
        codes = subgraph_codes(ranked, fits, ranked.degrees())
        fits = choose_areas(ranked, fits, codes.shaped)
        as_dirichlet = np.where(codes.concentrations < math.inf, codes.costs, math.inf)
    regions = count_regions(ranked, fits, np.arange(len(ranked)), outline, background)
    as_regions = region_cost(regions.edges, regions.pairs)[:-1].reshape(2, -1).sum(axis=0)
    # The Dirichlet-multinomial encodes the whole subgraph, even pairs that others have encoded.
    cost = np.minimum(shape_costs(ranked.dimensions, fits.shapes) + as_regions, as_dirichlet)
    reach = ranked.find_reaches(fits.shapes) if background == "global" else None
    outside = outline.degrees - ranked.held_degrees(len(outline.degrees), reach)
    return cost, cheapest_background(outside, int(regions.pairs[-1]))
