"""Recognise correlation matrices, whose entries have errors that depend on each other."""

import numpy as np

from nx_hypercom.models.network import Outline
from nx_hypercom.models.ranked import RankedCover

_LEAST_MEDIAN = 0.05  # any matrix of smaller weights is positive definite
_MOST_MEMBERS = 500  # that are examined
_ROUNDING = 0.1  # how far rounded correlations may push an eigenvalue below zero
CHANCE_GROUPS = (
    "The weights look like correlations. If the observations are not several times as many as the "
    "nodes, even noise can have communities that pass the test against chance."
)


def holds_signed_correlations(outline: Outline) -> bool:
    """Whether a dense graph had weights of both signs, all within 1."""
    return _may_hold_correlations(outline) and any("negative" in text for text in outline.ignored)


def _may_hold_correlations(outline: Outline) -> bool:
    weights, kind = outline.weights, outline.kind
    if weights is None or not kind.weighted or kind.two_sided:
        return False
    return 4 * outline.n_edges > int(outline.n_pairs) and float(weights.values.max()) <= 1 + 1e-6


def holds_correlations(ranked: RankedCover, outline: Outline) -> bool:
    """Positive weights count too, if those of the largest community are positive semidefinite."""
    if holds_signed_correlations(outline):
        return True
    if (weights := outline.weights) is None or not _may_hold_correlations(outline):
        return False
    if weights.median < _LEAST_MEDIAN or not len(ranked):
        return False
    largest = int(ranked.sizes.argmax())
    own = ranked.part(range(largest, largest + 1))
    (early, late), size = own.edge_slots(), min(len(own.vertices), _MOST_MEMBERS)
    matrix, kept = np.eye(size), late < size
    matrix[late[kept], early[kept]] = weights.restore(own.weights[kept])
    return size > 2 and bool(np.linalg.eigvalsh(matrix)[0] > -_ROUNDING)
