"""Whether a community's shape is more than its degrees, a uniform block or a power law."""

from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Floats
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.fit.shapes import best_shapes
from nx_hypercom.models.family import BLOCK, FAMILY_NAMES, POWER_LAW
from nx_hypercom.models.kind import PLAIN
from nx_hypercom.models.network import KindOptions
from nx_hypercom.runtime.parallel import check_jobs
from nx_hypercom.stats.bootstrap import compare_with_family
from nx_hypercom.stats.correlations import holds_correlations
from nx_hypercom.stats.degree_test import compare_with_degrees
from nx_hypercom.stats.ratio_tests import NULL_NAMES, CommunityTest, LikelihoodRatioTests
from nx_hypercom.stats.resampling import Sampling
from nx_hypercom.stats.subjects import MethodOptions, subjects_of
from nx_hypercom.utils.calls import note_settings, record_call
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.errors import check_choice, check_integer, warn
from nx_hypercom.utils.seeds import Seed, root_seed
from nx_hypercom.utils.types import CommunitiesLike, GraphOrClustering

_CORRELATIONS = (
    "The weights look like correlations, and the test against a block does not apply to those: "
    "their errors are shared along rows, so it finds a core even where there is none. Use "
    "against='degrees', or compare_cores on repeated measurements."
)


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
    """Test each community's shape against a simpler model, by drawing random graphs.

    With ``against="degrees"`` the test asks whether the core is more than the members' degrees
    explain. The random graphs are rewired copies of the community. Each member keeps its degree,
    its answered edges and its strength. For that the weights are rounded to at most eight values;
    or, if nearly all pairs are linked, their noise is drawn anew. This is the test that most
    studies need.

    Against "block", the test asks only whether the members' degrees differ more than they would by
    chance. A group with a few hubs is therefore significant, even in a random graph. With weights,
    direction or two sides, this null model moves the community's own edges, each with its weight,
    to pairs that are chosen uniformly among the possible ones.

    Each random graph is ranked and fitted again, so the p-value allows for the sorting by degree.
    It does not allow for how the communities were found. `community_evidence` tests whether the
    group itself is real.

    Parameters
    ----------
    G : networkx or igraph graph, matrix, igraph clustering, or HyperbolicModel
        A clustering or a model brings its own communities.
    communities : optional
        In any form of `fit_hyperbolic_communities`; by default the whole graph is one.
    weight, directed, bipartite, rows, negative, shape, ranking : optional
        As in `fit_hyperbolic_communities`. A model, as `G` or as `communities`, brings its own.
        A model whose family adds nothing to the null model is tested with hyperbolas.
    against : {"block", "degrees", "powerlaw"}
        The null model: one uniform density, the same internal degrees, or the best power-law
        shape. The last is for unweighted, undirected graphs.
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

    Warns
    -----
    InputWarning
        Against "block", if the weights look like correlations: the test does not apply to them.

    See Also
    --------
    community_evidence, core_stability, compare_cores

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
    check_choice("against", against, tuple(NULL_NAMES))
    n_samples, root = check_integer("n_samples", n_samples, 1), root_seed(seed)
    check_jobs(n_jobs)
    family = POWER_LAW if against == "powerlaw" else BLOCK
    too_simple = "block", FAMILY_NAMES[family]
    if shape in too_simple:
        raise ValueError(f"shape={shape!r} adds nothing to the null model against={against!r}")
    options = KindOptions(weight, directed, bipartite, rows, negative)
    subjects = subjects_of(G, communities, options, MethodOptions(shape, ranking, root), n_jobs)
    ranked, method, best = subjects.ranked, subjects.method, subjects.fits
    if family != BLOCK and ranked.kind != PLAIN:
        raise ValueError(
            f"against='powerlaw' has no null model for a {ranked.kind} graph; use "
            "against='degrees' or against='block'"
        )
    if method.shape in too_simple:
        method = method._replace(shape="hyperbolic")
        note_settings(shape=method.shape)
    if method != subjects.method or isinstance(G, HyperbolicModel):
        best = best_shapes(ranked, method.family, n_jobs)
        if not isinstance(G, HyperbolicModel):
            subjects = subjects._replace(fits=best)
    remark = ""
    if against == "block" and holds_correlations(ranked, subjects.outline):
        warn(remark := _CORRELATIONS)
    sampling = Sampling(method, n_samples, root, n_jobs, progress)
    if against == "degrees":
        columns = compare_with_degrees(ranked, best, sampling)
    else:
        columns = compare_with_family(ranked, best, family, sampling)
    tested = columns.get("has_power", ranked.pair_counts > 1)
    columns["p_adjusted"] = adjust_p_values(columns["p_value"], tested)
    tests = (
        CommunityTest(**{name: column.item(at) for name, column in columns.items()}, **caption)
        for at, caption in enumerate(subjects.captions())
    )
    ignored = subjects.outline.ignored
    return LikelihoodRatioTests(tuple(tests), against, n_samples, ignored, remark=remark)
