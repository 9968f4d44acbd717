"""Levels of communities, and exactly k of them."""

import random
import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import igraph as ig
import networkx as nx
import numpy as np
import scipy.sparse as sp

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure, faster, once, seconds, timed
from benchmarks.quality import score_ami
from benchmarks.suites.detect_kinds import list_sets

SEEDS = range(5, 8)
RESOLUTIONS = (1, 0.25, 0.5, 0.75, 1.5, 2, 3, 4, 6, 8)


def _list_all_sets() -> list[tuple[str, Any, dict[Any, int], dict[str, Any]]]:
    """Every third one played only a small part in the design of the method."""
    sets = []
    for name in ("cora", "lastfm-asia", "as-2009"):
        G = hc.read_graph(data.path(f"labelled/{name}.edges.gz"))
        groups = hc.read_communities(data.path(f"labelled/{name}.cmty.gz"))
        labels = {v: at for at, group in enumerate(groups) for v in group if v in G}
        sets.append((name, G, labels, {}))
    plain = [(name, *data.labelled_network(name), {}) for name in ("yeast", "malaria")]
    return [*sets, *list_sets(), *plain]


class _Peers:
    """They get the undirected graph, with the same logarithm of the weights as ours."""

    def __init__(self, G: Any, weighted: bool) -> None:
        self.nodes = list(G)
        A = nx.to_scipy_sparse_array(G, weight="weight" if weighted else None, dtype=float)
        upper = sp.triu(A + A.T, 1, "coo")
        upper.data = (
            np.log2(1 + upper.data / np.median(upper.data)) if weighted else 0 * upper.data + 1
        )
        both = sp.csr_matrix(upper + upper.T)
        self.matrix = sp.csr_matrix(
            (both.data, np.int32(both.indices), np.int32(both.indptr)), both.shape
        )
        self.g = ig.Graph(len(G), np.column_stack(upper.coords).tolist())
        self.g.es["weight"] = upper.data

    def group(self, membership: Any) -> list[list[Any]]:
        groups: dict[Any, list[Any]] = {}
        for node, label in zip(self.nodes, membership, strict=True):
            groups.setdefault(label, []).append(node)
        return list(groups.values())

    def run_leiden(self, resolution: float) -> list[list[Any]]:
        found = self.g.community_leiden("modularity", "weight", resolution, n_iterations=10)
        return self.group(found.membership)

    def tune_leiden(self, k: int) -> list[list[Any]]:
        """By bisection, until k communities have at least a tenth of the mean size."""
        low, high, tried = np.log(0.01), np.log(200.0), []
        for _ in range(14):
            found = self.run_leiden(np.exp(middle := (low + high) / 2))
            sizes = [len(group) for group in found if len(group) >= len(self.nodes) / k / 10]
            is_shattered = sum(sizes) < 2 / 3 * len(self.nodes)
            tried.append(((is_shattered, abs(len(sizes) - k)), found))
            low, high = (middle, high) if len(sizes) < k and not is_shattered else (low, middle)
        return min(tried, key=lambda each: each[0])[1]

    def list_infomap_levels(self, seed: int) -> list[list[list[Any]]]:
        import infomap

        solver = infomap.Infomap(silent=True, seed=seed, num_trials=5)
        for edge in self.g.es:
            solver.add_link(*edge.tuple, edge["weight"])
        solver.run()
        depths = range(1, max(solver.max_depth, 2))
        paths = [solver.get_modules(depth_level=depth) for depth in depths]
        return [self.group(own.get(v, -1 - v) for v in range(len(self.nodes))) for own in paths]

    def cut_paris(self, counts: Any) -> list[list[list[Any]]]:
        from sknetwork.hierarchy import Paris, cut_straight

        dendrogram = Paris().fit_predict(self.matrix)
        return [self.group(cut_straight(dendrogram, n_clusters=count)) for count in counts]


def _score(G: Any, labels: dict[Any, int], options: dict[str, Any]) -> Any:
    """Our best level, k given and detection's level; Leiden's best and k given; Infomap; Paris."""
    random.seed(1)
    k, peers, rows = len(set(labels.values())), _Peers(G, "weight" in options), []
    ami = partial(score_ami, labels=labels)
    counts = np.geomspace(2, len(G) / 4, 12).astype(int).tolist()
    *paris, paris_k = map(ami, peers.cut_paris([*counts, k]))
    for seed in SEEDS:
        tree = hc.community_hierarchy(G, seed=seed, **options)
        levels = list(map(ami, tree.levels))
        ours = max(levels), ami(tree.cut(k)), levels[tree.best]
        leiden = max(ami(peers.run_leiden(r)) for r in RESOLUTIONS), ami(peers.tune_leiden(k))
        infomap = max(map(ami, peers.list_infomap_levels(seed)))
        rows.append([*ours, *leiden, infomap, max(paris), paris_k])
    return np.mean(rows, axis=0)


def _row(case: str, scores: Any, has_target: bool = False) -> Figure:
    ours = "{:.3f} / {:.3f}; detected {:.3f}".format(*scores[:3])
    peers = "Leiden {:.3f} / {:.3f}; Infomap {:.3f}; Paris {:.3f} / {:.3f}".format(*scores[3:])
    met = bool(scores[0] >= 0.65 and scores[1] >= 0.61) if has_target else None
    return Figure(case, ours, peers, "0.65 / 0.61" * has_target, met)


def published_labels() -> Iterator[Figure]:
    warnings.simplefilter("ignore")
    means, sets = [], _list_all_sets()
    for name, G, labels, options in sets:
        means.append(_score(G, labels, options))
        yield _row(f"{name}, k = {len(set(labels.values()))}", means[-1])
    yield _row(f"mean of these {len(means)}", np.mean(means, axis=0), has_target=True)
    yield _row("mean of the six that were used least", np.mean(means[2::3], axis=0))
    for name, G, _, options in sets:
        if name in ("java-classes", "primary-levels"):
            groups = hc.read_communities(data.path(f"networks/{name}.labels-coarse.gz"))
            labels = {v: at for at, group in enumerate(groups) for v in group if v in G}
            yield _row(f"{name}, coarse labels, k = {len(groups)}", _score(G, labels, options))


def speed() -> Iterator[Figure]:
    import graspologic_native

    for name in ("com-dblp", "email-enron", "facebook"):
        g = data.graph(name, "igraph")
        hc.community_hierarchy(g, seed=0)
        runs = [
            [
                once(partial(call, g, seed=seed))[0]
                for call in (hc.community_hierarchy, hc.detect_hyperbolic_communities)
            ]
            for seed in SEEDS
        ]
        ours, theirs = np.median(runs, axis=0)
        peer = f"detection: {seconds(theirs)} ({ours / theirs:.1f} times)"
        yield Figure(f"{name}: the tree", seconds(ours), peer, "2 times", ours <= 2 * theirs)

        def build(g: Any = g) -> Any:
            start = hc.leiden_communities(g, seed=1)
            return hc.community_hierarchy(g, initial=start, max_size=10, seed=1)

        edges = [(str(u), str(v), 1.0) for u, v in g.get_edgelist()]
        # Its limit excludes the size given.
        peer = partial(graspologic_native.hierarchical_leiden, edges, max_cluster_size=11, seed=1)
        (ours, tree), (theirs, entries) = timed(build), timed(peer, warm=False)
        case = f"{name}: Leiden, and then levels down to 10 nodes"
        yield faster(case, ours, "graspologic-native", theirs)
        final = np.zeros(g.vcount(), int)
        for entry in entries:
            if entry.is_final_cluster:
                final[int(entry.node)] = entry.cluster
        figures = [
            f"{np.bincount(found).max():,}; {g.modularity(found):.3f}"
            for found in (tree.to_node_frame().iloc[:, -1].to_numpy(int), final)
        ]
        case = f"{name}: largest size and modularity of the finest level"
        yield Figure(case, figures[0], f"graspologic-native: {figures[1]}")


def _draw_groups(kind: str, nested: bool, rng: np.random.Generator) -> tuple[Any, dict[str, Any]]:
    """Eight groups of 40 with uneven degrees; with `nested`, they form four pairs."""
    group, sizes = np.arange(320) // 40, rng.lognormal(-0.125, 0.5, 320)
    rates = 0.02 + 0.4 * np.equal.outer(group, group)
    rates = (rates + 0.06 * nested * np.equal.outer(group // 2, group // 2)) * np.outer(
        sizes, sizes
    )
    A = (rng.random(rates.shape) < rates) * rng.lognormal(0, 1.5, rates.shape)
    if kind == "directed":  # half of the edges are answered
        A = np.where(rng.random(A.shape) < 0.3, A + A.T, A)
    options = (
        {} if kind == "plain" else {kind.removesuffix("ed") if kind == "weighted" else kind: True}
    )
    return (A if kind in ("directed", "bipartite") else np.triu(A, 1)), options


def significance() -> Iterator[Figure]:
    """The tree is built around the true groups, so that all other levels are known to be chance."""
    warnings.simplefilter("ignore")
    rng = np.random.default_rng(0)
    for kind in ("plain", "weighted", "directed", "bipartite"):
        groups = np.tile(np.arange(320) // 40, 1 + (kind == "bipartite"))
        finer, coarser, divided, joined = [], [], [], []
        for run in range(150):
            A, options = _draw_groups(kind, nested := run >= 100, rng)
            build = partial(hc.community_hierarchy, A, seed=run, **options)
            tree = build(initial=groups)
            (joined if nested else coarser).append(any(tree.significant[: tree.best]))
            tree = build(initial=groups // 2) if nested else tree
            (divided if nested else finer).append(any(tree.significant[tree.best + 1 :]))
        yield Figure(
            f"`community_hierarchy`: any finer level, any coarser level; {kind}",
            f"{np.mean(finer):.0%}, {np.mean(coarser):.0%}",
            f"power {np.mean(divided):.0%}, {np.mean(joined):.0%} for pairs of groups",
            "5%",
            bool(max(np.mean(finer), np.mean(coarser)) <= 0.075),
        )
