"""The public function over both detectors."""

from collections.abc import Hashable, Iterable
from contextlib import AbstractContextManager, nullcontext
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.detect.consensus import find_consensus
from nx_hypercom.detect.explanation import explain_no_communities
from nx_hypercom.detect.hycom.peeling import hycom_fit
from nx_hypercom.detect.search.optimiser import PartitionSearch
from nx_hypercom.detect.search.placing import assign_all_nodes
from nx_hypercom.detect.search.task import Task
from nx_hypercom.detect.selector import check_criterion, find_leiden_start, search_network
from nx_hypercom.fit.fitting import fit_cover
from nx_hypercom.fit.method import DEFAULT_METHOD, Method, list_settings, read_method
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.graph.cover import Cover, largest_first
from nx_hypercom.inputs.kinds import read_network
from nx_hypercom.models.kind import PLAIN
from nx_hypercom.models.network import KindOptions, Network
from nx_hypercom.runtime.interpreter import always_compiling
from nx_hypercom.runtime.interrupt import interruptible
from nx_hypercom.runtime.parallel import check_jobs
from nx_hypercom.stats.correlations import CHANCE_GROUPS, holds_signed_correlations
from nx_hypercom.utils.calls import note_settings, record_call
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.errors import check_choice, check_integer, group_count
from nx_hypercom.utils.progress import progress_bar
from nx_hypercom.utils.seeds import Seed, root_seed
from nx_hypercom.utils.types import CommunitiesLike, GraphOrClustering

_TINY = 800  # edges


@dispatchable()
@record_call
def detect_hyperbolic_communities(
    G: GraphOrClustering,
    *,
    method: str = "likelihood",
    initial: CommunitiesLike | None = None,
    max_communities: int | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    n_communities: int | None = None,
    overlap: bool = False,
    assign_all: bool = False,
    weight: Hashable = None,
    directed: bool = False,
    bipartite: bool | None = None,
    rows: Iterable[Hashable] | None = None,
    negative: str = "error",
    shape: str = "auto",
    ranking: str = "degree",
    criterion: str = "auto",
    n_runs: int = 1,
) -> HyperbolicModel:
    """Find communities together with their cores and tails.

    The search looks for the communities that are best by one of three criteria, and keeps them
    only if they are more than chance. The model's `criterion` says which one it took.

    Parameters
    ----------
    G : networkx or igraph graph, scipy sparse matrix, 2-D array, or igraph clustering
        A clustering brings its graph and serves as `initial`.
    method : {"likelihood", "hycom"}
        "likelihood" moves nodes, and merges, splits and drops communities, while that
        improves the model. Its communities come largest first, and nodes that look like noise
        are left out. "hycom" is HyCoM-FIT, for unweighted and undirected graphs: it peels off
        dense overlapping structures one at a time, until none beats chance.
    initial : optional
        Communities in any form of `fit_hyperbolic_communities` for "likelihood" to start
        from, in place of Leiden's. A node in several starts in the first. If they lead to
        no community, Leiden's are tried too.
    max_communities : int, optional
        The largest number of communities. "likelihood" keeps those that improve the model most, and
        lets the other nodes join them where they fit. "hycom" stops when it has found this many.
    seed : None, int, random.Random, RandomState or Generator
        The source of randomness. One seed always gives the same result.
    n_jobs : int, optional
        The number of threads; by default one for each core. The result does not depend on it.
    progress : bool
        Whether to show a progress bar on standard error.
    n_communities : int, optional
        The same as `max_communities`, under the name that every function takes.
    overlap : bool
        Let nodes join further communities where their edges support that. Without it,
        those of "likelihood" are disjoint.
    assign_all : bool
        Place every node that has an edge ("likelihood" only). A connected component without a
        community becomes one, or joins the last if `max_communities` leaves no room.
    weight, directed, bipartite, rows, negative : optional
        As in `fit_hyperbolic_communities`.
    shape, ranking : optional
        As there. They shape the cores of the communities that were found, and so also the areas
        that `overlap` goes by. The search for disjoint communities does not depend on them.
    criterion : {"auto", "degree_corrected", "shape_based", "planted_partition"}
        What "likelihood" optimises. "degree_corrected" and "shape_based" are the two description
        lengths of an unweighted, undirected graph, and "auto" takes the shorter one. It takes
        "planted_partition" with weights, direction or two sides, and where the description lengths
        leave the graph undivided.
    n_runs : int
        Search so many times, and return the consensus ("likelihood" only). It depends less on the
        seed than one run does, and takes so many times as long. Use five or more.

    Returns
    -------
    HyperbolicModel
        What `fit_hyperbolic_communities` gives for the communities found. If the graph shows
        none, the model is empty, and its summary says why.

    Raises
    ------
    ValueError
        If an option is unknown or out of range, or `initial` holds a node that `G` lacks.

    See Also
    --------
    fit_hyperbolic_communities : Fit cores to communities that you already have.
    leiden_communities : A faster partition by modularity.
    membership_probabilities

    References
    ----------
    Araujo, Günnemann, Mateos and Faloutsos, "Beyond Blocks: Hyperbolic Community Detection", ECML
    PKDD, 2014. This is the source of ``method="hycom"``.

    Examples
    --------
    >>> import nx_hypercom as hc
    >>> G = hc.hygen_graph(shapes=[(90, 14, 2), (60, 9, 2)], density_in=0.9, seed=1)
    >>> model = hc.detect_hyperbolic_communities(G, seed=1)
    >>> [set(community) for community in model] == G.graph["partition"]
    True
    """
    max_communities = group_count(n_communities, "max_communities", max_communities)
    check_choice("method", method, ("likelihood", "hycom"))
    if max_communities is not None:
        max_communities = check_integer("max_communities", max_communities, 1)
    n_runs = check_integer("n_runs", n_runs, 1)
    check_criterion(criterion)
    for name, default, is_set in (
        ("initial", None, initial is not None),
        ("assign_all", False, assign_all),
        ("criterion", "auto", criterion != "auto"),
        ("n_runs", 1, n_runs > 1),
    ):
        if method == "hycom" and is_set:
            raise ValueError(
                f"{name} must be {default!r} for method='hycom', which peels off dense parts by "
                "its own rule"
            )
    for name, flag in (("overlap", overlap), ("assign_all", assign_all)):
        if not isinstance(flag, bool | np.bool_):
            raise TypeError(f"{name} must be True or False, not {flag!r}")
    check_jobs(n_jobs)
    root = root_seed(seed)
    fitting = read_method(shape, ranking, root)
    options = KindOptions(weight, directed, bipartite, rows, negative)
    network, cover, has_start = read_network(G, initial, options)
    note_settings(**list_settings(network.outline, fitting))
    fitting.check_kind(network.outline.kind)
    check_criterion(criterion, network.outline.kind)
    if method == "hycom" and network.outline.kind != PLAIN:
        raise ValueError(
            f"method='hycom' is not defined for a {network.outline.kind} graph; use 'likelihood'"
        )
    with progress_bar(progress, "detecting") as advance:
        if method == "hycom" and network.outline.n_edges:
            with compile_unless_tiny(network):
                peel = partial(hycom_fit, network.links, max_communities, root, advance)
                cover = interruptible(peel)
            return fit_cover(network, cover, fitting, n_jobs=n_jobs)
        settings = SearchSettings(criterion, n_runs, max_communities, overlap, assign_all, fitting)
        start = cover if has_start else None
        return detect_in_network(network, start, settings, Task(root, n_jobs, advance))


def compile_unless_tiny(network: Network) -> AbstractContextManager[Any]:
    """The search calls its kernels so often that only on a tiny graph is plain Python quicker."""
    return always_compiling() if network.outline.n_edges > _TINY else nullcontext()


class SearchSettings(NamedTuple):
    """The user's keywords, checked."""

    criterion: str = "auto"
    n_runs: int = 1
    max_communities: int | None = None
    overlap: bool = False
    assign_all: bool = False
    method: Method = DEFAULT_METHOD


def detect_in_network(
    network: Network, start: Cover | None, settings: SearchSettings, task: Task
) -> HyperbolicModel:
    if not network.outline.n_edges:
        return fit_cover(network, Cover.from_membership(np.zeros(0)), settings.method)
    with compile_unless_tiny(network):
        cover, criterion, remark = _find_cover(network, start, settings, task)
    # The fit calls each kernel once, so on a small graph it need not wait for the compiler.
    model = fit_cover(network, cover, settings.method, n_jobs=task.n_jobs)
    return replace(model, criterion=criterion, remark=remark)


def _find_cover(
    network: Network, start: Cover | None, settings: SearchSettings, task: Task
) -> tuple[Cover, str, str]:
    """The communities, the name of their criterion, and a remark for the summary."""
    search = search_repeatedly(network, start, settings, task)
    count = len(search.finish())
    search.limit(k := settings.max_communities or count)
    criterion, membership = search.criterion, search.best.membership
    remark = "" if len(search.best) else explain_no_communities(network, settings.criterion, task)
    if count and holds_signed_correlations(network.outline):
        remark = CHANCE_GROUPS
    if count > k:
        remark = (
            f"Of the {count:,} communities found by criterion={criterion.name!r}, "
            f"{count - len(search.best):,} were dropped.\n"
            f"To divide the whole graph into {k:,}, call hc.community_hierarchy(G).cut({k})."
        )
    if settings.assign_all:
        membership = assign_all_nodes(criterion.weighted, membership, settings.max_communities)
    cover = Cover.from_membership(largest_first(membership))
    if settings.overlap and len(cover) > 1:
        cover = criterion.add_overlaps(cover, settings.method, task).largest_first()
    return cover, criterion.name, remark


def search_repeatedly(
    network: Network, start: Cover | None, settings: SearchSettings, task: Task
) -> PartitionSearch[Any]:
    """A search that holds the consensus of the runs, under the criterion that most of them took."""
    searches, names, runs = {}, [], []
    for number in range(settings.n_runs):
        search = _search_once(network, start, settings, task.spawn(number))
        if settings.n_runs == 1:
            return search
        runs.append(search.finish().membership)
        names.append(search.criterion.name)
        searches[search.criterion.name] = search
    search = searches[max(names, key=names.count)]
    consensus = find_consensus(search.criterion.weighted, np.array(runs))
    search.restart(search.criterion.evaluate(consensus))
    return search


def _search_once(
    network: Network, start: Cover | None, settings: SearchSettings, task: Task
) -> PartitionSearch[Any]:
    if start is not None and len(start.members):
        membership = start.first_membership(len(network.outline.node_table))
        search = search_network(network, settings.criterion, membership, task)
        if len(search.best):  # a poor start must not pass for "no communities"
            return search
    return search_network(network, settings.criterion, find_leiden_start(network, task), task)
