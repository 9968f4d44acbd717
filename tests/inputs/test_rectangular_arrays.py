"""A rectangular array is a bipartite graph, unless it may list each node's nearest neighbours."""

import numpy as np
import pytest

import nx_hypercom as hc

fit = hc.fit_hyperbolic_communities
NEAREST = (np.arange(30)[:, None] + np.arange(1, 6)) % 30


def test_a_table_of_nearest_neighbours_is_refused():
    with pytest.raises(ValueError, match="bipartite=True if this relates its rows to its columns"):
        fit(NEAREST)
    assert fit(NEAREST, bipartite=True).n_nodes == 35


@pytest.mark.parametrize(
    "counts",
    [NEAREST % 10, NEAREST + 1, NEAREST + 0.5, NEAREST[:, [0, 0, 1, 2, 3]]],
    ids=["small", "beyond the last row", "fractions", "repeated in a row"],
)
def test_counts_that_cannot_be_neighbours_are_a_bipartite_graph(counts):
    model = fit(counts)
    assert (model.bipartite, model.n_edges) == (True, np.count_nonzero(counts))
