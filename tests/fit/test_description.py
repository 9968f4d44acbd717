import math
from itertools import combinations, permutations, product

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_hypercom as hc
from nx_hypercom.containers.arrays import offsets_of
from nx_hypercom.fit.description import shape_costs
from nx_hypercom.models.codes.counts import BIT, count_cost, region_cost
from nx_hypercom.models.codes.degrees import internal_cost, pairing_cost
from nx_hypercom.models.codes.dirichlet import dirichlet_cost, log_rising_factorial
from nx_hypercom.models.description import membership_length
from nx_hypercom.models.kind import SYMMETRIC
from support import graphs, graphs_with_covers, seeds
from twins import description as twin
from twins import hyperbolic

fit = hc.fit_hyperbolic_communities


@pytest.mark.parametrize("background", ["local", "global"])
@given(graphs(max_nodes=45), seeds, st.booleans())
def test_equals_the_documented_code(background, G, seed, overlapping):
    rng = np.random.default_rng(seed)
    labels = rng.choice(4, len(G), p=[0.7, 0.2, 0.05, 0.05])
    extra = rng.random((3, len(G))) < 0.4 * overlapping
    model = fit(
        G, [np.flatnonzero((labels == c) | extra[c]) for c in range(3)], background=background
    )
    assert model.description_length == pytest.approx(twin.description_length(G, model))


@pytest.mark.parametrize("shape", ["auto", "corner"])
@pytest.mark.parametrize("background", ["local", "global"])
def test_the_twin_on_overlapping_shapes(background, shape):
    G = hc.hygen_graph(3, size=45, core=0.25, density_in=0.95, overlap=0.3, seed=1)
    model = fit(G, G.graph["partition"], background=background, shape=shape)
    assert model.description_length == pytest.approx(twin.description_length(G, model))


@pytest.mark.parametrize(
    "cover", [[range(30), range(30, 60)], [range(45), range(30, 60), range(20, 50)]]
)
def test_the_twin_of_the_degree_corrected_length(cover):
    G = nx.random_regular_graph(4, 60, seed=1)
    model = fit(G, cover)
    ordered = [model[c] for c in model.precedence]
    bits = twin.membership(ordered, 60) + twin.degree_corrected(G, ordered)
    assert model.description_length == pytest.approx(bits)


# Kraft's inequality, part by part. Each sum is known exactly, so no term can go missing.


def mass(costs):
    return np.exp(-np.array(list(costs), float)).sum()


def subsets(n):
    return [some for size in range(1, n + 1) for some in combinations(range(n), size)]


def test_the_universal_code_sums_to_less_than_one():
    assert count_cost(0) / BIT == pytest.approx(1.5186, abs=1e-4)  # Rissanen's log2(2.865064)
    assert 0.7 < mass(count_cost(np.arange(10**6))) < 1


def test_a_region_s_code_is_complete():
    assert mass(region_cost(pattern.bit_count(), 9) for pattern in range(2**9)) == pytest.approx(1)


@pytest.mark.parametrize("sizes", [(1,), (2, 2), (1, 3), (1, 1, 2)])
def test_the_memberships_of_given_sizes_use_up_just_their_share(sizes):
    def cost(cover):
        return membership_length(offsets_of([*map(len, cover)]), np.concatenate(cover), 5).total

    covers = [c for c in product(subsets(5), repeat=len(sizes)) if tuple(map(len, c)) == sizes]
    disjoint = [cover for cover in covers if len(set().union(*cover)) == sum(sizes)]
    share = np.exp(-BIT - count_cost(len(sizes)) - count_cost(np.array(sizes)).sum())
    # Disjoint communities have no order, so one code word stands for all their orders.
    assert mass(map(cost, disjoint)) / math.factorial(len(sizes)) == pytest.approx(share)
    overlapping = mass(cost(cover) for cover in covers if cover not in disjoint)
    assert share / 25 * (len(sizes) > 1) <= overlapping < share


@pytest.mark.parametrize("n", [4, 5, 6])
def test_the_rankings_of_each_shape_use_up_just_its_share(n):
    shapes = hyperbolic.all_shapes(n)
    for gamma, height in (shape for shape in shapes if shape[1] < n - 2):
        area = hyperbolic.area_pairs(n, gamma, height)
        areas = {
            frozenset(frozenset((p[i], p[j])) for i, j in area) for p in permutations(range(n))
        }
        (cost,) = shape_costs(*SYMMETRIC.encode_shapes([hc.HyperbolicShape(n, gamma, height)]))
        # A rank may reach itself or not without changing the area, which wastes a few orders.
        assert 1 / (n + 1) <= mass([cost] * len(areas)) * 3 * len(shapes) <= 1 + 1e-9
        if height == gamma:
            assert mass([cost] * len(areas)) * 3 * len(shapes) == pytest.approx(1)


def test_the_pairings_of_given_stubs_use_up_just_their_share():
    def pairings(stubs):
        if not stubs:
            yield []
        for other in stubs[1:]:
            for rest in pairings([stub for stub in stubs[1:] if stub != other]):
                yield [(stubs[0], other), *rest]

    # A community has four of six stubs. With one edge inside, 12 of 6 · 3 words are in use;
    # with two, all; and it cannot have none.
    inside = [sum(b < 4 for _, b in pairing) for pairing in pairings(list(range(6)))]
    costs = [internal_cost(4, edges) + pairing_cost(3 - edges) for edges in inside]
    assert mass(costs) == pytest.approx((12 / 18 + 1) / 3)


def test_the_dirichlet_multinomial_s_draws_sum_to_one():
    # Each sequence of 2e ends is one of the 2^e · e! orders of the same edges.
    costs = (
        dirichlet_cost(0.5, 3, 2, log_rising_factorial(0.5, np.bincount(ends)).sum())
        for ends in product(range(3), repeat=4)
    )
    assert mass(costs) / (2**2 * 2) == pytest.approx(np.exp(-count_cost(2)))


@given(graphs_with_covers())
def test_empty_and_repeated_communities_cost_nothing(case):
    G, cover = case
    padded = fit(G, [*cover, [], cover[0]])
    assert 0 < padded.description_length == pytest.approx(fit(G, cover).description_length)


@pytest.mark.parametrize("background", ["local", "global"])
@pytest.mark.parametrize("overlap", [0, 0.2])
def test_the_truth_is_shorter_than_coarser_or_shuffled_clusterings(background, overlap):
    G = hc.hygen_graph(6, overlap=overlap, seed=1)
    truth = G.graph["partition"]
    rivals = [[], [truth[0] | truth[1], *truth[2:]], [u % 6 for u in G]]
    shortest = fit(G, truth, background=background).description_length
    assert all(shortest < fit(G, c, background=background).description_length for c in rivals)


def test_noise_is_shortest_without_communities():
    G = nx.gnp_random_graph(200, 0.05, seed=1)
    clusters = nx.community.louvain_communities(G, seed=1)
    assert fit(G, []).description_length < min(
        fit(G, c).description_length for c in (None, clusters)
    )
