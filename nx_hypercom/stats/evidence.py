"""Whether a group has more edges inside than the degrees of its members explain."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from nx_hypercom.fit.method import uses_seed
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.models.codes.counts import BIT
from nx_hypercom.models.network import KindOptions
from nx_hypercom.stats.subjects import MethodOptions, PerCommunity, subjects_of
from nx_hypercom.stats.surprise import measure_evidence
from nx_hypercom.utils.calls import CallRecord, note_settings, record_call
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.display import Row, counted, describe_ignored
from nx_hypercom.utils.errors import warn
from nx_hypercom.utils.seeds import Seed
from nx_hypercom.utils.types import CommunitiesLike, GraphOrClustering


@dataclass(frozen=True)
class GroupEvidence:
    """The evidence for one community.

    Attributes
    ----------
    bits : float
        The gain in description length over the degrees alone, less the cost of the membership.
        Zero or less is no evidence.
    p_value : float
        ``2 ** -bits``, or 1: a bound on the chance that a random graph with the same degrees
        has *any* group with so large a gain.
    size : int
        The number of members.
    label : hashable or None
        The community's label, if it has one.
    core : tuple
        The members of the fitted core.
    core_names : tuple
        As in the fitted community.
    """

    bits: float
    p_value: float
    size: int
    label: Hashable
    core: tuple[Any, ...]
    core_names: tuple[Any, ...]

    @property
    def p_adjusted(self) -> float:
        """The same as `p_value`, which holds for all groups at once."""
        return self.p_value


@dataclass(frozen=True, repr=False)
class CommunityEvidence(PerCommunity[GroupEvidence]):
    """A sequence of `GroupEvidence`, in the order of the communities.

    Attributes
    ----------
    call : CallRecord or None
        The function, the settings and the seed that made this result.
    """

    groups: tuple[GroupEvidence, ...]
    ignored: tuple[str, ...] = field(default=(), compare=False)
    call: CallRecord | None = field(default=None, compare=False, kw_only=True)

    @property
    def _columns(self) -> tuple[str, ...]:
        return "bits", "p_value", "p_adjusted"

    @property
    def _items(self) -> tuple[GroupEvidence, ...]:
        return self.groups

    def _headline(self) -> str:
        found = sum(group.p_value <= 0.05 for group in self)
        return (
            f"{found:,} of {counted(len(self), 'community is', 'communities are')} significant "
            "against the configuration model (5% level)\n"
            "The p-values allow for the search that found the groups, and for multiple testing."
        ) + describe_ignored(self.ignored)

    def _figures(self, item: GroupEvidence) -> Row:
        return {"bits": item.bits, "p": item.p_value or "< 1e-300"}


@dispatchable()
@partial(record_call, uses_seed=uses_seed)
def community_evidence(
    G: GraphOrClustering | HyperbolicModel,
    communities: CommunitiesLike | None = None,
    *,
    weight: Hashable = None,
    directed: bool = False,
    bipartite: bool | None = None,
    rows: Iterable[Hashable] | None = None,
    negative: str = "error",
    shape: str | None = None,
    ranking: str | None = None,
    seed: Seed = None,
) -> CommunityEvidence:
    """Test whether each community has more internal edges than its degrees explain.

    The null model is the configuration model: a random graph with the degrees of `G`. The p-values
    stay valid if the communities were found in the same graph, by any method. They need no
    correction for multiple testing. The test is conservative: for example, neither club of the
    karate graph is significant.

    With direction or two sides, the null model keeps the degrees on each side. With weights,
    each weight is the product of a factor for each of its ends, and noise like that in `G`. Heavy
    internal edges then count as evidence, as far as the members' factors do not explain them.

    Parameters
    ----------
    G : networkx or igraph graph, matrix, igraph clustering, or HyperbolicModel
        A clustering or a model brings its own communities.
    communities : optional
        In any form of `fit_hyperbolic_communities`.
    weight, directed, bipartite, rows, negative, shape, ranking : optional
        As in `fit_hyperbolic_communities`. A model, as `G` or as `communities`, brings its own.
        The last two only choose the cores that the table shows.
    seed : None, int, random.Random, RandomState or Generator
        The source of randomness for ``ranking="likelihood"``; otherwise it is not used.

    Returns
    -------
    CommunityEvidence
        One `GroupEvidence` for each community.

    Raises
    ------
    ValueError
        If a community holds a node that `G` lacks.

    Warns
    -----
    InputWarning
        If no communities are given: the whole graph, as one, never has evidence.

    See Also
    --------
    likelihood_ratio_test : Test the shape of a community.
    core_stability

    Examples
    --------
    >>> import networkx as nx, nx_hypercom as hc
    >>> G = nx.ring_of_cliques(6, 8)
    >>> clique, mixed = hc.community_evidence(G, [range(8), range(0, 48, 6)])
    >>> clique.p_value < 1e-9, mixed.p_value
    (True, 1.0)
    """
    options = KindOptions(weight, directed, bipartite, rows, negative)
    subjects = subjects_of(G, communities, options, MethodOptions(shape, ranking, seed), None)
    note_settings(seed=subjects.method.seed)
    if not subjects.were_given:
        warn("without communities the whole graph is one, which never has evidence; pass some")
    gains = (measure_evidence(subjects.ranked, subjects.outline) / BIT).tolist()
    groups = (
        GroupEvidence(bits, 2.0 ** -max(bits, 0), **caption)
        for bits, caption in zip(gains, subjects.captions(), strict=True)
    )
    return CommunityEvidence(tuple(groups), subjects.outline.ignored)
