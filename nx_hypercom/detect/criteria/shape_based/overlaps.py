"""Let nodes join further communities.

Each community adds a rate to the pairs in its area, and a pair is an edge with probability
1 − exp(−sum of rates). So a node gains little from edges that its other communities explain.
"""

import math

import numpy as np

from nx_hypercom.containers.arrays import Ints
from nx_hypercom.containers.pairs import pair_ends, pair_keys
from nx_hypercom.detect.criteria.shape_based.joining import (
    areas_against,
    best_of_rows,
    joining_gains,
)
from nx_hypercom.detect.search.task import Task
from nx_hypercom.fit.fitting import fit_cover
from nx_hypercom.fit.method import Method
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph

_LEAST_GAIN = 1e-4  # the least relative gain after which another round is tried
_HALVINGS = 6  # of a round's changes, before it is given up


def add_overlaps(graph: CSRGraph, cover: Cover, method: Method, task: Task) -> Cover:
    """Add and take back memberships, round after round, while the description gets shorter."""
    model = fit_cover(graph, cover, method, n_jobs=task.n_jobs)
    while len(cover) > 1:
        held = pair_keys(cover.owners(), cover.members)
        changes = _changes(graph, model, held)
        for _ in range(_HALVINGS):
            task.advance()
            if not len(changes):
                return cover
            proposed = _apply_changes(held, changes)
            refitted = fit_cover(graph, proposed, method, n_jobs=task.n_jobs)
            if refitted.description_length < model.description_length:
                break
            changes = changes[: len(changes) // 2]
        else:
            return cover
        gain = 1 - refitted.description_length / model.description_length
        cover, model = proposed, refitted
        if gain < _LEAST_GAIN:
            break
    return cover


def _apply_changes(held: Ints, changes: Ints) -> Cover:
    """Add or take back the memberships in `changes`, but leave no node without any."""
    after = np.setxor1d(held, changes, assume_unique=True)
    stranded = ~np.isin(pair_ends(held)[1], pair_ends(after)[1])
    owners, nodes = pair_ends(np.append(after, held[stranded]))
    kept, owners = np.unique(owners, return_inverse=True)
    return Cover.from_pairs(owners, nodes, len(kept))


def _changes(graph: CSRGraph, model: HyperbolicModel, held: Ints) -> Ints:
    """The memberships to add or take back, as keys like `held`, the surest first."""
    parts = model.parts()
    regions, n = parts.regions, len(graph)
    background = (regions.edges[-1] + 0.5) / (regions.pairs[-1] + 1)
    table = joining_gains(
        graph, areas_against(parts.ranked, parts.fits, background), overlapping=True
    )
    keys = pair_keys(table.col, table.row)
    is_held = np.isin(keys, held, assume_unique=True)
    covered = np.bincount(parts.ranked.nodes, minlength=n) > 0
    gains = table.data - math.log(n)  # a further membership costs the naming of its node
    first = (best_of_rows(table)[table.row] == table.col) & covered[table.row]
    wanted = first | (gains > 0)
    changed = wanted != is_held
    return keys[changed][np.argsort(-np.where(wanted, gains, -gains)[changed], kind="stable")]
