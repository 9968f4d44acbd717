"""How much detection depends on its seed, and what each of its steps adds.

The steps were chosen on the generated graphs with seeds from 100 up, as they are here.
"""

import math
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import combinations
from typing import Any
from unittest import mock

import networkx as nx
import numpy as np

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure
from benchmarks.quality import labels_of
from benchmarks.suites import cores, detect, detect_kinds

_SEARCH, _SHAPES = "search.optimiser.PartitionSearch.", "criteria.shape_based."


def _keep(_: Any, partition: Any, *__: Any) -> Any:
    return partition


CHANGES: dict[str, tuple[str, Any]] = {
    "splits": (_SEARCH + "_split", _keep),
    "merges": (_SEARCH + "_merge", _keep),
    "perturbing": (_SEARCH + "_perturb", _keep),
    "seeds from hubs": (_SEARCH + "_seed_from_hubs", _keep),
    "dropping chance groups": (_SEARCH + "_drop_by_chance", _keep),
    "placing hubs": (_SEARCH + "place_hubs", lambda _: None),
    "new communities among the rest": ("search.proposals.create", lambda _, p, __: p.membership),
    "trimming tails": (_SHAPES + "moves.ShapeMoves.trim_tails", _keep),
    "the limit on small chance groups": (_SHAPES + "moves.ShapeMoves.chance_size", math.inf),
    "the guard against hubs": (_SHAPES + "moves._RULED_BY_HUBS", 0),
    "stars as a start": (_SHAPES + "criterion.make_stars", lambda graph: np.arange(len(graph))),
    "the short tail as a start": (_SHAPES + "criterion.shorten_tail", _keep),
    "the area's clusters as a start": (
        _SHAPES + "criterion.cluster_area",
        lambda _, whole, __: whole.membership,
    ),
    "the planted partition on plain graphs": ("selector._DOMINANT", 2),
    "two of three partners for a merge": ("search.proposals._PARTNERS", 1),
    "half of the sweeps": ("criteria.gibbs.SWEEPS", 15),
}


def _score_labels(labels: dict[Any, Any], found: Any) -> float:
    numbers = np.unique(labels_of(labels, found), return_inverse=True)[1]
    return hc.agreement(numbers, np.unique(list(labels.values()), return_inverse=True)[1]).ami


def _real(name: str, **options: Any) -> tuple[Any, dict[str, Any], Callable[[Any], float]]:
    G, labels = data.labelled_network(name, directed=options.get("directed", False))
    return G, options, partial(_score_labels, labels)


def _generated(g: Any, truth: Any) -> tuple[Any, dict[str, Any], Callable[[Any], float]]:
    return g, {}, partial(_score_labels, dict(enumerate(truth)))


def _hygen(seed: int) -> Any:
    options = {"size": detect.SIZES, "density_in": 0.5, "density_out": 0.015, "output": "igraph"}
    g = hc.hygen_graph(12, **options, seed=seed)
    return _generated(g, g.vs["community"])


def consensus() -> Iterator[Figure]:
    """Three seeds for each graph."""
    warnings.simplefilter("ignore")
    cases = [_generated(*draw(0.6, 0)) for draw in (detect.draw_lfr, detect.draw_abcd)]
    cases += [_hygen(0), _real("yeast"), _real("malaria")]
    cases += [
        (G, o, partial(_score_labels, labels)) for _, G, labels, o in detect_kinds.list_sets()
    ]
    results = {}
    for n_runs in (1, 10):
        rows = []
        for G, options, score in cases:
            run = partial(hc.detect_hyperbolic_communities, G, n_runs=n_runs, **options)
            models = [run(seed=seed) for seed in range(3)]
            differences = [1 - hc.agreement(*pair).ami for pair in combinations(models, 2)]
            rows.append([np.mean(differences), np.mean(list(map(score, models)))])
        results[n_runs] = np.mean(rows, axis=0)
    (spread, accuracy), (single_spread, single) = results[10], results[1]
    case = f"{len(cases)} graphs, `n_runs=10`"
    yield Figure(
        f"{case}: 1 − AMI between two seeds",
        f"{spread:.3f}",
        f"one run: {single_spread:.3f}",
        "a third lower",
        spread <= 2 / 3 * single_spread,
    )
    peer = f"one run: {single:.3f}"
    yield Figure(f"{case}: AMI", f"{accuracy:.3f}", peer, "no lower", accuracy >= single)


def _list_groups_of_graphs() -> dict[str, list[Any]]:
    def score_core(core: set[Any], model: Any) -> float:
        found = {node for community in model for node in community.core}
        return 2 * len(found & core) / (len(found) + len(core))

    def plant_clique(seed: int) -> Any:
        G = nx.compose(nx.fast_gnp_random_graph(600, 0.01, seed=seed), nx.complete_graph(20))
        return G, {}, lambda model: list(map(sorted, model)) == [list(range(20))]

    def read_known(name: str) -> Any:
        G, labels = data.labelled_network(name)
        smaller = min(set(labels.values()), key=list(labels.values()).count)
        return nx.Graph(G.edges), {}, partial(score_core, {u for u in G if labels[u] == smaller})

    seeds, draws = range(100, 103), (detect.draw_lfr, detect.draw_abcd)
    planted = (cores.plant(n, True, each, 100) for each in cores.DENSITIES for n in range(1, 7))
    novel = nx.les_miserables_graph(), {}, lambda model: 1 - len(model.unassigned) / 77
    return {
        "LFR and ABCD": [_generated(*draw(0.6, seed)) for draw in draws for seed in seeds],
        "HyGen": list(map(_hygen, seeds)),
        "planted cores": [(G, {}, partial(score_core, core)) for G, _, core in planted],
        "cliques in noise": list(map(plant_clique, seeds)),
        "known cores": list(map(read_known, ("text-reality", "email-w3c"))),
        "dense graphs": [_real(n, bipartite=False) for n in ("senate-109-yeas", "faculty-cs")],
        "nodes placed in Les Misérables": [novel] * 3,
    }


def ablation() -> Iterator[Figure]:
    """Each row switches one part off, and lists the scores that change by 0.005 or more."""
    warnings.simplefilter("ignore")
    groups = _list_groups_of_graphs()

    def score_all() -> Any:
        means = []
        for cases in groups.values():
            runs = enumerate(cases)
            detect_one = hc.detect_hyperbolic_communities
            means.append(np.mean([f(detect_one(G, seed=s, **o)) for s, (G, o, f) in runs]))
        return np.array(means)

    scores = score_all()
    yield Figure("as it is", ", ".join(f"{n} {s:.2f}" for n, s in zip(groups, scores, strict=True)))
    for name, (target, value) in CHANGES.items():
        with mock.patch(f"nx_hypercom.detect.{target}", value):
            changed = score_all()
        changes = zip(groups, changed - scores, strict=True)
        text = ", ".join(
            f"{group} {change:+.2f}" for group, change in changes if abs(change) >= 0.005
        )
        yield Figure(f"without {name}", text or "no change")
