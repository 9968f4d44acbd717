"""Reading graphs."""

import tempfile
import tracemalloc
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import networkx as nx
import numpy as np

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure, once, seconds, timed


def dblp() -> Iterator[Figure]:
    path = data.path(data.GRAPHS["com-dblp"])
    ours = timed(partial(hc.read_graph, path, output="csr"))[0]
    peer = f"networkx's read_edgelist: {seconds(once(partial(nx.read_edgelist, path))[0])}"
    yield Figure("com-dblp, gzipped, into CSR", seconds(ours), peer, "1.5 s", ours <= 1.5)


def _cost(row: str, edges: int) -> tuple[float, float]:
    """The seconds and the peak megabytes that reading a random edge list takes."""
    ends = np.random.default_rng(1).integers(edges // 5, size=(edges, 2))
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder, "edges.txt"), ends, row)
        time_taken = timed(partial(hc.read_graph, path, output="csr"), 1)[0]
        tracemalloc.start()
        hc.read_graph(path, output="csr")
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
    return time_taken, peak / 1e6


def scaling() -> Iterator[Figure]:
    for kind, row, edges in (("numbers", "%d %d", 1_000_000), ("names", "u%d,u%d", 200_000)):
        small, large = _cost(row, edges), _cost(row, 10 * edges)
        yield Figure(
            f"{edges:,} rows of {kind}; ten times as many",
            "; ".join(f"{seconds(time_taken)}, {mb:,.0f} MB" for time_taken, mb in (small, large)),
            "",
            "about ten times: at most 15",
            max(np.divide(large, small)) <= 15,
        )
