"""networkx's functions on the backend."""

import random
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from statistics import geometric_mean, mean, median
from typing import Any

import networkx as nx
import numpy as np

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure, faster, once, seconds, timed

nx.config.cache_converted_graphs = False  # each call from an nx.Graph pays for its conversion
LARGE = ("email-enron", "com-dblp")


def _runs(graph: Any, cluster: Callable[[int], Any], seeds: int) -> tuple[float, float]:
    """The median time and the mean modularity."""
    runs = [once(partial(cluster, seed)) for seed in range(seeds)]
    return median(t for t, _ in runs), mean(nx.community.modularity(graph, p) for _, p in runs)


def _quality(case: str, ours: float, peer: str, theirs: float) -> Figure:
    return Figure(
        f"{case}, modularity",
        f"{ours:.4f}",
        f"{peer}: {theirs:.4f}",
        "at most 0.003 below",
        ours >= theirs - 0.003,
    )


def _louvain(G: Any, backend: str, seed: int) -> Any:
    return nx.community.louvain_communities(G, seed=seed, backend=backend)


def louvain() -> Iterator[Figure]:
    _louvain(nx.karate_club_graph(), "hypercom", 0)
    for name, seeds in zip(LARGE, (5, 1), strict=True):
        G = data.graph(name, "networkx")
        converted = hc.to_csr(G)
        ours = _runs(converted, partial(_louvain, G, "hypercom"), 5)
        theirs = _runs(converted, partial(_louvain, G, "networkx"), seeds)
        yield faster(f"{name}: Louvain from an nx.Graph", ours[0], "networkx", theirs[0], 25)
        yield _quality(f"{name}: Louvain", ours[1], "networkx", theirs[1])


def _leiden(graph: Any, seed: int) -> Any:
    options = {"metric": "modularity"} if nx.__version__ >= "3.7" else {}
    return nx.community.leiden_communities(graph, seed=seed, **options)


def _igraph_leiden(g: Any, seed: int) -> Any:
    random.seed(seed)
    return g.community_leiden("modularity")


def leiden() -> Iterator[Figure]:
    for name in LARGE:
        g = data.graph(name, "igraph")
        graph = hc.to_csr(g)
        _leiden(graph, 0)
        ours = _runs(graph, partial(_leiden, graph), 5)
        theirs = _runs(graph, partial(_igraph_leiden, g), 5)
        yield faster(f"{name}: Leiden on a converted graph", ours[0], "igraph", theirs[0])
        yield _quality(f"{name}: Leiden", ours[1], "igraph", theirs[1])


def _plm(networkit: Any, peer: Any) -> Any:
    return networkit.community.PLM(peer).run().getPartition()


def leiden_beside_plm() -> Iterator[Figure]:
    """The methods take turns, since the machine's speed drifts within minutes."""
    import networkit

    ratios, losses = [], []
    for n, mixing in [(0, 0), *product((100_000, 500_000, 1_000_000), (0.2, 0.4, 0.6))]:
        graph = data.lfr_graph(n, mixing) if n else data.graph("com-dblp")
        peer = networkit.Graph(len(graph))
        peer.addEdges(tuple(ends.astype(np.uint64) for ends in graph.edges_once()[:2]))
        _leiden(graph, 0)
        runs = []
        for seed in range(3):
            taken, found = once(partial(_leiden, graph, seed))
            theirs, parts = once(partial(_plm, networkit, peer))
            quality = networkit.community.Modularity().getQuality(parts, peer)
            runs.append((taken, theirs, nx.community.modularity(graph, found), quality))
        (taken, theirs, _, _), (_, _, score, quality) = np.median(runs, 0), np.mean(runs, 0)
        ratios, losses = [*ratios, taken / theirs], [*losses, quality - score]
        case = f"LFR, {peer.numberOfEdges() / 1e6:.1f} million edges, mixing {mixing}"
        yield Figure(
            case if n else "com-dblp",
            f"{seconds(taken)}, {score:.4f}",
            f"NetworKit's PLM: {seconds(theirs)}, {quality:.4f} ({ratios[-1]:.2f} of it)",
        )
    ratio, loss = geometric_mean(ratios[1:]), max(losses)
    ours = f"{ratio:.2f} of PLM's time; modularity at worst {-loss:+.5f}"
    yield Figure(
        "geometric mean of the LFR graphs", ours, "", "1; no lower", ratio <= 1 and loss < 5e-5
    )


def _for_100_seeds(cluster: Callable[..., Any]) -> list[Any]:
    return [cluster(seed=seed) for seed in range(100)]


def small_graphs() -> Iterator[Figure]:
    """A single call follows a garbage collection, which leaves the processor's caches cold."""
    import igraph
    import leidenalg

    for name, G in (
        ("karate", nx.karate_club_graph()),
        ("Les Misérables", nx.les_miserables_graph()),
    ):
        g, kind = igraph.Graph.from_networkx(G), leidenalg.ModularityVertexPartition
        calls = partial(hc.leiden_communities, G), partial(leidenalg.find_partition, g, kind)
        ours, theirs = map(_for_100_seeds, calls)
        score = mean(nx.community.modularity(G, found, None) for found in ours)
        quality = mean(found.modularity for found in theirs)
        loops = [[once(partial(_for_100_seeds, call))[0] / 100 for call in calls] for _ in range(9)]
        singles = [[once(partial(call, seed=seed))[0] for call in calls] for seed in range(25)]
        for manner, times in (("in a loop", loops), ("a single call", singles)):
            taken, their_time = np.median(times, axis=0)
            yield Figure(
                f"{name}: Leiden from an nx.Graph, {manner}; time, modularity",
                f"{seconds(taken)}, {score:.4f}",
                f"leidenalg: {seconds(their_time)}, {quality:.4f}",
                *(("1.5 ms", bool(taken <= 0.0015)) if name == "karate" else ()),
            )


def greedy_and_cliques() -> Iterator[Figure]:
    G = data.graph("ca-grqc", "networkx")
    calls = {
        "greedy modularity": lambda b: nx.community.greedy_modularity_communities(G, backend=b),
        "3-clique percolation": lambda b: list(nx.community.k_clique_communities(G, 3, backend=b)),
    }
    for name, call in calls.items():
        ours, theirs = (
            timed(partial(call, "hypercom"), 9),
            timed(partial(call, "networkx"), warm=False),
        )
        if set(ours[1]) != set(theirs[1]):
            raise AssertionError(f"{name} differs from networkx")
        yield faster(f"ca-grqc: {name} from an nx.Graph", ours[0], "networkx", theirs[0], 20)
    graph = hc.to_csr(G)
    converted = timed(lambda: list(nx.community.k_clique_communities(graph, 3)), 9)[0]
    yield faster("ca-grqc: 3-clique percolation, converted", converted, "networkx", theirs[0], 20)


def cores_and_triangles() -> Iterator[Figure]:
    for name in LARGE:
        graph, g = data.graph(name), data.graph(name, "igraph")
        for ours, theirs in (
            (nx.core_number, g.coreness),
            (nx.triangles, g.transitivity_local_undirected),
        ):
            case, peer = (
                f"{name}: `{ours.__name__}` on a converted graph",
                f"igraph's `{theirs.__name__}`",
            )
            yield faster(case, timed(partial(ours, graph), 7)[0], peer, timed(theirs, 7)[0])


def _priority_ratio(call: Callable[[], Any]) -> float:
    """The median over nine pairs of runs, since the machine's speed drifts between pairs."""

    def run(*backends: str) -> float:
        with nx.config(backend_priority=list(backends)):
            return once(call)[0]

    return median(run("hypercom") / run() for _ in range(9))


def priority() -> Iterator[Figure]:
    """Setting the priority must not slow a call, whether the backend takes it or declines."""
    G = nx.gnm_random_graph(8000, 60_000, seed=1)
    nx.set_edge_attributes(G, 0.5, "weight")
    kinds = {
        "integer labels": G,
        "tuple labels": nx.relabel_nodes(G, lambda u: (u, str(u))),
        "mostly isolated nodes": nx.compose(G, nx.empty_graph(200_000)),
        "directed": nx.DiGraph(G),
        "multigraph": nx.MultiGraph(G),
        "small view": G.subgraph(range(3000)),
        "large view": G.subgraph(range(7800)),
    }
    nx.triangles(G, backend="hypercom")  # with numba running, the backend takes the most calls
    for kind, graph in kinds.items():
        parts = [list(graph)[start::20] for start in range(20)]
        calls = {"modularity": partial(nx.community.modularity, graph, parts)}
        if not graph.is_multigraph():
            calls |= {f.__name__: partial(f, graph) for f in (nx.core_number, nx.transitivity)}
        if not graph.is_directed():
            calls["triangles"] = partial(nx.triangles, graph)
        ratios = {name: _priority_ratio(call) for name, call in calls.items()}
        worst = max(ratios, key=ratios.__getitem__)
        ours = f"{min(ratios.values()):.2f} to {ratios[worst]:.2f} ({worst})"
        yield Figure(
            f"{kind}: time with the priority", ours, "networkx: 1", "1.15", ratios[worst] <= 1.15
        )
