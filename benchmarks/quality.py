"""Agreement with known labels."""

from collections.abc import Iterable
from typing import Any

import igraph as ig
import numpy as np

import nx_hypercom as hc


def nmi(first: Any, second: Any) -> float:
    numbered = (np.unique(labels, return_inverse=True)[1].tolist() for labels in (first, second))
    return ig.compare_communities(*numbered, "nmi")


def labels_of(nodes: Iterable[Any], communities: Iterable[Iterable[Any]]) -> list[int]:
    """A label for each node; a node left out is a cluster of its own."""
    label = {node: position for position, members in enumerate(communities) for node in members}
    return [label.get(node, -1 - position) for position, node in enumerate(nodes)]


def score_ami(found: Any, labels: dict[Any, int]) -> float:
    numbers = np.unique(labels_of(labels, found), return_inverse=True)[1]
    return hc.agreement(numbers, np.array(list(labels.values()))).ami
