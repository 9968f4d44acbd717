"""What networkx reads about the backend.

This runs inside every ``import networkx``, so it imports the standard library alone.
"""

from typing import Any

OWN_FUNCTIONS = (
    "bipartite_modules",
    "boolean_tensor_clustering",
    "clique_percolation",
    "community_evidence",
    "community_hierarchy",
    "compare_clusterings",
    "compare_cores",
    "copurchase_graph",
    "core_stability",
    "cover_quality",
    "detect_hyperbolic_communities",
    "dynamic_communities",
    "fit_hyperbolic_communities",
    "hygen_graph",
    "hygen_two_sided",
    "hyperbolic_timeline",
    "likelihood_ratio_test",
    "local_fitness_communities",
    "local_fitness_scan",
    "logistic_tropical_nested",
    "membership_probabilities",
    "nestedness",
)

_OWN_STREAM = "A seed gives another random order than in networkx, and so another partition."
_BOUNDS = "Always uses bounds on the eccentricities, which is exact."
_SNAPSHOT = "The graph is read when the first result is asked for."
NETWORKX_FUNCTIONS = {
    "louvain_communities": _OWN_STREAM,
    "louvain_partitions": _OWN_STREAM,
    "leiden_communities": f"Every community is connected. {_OWN_STREAM}",
    "leiden_partitions": f"The levels are those of the last round that gained. {_OWN_STREAM}",
    "greedy_modularity_communities": "Labels that cannot be sorted tie in the graph's order.",
    "k_clique_communities": "The communities may come in another order.",
    "label_propagation_communities": "",
    "asyn_lpa_communities": _OWN_STREAM,
    "fast_label_propagation_communities": _OWN_STREAM,
    "asyn_fluidc": _OWN_STREAM,
    "kernighan_lin_bisection": "",
    "girvan_newman": "",
    "betweenness_centrality": "Runs on all cores.",
    "edge_betweenness_centrality": "Runs on all cores.",
    "closeness_centrality": "Runs on all cores.",
    "harmonic_centrality": "Runs on all cores.",
    "eccentricity": "Runs on all cores.",
    "diameter": _BOUNDS,
    "radius": _BOUNDS,
    "center": _BOUNDS,
    "periphery": _BOUNDS,
    "average_shortest_path_length": "Runs on all cores.",
    "all_pairs_shortest_path_length": _SNAPSHOT,
    "all_pairs_dijkstra_path_length": _SNAPSHOT,
    "global_efficiency": "Runs on all cores.",
    "k_core": "Nodes come in the graph's order.",
    "k_truss": "",
    "onion_layers": "Within a layer, nodes may come in another order.",
    "connected_components": "",
    "conductance": "",
    "rich_club_coefficient": "A seed gives other rewired graphs than in networkx.",
    "modularity": "",
    "overlapping_modularity": "",
    "partition_quality": "",
    "is_partition": "",
    "is_cover": "",
    "core_number": "",
    "triangles": "",
    "clustering": "",
    "average_clustering": "",
    "transitivity": "",
}


def get_info() -> dict[str, Any]:
    return {
        "backend_name": "hypercom",
        "project": "nx-hypercom",
        "package": "nx_hypercom",
        "short_summary": "Community detection and core-and-tail models on numba kernels.",
        "functions": {
            name: {"additional_docs": note} if note else {}
            for name, note in (dict.fromkeys(OWN_FUNCTIONS, "") | NETWORKX_FUNCTIONS).items()
        },
    }
