"""What the report shows of a fitted model."""

from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.fit.places import find_places
from nx_hypercom.inputs.identity import NAME_ATTRS
from nx_hypercom.plot.discs import place_discs
from nx_hypercom.plot.hyperbolic import CommunityPicture, rank_bins
from nx_hypercom.utils.display import counted

_BINS = 160  # along a picture's side; so the page's size follows the nodes, not the edges
_UNUSED = {"community", "out_rank", "out_coreness", "in_coreness"}
_UNUSED |= {"out_core_probability", "in_core_probability"}
_DISCS, _LINES = 100, 300  # in the overview


def describe_model(model: HyperbolicModel, G: Any) -> dict[str, Any]:
    (outline, ranked, _, fits, *_), table = model.parts(), model.node_table
    slots = ranked.find_member_slots()
    ends = np.searchsorted(slots, ranked.offsets)[1:-1]
    places = find_places(ranked, fits.shapes, ties=True) | {"node": ranked.nodes}
    places |= {name: places[name] * 1 for name in ("core", "tied")}
    places |= {
        name: places[name].round(4) for name in places.keys() & {"coreness", "core_probability"}
    }
    columns = {name: np.split(places[name][slots], ends) for name in places.keys() - _UNUSED}
    weights = outline.weights
    return {
        "headline": (
            f"{counted(len(model), 'community', 'communities')} in a "
            f"{f'{outline.kind} graph'.strip()} of "
            f"{counted(model.n_nodes, 'node')} and {counted(model.n_edges, 'edge')}; "
            f"{counted(len(model.unassigned), 'node')} in none"
        ),
        "ignored": outline.ignored,
        "remark": model.remark,
        "caveats": [model.describe_criterion(), *model.list_caveats()],
        "overview": _lay_out_overview(model, G),
        "weighted": outline.kind.weighted,
        "names": list(map(str, table.given_names or table.labels)),
        "degrees": outline.sum_by_node(outline.degrees).tolist(),
        "strengths": weights and outline.sum_by_node(weights.strengths).tolist(),
        "communities": [
            {
                "label": None if community.label is None else str(community.label),
                "family": community.family,
                "coreSize": community.core_size,
                "edges": community.n_edges,
                "density": float(f"{community.mean_weight:.6g}"),
                "outside": float(f"{community.outside_mean_weight:.6g}"),
                **{name: column[position].tolist() for name, column in sorted(columns.items())},
                "picture": _picture(model.picture(position)),
            }
            for position, community in enumerate(model)
        ],
    }


def _lay_out_overview(model: HyperbolicModel, G: Any) -> dict[str, Any]:
    """A disc for each of the largest communities, and lines for the edges between them."""
    sizes = np.array(list(map(len, model)), int)
    shown = np.argsort(-sizes, kind="stable")[: min(_DISCS, np.count_nonzero(sizes))]
    radii = 10 * np.sqrt(sizes[shown] / sizes.max(initial=1))
    u, v = np.zeros((2, 0), int) if G is None else _find_edges_between(model, G, shown)
    centres = place_discs(radii + 0.8, u, v)
    pairs, counts = np.unique(np.column_stack([u, v]), axis=0, return_counts=True)
    heaviest = np.argsort(-counts, kind="stable")[:_LINES]
    discs = np.column_stack([shown, centres.real, centres.imag, radii])
    return {
        "discs": discs.round(3).tolist(),
        "lines": np.column_stack([pairs, counts])[heaviest].tolist(),
    }


def _find_edges_between(model: HyperbolicModel, G: Any, shown: Array) -> tuple[Array, Array]:
    """The two discs of each edge that joins different ones, the earlier first."""
    graph = model.convert_for_drawing(G, NAME_ATTRS)
    disc_of = {position: disc for disc, position in enumerate(shown.tolist())}
    discs = np.array([disc_of.get(c, -1) for c in model.node_columns(graph)["community"]], int)
    u, v = np.sort([discs[ends] for ends in graph.simple.edges_once()[:2]], axis=0)
    between = (u >= 0) & (u != v)
    return u[between], v[between]


def _picture(picture: CommunityPicture) -> dict[str, Any]:
    """The bins' borders, and the filled bins as steps from one to the next."""
    sides = [
        rank_bins(len(n), core, _BINS) for n, core in zip(picture.names, picture.core, strict=True)
    ]
    rows, columns, weights = picture.cells
    i, j = (
        np.searchsorted(side[0], at, "right") - 1
        for side, at in zip(sides, (rows, columns), strict=True)
    )
    kept = slice(None) if picture.axes else rows < columns  # the script mirrors the other half
    cells, cell = np.unique((i * len(sides[1][0]) + j)[kept], return_inverse=True)
    return {
        "axes": picture.axes,
        "borders": [borders.astype(int).tolist() for borders, _ in sides],
        "log": [logarithmic for _, logarithmic in sides],
        "widths": picture.widths.tolist(),
        "core": picture.core,
        "steps": np.diff(cells, prepend=0).tolist(),
        "counts": np.bincount(cell, None if weights is None else weights[kept]).round(2).tolist(),
    }
