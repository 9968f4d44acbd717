"""The criteria by name, and which of them suits a graph."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from nx_hypercom.algorithms.modularity.multilevel import leiden
from nx_hypercom.containers.arrays import Ids, as_ids
from nx_hypercom.detect.criteria.degree_corrected import DegreeCorrected
from nx_hypercom.detect.criteria.planted_partition import PlantedPartition
from nx_hypercom.detect.criteria.shape_based.criterion import ShapeBased
from nx_hypercom.detect.search.criterion import Criterion
from nx_hypercom.detect.search.optimiser import PartitionSearch, optimise
from nx_hypercom.detect.search.task import Task
from nx_hypercom.fit.fitting import fit_cover
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.graph.cover import Cover
from nx_hypercom.models.codes.counts import BIT
from nx_hypercom.models.codes.simple_graph import simple_graph_cost
from nx_hypercom.models.kind import PLAIN, Kind
from nx_hypercom.models.network import Network
from nx_hypercom.utils.errors import check_choice

_CLASSES: list[type[Criterion[Any]]] = [DegreeCorrected, ShapeBased, PlantedPartition]
CRITERIA = {each.name: each for each in _CLASSES}
_DOMINANT = 0.9  # with this share of the internal edges, a community leaves the graph undivided


def check_criterion(name: str, kind: Kind = PLAIN) -> str:
    check_choice("criterion", name, ("auto", *CRITERIA))
    if name != "auto" and kind != PLAIN and CRITERIA[name].is_description_length:
        raise ValueError(
            f"criterion={name!r} is not defined for a {kind} graph; use {PlantedPartition.name!r}"
        )
    return name


def search_network(network: Network, name: str, start: Ids, task: Task) -> PartitionSearch[Any]:
    """Search under the named criterion, or with "auto" under the one that suits the graph."""

    def search(criterion: Criterion[Any]) -> PartitionSearch[Any]:
        return optimise(criterion, start, task.spawn(_CLASSES.index(type(criterion))))

    if network.outline.kind != PLAIN or name not in ("auto", ShapeBased.name):
        return search(CRITERIA.get(name, PlantedPartition)(network, task.n_jobs)).prune()
    by_degrees = search(DegreeCorrected(network, task.n_jobs))
    shorter = search(ShapeBased(network, task.n_jobs, rival=by_degrees, may_give_up=name == "auto"))
    if name != "auto":
        return shorter.prune()
    if by_degrees.best.cost < shorter.best.cost:
        shorter = by_degrees
    return _divide_giant(shorter.prune(), start, task)


def _divide_giant(search: PartitionSearch[Any], start: Ids, task: Task) -> PartitionSearch[Any]:
    """Try a planted partition within a community, or the rest, that has nearly all internal edges.

    The description lengths miss weak groups, and in a dense graph mostly describe the degrees.
    """
    found, network = search.best, search.criterion.network
    rest = network.subgraph(np.flatnonzero(found.membership < 0))
    edges, membership = np.append(rest.outline.n_edges, found.edges), found.membership.copy()
    if edges.max() < _DOMINANT * edges.sum():
        return search
    giant = edges.argmax() - 1
    members = np.flatnonzero(membership == giant)
    pieces = search_network(
        network.subgraph(members), PlantedPartition.name, start[members], task
    ).best
    if len(pieces) <= int(giant >= 0):
        return search
    membership[members] = np.where(pieces.membership >= 0, pieces.membership + len(found), -1)
    planted = PlantedPartition(network, task.n_jobs)
    planted.estimate_parameters(membership)
    return PartitionSearch(planted, planted.evaluate(membership), task)


def find_leiden_start(network: Network, task: Task) -> Ids:
    """On a large graph one round is enough, since the search goes on from there."""
    return as_ids(leiden(network.to_weighted(), task.root, n_jobs=task.n_jobs, least_rounds=1))


def choose_criterion(
    network: Network, name: str, cover: Cover, n_jobs: int | None
) -> Criterion[Any]:
    """The named criterion, or with "auto" the one that suits communities that are given."""
    if name != "auto" or network.outline.kind != PLAIN:
        return CRITERIA.get(name, PlantedPartition)(network, n_jobs)
    membership = cover.first_membership(len(network.links))
    lengths: list[Criterion[Any]] = [DegreeCorrected(network, n_jobs), ShapeBased(network, n_jobs)]
    costs = [criterion.evaluate(membership).cost for criterion in lengths]
    if min(costs) < simple_graph_cost(network.outline.degrees):
        return lengths[int(np.argmin(costs))]
    return PlantedPartition(network, n_jobs)


def name_scale(name: str, kind: Kind) -> str:
    """What `measure_gains` measures by: a criterion, or "description_length"."""
    if kind == PLAIN and (name == "auto" or CRITERIA[name].is_description_length):
        return "description_length"
    return PlantedPartition.name if name == "auto" else name


def measure_gains(network: Network, name: str, models: Sequence[HyperbolicModel]) -> list[float]:
    """The bits that each model gains over no communities, all on one scale.

    Of the description lengths, each model gets its shorter one. Another criterion takes its
    parameters from the first model.
    """
    name = name_scale(name, network.outline.kind)
    if name not in CRITERIA or not (network.outline.n_edges and models):
        none = fit_cover(network, Cover.from_membership(np.zeros(0))).description_length
        return [none - model.description_length for model in models]
    criterion = CRITERIA[name](network)
    memberships = [model.list_homes() for model in models]
    criterion.estimate_parameters(memberships[0])
    none = criterion.evaluate_none().cost
    return [(none - criterion.evaluate(membership).cost) / BIT for membership in memberships]
