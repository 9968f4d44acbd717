"""Whether a core is more than sorting by degree would show in any random graph."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, overload

import numpy as np

from nx_hypercom.graph.communities import simple_graph_and_cover
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.graph.sampling import join_edges, sample_runs
from nx_hypercom.hyperbolic.bernoulli import density, split_likelihood
from nx_hypercom.hyperbolic.geometry import FAMILIES, HYPERBOLIC
from nx_hypercom.hyperbolic.ranking import RankedCover, rank_cover, rank_subgraphs
from nx_hypercom.hyperbolic.search import ShapeFits, best_shapes, search_cover
from nx_hypercom.hyperbolic.shape import HyperbolicShape
from nx_hypercom.runtime.arrays import Floats
from nx_hypercom.runtime.dispatch import dispatchable
from nx_hypercom.runtime.display import Row, Summarised, counted, data_frame
from nx_hypercom.runtime.errors import check_choice, check_integer
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.runtime.memory import check_fits
from nx_hypercom.runtime.parallel import check_jobs, parallel_map
from nx_hypercom.runtime.random import stream
from nx_hypercom.runtime.seeds import Seed, generator, root_seed
from nx_hypercom.runtime.types import CommunitiesLike, GraphOrClustering

_FREE_PARAMETERS = {"block": 2, "powerlaw": 1}
_TASK_SIZE = 100_000  # nodes and edges drawn and fitted together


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
    """

    statistic: float
    p_value: float
    p_value_chi2: float


@dataclass(frozen=True, repr=False)
class LikelihoodRatioTests(Summarised, Sequence[CommunityTest]):
    """A sequence of `CommunityTest`, in the order of the communities."""

    tests: tuple[CommunityTest, ...]
    against: str
    n_samples: int

    def __len__(self) -> int:
        return len(self.tests)

    def __iter__(self) -> Iterator[CommunityTest]:
        return iter(self.tests)

    @overload
    def __getitem__(self, position: int) -> CommunityTest: ...
    @overload
    def __getitem__(self, position: slice) -> tuple[CommunityTest, ...]: ...
    def __getitem__(self, position: int | slice) -> Any:
        return self.tests[position]

    def to_records(self) -> list[dict[str, Any]]:
        """One dict for each community: the rows of `to_frame`."""
        return [{"community": position, **vars(test)} for position, test in enumerate(self)]

    def to_frame(self) -> Any:
        """A pandas DataFrame with one row for each community."""
        columns = ("community", "statistic", "p_value", "p_value_chi2")
        return data_frame(self.to_records(), columns).set_index("community")

    def _headline(self) -> str:
        return (
            f"Likelihood ratio tests of {counted(len(self), 'community', 'communities')} against "
            f"the {self.against} model, {counted(self.n_samples, 'sample')} each"
        )

    def _row_count(self) -> int:
        return len(self)

    def _row(self, position: int) -> Row:
        return {"#": position, **vars(self[position])}


@dispatchable()
def likelihood_ratio_test(
    G: GraphOrClustering,
    communities: CommunitiesLike | None = None,
    *,
    against: str = "block",
    n_samples: int = 199,
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
) -> LikelihoodRatioTests:
    """Test each community's hyperbolic shape against a simpler model, by parametric bootstrap.

    Graphs are drawn from the fitted null model, and each is ranked and fitted anew, so the
    p-value allows for the sorting by degree. It does not allow for how the communities were
    found, nor for testing many. The graph is read as simple and undirected.

    Parameters
    ----------
    G, communities
        As in `fit_hyperbolic_communities`.
    against : {"block", "powerlaw"}
        The null model: one uniform density, or the best power-law shape.
    n_samples : int
        The number of graphs drawn for each community.
    seed : None, int, random.Random, RandomState or Generator
    n_jobs : int, optional
    progress : bool

    Returns
    -------
    LikelihoodRatioTests
        One `CommunityTest` for each community.

    Raises
    ------
    ValueError
        If a community holds a node that `G` lacks, or an option is out of range.

    References
    ----------
    Metzler, "Structural Building Blocks in Graph Data", section 6.3.

    Examples
    --------
    >>> import networkx as nx, nx_hypercom as hc
    >>> tests = hc.likelihood_ratio_test(nx.karate_club_graph(), "club", seed=1)
    >>> [round(test.statistic, 1) for test in tests], tests[0].p_value
    ([55.7, 58.7], 0.005)
    """
    from scipy.special import chdtrc

    check_choice("against", against, tuple(_FREE_PARAMETERS))
    n_samples, root = check_integer("n_samples", n_samples, 1), root_seed(seed)
    check_jobs(n_jobs)
    graph, cover = simple_graph_and_cover(G, communities)
    ranked = rank_cover(graph, cover)
    null = best_shapes(ranked, FAMILIES[against], n_jobs)
    observed = _statistics(ranked, best_shapes(ranked, HYPERBOLIC, n_jobs), null)

    work = (ranked.sizes + ranked.edge_counts) * (observed > 0)  # nothing falls below no gain
    check_fits(float(work.sum()) * n_samples / 200, f"n_samples={n_samples:,}", "draw fewer")
    draws = list(_draws(ranked, null, observed, n_samples))
    reached = parallel_map(
        partial(_count_reaching, family=FAMILIES[against], root=root),
        draws,
        n_jobs=n_jobs,
        progress=progress,
        label="drawing null graphs",
        size=float(work.sum()) * n_samples,
    )
    counts = np.where(observed > 0, 0, n_samples)
    np.add.at(counts, np.array([draw.community for draw in draws], int), reached)
    columns = observed, (counts + 1) / (n_samples + 1), chdtrc(_FREE_PARAMETERS[against], observed)
    tests = tuple(CommunityTest(*row) for row in np.column_stack(columns).tolist())
    return LikelihoodRatioTests(tests, against, n_samples)


class _Draw(NamedTuple):
    """Some samples from one community's null model."""

    community: int
    samples: range
    shape: HyperbolicShape
    area_density: float
    outside_density: float
    observed: float


def _draws(
    ranked: RankedCover, null: ShapeFits, observed: Floats, n_samples: int
) -> Iterator[_Draw]:
    rows = np.column_stack([ranked.sizes, ranked.edge_counts, *null]).tolist()
    for community, (n, edges, gamma, height, inside, area) in enumerate(rows):
        if observed[community] > 0:
            shape, step = HyperbolicShape(n, gamma, height), max(1, _TASK_SIZE // (n + edges))
            densities = density(inside, area), density(edges - inside, n * (n - 1) // 2 - area)
            for first in range(0, n_samples, step):
                samples = range(first, min(first + step, n_samples))
                yield _Draw(community, samples, shape, *densities, float(observed[community]))


def _statistics(ranked: RankedCover, best: ShapeFits, null: ShapeFits) -> Floats:
    sizes = ranked.sizes
    totals = [ranked.edge_counts, sizes * (sizes - 1) // 2]

    def likelihoods(fits: ShapeFits) -> Floats:
        counts = np.column_stack([fits.area_edges, fits.area_pairs, *totals])
        return np.array([split_likelihood(*row) for row in counts.astype(float).tolist()])

    return np.maximum(2 * (likelihoods(best) - likelihoods(null)), 0.0)


def _count_reaching(draw: _Draw, stop: Stop, family: int, root: int) -> int:
    """Draw the samples as the communities of one graph, and count those that gain enough."""
    n, count, path = draw.shape.n, len(draw.samples), (draw.community, draw.samples.start)
    slots = np.arange(n * count, dtype=np.int32)
    first = slots - slots % n
    border = np.maximum(first + np.tile(draw.shape.reach(), count), slots) + 1
    state = stream(root, 0, *path)
    sources, targets = join_edges(
        sample_runs(slots + 1, border, draw.area_density, state),
        sample_runs(border, first + n, draw.outside_density, state),
    )
    # Ties in rank go by node order, which must not give the planted ranks away.
    node = generator(root, 1, *path).permuted(slots.reshape(count, n), axis=1).ravel()
    graph = CSRGraph.from_edges(NodeTable(range(n * count)), node[sources], node[targets])
    ranked = rank_subgraphs(Cover(np.arange(count + 1) * n, slots), graph.indptr, graph.indices)
    gains = _statistics(ranked, *(search_cover(ranked, stop, f) for f in (HYPERBOLIC, family)))
    return int(np.count_nonzero(gains >= draw.observed * (1 - 1e-9)))
