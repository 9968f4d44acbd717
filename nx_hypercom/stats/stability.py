"""How much a core depends on single edges, and on the noise in their weights."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from nx_hypercom.containers.arrays import Floats, Ints, owners_of
from nx_hypercom.containers.frozen import FrozenDict
from nx_hypercom.fit.areas import ShapeFits
from nx_hypercom.fit.method import Method
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.fit.shapes import best_shapes, rank_cover_again, search_cover
from nx_hypercom.models.network import KindOptions
from nx_hypercom.models.poisson import restore_logarithms, transform_weights
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.models.weight_noise import fit_effects, list_noise
from nx_hypercom.runtime.interpreter import finishing_small_work
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.runtime.memory import check_fits
from nx_hypercom.runtime.parallel import check_jobs, parallel_map
from nx_hypercom.stats.correlations import holds_correlations
from nx_hypercom.stats.resampling import rank_again, renumber_vertices, sample_batches
from nx_hypercom.stats.subjects import MethodOptions, PerCommunity, subjects_of
from nx_hypercom.utils.calls import CallRecord, record_call
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.display import Row, counted, describe_ignored, preview
from nx_hypercom.utils.errors import check_integer, check_number, warn
from nx_hypercom.utils.seeds import Seed, generator, root_seed
from nx_hypercom.utils.types import CommunitiesLike, GraphOrClustering

_SURE = 0.9
_CORRELATIONS = (
    "The weights look like correlations. Their errors are shared along rows, which one matrix "
    "cannot show, so the cores are less stable than they seem here. Use compare_cores on repeated "
    "measurements, or on correlations of resampled observations."
)


@dataclass(frozen=True)
class StableCore:
    """One community's core under resampling.

    Attributes
    ----------
    core_size_interval : (int, int)
        Holds the fitted core's size, and those of 95% of the samples.
    core_frequency : mapping
        For each member, by rank, the share of the samples that have it in the core.
    borderline, borderline_names : tuple
        The members whose frequency is above 0.1 and below 0.9, and what tables call them.
    size : int
        The number of members.
    label : hashable or None
        The community's label, if it has one.
    core : tuple
        The members of the fitted core.
    core_names : tuple
        As in the fitted community.
    """

    core_size_interval: tuple[int, int]
    core_frequency: Mapping[Any, float]
    borderline: tuple[Any, ...]
    borderline_names: tuple[Any, ...]
    size: int
    label: Hashable
    core: tuple[Any, ...]
    core_names: tuple[Any, ...]

    @property
    def core_size(self) -> int:
        """Of the core fitted to all edges."""
        return len(self.core)


@dataclass(frozen=True, repr=False)
class CoreStability(PerCommunity[StableCore]):
    """A sequence of `StableCore`, in the order of the communities.

    Attributes
    ----------
    weighted : bool
        Whether the samples also had noise added to their weights.
    remark : str
        Why the samples vary less than repeated measurements would, if they do.
    call : CallRecord or None
        The function, the settings and the seed that made this result.
    """

    cores: tuple[StableCore, ...]
    n_samples: int
    drop: float
    ignored: tuple[str, ...] = field(default=(), compare=False)
    call: CallRecord | None = field(default=None, compare=False, kw_only=True)
    weighted: bool = field(default=False, kw_only=True)
    remark: str = field(default="", compare=False, kw_only=True)

    @property
    def _columns(self) -> tuple[str, ...]:
        return "core_size", "core_size_interval", "borderline"

    @property
    def _items(self) -> tuple[StableCore, ...]:
        return self.cores

    def _headline(self) -> str:
        change = "with noise in the weights and without up to" if self.weighted else "without"
        return (
            f"Stability of {counted(len(self), 'core')} in {counted(self.n_samples, 'sample')}, "
            f"each {change} {self.drop * 100:g}% of the edges"
            + (self.remark and f"\n{self.remark}")
            + describe_ignored(self.ignored)
        )

    def _figures(self, item: StableCore) -> Row:
        return {
            "core": item.core_size,
            "95% within": "{} to {}".format(*item.core_size_interval),
            "sure": sum(share >= _SURE for share in item.core_frequency.values()),
            "borderline": preview(item.borderline_names, 4),
        }


@dispatchable()
@record_call
def core_stability(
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
    n_samples: int = 200,
    drop: float = 0.1,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> CoreStability:
    """Measure how much each core depends on single edges.

    Each sample drops some edges at random, and ranks and fits each community again. The members
    stay as given, and ties in rank are broken at random. The result is not a confidence statement
    about a true core.

    With weights, each weight is also multiplied by a random factor. The factors are drawn from the
    noise that the community shows: what its members' strengths and its shape do not explain.

    Parameters
    ----------
    G : networkx or igraph graph, matrix, igraph clustering, or HyperbolicModel
        A clustering or a model brings its own communities.
    communities : optional
        In any form of `fit_hyperbolic_communities`; by default the whole graph is one.
    weight, directed, bipartite, rows, negative, shape, ranking : optional
        As in `fit_hyperbolic_communities`. A model, as `G` or as `communities`, brings its own.
    n_samples : int
        How many times edges are dropped.
    drop : float
        The chance that a sample lacks an edge, from 0 to 0.9. With weights, it is multiplied by the
        share of the community's pairs that have no edge, so a complete graph stays complete. With
        0, neither edges nor weights change.
    seed : None, int, random.Random, RandomState or Generator
        The source of randomness. One seed always gives the same result.
    n_jobs : int, optional
        The number of threads; by default one for each core. The result does not depend on it.
    progress : bool
        Whether to show a progress bar on standard error.

    Returns
    -------
    CoreStability
        One `StableCore` for each community.

    Raises
    ------
    ValueError
        If a community holds a node that `G` lacks, or an option is out of range.

    Warns
    -----
    InputWarning
        For a model with a global background: each core is fitted to its own subgraph here. And if
        the weights look like correlations, whose noise one matrix cannot show.

    See Also
    --------
    community_evidence, likelihood_ratio_test

    Examples
    --------
    >>> import networkx as nx, nx_hypercom as hc
    >>> club = hc.core_stability(nx.karate_club_graph(), "club", seed=1)[0]
    >>> club.core_frequency[0], club.core_frequency[11]
    (1.0, 0.0)
    """
    n_samples, drop = check_integer("n_samples", n_samples, 1), check_number("drop", drop, 0, 0.9)
    check_jobs(n_jobs)
    root, options = root_seed(seed), KindOptions(weight, directed, bipartite, rows, negative)
    subjects = subjects_of(G, communities, options, MethodOptions(shape, ranking, root), n_jobs)
    ranked, table = subjects.ranked, subjects.outline.node_table
    if any(isinstance(m, HyperbolicModel) and m.background == "global" for m in (G, communities)):
        warn("these are the cores of background='local', and may differ from the model's")
        subjects = subjects._replace(fits=best_shapes(ranked, subjects.method.family, n_jobs))
    if remark := _CORRELATIONS * holds_correlations(ranked, subjects.outline):
        warn(remark)

    # Without an edge to drop, or with two members, a community is all core in every sample.
    varying = np.flatnonzero((ranked.pair_counts > 1) & (ranked.edge_counts > 0)).tolist()
    work = (ranked.sizes + ranked.edge_counts).tolist()
    check_fits(
        n_samples * (8 * len(varying) + sum(work) / 200), f"n_samples={n_samples:,}", "draw fewer"
    )
    tasks = [
        _Task(community, samples, perturbation)
        for community in varying
        for perturbation in [_plan_perturbation(ranked, subjects.fits, community, drop)]
        for samples in sample_batches(n_samples, work[community])
    ]
    resample, size = partial(_resample, method=subjects.method, root=root), sum(work) * n_samples
    with finishing_small_work(size):
        found = parallel_map(
            resample, tasks, n_jobs=n_jobs, progress=progress, label="resampling edges", size=size
        )
    offsets, members = ranked.list_members()
    counts = np.repeat(
        np.where(np.isin(np.arange(len(ranked)), varying), 0, n_samples), np.diff(offsets)
    )
    core_sizes: dict[int, list[int]] = {}
    for task, (sizes, in_core) in zip(tasks, found, strict=True):
        counts[offsets[task.community] : offsets[task.community + 1]] += in_core
        core_sizes.setdefault(task.community, []).extend(sizes.tolist())

    cores = []
    for community, caption in enumerate(subjects.captions()):
        slots, fitted = slice(*offsets[community : community + 2]), len(caption["core"])
        shares = dict(
            zip(table.take(members[slots]), (counts[slots] / n_samples).tolist(), strict=True)
        )
        ordered = sorted(core_sizes.get(community, [fitted]))
        cut = len(ordered) // 40
        interval = min(ordered[cut], fitted), max(ordered[-1 - cut], fitted)
        unsure = tuple(node for node, share in shares.items() if max(share, 1 - share) < _SURE)
        names = tuple(table.named(unsure))
        cores.append(StableCore(interval, FrozenDict(shares), unsure, names, **caption))
    more: Any = {"weighted": ranked.kind.weighted and drop > 0, "remark": remark}
    return CoreStability(tuple(cores), n_samples, drop, subjects.outline.ignored, **more)


class _Perturbation(NamedTuple):
    community: RankedCover
    drop: float
    noise: Floats  # from which a term is drawn for the logarithm of each weight; it may be empty


class _Task(NamedTuple):
    community: int
    samples: range
    perturbation: _Perturbation


def _plan_perturbation(
    ranked: RankedCover, fits: ShapeFits, community: int, drop: float
) -> _Perturbation:
    own = renumber_vertices(ranked.part(range(community, community + 1)))
    if not (own.kind.weighted and drop):
        return _Perturbation(own, drop, np.zeros(0))
    ends = own.edge_slots()
    in_area = own.partners <= own.find_reaches(fits.shapes[:, [community]])[ends[0]]
    residuals, area = (
        values - effects[ends[0]] - effects[ends[1]]
        for values in (restore_logarithms(own.weights), in_area.astype(float))
        for effects in [fit_effects(ends, values, len(own.vertices))]
    )
    # Heavier edges in the shape's area are structure, and no noise.
    residuals -= area * (area * residuals).sum() / max(np.square(area).sum(), 1e-6)
    missing = 1 - len(own.partners) / int(own.pair_counts[0])
    return _Perturbation(own, drop * missing, list_noise(ends, residuals))


def _resample(task: _Task, stop: Stop, method: Method, root: int) -> tuple[Ints, Ints]:
    """Each sample's core size, and for each member the samples that have it in the core."""
    (own, drop, noise), count = task.perturbation, len(task.samples)
    rng = generator(root, task.community, task.samples.start)
    sample, kept = np.nonzero(rng.random((count, len(own.partners))) >= drop)
    early, late = (sample * len(own.vertices) + end[kept] for end in own.edge_slots())
    weights = own.weights[kept] if len(own.weights) else own.weights
    if len(noise):
        logs = restore_logarithms(own.weights)[kept] + rng.choice(noise, len(kept))
        weights = transform_weights(np.exp(np.minimum(logs, 700)), 1.0)
    ranked = rank_again(own.vertices, own.kind, (early, late), weights, count, rng)
    ranked = rank_cover_again(ranked, stop, method)
    slots = ranked.find_cores(search_cover(ranked, stop, method.family).shapes)
    in_core = np.zeros((count, own.nodes.max() + 1), bool)
    in_core[owners_of(ranked.offsets)[slots], ranked.nodes[slots]] = True
    return in_core.sum(axis=1), in_core.sum(axis=0)
