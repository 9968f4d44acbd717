from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy import stats

import nx_hypercom as hc
from support import as_igraph


def p_values(shape, density_in, density_out, count, **options):
    matrix, members = hc.hygen_graph(
        shapes=[shape] * count,
        density_in=density_in,
        density_out=density_out,
        output="scipy",
        seed=1,
    )
    return np.array(
        [
            t.p_value
            for t in hc.likelihood_ratio_test(matrix, members, n_samples=99, seed=2, **options)
        ]
    )


@pytest.mark.parametrize(("n", "p"), [(50, 0.2), (30, 0.6), (100, 0.03)])
def test_erdos_renyi_graphs_pass_as_such(n, p):
    G = nx.disjoint_union_all(nx.gnp_random_graph(n, p, seed=seed) for seed in range(300))
    tests = hc.likelihood_ratio_test(G, [u // n for u in G], n_samples=39, seed=1).to_frame()
    assert 0.02 <= (tests.p_value <= 0.05).mean() <= 0.085
    assert 0.42 <= tests.p_value.mean() <= 0.58
    assert (tests.p_value_chi2 < 0.05).mean() > 0.9


def test_planted_cores_are_found():
    assert (p_values((60, 9, 1), 0.6, 0.05, 40) <= 0.05).all()


def test_against_the_power_law():
    power_law = hc.HyperbolicShape.from_hyperbolic(60, 1, 200)
    assert (p_values(power_law, 0.8, 0.03, 150, against="powerlaw") <= 0.05).mean() <= 0.1
    assert (p_values((60, 7, 7), 0.8, 0.03, 20, against="powerlaw") <= 0.05).all()


def test_reference_statistics_and_saved_sample(karate):
    tests = hc.likelihood_ratio_test(karate, "club", seed=1)
    assert tests[0].statistic == pytest.approx(2 * (77.5567 - 49.7314), abs=1e-3)
    assert tests[0].p_value_chi2 == pytest.approx(stats.chi2.sf(tests[0].statistic, 2))
    saved = hc.load(Path(__file__).parents[1] / "samples" / "likelihood-ratio-tests-v1.json")
    figures = ["statistic", "p_value", "p_value_chi2", "p_adjusted"]
    assert saved.to_frame()[figures].to_numpy() == pytest.approx(tests.to_frame()[figures])
    assert "cores were not saved" in str(saved)


def test_adjustment_counts_only_communities_that_could_pass(karate):
    groups = [range(17), range(17, 34), range(4, 12), [0], [1, 2]]
    frame = hc.likelihood_ratio_test(karate, groups, seed=1).to_frame()
    expected = stats.false_discovery_control(frame.p_value[:3])
    assert frame.p_adjusted.tolist() == pytest.approx([*expected, 1, 1])


def test_same_result_for_any_library_and_number_of_threads():
    G = nx.gnp_random_graph(200, 0.1, seed=1)
    one = hc.likelihood_ratio_test(G, seed=3, n_jobs=1)
    assert one == hc.likelihood_ratio_test(as_igraph(G), seed=3, n_jobs=2)


def test_nothing_to_gain_has_p_value_one():
    tests = hc.likelihood_ratio_test(nx.complete_graph(5), [[], [0], range(5)])
    assert [(t.statistic, t.p_value, t.p_value_chi2) for t in tests] == [(0, 1, 1)] * 3
    assert len(hc.likelihood_ratio_test(nx.Graph(), [])) == 0


@pytest.mark.parametrize("option", [{"against": "hyperbolic"}, {"n_samples": 0}])
def test_bad_options(karate, option):
    with pytest.raises(ValueError, match=f"{next(iter(option))} must be"):
        hc.likelihood_ratio_test(karate, **option)


def test_draws_that_tie_with_the_graph_count_against_it():
    # Four in nine draws from G(3, 2/3) are a path again, and none gains more.
    (test,) = hc.likelihood_ratio_test(nx.path_graph(3), n_samples=2000, seed=1)
    assert test.p_value == pytest.approx(4 / 9, abs=0.04)


def test_too_few_samples_for_the_adjustment_are_pointed_out():
    G = nx.disjoint_union_all([nx.star_graph(30), *[nx.complete_graph(4)] * 11])
    parts = list(nx.connected_components(G))
    assert "draw at least 240" in str(hc.likelihood_ratio_test(G, parts, seed=1))
    enough = str(hc.likelihood_ratio_test(G, parts, n_samples=240, seed=1))
    assert "1 of 12" in enough
    assert "draw at least" not in enough
