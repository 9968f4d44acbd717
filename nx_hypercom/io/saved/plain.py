"""The saved forms of results that hold only labels and numbers."""

from collections.abc import Callable
from dataclasses import fields
from typing import Any

import scipy.sparse as sp

from nx_hypercom.baskets.rules import AssociationRules, Rule
from nx_hypercom.containers.arrays import offsets_of
from nx_hypercom.detect.probabilities import MembershipProbabilities
from nx_hypercom.io.saved.fields import whole_numbers
from nx_hypercom.io.saved.labels import decode_label, decode_labels, encode_label, encode_labels
from nx_hypercom.metrics.comparison import Comparison
from nx_hypercom.overlap.cliques import CliqueCommunities


def encode_fields(result: Any) -> dict[str, Any]:
    return {field.name: encode_label(getattr(result, field.name)) for field in fields(result)}


def encode_agreement(result: Any) -> dict[str, Any]:
    return {name: encode_label(score) for name, score in vars(result).items()}


def fields_decoder(kind: type) -> Callable[[dict[str, Any]], Any]:
    return lambda data: kind(**{name: decode_label(value) for name, value in data.items()})


def decode_rules(data: dict[str, Any]) -> AssociationRules:
    values = {name: decode_label(value) for name, value in data.items()}
    values["rules"] = tuple(Rule(*rule) for rule in values["rules"])
    return AssociationRules(**values)


def encode_cliques(found: CliqueCommunities) -> dict[str, Any]:
    return {"intensity": found.intensity, "k": found.k, "communities": encode_label(tuple(found))}


def decode_cliques(data: dict[str, Any]) -> CliqueCommunities:
    found = CliqueCommunities(decode_label(data["communities"]))
    found.intensity, found.k = data["intensity"], data.get("k")
    return found


def encode_comparison(table: Comparison) -> list[Any]:
    return [[encode_label(name), figures] for name, figures in table.items()]


def decode_comparison(data: list[Any]) -> Comparison:
    return Comparison({decode_label(name): dict(figures) for name, figures in data})


def encode_chances(chances: MembershipProbabilities) -> dict[str, Any]:
    index = {node: at for at, node in enumerate(chances)}
    return {
        "nodes": encode_labels(chances),
        "rows": [list(row.items()) for row in chances.values()],
        "communities": [sorted(map(index.__getitem__, own)) for own in chances.communities],
    }


def decode_chances(data: dict[str, Any]) -> MembershipProbabilities:
    pairs = [pair for row in data["rows"] for pair in row]
    positions = whole_numbers([position for position, _ in pairs], "positions")
    arrays = [float(p) for _, p in pairs], positions, offsets_of(list(map(len, data["rows"])))
    shape = len(data["nodes"]), positions.max(initial=0) + 1
    nodes, saved = decode_labels(data["nodes"]), data.get("communities", ())  # from version 3 on
    communities = [[nodes[at] for at in whole_numbers(own, "members", len(nodes))] for own in saved]
    return MembershipProbabilities(nodes, sp.csr_array(arrays, shape=shape), communities)
