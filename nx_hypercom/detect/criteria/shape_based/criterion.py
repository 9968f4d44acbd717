"""The starts, the test against chance and the probabilities of the shape-based criterion."""

from collections.abc import Sequence
from operator import attrgetter
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Ids
from nx_hypercom.detect.criteria.chance import exceeds_copies
from nx_hypercom.detect.criteria.degree_corrected import DegreeCorrected
from nx_hypercom.detect.criteria.shape_based.length import FittedPartition
from nx_hypercom.detect.criteria.shape_based.moves import ShapeMoves
from nx_hypercom.detect.criteria.shape_based.overlaps import add_overlaps
from nx_hypercom.detect.criteria.shape_based.starts import cluster_area, make_stars, shorten_tail
from nx_hypercom.detect.search.optimiser import PartitionSearch
from nx_hypercom.detect.search.task import Task
from nx_hypercom.fit.fitting import fit_cover
from nx_hypercom.fit.method import THESIS_METHOD, Method
from nx_hypercom.graph.cover import Cover
from nx_hypercom.models.codes.degrees import histogram_cost
from nx_hypercom.models.codes.simple_graph import simple_graph_cost
from nx_hypercom.models.network import Network

_NEGLIGIBLE = 1e-9
_cost = attrgetter("cost")


class ShapeBased(ShapeMoves):
    """Suits dense graphs, and cores and tails in noise."""

    name = "shape_based"

    def __init__(
        self,
        network: Network,
        n_jobs: int | None = 1,
        method: Method = THESIS_METHOD,
        rival: PartitionSearch[Any] | None = None,
        may_give_up: bool = False,
    ) -> None:
        """`rival` is the search under another description length, and serves as a start."""
        super().__init__(network, n_jobs, method)
        self.rival, self.may_give_up = rival, may_give_up

    def list_starts(self, start: Ids, task: Task) -> Sequence[FittedPartition]:
        """The rival's result, or stars where hubs rule; none, if the rival suits the graph better.

        Modularity and the degrees cannot see a single core with its periphery. So if the rival has
        found nothing, the shape of the whole graph gives further starts.
        """
        rival, others = self.rival, []
        has_found = rival is not None and rival.best.cost < rival.criterion.evaluate_none().cost
        first = self.evaluate(start if rival is None else rival.best.membership)
        if rival is not None and self.can_move(first):
            first = min(self.evaluate(start), first, key=_cost)
            is_beaten = has_found and rival.best.cost < first.cost
            if is_beaten and self.may_give_up and not first.leaves_noise:
                return []  # nodes have edges inside and outside in proportion
        if not self.can_move(first):
            stars = make_stars(self.graph)
            if (np.repeat(stars, self.degrees) == stars[self.graph.indices]).mean() > 0.5:
                others.append(self.evaluate(stars))
        if has_found:
            return [first, *others]
        whole = self.evaluate(np.where(self.degrees > 0, 0, -1))
        in_area = self.evaluate(cluster_area(self, whole, task.root))
        return [first, *others, whole, shorten_tail(self, whole), in_area]

    def beats_chance(self, partition: FittedPartition, task: Task) -> bool:
        """Whether the gain is clear, or one shape fits the graph better than its rewired copies.

        One shape is nearly fixed by its degrees, and so is their histogram by the shape. A real
        one may thus lose to the degrees by a little, and a false one may win by a little. A shape
        without any noise, such as a star, is the only graph with its degrees. It counts too.
        """
        margin = histogram_cost(self.degrees) if len(partition) == 1 else 0.0
        if partition.cost + margin <= simple_graph_cost(self.degrees):
            return True
        return exceeds_copies(self.network, _fit_one_shape, task, if_all_equal=True)

    def add_overlaps(self, cover: Cover, method: Method, task: Task) -> Cover:
        return add_overlaps(self.network.links, cover, method, task)

    def estimate_probabilities(self, cover: Cover, method: Method, task: Task) -> sp.csr_array:
        """Each node's normalised scores, while all others keep their communities and ranks."""
        given = cover.first_membership(len(self.graph))
        moves = ShapeBased(self.network, self.n_jobs, method)
        partition = moves.evaluate(given)
        if not (len(partition) and moves.can_move(partition)):
            # Where hubs hold the edges between communities, only the degrees explain them.
            by_degrees = DegreeCorrected(self.network, self.n_jobs)
            return by_degrees.estimate_probabilities(cover, method, task)
        options, ranked = moves.weigh_options(partition), partition.fitted.ranked
        kept, positions = options.data > _NEGLIGIBLE, given[ranked.nodes[ranked.offsets[:-1]]]
        # As in sampling, a node with no neighbour in a community stays where it is.
        stuck = np.flatnonzero((np.bincount(options.row, minlength=len(given)) == 0) & (given >= 0))
        nodes = np.append(options.row[kept], stuck)
        communities = np.append(positions[options.col[kept]], given[stuck])
        shares = np.append(options.data[kept], np.ones(len(stuck)))
        return sp.csr_array((shares, (nodes, communities)), shape=(len(given), len(cover)))


def _fit_one_shape(network: Network, _: int) -> float:
    whole = Cover.from_membership(np.where(network.outline.degrees > 0, 0, -1))
    return fit_cover(network, whole, THESIS_METHOD, n_jobs=1).log_likelihood
