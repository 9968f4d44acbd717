"""The saved form of a HyperbolicModel."""

from dataclasses import replace
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import (
    Floats,
    Ints,
    as_floats,
    as_ids,
    as_ints,
    offsets_of,
    owners_of,
)
from nx_hypercom.detect.selector import check_criterion
from nx_hypercom.fit.areas import count_shapes
from nx_hypercom.fit.fitted import ModelParts
from nx_hypercom.fit.method import read_method
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.fit.regions import Regions
from nx_hypercom.io.saved.fields import require, whole_numbers
from nx_hypercom.io.saved.labels import decode_label, decode_nodes, encode_label, encode_nodes
from nx_hypercom.io.saved.weights import decode_weights, encode_weights
from nx_hypercom.models.edges import BERNOULLI, EDGE_MODELS
from nx_hypercom.models.family import BLOCK, CORNER, FAMILIES, FAMILY_NAMES
from nx_hypercom.models.kind import BIPARTITE, GEOMETRIES, Kind
from nx_hypercom.models.network import KindOptions, Outline
from nx_hypercom.models.ranked import NO_WEIGHTS, RankedCover
from nx_hypercom.utils.errors import check_choice


def encode_model(model: HyperbolicModel) -> dict[str, Any]:
    outline, ranked, _, _, regions, _, method, participation = model.parts()
    communities, families = [], ranked.kind.geometry.families
    for position, community in enumerate(model):
        own, places = ranked.part(range(position, position + 1)), [position, len(ranked) + position]
        parameters = families[FAMILIES[community.family]].parameters
        saved = {
            "label": encode_label(community.label),
            "family": community.family,
            **{name: getattr(community.shape, name) for name in parameters},
            "regions": np.array([regions.edges[places], regions.pairs[places]]).T.ravel().tolist(),
            "nodes": own.vertices.tolist(),
            "row_sizes": np.diff(own.rows).tolist(),
            "partners": own.partners.tolist(),
        }
        if ranked.kind.weighted:
            saved |= {
                "weights": own.weights.tolist(),
                "region_weights": regions.weights[places].tolist(),
            }
        if own.probabilities is not None:
            saved["core_probabilities"] = own.probabilities.tolist()
        communities.append(saved)
    return {
        "background": model.background,
        "family": method.shape,
        "ranking": method.ranking,
        "ranking_seed": method.seed,
        "participation": None if participation is None else participation.tolist(),
        "criterion": model.criterion,
        "remark": model.remark,
        "precedence": model.precedence,
        "rest": [int(regions.edges[-1]), int(regions.pairs[-1])],
        **encode_outline(outline),
        "communities": communities,
    }


def encode_outline(outline: Outline) -> dict[str, Any]:
    saved = {
        "nodes": encode_nodes(outline.node_table),
        "degrees": outline.degrees.tolist(),
        "geometry": outline.kind.geometry.name,
        "edge_model": outline.kind.edges.name,
        "options": encode_label(outline.options[: 4 + (outline.options.negative != "error")]),
        "ignored": outline.ignored,
    }
    if outline.is_column is not None:
        saved["columns"] = np.flatnonzero(outline.is_column).tolist()
    if outline.weights is not None:
        saved["weights"] = encode_weights(outline.weights)
    return saved


def decode_outline(data: dict[str, Any]) -> Outline:
    """Before version 3, all models were unweighted and undirected."""
    table, is_column, weights = decode_nodes(data["nodes"]), None, None
    geometry = GEOMETRIES[
        check_choice("geometry", data.get("geometry", "symmetric"), tuple(GEOMETRIES))
    ]
    edges = EDGE_MODELS[
        check_choice("edge_model", data.get("edge_model", "bernoulli"), tuple(EDGE_MODELS))
    ]
    degrees = whole_numbers(data["degrees"], "degrees", len(table))
    require(degrees.shape == (geometry.copies * len(table),), "each node needs a degree")
    if geometry == BIPARTITE:
        is_column = np.isin(
            np.arange(len(table)), whole_numbers(data["columns"], "columns", len(table))
        )
    if "weights" in data or edges != BERNOULLI:
        weights = decode_weights(data["weights"], degrees)
    options = KindOptions(*decode_label(data.get("options", [])))
    return Outline(
        table,
        degrees,
        Kind(edges, geometry),
        is_column,
        weights,
        options,
        tuple(data.get("ignored", ())),
    )


def decode_model(data: dict[str, Any]) -> HyperbolicModel:
    outline, saved = decode_outline(data), data["communities"]
    kind, ranking = outline.kind, data.get("ranking", "degree")
    require(ranking == "degree" or type(data["ranking_seed"]) is int, "the ranking needs its seed")
    method = read_method(data["family"], ranking, data.get("ranking_seed"))
    method.check_kind(kind)

    def joined(name: str, below: int = 2**63 - 1) -> Ints:
        return whole_numbers([value for c in saved for value in c[name]], name, below)

    for c in saved:
        require(len(c["row_sizes"]) == len(c["nodes"]), "each member needs a row")
        require(sum(c["row_sizes"]) == len(c["partners"]), "rows and partners differ in number")
        ranks = owners_of(offsets_of(whole_numbers(c["row_sizes"], "row_sizes")))
        later = whole_numbers(c["partners"], "partners", len(c["nodes"])) > ranks
        require(later.all(), "a partner must have a later rank")
        require(not kind.weighted or len(c["weights"]) == len(ranks), "each edge needs a weight")
        kind.geometry.check_community(
            whole_numbers(c["nodes"], "nodes"), ranks, as_ints(c["partners"])
        )
    probabilities = None
    if ranking != "degree":
        each = (
            _read_shares(c["core_probabilities"], "core_probabilities", len(c["nodes"]))
            for c in saved
        )
        probabilities = np.concatenate([np.zeros(0), *each])
    ranked = RankedCover(
        offsets_of([len(c["nodes"]) for c in saved]),
        as_ids(joined("nodes", len(outline.degrees))),
        offsets_of(joined("row_sizes")),
        as_ids(joined("partners")),
        kind,
        joined("weights") if kind.weighted else NO_WEIGHTS,
        probabilities,
    )
    own = joined("regions").reshape(len(saved), 4)
    edges, pairs = np.vstack([own[:, :2], own[:, 2:], whole_numbers(data["rest"], "rest")]).T.copy()
    require((edges <= pairs).all(), "a region has more edges than pairs")
    require(pairs.sum() == outline.n_pairs, "the regions miss some pairs")
    require(outline.degrees.sum() == 2 * edges.sum(), "the degrees and the regions disagree")
    require(sorted(data["precedence"]) == list(range(len(saved))), "precedence is no order")
    weights = (
        joined("region_weights").reshape(len(saved), 2).T.ravel() if kind.weighted else edges[:-1]
    )
    scores = data.get("participation")
    parts = ModelParts(
        outline,
        ranked,
        [decode_label(c["label"]) for c in saved],
        count_shapes(ranked, _decode_shapes(saved, ranked, method.shape)),
        Regions(edges, pairs, np.append(weights, outline.total_weight - weights.sum())),
        whole_numbers(data["precedence"], "precedence"),
        method,
        None if scores is None else _read_shares(scores, "participation", len(outline.node_table)),
    )
    background = check_choice("background", data["background"], ("local", "global"))
    if (criterion := data.get("criterion")) is not None:  # from version 4 on
        check_criterion(criterion, kind)
    model = HyperbolicModel.from_arrays(parts, background=background)
    return replace(model, remark=str(data.get("remark", "")), criterion=criterion)


def _decode_shapes(saved: list[dict[str, Any]], ranked: RankedCover, default: str) -> Ints:
    """Before version 4, all communities had the family of their model."""
    geometry, objects, numbers = ranked.kind.geometry, [], []
    known = [FAMILY_NAMES[number] for number in geometry.families]
    for c, size, split in zip(saved, *(side.tolist() for side in ranked.dimensions), strict=True):
        number = FAMILIES[check_choice("family", c.get("family", default), known)]
        family = geometry.families[number]
        parameters = (c[name] for name in family.parameters)
        objects.append(family.shape_class(*geometry.list_sides(size, split), *parameters))
        numbers.append(BLOCK if number != CORNER and objects[-1].is_block else number)
    shapes = geometry.encode_shapes(objects)[1]
    shapes[-1] = numbers
    return shapes


def _read_shares(values: Any, name: str, count: int) -> Floats:
    shares = as_floats(values)
    is_valid = shares.shape == (count,) and ((shares >= 0) & (shares <= 1)).all()
    require(is_valid, f"{name} must hold {count} numbers from 0 to 1")
    return shares
