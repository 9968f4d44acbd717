"""The saved forms of timelines and of dynamic communities."""

from typing import Any

import scipy.sparse as sp

from nx_hypercom.io.saved.fields import require, whole_numbers
from nx_hypercom.io.saved.labels import decode_label, decode_nodes, encode_label, encode_nodes
from nx_hypercom.runtime.arrays import as_floats, offsets_of
from nx_hypercom.temporal.timeline import Period, Timeline, Timelines
from nx_hypercom.temporal.tracked import DynamicCommunities, Memberships, TrackingSettings


def encode_timeline(timeline: Timeline) -> list[dict[str, Any]]:
    return [
        {name: encode_label(value) for name, value in vars(p).items()} for p in timeline.periods
    ]


def decode_timeline(data: list[dict[str, Any]]) -> Timeline:
    periods = tuple(
        Period(**{name: decode_label(value) for name, value in p.items()}) for p in data
    )
    require(all(len(p.core) <= p.size for p in periods), "a core is larger than its period")
    return Timeline(periods)


def encode_timelines(timelines: Timelines) -> list[Any]:
    return [[encode_label(group), encode_timeline(line)] for group, line in timelines.items()]


def decode_timelines(data: list[Any]) -> Timelines:
    return Timelines({decode_label(group): decode_timeline(line) for group, line in data})


def encode_dynamic(result: DynamicCommunities) -> dict[str, Any]:
    steps = [
        {
            "time": encode_label(time),
            "alpha": alpha,
            "nodes": encode_nodes(table),
            "ids_so_far": shares.shape[1],
            "counts": (shares.indptr[1:] - shares.indptr[:-1]).tolist(),
            "ids": shares.indices.tolist(),
            "shares": shares.data.tolist(),
        }
        for time, alpha, (table, shares) in zip(
            result.times, result.alphas, map(Memberships.parts, result.memberships), strict=True
        )
    ]
    settings = {
        "n_communities": result.settings.n_communities,
        "alpha": result.settings.alpha,
        "seed": result.settings.seed,
    }
    return {**settings, "weight": encode_label(result.settings.weight), "steps": steps}


def decode_dynamic(data: dict[str, Any]) -> DynamicCommunities:
    memberships = []
    for step in data["steps"]:
        table, ids = (
            decode_nodes(step["nodes"]),
            whole_numbers(step["ids"], "ids", step["ids_so_far"]),
        )
        cells = (
            as_floats(step["shares"]),
            ids,
            offsets_of(whole_numbers(step["counts"], "counts", least=1)),
        )
        require(cells[2][-1] == len(ids), "the memberships differ in number")
        memberships.append(
            Memberships(table, sp.csr_array(cells, shape=(len(table), step["ids_so_far"])))
        )
    times = tuple(decode_label(step["time"]) for step in data["steps"])
    alphas = tuple(float(step["alpha"]) for step in data["steps"])
    settings = data["n_communities"], data["alpha"], decode_label(data["weight"]), int(data["seed"])
    return DynamicCommunities(times, tuple(memberships), alphas, TrackingSettings(*settings))
