"""How sure each node's community is."""

from collections.abc import Hashable, Iterable, Iterator, Mapping
from itertools import pairwise
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.detect.detection import SearchSettings, detect_in_network
from nx_hypercom.detect.search.task import Task
from nx_hypercom.detect.selector import check_criterion, choose_criterion
from nx_hypercom.fit.method import DEFAULT_METHOD
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.graph.cover import Cover
from nx_hypercom.inputs.kinds import read_network
from nx_hypercom.models.network import KindOptions
from nx_hypercom.runtime.parallel import check_jobs
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.display import Row, Summarised, counted
from nx_hypercom.utils.progress import progress_bar
from nx_hypercom.utils.seeds import Seed, root_seed
from nx_hypercom.utils.types import CommunitiesLike, GraphOrClustering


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
    negative: str = "error",
    criterion: str = "auto",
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
    weight, directed, bipartite, rows, negative : optional
        As in `fit_hyperbolic_communities`. A model, as `communities`, brings its own.
    criterion : str
        As in `detect_hyperbolic_communities`. With "auto", a detected model brings its own. Other
        communities get the shorter description length, if that is shorter than without
        communities, and otherwise the planted partition criterion.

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
    root, model = root_seed(seed), communities if isinstance(communities, HyperbolicModel) else None
    options = KindOptions(weight, directed, bipartite, rows, negative)
    if model is not None:
        options = model.complete_options(options)
    network, cover, has_communities = read_network(G, communities, options)
    nodes, kind = network.outline.node_table, network.outline.kind
    check_criterion(criterion, kind)
    with progress_bar(progress, "sampling") as advance:
        task = Task(root, n_jobs, advance)
        if not has_communities:
            model = detect_in_network(network, None, SearchSettings(criterion), task)
            cover = Cover.from_groups(model, nodes)
        if criterion == "auto" and model is not None and model.has_kind(kind):
            criterion = model.criterion or criterion
        chosen = choose_criterion(network, criterion, cover, n_jobs)
        table = chosen.estimate_probabilities(
            cover, DEFAULT_METHOD if model is None else model.method, task
        )
    return MembershipProbabilities(nodes.take(np.arange(len(nodes))), table, cover.groups(nodes))
