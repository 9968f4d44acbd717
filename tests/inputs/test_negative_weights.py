"""negative="drop" and "absolute" equal editing the weights by hand."""

import networkx as nx
import numpy as np
import pytest

import nx_hypercom as hc

rng = np.random.default_rng(1)
SERIES = np.repeat([[1.0], [-1.0]], 12, axis=0) * rng.normal(size=40) + rng.normal(size=(24, 40))
R = np.corrcoef(SERIES)
EDITED = {"drop": np.maximum(R, 0), "absolute": np.abs(R)}
HALVES = [range(12), range(12, 24)]
CALLS = {
    "fit": lambda A, **o: hc.fit_hyperbolic_communities(A, HALVES, **o).to_records(),
    "detect": lambda A, **o: hc.detect_hyperbolic_communities(A, seed=1, **o).to_records(),
    "leiden": lambda A, **o: hc.leiden_communities(A, seed=1, **o),
    "hierarchy": lambda A, **o: hc.community_hierarchy(A, seed=1, **o).to_records(),
    "test": lambda A, **o: hc.likelihood_ratio_test(A, n_samples=5, seed=1, **o).to_records(),
    "evidence": lambda A, **o: hc.community_evidence(A, HALVES, **o).to_records(),
    "stability": lambda A, **o: hc.core_stability(A, n_samples=5, seed=1, **o).to_records(),
    "chances": lambda A, **o: hc.membership_probabilities(A, HALVES, seed=1, **o).to_records(),
    "timeline": lambda A, **o: hc.hyperbolic_timeline([A, A], **o).to_records(),
}


@pytest.mark.parametrize("name", CALLS)
def test_each_choice_equals_the_edited_matrix(name):
    for negative, edited in EDITED.items():
        assert repr(CALLS[name](R, negative=negative)) == repr(CALLS[name](edited, weight=True))
    with pytest.raises(ValueError, match=r"edge \(.*negative='drop'.*'absolute'.*'signed'"):
        CALLS[name](R, weight=True)
    if name not in ("leiden", "hierarchy"):
        with pytest.raises(ValueError, match="only for leiden_communities and community_hierarchy"):
            CALLS[name](R, negative="signed")


@pytest.mark.parametrize("negative", EDITED)
def test_a_model_remembers_the_choice(negative, tmp_path):
    G, H = nx.from_numpy_array(R), nx.from_numpy_array(EDITED[negative])
    model = hc.fit_hyperbolic_communities(G, HALVES, negative=negative)
    by_hand = hc.fit_hyperbolic_communities(H, HALVES, weight=True)
    assert f"(negative='{negative}')" in str(model)
    assert "negative" not in str(hc.fit_hyperbolic_communities(H, HALVES, negative=negative))
    hc.save(model, tmp_path / "model.json")
    model = hc.load(tmp_path / "model.json")
    assert (
        hc.community_evidence(G, model).to_records() == hc.community_evidence(by_hand).to_records()
    )
    assert hc.compare_clusterings(G, {"a": model})["a"] == pytest.approx(
        hc.compare_clusterings(H, {"a": by_hand})["a"]
    )
    with pytest.raises(ValueError, match="another value of negative="):
        hc.community_evidence(model, negative=(set(EDITED) - {negative}).pop())
    hc.write_report(model, tmp_path / "report.html", graph=G)
    hc.write_graph(G, tmp_path / "graph.gexf", communities=model)
    assert nx.read_gexf(tmp_path / "graph.gexf")["0"]["23"]["weight"] == pytest.approx(R[0, 23])
    drawn = [
        [len(each.get_paths()) for each in own.plot_network(graph).axes[0].collections]
        for own, graph in ((model, G), (by_hand, H))
    ]
    assert drawn[0] == drawn[1]
    assert model.plot_matrix(G).axes
