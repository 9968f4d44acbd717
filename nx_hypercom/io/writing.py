"""Write edge lists and communities that the readers open again."""

import os
from collections.abc import Collection, Iterable
from typing import Any

import numpy as np

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.io.formats.foreign import SUFFIXES
from nx_hypercom.io.formulas import CSV_SUFFIXES, choose_guard
from nx_hypercom.tables.text import suffix_of

# An edge list cannot show a node without edges, so a comment does; CSV has no comments.
ISOLATED = "# isolated nodes:"
GRAPH_SUFFIXES = (".gexf", ".graphml", ".gml")  # the formats that hold attributes of nodes
_CHUNK = 100_000
_FORMATS = ".json .gml .graphml .gexf .xml .net .paj .clu .mtx .npz .graph .metis .sif .adjlist"
_FORMATS += " .parquet .xlsx .xls .mat .csv .tsv .png .svg .jpg .jpeg"
_FORMATS += " .pq .jsonl .ndjson .orc .avro .ipc .npy .xlsm .db .duckdb .dta .sav"


def misleading_suffix(path: Any, honest: Collection[str]) -> str | None:
    """The ending of `path`, if it promises a format other than the `honest` ones."""
    suffix = suffix_of(os.fspath(path))
    return suffix if suffix in {*_FORMATS.split(), *SUFFIXES} - set(honest) else None


def delimiter_for(path: str, default: str = "\t") -> str:
    return {".csv": ",", ".tsv": "\t"}.get(suffix_of(path), default)


def write_edge_list(graph: CSRGraph, stream: Any, path: str) -> None:
    """Write an undirected graph whose nodes are indices to a binary file: CSV, or SNAP's style."""
    delimiter, is_csv = delimiter_for(path), suffix_of(path) in CSV_SUFFIXES
    isolated = list(map(str, np.flatnonzero(np.diff(graph.indptr) == 0).tolist()))
    if is_csv:
        stream.write(f"source{delimiter}target\n".encode())
    else:
        stream.write(f"# Nodes: {len(graph)} Edges: {graph.number_of_edges()}\n".encode())
        stream.write(f"{ISOLATED} {' '.join(isolated)}\n".encode() * bool(isolated))
    edges = np.column_stack(graph.edges_once()[:2])
    for start in range(0, len(edges), _CHUNK):
        chunk = edges[start : start + _CHUNK]
        stream.write(f"%d{delimiter}%d\n".encode() * len(chunk) % tuple(chunk.ravel().tolist()))
    if is_csv:
        stream.write("".join(f"{node}{delimiter}\n" for node in isolated).encode())


def write_communities(
    groups: Iterable[Iterable[Any]], stream: Any, path: str, guard_formulas: bool = True
) -> None:
    """Write one community a line to a binary file."""
    guard, delimiter = choose_guard(path, guard_formulas), delimiter_for(path)
    for group in groups:
        stream.write(delimiter.join(quoted(guard(str(node))) for node in group).encode() + b"\n")


def quoted(text: str) -> str:
    """A cell that no separator and no comment sign can cut."""
    return text if text.isalnum() and text != "NA" else '"' + text.replace('"', '""') + '"'
