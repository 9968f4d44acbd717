"""The communities that a test is about, from a graph or from a fitted model; and its table."""

from collections.abc import Hashable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple, NoReturn, TypeVar

import numpy as np

from nx_hypercom.containers.arrays import offsets_of
from nx_hypercom.fit.areas import ShapeFits
from nx_hypercom.fit.method import DEFAULT_METHOD, Method, list_settings, read_method
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.fit.ranking import rank_cover
from nx_hypercom.fit.shapes import apply_ranking, best_shapes
from nx_hypercom.inputs.forms import HoldsCommunities
from nx_hypercom.inputs.kinds import check_options, read_network
from nx_hypercom.models.network import KindOptions, Outline
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.utils.calls import note_settings
from nx_hypercom.utils.display import Row, Summarised, data_frame, preview
from nx_hypercom.utils.labelled import LabelledSequence
from nx_hypercom.utils.seeds import Seed

Item = TypeVar("Item")
_NAMED = {"core": "core_names", "borderline": "borderline_names"}  # tables show names


class Subjects(NamedTuple):
    """Fitted communities, with the outline of the whole graph."""

    outline: Outline
    ranked: RankedCover
    labels: Sequence[Hashable] | None
    fits: ShapeFits
    method: Method
    were_given: bool = True  # or else the whole graph is one community

    def captions(self) -> list[dict[str, Any]]:
        """The size, the label and the core of each community."""
        table = self.outline.node_table
        in_core = self.ranked.find_cores(self.fits.shapes)
        ends, nodes = (
            offsets_of(in_core)[self.ranked.offsets],
            table.take(self.ranked.nodes[in_core]),
        )
        cores = (tuple(dict.fromkeys(nodes[start:end])) for start, end in pairwise(ends.tolist()))
        sizes = np.diff(self.ranked.list_members()[0])
        labels = [None] * len(sizes) if self.labels is None else self.labels
        return [
            {"size": size, "label": label, "core": core, "core_names": tuple(table.named(core))}
            for size, label, core in zip(sizes.tolist(), labels, cores, strict=True)
        ]


class MethodOptions(NamedTuple):
    """The user's keywords. None stands for a given model's own, or else for the default."""

    shape: str | None
    ranking: str | None
    seed: Seed

    def complete(self, own: Method) -> Method:
        ranking = own.ranking if self.ranking is None else self.ranking
        shape = own.shape if self.shape is None else self.shape
        # With the model's own seed, its ranking comes out again.
        return read_method(shape, ranking, self.seed if own.seed is None else own.seed)


def subjects_of(
    G: Any, communities: Any, options: KindOptions, wanted: MethodOptions, n_jobs: int | None
) -> Subjects:
    """Read the arguments of a test. A model holds all degrees and the internal edges."""
    if isinstance(G, HyperbolicModel):
        if communities is not None:
            raise TypeError("a model brings its own communities; for others, pass the graph")
        _check_same_options(G, check_options(options), wanted.complete(G.method))
        note_settings(**G.list_settings())
        return Subjects(*G.parts()[:4], G.method)
    own = DEFAULT_METHOD
    if isinstance(communities, HyperbolicModel):
        options, own = communities.complete_options(options), communities.method
    method = wanted.complete(own)
    network, cover, has_communities = read_network(G, communities, options)
    method.check_kind(network.outline.kind)
    note_settings(**list_settings(network.outline, method))
    ranked = apply_ranking(rank_cover(network, cover, n_jobs), method, n_jobs)
    fits = best_shapes(ranked, method.family, n_jobs)
    return Subjects(network.outline, ranked, cover.labels, fits, method, has_communities)


def _check_same_options(model: HyperbolicModel, options: KindOptions, method: Method) -> None:
    rows = None if options.rows is None else set(model.node_table.indices(list(options.rows)))
    own_rows = set(model.node_table.indices(model.rows or ()))
    weights = {"weight" if name is True else name for name in (options.weight, model.weight)}
    for name, differs in (
        ("weight", options.weight is not None and len(weights) > 1),
        ("directed", options.directed and not (model.directed or model.bipartite)),
        ("bipartite", options.bipartite not in (None, model.bipartite)),
        ("rows", rows not in (None, own_rows)),
        ("negative", options.negative not in ("error", model.list_settings()["negative"])),
        ("shape", method.shape != model.family),
        ("ranking", method.ranking != model.ranking),
    ):
        if differs:
            raise ValueError(
                f"the model was fitted with another value of {name}=; to change that, pass the "
                "graph first and the model after it"
            )


class PerCommunity(Summarised, LabelledSequence[Item], HoldsCommunities):
    """A result with one item for each community, which has the fields of `Subjects.captions`."""

    @property
    def _columns(self) -> tuple[str, ...]:
        raise NotImplementedError

    def _figures(self, item: Item) -> Row:
        raise NotImplementedError

    def to_records(self) -> list[dict[str, Any]]:
        """List the rows of `to_frame` as dicts, without needing pandas.

        Returns
        -------
        list of dict
            One dict for each community.
        """
        names = (*self._columns, "label", "size", "core")
        return [
            {
                "community": position,
                **{name: getattr(item, _NAMED.get(name, name)) for name in names},
            }
            for position, item in enumerate(self)
        ]

    def to_frame(self) -> Any:
        """Make a table of the result.

        Returns
        -------
        pandas.DataFrame
            One row for each community, indexed by its position.

        Examples
        --------
        >>> import networkx as nx, nx_hypercom as hc
        >>> model = hc.fit_hyperbolic_communities(nx.karate_club_graph(), "club")
        >>> hc.community_evidence(model).to_frame().columns.tolist()
        ['bits', 'p_value', 'p_adjusted', 'label', 'size', 'core']
        """
        columns = ("community", *self._columns, "label", "size", "core")
        return data_frame(self.to_records(), columns).set_index("community")

    def _sizes(self) -> list[int] | None:
        sizes: list[Any] = [item.size for item in self]  # type: ignore[attr-defined]
        return None if None in sizes else sizes

    def _row(self, position: int) -> Row:
        item: Any = self[position]
        return {
            "#": position,
            **({} if item.label is None else {"label": str(item.label)}),
            "size": item.size,
            **self._figures(item),
            "core nodes": preview(item.core_names or (), 4),
        }

    def state_communities(self) -> NoReturn:
        """:meta private:"""
        raise TypeError(
            f"a {type(self).__name__} does not hold the members of its communities; pass the model"
        )
