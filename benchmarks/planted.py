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
