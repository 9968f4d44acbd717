"""The saved form of dynamic communities, with the memory from which `update` goes on."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Ids, as_floats, as_ids, as_ints, offsets_of
from nx_hypercom.inputs.periods import Every
from nx_hypercom.inputs.sequence import EventReading
from nx_hypercom.io.saved.fields import require, whole_numbers
from nx_hypercom.io.saved.labels import (
    decode_label,
    decode_nodes,
    encode_label,
    encode_labels,
    encode_nodes,
)
from nx_hypercom.temporal.change import History
from nx_hypercom.temporal.fading import FadingSum, start_sums
from nx_hypercom.temporal.memberships import Memberships
from nx_hypercom.temporal.memory import Memory
from nx_hypercom.temporal.step import TrackingSettings
from nx_hypercom.temporal.tracked import DynamicCommunities


def encode_dynamic(result: DynamicCommunities) -> dict[str, Any]:
    columns = result.times, result.alphas, result.decays, map(Memberships.parts, result.memberships)
    steps = [
        {
            "time": encode_label(time),
            "alpha": alpha,
            "decay": decay,
            "nodes": encode_nodes(table),
            "ids_so_far": shares.shape[1],
            **_encode_shares(shares),
            "sides": sides and list(map(_encode_shares, sides)),
        }
        for time, alpha, decay, (table, shares, sides) in zip(*columns, strict=True)
    ]
    memory, (n_communities, alpha, weight, seed) = result.memory(), result.settings
    *others, last = memory.sums
    return {
        "n_communities": n_communities,
        "alpha": alpha,
        "seed": seed,
        "weight": encode_label(weight),
        "min_size": result.min_size,
        "steps": steps,
        "memory": {
            **_encode_sum(last),
            "other_sums": list(map(_encode_sum, others)),
            "history": list(memory.history),
            "ids": memory.labels.tolist(),
            "patience": memory.patience.tolist(),
        },
        "reading": _encode_reading(result.event_reading()),
    }


def _encode_reading(reading: EventReading | None) -> dict[str, Any] | None:
    if reading is None:
        return None
    columns, zone = reading.columns, reading.tz and (str(reading.tz).removeprefix("UTC") or "UTC")
    if isinstance(columns, Mapping):
        columns = {role: encode_label(column) for role, column in columns.items()}
    elif columns is not None:
        columns = encode_labels(columns)
    plain = reading._replace(columns=None, tz=zone)._asdict()
    return {name: encode_label(value) for name, value in plain.items()} | {"columns": columns}


def _decode_reading(saved: dict[str, Any] | None) -> EventReading | None:
    if saved is None:  # as before version 4
        return None
    values = {name: decode_label(value) for name, value in (saved | {"columns": None}).items()}
    return EventReading(**values)._replace(every=Every(*values["every"]), columns=saved["columns"])


def _encode_shares(shares: sp.csr_array) -> dict[str, Any]:
    counts, ids = np.diff(shares.indptr).tolist(), shares.indices.tolist()
    return {"counts": counts, "ids": ids, "shares": shares.data.tolist()}


def _encode_sum(own: FadingSum) -> dict[str, Any]:
    links = sp.triu(own.links).tocsr()
    return {
        "decay": own.decay,
        "counts": np.diff(links.indptr).tolist(),
        "partners": links.indices.tolist(),
        "weights": links.data.tolist(),
        "partition": own.partition.tolist(),
        "lead": own.lead,
        "variance": own.variance,
    }


def decode_dynamic(data: dict[str, Any]) -> DynamicCommunities:
    steps = data["steps"]
    settings = data["n_communities"], data["alpha"], decode_label(data["weight"]), int(data["seed"])
    result = DynamicCommunities(
        tuple(decode_label(step["time"]) for step in steps),
        tuple(map(_decode_memberships, steps)),
        tuple(float(step["alpha"]) for step in steps),
        TrackingSettings(*settings),
        data.get("min_size"),
        decays=tuple(step.get("decay") for step in steps),
        _reading=_decode_reading(data.get("reading")),
    )
    if "memory" not in data:  # version 1 has no edges, so `update` goes on from the ids alone
        return result
    return result.restore_memory(lambda own: _decode_memory(data["memory"], own, data["alpha"]))


def _decode_memberships(step: dict[str, Any]) -> Memberships:
    table, n_ids = decode_nodes(step["nodes"]), step["ids_so_far"]

    def decode_shares(saved: dict[str, Any]) -> sp.csr_array:
        ids = whole_numbers(saved["ids"], "ids", n_ids)
        offsets = offsets_of(whole_numbers(saved["counts"], "counts"))
        require(offsets[-1] == len(ids), "the memberships differ in number")
        return sp.csr_array((as_floats(saved["shares"]), ids, offsets), shape=(len(table), n_ids))

    if not step.get("sides"):
        return Memberships(table, decode_shares(step))
    senders, receivers = map(decode_shares, step["sides"])
    return Memberships(table, decode_shares(step), (senders, receivers))


def _decode_memory(saved: dict[str, Any], memory: Memory, alpha: float | None) -> Memory:
    n, n_ids = memory.stays.shape

    def decode_labels(values: Any, name: str, bound: int) -> Ids:
        require(len(values) == n, "the memory differs in size")
        return as_ids(whole_numbers(values, name, bound, least=-1))

    labels = decode_labels(saved["ids"], "ids", n_ids)
    if "patience" in saved:  # from version 4
        require(len(saved["patience"]) == n, "the memory differs in size")
        memory = replace(memory, patience=as_ints(saved["patience"]))
    if "other_sums" not in saved:  # version 2 has one sum, from which all start
        return replace(
            memory, sums=start_sums(alpha, _decode_links(saved, n), labels), labels=labels
        )
    sums = tuple(
        FadingSum(
            float(own["decay"]),
            _decode_links(own, n),
            decode_labels(own["partition"], "partition", max(n, n_ids)),
            float(own["lead"]),
            float(own["variance"]),
        )
        for own in (*saved["other_sums"], saved)
    )
    require(all(0 <= own.decay <= 1 and own.variance >= 0 for own in sums), "a sum is out of range")
    return replace(memory, sums=sums, history=History(*map(float, saved["history"])), labels=labels)


def _decode_links(saved: dict[str, Any], n: int) -> sp.csr_array:
    partners = whole_numbers(saved["partners"], "partners", n)
    offsets, weights = (
        offsets_of(whole_numbers(saved["counts"], "counts")),
        as_floats(saved["weights"]),
    )
    require(len(offsets) == n + 1 and offsets[-1] == len(partners), "the memory differs in size")
    require(bool((weights > 0).all()), "a remembered weight is not positive")
    links = sp.csr_array((weights, partners, offsets), shape=(n, n))
    return (links + links.T).tocsr().sorted_indices()
