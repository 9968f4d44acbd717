"""Timelines and dynamic communities, beside igraph's Leiden on smoothed snapshots."""

import random
from collections.abc import Iterator
from functools import partial
from typing import Any

import igraph as ig
import networkx as nx
import numpy as np
import scipy.sparse as sp

import nx_hypercom as hc
from benchmarks import data
from benchmarks.contacts import contact_sequence
from benchmarks.measure import Figure, once, peak_mb, seconds, timed, within

SEEDS, DECAYS, LOG_DECAYS = range(10), (0, 0.5, 0.8), (0, 0.5, 0.8, 0.95, 1)


def _smoothed_leiden(graphs: Any, decay: float, logarithm: bool = False) -> list[list[int]]:
    """Leiden on S = A + decay · S, for graphs whose nodes are integers."""
    random.seed(1)
    nodes = np.unique(np.concatenate([list(G) for G in graphs]))
    smoothed, found = sp.csr_array((len(nodes),) * 2), []
    for graph in map(hc.to_csr, graphs):
        place, (u, v, attrs) = np.searchsorted(nodes, list(graph)), graph.edges_once()
        ends = np.sort([place[u], place[v]], axis=0)
        weights = np.asarray(attrs.get("weight", np.ones(len(u))), float)
        if logarithm and len(weights):
            weights = np.log2(1 + weights / np.median(weights))
        smoothed = sp.csr_array((weights, ends), shape=smoothed.shape) + decay * smoothed
        edges = smoothed.tocoo()
        g = ig.Graph(len(nodes), np.column_stack(edges.coords))
        found.append(np.take(g.community_leiden("modularity", edges.data).membership, place))
    return found


def _scores(graphs: Any, seed: int) -> list[float]:
    """Our mean AMI, that of the peer at each decay, and our number of ids."""
    result = hc.dynamic_communities(graphs, seed=seed)
    runs = [[list(step.strongest().values()) for step in result.memberships]]
    runs += [_smoothed_leiden(graphs, decay) for decay in DECAYS]
    runs += [_smoothed_leiden(graphs, decay, True) for decay in LOG_DECAYS]
    truths = [[label for _, label in G.nodes(data="community")] for G in graphs]
    means = [
        np.mean([hc.agreement(list(a), b).ami for a, b in zip(run, truths, strict=True) if b])
        for run in runs
    ]
    return [*means, len(set().union(*result.births))]


def _row(case: str, sequences: Any, most_ids: float = np.inf, slack: float = 0) -> Figure:
    """With some `slack`, the target is the best decay in hindsight; else the decays 0.5 and 0.8."""
    ours, *peers, ids = np.mean([_scores(graphs, s) for s, graphs in enumerate(sequences)], axis=0)
    raw, logs = peers[: len(DECAYS)], dict(zip(LOG_DECAYS, peers[len(DECAYS) :], strict=True))
    best = max(logs, key=logs.__getitem__)
    shown = "Leiden: " + ", ".join(f"{peer:.3f}" for peer in raw)
    shown += f"; log weights: {logs[0.95]:.3f}, at best {logs[best]:.3f} ({best:g})"
    least = max(peers) - slack if slack else max(raw[1:])
    target = f"{least:.3f}" + (f"; {most_ids} ids" if most_ids < np.inf else "")
    return Figure(
        case, f"{ours:.3f}, {ids:.3g} ids", shown, target, ours >= least and ids <= most_ids
    )


def mathoverflow() -> Iterator[Figure]:
    names = (f"mathoverflow/sx-mathoverflow-{kind}.txt.gz" for kind in ("a2q", "c2a", "c2q"))
    rows = np.vstack([np.loadtxt(data.path(name), int) for name in names])
    follow = partial(hc.hyperbolic_timeline, shape="hyperbolic")  # as in Metzler's study
    for form, events in (("an array", rows), ("a list of tuples", list(map(tuple, rows.tolist())))):
        time_taken = timed(lambda events=events: follow(hc.snapshots(events)))[0]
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
    for z_out in (4, 6, 7, 8):
        sequences = (hc.synfix_sequence(z_out=z_out, seed=seed) for seed in SEEDS)
        yield _row(f"SynFix, z_out = {z_out}, 4 communities", sequences)


def synvar() -> Iterator[Figure]:
    yield _row("SynVar, 2 to 6 communities", (hc.synvar_sequence(seed=seed) for seed in SEEDS))
    yield _row("SynVar backwards", (hc.synvar_sequence(seed=seed)[::-1] for seed in SEEDS))


def contacts() -> Iterator[Figure]:
    for case, step in (
        ("9 planted classes, 40 sparse snapshots", None),
        ("the same, reshuffled", 20),
    ):
        yield _row(case, (contact_sequence(reshuffle_at=step, seed=seed) for seed in range(3)))


def school() -> Iterator[Figure]:
    rows = np.loadtxt(data.path("primary-school/primaryschool.csv.gz"), str, skiprows=1)
    rows = rows[(rows[:, 3:] != "Teachers").all(axis=1)]
    classes = dict(zip(rows[:, 1:3].astype(int).ravel(), rows[:, 3:].ravel(), strict=True))
    for every in ("hour", "20min"):
        graphs = [G for G in hc.snapshots(rows[:, [1, 2, 0]].astype(int), every=every) if len(G)]
        for G in graphs:
            nx.set_node_attributes(G, classes, "community")
        yield _row(f'primary school, 10 classes, `every="{every}"`', [graphs] * 3, 20)


def read_sequence(name: str, every: int) -> tuple[list[nx.Graph], int]:
    """The snapshots that have edges, with each node's group at that time; the number of groups."""
    import pandas as pd

    by_time = "-by-time" * (name == "college-football")
    events, labels = (
        pd.read_csv(data.path(f"networks/{name}.{part}.gz"), sep="\t")
        for part in ("edges", f"labels{by_time}")
    )
    numbers = {node: at for at, node in enumerate(labels.node.unique())}
    events[["source", "target"]] = events[["source", "target"]].map(numbers.get)
    sequence, graphs = hc.snapshots(events, every=every, weight="weight"), []
    for start, G in zip(sequence.keys, sequence, strict=True):
        now = labels[labels.time == start] if by_time else labels
        groups = dict(zip(now.node.map(numbers), now.label, strict=True))
        nx.set_node_attributes(G, groups, "community")
        graphs += [G.subgraph(groups).copy()] * bool(G.size())
    return graphs, labels.label.nunique()


def other_real_sequences() -> Iterator[Figure]:
    """All of these had some influence on the method, so they are no independent test."""
    for name, every in (("invs15", 3600), ("thiers2011", 3600), ("college-football", 1)):
        graphs, groups = read_sequence(name, every)
        case = f"{name}, {groups} groups, {len(graphs)} {'hours' if every > 1 else 'seasons'}"
        yield _row(case, [graphs] * 3, 2 * groups, 0.03)


def large() -> Iterator[Figure]:
    hc.dynamic_communities(hc.synfix_sequence(2, output="csr"))
    options = {"n": 100_000, "n_communities": 20, "degree": 20, "z_out": 6, "movers": 100}
    graphs = hc.synfix_sequence(10, output="csr", seed=1, **options)
    time_taken, found = once(partial(hc.dynamic_communities, graphs, 20, seed=1))
    memory, truth = peak_mb(), graphs[-1].node_attrs["community"]
    quality = hc.agreement(list(found.memberships[-1].strongest().values()), truth).ami
    runs = (once(partial(_smoothed_leiden, graphs, decay)) for decay in DECAYS[1:])
    peers = [f"{seconds(t)}, {hc.agreement(labels[-1], truth).ami:.3f}" for t, labels in runs]
    yield Figure(
        "10 snapshots of 100,000 nodes and a million edges, 20 communities",
        f"{seconds(time_taken)}, {memory:,.0f} MB, {quality:.3f}",
        f"Leiden at 0.5: {peers[0]}; at 0.8: {peers[1]}",
        "60 s, 2,000 MB",
        time_taken <= 60 and memory <= 2000,
    )
