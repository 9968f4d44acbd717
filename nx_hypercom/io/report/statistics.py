"""What the report shows of a model's tests, of the stability of its cores, and of many cores."""

from typing import Any

import numpy as np

from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.inputs.periods import short_time
from nx_hypercom.stats.compared_cores import CoreComparison
from nx_hypercom.stats.evidence import CommunityEvidence
from nx_hypercom.stats.ratio_tests import NULL_NAMES, LikelihoodRatioTests
from nx_hypercom.stats.stability import CoreStability

_KINDS = {
    "evidence": (CommunityEvidence, "community_evidence"),
    "tests": (LikelihoodRatioTests, "likelihood_ratio_test"),
    "stability": (CoreStability, "core_stability"),
}


def add_statistics(data: dict[str, Any], model: HyperbolicModel, given: dict[str, Any]) -> None:
    for option, result in given.items():
        _check_match(option, result, model)
    data["findings"] = [line for result in given.values() for line in _list_findings(result)]
    data["against"] = NULL_NAMES[given["tests"].against] if "tests" in given else None
    for position, own in enumerate(data["communities"]):
        if "evidence" in given:
            group = given["evidence"][position]
            own |= {"bits": round(group.bits, 1), "evidenceP": group.p_value}
        if "tests" in given:
            test = given["tests"][position]
            own |= {"shapeP": test.p_adjusted, "hasPower": test.has_power}
        if "stability" in given:
            core = given["stability"][position]
            members = model.node_table.take(np.array(own["node"], int))
            shares = [round(core.core_frequency[node], 3) for node in members]
            own |= {"interval": core.core_size_interval, "frequency": shares}


def _list_findings(result: Any) -> list[str]:
    """The first line of a summary, and a remark that qualifies it."""
    lines, remark = result.summary(0).splitlines(), getattr(result, "remark", "")
    return [next(line for line in lines if line != remark), *[remark] * bool(remark)]


def describe_compared_cores(cores: CoreComparison) -> dict[str, Any]:
    headline, *findings = cores.list_findings()
    numbers, groups = {node: at for at, node in enumerate(cores.nodes)}, list(cores.group_frequency)
    return {
        "headline": headline,
        "findings": findings,
        "ignored": cores.ignored,
        "names": list(map(str, cores.nodes)),
        "keys": [str(short_time(key)) for key in cores.keys],
        "cores": [list(map(numbers.get, core)) for core in cores.cores],
        "groups": list(map(str, groups)),
        "group": cores.groups and list(map(groups.index, cores.groups)),
        "p": cores.p_adjusted and list(cores.p_adjusted.values()),
    }


def _check_match(option: str, result: Any, model: HyperbolicModel) -> None:
    kind, function = _KINDS[option]
    if not isinstance(result, kind):
        raise TypeError(f"{option} must be a result of {function}, not {type(result).__name__}")

    def belongs(item: Any, community: Any) -> bool:
        if option == "stability" and set(item.core_frequency) != set(community):
            return False
        if item.size is None or (option == "stability" and model.background == "global"):
            return True  # an old file has no cores, and stability always fits local ones
        return item.size == len(community) and set(item.core) == set(community.core)

    if len(result) != len(model) or not all(map(belongs, result, model)):
        raise ValueError(
            f"{option} is about other communities or cores than the model's; compute it with "
            f"{function}(model)"
        )
