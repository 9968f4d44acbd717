"""Each option of `leiden_communities`, beside leidenalg."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import igraph as ig
import numpy as np

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure, once, seconds, timed
from benchmarks.quality import labels_of

SEEDS = range(3)
GRAPHS = ("email-enron", "com-dblp")
leiden = partial(hc.leiden_communities, transform=None)


def _compare(
    case: str,
    g: Any,
    ours: Callable[..., Any],
    theirs: Callable[..., Any],
    measure: Callable[[Any], float],
) -> Figure:
    """`ours` gives sets and `theirs` a membership; both take a seed, and run two iterations."""
    ours(seed=0)
    own, peer = [], []
    for seed in SEEDS[: 1 if g.ecount() > 500_000 else None]:
        spent, found = timed(partial(ours, seed=seed), warm=False)
        own.append((spent, measure(labels_of(range(g.vcount()), found))))
        spent, found = once(partial(theirs, seed=seed))
        peer.append((spent, measure(found)))
    (our_time, our_quality), (their_time, their_quality) = np.mean([own, peer], axis=1)
    return Figure(
        case,
        f"{our_quality:.4f} in {seconds(our_time)}",
        f"leidenalg: {their_quality:.4f} in {seconds(their_time)} ({their_time / our_time:.1f}×)",
        "0.002 lower, 5 times faster",
        bool(our_quality >= their_quality - 0.002 and their_time >= 5 * our_time),
    )


def _optimise(partitions: list[Any], seed: int, factors: Any = None, **options: Any) -> list[int]:
    import leidenalg

    optimiser = leidenalg.Optimiser()
    optimiser.set_rng_seed(seed)
    optimiser.max_comm_size = options.pop("max_size", 0)
    if optimiser.max_comm_size:  # without a penalty, leidenalg 0.12 does not keep the limit
        optimiser.community_constraint_enforcement = 1e6
    optimiser.optimise_partition_multiplex(partitions, factors, **options)
    assert max(partitions[0].sizes()) <= (optimiser.max_comm_size or np.inf)
    return partitions[0].membership


def options() -> Iterator[Figure]:
    for name in GRAPHS:
        g = data.graph(name, "igraph")
        yield from _compare_options(name, ig.Graph(g.vcount(), g.get_edgelist()))


def _compare_options(name: str, g: Any) -> Iterator[Figure]:
    import leidenalg

    rng, n, m = np.random.default_rng(0), g.vcount(), g.ecount()
    rb, cpm = leidenalg.RBConfigurationVertexPartition, leidenalg.CPMVertexPartition

    def compare(
        case: str, graph: Any, ours: Any, make: Any, factors: Any = (1,), **more: Any
    ) -> Figure:
        """`make` lists leidenalg's partitions, which also measure both results."""

        def measure(membership: Any) -> float:
            partitions = make(initial_membership=list(membership))
            total = sum(
                sum(p.graph.es["weight"]) if p.graph.is_weighted() else p.graph.ecount()
                for p in partitions
            )
            return (
                sum(f * p.quality() for f, p in zip(factors, partitions, strict=True)) / total / 2
            )

        def theirs(seed: int) -> list[int]:
            return _optimise(make(), seed, list(factors), **more)

        return _compare(f"{name}: {case}", g, partial(leiden, graph, **ours), theirs, measure)

    def plain(**start: Any) -> list[Any]:
        return [rb(g, **start)]

    yield compare("modularity", g, {}, plain)
    yield compare("`n_iterations=5`", g, {"n_iterations": 5}, plain, n_iterations=5)
    yield compare("`max_size=100`", g, {"max_size": 100}, plain, max_size=100)
    potts = {"metric": "cpm", "resolution": 0.01}
    yield compare(
        "CPM at 0.01", g, potts, lambda **start: [cpm(g, resolution_parameter=0.01, **start)]
    )

    # A start from another graph, in which a tenth of the edges are missing.
    earlier = g.subgraph_edges(np.flatnonzero(rng.random(m) < 0.9), delete_vertices=False)
    start, fixed = labels_of(range(n), leiden(earlier, seed=9)), (rng.random(n) < 0.1).tolist()

    def warm(initial_membership: Any = start) -> list[Any]:
        return [rb(g, initial_membership=initial_membership)]

    yield compare("`initial=`", g, {"initial": start}, warm)
    pinned = {"initial": start, "fixed": fixed}
    yield compare("a tenth `fixed=`", g, pinned, warm, is_membership_fixed=fixed)

    heavy = g.copy()
    heavy.add_edges(np.array(g.get_edgelist())[rng.integers(m, size=m // 10)].tolist())
    heavy.add_edges([(v, v) for v in range(0, n, 10)])
    heavy.es["weight"] = rng.lognormal(0, 1, heavy.ecount())
    yield compare(
        "weights, repeats and loops",
        heavy,
        {"weight": True},
        lambda **start: [rb(heavy, weights="weight", **start)],
    )

    side = rng.integers(3, size=m)
    layers = [
        g.subgraph_edges(np.flatnonzero(side == at), delete_vertices=False) for at in range(3)
    ]
    yield compare(
        "three layers",
        layers,
        {},
        lambda **start: [rb(each, **start) for each in layers],
        (1, 1, 1),
    )

    signed, is_negative = g.copy(), rng.random(m) < 0.2
    signed.es["weight"] = np.where(is_negative, -1.0, 1.0)
    signs = [
        g.subgraph_edges(np.flatnonzero(is_negative == s), delete_vertices=False) for s in (0, 1)
    ]
    yield compare(
        "a fifth negative",
        signed,
        {"negative": "signed"},
        lambda **start: [rb(each, **start) for each in signs],
        (1, -1),
    )


def warm_start() -> Iterator[Figure]:
    g = hc.read_graph(data.path("labelled/lastfm-asia.edges.gz"), output="igraph")
    g = ig.Graph(g.vcount(), g.get_edgelist())
    nodes, rng, changed = range(g.vcount()), np.random.default_rng(0), []
    for seed in range(20):
        old, new = g.copy(), g.copy()
        if seed % 2:
            old.delete_edges(rng.choice(g.ecount(), g.ecount() // 100, replace=False))
        else:
            new.add_edges(rng.integers(len(nodes), size=(g.ecount() // 100, 2)).tolist())
        before = leiden(old, seed=seed)
        after = leiden(new, initial=before, seed=seed + 1), leiden(new, seed=seed + 1)
        ids = np.array([labels_of(nodes, found) for found in (before, *after)])
        changed.append((ids[1:] != ids[0]).mean(axis=1))
    warm, cold = np.array(changed).T
    yield Figure(
        "lastfm-asia, 1% new edges: nodes whose community id changes, in 20 trials",
        f"mean {warm.mean():.1%}, at most {warm.max():.1%}",
        f"a new run: {cold.min():.0%} to {cold.max():.0%}",
        "3%",
        bool(warm.max() <= 0.03),
    )
