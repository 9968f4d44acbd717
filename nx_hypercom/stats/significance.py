"""Whether a community is more than a uniform block, or than a power law."""

import math
from collections.abc import Hashable, Iterable
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Floats, Ints
from nx_hypercom.containers.random import stream
from nx_hypercom.fit.areas import ShapeFits, measure_likelihoods
from nx_hypercom.fit.method import Method
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.fit.shapes import best_shapes, rank_cover_again, search_cover
from nx_hypercom.models.family import BLOCK, FAMILIES, POWER_LAW
from nx_hypercom.models.hyperbola import height_range
from nx_hypercom.models.kind import PLAIN
from nx_hypercom.models.network import KindOptions
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.models.shape import HyperbolicShape
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.runtime.memory import check_fits
from nx_hypercom.runtime.parallel import check_jobs, parallel_map
from nx_hypercom.stats.resampling import (
    DensityNull,
    PermutationNull,
    renumber_vertices,
    sample_batches,
)
from nx_hypercom.stats.subjects import MethodOptions, PerCommunity, subjects_of
from nx_hypercom.utils.calls import CallRecord, record_call
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.display import Row, counted, describe_ignored
from nx_hypercom.utils.errors import check_choice, check_integer
from nx_hypercom.utils.seeds import Seed, generator, root_seed
from nx_hypercom.utils.types import CommunitiesLike, GraphOrClustering

_NULL_NAMES = {"block": "a uniform block", "powerlaw": "a power law"}


@dataclass(frozen=True)
class CommunityTest:
    """The test of one community.

    Attributes
    ----------
    statistic : float
        Twice the log-likelihood that the best shape gains over the null model.
    p_value : float
        The share of graphs drawn from the null model that gain as much, the observed one
        counted among them; so it is at least ``1 / (n_samples + 1)``.
    p_value_chi2 : float
        The chi-square approximation, for comparison only. It ignores that nodes were sorted
        by degree, and so finds a core in nearly every random graph.
    p_adjusted : float
        Benjamini and Hochberg's, over the communities of three or more members.
    size : int or None
        The number of members.
    label : hashable or None
        The community's label, if it has one.
    core : tuple or None
        The members of the fitted core.
    core_names : tuple or None
        As in the fitted community. Size and core are None if a saved file lacks them.
    """

    statistic: float
    p_value: float
    p_value_chi2: float
    p_adjusted: float = 1.0
    size: int | None = None
    label: Hashable = None
    core: tuple[Any, ...] | None = None
    core_names: tuple[Any, ...] | None = None


@dataclass(frozen=True, repr=False)
class LikelihoodRatioTests(PerCommunity[CommunityTest]):
    """A sequence of `CommunityTest`, in the order of the communities.

    Attributes
    ----------
    call : CallRecord or None
        The function, the settings and the seed that made this result.
    """

    tests: tuple[CommunityTest, ...]
    against: str
    n_samples: int
    ignored: tuple[str, ...] = field(default=(), compare=False)
    call: CallRecord | None = field(default=None, compare=False, kw_only=True)
    _columns = ("statistic", "p_value", "p_value_chi2", "p_adjusted")

    @property
    def _items(self) -> tuple[CommunityTest, ...]:
        return self.tests

    def _headline(self) -> str:
        found = sum(test.p_adjusted <= 0.05 for test in self)
        text = (
            f"{found:,} of {counted(len(self), 'community is', 'communities are')} significant "
            f"against {_NULL_NAMES[self.against]} (5% false discovery rate)\n"
            f"Likelihood ratio tests, {counted(self.n_samples, 'sample')} each"
        )
        if self.against == "block":
            text += ". Uneven degrees alone can make them significant."
        at_floor = [test for test in self if test.p_value == 1 / (self.n_samples + 1)]
        if at_floor and at_floor[0].p_adjusted > 0.05:
            needed = math.ceil((self.n_samples + 1) * at_floor[0].p_adjusted / 0.05)
            text += (
                f"\n{len(at_floor):,} have the smallest possible p-value, but there are too few "
                f"samples to pass the "
                f"adjustment; draw at least {needed:,}"
            )
        if any(test.size is None for test in self):
            text += "\nsizes, labels and cores were not saved; run the test again to see them"
        return text + describe_ignored(self.ignored)

    def _figures(self, item: CommunityTest) -> Row:
        return {"statistic": item.statistic, "p": item.p_value, "p adjusted": item.p_adjusted}


def adjust_p_values(p_values: Floats, tested: Any = True) -> Floats:
    """Benjamini and Hochberg's adjustment among the `tested`; the others stay as they are."""
    from scipy.stats import false_discovery_control

    result, tested = p_values.copy(), np.broadcast_to(tested, len(p_values))
    if tested.any():
        result[tested] = false_discovery_control(p_values[tested])
    return result


@dispatchable()
@record_call
def likelihood_ratio_test(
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
    against: str = "block",
    n_samples: int = 199,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> LikelihoodRatioTests:
    """Test each community's shape against a simpler model, by parametric bootstrap.

    Against "block", the test asks only whether the members' degrees differ more than they would by
    chance. A group with a few hubs is therefore significant, even in a random graph.
    `community_evidence` tests whether the group itself is real.

    Graphs are drawn from the fitted null model, and each is ranked and fitted again. So the p-value
    allows for the sorting by degree. It does not allow for how the communities were found. With
    weights, direction or two sides, the null model moves the community's own edges, each with its
    weight, to pairs that are chosen uniformly among the possible ones.

    Parameters
    ----------
    G : networkx or igraph graph, matrix, igraph clustering, or HyperbolicModel
        A clustering or a model brings its own communities.
    communities : optional
        In any form of `fit_hyperbolic_communities`; by default the whole graph is one.
    weight, directed, bipartite, rows, negative, shape, ranking : optional
        As in `fit_hyperbolic_communities`. A model, as `G` or as `communities`, brings its own.
        A model whose family adds nothing to the null model is tested with hyperbolas.
    against : {"block", "powerlaw"}
        The null model: one uniform density, or the best power-law shape. The latter is for
        unweighted, undirected graphs.
    n_samples : int
        The number of graphs drawn for each community.
    seed : None, int, random.Random, RandomState or Generator
        The source of randomness. One seed always gives the same result.
    n_jobs : int, optional
        The number of threads; by default one for each core. The result does not depend on it.
    progress : bool
        Whether to show a progress bar on standard error.

    Returns
    -------
    LikelihoodRatioTests
        One `CommunityTest` for each community.

    Raises
    ------
    ValueError
        If a community holds a node that `G` lacks, or an option is out of range.

    See Also
    --------
    community_evidence, core_stability

    References
    ----------
    Metzler, "Structural Building Blocks in Graph Data", doctoral thesis, Universität des
    Saarlandes, 2020, section 6.3.

    Examples
    --------
    >>> import networkx as nx, nx_hypercom as hc
    >>> tests = hc.likelihood_ratio_test(nx.karate_club_graph(), "club", seed=1)
    >>> [round(test.statistic, 1) for test in tests], tests[0].p_value
    ([55.7, 58.7], 0.005)
    """
    from scipy.special import chdtrc

    check_choice("against", against, tuple(_NULL_NAMES))
    n_samples, root = check_integer("n_samples", n_samples, 1), root_seed(seed)
    check_jobs(n_jobs)
    if shape in ("block", against):
        raise ValueError(f"shape={shape!r} adds nothing to the null model against={against!r}")
    options, family = KindOptions(weight, directed, bipartite, rows, negative), FAMILIES[against]
    subjects = subjects_of(G, communities, options, MethodOptions(shape, ranking, root), n_jobs)
    ranked, method, best = subjects.ranked, subjects.method, subjects.fits
    if family != BLOCK and ranked.kind != PLAIN:
        raise ValueError(
            f"against='powerlaw' has no null model for a {ranked.kind} graph; use against='block'"
        )
    if method.shape in ("block", against):
        method = method._replace(shape="hyperbolic")
    if method != subjects.method or isinstance(G, HyperbolicModel):
        best = best_shapes(ranked, method.family, n_jobs)
        if not isinstance(G, HyperbolicModel):
            subjects = subjects._replace(fits=best)
    null = best_shapes(ranked, family, n_jobs)
    observed = _statistics(ranked, best, null)
    work = (ranked.sizes + ranked.edge_counts) * (observed > 0)  # nothing falls below no gain
    check_fits(float(work.sum()) * n_samples / 200, f"n_samples={n_samples:,}", "draw fewer")

    def bootstrap(nulls: _Nulls, turn: int) -> tuple[Floats, Floats]:
        """The p-values under these null models, and the mean densities fitted to the samples."""
        draws = [
            _Draw(c, samples, null, float(observed[c]))
            for c in np.flatnonzero(work).tolist()
            for null in [nulls.null_model(c)]
            for samples in sample_batches(n_samples, int(work[c]))
        ]
        found = parallel_map(
            partial(_count_reaching, method=method, family=family, root=root, turn=turn),
            draws,
            n_jobs=n_jobs,
            progress=progress,
            label="drawing null graphs",
            size=float(work.sum()) * n_samples,
        )
        counts, sums = np.where(observed > 0, 0, n_samples), np.zeros_like(nulls.densities)
        for draw, (reached, fitted) in zip(draws, found, strict=True):
            counts[draw.community] += reached
            sums[draw.community] += fitted
        return (counts + 1) / (n_samples + 1), sums / n_samples

    fitted = _Nulls(ranked, null.gamma, null.height, _densities(ranked, null))
    p_values, refitted = bootstrap(fitted, 0)
    if family != BLOCK:
        # Ranking by degree blurs a shape: its core looks larger, and its densities closer
        # together, by as much as the samples show. The null must also fail with that undone.
        sharper = fitted._replace(densities=np.clip(2 * fitted.densities - refitted, 0, 1))
        for turn, nulls in enumerate([sharper, sharper.narrower()], 1):
            p_values = np.maximum(p_values, bootstrap(nulls, turn)[0])
    families = ranked.kind.geometry.families
    n_parameters = np.array([len(families[each].parameters) for each in best.families.tolist()])
    chi2 = chdtrc(n_parameters - (family != BLOCK), observed)
    rows = np.column_stack(
        [observed, p_values, chi2, adjust_p_values(p_values, ranked.pair_counts > 1)]
    )
    tests = (
        CommunityTest(*r, **c) for r, c in zip(rows.tolist(), subjects.captions(), strict=True)
    )
    return LikelihoodRatioTests(tuple(tests), against, n_samples, subjects.outline.ignored)


class _Draw(NamedTuple):
    """Some samples from one community's null model."""

    community: int
    samples: range
    null_model: DensityNull | PermutationNull
    observed: float


class _Nulls(NamedTuple):
    """A null model for each community."""

    ranked: RankedCover
    gamma: Ints
    height: Ints
    densities: Floats

    def null_model(self, community: int) -> DensityNull | PermutationNull:
        own = self.ranked.part(range(community, community + 1))
        if own.kind != PLAIN:
            return PermutationNull(renumber_vertices(own))
        shape = HyperbolicShape(
            len(own.vertices), self.gamma[community].item(), self.height[community].item()
        )
        return DensityNull(shape, *self.densities[community].tolist())

    def narrower(self) -> "_Nulls":
        """The nearest power laws whose cores have one member less."""
        gamma, height = np.maximum(self.gamma - 1, 0), self.height.copy()
        sizes = self.ranked.sizes
        for community in np.flatnonzero(sizes).tolist():
            limits = height_range(int(sizes[community]), int(gamma[community]), POWER_LAW)
            height[community] = np.clip(height[community], *limits)
        return self._replace(gamma=gamma, height=height)


def _densities(ranked: RankedCover, fits: ShapeFits) -> Floats:
    """For each community, those of its area and of its other pairs."""
    edges = [fits.area_edges, ranked.edge_counts - fits.area_edges]
    pairs = [fits.area_pairs, ranked.pair_counts - fits.area_pairs]
    return np.column_stack(edges) / np.maximum(np.column_stack(pairs), 1)


def _statistics(ranked: RankedCover, best: ShapeFits, null: ShapeFits) -> Floats:
    gains = measure_likelihoods(ranked, best) - measure_likelihoods(ranked, null)
    return np.maximum(2 * gains, 0.0)


def _count_reaching(
    draw: _Draw, stop: Stop, method: Method, family: int, root: int, turn: int
) -> tuple[int, Floats]:
    """Count the samples that gain enough, and sum the densities of their null fits."""
    path = draw.community, draw.samples.start
    random = stream(root, 2 * turn, *path), generator(root, 2 * turn + 1, *path)
    ranked = rank_cover_again(draw.null_model.draw(len(draw.samples), *random), stop, method)
    null = search_cover(ranked, stop, family)
    nearly_enough = measure_likelihoods(ranked, null) + 0.99 * draw.observed / 2
    best = search_cover(ranked, stop, method.family, nearly_enough)
    reached = _statistics(ranked, best, null) >= draw.observed * (1 - 1e-9)
    return int(np.count_nonzero(reached)), _densities(ranked, null).sum(axis=0)
