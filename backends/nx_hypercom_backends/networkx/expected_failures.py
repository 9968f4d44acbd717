"""The tests of networkx's own suite that pin its random stream."""

from typing import Any

_ONE_OPTIMUM = "expects the local optimum that one seed of networkx's stream reaches"
_TWO_OPTIMA = "expects two runs to miss each other's optimum, as they do in networkx's stream"
PINNED = {
    "test_louvain.py::test_karate_club_partition": _ONE_OPTIMUM,
    "test_louvain.py::test_undirected_selfloops": _ONE_OPTIMUM,
    "test_louvain.py::test_none_weight_param": _ONE_OPTIMUM,
    "test_louvain.py::test_multigraph": _TWO_OPTIMA,
    "test_louvain.py::test_petersen": "expects one of several equally good partitions",
    "test_asyn_fluid.py::test_five_clique_ring": _ONE_OPTIMUM,
    "test_leiden.py::test_expected_stable_across_code_changes_cpm": _ONE_OPTIMUM,
    "test_leiden.py::test_cpm_node_weights_on_G": "expects the levels that one seed passes through",
    "test_leiden.py::test_comms_change_after_aggregation": "expects the first level to fall short",
    "test_leiden.py::test_weights_matter[modularity]": "compares how many levels two runs take",
    "test_leiden.py::test_directed_weights_matter[modularity]": "compares random refinements",
}


def mark_expected_failures(items: list[Any]) -> None:
    import pytest

    for item in items:
        if reason := PINNED.get(f"{item.path.name}::{item.name}"):
            item.add_marker(pytest.mark.xfail(reason=reason, raises=AssertionError))
