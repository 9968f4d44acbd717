"""Reading graphs."""

import contextlib
import io
import tempfile
import warnings
from collections.abc import Callable, Iterator
from functools import partial
from itertools import product
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure, once, seconds, timed


def dblp() -> Iterator[Figure]:
    path = data.path(data.GRAPHS["com-dblp"])
    ours = timed(partial(hc.read_graph, path, output="csr"))[0]
    peer = f"networkx's read_edgelist: {seconds(once(partial(nx.read_edgelist, path))[0])}"
    yield Figure("com-dblp, gzipped, into CSR", seconds(ours), peer, "1.5 s", ours <= 1.5)


def _by_pandas(path: Path) -> None:
    frame = pd.read_csv(path, header=None)
    pd.factorize(pd.concat([frame[0], frame[1]]))


def _times(row: str, edges: int) -> tuple[float, float]:
    """Our seconds and those of pandas on a random edge list, the best of runs taken in turn."""
    ends = np.random.default_rng(1).integers(edges // 5, size=(edges, 2))
    with tempfile.TemporaryDirectory() as folder:
        np.savetxt(path := Path(folder, "edges.csv"), ends, row)
        readers = partial(hc.read_graph, path, output="csr"), partial(_by_pandas, path)
        ours, theirs = np.min([[once(read)[0] for read in readers] for _ in range(5)], axis=0)
    return ours, theirs


def scaling() -> Iterator[Figure]:
    kinds = {"names": "u%d,u%d", "quoted names": '"u %d","u %d"', "numbers": "%d,%d"}
    for kind, row in kinds.items():
        small, (ours, theirs) = _times(row, 200_000), _times(row, 2_000_000)
        growth, peer = ours / small[0], theirs / small[1]
        named = kind != "numbers"
        yield Figure(
            f"2 million rows of {kind} into CSR",
            seconds(ours),
            f"pandas' `read_csv` and `factorize`: {seconds(theirs)}",
            "twice that" if named else "",
            ours <= 2 * theirs if named else None,
        )
        yield Figure(
            f"the same over 200,000 rows of {kind}",
            f"{growth:.1f} times",
            f"pandas: {peer:.1f} times",
            "1.3 times that" if named else "",
            growth <= 1.3 * peer if named else None,
        )


def long_lines() -> Iterator[Figure]:
    """Lines that repeat a few characters, on which a careless pattern takes quadratic time."""
    starts = [
        "",
        "a,b\n",
        "source,target,weight\na,b,",
        "#",
        "*Vertices 2\n1 ",
        "dl n=2 ",
        "graph [ ",
    ]
    units = [" ", "1", "'", '"', '""', "A", "(", "np.", "%\n", "<!--", "[", "1:", " {'a", ",{'"]
    worst = {}
    for size in (20_000, 80_000):
        times = []
        for start, unit, read in product(starts, units, (hc.read_graph, hc.read_communities)):
            text = io.StringIO(start + unit * (size // len(unit)) + "x")
            with warnings.catch_warnings(action="ignore"):
                times.append(once(partial(_read_or_refuse, read, text))[0])
        worst[size] = max(times)
    ours = " and ".join(map(seconds, worst.values()))
    case = f"the slowest of {len(times)} awkward lines, at 20,000 and 80,000 characters"
    yield Figure(case, ours, "", "linear", worst[80_000] < 8 * worst[20_000])


def _read_or_refuse(read: Callable[[Any], Any], text: io.StringIO) -> None:
    with contextlib.suppress(ValueError):
        read(text)
