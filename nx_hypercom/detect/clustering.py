"""Leiden's communities of a graph as the fit sees it, and why detection may reject them."""

from collections.abc import Hashable, Iterable
from typing import Any

from nx_hypercom.algorithms.modularity.multilevel import leiden, measure_modularity
from nx_hypercom.detect.search.task import Task
from nx_hypercom.detect.selector import find_leiden_start, measure_gains
from nx_hypercom.fit.fitting import fit_cover
from nx_hypercom.graph.cover import Cover, largest_first, renumber_communities
from nx_hypercom.inputs.kinds import read_network
from nx_hypercom.models.network import KindOptions, Network
from nx_hypercom.runtime.parallel import check_jobs
from nx_hypercom.utils.display import counted
from nx_hypercom.utils.errors import check_number
from nx_hypercom.utils.progress import progress_bar
from nx_hypercom.utils.seeds import Seed, root_seed
from nx_hypercom.utils.types import GraphLike


def leiden_communities(
    G: GraphLike,
    *,
    weight: Hashable = None,
    directed: bool = False,
    bipartite: bool | None = None,
    rows: Iterable[Hashable] | None = None,
    resolution: float = 1.0,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> list[set[Any]]:
    """Divide a graph of any kind into communities of high modularity, by Leiden's method.

    This gives a partition even of a random graph. `community_evidence` tests its communities.

    Parameters
    ----------
    G : networkx or igraph graph, matrix, or data frame
        The graph. It is not changed.
    weight, directed, bipartite, rows : optional
        As in `fit_hyperbolic_communities`, so weights count by their logarithm. With direction
        the modularity is Leicht and Newman's, and with two sides it is Barber's.
    resolution : float
        Above 1 gives smaller communities, and below 1 larger ones.
    seed : None, int, random.Random, RandomState or Generator
        The source of randomness. One seed always gives the same result.
    n_jobs : int, optional
        The number of threads; by default all cores. The result does not depend on it.
    progress : bool
        Whether to show a progress bar on standard error.

    Returns
    -------
    list of set
        A partition of the nodes, the largest community first.

    Raises
    ------
    ValueError
        If a weight is missing, negative or NaN, or an edge lies within one side.

    See Also
    --------
    detect_hyperbolic_communities, fit_hyperbolic_communities

    References
    ----------
    Traag, Waltman and van Eck, "From Louvain to Leiden: guaranteeing well-connected communities",
    2019. https://doi.org/10.1038/s41598-019-41695-z

    Examples
    --------
    >>> import networkx as nx, nx_hypercom as hc
    >>> list(map(len, hc.leiden_communities(nx.karate_club_graph(), seed=1)))
    [12, 11, 6, 5]
    """
    resolution, root = check_number("resolution", resolution, 0), root_seed(seed)
    network = read_network(G, None, KindOptions(weight, directed, bipartite, rows)).network
    with progress_bar(progress, "rounds") as advance:
        membership = leiden(network.to_weighted(), root, resolution, check_jobs(n_jobs), advance)
    cover = Cover.from_membership(largest_first(membership))
    return list(map(set, cover.groups(network.outline.node_table)))


def explain_no_communities(network: Network, name: str, task: Task) -> str:
    """`name` is the criterion that the user asked for."""
    graph, outline = network.to_weighted(), network.outline
    membership = find_leiden_start(network, task)
    cover = Cover.from_membership(renumber_communities(membership, least_size=2))
    lost = -measure_gains(network, name, [fit_cover(network, cover, n_jobs=task.n_jobs)])[0]
    reason = f"needs {lost:,.0f} bits more than no communities"
    if lost < 0:
        reason = f"gains {-lost:,.0f} bits, but rewired copies of the graph divide about as well"
    keywords = "".join(
        f", {name}={'rows' if name == 'rows' else repr(value)}"
        for name, value in outline.options._asdict().items()
        if value != KindOptions._field_defaults[name]
    )
    return (
        "No community beats chance. The best partition by modularity "
        f"({counted(len(cover), 'community', 'communities')}, modularity "
        f"{max(measure_modularity(graph, membership), 0):.3f}) {reason}.\n"
        "To fit cores to Leiden's communities anyway, call\n"
        f"    hc.fit_hyperbolic_communities(G, hc.leiden_communities(G{keywords}){keywords})\n"
        "To find one core in the whole graph, call\n"
        f"    hc.fit_hyperbolic_communities(G{keywords})"
    )
