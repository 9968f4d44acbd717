"""Pictures show the data that they claim to, and nothing falls off their edges."""

from itertools import combinations
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

import nx_hypercom as hc

NOVEL = nx.relabel_nodes(nx.les_miserables_graph(), lambda name: f"{name} of the novel")


@pytest.fixture(scope="module")
def model():
    return hc.fit_hyperbolic_communities(
        NOVEL, nx.community.greedy_modularity_communities(NOVEL)[:3]
    )


@pytest.mark.parametrize("picture", ["plot", "plot_matrix", "plot_network"])
def test_everything_is_inside_the_figure(model, picture):
    figure = model.plot() if picture == "plot" else getattr(model, picture)(NOVEL)
    figure.canvas.draw()
    drawn = figure.get_tightbbox()
    assert (drawn.min >= 0).all()
    assert (drawn.max <= figure.get_size_inches()).all()


def test_the_whole_matrix_is_ordered_by_community_and_rank(model):
    order = [*model[0], *model[1], *model[2]]
    order += sorted(model.unassigned, key=NOVEL.degree, reverse=True)
    drawn = model.plot_matrix(NOVEL).axes[0].collections[0].get_array().filled(0)
    assert (drawn == nx.to_numpy_array(NOVEL, order, weight=None)).all()


def test_cores_lie_inside_their_tails_and_no_nodes_collide(model):
    ax = model.plot_network(NOVEL).axes[0]
    lines, nodes = ax.collections
    points, first = np.asarray(nodes.get_offsets()), 0
    assert (len(lines.get_segments()), len(points)) == (254, 77)
    assert pdist(points).min() > 0.9
    for community, ring in zip(model, ax.patches, strict=True):
        inside = np.flatnonzero(np.linalg.norm(points - ring.center, axis=1) < ring.radius)
        assert inside.tolist() == list(range(first, first + len(community.core)))
        first += len(community)


@pytest.mark.parametrize(
    ("G", "cover"),
    [(nx.Graph(), []), (nx.path_graph(3), []), (nx.path_graph(3), [[], [0, 1], [0, 1], [1]])],
)
def test_whole_graph_pictures_of_next_to_nothing(G, cover):
    model = hc.fit_hyperbolic_communities(G, cover)
    model.plot_matrix(G).canvas.draw()
    (figure := model.plot_network(G)).canvas.draw()
    assert len(figure.axes[0].collections[1].get_offsets()) == len(G)


def test_a_timeline_fills_its_axis_and_rings_its_jump():
    cores = [0.15] * 9 + [0.3] + [0.15] * 8
    timeline = hc.hyperbolic_timeline(hc.hygen_sequence([300] * 18, core=cores, tail=0.1, seed=1))
    ax = timeline.plot().axes[0]
    assert np.ptp(ax.get_ylim()) < 1.2 * np.ptp(timeline.core_share)
    assert np.diff(ax.lines[1].get_ydata()) == pytest.approx(timeline.trend().slope)
    assert list(ax.lines[2].get_xdata()) == [9]
    (band,) = ax.collections
    x, y = band.get_paths()[0].vertices.T
    assert np.ptp(y[x == 17]) == pytest.approx(8.5 * (timeline.trend().high - timeline.trend().low))
    heights = timeline.plot(of="height_share").axes[0].lines[0].get_ydata()
    assert tuple(heights) == timeline.tail_share


def test_flows_mark_empty_periods(karate):
    found = hc.dynamic_communities([karate, nx.Graph(), nx.Graph(), karate, karate], seed=1)
    (note,) = found.plot().axes[0].texts
    assert (note.get_text(), note.get_position()[0]) == ("2 empty periods", 0.5)


def test_the_whole_nested_matrix_has_each_edge_at_its_names():
    D = nx.davis_southern_women_graph()
    found = hc.logistic_tropical_nested(D, 2, rows=D.graph["top"], effort=0.05, seed=1)
    ax = found.plot().axes[-1]
    short = {name[:15]: name for name in D}
    rows, columns = (
        [short[label.get_text()[:15]] for label in labels]
        for labels in (ax.get_yticklabels(), ax.get_xticklabels())
    )
    filled = (ax.collections[0].get_array() < 1).any(axis=2)
    assert filled.tolist() == [[D.has_edge(u, v) for v in columns] for u in rows]


def test_a_centroid_stands_on_its_cluster_s_data(tmp_path):
    pairs = list(combinations("abcde", 2))
    graphs = [nx.Graph([*pairs, ("x", "y")]), *[nx.Graph(pairs)] * 2, nx.Graph(pairs[1:])]
    hc.save(hc.boolean_tensor_clustering(graphs, 1, seed=1), tmp_path / "t.json")
    ax = hc.load(tmp_path / "t.json").plot().axes[1]
    names = [label.get_text() for label in ax.get_yticklabels()]
    mean = sum(nx.to_numpy_array(nx.compose(G, nx.empty_graph(names)), names) for G in graphs) / 4
    assert (ax.collections[0].get_array() == mean).all()
    assert set(names[:5]) == set("abcde")
    assert len(ax.collections[1].get_segments()) == 20
    old = hc.load(Path(__file__).parents[1] / "samples" / "tensor-rank1-v1.json")
    assert "lacks the data" in old.plot().get_supxlabel()


@pytest.mark.parametrize("directed", [False, True])
def test_neither_names_nor_a_tint_lie_on_a_weighted_matrix(directed):
    G = NOVEL.to_directed()
    figure = hc.fit_hyperbolic_communities(G, weight="weight", directed=directed).plot()
    figure.canvas.draw()
    (ax,), (legend,) = figure.axes, figure.legends
    box = ax.texts[0].get_window_extent()
    assert "Valjean" in ax.texts[0].get_text()
    assert legend.get_window_extent().y1 <= box.y0 < box.y1 <= ax.bbox.y0
    assert not any(patch.get_fill() for patch in ax.patches)


def test_a_dense_weighted_network_shows_its_heavy_edges():
    G = nx.complete_graph(60)
    nx.set_edge_attributes(G, {(u, v): (u + 1) * (v + 1) for u, v in G.edges}, "weight")
    model = hc.fit_hyperbolic_communities(G, weight="weight")
    ax = model.plot_network(G, pos={node: (node, node % 7) for node in G}).axes[0]
    lines = ax.collections[0]
    drawn = [tuple(sorted(segment[:, 0])) for segment in lines.get_segments()]
    assert (drawn[-1], (0, 59) in drawn, (0, 58) in drawn) == ((58, 59), True, False)
    assert lines.get_linewidths()[-1] > 3 * lines.get_linewidths()[0]
    assert f"{len(drawn)} of the 1,770 edges" in ax.get_legend().get_title().get_text()
    model.plot_network(nx.complete_graph(60))  # without its weights


def test_the_members_of_a_core_are_drawn_by_name():
    G = nx.star_graph(25)
    nx.set_node_attributes(G, {node: f"person {node}" for node in G}, "name")
    ax = hc.hyperbolic_timeline([G, G]).plot_members().axes[0]
    assert "person 0" in [label.get_text() for label in ax.get_yticklabels()]


@pytest.mark.parametrize("kind", ["weighted", "directed", "bipartite"])
def test_a_title_in_the_gallery_names_each_kind_of_graph(kind):
    examples = (Path(__file__).parents[2] / "docs/examples").glob("plot_*.py")
    assert any(kind in path.read_text("utf-8").splitlines()[1] for path in examples)
