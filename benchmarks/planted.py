"""Large planted graphs."""

from typing import Any

import numpy as np
import scipy.sparse as sp

import nx_hypercom as hc


def plant_sparse_shape(shape: hc.HyperbolicShape, inside: int, noise: int) -> Any:
    """A shuffled matrix with `inside` edges in the area and `noise` anywhere."""
    rng = np.random.default_rng(1)
    ends = np.cumsum(np.maximum(shape.reach() - np.arange(shape.n), 0))
    cells = rng.choice(shape.area, inside, replace=False)
    rows = np.searchsorted(ends, cells, side="right")
    columns = shape.reach()[rows] - (ends[rows] - 1 - cells)
    edges = np.hstack([[rows, columns], rng.integers(shape.n, size=(2, noise))])
    edges = rng.permutation(shape.n)[edges]
    return sp.csr_array((np.ones(inside + noise), tuple(edges)), shape=(shape.n, shape.n))


def draw_answered(chances: Any, reciprocity: float, rng: Any) -> Any:
    """A directed matrix whose unordered pairs are linked with these chances.

    That share of the edges is answered. Weights are log-normal, and an answer has nearly the weight
    of its edge.
    """
    shape = chances.shape
    upper = np.triu(rng.random(shape) < chances, 1) * rng.lognormal(0, 1, shape)
    mutual, forward = rng.random(shape) < reciprocity / (2 - reciprocity), rng.random(shape) < 0.5
    both = upper * (mutual | forward) + (upper * (mutual | ~forward)).T
    return both * rng.lognormal(0, 0.2, shape)
