"""The edge model of weighted graphs: each pair of a region has the same mean weight.

A weight w counts as log₂(1 + w / median), so that a few heavy edges do not decide a fit, and the
unit does not matter. These values are kept as whole multiples of 2⁻²⁴. Their sums are then exact,
and ties in rank do not depend on the order of the edges.
"""

import math

import numpy as np

from nx_hypercom.containers.arrays import Floats, Ints
from nx_hypercom.runtime.jit import jit

UNIT = 2**24  # a median edge


def transform_weights(weights: Floats, median: float) -> Ints:
    with np.errstate(over="ignore"):
        scaled = np.minimum(weights / median, 1e300)
    np.log2(np.add(scaled, 1, out=scaled), out=scaled)
    return np.maximum(scaled * UNIT + 0.5, 1).astype(np.int64)


def restore_logarithms(transformed: Ints) -> Floats:
    """The natural logarithm of each weight over the median."""
    return np.log(np.expm1(transformed * (math.log(2) / UNIT)))


@jit
def poisson_likelihood(weight: float, pairs: float) -> float:
    """Without the terms that are the same for every shape."""
    if weight <= 0 or pairs <= 0:
        return 0.0
    return weight / UNIT * math.log(weight / UNIT / pairs)
