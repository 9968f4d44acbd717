"""The edges of an igraph graph as two arrays.

igraph's Python interface hands over a tuple for each edge, which takes as long as fitting all
cores. So the arrays are copied from its C structure, whose address it gives out for ctypes. With
another version or layout than the known ones, the tuples are read.
"""

import ctypes
import sys
from itertools import chain
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Ids, as_ids

_KNOWN_VERSIONS = ("0.10.", "1.")  # of the C library; older ones kept the nodes as floats


class _Vector(ctypes.Structure):
    _fields_ = tuple((name, ctypes.c_size_t) for name in ("begin", "capacity_end", "end"))


class _GraphHead(ctypes.Structure):
    """The first fields of igraph_t, in igraph_datatype.h."""

    _fields_ = (
        ("n", ctypes.c_int64),
        ("directed", ctypes.c_bool),
        ("sources", _Vector),
        ("targets", _Vector),
    )


def read_edge_ends(graph: Any) -> tuple[Ids, Ids]:
    """As `get_edgelist` gives them: in the order of the edges, undirected from the lower node."""
    if graph.ecount() and (ends := copy_from_c(graph)) is not None:
        return ends
    flat = np.fromiter(chain.from_iterable(graph.get_edgelist()), np.int32, 2 * graph.ecount())
    return flat[0::2], flat[1::2]


def copy_from_c(graph: Any) -> tuple[Ids, Ids] | None:
    """None unless the structure agrees with what the Python interface says of the graph."""
    version = getattr(sys.modules["igraph"], "__igraph_version__", "")
    if not version.startswith(_KNOWN_VERSIONS) or not hasattr(graph, "_raw_pointer"):
        return None
    head, size = _GraphHead.from_address(graph._raw_pointer()), 8 * graph.ecount()
    vectors = head.sources, head.targets
    found = head.n, head.directed, *(vector.end - vector.begin for vector in vectors)
    if found != (graph.vcount(), graph.is_directed(), size, size) or size >= 2**31:
        return None  # ctypes copies less than 2 GiB
    u, v = (as_ids(np.frombuffer(ctypes.string_at(own.begin, size), np.int64)) for own in vectors)
    if not graph.is_directed():
        u, v = np.minimum(u, v), np.maximum(u, v)
    return (u, v) if (u[-1], v[-1]) == graph.es[len(u) - 1].tuple else None
