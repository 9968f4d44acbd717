"""A fitted model as tables: of its communities, and of its nodes."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array
from nx_hypercom.fit.fitted import FittedCommunities
from nx_hypercom.fit.geometries.table import find_geometry_fit
from nx_hypercom.fit.participation import measure_within_z
from nx_hypercom.fit.places import find_places
from nx_hypercom.graph.csr import as_list
from nx_hypercom.models.kind import Kind
from nx_hypercom.utils.display import data_frame
from nx_hypercom.utils.errors import import_extra

# The node table's columns that have a value for a node in no community.
OF_NO_MEMBER = {"core": False, "inside_degree": 0, "tied": False} | dict.fromkeys(
    (
        f"{side}{score}"
        for side in ("", "out_", "in_")
        for score in ("coreness", "core_probability")
    ),
    0.0,
)
_WHOLE_OR_MISSING = "community", "rank", "out_rank", "in_rank"
_NODE_COLUMNS = (
    *("node", "community", "rank", "core", "coreness", "degree", "inside_degree", "name", "label"),
    *("tied", "side", "out_rank", "in_rank", "role", "strength", "participation", "within_z"),
    *("out_coreness", "in_coreness"),
    *("core_probability", "out_core_probability", "in_core_probability"),
)


def order_node_columns(names: Iterable[str]) -> list[str]:
    return sorted(names, key=_NODE_COLUMNS.index)


def list_community_columns(kind: Kind) -> dict[str, type]:
    """The columns of the table of communities after its index and its labels, with their types."""
    geometry_fit = find_geometry_fit(kind)
    return {
        **dict.fromkeys(("size", "edges", "core_size"), int),
        **geometry_fit.shape_columns,
        **dict.fromkeys(("density", "outside_density", "log_likelihood"), float),
        **dict.fromkeys(("core", "tail"), tuple),
        **geometry_fit.later_columns,
        **dict.fromkeys(kind.edges.columns, float),
        "family": str,
    }


class ModelTables(FittedCommunities):
    def _columns(self) -> list[str]:
        return ["community", "label", *list_community_columns(self._parts.outline.kind)]

    def to_records(self) -> list[dict[str, Any]]:
        """List the rows of `to_frame` as dicts, without needing pandas.

        Returns
        -------
        list of dict
            One dict for each community, with plain Python values.
        """
        names, records = self._columns()[4:], []
        for position, own in enumerate(self):
            record: dict[str, Any] = {
                "community": position,
                "label": own.label,
                "size": len(own),
                "edges": own.n_edges,
            }
            for name in names:
                value = getattr(own if hasattr(type(own), name) else own.shape, name)
                record[name] = self.node_table.shown(value) if isinstance(value, tuple) else value
            records.append(record)
        return records

    def to_frame(self) -> Any:
        """Make a table of the communities.

        Returns
        -------
        pandas.DataFrame
            One row for each community, indexed by its position.

        See Also
        --------
        to_node_frame : A table of the nodes.

        Examples
        --------
        >>> import networkx as nx, nx_hypercom as hc
        >>> model = hc.fit_hyperbolic_communities(nx.karate_club_graph(), "club")
        >>> model.to_frame()["size"].tolist()
        [17, 17]
        """
        return data_frame(self.to_records(), self._columns()).set_index("community")

    def list_node_columns(self) -> dict[str, Any]:
        """The columns of the node table, as lists or as arrays in which gaps are masked.

        :meta private:
        """
        (outline, ranked, *_), others = self._parts, np.flatnonzero(self._homes < 0)
        slots = ranked.find_member_slots()
        nodes = np.r_[ranked.nodes[slots], others]
        columns: dict[str, Any] = {"node": self.node_table.take(nodes)}
        for name, column in find_places(ranked, self._parts.fits.shapes, ties=True).items():
            columns[name] = _extend(column[slots], OF_NO_MEMBER.get(name), len(others))
        columns["degree"] = outline.sum_by_node(outline.degrees)[nodes]
        if outline.weights is not None:
            columns["strength"] = outline.sum_by_node(outline.weights.strengths)[nodes]
        columns |= find_geometry_fit(ranked.kind).describe_nodes(outline, nodes)
        scores = self._parts.participation
        columns["participation"] = np.ma.masked_all(len(nodes)) if scores is None else scores[nodes]
        columns["within_z"] = _extend(measure_within_z(ranked, outline), None, len(others))
        if (names := self.node_table.given_names) is not None:
            columns["name"] = [names[node] for node in nodes.tolist()]
        if any(c.label not in (None, position) for position, c in enumerate(self)):
            columns["label"] = [
                None if at is None else self[at].label for at in columns["community"].tolist()
            ]
        return {name: columns[name] for name in order_node_columns(columns)}

    def to_node_records(self) -> list[dict[str, Any]]:
        """List the rows of `to_node_frame` as dicts, without needing pandas.

        Returns
        -------
        list of dict
            The values are plain Python ones, and a missing value is None.
        """
        columns = self.list_node_columns()
        rows = zip(*map(as_list, columns.values()), strict=True)
        return [dict(zip(columns, row, strict=True)) for row in rows]

    def to_node_frame(self) -> Any:
        """Make a table of the nodes.

        The columns are `node`, `community` (its position), `rank`, `core`, `coreness`, `degree`
        and `inside_degree`. Coreness is the share of the community's other members that the
        shape links the node to, so it follows from the rank alone. Then come the vertex's `name`
        and the community's `label`, where there are any. A node in no community has no community
        and rank, and coreness 0.

        `participation` and `within_z` are Guimerà and Amaral's participation coefficient and
        within-community z-score. With ``ranking="likelihood"`` there is also `core_probability`.

        `tied` marks the members that only the graph's node order puts into the core or the tail,
        such as those with the same neighbours. A weighted model adds each node's `strength`, and a
        bipartite one its `side`, within which the `rank` counts. A directed model adds `out_rank`
        (the same as `rank`), `in_rank` and `role`: "core" for a node in both the row core and the
        column core, "sender" or "receiver" for one in only one of them, and else "tail". It also
        adds `out_coreness` and `in_coreness`, whose mean is the coreness, and with a core
        probability `out_core_probability` and `in_core_probability`.

        Returns
        -------
        pandas.DataFrame
            One row for each member of each community, and one for each node that is in none.

        See Also
        --------
        to_frame : A table of the communities.

        Examples
        --------
        >>> import networkx as nx, nx_hypercom as hc
        >>> model = hc.fit_hyperbolic_communities(nx.karate_club_graph(), "club")
        >>> nodes = model.to_node_frame()
        >>> nodes[nodes["rank"] == 0].node.tolist()
        [0, 33]
        """
        pandas = import_extra("pandas", "frames")
        columns = self.list_node_columns()
        for name in {"node", "name", "label"} & set(columns):
            # pandas would turn integers into floats beside a gap or a float.
            mixed = len(set(map(type, columns[name]))) > 1
            columns[name] = pandas.Series(columns[name], dtype=object if mixed else None)
        for name in set(_WHOLE_OR_MISSING) & set(columns):
            whole = columns[name]
            columns[name] = pandas.arrays.IntegerArray(whole.data, np.ma.getmaskarray(whole))
        return pandas.DataFrame(columns)


def _extend(column: Array, fill: Any, count: int) -> Any:
    """With `count` further cells, which are gaps if `fill` is None."""
    if column.dtype == object:
        return column.tolist() + [fill] * count
    kind = np.int64 if column.dtype.kind in "iu" else column.dtype
    cells = np.concatenate([column, np.full(count, fill or 0, kind)], dtype=kind)
    return np.ma.array(cells, mask=np.arange(len(cells)) >= len(column)) if fill is None else cells
