"""What Pajek and METIS share: their nodes are the numbers from 1 to a stated count."""

import math
from typing import Any

import numpy as np

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.inputs.merging import merged_graph
from nx_hypercom.tables.cells import number_of
from nx_hypercom.tables.text import Text
from nx_hypercom.utils.errors import brief


def node_at(text: Text, cell: str, n: int, line: int, first: int = 1) -> int:
    if not (cell.isdecimal() and len(cell) < 20 and 0 <= int(cell) - first < n):
        numbers = f"from {first} to {n + first - 1}"
        raise text.error(f"a node must be a number {numbers}, not {brief(cell)}", line)
    return int(cell) - first


def weight_at(text: Text, cell: str, line: int) -> float:
    if not math.isfinite(value := number_of(cell)):
        raise text.error(f"a weight must be a finite number, not {brief(cell)}", line)
    return value


def numbered_graph(
    text: Text,
    labels: list[Any],
    edges: list[tuple[int, int, float]],
    weighted: bool,
    directed: bool,
) -> CSRGraph:
    sources, targets, weights = np.array(edges, float).reshape(-1, 3).T
    ends = sources.astype(np.int32), targets.astype(np.int32)
    return merged_graph(text, NodeTable(labels), *ends, weights if weighted else None, directed)
