"""Draw the manual's pictures: ``HYPERCOM_DATA=path/to/data python docs/pictures.py [NAME ...]``."""

import os
import runpy
import subprocess
import sys
import tempfile
from collections.abc import Callable
from pathlib import Path
from typing import Any

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
from PIL import Image

import nx_hypercom as hc

FOLDER = Path(__file__).parent / "pictures"


def data(name: str) -> Path:
    return Path(os.environ["HYPERCOM_DATA"], name)


def shape() -> Any:
    n, gamma, height = 30, 8, 1
    G = hc.hygen_graph(shapes=[(n, gamma, height)], density_in=0.9, density_out=0.03, seed=5)
    model = hc.fit_hyperbolic_communities(G)
    gamma, height = model[0].gamma, model[0].height
    figure, ax = plt.subplots(figsize=(8.6, 5.2))
    figure.subplots_adjust(0.11, 0.1, 0.66, 0.97)
    model.plot(0, ax=ax)
    ax.texts[0].remove()
    ax.set(title="", xlabel="rank: members by falling degree inside the community")
    ticks = np.array([0, height, gamma, n - 1]) + 0.5
    ax.set_xticks(ticks, ["0", "H", "γ", "n − 1"])
    ax.set_yticks(ticks, ["0", f"H = {height}", f"γ = {gamma}", f"n − 1 = {n - 1}"])
    notes = {
        "Ranks 0 to H link to everybody.\nH is the height.": ((n - 1, 1), 2),
        "The area lies within the red\nboundary. Edges are dense here.": ((14.5, 3.5), 8),
        "The core is ranks 0 to γ.\nIt links to itself.": ((gamma + 1, gamma + 1), 14),
        "The tail is all other ranks.\nIt links to the core, and\nhardly to itself.": (
            (20, 21),
            21,
        ),
    }
    for text, (target, level) in notes.items():
        arrow = {"arrowstyle": "->", "color": "#55606c", "relpos": (0, 0.5)}
        ax.annotate(text, target, (n + 1.5, level), arrowprops=arrow, va="center")
    return figure


def families() -> Any:
    planted = {
        "hyperbolic": hc.HyperbolicShape(60, 18, 2),
        "corner": hc.CornerShape(60, 39, -1, 0.25),
        "powerlaw": hc.HyperbolicShape.from_hyperbolic(60, 1, 120),
        "block": hc.HyperbolicShape(60, 59, 59),
    }
    figure, axes = plt.subplots(1, 4, figsize=(11, 3), layout="constrained")
    for ax, (family, own) in zip(axes, planted.items(), strict=True):
        G = hc.hygen_graph(shapes=[own], density_in=0.85, density_out=0.02, seed=1)
        hc.fit_hyperbolic_communities(G, shape=family).plot(0, ax=ax)
        ax.texts[0].remove()
        ax.set_title(f'shape="{family}"')
    return figure


def _blogs() -> tuple[Any, hc.HyperbolicModel]:
    G = hc.read_graph(data("polblogs/polblogs.gml.gz"))
    return G, hc.detect_hyperbolic_communities(G, seed=1)


def _novel() -> tuple[Any, hc.HyperbolicModel]:
    G = nx.les_miserables_graph()
    return G, hc.detect_hyperbolic_communities(G, seed=1)


def novel_cores() -> Any:
    return _novel()[1].plot()


def novel_network() -> Any:
    G, model = _novel()
    return model.plot_network(G, labels=True)


def report() -> Any:
    """A screenshot, which needs Chromium."""
    G = nx.les_miserables_graph()
    model = hc.fit_hyperbolic_communities(G, nx.community.greedy_modularity_communities(G))
    found = {
        "evidence": hc.community_evidence(model),
        "tests": hc.likelihood_ratio_test(model, seed=1),
        "stability": hc.core_stability(model, seed=1),
    }
    with tempfile.TemporaryDirectory() as folder:
        page, shot = Path(folder, "report.html"), Path(folder, "shot.png")
        hc.write_report(model, page, graph=G, **found)
        flags = ["--headless", "--no-sandbox", "--hide-scrollbars", "--window-size=1260,900"]
        flags += ["--disable-background-networking", "--host-resolver-rules=MAP * ~NOTFOUND"]
        subprocess.run(["chromium", *flags, f"--screenshot={shot}", page.as_uri()], check=True)
        figure = plt.figure(figsize=(14, 10))
        figure.figimage(plt.imread(shot))
    return figure


def network() -> Any:
    G = hc.read_graph(data("facebook/facebook_combined.txt.gz"))
    parts = nx.community.louvain_communities(G, seed=1, backend="hypercom")
    return hc.fit_hyperbolic_communities(G, parts).plot_network(G)


def trade() -> Any:
    G = hc.read_graph(data("networks/world-trade.edges.gz"))
    return hc.fit_hyperbolic_communities(G, weight="weight").plot()


def senders() -> Any:
    G = hc.read_graph(data("polblogs/polblogs.gml.gz"))
    return hc.fit_hyperbolic_communities(G, "value", directed=True).plot()


def _web() -> Any:
    return hc.read_graph(data("networks/memmott1999.edges.gz"), bipartite=True)


def pollinators() -> Any:
    return hc.fit_hyperbolic_communities(_web(), bipartite=True).plot()


def nestedness() -> Any:
    return hc.nestedness(_web(), bipartite=True, weight=True, seed=1).plot()


def karate() -> Any:
    return hc.fit_hyperbolic_communities(nx.karate_club_graph(), "club").plot()


def matrix() -> Any:
    G = nx.les_miserables_graph()
    parts = nx.community.greedy_modularity_communities(G)
    return hc.fit_hyperbolic_communities(G, parts).plot_matrix(G)


def detection() -> Any:
    shapes = [(200, 30, 2), (150, 20, 3), (80, 14, 1)]
    G = hc.hygen_graph(shapes=shapes, density_out=0.01, seed=1)
    found = {
        "Louvain": hc.fit_hyperbolic_communities(G, nx.community.louvain_communities(G, seed=1)),
        "detect_hyperbolic_communities": hc.detect_hyperbolic_communities(G, seed=1),
    }
    figure, axes = plt.subplots(1, 2, figsize=(11, 4.8), layout="constrained")
    for ax, (title, model) in zip(axes, found.items(), strict=True):
        model.plot_matrix(G, ax=ax)
        ax.set_title(title)
    return figure


def tree() -> Any:
    return hc.community_hierarchy(nx.les_miserables_graph(), seed=1).plot()


def subjects() -> Any:
    runpy.run_path(str(Path(__file__).parent / "examples/plot_13_subjects.py"))
    return plt.gcf()


def stability() -> Any:
    found = max(hc.core_stability(_blogs()[1], seed=1), key=lambda core: core.size)
    figure, ax = plt.subplots(figsize=(7, 3), layout="constrained")
    ax.plot(list(found.core_frequency.values())[: 2 * found.core_size], ".", color="#16283c")
    ax.axvspan(*found.core_size_interval, color="#e69500", alpha=0.25, label="core size, 95%")
    ax.set(xlabel="rank", ylabel="share of samples in the core")
    ax.legend(frameon=False)
    return figure


def shapes() -> Any:
    kinds = {
        "star": (60, 0, 0),
        "core and periphery": (60, 7, 7),
        "power law": hc.HyperbolicShape.from_hyperbolic(60, 1, 200),
        "clique": (60, 59, 59),
    }
    G = hc.hygen_graph(shapes=list(kinds.values()), density_in=1, density_out=0, seed=1)
    figure, axes = plt.subplots(1, 4, figsize=(11, 3), layout="constrained")
    hc.fit_hyperbolic_communities(G, "community").plot(range(4), ax=axes)
    for ax, title in zip(axes, kinds, strict=True):
        ax.texts[0].remove()
        ax.set_title(title)
    return figure


def nested() -> Any:
    return hc.logistic_tropical_nested(nx.les_miserables_graph(), 4, seed=1).plot()


def tensor() -> Any:
    return hc.boolean_tensor_clustering(
        hc.planted_tensor((30, 60, 60), 3, seed=1)[0], seed=1
    ).plot()


def timeline() -> Any:
    files = sorted(data("mathoverflow").glob("*.gz"))
    events = [row for file in files for row in hc.read_events(file)]
    return hc.hyperbolic_timeline(hc.snapshots(events)).plot()


def members() -> Any:
    months = hc.hygen_sequence([100] * 10, core=0.2, tail=0.1, retain=0.9, seed=1)
    months[6:] = [nx.relabel_nodes(G, lambda node: node + 1000) for G in months[6:]]
    return hc.hyperbolic_timeline(dict(enumerate(months, 2010))).plot_members(top=30)


def flows() -> Any:
    return hc.dynamic_communities(hc.synvar_sequence(seed=1), seed=1).plot()


def baskets() -> Any:
    return hc.product_groups(hc.read_baskets(data("groceries/groceries.csv.gz")), seed=0).plot(
        range(6)
    )


PICTURES: list[Callable[[], Any]] = [
    *(shape, novel_cores, novel_network, report, network, karate, matrix, detection, stability),
    *(families, trade, senders, pollinators, nestedness, tree, subjects, members),
    *(shapes, nested, tensor, timeline, flows, baskets),
]

if __name__ == "__main__":
    FOLDER.mkdir(exist_ok=True)
    for draw in PICTURES:
        if draw.__name__ in sys.argv[1:] or not sys.argv[1:]:
            path = FOLDER / f"{draw.__name__}.png"
            draw().savefig(path, dpi=90)
            # A palette makes the file a third of the size.
            Image.open(path).convert("RGB").quantize(255, Image.Quantize.FASTOCTREE).save(path)
