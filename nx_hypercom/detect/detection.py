"""The public function over both detectors."""

from collections.abc import Hashable, Iterable
from contextlib import nullcontext
from functools import partial

import numpy as np

from nx_hypercom.detect.clustering import explain_no_communities
from nx_hypercom.detect.finding import Finder
from nx_hypercom.detect.hycom import hycom_fit
from nx_hypercom.detect.overlaps import add_overlaps
from nx_hypercom.detect.placing import assign_all_nodes
from nx_hypercom.detect.planted import QuasiPoisson
from nx_hypercom.detect.planted_overlaps import add_planted_overlaps
from nx_hypercom.fit.fitting import fit_cover
from nx_hypercom.fit.method import DEFAULT_METHOD, Method, read_method
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.graph.cover import Cover, largest_first
from nx_hypercom.inputs.kinds import read_network
from nx_hypercom.inputs.networks import link_nodes
from nx_hypercom.models.kind import PLAIN
from nx_hypercom.models.network import KindOptions, Network
from nx_hypercom.runtime.interpreter import always_compiling
from nx_hypercom.runtime.interrupt import interruptible
from nx_hypercom.runtime.parallel import check_jobs
from nx_hypercom.utils.calls import record_call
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
    shape: str = "auto",
    ranking: str = "degree",
) -> HyperbolicModel:
    """Find communities together with their cores and tails.

    By default the graph is read as simple and undirected, and the search looks for the shortest
    `HyperbolicModel.description_length`. With weights, direction or two sides, it fits a
    degree-corrected planted partition model instead, and keeps the result only if it is
    significant. That model is also tried on a plain graph if the first search does not divide it.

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
        "hycom" stops when it has found this many.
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
    weight, directed, bipartite, rows : optional
        As in `fit_hyperbolic_communities`.
    shape, ranking : optional
        As there. They shape the cores of the communities that were found, and so also the areas
        that `overlap` goes by. The search for disjoint communities does not depend on them.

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
    if method == "hycom" and initial is not None:
        raise ValueError("initial must be None for method='hycom', which picks its own seeds")
    if method == "hycom" and assign_all:
        raise ValueError("assign_all must be False for method='hycom', which finds dense parts")
    for name, flag in (("overlap", overlap), ("assign_all", assign_all)):
        if not isinstance(flag, bool | np.bool_):
            raise TypeError(f"{name} must be True or False, not {flag!r}")
    check_jobs(n_jobs)
    root = root_seed(seed)
    fitting = read_method(shape, ranking, root)
    options = KindOptions(weight, directed, bipartite, rows)
    network, cover, has_start = read_network(G, initial, options)
    fitting.check_kind(network.outline.kind)
    if method == "hycom" and network.outline.kind != PLAIN:
        raise ValueError(
            f"method='hycom' is not defined for a {network.outline.kind} graph; use 'likelihood'"
        )
    # The search calls its kernels so often that only on a tiny graph is plain Python quicker.
    compiling = always_compiling() if network.outline.n_edges > _TINY else nullcontext()
    with compiling, progress_bar(progress, "detecting") as advance:
        if method == "hycom" and network.outline.n_edges:
            cover = interruptible(partial(hycom_fit, network.links, max_communities, root, advance))
            return fit_cover(network, cover, fitting, n_jobs=n_jobs)
        finder = Finder(max_communities, root, n_jobs, advance)
        start = cover if has_start else None
        return detect_in_network(network, start, finder, fitting, overlap, assign_all)


def detect_in_network(
    network: Network,
    start: Cover | None,
    finder: Finder,
    method: Method = DEFAULT_METHOD,
    overlap: bool = False,
    assign_all: bool = False,
) -> HyperbolicModel:
    outline, n_jobs = network.outline, finder.n_jobs
    membership = np.full(len(outline.node_table), -1, np.int32)
    if outline.n_edges and start is not None:
        membership = finder.find(network, start.first_membership(len(membership)))
    if outline.n_edges and membership.max() < 0:  # a poor start must not pass for "none"
        membership = finder.find(network, None)
    if outline.n_edges and assign_all:
        membership = assign_all_nodes(link_nodes(network), membership, finder.max_communities)
    cover = Cover.from_membership(largest_first(membership))
    if overlap and len(cover) > 1:
        if outline.kind == PLAIN:
            cover = add_overlaps(
                network.links, cover, method, n_jobs, finder.advance
            ).largest_first()
        else:
            cover = add_planted_overlaps(QuasiPoisson(network), cover).largest_first()
    model = fit_cover(network, cover, method, n_jobs=n_jobs)
    if len(model) or not outline.n_edges:
        return model
    return model.add_remark(explain_no_communities(network, model, finder.root, n_jobs))
