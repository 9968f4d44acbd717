"""Draw the edges of ranked communities, in any geometry."""

from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Ids, Ints, offsets_of, owners_of
from nx_hypercom.containers.random import Stream
from nx_hypercom.nulls.sampling import EdgeEnds, join_edges, sample_runs


def draw_by_density(
    offsets: Ints, floors: Ints, reach: Ids, densities: tuple[Any, Any], state: Stream
) -> EdgeEnds:
    """Edges between slots, with one density up to each slot's reach, and another beyond it."""
    owners = owners_of(offsets)
    start, border = (offsets[owners] + rank + 1 for rank in (floors, np.maximum(reach, floors)))
    return join_edges(
        sample_runs(start, border, densities[0], state),
        sample_runs(border, offsets[owners + 1], densities[1], state),
    )


def draw_uniformly(
    floors: Ints, count: int, n_samples: int, rng: np.random.Generator
) -> tuple[Ints, Ints]:
    """For each sample a row of so many distinct pairs of one community's ranks, in random order."""
    starts = offsets_of(len(floors) - 1 - floors)
    pairs = np.array([rng.choice(starts[-1], count, replace=False) for _ in range(n_samples)])
    early = np.searchsorted(starts, pairs, "right") - 1
    return early, floors[early] + 1 + pairs - starts[early]
