"""Write edge lists and communities that the readers open again."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from nx_hypercom.graph.csr import CSRGraph

# An edge list cannot show a node without edges, so a comment does.
ISOLATED = "# isolated nodes:"
_CHUNK = 100_000


def write_edge_list(graph: CSRGraph, stream: Any) -> None:
    """Write an undirected graph whose nodes are indices to a binary file, in SNAP's style."""
    stream.write(f"# Nodes: {len(graph)} Edges: {graph.number_of_edges()}\n".encode())
    isolated = np.flatnonzero(np.diff(graph.indptr) == 0)
    if len(isolated):
        stream.write(f"{ISOLATED} {' '.join(map(str, isolated.tolist()))}\n".encode())
    edges = np.column_stack(graph.edges_once()[:2])
    for start in range(0, len(edges), _CHUNK):
        chunk = edges[start : start + _CHUNK]
        stream.write(b"%d\t%d\n" * len(chunk) % tuple(chunk.ravel().tolist()))


def write_communities(groups: Iterable[Iterable[Any]], stream: Any) -> None:
    """Write one community a line to a binary file."""
    for group in groups:
        cells = (
            text if text.isalnum() else '"' + text.replace('"', '""') + '"'
            for text in map(str, group)
        )
        stream.write("\t".join(cells).encode() + b"\n")
