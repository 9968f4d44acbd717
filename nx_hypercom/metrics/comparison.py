"""One table that sets several clusterings of a graph side by side."""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from nx_hypercom.detect.selector import check_criterion, measure_gains, name_scale
from nx_hypercom.fit.fitting import fit_cover
from nx_hypercom.fit.method import DEFAULT_METHOD
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.hooks import weight_attrs
from nx_hypercom.graph.weights import warn_if_no_edge_has
from nx_hypercom.inputs.communities import as_cover, cover_attrs
from nx_hypercom.inputs.graphs import as_csr
from nx_hypercom.inputs.kinds import make_network, read_weights
from nx_hypercom.metrics.quality import measure_cover
from nx_hypercom.models.kind import PLAIN
from nx_hypercom.models.network import KindOptions, Network, as_network
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.display import Row, Summarised
from nx_hypercom.utils.errors import brief, warn
from nx_hypercom.utils.progress import progress_bar
from nx_hypercom.utils.types import CommunitiesLike, GraphLike

_LENGTH = "description_length"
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
    of nodes in some community and in several; those of `CoverQuality`; "description_length", in
    bits; and "gain", the bits gained over no communities. The "criterion" of that gain, and the
    "kind" of graph that it was measured on, are the same for all clusterings.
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
        if self._criterion == _LENGTH:
            return "Comparison of clusterings; fewer bits are better"
        graph = f"{next(iter(self.values()))['kind']} graph"
        return (
            f"Comparison of clusterings in the {graph}; a larger gain is better\n"
            f"The gain is in bits over no communities, by criterion={self._criterion!r}."
        )

    @property
    def _criterion(self) -> str:
        """Files of a format before version 4 name none."""
        return next(iter(self._figures.values()), {}).get("criterion", _LENGTH)

    def _row(self, position: int) -> Row:
        name, figures = list(self.items())[position]
        row = {"clustering": str(name), **{key: figures[key] for key in _SHOWN}}
        if self._criterion == _LENGTH:
            return row | {"bits": figures["description_length"]}
        return row | {"gain": figures["gain"]}


@dispatchable()
def compare_clusterings(
    G: GraphLike,
    clusterings: Mapping[Any, CommunitiesLike],
    *,
    weight: Hashable = "weight",
    criterion: str = "auto",
    n_jobs: int | None = None,
    progress: bool = False,
) -> Comparison:
    """Measure several clusterings of one graph.

    All are measured on one scale. If there are models among them, one sets that scale: the first
    in the dict that has a `criterion`, or else the first. The graph is read with its weights,
    direction and sides, and its criterion gives the gains. To measure other clusterings with
    direction or sides, pass one of them as a fitted model.

    Parameters
    ----------
    G : networkx or igraph graph, scipy sparse matrix or 2-D array
        The graph. It is not changed.
    clusterings : dict
        For each name, communities in any form of `fit_hyperbolic_communities`. A model keeps its
        family of shapes and its ranking.
    weight : hashable or None
        For modularity and the other measures of `cover_quality`. Without a model, the description
        length ignores it, and ``criterion="planted_partition"`` uses it. A model's own weights take
        the place of the default. None ignores all weights, a model's too.
    criterion : str
        As in `detect_hyperbolic_communities`. The two description lengths count as one criterion
        here, and each clustering gets its shorter one. "planted_partition" counts a node that is in
        several communities only in the first by the model's `precedence`.
    n_jobs : int, optional
        The number of threads; by default one for each core. The result does not depend on it.
    progress : bool
        Whether to show a progress bar on standard error.

    Returns
    -------
    Comparison
        A table with one row for each clustering.

    Warns
    -----
    InputWarning
        If the models were fitted to different kinds of graph, or `G` lacks what they used.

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
    check_criterion(criterion)
    weight, leader = "weight" if weight is True else weight, _find_leading_model(clusterings)
    graph, network, weight = _read_graph(G, leader, weight, named)
    if leader is None and weight in graph.edge_attrs and name_scale(criterion, PLAIN) != _LENGTH:
        network = make_network(graph, KindOptions(weight, bipartite=False), quiet=True)[0]
    kind, n = network.outline.kind, max(len(graph), 1)
    if criterion == "auto" and leader is not None and leader.has_kind(kind):
        criterion = leader.criterion or criterion
    check_criterion(criterion, kind)
    leader_decides = leader is not None and leader.has_kind(kind)
    described = str(kind) or "unweighted, undirected"
    figures: dict[Hashable, dict[str, Any]] = {}
    models = {}
    with progress_bar(progress, "clusterings", len(clusterings)) as advance:
        for name, communities in clusterings.items():
            cover, method, background = as_cover(communities, graph, G), DEFAULT_METHOD, "local"
            if isinstance(communities, HyperbolicModel) and communities.has_kind(kind):
                method, background = communities.method, communities.background
            elif isinstance(communities, HyperbolicModel) and leader_decides:
                warn(
                    f"the model {brief(name)} was fitted to another kind of graph, but is measured "
                    f"on the {described} one; put it first to measure all on its own kind"
                )
            models[name] = fit_cover(network, cover, method, background, n_jobs)
            held = np.bincount(cover.members)
            figures[name] = {
                "communities": len(cover),
                "largest": int(cover.sizes.max(initial=0)),
                "mean_size": len(cover.members) / max(len(cover), 1),
                "covered": int((held > 0).sum()) / n,
                "overlapping": int((held > 1).sum()) / n,
                **vars(measure_cover(graph, cover, weight)),
                _LENGTH: models[name].description_length,
            }
            advance()
    # The first sets the criterion's parameters, so the order of the dict must not choose it.
    names = sorted(
        models,
        key=lambda name: (
            clusterings[name] is not leader,
            -len(models[name]),
            figures[name][_LENGTH],
        ),
    )
    gains = measure_gains(network, criterion, [models[name] for name in names])
    scale = {"criterion": name_scale(criterion, kind), "kind": described}
    for name, gain in zip(names, gains, strict=True):
        figures[name] |= {"gain": gain, **scale}
    return Comparison(figures)


def _find_leading_model(clusterings: Mapping[Any, Any]) -> HyperbolicModel | None:
    models = [each for each in clusterings.values() if isinstance(each, HyperbolicModel)]
    return min(models, key=lambda model: model.criterion is None, default=None)


def _read_graph(
    G: Any, model: HyperbolicModel | None, weight: Hashable, named: list[str]
) -> tuple[CSRGraph, Network, Hashable]:
    """The graph for the measures of quality, that for the models, and the weight of the first."""
    if model is not None and not model.has_kind(PLAIN):
        options = model.complete_options(KindOptions())
        options = options._replace(weight=None, negative="error") if weight is None else options
        own = weight if weight != "weight" or options.weight in (None, True) else options.weight
        try:
            graph = model.convert_graph(G, edge_attrs=True, node_attrs=named)
            network = make_network(graph, options, quiet=True)[0]
        except ValueError as error:
            warn(
                f"G cannot be read as the model's graph was, so the description "
                f"lengths ignore weights, direction and sides: {error}"
            )
        else:
            if own != options.weight:
                warn_if_no_edge_has(graph, own)
            if options.negative != "error" and own in graph.edge_attrs:
                weights = read_weights(graph, own, options.negative)
                graph = replace(graph, edge_attrs={own: weights})
            return graph, network, own
    graph = as_csr(G, edge_attrs=weight_attrs(weight), node_attrs=named)
    warn_if_no_edge_has(graph, weight)
    return graph, as_network(graph.simple), weight
