"""The public function."""

from collections.abc import Hashable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np

from nx_hypercom.algorithms.modularity.multilevel import (
    Rounds,
    complete_membership,
    contract,
    run_leiden,
)
from nx_hypercom.containers.random import stream
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.inputs.kinds import check_options
from nx_hypercom.leiden.constraints import (
    dissolve_large_communities,
    inherit_ids,
    limit_size,
    separate_fixed_nodes,
)
from nx_hypercom.leiden.layers import join_layers
from nx_hypercom.leiden.reading import read_fixed, read_problem, read_start
from nx_hypercom.models.network import KindOptions
from nx_hypercom.runtime.parallel import check_jobs
from nx_hypercom.utils.errors import brief, check_choice, check_integer, check_number, warn
from nx_hypercom.utils.progress import progress_bar
from nx_hypercom.utils.seeds import Seed, root_seed
from nx_hypercom.utils.types import CommunitiesLike, GraphLike


def leiden_communities(
    G: GraphLike | Iterable[GraphLike],
    *,
    weight: Hashable = None,
    directed: bool = False,
    bipartite: bool | None = None,
    rows: Iterable[Hashable] | None = None,
    negative: str = "error",
    resolution: float = 1.0,
    metric: str = "modularity",
    transform: str | None = "log",
    initial: CommunitiesLike | None = None,
    fixed: Iterable[Any] | None = None,
    max_size: int | None = None,
    layer_weights: Iterable[float] | Mapping[Any, float] | None = None,
    n_iterations: int | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> list[set[Any]]:
    """Divide a graph of any kind into communities of high modularity, by Leiden's method.

    This gives a partition even of a random graph. `community_evidence` tests its communities.

    Parameters
    ----------
    G : networkx or igraph graph, matrix, or data frame; or a list, dict or `layers` of them
        The graph. It is not changed. Several graphs are layers that get one partition, and each
        has its own null model. Their nodes are matched by name, and need not be in every layer.
    weight, directed, bipartite, rows : optional
        As in `fit_hyperbolic_communities`, so weights and direction count only if you ask. With
        direction the modularity is Leicht and Newman's, and with two sides it is Barber's.
    negative : {"error", "drop", "absolute", "signed"}
        As there. With "signed", a negative edge lowers the quality if it lies in a community.
    resolution : float
        Above 1 gives smaller communities, and below 1 larger ones. For "cpm" it is the mean weight
        of a pair of nodes that a community must exceed, so it is usually far below 1. That weight
        is the transformed one, on which a median edge has 1, unless ``transform=None``.
    metric : {"modularity", "cpm"}
        The quality to maximise: modularity, or that of the constant Potts model.
    transform : {"log", None}
        With "log", weights count by their logarithm, as in the fit, and loops are ignored. So are
        parallel edges without weights. With None, all count as they are, as in leidenalg.
    initial : optional
        Communities to start from, in any form of `fit_hyperbolic_communities`. A node that is
        in none of them starts alone. Each community of the result takes the position of the one
        that it continues. If one vanishes, a new community or the last one takes its position.
    fixed : collection of nodes, or a bool for each node, optional
        Nodes that stay in their communities of `initial`. A Series of bools is read by its index.
    max_size : int, optional
        The largest number of nodes in a community.
    layer_weights : list or dict of float, optional
        A factor for each layer's weights; by default 1. It may be negative.
    n_iterations : int, optional
        How often the method runs, each time from the result before; -1 goes on until nothing
        improves. By default it runs twice on a large graph, and up to ten times on a small one.
        With `initial` it runs once, so that the result stays close to the start.
    seed : None, int, random.Random, RandomState or Generator
        The source of randomness. One seed always gives the same result.
    n_jobs : int, optional
        The number of threads; by default all cores. The result does not depend on it.
    progress : bool
        Whether to show a progress bar on standard error.

    Returns
    -------
    list of set
        A partition of the nodes. Without `initial`, the largest community comes first. For layers
        from igraph that have vertex names, the sets hold those names.

    Raises
    ------
    ValueError
        If a weight is missing, NaN, or negative without `negative`; if an edge lies within one
        side; or if `fixed` contradicts `initial` or `max_size`.

    See Also
    --------
    community_hierarchy : Several scales at once, or exactly k communities.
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
    >>> list(map(len, hc.leiden_communities(nx.karate_club_graph(), max_size=10, seed=1)))
    [10, 9, 7, 5, 3]
    """
    options = KindOptions(weight, directed, bipartite, rows, negative)
    quality = {"resolution": resolution, "metric": metric, "transform": transform}
    limits = {"initial": initial, "fixed": fixed, "max_size": max_size}
    running = {"n_iterations": n_iterations, "seed": seed, "n_jobs": n_jobs, "progress": progress}
    settings: Any = quality | limits | running
    graph, cover = find_leiden_cover(G, options, layer_weights=layer_weights, **settings)
    return list(map(set, cover.groups(graph.node_table)))


def find_leiden_cover(
    G: Any,
    options: KindOptions,
    *,
    resolution: float = 1.0,
    metric: str = "modularity",
    transform: str | None = "log",
    initial: Any = None,
    fixed: Any = None,
    max_size: int | None = None,
    layer_weights: Any = None,
    n_iterations: int | None = None,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> tuple[CSRGraph, Cover]:
    """`leiden_communities` without the sets of labels, which take long on a large graph."""
    resolution, root = check_number("resolution", resolution, 0), root_seed(seed)
    check_choice("metric", metric, ("modularity", "cpm"))
    check_transform(transform)
    if max_size is not None:
        max_size = check_integer("max_size", max_size, 1)
    if n_iterations is None:
        n_iterations = None if initial is None else 1
    elif (n_iterations := check_integer("n_iterations", n_iterations)) == 0:
        raise ValueError("n_iterations must be at least 1, or -1 to go on until nothing improves")
    options = check_options(options, True)
    graph, layers, cover = read_problem(G, initial, options, transform, layer_weights)
    given = read_start(cover, len(graph))
    is_fixed = read_fixed(fixed, graph, given)

    level, start, parts = join_layers(layers, len(graph), resolution, metric), given, None
    if is_fixed.any():
        level, parts = separate_fixed_nodes(level, start, is_fixed)
    if max_size is not None:
        level = limit_size(level, max_size)
        start = dissolve_large_communities(start, is_fixed, max_size)
    if parts is not None:
        level, start = contract(level, parts), start[np.unique(parts, return_index=True)[1]]
    with progress_bar(progress, "rounds") as advance:
        search = partial(run_leiden, n_jobs=check_jobs(n_jobs), advance=advance)
        found, state = complete_membership(start), stream(root)
        if max_size is not None and initial is None:
            # Communities that fill up at once block all later moves, so they grow in two stages.
            half = level._replace(capacity=float((max_size + 1) // 2))
            found = search(half, found, state, Rounds(exactly=1))[-1]
        found = search(level, found, state, Rounds(exactly=n_iterations))[-1]
    if metric == "cpm" and len(level.indices) and found.max() + 1 == len(graph) and max_size != 1:
        warn(f"each node is alone; metric='cpm' needs a smaller resolution than {resolution:g}")
    membership = inherit_ids(found if parts is None else found[parts], given, is_fixed)
    return graph, Cover.from_membership(membership)


def check_transform(transform: Any) -> None:
    if not (transform is None or (isinstance(transform, str) and transform == "log")):
        raise ValueError(f"transform must be 'log' or None, not {brief(transform)}")
