"""Fitting given communities."""

import os
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from functools import partial
from itertools import chain, combinations
from pathlib import Path
from typing import Any

import networkx as nx
import numba
import numpy as np
import scipy.sparse as sp

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure, Skipped, faster, once, peak_mb, seconds, timed, within
from benchmarks.planted import plant_sparse_shape
from nx_hypercom.containers.bisect import first_at_least
from nx_hypercom.fit.ranking import rank_cover
from nx_hypercom.fit.shapes import best_shapes
from nx_hypercom.graph.cover import Cover
from nx_hypercom.models.bernoulli import bernoulli_likelihood
from nx_hypercom.models.family import HYPERBOLIC
from nx_hypercom.models.hyperbola import row_end


def leiden_clustering() -> Iterator[Figure]:
    g = data.graph("com-dblp", "igraph")
    clustering = g.community_leiden("modularity")
    converted, membership = hc.to_csr(g), np.array(clustering.membership)
    for case, given, factor in (
        ("igraph's Leiden clustering, converted and fitted", [clustering], 5),
        ("the same from a converted graph and an array", [converted, membership], 10),
    ):
        # In turn, since the machine's speed drifts.
        fit, peer = (
            partial(hc.fit_hyperbolic_communities, *given),
            partial(g.community_leiden, "modularity"),
        )
        ours, leiden = np.median([(timed(fit, 1)[0], once(peer)[0]) for _ in range(5)], axis=0)
        yield faster(f"com-dblp: {case}", ours, "that Leiden call", leiden, factor)


def _resident_mb() -> float:
    return int(Path("/proc/self/status").read_text().split("VmRSS:")[1].split()[0]) / 1000


def many_communities() -> Iterator[Figure]:
    if not Path("/proc/self/clear_refs").exists():
        raise Skipped("needs Linux, to reset the peak of memory")
    hc.fit_hyperbolic_communities(hc.hygen_graph(3, seed=1), "community")
    for count in (2000, 20_000):
        matrix, members = hc.hygen_graph(count, size=185, core=0.17, output="scipy", seed=1)
        graph, matrix = hc.to_csr(matrix), None
        Path("/proc/self/clear_refs").write_text("5")
        before, own = _resident_mb(), (graph.indptr.nbytes + graph.indices.nbytes) / 1e6
        time_taken = once(partial(hc.fit_hyperbolic_communities, graph, members))[0]
        extra, case = (
            peak_mb() - before,
            f"{graph.number_of_edges():,} edges in {count:,} communities",
        )
        ours, met = f"{seconds(time_taken)}, {extra:,.0f} MB more", time_taken <= 8 and extra < own
        yield Figure(
            case,
            ours,
            f"the graph's arrays: {own:,.0f} MB",
            "8 s, less",
            met,
        )


def hubs() -> Iterator[Figure]:
    def calls(count: int) -> dict[str, Any]:
        blades = np.column_stack([np.zeros(count, int), np.arange(1, 3 * count + 1).reshape(-1, 3)])
        windmill = hc.to_csr(nx.Graph(chain(*(combinations(b, 2) for b in blades.tolist()))))
        star = hc.to_csr(nx.star_graph(count))
        return {
            "fitting four-cliques that share a node": partial(
                hc.fit_hyperbolic_communities, windmill, blades.tolist()
            ),
            "percolating them": partial(hc.clique_percolation, windmill, 4),
            "local fitness on a star's leaves": partial(hc.local_fitness_communities, star, seed=1),
        }

    for (case, large), small in zip(calls(80_000).items(), calls(20_000).values(), strict=True):
        times = timed(small)[0], timed(large)[0]
        ours = f"{seconds(times[0])}, {seconds(times[1])}"
        yield Figure(f"{case}: 20,000 and 80,000", ours, "", "linear", times[1] < 6 * times[0])


def overlapping() -> Iterator[Figure]:
    G, communities = data.graph("com-dblp", "networkx"), data.dblp_communities()
    for background, limit in (("local", 5), ("global", 30)):
        fit = partial(hc.fit_hyperbolic_communities, G, communities, background=background)
        case = f"com-dblp from networkx: 5,000 overlapping communities, {background}"
        yield within(case, timed(fit, 1)[0], limit, 1500)


def huge_community() -> Iterator[Figure]:
    for gamma, height in ((300, 2), (2000, 20), (30_000, 1000)):
        matrix = plant_sparse_shape(hc.HyperbolicShape(200_000, gamma, height), 650_000, 100_000)
        time_taken, _ = timed(partial(hc.fit_hyperbolic_communities, matrix), 1)
        yield within(f"200,000 nodes, 750,000 edges, planted γ = {gamma:,}", time_taken, 5)


@numba.njit
def _exhaustive(indptr: Any, indices: Any) -> float:
    """Try every shape, with a prefix sum for the full rows and a binary search in the others."""
    n, edges = len(indptr) - 1, float(len(indices))
    pairs = n * (n - 1) / 2
    best = bernoulli_likelihood(edges, pairs)
    for gamma in range(n):
        for height in range(max(0, 2 * gamma - n + 1), gamma + 1):
            inside, area = indptr[height + 1], (height + 1) * (2 * n - 2 - height) // 2
            for i in range(height + 1, gamma):
                end = row_end(n, gamma, height, i)
                inside += first_at_least(indices, indptr[i], indptr[i + 1], end + 1) - indptr[i]
                area += end - i
            if inside * pairs > edges * area:
                rest = bernoulli_likelihood(edges - inside, pairs - area)
                best = max(best, bernoulli_likelihood(float(inside), float(area)) + rest)
    return best


def against_exhaustive() -> Iterator[Figure]:
    matrix = plant_sparse_shape(hc.HyperbolicShape(1000, 150, 5), 35_000, 5000)
    matrix = (matrix + matrix.T).astype(bool)
    graph = hc.to_csr(matrix)
    ours, (community,) = timed(lambda: hc.fit_hyperbolic_communities(graph, shape="hyperbolic"), 21)
    order = list(community.nodes)
    upper = sp.triu(matrix[order][:, order], 1, format="csr").sorted_indices()
    theirs, best = timed(lambda: _exhaustive(upper.indptr, upper.indices))
    if best != community.log_likelihood:
        raise AssertionError(f"the search found {community.log_likelihood}, not {best}")
    yield faster(
        "1,000 nodes: ranking and exact search", ours, "compiled exhaustive search", theirs, 100
    )
    # The peer is handed the ranked matrix, and so here is our search.
    ranked = rank_cover(graph.simple, Cover.from_membership(np.zeros(len(graph))))
    alone = timed(lambda: best_shapes(ranked, HYPERBOLIC, 1, False), 21)[0]
    yield faster("1,000 nodes: the search alone", alone, "compiled exhaustive search", theirs, 100)


def whole_process() -> Iterator[Figure]:
    readme = (Path(__file__).parents[2] / "README.md").read_text("utf-8")
    examples = "\n".join(line[4:] for line in readme.splitlines() if line.startswith(">>> "))
    with tempfile.TemporaryDirectory() as cache:
        env = {**os.environ, "NUMBA_CACHE_DIR": cache, "HYPERCOM_COMPILE": ""}

        def run(*arguments: str) -> None:
            command = [sys.executable, *arguments]
            subprocess.run(command, env=env, cwd=cache, check=True, capture_output=True)

        cases = {
            "`nx-hypercom fit`": partial(run, "-m", "nx_hypercom", "fit"),
            "the README's Python examples": partial(run, "-c", examples),
        }
        for case, call in cases.items():
            yield within(f"{case}: whole process, empty cache", timed(call, warm=False)[0], 4)
        setup = "import networkx as nx, nx_hypercom as hc; "
        setup += "G = nx.planted_partition_graph(10, 100, 0.15, 0.005, 1)"
        first = partial(run, "-c", f"{setup}; hc.detect_hyperbolic_communities(G, seed=1)")
        taken, imports = (
            once(first)[0],
            timed(partial(run, "-c", "import networkx, numba, scipy.sparse"))[0],
        )
        peer = f"importing networkx, numba and scipy.sparse: {seconds(imports)}"
        peer += f" ({taken / imports:.0f} times)"
        case = "detection on 1,000 nodes: whole process, empty cache"
        yield Figure(case, seconds(taken), peer, "15 times", taken <= 15 * imports)
        yield Figure("the same again", seconds(once(first)[0]))
        for entry in Path(cache).iterdir():
            shutil.rmtree(entry) if entry.is_dir() else entry.unlink()
        yield Figure(
            "`nx-hypercom compile`", seconds(once(partial(run, "-m", "nx_hypercom", "compile"))[0])
        )
        for case, call in cases.items():
            yield within(f"{case}: whole process, afterwards", timed(call, warm=False)[0], 4)
