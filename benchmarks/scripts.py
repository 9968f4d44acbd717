"""Three analyses in the style of networkx's tutorials. None of them mentions this package.

Run one as ``python benchmarks/scripts.py NAME FILE``.
"""

import sys
from collections import Counter

import networkx as nx


def describe_a_social_network(path: str) -> None:
    G = nx.read_edgelist(path, nodetype=int)
    print(nx.density(G), nx.number_connected_components(G), nx.degree_assortativity_coefficient(G))
    print(nx.diameter(G), nx.average_shortest_path_length(G), nx.average_clustering(G))
    for scores in (nx.degree_centrality(G), nx.closeness_centrality(G), nx.pagerank(G)):
        print(Counter(scores).most_common(3))
    print(Counter(nx.betweenness_centrality(G, k=200, seed=1)).most_common(3))
    print(len(nx.community.louvain_communities(G, seed=1)))


def compare_clusterings(path: str) -> None:
    G = nx.read_edgelist(path, nodetype=int)
    G.remove_edges_from(list(nx.selfloop_edges(G)))
    for communities in (
        nx.community.louvain_communities(G, seed=1),
        list(nx.community.label_propagation_communities(G)),
        list(nx.community.asyn_lpa_communities(G, seed=1)),
    ):
        print(len(communities), nx.community.modularity(G, communities))
    print(max(nx.core_number(G).values()), nx.transitivity(G))


def divide_recursively(path: str) -> None:
    G = nx.read_edgelist(path, nodetype=int)
    waiting, leaves, calls = [set(G)], [], 0
    while waiting:
        nodes = waiting.pop()
        parts = nx.community.louvain_communities(G.subgraph(nodes) if calls else G, seed=1)
        calls += 1
        for part in parts:
            (waiting if len(parts) > 1 and len(part) > 5 else leaves).append(part)
    print(calls, len(leaves), nx.community.modularity(G, leaves))


if __name__ == "__main__":
    globals()[sys.argv[1]](sys.argv[2])
