"""Edge models: how likely the edges of a region of the adjacency matrix are.

A region is known by its total weight and its number of pairs. Without weights, each edge weighs 1.
"""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Floats, Ints
from nx_hypercom.models.bernoulli import bernoulli_likelihood
from nx_hypercom.models.poisson import UNIT, poisson_likelihood
from nx_hypercom.runtime.jit import jit


class EdgeModel(NamedTuple):
    name: str
    number: int  # by which kernels know it
    unit: int  # the weight of a typical edge
    has_dispersion: bool  # whether log-likelihoods must be divided by it, before they are compared
    columns: tuple[str, ...] = ()  # that it adds to the table of communities

    def list_fields(self, total_weights: Ints, area_weights: Ints) -> dict[str, list[float]]:
        """The fields that it adds to a fitted community, with a value for each."""
        fields = (
            {"total_weight": total_weights, "area_weight": area_weights} if self.columns else {}
        )
        return {name: (weights / self.unit).tolist() for name, weights in fields.items()}

    def log_likelihood(self, regions: Iterable[Sequence[int]]) -> float:
        """Of regions given as (weight, pairs), each with its own mean."""
        return math.fsum(region_likelihood(self.number, float(w), float(p)) for w, p in regions)

    def split_likelihood(self, weight: int, pairs: int, all_weight: int, all_pairs: int) -> float:
        """Of an area and of the rest."""
        return self.log_likelihood([(weight, pairs), (all_weight - weight, all_pairs - pairs)])

    def split_likelihoods(
        self, weights: Ints, pairs: Ints, all_weights: Ints, all_pairs: Ints
    ) -> Floats:
        """`split_likelihood` for arrays."""
        counts, likelihoods = [weights, pairs, all_weights, all_pairs], np.empty(len(weights))
        _fill_split_likelihoods(np.array(counts, np.int64), self.number, likelihoods)
        return likelihoods


BERNOULLI = EdgeModel("bernoulli", 0, 1, False)
POISSON = EdgeModel("poisson", 1, UNIT, True, ("mean_weight", "outside_mean_weight"))
EDGE_MODELS = {model.name: model for model in (BERNOULLI, POISSON)}


@jit
def region_likelihood(model: int, weight: float, pairs: float) -> float:
    """The log-likelihood of a region at its own mean. It must be convex in the two counts."""
    if model == 1:
        return poisson_likelihood(weight, pairs)
    return bernoulli_likelihood(weight, pairs)


Whole = tuple[float, float, int]  # the weight and the pairs to be split, and the edge model


@jit
def split_likelihood(weight: float, pairs: float, whole: Whole) -> float:
    rest = region_likelihood(whole[2], whole[0] - weight, whole[1] - pairs)
    return region_likelihood(whole[2], weight, pairs) + rest


@jit
def _fill_split_likelihoods(counts: Ints, model: int, likelihoods: Floats) -> None:
    for c in range(len(likelihoods)):
        weight, pairs = counts[0, c], counts[1, c]
        rest = region_likelihood(model, float(counts[2, c] - weight), float(counts[3, c] - pairs))
        likelihoods[c] = region_likelihood(model, float(weight), float(pairs)) + rest


@jit
def dense_likelihood(weight: float, pairs: float, whole: Whole) -> float:
    """`split_likelihood`; an area that is no denser than the rest is out of the running."""
    if weight * whole[1] <= whole[0] * pairs:
        return -math.inf
    return split_likelihood(weight, pairs, whole)


@jit
def rounding_error(whole: Whole) -> float:
    """Log-likelihoods that are closer than this are equal."""
    cancelled = whole[0] / UNIT if whole[2] == 1 else 0.0
    return 1e-13 * (1 + abs(region_likelihood(whole[2], whole[0], whole[1])) + cancelled)


def density(edges: float, pairs: int) -> float:
    """Edges over pairs, and 0 for a region without pairs."""
    return edges / pairs if pairs else 0.0
