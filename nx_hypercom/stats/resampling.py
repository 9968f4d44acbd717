"""Draw communities from a null model, or thin their edges, and rank them again."""

from collections.abc import Callable, Hashable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Array, Ids, Ints, as_ids, as_ints
from nx_hypercom.containers.random import Stream
from nx_hypercom.fit.method import Method
from nx_hypercom.fit.ranking import rank_subgraphs
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.graph.subgraphs import Subgraphs
from nx_hypercom.models.kind import PLAIN, Kind
from nx_hypercom.models.ranked import NO_WEIGHTS, RankedCover
from nx_hypercom.models.sampling import draw_by_density, draw_uniformly
from nx_hypercom.models.shape import HyperbolicShape
from nx_hypercom.runtime.interpreter import finishing_small_work
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.runtime.memory import check_fits
from nx_hypercom.runtime.parallel import parallel_map

_TASK_SIZE = 100_000  # nodes and edges drawn and fitted together


class Sampling(NamedTuple):
    """How a test draws and fits its random graphs."""

    method: Method
    n_samples: int
    root: int
    n_jobs: int | None
    progress: bool

    def check_memory(self, work: Ints) -> None:
        """`work` holds the nodes and edges of each community."""
        size = float(work.sum()) * self.n_samples / 200
        check_fits(size, f"n_samples={self.n_samples:,}", "draw fewer")

    def map_draws(self, function: Callable[[Any, Stop], Any], draws: list[Any], work: Ints) -> Any:
        size = float(work.sum()) * self.n_samples
        with finishing_small_work(size):
            return parallel_map(
                function,
                draws,
                n_jobs=self.n_jobs,
                progress=self.progress,
                label="drawing null graphs",
                size=size,
            )


class DensityNull(NamedTuple):
    """An undirected shape with one density in its area, and another outside."""

    shape: HyperbolicShape
    area_density: float
    outside_density: float

    def draw(self, count: int, state: Stream, rng: np.random.Generator) -> RankedCover:
        """So many graphs, as the communities of one."""
        ranks, reach = np.arange(self.shape.n, dtype=np.int32), np.tile(self.shape.reach(), count)
        offsets = np.arange(count + 1) * len(ranks)
        edges = draw_by_density(offsets, np.tile(ranks, count), reach, self[1:], state)
        return rank_again(ranks, PLAIN, edges, NO_WEIGHTS, count, rng)


class PermutationNull(NamedTuple):
    """One community's own edges, each with its weight, on pairs that are chosen uniformly.

    An edge and its answer move together.
    """

    community: RankedCover

    def draw(self, count: int, state: Stream, rng: np.random.Generator) -> RankedCover:
        own = self.community
        if own.kind.geometry.directed:
            ends = self._draw_directed(count, rng)
        else:
            floors = own.kind.geometry.find_floors(own.dimensions)
            ends = draw_uniformly(floors, len(own.partners), count, rng)
        early, late = (
            (end + len(own.vertices) * np.arange(count)[:, None]).ravel() for end in ends
        )
        return rank_again(
            own.vertices, own.kind, (early, late), np.tile(own.weights, count), count, rng
        )

    def _draw_directed(self, count: int, rng: np.random.Generator) -> tuple[Array, Array]:
        """Draw unordered pairs of members, and give each a direction at random."""
        own, edges = self.community, np.arange(len(self.community.partners))
        answers, n_members = own.find_answers(), len(own.vertices) // 2
        is_answer = (answers >= 0) & (answers < edges)
        pairs = (np.cumsum(~is_answer) - 1)[np.where(is_answer, answers, edges)]
        drawn = draw_uniformly(np.arange(n_members), int((~is_answer).sum()), count, rng)
        turned = (rng.random(drawn[0].shape) < 0.5)[:, pairs] != is_answer
        first, second = (end[:, pairs] for end in drawn)
        # The senders have the first slots, and each has a mirror among the receivers.
        return np.where(turned, second, first), own.find_mirrors()[np.where(turned, first, second)]


def sample_batches(n_samples: int, nodes_and_edges: int) -> list[range]:
    step = max(1, _TASK_SIZE // max(nodes_and_edges, 1))
    return [range(first, min(first + step, n_samples)) for first in range(0, n_samples, step)]


def renumber_vertices(community: RankedCover) -> RankedCover:
    """One community with its nodes numbered from 0, in the order of their first slots."""
    copies, slots = community.kind.geometry.copies, community.find_member_slots()
    order = np.argsort(community.nodes[slots])
    nodes = order[np.searchsorted(community.nodes[slots][order], community.nodes)]
    return replace(community, vertices=as_ids(copies * nodes + community.vertices % copies))


def rank_again(
    vertices: Ids,
    kind: Kind,
    edges: tuple[Array, Array],
    weights: Ints,
    count: int,
    rng: np.random.Generator,
) -> RankedCover:
    """Rank `count` graphs on these vertices, whose slots are numbered on from one to the next."""
    # Ties in rank go by the order of the slots, which must not give the former ranks away.
    n = len(vertices)
    slot = rng.permuted(np.arange(n * count, dtype=np.int32).reshape(count, n), axis=1).ravel()
    attrs: dict[Hashable, Any] = {"weight": weights} if len(weights) else {}
    graph = CSRGraph.from_edges(
        NodeTable(range(n * count)), slot[edges[0]], slot[edges[1]], edge_attrs=attrs
    )
    members = np.empty_like(slot)
    members[slot] = np.tile(vertices, count)
    cover, weights = (
        Cover(np.arange(count + 1) * n, members),
        as_ints(graph.edge_attrs.get("weight", weights)),
    )
    return rank_subgraphs(Subgraphs(0, cover, graph.indptr, graph.indices, weights), kind)
