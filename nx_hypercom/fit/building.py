"""From the arrays of a fit to the communities that users see."""

from collections.abc import Hashable, Iterator, Sequence
from itertools import pairwise
from typing import Any

from nx_hypercom.fit.areas import ShapeFits
from nx_hypercom.fit.community import HyperbolicCommunity
from nx_hypercom.fit.geometries.table import find_geometry_fit
from nx_hypercom.models.family import FAMILY_NAMES
from nx_hypercom.models.network import Outline
from nx_hypercom.models.ranked import RankedCover


def make_communities(
    outline: Outline, ranked: RankedCover, fits: ShapeFits, labels: Sequence[Hashable] | None
) -> Iterator[HyperbolicCommunity]:
    geometry_fit = find_geometry_fit(ranked.kind)
    columns: dict[str, Any] = {
        "shape": ranked.kind.geometry.decode_shapes(ranked.dimensions, fits.shapes),
        "family": [FAMILY_NAMES[family] for family in fits.families.tolist()],
        "n_edges": ranked.edge_counts.tolist(),
        "area_edges": fits.area_edges.tolist(),
        "label": [None] * len(ranked) if labels is None else labels,
        **ranked.kind.edges.list_fields(ranked.total_weights, fits.area_weights),
        **geometry_fit.list_fields(ranked, fits),
    }
    offsets, nodes = ranked.list_members()
    for (start, end), *values in zip(pairwise(offsets.tolist()), *columns.values(), strict=True):
        fields = dict(zip(columns, values, strict=True))
        yield geometry_fit.community_class.at_indices(
            outline.node_table, nodes[start:end], **fields
        )
