"""Read a graph from a file."""

from typing import Any

from nx_hypercom.graph.convert import check_output, from_csr
from nx_hypercom.io.edge_list import read_edge_list
from nx_hypercom.io.text import Source, read_text


def read_graph(
    path: Source,
    *,
    output: str = "networkx",
    directed: bool | None = None,
    weight: int | str | None = "auto",
    delimiter: str | None = None,
    header: bool | None = None,
    encoding: str | None = None,
) -> Any:
    """Read an edge list, compressed or not.

    Parameters
    ----------
    path : path, open file, or "-" for standard input
    output : {"networkx", "igraph", "scipy", "csr"}
    directed : bool, optional
    weight : "auto", column name, column number from 1, or None
    delimiter, header, encoding : optional
        Found from the file unless given.
    """
    check_output(output)
    text = read_text(path, encoding)
    return from_csr(read_edge_list(text, bool(directed), weight, delimiter, header), output)
