"""Each member's place in its community, as columns."""

import numpy as np

from nx_hypercom.containers.arrays import Array, Ints
from nx_hypercom.fit.geometries.table import find_geometry_fit
from nx_hypercom.fit.ranking import find_ties
from nx_hypercom.models.ranked import RankedCover


def find_places(ranked: RankedCover, shapes: Ints, ties: bool = False) -> dict[str, Array]:
    """A value for each slot. In a directed graph, a node's slot as a sender speaks for both."""
    dimensions, core = ranked.dimensions, ranked.find_cores(shapes)
    owners, ranks = dimensions.ranks()
    splits = dimensions.splits[owners]
    places = {
        "community": owners,
        "rank": np.where(ranks < splits, ranks, ranks - splits),
        "core": core,
        "coreness": ranked.kind.geometry.find_coreness(dimensions, shapes),
    }
    if ties:
        places |= {"inside_degree": ranked.degrees(), "tied": find_ties(ranked, core)}
    if ranked.probabilities is not None:
        places["core_probability"] = ranked.probabilities
    return find_geometry_fit(ranked.kind).complete_places(places, ranked)
