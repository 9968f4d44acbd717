"""Find, fit, test, generate and track communities with a dense core and a long tail."""

import importlib
from typing import Any

__version__ = "0.1.0"

# Each name is imported at first use, so that importing the package does not load numba.
# __init__.pyi lists the same names for editors and type checkers.
_HOMES = {
    "CSRGraph": "graph.csr",
    "HyperbolicCommunity": "hyperbolic.community",
    "HyperbolicModel": "hyperbolic.model",
    "HyperbolicShape": "hyperbolic.shape",
    "NodeTable": "graph.nodes",
    "fit_hyperbolic_communities": "hyperbolic.fit",
    "hookimpl": "graph.hooks",
    "CommunityTest": "hyperbolic.significance",
    "LikelihoodRatioTests": "hyperbolic.significance",
    "hygen_graph": "generate.hygen",
    "hygen_like": "generate.look_alike",
    "hygen_sequence": "generate.graphon",
    "likelihood_ratio_test": "hyperbolic.significance",
    "detect_hyperbolic_communities": "detect.detection",
    "NestedFactorization": "nested.result",
    "NestedSubgraph": "nested.result",
    "logistic_tropical_nested": "nested.factorization",
    "planted_nested_graph": "generate.planted_nested",
    "Centroid": "tensor.result",
    "GraphSequence": "graph.sequence",
    "TensorClustering": "tensor.result",
    "boolean_tensor_clustering": "tensor.clustering",
    "layers": "graph.sequence",
    "planted_tensor": "generate.planted_tensor",
    "snapshots": "graph.sequence",
    "load": "io.saved",
    "read_communities": "io.communities",
    "read_graph": "io.graphs",
    "save": "io.saved",
    "to_csr": "graph.convert",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
