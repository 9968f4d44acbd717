"""Dask: communities and cores from Parquet, and bootstraps beside threads."""

import contextlib
import multiprocessing
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from typing import Any
from unittest import mock

import joblib
import numpy as np

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure, once, peak_mb, seconds, timed

_SIZE, _DEGREE, _FILE_ROWS = 500, 20, 2_000_000
_PRIME = 7_654_327
_IGRAPH = """
import sys, igraph, pandas
graph = igraph.Graph.DataFrame(pandas.read_parquet(sys.argv[1]), directed=False).simplify()
graph.community_leiden("modularity")
"""


def _start_cluster(**options: Any) -> Any:
    from distributed import Client

    local = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    client = Client(**local, **options)
    client.run(hc.detect_hyperbolic_communities, hc.hygen_graph(3, output="csr", seed=1), seed=1)
    return client


def _write_files(folder: Path, part: int, n_rows: int) -> None:
    """Rows in random order. Four in five lie inside a community, mostly at its first ranks.

    The ids are scrambled, so that those of one community are not close to each other.
    """
    import pandas as pd

    rng, n, share = np.random.default_rng(part), 2 * n_rows // _DEGREE, 2 * _FILE_ROWS // _DEGREE
    source = rng.integers(n, size=_FILE_ROWS)
    inside = source // _SIZE * _SIZE + (_SIZE * rng.random(_FILE_ROWS) ** 3).astype(int)
    target = np.where(rng.random(_FILE_ROWS) < 0.8, inside, rng.integers(n, size=_FILE_ROWS))
    nodes = np.arange(part * share, (part + 1) * share)
    tables = {
        "edges": {"source": source * _PRIME % n, "target": target * _PRIME % n},
        "groups": {"node": nodes * _PRIME % n, "community": nodes // _SIZE},
    }
    for name, columns in tables.items():
        (folder / name).mkdir(exist_ok=True)
        pd.DataFrame(columns).to_parquet(folder / name / f"{part}.parquet")


@contextlib.contextmanager
def _make_files(millions: int) -> Iterator[Path]:
    """In other processes, whose memory does not count."""
    with tempfile.TemporaryDirectory() as name:
        write = partial(_write_files, Path(name), n_rows=millions * 10**6)
        with multiprocessing.get_context("spawn").Pool(2) as pool:
            pool.map(write, range(millions * 10**6 // _FILE_ROWS))
        yield Path(name)


def _fit(folder: Path, given: bool) -> Any:
    """Communities that are not given are found, and the result is then written too."""
    import dask.dataframe as dd

    groups = dd.read_parquet(folder / "groups") if given else None
    fit = hc.fit_distributed(dd.read_parquet(folder / "edges"), groups, seed=1)
    if not given:
        fit.to_parquet(folder / "cores", overwrite=True)
    return fit


def _run_program(*words: Any) -> tuple[float, float]:
    """The seconds and the peak megabytes of a Python process."""
    start = time.perf_counter()
    process = subprocess.Popen([sys.executable, *words], stdout=subprocess.DEVNULL)
    _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise RuntimeError(f"{words} failed")
    return time.perf_counter() - start, usage.ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def _run_command(folder: Path) -> tuple[float, float]:
    words = "fit", folder / "edges", "--nodes", folder / "nodes.parquet", "--quiet"
    return _run_program("-m", "nx_hypercom", *words)


def communities_and_cores() -> Iterator[Figure]:
    rates = []
    for millions in (10, 30, 100):
        with _make_files(millions) as folder:
            with _start_cluster(memory_limit="3GB"):
                taken, fit = once(partial(_fit, folder, False))
                count = len(fit.communities)
            in_memory, megabytes = _run_command(folder)
        rates.append(taken / millions)
        yield Figure(
            f"{millions} million rows to {count:,} communities and their cores",
            f"{seconds(taken)}, or {rates[-1]:.2f} s a million; client {peak_mb():,.0f} MB",
            f"in memory: {seconds(in_memory)}, {megabytes:,.0f} MB",
            "600 s; linear; 1,000 MB",
            taken <= 600 and peak_mb() < 1000 and rates[-1] < 1.3 * rates[0],
        )


def given_communities() -> Iterator[Figure]:
    import dask.dataframe as dd
    from distributed import wait

    def shuffle(folder: Path) -> None:
        wait(dd.read_parquet(folder / "edges").shuffle("source", ignore_index=True).persist())

    for millions in (10, 30):
        with _make_files(millions) as folder, _start_cluster(memory_limit="3GB"):
            theirs = timed(partial(shuffle, folder), 3, warm=False)[0]
            ours, fit = timed(partial(_fit, folder, True), 3, warm=False)
            count = len(fit.communities)
        peer = f"one Dask shuffle: {seconds(theirs)} ({ours / theirs:.1f} times)"
        case = f"{millions} million rows and {count:,} given communities to cores"
        yield Figure(case, seconds(ours), peer, "4 times", ours <= 4 * theirs)


def modularity() -> Iterator[Figure]:
    """With a low limit for one worker, so that most levels are found on the cluster."""
    import dask.dataframe as dd
    import networkx as nx
    import pandas as pd

    from nx_hypercom.cluster import partition

    graphs = {"com-dblp": partial(data.graph, "com-dblp")}
    for mixing in (0.2, 0.4, 0.6):
        graphs[f"LFR, mixing {mixing}"] = partial(data.lfr_graph, 500_000, mixing)
    with _start_cluster():
        for name, make in graphs.items():
            G, scores = make(), []
            ends = map(G.node_table.take, G.edges_once()[:2])
            edges = pd.DataFrame(dict(zip(("source", "target"), ends, strict=True)))
            for limit in (partition.ENTRIES_ON_A_WORKER, 100_000):
                with mock.patch.object(partition, "ENTRIES_ON_A_WORKER", limit):
                    found = hc.partition_distributed(dd.from_pandas(edges, 4), seed=1).compute()
                groups = found.groupby("community").node.agg(set)
                scores.append(nx.community.modularity(G, groups))
            theirs = nx.community.modularity(G, hc.leiden_communities(G, seed=1))
            yield Figure(
                f"modularity on {name}, {len(edges) / 1e6:.1f} million edges",
                f"{scores[0]:.4f}; with 50 times less on one worker {scores[1]:.4f}",
                f"Leiden in memory: {theirs:.4f}",
                "within 0.01",
                min(scores) >= theirs - 0.01,
            )


def command_line() -> Iterator[Figure]:
    with _make_files(10) as folder:
        ours, megabytes = _run_command(folder)
        theirs, their_megabytes = _run_program("-c", _IGRAPH, folder / "edges")
    yield Figure(
        "`nx-hypercom fit`, 10 million rows from Parquet to a node table in Parquet",
        f"{seconds(ours)}, {megabytes:,.0f} MB",
        f"igraph loads and clusters: {seconds(theirs)} ({theirs / ours:.1f}×), "
        f"{their_megabytes:,.0f} MB",
        "a third of the time; less memory",
        3 * ours <= theirs and megabytes < their_megabytes,
    )


def bootstraps() -> Iterator[Figure]:
    G = hc.hygen_graph(2000, size=20, core=0.2, tail=0.1, density_out=0, output="csr", seed=1)
    model = hc.fit_hyperbolic_communities(G, G.graph["partition"])
    with _start_cluster():
        for method in (hc.likelihood_ratio_test, hc.core_stability):
            call = partial(method, model, n_samples=39, seed=1)
            threads = timed(call, 3)[0]
            with joblib.parallel_config(backend="dask"):
                ours = timed(call, 3)[0]
            peer = f"on threads: {seconds(threads)} ({ours / threads:.1f} times)"
            case = f"`{method.__name__}` of 2,000 small communities on Dask"
            yield Figure(case, seconds(ours), peer, "1.5 times", ours <= 1.5 * threads)
