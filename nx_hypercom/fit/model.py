"""The fitted model of a whole graph."""

from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from nx_hypercom.fit.geometries.table import find_geometry_fit
from nx_hypercom.fit.pictures import ModelPictures
from nx_hypercom.fit.power_laws import PowerLaw, fit_power_law
from nx_hypercom.fit.prediction import ModelPrediction
from nx_hypercom.fit.search.corner import EXACT_TWO_SIDED_UP_TO, can_search_exactly
from nx_hypercom.fit.tables import ModelTables
from nx_hypercom.models.family import CORNER
from nx_hypercom.models.kind import require_one_side
from nx_hypercom.utils.display import Row, Summarised, counted, describe_ignored, preview


class HyperbolicModel(ModelTables, ModelPrediction, ModelPictures, Summarised):
    """A sequence of `HyperbolicCommunity`, and the model of the whole graph they make up.

    Each pair of nodes belongs to the first region that holds it: the communities' areas in
    order of precedence; with a local background then their remaining pairs, in that order;
    and last the background. Each region has its own density.

    ``model[2]`` is the community at that position, and ``model["left"]`` the one with that label.
    The communities of a bipartite or directed graph are of the subclass `TwoSidedCommunity`.

    Attributes
    ----------
    communities : tuple of HyperbolicCommunity
        The communities, in the order in which they were given or found.
    precedence : tuple of int
        The communities' positions, in the order in which they claim shared nodes and pairs.
    background : {"local", "global"}
        The argument `background` of the fit.
    family : {"auto", "hyperbolic", "corner", "powerlaw", "block"}
        The argument `shape` of the fit. Each community has the `family` of its own shape.
    criterion : {"degree_corrected", "shape_based", "planted_partition"} or None
        The criterion that detection found the communities by. It is None if they were given, if
        HyCoM-FIT found them, if the graph has no edges, or if a saved file does not say.
    remark : str
        What a reader should know about the communities, such as why detection found none.
    call : CallRecord or None
        The function, the settings and the seed that made this result.
    """

    def fit_power_laws(self) -> tuple[PowerLaw, ...]:
        """Describe each community as HyCoM-FIT does: by an exponent, its r², and a threshold.

        Weights are ignored.

        Returns
        -------
        tuple of PowerLaw
            One for each community.

        Raises
        ------
        ValueError
            If the model is directed or bipartite.

        Examples
        --------
        >>> import networkx as nx, nx_hypercom as hc
        >>> model = hc.fit_hyperbolic_communities(nx.karate_club_graph(), "club")
        >>> [round(value, 2) for value in model.fit_power_laws()[0]]
        [-0.79, 0.92, 0.08]
        """
        outline, ranked = self.parts()[:2]
        require_one_side(outline.kind, "fit_power_laws", "fit the graph as an undirected one")
        degrees = ranked.degrees()
        return tuple(fit_power_law(degrees[a:b]) for a, b in pairwise(ranked.offsets.tolist()))

    def _sizes(self) -> list[int]:
        return list(map(len, self))

    def _headline(self) -> str:
        outline, left_out = self._parts.outline, self.n_nodes - len(self._first_slots)
        rest = f"; {counted(left_out, 'node')} in none" if left_out else ""
        text = (
            f"HyperbolicModel: {counted(len(self), 'community', 'communities')} in a "
            f"{f'{outline.kind} graph'.strip()} of "
            f"{counted(self.n_nodes, 'node')} and {counted(self.n_edges, 'edge')}{rest}\n"
            f"{self._describe_method()}, {self.background} background of density "
            f"{self.background_density:.3g}, log-likelihood {self.log_likelihood:,.2f}"
        )
        if origin := self.describe_criterion():
            text += f"\n{origin}"
        if outline.kind.weighted:
            text += (
                "\nWeights are on a log scale, where the median edge weighs 1 and no edge weighs 0."
            )
        elif outline.weights is not None:
            text += "\nAll weights are equal, so this is the unweighted fit."
        text += "".join(f"\n{line}" for line in self.list_caveats())
        return text + describe_ignored(outline.ignored) + (self.remark and f"\n{self.remark}")

    @cached_property
    def _has_two_families(self) -> bool:
        return self.family == "auto" and {"corner", "hyperbolic"} <= {c.family for c in self}

    def _describe_method(self) -> str:
        family = self.family
        if family == "auto":
            has_corners = any(community.family == "corner" for community in self)
            family = "hyperbolic and " * self._has_two_families + (
                "corner" if has_corners else "hyperbolic"
            )
        return f"{family} shapes" + ", ranked by likelihood" * (self.ranking == "likelihood")

    def describe_criterion(self) -> str:
        """:meta private:"""
        if self.criterion is None or self.remark:
            return ""
        return f"The communities were found by criterion={self.criterion!r}."

    def list_caveats(self) -> list[str]:
        """Sentences on the cores that their family may have cut short, and on inexact shapes.

        :meta private:
        """
        caveats = []
        if bounded := [f"#{at}" for at, own in enumerate(self) if own.shape.is_at_bound]:
            advice = "shape='auto' allows larger cores"
            if self.family == "auto":
                advice = "shape='corner' has no bound, but does not fit clearly better"
            caveats.append(
                f"{counted(len(bounded), 'core lies', 'cores lie')} on the hyperbola's upper bound "
                f"({preview(bounded, 3)}); {advice}."
            )
        inexact = (self._parts.fits.families == CORNER) & ~can_search_exactly(self._parts.ranked)
        if climbed := [f"#{at}" for at in np.flatnonzero(inexact)]:
            caveats.append(
                f"With over {EXACT_TWO_SIDED_UP_TO:,} edges, a two-sided corner shape is not "
                f"searched exactly; it may be a local optimum ({preview(climbed, 3)})."
            )
        return caveats

    def _row(self, position: int) -> Row:
        own: Any = self[position]
        row: dict[str, Any] = {"#": position} | (
            {} if own.label is None else {"label": str(own.label)}
        )
        row |= {"size": len(own), "core": own.core_size, "tail": len(own) - own.core_size}
        first, last = find_geometry_fit(self._parts.outline.kind).summarise(own)
        row |= first | ({"family": own.family} if self._has_two_families else {})
        row["density" if own.area_weight is None else "mean weight"] = own.mean_weight
        return row | {"outside": own.outside_mean_weight, "log-lik": own.log_likelihood} | last
