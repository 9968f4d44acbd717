"""Nodes and names get the room that they need, whatever the unit of the positions is."""

import networkx as nx
import numpy as np
import pytest

import nx_hypercom as hc

fit = hc.fit_hyperbolic_communities


def draw_grid(side, unit=1.0, **options):
    G = nx.grid_2d_graph(side, side)
    figure = fit(G).plot_network(G, pos={node: np.multiply(node, unit) for node in G}, **options)
    figure.canvas.draw()
    return figure.axes[0]


def measure_nodes(ax):
    """Their centres and diameters, in pixels."""
    nodes = ax.collections[1]
    diameters = np.sqrt(nodes.get_sizes()) * ax.figure.dpi / 72
    return ax.transData.transform(nodes.get_offsets()), diameters


@pytest.mark.parametrize("unit", [1e-3, 1, 1e4])
@pytest.mark.parametrize("side", [5, 60])
def test_nodes_are_visible_and_do_not_touch(side, unit):
    centres, diameters = measure_nodes(draw_grid(side, unit))
    distance = np.ptp(centres[:, 0]) / (side - 1)
    assert 2 < diameters.min() <= diameters.max() < distance


@pytest.mark.parametrize("unit", [1e-3, 1, 1e4])
@pytest.mark.parametrize("side", [5, 30])
def test_a_name_stands_just_below_its_node(side, unit):
    ax = draw_grid(side, unit, labels={(2, 2): "Ann"})
    (name,) = (text.get_window_extent() for text in ax.texts)
    x, y = ax.transData.transform((2 * unit, 2 * unit))
    assert (name.x0 + name.x1) / 2 == pytest.approx(x)
    assert 0 < y - name.y1 < measure_nodes(ax)[1].max()


def test_no_node_is_cut_by_the_frame():
    G = nx.les_miserables_graph()
    figure = fit(G, nx.community.greedy_modularity_communities(G)).plot_network(G)
    figure.canvas.draw()
    centres, diameters = measure_nodes(ax := figure.axes[0])
    radii = diameters[:, None] / 2
    assert ((centres - radii > ax.bbox.min) & (centres + radii < ax.bbox.max)).all()


def test_the_leaders_of_two_sides_make_a_figure_taller_but_not_wider():
    G = nx.les_miserables_graph().to_directed()
    one, two = (
        fit(G, weight=True, directed=directed).plot().get_size_inches()
        for directed in (False, True)
    )
    assert two[0] == pytest.approx(one[0])
    assert two[1] > one[1]
