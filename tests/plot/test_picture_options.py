"""Labels, colours and sizes in pictures, and how figures are shown and saved."""

import warnings
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from matplotlib.text import Text

import nx_hypercom as hc


def texts_of(figure):
    return [text.get_text() for text in figure.findobj(Text)]


@pytest.fixture
def drawn(karate):
    """A graph, its model, and its nodes in the order in which they are drawn."""
    G = karate.copy()
    nx.set_node_attributes(G, {node: f"member-{node}" for node in G}, "title")
    model = hc.fit_hyperbolic_communities(G, "club")
    return G, model, [*model[0], *model[1]]


def test_each_node_has_its_own_label_colour_and_size(drawn):
    G, model, order = drawn
    parity = {node: "odd" if node % 2 else "even" for node in G if node}
    ax = model.plot_network(G, labels="title", color=parity, node_size=dict(G.degree)).axes[0]
    nodes, legend = ax.collections[1], ax.get_legend()
    keys = zip(legend.get_texts(), legend.get_patches(), strict=True)
    colours = {text.get_text().split()[0]: patch.get_facecolor() for text, patch in keys}
    assert np.allclose(nodes.get_facecolors(), [colours[parity.get(n, "no")] for n in order])
    assert np.ptp(nodes.get_sizes() / [G.degree[n] for n in order]) < 1e-9
    across = {text.get_text(): text.get_position()[0] for text in ax.texts}
    assert [across[f"member-{n}"] for n in order] == nodes.get_offsets()[:, 0].tolist()


def test_quantities_get_a_colour_bar(drawn):
    G, model, order = drawn
    ax = model.plot_network(G, color={node: node / 33 for node in G}).axes[0]
    assert np.allclose(
        ax.collections[1].get_facecolors(), plt.get_cmap("viridis")(np.array(order) / 33)
    )
    assert len(ax.child_axes) == 1


def test_matrices_take_labels(drawn):
    G, model, order = drawn
    ticks = model.plot_matrix(G, labels="title").axes[0].get_yticklabels()
    assert [tick.get_text() for tick in ticks] == [f"member-{node}" for node in order]
    figure = model.plot(labels=nx.get_node_attributes(G, "title"), top=1, figsize=(5, 6))
    assert (len(figure.axes), *figure.get_size_inches()) == (1, 5, 6)
    assert any("member-0" in text for text in texts_of(figure))


@pytest.mark.parametrize(("top", "discs"), [(None, 150), (7, 7)])
def test_as_many_discs_as_asked_for(top, discs):
    G = nx.disjoint_union_all([nx.star_graph(5)] * 150)
    ax = (
        hc.fit_hyperbolic_communities(G, nx.connected_components(G))
        .plot_network(G, top=top)
        .axes[0]
    )
    assert (len(ax.patches), len(ax.collections[1].get_offsets())) == (discs, 900)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"color": "party"}, "color='party' is not an attribute"),
        ({"labels": {"a": 1}}, "no key of labels is a node"),
        ({"node_size": "club"}, "each value of node_size"),
        ({"pos": {0: (0, 0)}}, "no position for 33 of the graph's nodes, such as 1"),
        ({"pos": np.zeros((3, 2))}, "pos has 3 rows, but the graph has 34 nodes"),
        ({"pos": np.zeros((34, 3))}, "two finite numbers .* node 0 has"),
        ({"pos": [(0, np.nan)] * 34}, "two finite numbers"),
        ({"pos": "spring"}, "pos must be a"),
        ({"top": 0}, "top must be"),
        ({"figsize": 3}, "figsize must be a width and a height"),
    ],
)
def test_bad_options(drawn, options, message):
    with pytest.raises((ValueError, TypeError), match=message):
        drawn[1].plot_network(drawn[0], **options)


def test_vector_files_and_long_names(tmp_path):
    long = "The Royal Society for the Protection of Birds & $1 <Bees>"
    G = nx.star_graph([long, *range(9)])
    model = hc.fit_hyperbolic_communities(G)
    for figure in (model.plot(), model.plot_matrix(G), model.plot_network(G)):
        with plt.rc_context({"svg.fonttype": "none"}), warnings.catch_warnings(action="error"):
            figure.savefig(tmp_path / "a.svg")
            figure.savefig(tmp_path / "a.pdf")
        words = "".join(ElementTree.parse(tmp_path / "a.svg").getroot().itertext())
        assert long.replace(" ", "") in "".join(words.split())
        assert (tmp_path / "a.pdf").stat().st_size < 200_000


def test_another_font_is_found_for_missing_characters(tmp_path):
    # matplotlib ships STIX, which has these letters; its default font does not.
    G = nx.star_graph(["の", "𝒜", *range(4)])
    with warnings.catch_warnings(action="error"):
        hc.fit_hyperbolic_communities(G).plot_network(G).savefig(tmp_path / "a.png")


def test_a_notebook_shows_a_figure_once():
    nbformat, nbclient = map(pytest.importorskip, ("nbformat", "nbclient"))
    cells = [
        "%matplotlib inline\nimport networkx as nx, nx_hypercom as hc\n"
        "model = hc.fit_hyperbolic_communities(nx.star_graph(5))",
        "model.plot()",
        "figure = model.plot()",
    ]
    book = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    nbclient.NotebookClient(book, timeout=120).execute()
    shown = [sum("image/png" in out.get("data", ()) for out in c.outputs) for c in book.cells]
    assert shown == [0, 1, 1]


def test_colour_names_lists_and_degree_views(drawn):
    G, model, order = drawn
    names = ["red" if node % 2 else "#0000ff" for node in G]
    ax = model.plot_network(G, color=names, node_size=G.degree, legend=False).axes[0]
    assert ax.collections[1].get_facecolors()[:, 0].tolist() == [node % 2 for node in order]
    assert (ax.collections[1].get_sizes().argmax(), ax.get_legend()) == (order.index(33), None)


@pytest.mark.parametrize("size", [(7, 3), (3.4, 3), (3.4, 8)])
def test_the_sizes_of_a_journal(size):
    G = nx.les_miserables_graph()
    model = hc.fit_hyperbolic_communities(G, nx.community.greedy_modularity_communities(G))
    for figure in (model.plot(figsize=size), model.plot_network(G, figsize=size)):
        with warnings.catch_warnings(action="error"):
            figure.canvas.draw()
        assert (figure.get_tightbbox().max <= size).all()


@pytest.mark.parametrize("form", ["dict", "array", "layout", "frame"])
def test_nodes_stand_at_the_given_positions(drawn, form):
    G, model, order = drawn
    points = np.random.default_rng(1).normal(size=(34, 2))
    pos = {node: points[node] for node in reversed(list(G))} if form == "dict" else points
    if form == "layout":
        pos = pytest.importorskip("igraph").Layout(points.tolist())
    if form == "frame":
        pos = pytest.importorskip("pandas").DataFrame(points)[::-1]
    nodes = model.plot_network(G, pos=pos).axes[0].collections[1]
    assert (nodes.get_offsets() == points[order]).all()
    outlined = {node for node, width in zip(order, nodes.get_linewidths(), strict=True) if width}
    assert outlined == {*model[0].core, *model[1].core}


def test_the_outer_circle_is_explained_only_where_it_is_drawn(drawn):
    G, whole, _ = drawn
    part = hc.fit_hyperbolic_communities(G, [whole[0].nodes])

    def mentions_circle(model, **options):
        legend = model.plot_network(G, color="club", **options).axes[0].get_legend()
        return "The outer circle" in legend.get_title().get_text()

    assert mentions_circle(part)
    assert not mentions_circle(whole)
    assert not mentions_circle(part, pos=nx.circular_layout(G))


@pytest.mark.parametrize(
    ("n", "shown", "notes"), [(20, 190, []), (250, 15_563, ["1 in 2 of the 31,125 edges is drawn"])]
)
def test_the_legend_says_when_edges_are_left_out(n, shown, notes):
    G = nx.complete_graph(n)
    ax = hc.fit_hyperbolic_communities(G).plot_network(G).axes[0]
    lines = ax.get_legend().get_title().get_text().splitlines()
    assert len(ax.collections[0].get_segments()) == shown
    assert [line for line in lines if "edges" in line] == notes


def test_the_names_in_a_crowded_picture_do_not_overlap():
    G = nx.path_graph(400)
    pos = dict(enumerate(np.random.default_rng(0).random((400, 2)) * (1, 0.3)))
    names = {node: f"{node:03}" for node in G}
    figure = hc.fit_hyperbolic_communities(G).plot_network(G, pos=pos, labels=names)
    figure.canvas.draw()
    boxes = [text.get_window_extent() for text in figure.axes[0].texts]
    assert 50 < len(boxes) < 400
    assert [box.count_overlaps(boxes) for box in boxes] == [1] * len(boxes)
