"""Each public method as a function of one graph, for tests that run them all."""

import json
from dataclasses import replace
from itertools import islice

import networkx as nx
import numpy as np

import nx_hypercom as hc
from nx_hypercom.inputs.graphs import as_csr


def halves(G):
    nodes = list(as_csr(G))
    return [nodes[: 2 * len(nodes) // 3], nodes[len(nodes) // 3 :]]


def as_baskets(G):
    graph = as_csr(G).simple
    return [
        graph.node_table.take(graph.indices[graph.indptr[u] : graph.indptr[u + 1]])
        for u in range(len(graph))
    ]


def as_arcs(G):
    """A matrix with direction and weights; it also serves as a table of rows and columns."""
    A = as_csr(G).simple.matrix().toarray() * 1.0
    u, v = np.indices(A.shape)
    return A * ((2 * u + v) % 5)


def fit_kind(G, **options):
    return hc.fit_hyperbolic_communities(as_arcs(G), halves(as_arcs(G)), weight=True, **options)


def as_events(G):
    return [
        (u, v, t % 3, t % 2)
        for t, basket in enumerate(as_baskets(G))
        for u, v in nx.utils.pairwise(basket)
    ]


METHODS = {
    "fit": lambda G, **o: hc.fit_hyperbolic_communities(G, halves(G), **o),
    "joint fit": lambda G, **o: hc.fit_hyperbolic_communities(
        G, halves(G), background="global", **o
    ),
    "corner fit": lambda G, **o: hc.fit_hyperbolic_communities(
        G, halves(G), background="global", shape="corner", ranking="likelihood", seed=1, **o
    ),
    "directed corner fit": lambda G, **o: fit_kind(
        G, directed=True, shape="corner", ranking="likelihood", seed=1, **o
    ),
    "weighted fit": lambda G, **o: fit_kind(G, background="global", **o),
    "directed fit": lambda G, **o: fit_kind(G, directed=True, **o),
    "bipartite fit": lambda G, **o: hc.fit_hyperbolic_communities(as_arcs(G), bipartite=True, **o),
    "bipartite detection": lambda G, **o: hc.detect_hyperbolic_communities(
        as_arcs(G), bipartite=True, weight=True, overlap=True, assign_all=True, seed=1, **o
    ),
    "directed test": lambda G, **o: hc.likelihood_ratio_test(
        fit_kind(G, directed=True), n_samples=9, seed=1, **o
    ),
    "directed evidence": lambda G, **o: hc.community_evidence(fit_kind(G, directed=True)),
    "directed stability": lambda G, **o: hc.core_stability(
        fit_kind(G, directed=True), n_samples=9, seed=1, **o
    ),
    "directed timeline": lambda G, **o: hc.hyperbolic_timeline(
        [as_arcs(G)] * 2, min_size=2, directed=True, **o
    ),
    "modules": lambda G, **o: hc.bipartite_modules(as_arcs(G), weight=True, seed=1),
    "weighted nestedness": lambda G, **o: hc.nestedness(
        as_arcs(G), weight=True, n_samples=5, seed=1, **o
    ),
    "test": lambda G, **o: hc.likelihood_ratio_test(G, halves(G), n_samples=19, seed=1, **o),
    "degree test": lambda G, **o: hc.likelihood_ratio_test(
        G, halves(G), against="degrees", n_samples=3, seed=1, **o
    ),
    "directed degree test": lambda G, **o: hc.likelihood_ratio_test(
        fit_kind(G, directed=True), against="degrees", n_samples=1, seed=1, **o
    ),
    "compared cores": lambda G, **o: hc.compare_cores(
        [G if len(as_csr(G)) else np.eye(1)] * 4,
        groups=["a", "b", "a", "b"],
        n_samples=9,
        seed=1,
        **o,
    ),
    "evidence": lambda G, **o: hc.community_evidence(G, halves(G)),
    "stability": lambda G, **o: hc.core_stability(G, halves(G), n_samples=9, seed=1, **o),
    "detect": lambda G, **o: hc.detect_hyperbolic_communities(G, seed=1, **o),
    "detect all": lambda G, **o: hc.detect_hyperbolic_communities(
        G, seed=1, overlap=True, assign_all=True, **o
    ),
    "hierarchy": lambda G, **o: hc.community_hierarchy(G, seed=1, **o),
    "limited hierarchy": lambda G, **o: hc.community_hierarchy(G, max_size=3, seed=1, **o),
    "chances": lambda G, **o: hc.membership_probabilities(G, halves(G), seed=1, **o),
    "hycom": lambda G, **o: hc.detect_hyperbolic_communities(G, method="hycom", seed=1, **o),
    "nested": lambda G, **o: hc.logistic_tropical_nested(G, 2, effort=0.005, seed=1, **o),
    "nestedness": lambda G, **o: hc.nestedness(G, n_samples=5, seed=1, **o),
    "groups": lambda G, **o: hc.product_groups(as_baskets(G) * 9, seed=1, **o),
    "tensor": lambda G, **o: hc.boolean_tensor_clustering([G, G], seed=1, **o),
    "timeline": lambda G, **o: hc.hyperbolic_timeline([G, G], min_size=2, **o),
    "timelines": lambda G, **o: hc.hyperbolic_timeline(
        as_events(G), group=3, every=1, min_size=2, **o
    ),
    "dynamic": lambda G, **o: hc.dynamic_communities([G, G], seed=1, **o),
    "cliques": lambda G, **o: hc.clique_percolation(G, 4),
    "weighted cliques": lambda G, **o: hc.clique_percolation(G, 3, intensity="auto"),
    "fitness": lambda G, **o: hc.local_fitness_scan(G, [0.8, 1.2], seed=1, **o),
    "quality": lambda G, **o: hc.cover_quality(G, halves(G)),
    "comparison": lambda G, **o: hc.compare_clusterings(G, {"halves": halves(G)}, **o),
    "rules": lambda G, **o: hc.association_rules(as_baskets(G), min_support=2, max_size=2),
}


def backend_results(G):
    """Everything else that runs a kernel."""
    graph, community = hc.to_csr(G), nx.community
    simple = graph.simple
    lengths = replace(simple, edge_attrs={"length": 1 + (simple.sources() + simple.indices) % 3})
    parts = community.louvain_communities(graph, seed=1)
    found = [
        parts,
        community.leiden_communities(simple, seed=1),
        hc.leiden_communities([simple, simple], max_size=4, transform=None, seed=1),
        community.greedy_modularity_communities(graph),
    ]
    found += [list(community.k_clique_communities(simple, k)) for k in (2, 3)]
    found += [
        nx.core_number(simple),
        nx.clustering(simple),
        hc.local_fitness_communities(G, seed=1),
    ]
    found += [
        None if graph.multigraph else nx.transitivity(graph),
        hc.copurchase_graph(as_baskets(G)).size(),
    ]
    found += [
        list(community.label_propagation_communities(simple)),
        list(community.asyn_lpa_communities(simple, seed=1)),
        list(community.fast_label_propagation_communities(graph, weight="weight", seed=1)),
        len(graph) > 1 and community.kernighan_lin_bisection(simple, seed=1),  # else it raises
        list(islice(community.girvan_newman(simple), 2)),
        nx.edge_betweenness_centrality(simple),
        nx.betweenness_centrality(lengths, weight="length"),
        [nx.closeness_centrality(lengths, distance=name) for name in (None, "length")],
        dict(nx.all_pairs_dijkstra_path_length(lengths, weight="length")),
        dict(nx.all_pairs_shortest_path_length(graph)),
        list(nx.k_truss(simple, 4)),
        nx.onion_layers(simple),
        parts := list(nx.connected_components(simple)),
    ]
    if len(parts) == 1:
        found.append(list(community.asyn_fluidc(simple, min(2, len(graph)), seed=1)))
    if len(simple.indices):
        found.append(list(map(set, hc.community_hierarchy(G, initial=parts, seed=1).cut(2))))
    if len(graph):
        found.append(hc.hygen_like(METHODS["fit"](G), seed=1).size())
        found.append(hc.hygen_like(METHODS["fit"](G), method="degrees", seed=1).size())
        found.append(METHODS["fit"](G).link_probabilities([list(graph)[:1] * 2]).tolist())
    return found


def fingerprint(result, path):
    hc.save(result, path)
    return json.loads(path.read_text())
