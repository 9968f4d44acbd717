"""Every error rate that the package states, by simulation, with the power beside it.

The methods were chosen on seeds from 10,000 up, and are shown on others.
"""

import random
import warnings
from collections.abc import Iterator
from itertools import product
from typing import Any

import igraph as ig
import networkx as nx
import numpy as np
from joblib import Parallel, delayed

import nx_hypercom as hc
from benchmarks.measure import Figure
from benchmarks.planted import draw_answered
from nx_hypercom.algorithms.modularity.multilevel import leiden
from nx_hypercom.inputs.kinds import read_network
from nx_hypercom.models.network import KindOptions

RUNS, POWER_RUNS, LEVEL, SLACK = 500, 50, 0.05, 0.025
STEADY, CHANGED = range(RUNS), range(RUNS, RUNS + POWER_RUNS)  # seeds with and without the null


def _row(case: str, false: Any, found: Any, alternative: str) -> Figure:
    rate, power = np.mean(false), np.mean(found)
    met = rate <= LEVEL + SLACK and power >= 0.5
    return Figure(case, f"{rate:.1%}", f"power {power:.0%} for {alternative}", "5%", bool(met))


def _tests(shape: Any, inside: float, outside: float, against: str, seeds: range) -> Any:
    options = {"density_in": inside, "density_out": outside, "output": "scipy"}
    graphs = (hc.hygen_graph(shapes=[shape], **options, seed=seed)[0] for seed in seeds)
    tests = (
        hc.likelihood_ratio_test(A, against=against, n_samples=39, seed=run)
        for run, A in enumerate(graphs)
    )
    return [test[0].p_value <= LEVEL for test in tests]


def against_the_block() -> Iterator[Figure]:
    for n, density in ((30, 0.5), (100, 0.05)):
        yield _row(
            f"`likelihood_ratio_test`: G({n}, {density})",
            _tests((n, n - 1, n - 1), density, 0, "block", STEADY),
            _tests((n, n // 6, 1), min(3 * density, 0.95), density, "block", CHANGED),
            "a core of a sixth, " + ("three times as dense" if density < 0.3 else "nearly full"),
        )


def many_tests() -> Iterator[Figure]:
    def run(seed: int) -> tuple[float, float]:
        shapes = [(30, 29, 29)] * 8 + [(30, 5, 1)] * 4
        options = {"density_in": [0.2] * 8 + [0.7] * 4, "density_out": 0.1, "output": "scipy"}
        tests = hc.likelihood_ratio_test(
            *hc.hygen_graph(shapes=shapes, **options, seed=seed), seed=1 + seed
        )
        passed = np.array([test.p_adjusted <= LEVEL for test in tests])
        return passed[:8].sum() / max(passed.sum(), 1), passed[8:].mean()

    false, found = np.transpose([run(seed) for seed in range(RUNS)])
    yield _row("`p_adjusted`: false discoveries, 8 blocks and 4 cores", false, found, "the cores")


def against_the_power_law() -> Iterator[Figure]:
    for n, theta, inside, outside in (
        (200, 1500, 0.4, 0.02),
        (200, 1700, 0.4, 0.02),
        (60, 200, 0.8, 0.03),
        (120, 800, 0.5, 0.04),
    ):
        shape = hc.HyperbolicShape.from_hyperbolic(n, 1, theta)
        yield _row(
            f'`against="powerlaw"`: {n} nodes, θ = {theta}, densities {inside} and {outside}',
            _tests(shape, inside, outside, "powerlaw", STEADY),
            _tests((n, n // 8, n // 8), inside, outside, "powerlaw", CHANGED),
            "core and periphery",
        )


def evidence() -> Iterator[Figure]:
    def shows_some(g: Any) -> bool:
        return any(
            e.p_value <= LEVEL for e in hc.community_evidence(g.community_leiden("modularity"))
        )

    random.seed(0)
    rng = np.random.default_rng(0)

    def planted() -> Any:
        return ig.Graph(list(nx.planted_partition_graph(5, 30, 0.4, 0.05, seed=rng).edges))

    def hubs_in_groups() -> Any:
        return hc.hygen_graph(3, size=60, core=0.3, density_out=0.02, output="igraph", seed=rng)

    def rewired(g: Any) -> Any:
        g.rewire(20 * g.ecount())
        return g

    for name, draw in (("even degrees", planted), ("dense cores", hubs_in_groups)):
        yield _row(
            f"`community_evidence`: any of Leiden's groups, rewired graphs with {name}",
            [shows_some(rewired(draw())) for _ in range(RUNS)],
            [shows_some(draw()) for _ in CHANGED],
            "the graphs before rewiring",
        )


def nestedness() -> Iterator[Figure]:
    rng, ranks = np.random.default_rng(0), np.linspace(0.03, 1, 20)

    def p_values(chances: Any, null: str, runs: range) -> list[bool]:
        draws = (rng.random((20, 20)) < chances for _ in runs)
        return [hc.nestedness(m, n_samples=39, seed=rng).p_value[null] <= LEVEL for m in draws]

    odds = np.outer(*[np.exp(3 * ranks - 2)] * 2)
    uneven = odds / (1 + odds)
    yield _row(
        "`nestedness`, equiprobable: 20 × 20 of density 0.3",
        p_values(0.3, "fill", STEADY),
        p_values(uneven, "fill", CHANGED),
        "uneven degrees",
    )

    def climbed(matrix: Any) -> Any:
        """The same degrees, after swaps of two edges that each raise NODF."""
        best = hc.nestedness(matrix, n_samples=1).nodf
        for _ in range(1000):
            cells = np.ix_(*(rng.choice(20, 2, replace=False) for _ in range(2)))
            if matrix[cells].sum(0).tolist() == matrix[cells].sum(1).tolist() == [1, 1]:
                matrix[cells] ^= True
                found = hc.nestedness(matrix, n_samples=1).nodf
                matrix[cells] ^= found < best
                best = max(best, found)
        return matrix

    sharpened = (climbed(rng.random((20, 20)) < uneven) for _ in CHANGED)
    yield _row(
        "`nestedness`, fixed-fixed: 20 × 20 with uneven degrees",
        p_values(uneven, "margins", STEADY),
        [hc.nestedness(m, n_samples=39, seed=rng).p_value["margins"] <= LEVEL for m in sharpened],
        "the same degrees, after swaps that raise NODF",
    )


def rules() -> Iterator[Figure]:
    warnings.simplefilter("ignore")
    rng, popularity = np.random.default_rng(0), 1 / np.arange(1, 41)

    def any_rule(share: float) -> bool:
        drawn = rng.choice(40, (3000, 25), p=popularity / popularity.sum()).tolist()
        baskets = [b[:size] for b, size in zip(drawn, rng.geometric(0.25, 3000), strict=True)]
        planted = [b + [20] * (10 in b and rng.random() < share) for b in baskets]
        return len(hc.association_rules(planted)) > 0

    yield _row(
        "`association_rules`: any rule in 3,000 random baskets of uneven size",
        [any_rule(0) for _ in STEADY],
        [any_rule(0.2) for _ in CHANGED],
        "an item that follows another one time in five",
    )


def _timeline(sizes: list[int], core: Any, retain: float, seed: int) -> tuple[hc.Trend, list[int]]:
    graphs = hc.hygen_sequence(sizes, core=core, tail=0.1, retain=retain, output="csr", seed=seed)
    timeline = hc.hyperbolic_timeline(graphs, n_jobs=1)
    return timeline.trend(), timeline.anomalies()


def _timeline_rates(sizes: list[int], retain: float) -> list[float]:
    """False trends and anomalies in a steady core, and true ones in a changing core."""

    def runs(core: Any, seeds: range) -> Any:
        return Parallel(n_jobs=-1)(delayed(_timeline)(sizes, core, retain, seed) for seed in seeds)

    middle, steady = len(sizes) // 2, runs(0.2, STEADY)
    rising = runs(np.linspace(0.1, 0.3, len(sizes)), CHANGED)
    spiking = runs(np.where(np.arange(len(sizes)) == middle, 0.4, 0.2), CHANGED)
    return [
        np.mean([trend.p_value < LEVEL for trend, _ in steady]),
        np.mean([trend.low > 0 for trend, _ in rising]),
        np.mean([bool(jumps) for _, jumps in steady]),
        np.mean([middle in jumps for _, jumps in spiking]),
    ]


def timelines() -> Iterator[Figure]:
    """One row for each length and growth, with the worst of the values of `retain`."""
    for periods in (20, 100):
        for name, ends in (("steady", (150, 150)), ("growing", (75, 300))):
            sizes = np.linspace(*ends, periods).astype(int).tolist()
            rates = np.array([_timeline_rates(sizes, retain) for retain in (0, 0.5, 0.9)])
            for column, what, alternative in (
                (0, "`trend()`", "a core that grows from 0.1 to 0.3"),
                (2, "`anomalies()`", "a core that doubles once"),
            ):
                case = f"{what}: {periods} periods, {name} size"
                yield _row(case, rates[:, column].max(), rates[:, column + 1].min(), alternative)


def _of_kind(kind: str, rng: Any, chances: Any, means: Any = 1) -> tuple[Any, dict[str, Any]]:
    """A matrix with these chances of an edge and these mean weights, and the keywords for it."""
    A = (rng.random(chances.shape) < chances) * rng.lognormal(0, 1, chances.shape) * means
    options = dict.fromkeys(kind.replace("weighted", "weight").split(), True)
    return np.triu(A, 1) if kind == "weighted" else A, options


_KINDS = ("weighted", "directed", "bipartite", "weighted directed", "weighted bipartite")


def cores_of_other_kinds() -> Iterator[Figure]:
    rng = np.random.default_rng(0)
    for kind in _KINDS:
        size = (10, 60) if "bipartite" in kind else (30, 30)
        area = np.add.outer(*(np.arange(n) < n / 5 for n in size))
        planted = (np.full(size, 0.3), 1 + 5 * area) if "weighted" in kind else (0.2 + 0.4 * area,)

        def rejects(*given: Any, kind: str = kind) -> bool:
            A, options = _of_kind(kind, rng, *given)
            return (
                hc.likelihood_ratio_test(A, **options, n_samples=39, seed=rng)[0].p_value <= LEVEL
            )

        yield _row(
            f"`likelihood_ratio_test`: {kind}, {size[0]} × {size[1]} of density 0.3",
            [rejects(np.full(size, 0.3)) for _ in STEADY],
            [rejects(*planted) for _ in CHANGED],
            "a core of a fifth, "
            + ("six times as heavy" if "weighted" in kind else "three times as dense"),
        )


def evidence_of_other_kinds() -> Iterator[Figure]:
    rng, same = np.random.default_rng(0), np.equal.outer(*[np.arange(90) // 30] * 2)
    for kind in _KINDS:

        def shows_some(planted: bool, kind: str = kind) -> bool:
            sizes = np.outer(*[rng.lognormal(0, 0.5, 90)] * 2)
            if "weighted" in kind:  # nearly complete, so that only the weights can show groups
                A, options = _of_kind(kind, rng, sizes, sizes * (1 + 4 * same * planted))
            else:
                A, options = _of_kind(kind, rng, sizes * (0.05 + 0.3 * same if planted else 0.15))
            network = read_network(A, None, KindOptions(**options)).network
            groups = leiden(network.to_weighted(), int(rng.integers(2**32)))
            return any(e.p_value <= LEVEL for e in hc.community_evidence(A, groups, **options))

        yield _row(
            f"`community_evidence`: any of Leiden's groups, {kind}, uneven nodes",
            [shows_some(False) for _ in STEADY],
            [shows_some(True) for _ in CHANGED],
            "three groups of 30",
        )


def _answered_kinds() -> Iterator[tuple[str, float, dict[str, Any]]]:
    for reciprocity, weight in product((0.4, 1), (None, True)):
        name = f"{'weighted ' * bool(weight)}directed, reciprocity {reciprocity}"
        yield name, reciprocity, {"directed": True, "weight": weight}


def cores_with_answered_edges() -> Iterator[Figure]:
    warnings.simplefilter("ignore")
    rng, area = np.random.default_rng(0), np.add.outer(*[np.arange(30) < 6] * 2)
    for name, reciprocity, options in _answered_kinds():
        false, found = (
            [
                hc.likelihood_ratio_test(A, **options, n_samples=39, seed=rng)[0].p_value <= LEVEL
                for A in (draw_answered(chances, reciprocity, rng) for _ in runs)
            ]
            for chances, runs in ((np.full((30, 30), 0.3), STEADY), (0.2 + 0.5 * area, CHANGED))
        )
        case = f"`likelihood_ratio_test`: {name}, 30 nodes"
        yield _row(case, false, found, "a core of a fifth, 3.5 times as dense")


def groups_with_answered_edges() -> Iterator[Figure]:
    """The graphs are sparse or dense in turn, and have even or uneven degrees in turn."""
    warnings.simplefilter("ignore")
    rng, same = np.random.default_rng(0), np.equal.outer(*[np.arange(150) // 50] * 2)
    for name, reciprocity, options in _answered_kinds():
        rates = []
        for boost, runs in ((1, STEADY), (1 + 9 * same, CHANGED)):
            verdicts = []
            for run in runs:
                odds = np.outer(*[rng.lognormal(0, run % 2, 150)] * 2) * (0.02, 0.3)[run // 2 % 2]
                A = draw_answered(odds * boost / (1 + odds * boost), reciprocity, rng)
                groups = hc.leiden_communities(A, **options, seed=rng)
                least = min(e.p_value for e in hc.community_evidence(A, groups, **options))
                model = hc.detect_hyperbolic_communities(A, **options, seed=rng)
                verdicts.append((least <= LEVEL, len(model) > 0))
            rates.append(np.transpose(verdicts))
        (false, false_models), (found, models) = rates
        case = f"`community_evidence`: any of Leiden's groups, {name}"
        yield _row(case, false, found, "three groups of 50")
        row = _row(f"detection: any community, {name}", false_models, models, "three groups of 50")
        yield row._replace(target="0.1%", met=bool(false_models.sum() <= 2 and models.mean() > 0.5))
