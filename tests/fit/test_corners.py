"""The search for corner shapes, and the rule by which "auto" takes one."""

import math
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_hypercom as hc
from nx_hypercom.fit.search import corner as search
from nx_hypercom.models.family import HYPERBOLIC, Dimensions
from nx_hypercom.models.kind import BIPARTITE
from support import KINDS, clique_with_leaves, draw_kind, graphs, kinds_with_covers, seeds
from twins import corner as twin
from twins.hyperbolic import area_pairs, bernoulli, parameters
from twins.kinds import observe

fit = hc.fit_hyperbolic_communities
pytestmark = pytest.mark.filterwarnings("ignore::nx_hypercom.InputWarning")


def assert_exact(G, community, options):
    likelihood, shape = twin.best_shape(observe(G, options), community)
    assert community.log_likelihood == pytest.approx(likelihood, abs=1e-9)
    assert community.family == ("corner" if shape else "block")
    assert shape in (None, parameters(community))


@given(graphs(max_nodes=20))
def test_the_search_equals_the_exhaustive_one(G):
    assert_exact(G, fit(G, shape="corner")[0], {})


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=30)
@given(data=st.data())
def test_the_search_of_each_kind_equals_the_exhaustive_one(kind, data):
    G, cover, options = data.draw(kinds_with_covers(kind, 6 if "directed" in kind else 11))
    for community in fit(G, cover, shape="corner", **options):
        assert_exact(G, community, options)


@pytest.mark.parametrize(
    ("kind", "n", "scale"),
    [("plain", 40, 2), ("weighted", 40, 2), ("weighted", 32, 99), ("weighted directed", 10, 9)],
)
@pytest.mark.parametrize("seed", [0, 4])
def test_communities_large_enough_for_the_climb_and_the_integral(kind, n, scale, seed, monkeypatch):
    monkeypatch.setattr(search, "_CLIMB_ABOVE", 20)
    G, options = draw_kind(kind, n, seed, scale)
    assert_exact(G, fit(G, shape="corner", **options)[0], options)


@given(st.integers(3, 150), st.floats(0, 1), st.floats(0, 1), st.sampled_from(twin.BENDS))
def test_a_shape_without_noise_is_recovered(n, core, height, bend):
    shape = hc.CornerShape.nearest(n, core * n, height * core * n - 1, float(bend))
    G = nx.empty_graph(n)
    G.add_edges_from(
        (n - 1 - i, n - 1 - j) for i, j in area_pairs(n, shape.gamma, shape.height, bend)
    )
    (found,) = fit(G, shape="corner")
    assert found.log_likelihood == 0
    assert found.shape == shape.canonical() or not G.size()


@pytest.mark.parametrize("shape", ["auto", "corner"])
def test_a_clique_with_leaves_is_not_cut_in_half(shape):
    (found,) = fit(clique_with_leaves(), shape=shape)
    assert (set(found.core), found.family, found.density) == (
        set(range(80)),
        "corner",
        pytest.approx(1, abs=0.02),
    )


@pytest.mark.parametrize(("rows", "columns"), [(40, 40), (12, 70), (200, 30)])
def test_a_complete_block_with_leaves_is_the_core(rows, columns):
    A = np.zeros((rows + 10, columns + 10), bool)
    A[:rows, :columns] = True
    A[range(10), range(columns, columns + 10)] = A[range(rows, rows + 10), range(10)] = True
    (found,) = fit(A, bipartite=True)
    assert (set(found.row_core), len(found.column_core)) == (set(range(rows)), columns)


def test_a_small_clique_must_pay_for_the_parameters_of_a_corner():
    families = [fit(clique_with_leaves(size, 2))[0].family for size in (5, 6)]
    assert families == ["hyperbolic", "corner"]


def test_a_directed_clique_with_leaves_is_the_core():
    (found,) = fit(clique_with_leaves().to_directed(), directed=True)
    assert set(found.row_core) == set(found.column_core) == set(range(80))


def test_many_strong_nodes_are_the_core_of_a_complete_weighted_graph():
    rng, strong = np.random.default_rng(1), np.where(np.arange(100) < 80, 1, 0.2)
    A = np.triu(np.outer(strong, strong) * rng.lognormal(0, 0.3, (100, 100)), 1)
    assert set(fit(A + A.T, weight=True)[0].core) == set(range(80))


def cost_of_parameters(*sides):
    """One of 48 bends, and for each side one of the pairs -1 <= H <= γ < n."""
    return math.log(48 * math.prod(math.comb(n + 2, 2) for n in sides))


def measure_dispersion(G, community, options):
    twin = observe(G, options)
    area = set(twin.area(community, parameters(community)))
    regions = [
        [twin.value[p] for p in twin.pairs(community) if (p in area) == own]
        for own in (True, False)
    ]
    return sum(np.var(r) * len(r) for r in regions if r) / (sum(map(sum, regions)) or 1)


@pytest.mark.parametrize("kind", ["plain", *KINDS])
@settings(max_examples=40)
@given(seeds, st.integers(4, 20), st.sampled_from([0.5, 1, 3]))
def test_auto_follows_its_rule(kind, seed, n, scale):
    G, options = draw_kind(kind, n, seed, scale)
    if "bipartite" not in kind:  # a dense part makes both outcomes common
        G.add_edges_from(combinations(range(seed % n), 2), w=2)
    (block,), (hyperbola,), (corner,), (auto,) = (
        fit(G, shape=shape, **options) for shape in ("block", "hyperbolic", "corner", "auto")
    )
    is_two_sided = isinstance(corner, hc.TwoSidedCommunity)
    chance = cost_of_parameters(*map(len, (auto.rows, auto.columns) if is_two_sided else [auto]))
    chance *= 1 if auto.area_weight is None else measure_dispersion(G, hyperbola, options)
    needed = max(chance, (hyperbola.log_likelihood - block.log_likelihood) / 4)
    is_better = corner.log_likelihood - hyperbola.log_likelihood > needed + 1e-9
    if is_two_sided and not is_better and auto != hyperbola:  # its core was widened
        assert auto.log_likelihood >= hyperbola.log_likelihood - 1e-9
        assert auto.row_core == auto.rows or auto.column_core == auto.columns
    else:
        assert auto == (corner if is_better else hyperbola)


def test_auto_follows_its_rule_on_real_communities(data):
    G = hc.read_graph(data / "ca-grqc" / "ca-GrQc.txt.gz", output="csr")
    parts = hc.leiden_communities(G, seed=1)
    models = [fit(G, parts, shape=shape) for shape in ("block", "hyperbolic", "corner", "auto")]
    for block, hyperbola, corner, auto in zip(*models, strict=True):
        gain = hyperbola.log_likelihood - block.log_likelihood
        needed = max(cost_of_parameters(len(auto)), gain / 4)
        is_better = corner.log_likelihood - hyperbola.log_likelihood > needed
        assert auto == (corner if is_better else hyperbola)
    assert sum(c.family == "corner" and c.n_edges > 100 for c in models[-1]) > 5


@pytest.mark.parametrize("size", [6, 10, 15, 100])
def test_auto_keeps_the_hyperbola_of_planted_ones(size):
    G = hc.hygen_graph(100, size=size, core=0.3, density_in=0.7, density_out=0.03, seed=1)
    assert sum(c.family == "corner" for c in fit(G, "community")) <= 10


@pytest.mark.parametrize("seed", range(4))
def test_the_climb_of_a_large_two_sided_community_ends_near_the_optimum(seed, monkeypatch):
    planted = hc.TwoSidedCornerShape(60, 90, 1, -1, 0.0625, 39, 29)
    B = hc.hygen_two_sided([planted], density_in=0.8, density_out=0.05, seed=seed)
    model, block = (fit(B, bipartite=True, shape=shape) for shape in ("corner", "block"))
    assert "local optimum" in str(model)
    monkeypatch.setattr(search, "EXACT_TWO_SIDED_UP_TO", 10**6)
    exact = fit(B, bipartite=True, shape="corner")
    gains = [each.log_likelihood - block.log_likelihood for each in (model, exact)]
    assert 0.99 * gains[1] <= gains[0] <= gains[1]


@pytest.mark.parametrize(
    ("parameters", "expected"), [((0, 0, 9), True), ((0, 0, 8), False), ((5, 0, 9), False)]
)
def test_only_a_straight_two_sided_hyperbola_is_at_its_bound(parameters, expected):
    assert hc.TwoSidedShape(6, 9, *parameters).is_at_bound == expected


def test_the_cores_of_two_sided_hyperbolas_are_counted_as_the_formula_says():
    family = BIPARTITE.families[HYPERBOLIC]
    dimensions, shapes = Dimensions(np.array([50]), np.array([20])), np.array([[1], [2], [24]])
    # Beyond the full rows and columns, 24 / 60 of the other 18 rows and 27 columns.
    assert np.ravel(family.count_cores(dimensions, shapes)).tolist() == [2 + 7, 3 + 10]


def test_the_summary_names_the_families_and_the_bound():
    G = nx.disjoint_union(clique_with_leaves(), nx.star_graph(9))
    cover = [range(100), range(100, 110)]
    thesis, auto = fit(G, cover, shape="hyperbolic"), fit(G, cover)
    assert (thesis[0].core_size, [c.shape.is_at_bound for c in thesis]) == (50, [True, False])
    assert "1 core lies on the hyperbola's upper bound (#0); shape='auto'" in str(thesis)
    assert "hyperbolic and corner shapes" in str(auto)
    assert [line.split()[5] for line in str(auto).splitlines()[2:]] == [
        "family",
        "corner",
        "hyperbolic",
    ]
    assert "\ncorner shapes" in str(fit(G, cover[:1]))
    assert "\nhyperbolic shapes" in str(fit(G, cover[1:]))
    assert auto.to_frame().family.tolist() == ["corner", "hyperbolic"]
    assert (auto.family, auto.ranking) == ("auto", "degree")


def test_released_attributes_answer_for_a_corner_shape():
    model = fit(clique_with_leaves())
    (found,), (row,) = model, model.to_records()
    assert isinstance(found.shape, hc.HyperbolicShape)
    assert (found.gamma, found.height, found.height_share, found.tail_share) == (79, -1, 0, 0)
    assert np.isnan(
        [row["x"], *(getattr(found.shape, n) for n in ("p", "theta", "x", "sigma"))]
    ).all()
    assert row["bend"] == found.shape.bend


@pytest.mark.parametrize(
    "call",
    [
        fit,
        hc.detect_hyperbolic_communities,
        hc.likelihood_ratio_test,
        hc.core_stability,
        hc.community_evidence,
        lambda G, **o: hc.hyperbolic_timeline([G], **o),
    ],
)
def test_an_unknown_shape_or_ranking_lists_the_choices(call, karate):
    with pytest.raises(
        ValueError, match="'auto', 'hyperbolic', 'corner', 'powerlaw', 'block', not 'L'"
    ):
        call(karate, shape="L")
    with pytest.raises(ValueError, match="ranking must be one of 'degree', 'likelihood', not 'k'"):
        call(karate, ranking="k")


def make_block_with_leaves(n_rows, n_columns, owners):
    """A complete block, and one more column for each of these rows."""
    return np.hstack([np.ones((n_rows, n_columns)), np.eye(n_rows)[:, list(owners)]])


@pytest.mark.parametrize("shape", ["auto", "corner"])
@pytest.mark.parametrize("transposed", [False, True])
@pytest.mark.parametrize(
    ("block", "owners"), [((40, 40), [0]), ((40, 40), range(3)), ((40, 20), [5, 6, 7])]
)
def test_a_block_with_leaves_on_one_side_is_the_core(block, owners, transposed, shape):
    matrix = make_block_with_leaves(*block, owners)
    matrix, block = (matrix.T, block[::-1]) if transposed else (matrix, block)
    found = fit(matrix, bipartite=True, shape=shape)[0]
    assert (found.shape.row_core_size, found.shape.column_core_size) == block
    hyperbola = fit(matrix, bipartite=True, shape="hyperbolic")[0]
    assert found.log_likelihood >= hyperbola.log_likelihood


@pytest.mark.parametrize(
    ("full_rows", "full_columns", "core"),
    [(3, 4, (3, 4)), (1, 20, (1, 20)), (1, 21, (40, 21)), (30, 30, (30, 30))],
)
def test_a_core_spans_only_rows_that_have_most_links_of_the_first(full_rows, full_columns, core):
    matrix = np.zeros((40, 40))
    matrix[:full_rows] = matrix[:, :full_columns] = 1
    shape = fit(matrix, bipartite=True)[0].shape
    assert (shape.row_core_size, shape.column_core_size) == core
    assert shape.area == matrix.sum()


def test_the_core_of_a_tiny_community_is_not_widened():
    found = fit(make_block_with_leaves(5, 2, [0]), bipartite=True)[0]
    assert (found.family, found.shape.row_core_size) == ("hyperbolic", 1)


@pytest.mark.parametrize("options", [{}, {"bipartite": True}])
def test_the_cores_that_pictures_count_are_those_of_the_shapes(options):
    matrix = nx.to_numpy_array(clique_with_leaves(12, 3))
    parts = fit(matrix, shape="corner", **options).parts()
    counts = parts.ranked.kind.geometry.count_cores(parts.ranked.dimensions, parts.fits.shapes)
    assert counts.tolist() == [[12], [12]]


def test_the_sensitivity_of_a_period_goes_a_tenth_down_and_up():
    G = clique_with_leaves(21, 8)
    (losses,), (found,) = hc.hyperbolic_timeline([G]).sensitivity, fit(G)
    matrix, expected = np.triu(nx.to_numpy_array(G, found.nodes), 1), []
    for gamma in (18, 22):
        area = area_pairs(29, gamma, found.height, found.shape.bend)
        inside = sum(matrix[pair] for pair in area)
        total = bernoulli(inside, len(area)) + bernoulli(G.size() - inside, 406 - len(area))
        expected.append((found.log_likelihood - total) / 406)
    assert losses == pytest.approx(expected)
