"""Each node's place in its communities, as columns."""

from typing import NamedTuple

import numpy as np

from nx_hypercom.hyperbolic.geometry import reaches
from nx_hypercom.hyperbolic.ranking import RankedCover
from nx_hypercom.hyperbolic.search import ShapeFits
from nx_hypercom.runtime.arrays import Array, Floats, Ints, owners_of, take_runs


class NodePlaces(NamedTuple):
    """A row for each membership. A node in no community has -1 for community and rank."""

    node: Ints
    community: Ints
    rank: Ints
    core: Array
    coreness: Floats
    inside_degree: Ints

    def take(self, rows: Array) -> "NodePlaces":
        return NodePlaces._make(column[rows] for column in self)


def all_places(ranked: RankedCover, fits: ShapeFits, n_nodes: int) -> NodePlaces:
    """By community and rank, and then the nodes in none."""
    owners, sizes = owners_of(ranked.offsets), ranked.sizes
    rank = np.arange(len(owners)) - ranked.offsets[owners]
    reach = reaches(sizes, fits.gamma, fits.height)
    coreness = (reach + (reach < rank)) / np.maximum(sizes - 1, 1)[owners]
    members = ranked.nodes, owners, rank, rank <= fits.gamma[owners], coreness, ranked.degrees()
    others = np.flatnonzero(np.bincount(ranked.nodes, minlength=n_nodes) == 0)
    rest = (np.full(len(others), value) for value in (-1, -1, False, 0.0, 0))
    return NodePlaces._make(map(np.append, members, (others, *rest)))


def first_rows(places: NodePlaces, offsets: Ints, precedence: Ints) -> Ints:
    """For each node in turn, its row in the community that takes precedence."""
    rows = np.r_[take_runs(offsets, precedence)[1], offsets[-1] : len(places.node)]
    return rows[np.unique(places.node[rows], return_index=True)[1]]
