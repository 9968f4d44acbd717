"""The saved form of what a result keeps of the graph's weights."""

from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Floats, Ints, as_floats
from nx_hypercom.io.saved.fields import require, whole_numbers
from nx_hypercom.models.network import Weights
from nx_hypercom.models.poisson import restore_logarithms
from nx_hypercom.models.weight_noise import LazyNoise, WeightNoise


def encode_weights(weights: Weights) -> dict[str, Any]:
    return {
        "values": np.sort(weights.values).tolist(),
        "median": weights.median,
        "strengths": weights.strengths.tolist(),
        "transformed_strengths": weights.transformed_strengths.tolist(),
        "noise": {name: values.tolist() for name, values in weights.noise.get()._asdict().items()},
    }


def decode_weights(data: dict[str, Any], degrees: Ints) -> Weights:
    values, median = as_floats(data["values"]), float(data["median"])
    strengths = as_floats(data["strengths"])
    sums = whole_numbers(data["transformed_strengths"], "strengths")
    require(
        2 * len(values) == degrees.sum() > 0 and min(values.min(), median) > 0,
        "the weights are broken",
    )
    require(len(strengths) == len(sums) == len(degrees), "each node needs a strength")
    if "noise" not in data:
        guess = LazyNoise(_guess_noise(values, sums, degrees))
        return Weights(values, median, strengths, sums, guess)
    noise = WeightNoise(*(as_floats(data["noise"][name]) for name in WeightNoise._fields))
    require(
        noise.effects.shape == degrees.shape and noise.values.shape == noise.shares.shape,
        "the noise of the weights is broken",
    )
    return Weights(values, median, strengths, sums, LazyNoise(noise))


def _guess_noise(values: Floats, sums: Ints, degrees: Ints) -> WeightNoise:
    """For version 3. Taking all differences between weights for noise keeps the tests cautious."""
    logs, effects = np.log(values), restore_logarithms(np.maximum(sums // degrees.clip(1), 1))
    effects += logs.mean() / 2 - np.average(effects, weights=degrees)
    return WeightNoise.from_sample(effects, logs - logs.mean())
