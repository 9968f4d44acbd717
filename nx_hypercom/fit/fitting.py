"""Fit a core and a tail to given communities."""

from collections.abc import Hashable, Iterable
from functools import partial
from itertools import pairwise

import numpy as np

from nx_hypercom.containers.arrays import Ints, as_ints
from nx_hypercom.fit.fitted import ModelParts
from nx_hypercom.fit.joint import densest_first, fit_jointly
from nx_hypercom.fit.method import DEFAULT_METHOD, Method, list_settings, read_method, uses_seed
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.fit.participation import find_homes, measure_participation
from nx_hypercom.fit.ranking import rank_cover
from nx_hypercom.fit.regions import Regions, count_regions
from nx_hypercom.fit.shapes import apply_ranking, best_shapes
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.inputs.kinds import read_network
from nx_hypercom.models.kind import require_one_side
from nx_hypercom.models.network import KindOptions, Network, as_network
from nx_hypercom.runtime.memory import bulk_allocation
from nx_hypercom.runtime.parallel import check_jobs
from nx_hypercom.utils.calls import note_settings, record_call
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.errors import check_choice
from nx_hypercom.utils.seeds import Seed
from nx_hypercom.utils.types import CommunitiesLike, GraphOrClustering


@dispatchable()
@partial(record_call, uses_seed=uses_seed)
def fit_hyperbolic_communities(
    G: GraphOrClustering,
    communities: CommunitiesLike | None = None,
    *,
    weight: Hashable = None,
    directed: bool = False,
    bipartite: bool | None = None,
    rows: Iterable[Hashable] | None = None,
    negative: str = "error",
    background: str = "local",
    shape: str = "auto",
    ranking: str = "degree",
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> HyperbolicModel:
    """Find the core and the tail of each community.

    Members are ranked by their internal degree, and the most likely shape is found: a
    `HyperbolicShape`, or a `CornerShape` where that fits clearly better.
    By default the model sees a simple undirected graph, and its summary says what it ignored.
    With weights, members are ranked by their internal strength. With direction or two sides, rows
    and columns are ranked apart, and the shape is a `TwoSidedShape`. Loops and a matrix's stored
    zeros are always ignored.

    Parameters
    ----------
    G : networkx or igraph graph, scipy sparse matrix, 2-D array, or igraph clustering
        A clustering brings its own graph and communities.
    communities : optional
        Collections of nodes, which may overlap and need not cover the graph; a
        ``{node: label}`` dict or pandas Series; a membership list; the name of a node
        attribute; or a clustering of igraph, leidenalg or cdlib. By default the whole
        graph is one community.
    weight : hashable, optional
        The edge attribute or the frame's column that holds the weights. True stands for a matrix's
        entries, or for "weight". "count" counts repeated edges, unless an attribute has that name.
        Parallel edges add up, and a weight of 0 is no edge. A weight w counts as
        log2(1 + w / median), so its unit does not matter.
    directed : bool
        Keep the direction: senders are the rows, and receivers the columns.
    bipartite : bool, optional
        True uses the sides that `G` states: networkx's node attribute "bipartite", igraph's "type",
        the rows and columns of a matrix or a table, or the two columns of an edge list. A matrix's
        columns are numbered on from its rows, as in networkx. False ignores the sides, and so does
        None, but with a warning. A rectangular matrix always has two sides.
    rows : iterable, optional
        The nodes of one side; this implies ``bipartite=True``.
    negative : {"error", "drop", "absolute"}
        What to do with negative weights, as in a correlation matrix: raise an error, leave those
        edges out, or use the sizes of the weights. The last two imply ``weight=True``.
    background : {"local", "global"}
        What each area is compared with. With "local" it is the rest of its own community, and each
        shape is the exact optimum. With "global" it is one density for the whole graph. The shapes
        are then optimised together, and cores come out larger on sparse graphs. Two-sided shapes
        need "local".
    shape : {"auto", "hyperbolic", "corner", "powerlaw", "block"}
        The family of shapes. "hyperbolic" is Metzler's, in which a core with a thin tail cannot
        exceed half of its community. "corner" allows a core of any size. "auto" takes the corner
        shape where it is clearly more likely, and the hyperbola elsewhere. "powerlaw" has the
        hyperbolas nearest to p = 1, and is not for two-sided shapes. "block" is the uniform block.
    ranking : {"degree", "likelihood"}
        "likelihood" ranks members by their probability of being in the core, which the node table
        then has as `core_probability`. It finds core members of low degree, and takes about ten
        times as long.
    seed : None, int, random.Random, RandomState or Generator
        The source of randomness for ``ranking="likelihood"``; otherwise it is not used.
    n_jobs : int, optional
        The number of threads; all cores by default. The result does not depend on it.
    progress : bool
        Show a progress bar on standard error.

    Returns
    -------
    HyperbolicModel
        A sequence of `HyperbolicCommunity`, in the order given.

    Raises
    ------
    ValueError
        If a community holds a node that `G` lacks, an option is unknown, a weight is missing,
        negative or NaN, or an edge lies within one side.
    TypeError
        If `G` or `communities` has none of the forms above.

    Warns
    -----
    InputWarning
        If it is in doubt which nodes are meant, or if ignoring weights or sides plainly misleads.

    See Also
    --------
    detect_hyperbolic_communities : Find the communities too.
    community_evidence, likelihood_ratio_test, core_stability : Test the result.

    References
    ----------
    Metzler, "Structural Building Blocks in Graph Data", doctoral thesis, Universität des
    Saarlandes, 2020, chapters 4 and 6.

    Examples
    --------
    >>> import networkx as nx, nx_hypercom as hc
    >>> model = hc.fit_hyperbolic_communities(nx.karate_club_graph(), "club")
    >>> model[0].label, model[0].core
    ('Mr. Hi', (0, 1, 2, 3, 7))
    >>> round(model[0].log_likelihood, 2)
    -49.73
    """
    check_choice("background", background, ("local", "global"))
    method = read_method(shape, ranking, seed)
    check_jobs(n_jobs)
    network, cover, _ = read_network(
        G, communities, KindOptions(weight, directed, bipartite, rows, negative)
    )
    note_settings(**list_settings(network.outline, method))
    return fit_cover(network, cover, method, background, n_jobs, progress)


def fit_cover(
    graph: CSRGraph | Network,
    cover: Cover,
    method: Method = DEFAULT_METHOD,
    background: str = "local",
    n_jobs: int | None = None,
    progress: bool = False,
) -> HyperbolicModel:
    """The fit for checked arguments. A CSRGraph must be simple."""
    network = as_network(graph)
    outline = network.outline
    method.check_kind(outline.kind)
    if background == "global":
        require_one_side(outline.kind, "background='global'", "use 'local'")
    ranked = apply_ranking(rank_cover(network, cover, n_jobs), method, n_jobs, progress)
    # A repeated community takes the shape of its first copy and comes last in precedence.
    originals, copy_of = _first_copies(cover)
    distinct = ranked if len(originals) == len(ranked) else ranked.take(originals)
    if background == "local":
        fits = best_shapes(distinct, method.family, n_jobs, progress)
        precedence = densest_first(fits)
    else:
        fits, precedence = fit_jointly(distinct, outline, method.family, n_jobs, progress)

    is_original = originals[copy_of] == np.arange(len(ranked))
    places = np.r_[copy_of, copy_of + len(distinct), -1]
    counts = np.array(count_regions(distinct, fits, precedence, outline, background))[:, places]
    regions = Regions(*counts * np.r_[is_original, is_original, True])
    precedence = np.concatenate([originals[precedence], np.flatnonzero(~is_original)])
    homes = find_homes(ranked, precedence, len(outline.node_table))
    found = fits.take(copy_of), regions, precedence, method, measure_participation(network, homes)
    with bulk_allocation():
        parts = ModelParts(outline, ranked, cover.labels, *found)
        return HyperbolicModel.from_arrays(parts, background=background)


def _first_copies(cover: Cover) -> tuple[Ints, Ints]:
    """The positions of the distinct communities, and which of those each community equals."""
    seen: dict[bytes, int] = {}
    runs = pairwise(cover.offsets.tolist())
    copy_of = as_ints([seen.setdefault(cover.members[a:b].tobytes(), len(seen)) for a, b in runs])
    return np.unique(copy_of, return_index=True)[1], copy_of
