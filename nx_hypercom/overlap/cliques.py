"""The public function for clique percolation."""

from collections.abc import Hashable
from typing import Any, Literal

import numpy as np

from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.hooks import weight_attrs
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.graph.weights import Weighted, weighted
from nx_hypercom.inputs.graphs import as_csr
from nx_hypercom.overlap.intensity import percolate_by_intensity
from nx_hypercom.overlap.percolation import percolate
from nx_hypercom.runtime.memory import TooLargeError
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.display import data_frame
from nx_hypercom.utils.errors import check_integer, check_number, warn
from nx_hypercom.utils.progress import progress_bar
from nx_hypercom.utils.types import GraphLike


class CliqueCommunities(list[frozenset[Hashable]]):
    """A list of communities that also holds the `intensity` and the `k` it was found with."""

    intensity: float | None = None
    k: int | None = None

    def to_records(self) -> list[dict[str, Any]]:
        """List the rows of `to_frame` as dicts, without needing pandas.

        Returns
        -------
        list of dict
            One dict for each community.
        """
        return [
            {"community": position, "size": len(nodes), "nodes": sorted(nodes, key=repr)}
            for position, nodes in enumerate(self)
        ]

    def to_frame(self) -> Any:
        """Make a table of the result.

        Returns
        -------
        pandas.DataFrame
            One row for each community.
        """
        return data_frame(self.to_records(), ("community", "size", "nodes")).set_index("community")


@dispatchable()
def clique_percolation(
    G: GraphLike,
    k: int | Literal["auto"],
    *,
    intensity: float | str | None = None,
    weight: Hashable = "weight",
    progress: bool = False,
) -> CliqueCommunities:
    """Find overlapping communities as chains of k-cliques that share k − 1 nodes.

    Direction and loops are ignored; the weights of parallel and opposite edges add up.

    Parameters
    ----------
    G : networkx or igraph graph, scipy sparse matrix or 2-D array
        The graph. It is not changed.
    k : int or "auto"
        At least 2. "auto" tries 3, 4 and so on, each at its automatic `intensity` unless you give
        one. It takes the k whose communities differ most in size, by the standard deviation of
        their logarithms.
    intensity : float or "auto", optional
        Use only cliques whose geometric mean of weights is above this. "auto" takes the
        lowest threshold at which the largest community is at most twice the second. By
        default weights are not looked at.
    weight : hashable or None
        The edge attribute that holds the weights. With None, every edge has the weight 1.
    progress : bool
        Whether to show a progress bar on standard error.

    Returns
    -------
    list of frozensets
        The largest first, with the list's attributes ``intensity`` and ``k``.

    Raises
    ------
    ValueError
        If a weight is negative or NaN, or the cliques are too many.

    See Also
    --------
    local_fitness_communities, cover_quality

    References
    ----------
    Farkas, Ábel, Palla and Vicsek, "Weighted network modules", 2007.
    https://doi.org/10.1088/1367-2630/9/6/180

    Examples
    --------
    >>> import networkx as nx, nx_hypercom as hc
    >>> found = hc.clique_percolation(nx.karate_club_graph(), 3, intensity="auto")
    >>> [len(community) for community in found]
    [9, 7, 4]
    """
    size = None if isinstance(k, str) and k == "auto" else check_integer("k", k, 2)
    intensity = "auto" if size is None and intensity is None else intensity
    if isinstance(intensity, str) and intensity != "auto":
        raise ValueError(f"intensity must be a number, 'auto' or None, not {intensity!r}")
    threshold = (
        None
        if intensity is None or intensity == "auto"
        else check_number("intensity", intensity, 0)
    )
    with progress_bar(progress, "converting, percolating", 2) as advance:
        graph = as_csr(G, edge_attrs=[] if intensity is None else weight_attrs(weight))
        advance()
        if size is None:
            size, cover, threshold = _choose_size(weighted(graph, weight), threshold)
        elif intensity is None:
            cover = percolate(graph.simple, size)
        else:
            cover, threshold = percolate_by_intensity(weighted(graph, weight), size, threshold)
        advance()
        found = CliqueCommunities(cover.frozensets(graph.node_table))
        found.intensity, found.k = threshold, size
        return found


def _choose_size(graph: Weighted, threshold: float | None) -> tuple[int, Cover, float]:
    """Nagel, section 6.2.2."""
    weights = graph.weights
    are_equal = len(weights) > 0 and weights.min() == weights.max() > (threshold or 0)
    links = CSRGraph(graph.indptr, graph.indices, NodeTable(range(len(graph.indptr) - 1)))

    def find_communities(size: int) -> tuple[int, Cover, float]:
        if are_equal:  # all cliques take part, so the maximal ones are enough
            return size, percolate(links, size), threshold or 0.0
        return size, *percolate_by_intensity(graph, size, threshold)

    tried = [find_communities(3)]
    while len(tried[-1][1]):
        size = tried[-1][0] + 1
        try:
            tried.append(find_communities(size))
        except TooLargeError:
            warn(
                f"cliques of {size} nodes are too many, so only smaller ones are tried", UserWarning
            )
            break
    return max(
        tried,
        key=lambda each: (
            np.log(each[1].sizes).std().round(9) if len(each[1]) > 1 else len(each[1]) - 2
        ),
    )
