"""One table that sets several clusterings of a graph side by side."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from nx_hypercom.fit.fitting import fit_cover
from nx_hypercom.fit.method import DEFAULT_METHOD
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.graph.hooks import weight_attrs
from nx_hypercom.graph.weights import warn_if_no_edge_has
from nx_hypercom.inputs.communities import as_cover, cover_attrs
from nx_hypercom.inputs.graphs import as_csr
from nx_hypercom.metrics.quality import measure_cover
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.display import Row, Summarised
from nx_hypercom.utils.progress import progress_bar
from nx_hypercom.utils.types import CommunitiesLike, GraphLike

_SHOWN = (
    "communities",
    "largest",
    "covered",
    "overlapping",
    "modularity",
    "coverage",
    "performance",
)


@dataclass(frozen=True, repr=False)
class Comparison(Summarised, Mapping[Hashable, dict[str, Any]]):
    """For each clustering a dict of figures.

    They are "communities", "largest" and "mean_size"; "covered" and "overlapping", the shares
    of nodes in some community and in several; those of `CoverQuality`; and
    "description_length", in bits.
    """

    _figures: dict[Hashable, dict[str, Any]]
    _frame_columns, _frame_index = ("clustering",), "clustering"

    def __getitem__(self, name: Hashable) -> dict[str, Any]:
        return dict(self._figures[name])

    def __iter__(self) -> Any:
        return iter(self._figures)

    def __len__(self) -> int:
        return len(self._figures)

    def to_records(self) -> list[dict[str, Any]]:
        """List the rows of `to_frame` as dicts, without needing pandas.

        Returns
        -------
        list of dict
            One dict for each clustering.
        """
        return [{"clustering": name, **figures} for name, figures in self.items()]

    def _headline(self) -> str:
        return "Comparison of clusterings; fewer bits are better"

    def _row(self, position: int) -> Row:
        name, figures = list(self.items())[position]
        return {
            "clustering": str(name),
            **{key: figures[key] for key in _SHOWN},
            "bits": figures["description_length"],
        }


@dispatchable()
def compare_clusterings(
    G: GraphLike,
    clusterings: Mapping[Any, CommunitiesLike],
    *,
    weight: Hashable = "weight",
    n_jobs: int | None = None,
    progress: bool = False,
) -> Comparison:
    """Measure several clusterings of one graph.

    Parameters
    ----------
    G : networkx or igraph graph, scipy sparse matrix or 2-D array
        The graph. It is not changed.
    clusterings : dict
        For each name, communities in any form of `fit_hyperbolic_communities`. A model keeps its
        family of shapes and its ranking.
    weight : hashable or None
        For the measures of `cover_quality`; the description length ignores weights.
    n_jobs : int, optional
        The number of threads; by default one for each core. The result does not depend on it.
    progress : bool
        Whether to show a progress bar on standard error.

    Returns
    -------
    Comparison
        A table with one row for each clustering.

    See Also
    --------
    agreement : Score a clustering against known groups.
    cover_quality

    Examples
    --------
    >>> import networkx as nx, nx_hypercom as hc
    >>> G = nx.karate_club_graph()
    >>> table = hc.compare_clusterings(G, {"clubs": "club", "cliques": hc.clique_percolation(G, 3)})
    >>> table["clubs"]["covered"], table["cliques"]["communities"]
    (1.0, 3)
    """
    if not isinstance(clusterings, Mapping):
        raise TypeError(
            f"clusterings must be a dict of names and communities, not {type(clusterings).__name__}"
        )
    named = list({name for value in clusterings.values() for name in cover_attrs(value)})
    weight = "weight" if weight is True else weight
    graph = as_csr(G, edge_attrs=weight_attrs(weight), node_attrs=named)
    warn_if_no_edge_has(graph, weight)
    figures = {}
    with progress_bar(progress, "clusterings", len(clusterings)) as advance:
        for name, communities in clusterings.items():
            cover, n = as_cover(communities, graph, G), max(len(graph), 1)
            method = (
                communities.method if isinstance(communities, HyperbolicModel) else DEFAULT_METHOD
            )
            held = np.bincount(cover.members)
            figures[name] = {
                "communities": len(cover),
                "largest": int(cover.sizes.max(initial=0)),
                "mean_size": len(cover.members) / max(len(cover), 1),
                "covered": int((held > 0).sum()) / n,
                "overlapping": int((held > 1).sum()) / n,
                **vars(measure_cover(graph, cover, weight)),
                "description_length": fit_cover(
                    graph.simple, cover, method, n_jobs=n_jobs
                ).description_length,
            }
            advance()
    return Comparison(figures)
