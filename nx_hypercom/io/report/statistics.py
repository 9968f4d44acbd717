"""What the report shows of a model's tests and of the stability of its cores."""

from typing import Any

import numpy as np

from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.stats.evidence import CommunityEvidence
from nx_hypercom.stats.ratio_tests import LikelihoodRatioTests
from nx_hypercom.stats.stability import CoreStability

_KINDS = {
    "evidence": (CommunityEvidence, "community_evidence"),
    "tests": (LikelihoodRatioTests, "likelihood_ratio_test"),
    "stability": (CoreStability, "core_stability"),
}


def add_statistics(data: dict[str, Any], model: HyperbolicModel, given: dict[str, Any]) -> None:
    for option, result in given.items():
        _check_match(option, result, model)
    data["findings"] = [result.summary(0).splitlines()[0] for result in given.values()]
    data["against"] = given["tests"].against if "tests" in given else None
    for position, own in enumerate(data["communities"]):
        if "evidence" in given:
            group = given["evidence"][position]
            own |= {"bits": round(group.bits, 1), "evidenceP": group.p_value}
        if "tests" in given:
            own["shapeP"] = given["tests"][position].p_adjusted
        if "stability" in given:
            core = given["stability"][position]
            members = model.node_table.take(np.array(own["node"], int))
            shares = [round(core.core_frequency[node], 3) for node in members]
            own |= {"interval": core.core_size_interval, "frequency": shares}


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
