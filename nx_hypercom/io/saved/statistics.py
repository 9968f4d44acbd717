"""The saved forms of tests, evidence, stability and compared cores."""

from dataclasses import fields
from typing import Any

import numpy as np

from nx_hypercom.containers.frozen import FrozenDict
from nx_hypercom.io.saved.fields import require
from nx_hypercom.io.saved.labels import decode_label, encode_label, encode_labels
from nx_hypercom.io.saved.plain import encode_fields, fields_decoder
from nx_hypercom.nested.nodf import ByNullModel, Nestedness
from nx_hypercom.plot.nestedness import OrderedMatrix
from nx_hypercom.stats.compared_cores import CoreComparison
from nx_hypercom.stats.evidence import CommunityEvidence, GroupEvidence
from nx_hypercom.stats.ratio_tests import NULL_NAMES, CommunityTest, LikelihoodRatioTests
from nx_hypercom.stats.significance import adjust_p_values
from nx_hypercom.stats.stability import CoreStability, StableCore
from nx_hypercom.utils.errors import check_choice

_BY_NULL = ("p_value", "null_mean", "null_deviation")


def encode_tests(tests: LikelihoodRatioTests) -> dict[str, Any]:
    return {
        "tests": list(map(encode_fields, tests)),
        **{name: getattr(tests, name) for name in ("against", "n_samples", "ignored", "remark")},
    }


def decode_tests(data: dict[str, Any]) -> LikelihoodRatioTests:
    # Version 1 has no adjusted p-values, nor the sizes that tell which tests to count.
    over_all = adjust_p_values(
        np.array([test["p_value"] for test in data["tests"]], float)
    ).tolist()
    rows = ({"p_adjusted": p} | test for p, test in zip(over_all, data["tests"], strict=True))
    return LikelihoodRatioTests(
        tuple(map(fields_decoder(CommunityTest), rows)),
        check_choice("against", data["against"], tuple(NULL_NAMES)),
        int(data["n_samples"]),
        tuple(data.get("ignored", ())),
        remark=str(data.get("remark", "")),
    )


def encode_evidence(evidence: CommunityEvidence) -> dict[str, Any]:
    return {"groups": list(map(encode_fields, evidence)), "ignored": evidence.ignored}


def decode_evidence(data: Any) -> CommunityEvidence:
    data = {"groups": data, "ignored": ()} if isinstance(data, list) else data  # version 2
    groups = map(fields_decoder(GroupEvidence), data["groups"])
    return CommunityEvidence(tuple(groups), tuple(data["ignored"]))


def encode_stability(stability: CoreStability) -> dict[str, Any]:
    cores = [
        {
            name: encode_label(value)
            for name, value in vars(core).items()
            if name != "core_frequency"
        }
        | {"core_frequency": encode_labels(core.core_frequency.items())}
        for core in stability
    ]
    return {"cores": cores} | {
        name: getattr(stability, name)
        for name in ("n_samples", "drop", "ignored", "weighted", "remark")
    }


def decode_stability(data: dict[str, Any]) -> CoreStability:
    def core(saved: dict[str, Any]) -> StableCore:
        values: dict[str, Any] = {name: decode_label(value) for name, value in saved.items()}
        values["core_frequency"] = FrozenDict(values["core_frequency"])
        return StableCore(**values)

    return CoreStability(
        tuple(map(core, data["cores"])),
        int(data["n_samples"]),
        float(data["drop"]),
        tuple(data.get("ignored", ())),
        weighted=bool(data.get("weighted")),
        remark=str(data.get("remark", "")),
    )


def encode_compared_cores(cores: CoreComparison) -> dict[str, Any]:
    return {
        field.name.removeprefix("_"): encode_label(getattr(cores, field.name))
        for field in fields(cores)
        if field.name != "call"
    }


def decode_compared_cores(data: dict[str, Any]) -> CoreComparison:
    values = {name: decode_label(value) for name, value in data.items()}
    p_values = values.pop("p_values")
    cores = CoreComparison(**values, _p_values=p_values)
    require(len(cores.keys) == len(cores.cores) > 1, "each graph needs a core")
    require(set().union(*cores.cores) <= set(cores.nodes), "a core has an unknown node")
    if cores.groups is not None:
        require(len(cores.groups) == len(cores.keys), "each graph needs a group")
        require(np.shape(p_values) == (2, len(cores.nodes)), "each node needs its p-values")
    return cores


def encode_nestedness(found: Nestedness) -> dict[str, Any]:
    return {
        name: dict(value) if name in _BY_NULL else encode_label(value)
        for name, value in vars(found).items()
    }


def decode_nestedness(data: dict[str, Any]) -> Nestedness:
    values: dict[str, Any] = {
        name: ByNullModel(value) if name in _BY_NULL else decode_label(value)
        for name, value in data.items()
    }
    if matrix := values.get("_matrix"):  # from version 3
        values["_matrix"] = OrderedMatrix(*matrix)
    return Nestedness(**values)
