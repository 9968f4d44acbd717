"""Planted classes, seen as contact sensors see them: sparsely, with absences and long contacts."""

import networkx as nx
import numpy as np

_CLASS_SIZE, _MIXING, _PRESENT = 36, 0.15, 0.8


def contact_sequence(
    steps: int = 40, classes: int = 9, reshuffle_at: int | None = None, seed: int = 0
) -> list[nx.Graph]:
    """Friends meet again and again. At `reshuffle_at`, half of the classes are drawn anew."""
    rng, n = np.random.default_rng(seed), classes * _CLASS_SIZE
    labels, activity, graphs = np.arange(n) // _CLASS_SIZE, rng.lognormal(0, 0.6, n), []
    for step in range(steps):
        if step == reshuffle_at:
            labels[: n // 2] = rng.permutation(labels[: n // 2])
        if step in (0, reshuffle_at):
            rates = np.where(labels[:, None] == labels, (1 - _MIXING) / _CLASS_SIZE, _MIXING / n)
            rates = np.triu(2.5 * rates * rng.gamma(0.3, 1 / 0.3, (n, n)), 1)
        present = (rng.random(classes) < _PRESENT)[labels] & (rng.random(n) < _PRESENT)
        u, v = np.nonzero(rng.random((n, n)) < rates * np.outer(*[activity * present] * 2))
        weights = np.ceil(rng.pareto(1, len(u))).clip(1, 180)
        graphs.append(G := nx.Graph())
        G.add_weighted_edges_from(zip(u.tolist(), v.tolist(), weights.tolist(), strict=True))
        nx.set_node_attributes(G, dict(enumerate(labels.tolist())), "community")
    return graphs
