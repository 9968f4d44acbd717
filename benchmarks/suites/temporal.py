"""Timelines and dynamic communities, beside igraph's Leiden on each snapshot."""

import random
from collections.abc import Iterator
from functools import partial
from typing import Any

import igraph as ig
import numpy as np

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure, once, peak_mb, seconds, timed, within
from benchmarks.quality import labels_of, nmi

SEEDS = range(10)


def _leiden(graph: hc.CSRGraph) -> list[int]:
    random.seed(1)
    sources, targets, attrs = graph.edges_once()
    g = ig.Graph(len(graph), np.column_stack([sources, targets]))
    weights = np.asarray(attrs["weight"]).tolist() if "weight" in attrs else None
    return g.community_leiden("modularity", weights).membership


def _scores(graphs: Any, truths: Any, seed: int) -> tuple[float, float]:
    """Our mean NMI and Leiden's, over the snapshots that have nodes."""
    partitions = hc.dynamic_communities(graphs, seed=seed).partitions
    scores = [
        (nmi(truth, labels_of(G, partition)), nmi(truth, _leiden(hc.to_csr(G))))
        for G, truth, partition in zip(graphs, truths, partitions, strict=True)
        if len(G)
    ]
    return tuple(np.mean(scores, axis=0))


def mathoverflow() -> Iterator[Figure]:
    names = (f"mathoverflow/sx-mathoverflow-{kind}.txt.gz" for kind in ("a2q", "c2a", "c2q"))
    rows = np.vstack([np.loadtxt(data.path(name), int) for name in names])
    for form, events in (("an array", rows), ("a list of tuples", list(map(tuple, rows.tolist())))):
        time_taken = timed(lambda events=events: hc.hyperbolic_timeline(hc.snapshots(events)))[0]
        yield within(f"MathOverflow, {len(rows):,} rows in {form} to the timeline", time_taken, 1)


def many_timelines() -> Iterator[Figure]:
    """What a study of many forums costs, for each million edges in their snapshots."""
    for size in (300, 3000, 30_000):
        options = {"core": 0.1, "tail": 0.02, "density_in": 100 / size, "output": "csr"}
        months = hc.hygen_sequence([size] * 42, density_out=2 / size, seed=1, **options)
        time_taken = timed(partial(hc.hyperbolic_timeline, months, n_jobs=1), 1)[0]
        edges = sum(G.number_of_edges() for G in months)
        case = f"42 months of {size:,} members, {edges:,} edges in all, on one core"
        yield Figure(case, seconds(time_taken))


def synfix() -> Iterator[Figure]:
    for z_out, target in ((4, 0.99), (6, 0.97), (7, 0.93), (8, 0.78)):
        scores = []
        for seed in SEEDS:
            graphs = hc.synfix_sequence(z_out=z_out, seed=seed, output="csr")
            scores.append(_scores(graphs, [G.node_attrs["community"] for G in graphs], seed))
        ours, peer = np.mean(scores, axis=0)
        case = f"SynFix, z_out = {z_out}, ten sequences: NMI"
        yield Figure(case, f"{ours:.3f}", f"Leiden: {peer:.3f}", f"{target}", ours >= target)


def synvar() -> Iterator[Figure]:
    right = []
    for seed in SEEDS:
        graphs = hc.synvar_sequence(seed=seed, output="csr")
        for G, found in zip(graphs, hc.dynamic_communities(graphs, seed=seed).ids, strict=True):
            planted = len(G.graph["partition"])
            right.append((len(found) == planted, len(set(_leiden(G))) == planted))
    ours, peer = np.sum(right, axis=0)
    case = "SynVar, ten sequences: steps with the right number of communities"
    yield Figure(case, f"{ours} of {len(right)}", f"Leiden: {peer}", "all", ours == len(right))


def school() -> Iterator[Figure]:
    rows = np.loadtxt(data.path("primary-school/primaryschool.csv.gz"), str, skiprows=1)
    rows = rows[(rows[:, 3:] != "Teachers").all(axis=1)]
    classes = dict(zip(rows[:, 1:3].astype(int).ravel(), rows[:, 3:].ravel(), strict=True))
    hours = hc.snapshots(rows[:, [1, 2, 0]].astype(int), every="hour")
    truths = [[classes[pupil] for pupil in G] for G in hours]
    ours, peer = np.mean([_scores(hours, truths, seed) for seed in range(3)], axis=0)
    case = "primary school by the hour, three seeds: NMI against the classes"
    yield Figure(case, f"{ours:.3f}", f"Leiden: {peer:.3f}", "above 0.86", ours > max(peer, 0.86))


def large() -> Iterator[Figure]:
    hc.dynamic_communities(hc.synfix_sequence(2, output="csr"))
    options = {"n": 100_000, "n_communities": 20, "degree": 20, "z_out": 6, "movers": 100}
    graphs = hc.synfix_sequence(10, output="csr", seed=1, **options)
    time_taken, found = once(partial(hc.dynamic_communities, graphs, 20, seed=1))
    memory, truth = peak_mb(), graphs[-1].node_attrs["community"]
    peer_time, labels = once(lambda: [_leiden(G) for G in graphs])
    quality = nmi(truth, labels_of(graphs[-1], found.partitions[-1]))
    yield Figure(
        "10 snapshots of 100,000 nodes and a million edges, 20 communities",
        f"{seconds(time_taken)}, {memory:,.0f} MB, NMI {quality:.3f}",
        f"Leiden: {seconds(peer_time)}, NMI {nmi(truth, labels[-1]):.3f}",
        "60 s, 2,000 MB",
        time_taken <= 60 and memory <= 2000,
    )
