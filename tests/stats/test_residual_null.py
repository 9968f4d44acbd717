"""The test against degrees in a community whose pairs are nearly all linked."""

import numpy as np
import pytest

import nx_hypercom as hc
from nx_hypercom.containers.random import stream
from nx_hypercom.stats.resampling import renumber_vertices
from nx_hypercom.stats.residual_null import make_residual_null


def null_of(W, **options):
    model = hc.fit_hyperbolic_communities(W if options else np.triu(W, 1), weight=True, **options)
    return make_residual_null(renumber_vertices(model.parts().ranked))


def draw_matrices(null, count):
    many, n = null.draw(range(count), stream(1), np.random.default_rng(1)), 2 * 60
    matrices = np.zeros((count, n, n))
    for at, matrix in enumerate(matrices):
        own = many.part(range(at, at + 1))
        matrix[own.vertex_edges()] = own.weights / 2**24
    return matrices + matrices.transpose(0, 2, 1)


@pytest.mark.parametrize("options", [{}, {"directed": True}, {"bipartite": True}])
def test_copies_keep_the_edges_the_strengths_and_the_spread_of_the_weights(options):
    rng = np.random.default_rng(1)
    W = np.outer(*[rng.lognormal(0, 1, 30)] * 2) * rng.lognormal(0, 1, (30, 30))
    own, *copies = draw_matrices(null_of(W * (rng.random((30, 30)) < 0.97), **options), 30)
    for copy in copies:
        assert ((copy > 0) == (own > 0)).all()
        assert copy.sum(axis=1) == pytest.approx(own.sum(axis=1), rel=0.01)
        assert np.abs(copy - own).max() > 0.5
    assert np.std(np.array(copies)[:, own > 0]) == pytest.approx(own[own > 0].std(), rel=0.03)


def test_an_edge_and_its_answer_keep_like_weights():
    noise = np.random.default_rng(1).lognormal(0, 1, (30, 30))
    arcs = draw_matrices(null_of(noise * noise.T, directed=True), 2)[1][0:60:2, 1:60:2]
    assert arcs == pytest.approx(arcs.T, rel=0.01)


def test_the_scale_is_the_one_on_which_the_effects_add_up():
    rng = np.random.default_rng(1)
    sums, noise = np.add.outer(*[rng.normal(size=40)] * 2), rng.normal(0, 0.2, (40, 40))
    assert null_of(8 + sums + noise).scale.shift is None
    product = null_of(np.exp(sums + noise)).scale
    assert (product.shift, product.residuals.std()) == (0, pytest.approx(0.2, rel=0.06))
    counts = rng.poisson(np.exp(2.5 + sums / 2)).clip(1)
    median = np.median(counts[np.triu_indices(40, 1)])
    assert null_of(counts).scale.shift == pytest.approx(0.5 / median, rel=1e-4)


def test_small_sparse_and_noise_free_communities_are_rewired_instead():
    W = np.random.default_rng(1).lognormal(size=(40, 40))
    assert [null_of(each) for each in (W[:14, :14], W * (W > 0.5), np.outer(W[0], W[0]))] == [
        None
    ] * 3


def test_p_values_are_about_uniform_under_skewed_noise():
    rng = np.random.default_rng(1)

    def find_p_value():
        W = np.triu(rng.exponential(np.outer(*[rng.lognormal(0, 1, 25)] * 2)), 1)
        tests = hc.likelihood_ratio_test(W, weight=True, against="degrees", n_samples=19, seed=rng)
        return tests[0].p_value

    p_values = np.array([find_p_value() for _ in range(150)])
    assert (p_values <= 0.05).mean() < 0.09
    assert 0.45 < p_values.mean() < 0.6


def test_a_core_is_found_in_similarities_with_little_noise():
    area = np.add.outer(*[np.arange(60) < 15] * 2)
    W = np.triu(0.8 + 0.05 * area + np.random.default_rng(1).normal(0, 0.002, (60, 60)), 1)
    (test,) = hc.likelihood_ratio_test(W, weight=True, against="degrees", n_samples=39, seed=1)
    assert (test.p_value, test.has_power) == (0.025, True)
