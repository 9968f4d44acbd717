"""Shapes, with the edges and the pairs that they hold in ranked communities."""

from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, Ints, as_ints, int64
from nx_hypercom.containers.bisect import first_at_least
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.runtime.jit import jit


class ShapeFits(NamedTuple):
    """For each community a shape, with the edges, the pairs and the weight in its area."""

    shapes: Ints  # a row for each parameter, and then one for the family
    area_edges: Ints
    area_pairs: Ints
    area_weights: Ints

    @property
    def gamma(self) -> Ints:
        return self.shapes[0]

    @property
    def height(self) -> Ints:
        return self.shapes[1]

    @property
    def families(self) -> Ints:
        return self.shapes[-1]

    def take(self, communities: Array) -> "ShapeFits":
        return ShapeFits(*(np.take(field, communities, axis=-1) for field in self))


def measure_likelihoods(ranked: RankedCover, fits: ShapeFits) -> Floats:
    """Of each community's own subgraph."""
    counts = fits.area_weights, fits.area_pairs, ranked.total_weights, ranked.pair_counts
    return ranked.kind.edges.split_likelihoods(*counts)


def measure_gains(ranked: RankedCover, fits: ShapeFits) -> Floats:
    """The log-likelihood that each shape gains over the block."""
    whole = ranked.total_weights, ranked.pair_counts
    return measure_likelihoods(ranked, fits) - ranked.kind.edges.split_likelihoods(*whole, *whole)


def count_shapes(ranked: RankedCover, shapes: Ints) -> ShapeFits:
    """The areas of given shapes."""
    geometry, dimensions, shapes = ranked.kind.geometry, ranked.dimensions, as_ints(shapes)
    limits = geometry.find_floors(dimensions), geometry.find_reaches(dimensions, shapes)
    counts = np.zeros((3, len(ranked)), np.int64)
    graph = ranked.offsets, ranked.rows, ranked.partners, ranked.sum_weights()
    _count_areas(*graph, *limits, ranked.find_mirrors(), counts)
    return ShapeFits(shapes, *counts)


@jit
def _count_areas(
    offsets: Ints,
    rows: Ints,
    partners: Ids,
    sums: Ints,
    floors: Ints,
    reach: Ids,
    mirrors: Ids,
    counts: Ints,
) -> None:
    for community in range(len(offsets) - 1):
        for slot in range(offsets[community], offsets[community + 1]):
            if reach[slot] <= floors[slot]:  # nor does any later rank reach further
                break
            start = rows[slot]
            end = first_at_least(partners, start, rows[slot + 1], int64(reach[slot]) + 1)
            counts[0, community] += end - start
            counts[1, community] += reach[slot] - floors[slot] - (0 <= mirrors[slot] <= reach[slot])
            counts[2, community] += sums[end] - sums[start] if len(sums) else end - start
