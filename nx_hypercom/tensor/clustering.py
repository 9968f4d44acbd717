"""The public function."""

from typing import Any

import numpy as np

from nx_hypercom.graph.sequence import as_sequence, layers
from nx_hypercom.runtime.dispatch import dispatchable
from nx_hypercom.runtime.errors import check_choice, check_integer, check_number, group_count, warn
from nx_hypercom.runtime.interrupt import interruptible
from nx_hypercom.runtime.parallel import check_jobs
from nx_hypercom.runtime.progress import progress_bar
from nx_hypercom.runtime.seeds import Seed, generator, root_seed
from nx_hypercom.runtime.types import GraphsLike
from nx_hypercom.tables.frames import frame_names, is_frame
from nx_hypercom.tables.names import is_layered
from nx_hypercom.tensor.backdrop import backdrop
from nx_hypercom.tensor.centroids import CentroidFitter
from nx_hypercom.tensor.kernels import counter_for
from nx_hypercom.tensor.result import Centroid, TensorClustering
from nx_hypercom.tensor.search import Assignment, CentroidSearch
from nx_hypercom.tensor.slices import Slices, as_slices


# networkx would turn a list of graphs into a Python list, which a 3-D array must not suffer.
@dispatchable(graphs=None)
def boolean_tensor_clustering(
    graphs: GraphsLike,
    n_clusters: int | None = None,
    *,
    centroid: str = "rank1",
    missed_edge_cost: float = 1,
    refine: bool = True,
    diagonal: bool | None = None,
    kernel: str = "auto",
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    n_communities: int | None = None,
    **periods: Any,
) -> TensorClustering:
    """Cluster snapshots or layers, and describe each cluster by one binary pattern.

    Each slice is a binary matrix: any value but 0 is a 1, so weights and repeats are ignored.
    Direction is kept, and an undirected edge fills two cells.

    Parameters
    ----------
    graphs : GraphSequence; list or dict of graphs or matrices; or 3-D array, dense or COO
        Graphs may differ in their nodes, which are aligned by label or by igraph's "name".
        An array's first axis is clustered. A data frame holds events, or triples if it has a
        column of layers and none of times; rows are events if `every` is given.
    n_clusters : int, optional
        At most so many: clusters that no slice needs, as when slices are identical, are
        left out. By default the number with the shortest description.
    centroid : {"rank1", "free", "hyperbolic"}
        All cells of some rows and columns; any cells (binary k-median); or one hyperbolic
        community, for undirected graphs.
    missed_edge_cost : float
        The cost of an edge that the centroid lacks; the opposite error costs 1. Raise it on
        sparse data, where most slices are nearest to an empty centroid.
    refine : bool
        Update centroids and clusters in turn, which never raises the cost.
    diagonal : bool, optional
        Whether the cells (i, i) count. By default they do for matrices, arrays and `layers`,
        and do not for graphs and `snapshots`.
    kernel : {"auto", "sparse", "bitmap"}
        This changes the speed, never the result.
    seed : None, int, random.Random, RandomState or Generator
    n_jobs : int, optional
    progress : bool
    n_communities : int, optional
        The same as `n_clusters`, under the name that every function takes.
    **periods
        `every`, `window`, `directed` and `columns` of `snapshots`, for events.

    Returns
    -------
    TensorClustering

    Raises
    ------
    ValueError
        If there are no slices or fewer than `n_clusters`, or a value is NaN.

    References
    ----------
    Metzler, "Structural Building Blocks in Graph Data", chapters 11, 12 and 14.

    Examples
    --------
    >>> import networkx as nx, nx_hypercom as hc
    >>> work, club = nx.complete_graph("abcde"), nx.complete_graph("defgh")
    >>> found = hc.boolean_tensor_clustering([work, work, club, work], seed=1)
    >>> found.labels, found.error, found.centroids[1].rows
    ((0, 0, 1, 0), 0, ('d', 'e', 'f', 'g', 'h'))
    """
    n_clusters = group_count(n_communities, "n_clusters", n_clusters)
    check_choice("centroid", centroid, ("rank1", "free", "hyperbolic"))
    check_choice("kernel", kernel, ("auto", "sparse", "bitmap"))
    weight, root = check_number("missed_edge_cost", missed_edge_cost), root_seed(seed)
    if weight <= 0:
        raise ValueError(f"missed_edge_cost must be above 0, not {missed_edge_cost}")
    check_jobs(n_jobs)
    if is_frame(graphs) and not periods and is_layered(frame_names(graphs)):
        graphs = layers(graphs)
    elif periods or is_frame(graphs):
        graphs = as_sequence(graphs, {"weight": False} | periods, "boolean_tensor_clustering")
    slices = as_slices(graphs, diagonal)
    if not len(slices):
        raise ValueError("graphs must hold at least one slice")
    if n_clusters is not None and check_integer("n_clusters", n_clusters, 1) > len(slices):
        raise ValueError(
            f"n_clusters must be at most the number of slices, {len(slices)}, not {n_clusters}"
        )
    if centroid == "hyperbolic" and not slices.is_symmetric():
        raise ValueError("centroid='hyperbolic' needs undirected graphs or symmetric matrices")
    fitter = CentroidFitter(slices, counter_for(slices, kernel), centroid, weight)
    with progress_bar(progress, "fitting centroids") as advance:
        found = interruptible(
            lambda stop: CentroidSearch(fitter, generator(root), advance, n_jobs, stop).run(
                n_clusters, refine
            )
        )
    return _wrapped(slices, found, centroid, weight)


def _wrapped(slices: Slices, found: Assignment, kind: str, weight: float) -> TensorClustering:
    # Ties go to the first centroid, here as in `predict`, so renumbering may need a second pass.
    while (order := list(dict.fromkeys(found.labels.tolist()))) != list(
        range(len(found.centroids))
    ):
        found = Assignment.nearest(
            [found.centroids[label] for label in order], slices.sizes, weight
        )
    areas, filled = np.array([c.area for c in found.centroids]), slices.sizes > 0
    blank, missed = np.count_nonzero(filled & (areas[found.labels] == 0)), found.missed.sum()
    if blank > filled.sum() / 2 or missed > 0.9 * len(slices.rows):
        warn(
            f"the centroids miss {missed / len(slices.rows):.0%} of the edges, and {blank:,} of "
            f"{filled.sum():,} slices with edges are nearest to an empty centroid; on sparse data "
            "raise missed_edge_cost (--missed-edge-cost)",
            UserWarning,
        )
    return TensorClustering(
        slices.keys,
        tuple(found.labels.tolist()),
        tuple(
            Centroid(
                slices.axes,
                c.pattern,
                backdrop(slices, np.flatnonzero(found.labels == at), c.pattern),
            )
            for at, c in enumerate(found.centroids)
        ),
        tuple(found.missed.tolist()),
        tuple(found.spurious.tolist()),
        found.description_length(slices.axes.n_cells),
        kind,
        weight,
    )
