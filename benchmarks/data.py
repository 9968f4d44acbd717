"""The public data sets, found through HYPERCOM_DATA."""

import multiprocessing
import os
import tempfile
from pathlib import Path
from typing import Any

import numpy as np

import nx_hypercom as hc
from benchmarks.measure import Skipped

GRAPHS = {
    "ca-grqc": "ca-grqc/ca-GrQc.txt.gz",
    "com-dblp": "com-dblp/com-dblp.ungraph.txt.gz",
    "email-enron": "email-enron/email-Enron.txt.gz",
    "email-eu-core": "email-eu-core/email-Eu-core.txt",
    "facebook": "facebook/facebook_combined.txt.gz",
}


def path(name: str) -> Path:
    folder = os.environ.get("HYPERCOM_DATA")
    if not folder or not Path(folder, name).exists():
        raise Skipped(f"needs $HYPERCOM_DATA/{name}")
    return Path(folder, name)


def graph(name: str, output: str = "csr") -> Any:
    return hc.read_graph(path(GRAPHS[name]), output=output)


def dblp_communities() -> list[list[Any]]:
    return hc.read_communities(path("com-dblp/com-dblp.top5000.cmty.txt.gz"))


def labelled_network(name: str, **options: Any) -> tuple[Any, dict[Any, int]]:
    """A networkx graph of the folder "networks", and the group of each node that has one."""
    G = hc.read_graph(path(f"networks/{name}.edges.gz"), **options)
    groups = hc.read_communities(path(f"networks/{name}.labels.gz"))
    return G, {node: at for at, group in enumerate(groups) for node in group if node in G}


def large_lfr(n: int = 1_000_000, mixing: float = 0.4) -> tuple[Any, Any]:
    """The edges and the communities of an LFR graph, made once and kept."""
    file = Path(tempfile.gettempdir(), f"hypercom-lfr-{n}-{mixing}.npz")
    if not file.exists():  # in another process, whose memory does not count
        with multiprocessing.get_context("spawn").Pool(1) as pool:
            pool.apply(_write_large_lfr, [file, n, mixing])
    with np.load(file) as saved:
        return saved["edges"], saved["membership"]


def lfr_graph(n: int, mixing: float) -> Any:
    return hc.CSRGraph.from_edges(hc.NodeTable(range(n)), *large_lfr(n, mixing)[0].T)


def _write_large_lfr(file: Path, n: int, mixing: float) -> None:
    import networkit as nk

    nk.setNumberOfThreads(1)
    nk.setSeed(1, False)
    generator = nk.generators.LFRGenerator(n)
    generator.generatePowerlawDegreeSequence(20, 500, -2)
    generator.generatePowerlawCommunitySizeSequence(50, 2000, -1)
    generator.setMu(mixing)
    generator.run()
    edges = np.fromiter(generator.getGraph().iterEdges(), np.dtype((np.int32, 2)))
    np.savez(file, edges=edges, membership=generator.getPartition().getVector())
