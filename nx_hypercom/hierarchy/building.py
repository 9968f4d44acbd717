"""The public function."""

from collections.abc import Hashable, Iterable
from functools import partial
from typing import Any

import numpy as np

from nx_hypercom.algorithms.modularity.multilevel import Rounds, run_leiden
from nx_hypercom.containers.arrays import Ids, as_ids
from nx_hypercom.detect.detection import SearchSettings, compile_unless_tiny, search_repeatedly
from nx_hypercom.detect.search.placing import assign_all_nodes
from nx_hypercom.detect.search.task import Task
from nx_hypercom.fit.method import list_settings, read_method
from nx_hypercom.graph.cover import Cover, largest_first, renumber_communities
from nx_hypercom.hierarchy.levels import Scales, build_levels
from nx_hypercom.hierarchy.tree import CommunityHierarchy, TreeParts
from nx_hypercom.inputs.communities import read_input
from nx_hypercom.inputs.kinds import check_options, convert_graph, make_network
from nx_hypercom.leiden.layers import build_layer
from nx_hypercom.leiden.reading import read_start
from nx_hypercom.models.network import KindOptions
from nx_hypercom.runtime.parallel import check_jobs
from nx_hypercom.utils.calls import note_settings, record_call
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.display import counted
from nx_hypercom.utils.errors import check_integer
from nx_hypercom.utils.progress import progress_bar
from nx_hypercom.utils.seeds import Seed, root_seed
from nx_hypercom.utils.types import CommunitiesLike, GraphOrClustering


@dispatchable()
@record_call
def community_hierarchy(
    G: GraphOrClustering,
    *,
    initial: CommunitiesLike | None = None,
    max_size: int | None = None,
    weight: Hashable = None,
    directed: bool = False,
    bipartite: bool | None = None,
    rows: Iterable[Hashable] | None = None,
    negative: str = "error",
    shape: str = "auto",
    ranking: str = "degree",
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> CommunityHierarchy:
    """Find up to twelve nested levels of communities, each with its cores and tails.

    One level is what detection finds with ``assign_all=True``. Coarser levels join its communities
    and finer levels divide them, by Leiden's method at lower and higher resolutions.

    Parameters
    ----------
    G : networkx or igraph graph, matrix, data frame, or igraph clustering
        A clustering brings its graph and serves as `initial`.
    initial : optional
        Communities in any form of `fit_hyperbolic_communities`. They become a level as they are, in
        place of detection's. A node that is in none of them is placed by its neighbours.
    max_size : int, optional
        Divide only the communities that have more nodes, until the finest level has none.
    weight, directed, bipartite, rows, shape, ranking : optional
        As in `fit_hyperbolic_communities`.
    negative : {"error", "drop", "absolute", "signed"}
        As there. With "signed", negative edges keep nodes apart, and the tree is built around a
        run of Leiden's method. The cores are fitted to the positive edges.
    seed : None, int, random.Random, RandomState or Generator
        The source of randomness. One seed always gives the same result.
    n_jobs : int, optional
        The number of threads; by default one for each core. The result does not depend on it.
    progress : bool
        Whether to show a progress bar on standard error.

    Returns
    -------
    CommunityHierarchy
        Its ``levels`` are models from coarse to fine, and ``cut(k)`` gives exactly k communities.

    Raises
    ------
    ValueError
        If an option is unknown or out of range, or `initial` holds a node that `G` lacks.

    See Also
    --------
    detect_hyperbolic_communities, leiden_communities

    Examples
    --------
    >>> import networkx as nx, nx_hypercom as hc
    >>> tree = hc.community_hierarchy(nx.ring_of_cliques(12, 6), seed=1)
    >>> len(tree.levels[tree.best]), len(tree.cut(4))
    (12, 4)
    """
    if max_size is not None:
        max_size = check_integer("max_size", max_size, 1)
    check_jobs(n_jobs)
    root = root_seed(seed)
    method = read_method(shape, ranking, root)
    options = check_options(KindOptions(weight, directed, bipartite, rows, negative), True)
    graph, cover, is_given = read_input(G, initial, partial(convert_graph, options=options))
    network = make_network(graph, options)[0]
    note_settings(**list_settings(network.outline, method) | {"negative": negative})
    method.check_kind(network.outline.kind)
    layer = build_layer(graph, network, negative == "signed", "log")
    scales, signed = Scales.from_layer(layer), None if layer.negative is None else layer
    criterion, is_detected, labels, remark = None, None, None, ""
    with compile_unless_tiny(network), progress_bar(progress, "building levels") as advance:
        task = Task(root, n_jobs, advance)
        if is_given:
            start, labels, remark = _complete_start(scales, cover, len(graph))
        elif signed is not None or not network.outline.n_edges:
            start = _find_leiden_level(scales, task)
        else:
            search = search_repeatedly(network, None, SearchSettings(), task)
            found = search.finish()
            start = largest_first(assign_all_nodes(scales.positive, found.membership, None))
            is_detected = len(found) > 0
            criterion = search.criterion.name if is_detected else None
        memberships, best = build_levels(scales, start, max_size, task.spawn(1))
    parts = network, signed, tuple(memberships), labels, method, root, is_detected
    return CommunityHierarchy(best, criterion, TreeParts(*parts), remark)


def _find_leiden_level(scales: Scales, task: Task) -> Ids:
    alone = np.arange(len(scales.level.masses), dtype=np.uint32)
    found = run_leiden(scales.level, alone, task.start_stream(), Rounds(), n_jobs=task.n_jobs)[-1]
    placed = np.where(scales.find_nodes_with_edges(), as_ids(found), -1)
    return largest_first(renumber_communities(placed))


def _complete_start(scales: Scales, cover: Cover, n: int) -> tuple[Ids, list[Any] | None, str]:
    """The user's communities as a level, their labels, and a remark on the nodes that they lack."""
    given = read_start(cover, n)
    start = assign_all_nodes(scales.positive, renumber_communities(given), None)
    waiting = np.flatnonzero(
        scales.find_nodes_with_edges() & (start < 0)
    )  # with negative edges only
    start[waiting] = start.max(initial=-1) + 1 + np.arange(len(waiting))
    labels = None
    if cover.labels is not None:
        labels = [cover.labels[at] for at in np.unique(given[given >= 0]).tolist()]
        labels += [None] * (int(start.max(initial=-1)) + 1 - len(labels))
    if not (added := int(np.count_nonzero((start >= 0) & (given < 0)))):
        return start, labels, ""
    return (
        start,
        labels,
        f"{counted(added, 'node was', 'nodes were')} not in initial=; each was given a community.",
    )
