"""Random numbers inside kernels: SplitMix64, whose whole state is one array cell."""

import math

import numpy as np
from numpy.typing import NDArray

from nx_hypercom.containers.arrays import Array
from nx_hypercom.runtime.jit import jit, wrapping_jit

Stream = NDArray[np.uint64]


def stream(root: int, *path: int) -> Stream:
    """The independent stream that `path` names under a root seed."""
    return (
        np.random.SeedSequence(root, spawn_key=path).generate_state(1, np.uint64).astype(np.uint64)
    )


@wrapping_jit
def random_bits(state: Stream) -> np.uint64:
    state[0] += np.uint64(0x9E3779B97F4A7C15)
    bits = state[0]
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))


@jit
def uniform(state: Stream) -> float:
    """A number from 0 up to, but not including, 1."""
    return np.int64(random_bits(state) >> np.uint64(11)) * 2.0**-53


@jit
def below(state: Stream, limit: int) -> int:
    """A whole number from 0 up to, but not including, `limit`."""
    return int(uniform(state) * limit)


@jit
def draw_normal(state: Stream) -> float:
    """By Marsaglia's polar method."""
    while True:
        x, y = 2 * uniform(state) - 1, 2 * uniform(state) - 1
        square = x * x + y * y
        if 0 < square < 1:
            return x * math.sqrt(-2 * math.log(square) / square)


@jit
def draw_gamma(state: Stream, shape: float) -> float:
    """A positive number from the gamma distribution of scale 1, by Marsaglia and Tsang's method."""
    factor = 1.0
    if shape < 1:
        factor, shape = math.exp(max(math.log(1 - uniform(state)) / shape, -300.0)), shape + 1
    centre = shape - 1 / 3
    spread = math.sqrt(9 * centre)
    while True:
        x = draw_normal(state)
        root, u, square = 1 + x / spread, 1 - uniform(state), x * x
        cube = root * root * root
        if cube > 0 and (
            u < 1 - 0.0331 * square * square
            or math.log(u) < square / 2 + centre * (1 - cube + math.log(cube))
        ):
            return factor * centre * cube


@jit
def shuffle(state: Stream, values: Array) -> None:
    for last in range(len(values) - 1, 0, -1):
        other = below(state, last + 1)
        values[last], values[other] = values[other], values[last]
