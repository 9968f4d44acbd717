"""The saved form of a CommunityHierarchy. It holds all edges, since levels are fitted on demand."""

from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Floats, Ids, as_floats, as_ids
from nx_hypercom.detect.selector import check_criterion
from nx_hypercom.fit.method import read_method
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.graph.weights import Weighted
from nx_hypercom.hierarchy.tree import CommunityHierarchy, TreeParts
from nx_hypercom.io.saved.fields import require, whole_numbers
from nx_hypercom.io.saved.hyperbolic import decode_outline, encode_outline
from nx_hypercom.io.saved.labels import decode_label, encode_label
from nx_hypercom.leiden.layers import Layer
from nx_hypercom.models.network import Network, Outline
from nx_hypercom.models.poisson import transform_weights


def encode_hierarchy(tree: CommunityHierarchy) -> dict[str, Any]:
    network, signed, memberships, labels, method, seed, is_detected = tree.parts()
    outline, links = network[:2]
    weights = network.given_weights if outline.kind.weighted else np.ones(len(links.indices))
    return {
        "best": tree.best,
        "criterion": tree.criterion,
        "is_detected": is_detected,
        "remark": tree.remark,
        "family": method.shape,
        "ranking": method.ranking,
        "seed": seed,
        "labels": labels and list(map(encode_label, labels)),
        "levels": [membership.tolist() for membership in memberships],
        **encode_outline(outline),
        "edges": _encode_matrix(links.matrix(weights)),
        "signed": signed and [_encode_sign(graph) for graph in signed[:2]],
    }


def _encode_matrix(matrix: sp.csr_array) -> dict[str, Any]:
    upper = sp.triu(matrix, format="coo")
    weights = None if (upper.data == 1).all() else upper.data.tolist()
    return {"first": upper.row.tolist(), "second": upper.col.tolist(), "weights": weights}


def _encode_sign(graph: Any) -> dict[str, Any]:
    sides = {"sent": graph.out_strength.tolist(), "received": graph.in_strength.tolist()}
    return _encode_matrix(graph.matrix()) | sides


def decode_hierarchy(data: dict[str, Any]) -> CommunityHierarchy:
    outline, best, seed = decode_outline(data), data["best"], data["seed"]
    memberships = _decode_levels(data["levels"], len(outline.node_table))
    require(type(best) is int and 0 <= best < len(memberships), "best is no level")
    require(type(seed) is int and seed >= 0, "the seed must be a whole number")
    require(data["is_detected"] in (None, False, True), "is_detected must be true, false or null")
    method = read_method(data["family"], data["ranking"], seed)
    method.check_kind(outline.kind)
    if (criterion := data["criterion"]) is not None:
        check_criterion(criterion, outline.kind)
    labels = data["labels"] and list(map(decode_label, data["labels"]))
    require(not labels or len(labels) == memberships[best].max() + 1, "a label is missing")
    signed = None
    if data["signed"] is not None:
        positive, negative = (_decode_sign(each, outline) for each in data["signed"])
        signed = Layer(positive, negative, outline.is_column)
    network = _decode_network(data["edges"], outline)
    parts = TreeParts(network, signed, memberships, labels, method, seed, data["is_detected"])
    return CommunityHierarchy(best, criterion, parts, str(data["remark"]))


def _decode_levels(saved: Any, n: int) -> tuple[Ids, ...]:
    levels = tuple(as_ids(whole_numbers(each, "levels", n, least=-1)) for each in saved)
    for position, level in enumerate(levels):
        require(level.shape == (n,), "each level needs a community for each node")
        require(np.bincount(level[level >= 0]).all(), "a level has an empty community")
        coarser = levels[max(position - 1, 0)]
        firsts, owners = np.unique(level, return_index=True, return_inverse=True)[1:]
        is_nested = (coarser[firsts][owners] == coarser) & ((level < 0) == (coarser < 0))
        require(is_nested.all(), "the levels are not nested")
    return levels


def _decode_matrix(data: dict[str, Any], n: int) -> sp.csr_array:
    first, second = (whole_numbers(data[name], name, n) for name in ("first", "second"))
    weights = np.ones(len(first)) if data["weights"] is None else _read_sizes(data["weights"])
    require((first < second).all() and weights.all(), "an edge is broken")
    upper = sp.csr_array((weights, (first, second)), shape=(n, n))
    return sp.csr_array(upper + upper.T)


def _read_sizes(values: Any) -> Floats:
    sizes = as_floats(values)
    require((np.isfinite(sizes) & (sizes >= 0)).all(), "a weight is negative or not finite")
    return sizes


def _decode_network(data: dict[str, Any], outline: Outline) -> Network:
    matrix = _decode_matrix(data, len(outline.degrees))
    require((np.diff(matrix.indptr) == outline.degrees).all(), "the degrees and edges disagree")
    table = NodeTable(range(len(outline.degrees)))
    copies = outline.kind.geometry.copies
    sides = np.add(data["first"], data["second"]) % copies
    require((sides == copies - 1).all(), "an edge lies within one side")
    if outline.weights is None or not outline.kind.weighted:
        return Network(outline, CSRGraph(matrix.indptr, matrix.indices, table))
    links = CSRGraph(matrix.indptr, matrix.indices, table, edge_attrs={"weight": matrix.data})
    return Network(outline, links, transform_weights(matrix.data, outline.weights.median))


def _decode_sign(data: dict[str, Any], outline: Outline) -> Weighted:
    n, sides = len(outline.node_table), (_read_sizes(data["sent"]), _read_sizes(data["received"]))
    require(sides[0].shape == sides[1].shape == (n,), "each node needs its strengths")
    return Weighted.from_matrix(_decode_matrix(data, n), sides, bool(outline.kind.geometry.axes))
