"""The Poisson log-likelihood of a planted partition: a rate for each community, and one between."""

import math

import numpy as np
from numpy.typing import ArrayLike

from nx_hypercom.containers.arrays import Floats, as_floats
from nx_hypercom.runtime.jit import jit


@jit
def log_ratio(weight: float, expected: float) -> float:
    """The log-likelihood that pairs gain by a rate of their own, in place of the rate 1."""
    return weight * math.log(max(weight, 1e-300) / max(expected, 1e-12)) - weight + expected


def list_log_ratios(weights: ArrayLike, expected: ArrayLike) -> Floats:
    ratios = np.array(weights, np.float64, ndmin=1)
    _replace_by_log_ratios(ratios, as_floats(np.atleast_1d(expected)))
    return ratios


@jit
def _replace_by_log_ratios(weights: Floats, expected: Floats) -> None:
    for at in range(len(weights)):
        weights[at] = log_ratio(weights[at], expected[at])


@jit
def joining_gain(
    inside: float,
    expected: float,
    outside: float,
    expected_outside: float,
    links: float,
    expected_links: float,
) -> float:
    """The gain when a node joins a community, up to a term that is the same for all communities.

    A group with less weight than expected is no community, and gains nothing.
    """
    gain = 0.0
    if inside + links > expected + expected_links:
        gain += log_ratio(inside + links, expected + expected_links)
    if inside > expected:
        gain -= log_ratio(inside, expected)
    if outside - links < expected_outside - expected_links:
        gain += log_ratio(max(outside - links, 0.0), expected_outside - expected_links)
    return gain
