"""How sure each node's community is."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Ids
from nx_hypercom.containers.random import stream
from nx_hypercom.detect.calibration import count_frequencies, sample_probabilities
from nx_hypercom.detect.degree_corrected import DegreeCorrected
from nx_hypercom.detect.detection import detect_in_network
from nx_hypercom.detect.finding import Finder
from nx_hypercom.detect.planted import QuasiPoisson
from nx_hypercom.detect.planted_sampler import PlantedSampler
from nx_hypercom.detect.sampler import StubSampler
from nx_hypercom.detect.shape_based import FittedPartition, ShapeBased
from nx_hypercom.detect.shape_moves import ShapeMoves
from nx_hypercom.fit.method import DEFAULT_METHOD, Method
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.graph.cover import Cover
from nx_hypercom.inputs.kinds import read_network
from nx_hypercom.inputs.networks import link_nodes
from nx_hypercom.models.kind import PLAIN
from nx_hypercom.models.network import KindOptions, Network
from nx_hypercom.runtime.parallel import check_jobs
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.display import Row, Summarised, counted
from nx_hypercom.utils.progress import Advance, progress_bar
from nx_hypercom.utils.seeds import Seed, root_seed
from nx_hypercom.utils.types import CommunitiesLike, GraphOrClustering

_NEGLIGIBLE = 1e-9


class MembershipProbabilities(Summarised, Mapping[Any, dict[int, float]]):
    """A read-only ``{node: {position: probability}}``, each node's likeliest community first."""

    _frame_columns = ("node", "community", "probability")

    def __init__(self, nodes: list[Any], table: sp.csr_array, communities: Iterable[Any]) -> None:
        self._communities = tuple(map(frozenset, communities))
        pairs = list(zip(table.indices.tolist(), table.data.tolist(), strict=True))
        rows = (pairs[start:end] for start, end in pairwise(table.indptr.tolist()))
        ordered = (sorted(row, key=lambda pair: -pair[1]) for row in rows)
        self._nodes, self._pairs = nodes, dict(zip(nodes, ordered, strict=True))

    @property
    def communities(self) -> tuple[frozenset[Any], ...]:
        """The communities that the positions refer to."""
        return self._communities

    def __getitem__(self, node: Any) -> dict[int, float]:
        return dict(self._pairs[node])

    def __iter__(self) -> Iterator[Any]:
        return iter(self._nodes)

    def __len__(self) -> int:
        return len(self._nodes)

    def to_records(self) -> list[dict[str, Any]]:
        """List the rows of `to_frame` as dicts, without needing pandas.

        Returns
        -------
        list of dict
            One dict for each node and each of its possible communities.
        """
        return [
            {"node": node, "community": position, "probability": probability}
            for node, pairs in self._pairs.items()
            for position, probability in pairs
        ]

    def _headline(self) -> str:
        sure = sum(bool(pairs) and pairs[0][1] >= 0.9 for pairs in self._pairs.values())
        return f"Membership of {counted(len(self), 'node')}, {sure:,} at 0.9 or more"

    def _row(self, position: int) -> Row:
        node = self._nodes[position]
        shares = ", ".join(
            f"{c}: {share:.2f}" for c, share in self._pairs[node][:3] if share >= 0.005
        )
        return {"node": str(node), "likeliest communities": shares}


@dispatchable()
def membership_probabilities(
    G: GraphOrClustering,
    communities: CommunitiesLike | None = None,
    *,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    weight: Hashable = None,
    directed: bool = False,
    bipartite: bool | None = None,
    rows: Iterable[Hashable] | None = None,
) -> MembershipProbabilities:
    """Estimate the probability that each node belongs to each community.

    The communities are taken to be real and disjoint. The probabilities say how certain a node's
    community is, not whether the communities exist. They come from sampling on most graphs, and can
    then vary by about 0.1 between seeds.

    Parameters
    ----------
    G : networkx or igraph graph, scipy sparse matrix, 2-D array, or igraph clustering
        A clustering brings its graph and serves as `communities`.
    communities : optional
        In any form of `fit_hyperbolic_communities`; a node in several starts in the first.
        By default those that `detect_hyperbolic_communities` finds with the same `seed`.
    seed : None, int, random.Random, RandomState or Generator
        The source of randomness. One seed always gives the same result.
    n_jobs : int, optional
        The number of threads; by default one for each core. The result does not depend on it.
    progress : bool
        Whether to show a progress bar on standard error.
    weight, directed, bipartite, rows : optional
        As in `fit_hyperbolic_communities`. A model, as `communities`, brings its own.

    Returns
    -------
    MembershipProbabilities
        A mapping ``{node: {position: probability}}``, with positions in its `communities`. A node's
        probabilities may sum to less than 1. The rest is its probability of being in no community,
        or in one that it has no edge to.

    Raises
    ------
    ValueError
        If `communities` holds a node that `G` lacks.

    See Also
    --------
    detect_hyperbolic_communities, core_stability

    Examples
    --------
    >>> import networkx as nx, nx_hypercom as hc
    >>> G = nx.barbell_graph(10, 0)
    >>> chances = hc.membership_probabilities(G, [range(10), range(10, 20)], seed=1)
    >>> round(chances[9][0], 2)
    1.0
    """
    check_jobs(n_jobs)
    root = root_seed(seed)
    options, method = KindOptions(weight, directed, bipartite, rows), DEFAULT_METHOD
    if isinstance(communities, HyperbolicModel):
        options, method = communities.complete_options(options), communities.method
    network, cover, has_communities = read_network(G, communities, options)
    nodes = network.outline.node_table
    with progress_bar(progress, "sampling") as advance:
        if not has_communities:
            found = detect_in_network(network, None, Finder(None, root, n_jobs, advance))
            cover = Cover.from_groups(found, nodes)
        table = _estimate(network, cover, method, root, n_jobs, advance)
    return MembershipProbabilities(nodes.take(np.arange(len(nodes))), table, cover.groups(nodes))


def _estimate(
    network: Network, cover: Cover, method: Method, root: int, n_jobs: int | None, advance: Advance
) -> sp.csr_array:
    """Under the criterion that suits the graph and these communities."""
    random = stream(root, 3)
    given = cover.first_membership(len(network.outline.node_table))
    if network.outline.kind != PLAIN and network.outline.n_edges:
        objective = QuasiPoisson(network, n_jobs)
        objective.set_dispersion(objective.estimate_dispersion(objective.evaluate(given)))
        return count_frequencies(PlantedSampler(objective, random), given, len(cover), advance)
    graph = link_nodes(network)
    moves = ShapeMoves(ShapeBased(graph, n_jobs, method))
    fitted = moves.objective.evaluate(given)
    if (
        len(fitted)
        and moves.can_move(fitted)
        and fitted.cost < DegreeCorrected(graph).evaluate(given).cost
    ):
        return _over_ranks(moves, fitted, given, len(cover))
    return sample_probabilities(StubSampler(graph, random, n_jobs), given, len(cover), advance)


def _over_ranks(
    moves: ShapeMoves, partition: FittedPartition, given: Ids, count: int
) -> sp.csr_array:
    """The probabilities under the shapes, by the positions of the `given` communities."""
    options, ranked = moves.probabilities(partition), partition.fitted.ranked
    shares = options.data
    kept, positions = shares > _NEGLIGIBLE, given[ranked.nodes[ranked.offsets[:-1]]]
    # As in sampling, a node with no neighbour in a community stays where it is.
    stuck = np.flatnonzero((np.bincount(options.row, minlength=len(given)) == 0) & (given >= 0))
    nodes = np.append(options.row[kept], stuck)
    communities = np.append(positions[options.col[kept]], given[stuck])
    shares = np.append(shares[kept], np.ones(len(stuck)))
    return sp.csr_array((shares, (nodes, communities)), shape=(len(given), count))
