"""Find, fit, test, generate and track communities with a dense core and a long tail."""

import importlib
from typing import Any

__version__ = "0.1.0"

# Each name is imported at first use, so that importing the package does not load numba.
# __init__.pyi lists the same names for editors and type checkers.
_HOMES = {
    "Agreement": "modularity.agreement",
    "AssociationRules": "baskets.rules",
    "CSRGraph": "graph.csr",
    "Centroid": "tensor.result",
    "CliqueCommunities": "overlap.cliques",
    "CommunityEvidence": "hyperbolic.evidence",
    "CommunityTest": "hyperbolic.significance",
    "Comparison": "overlap.comparison",
    "CoreStability": "hyperbolic.stability",
    "CoverQuality": "overlap.quality",
    "DynamicCommunities": "temporal.tracked",
    "FileWarning": "tables.reading",
    "FitnessScan": "overlap.fitness",
    "GraphSequence": "graph.sequence",
    "GroupEvidence": "hyperbolic.evidence",
    "HyperbolicCommunity": "hyperbolic.community",
    "HyperbolicModel": "hyperbolic.model",
    "HyperbolicShape": "hyperbolic.shape",
    "InputWarning": "runtime.errors",
    "LikelihoodRatioTests": "hyperbolic.significance",
    "MembershipProbabilities": "detect.probabilities",
    "Memberships": "temporal.tracked",
    "NestedFactorization": "nested.result",
    "NestedSubgraph": "nested.result",
    "Nestedness": "nested.nodf",
    "NodeTable": "graph.nodes",
    "Period": "temporal.timeline",
    "Rule": "baskets.rules",
    "StableCore": "hyperbolic.stability",
    "TensorClustering": "tensor.result",
    "Timeline": "temporal.timeline",
    "Timelines": "temporal.timeline",
    "Trend": "temporal.trends",
    "agreement": "modularity.agreement",
    "association_rules": "baskets.mining",
    "boolean_tensor_clustering": "tensor.clustering",
    "clique_percolation": "overlap.cliques",
    "community_evidence": "hyperbolic.evidence",
    "compare_clusterings": "overlap.comparison",
    "compile_kernels": "warm_up.calls",
    "copurchase_graph": "baskets.copurchase",
    "core_stability": "hyperbolic.stability",
    "cover_quality": "overlap.quality",
    "detect_hyperbolic_communities": "detect.detection",
    "dynamic_communities": "temporal.dynamic",
    "fit_hyperbolic_communities": "hyperbolic.fit",
    "frequent_itemsets": "baskets.itemsets",
    "hookimpl": "graph.hooks",
    "hygen_graph": "generate.hygen",
    "hygen_like": "generate.look_alike",
    "hygen_sequence": "generate.graphon",
    "hyperbolic_timeline": "temporal.study",
    "layers": "graph.sequence",
    "likelihood_ratio_test": "hyperbolic.significance",
    "load": "io.saved.document",
    "local_fitness_communities": "overlap.fitness",
    "local_fitness_scan": "overlap.fitness",
    "logistic_tropical_nested": "nested.factorization",
    "membership_probabilities": "detect.probabilities",
    "nestedness": "nested.nodf",
    "planted_nested_graph": "generate.planted_nested",
    "planted_tensor": "generate.planted_tensor",
    "product_groups": "baskets.groups",
    "read_baskets": "io.groups",
    "read_communities": "io.groups",
    "read_events": "io.events",
    "read_graph": "io.graphs",
    "read_triples": "io.events",
    "save": "io.saved.document",
    "snapshots": "graph.sequence",
    "synfix_sequence": "generate.drifting",
    "synvar_sequence": "generate.drifting",
    "to_csr": "graph.convert",
    "write_graph": "io.export",
    "write_report": "io.report.page",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
