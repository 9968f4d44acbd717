"""Write a graph, with its communities, for other programs."""

import os
from collections.abc import Iterator
from functools import partial
from itertools import islice
from typing import Any

from nx_hypercom.fit.fitting import fit_cover
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.hierarchy.tree import CommunityHierarchy
from nx_hypercom.inputs.communities import read_input
from nx_hypercom.inputs.graphs import as_csr
from nx_hypercom.inputs.kinds import make_network
from nx_hypercom.inputs.sequence import GraphSequence, each_labelled, keyed
from nx_hypercom.inputs.sides import find_stated_sides
from nx_hypercom.io.atomic import replacing
from nx_hypercom.io.formats.edges_out import edge_list_lines
from nx_hypercom.io.formats.gexf_out import gexf_lines
from nx_hypercom.io.formats.gml_out import gml_lines
from nx_hypercom.io.formats.timeline_out import timeline_lines
from nx_hypercom.io.formats.xml_out import graphml_lines
from nx_hypercom.io.formulas import CSV_SUFFIXES, choose_guard
from nx_hypercom.io.typed import export_graph
from nx_hypercom.io.writing import GRAPH_SUFFIXES, delimiter_for
from nx_hypercom.models.network import KindOptions, Network
from nx_hypercom.tables.edges import IF_PLAIN, edges_of
from nx_hypercom.tables.frames import frame_table, is_frame
from nx_hypercom.tables.matrix import is_matrix_table
from nx_hypercom.tables.text import suffix_of
from nx_hypercom.temporal.tracked import DynamicCommunities
from nx_hypercom.utils.errors import warn
from nx_hypercom.utils.types import CommunitiesLike, GraphOrClustering, GraphsLike

_WRITERS = (gexf_lines, graphml_lines, gml_lines)
_EDGE_LISTS = (".csv", ".tsv", ".txt", ".edges", ".edgelist")
_PREFIX = "hyperbolic_"
_ADDED: tuple[str, ...] = ("community", "rank", "core", "coreness", "label", "communities")
_ADDED += ("side", "out_rank", "in_rank", "role", "out_coreness", "in_coreness")
_ADDED += ("core_probability", "out_core_probability", "in_core_probability")


def write_graph(
    G: GraphOrClustering | GraphsLike,
    path: str | os.PathLike[str],
    *,
    communities: CommunitiesLike | CommunityHierarchy | DynamicCommunities | None = None,
    guard_formulas: bool = True,
) -> None:
    """Write a graph for Gephi, Cytoscape and the like; `G` is not changed.

    `read_graph` and networkx read back an equal graph, or else a warning says what the format
    cannot hold. NaN and pandas' NA are gaps, like None. If writing fails, a file already at
    `path` stays as it was.

    Parameters
    ----------
    G : networkx or igraph graph, matrix, or igraph clustering; or snapshots
        igraph's vertices go by their names, if those are distinct. Snapshots, in a form of
        `dynamic_communities`, become one ".gexf" file for Gephi's timeline.
    path : str or path
        Its ending chooses the format: ".gexf", ".graphml" or ".gml"; or for an edge list ".csv",
        ".tsv", ".txt", ".edges" or ".edgelist". A further ".gz", ".bz2" or ".xz" compresses.
        An edge list holds neither the nodes' attributes nor whether the graph is directed.
        Its header is a comment, except in ".csv" and ".tsv".
    communities : optional
        A model, or communities in any form of `fit_hyperbolic_communities`, which are fitted
        without weights and direction, but with the sides that `G` states.
        Their members get the attributes of `HyperbolicModel.annotate`, and "hyperbolic_coreness";
        also "hyperbolic_label" if the communities have labels, and "hyperbolic_communities",
        such as "0;3", if they overlap.
        A `CommunityHierarchy` gives those of its best level, and "hyperbolic_level_0" and so on.
        For snapshots, the result of `dynamic_communities`; it gives the attribute "community".
    guard_formulas : bool
        In ".csv" and ".tsv", put a ' before each text that a spreadsheet would run as a formula.
        This package's readers take it off again.

    Raises
    ------
    ValueError
        For another ending, for communities with an edge list, or if two nodes read alike as text.

    Warns
    -----
    InputWarning
        If the format cannot hold something.

    See Also
    --------
    read_graph, write_report

    Examples
    --------
    >>> import tempfile
    >>> import networkx as nx, nx_hypercom as hc
    >>> G = nx.karate_club_graph()
    >>> model = hc.fit_hyperbolic_communities(G, "club")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     hc.write_graph(G, f"{folder}/karate.gexf", communities=model)
    ...     nx.read_gexf(f"{folder}/karate.gexf").nodes["0"]["hyperbolic_core"]
    True
    """
    if isinstance(G, HyperbolicModel | str | os.PathLike):
        raise TypeError("G must be the graph, as in write_graph(G, path, communities=model)")
    name = os.fspath(path)
    if isinstance(G, GraphSequence | list | tuple | dict):
        return _write_snapshots(G, name, communities)
    tree = communities if isinstance(communities, CommunityHierarchy) else None
    communities = communities if tree is None else tree.levels[tree.best]
    convert: Any = communities.convert_graph if isinstance(communities, HyperbolicModel) else as_csr
    graph, cover, has_communities = read_input(
        G, communities, lambda G, **_: convert(G, edge_attrs=True, node_attrs=True)
    )
    write: Any = dict(zip(GRAPH_SUFFIXES, _WRITERS, strict=True)).get(suffix_of(name))
    if write is None and suffix_of(name) not in _EDGE_LISTS:
        raise ValueError(f"path must end in {', '.join(GRAPH_SUFFIXES + _EDGE_LISTS)}, not {name}")
    if write is None and has_communities:
        raise ValueError(
            "an edge list has no place for communities; end the path in "
            f"{', '.join(GRAPH_SUFFIXES)}, or write model.to_node_frame() beside it"
        )
    commented = suffix_of(name) not in CSV_SUFFIXES
    write = write or partial(
        edge_list_lines,
        delimiter=delimiter_for(name),
        commented=commented,
        guard=choose_guard(name, guard_formulas),
    )
    further = {}
    if has_communities:
        if not isinstance(communities, HyperbolicModel):
            communities = fit_cover(_with_stated_sides(graph), cover)
        further = _community_columns(communities, graph, cover) | _level_columns(tree, graph)
    exported = export_graph(graph, further)
    if is_frame(G):
        exported.losses += _list_unused_columns(G, graph)
    return _write_lines(name, write(exported), exported.losses)


def _list_unused_columns(frame: Any, graph: CSRGraph) -> list[str]:
    """Of an edge list, only the ends and the weights are read."""
    table = frame_table(frame)
    unused = (
        [] if not len(table) or is_matrix_table(table) else edges_of(table, None, IF_PLAIN).unused
    )
    unused = [at for at in unused if (table.header or [])[at] not in graph.edge_attrs]
    return [f"left out the column(s) {', '.join(map(table.title, unused))}"] * bool(unused)


def _write_lines(path: str, lines: Iterator[str], losses: list[str]) -> None:
    """The `losses` are complete once the lines are."""
    with replacing(path) as stream:
        while some := list(islice(lines, 10_000)):
            stream.write("\n".join([*some, ""]).encode())
    if losses:
        warn(f"{path} cannot hold all of the graph: {'; '.join(losses)}")


def _write_snapshots(graphs: Any, path: str, communities: Any) -> None:
    times, items = keyed(graphs)
    if suffix_of(path) != ".gexf" or not times:
        raise ValueError(
            f"snapshots need a path that ends in .gexf, and at least one graph: {path}"
        )
    if not isinstance(communities, DynamicCommunities | None):
        raise TypeError("for snapshots, communities must be the result of dynamic_communities")
    if communities is not None and len(communities) != len(times):
        raise ValueError(
            f"the communities have {len(communities)} steps, but there are {len(times)} snapshots"
        )
    memberships = communities and [step.strongest() for step in communities.memberships]
    losses: list[str] = []
    _write_lines(
        path, timeline_lines(times, each_labelled(items, True), memberships or None, losses), losses
    )


def _with_stated_sides(graph: CSRGraph) -> Network:
    options = KindOptions(bipartite=find_stated_sides(graph) is not None)
    return make_network(graph, options, quiet=True)[0]


def _community_columns(
    model: HyperbolicModel, graph: CSRGraph, cover: Cover
) -> dict[str, list[Any]]:
    # Empty columns too, which replace what an earlier model left on the graph.
    columns = {name: [None] * len(graph) for name in _ADDED} | model.node_columns(graph)
    columns["label"] = [None if at is None else model[at].label for at in columns["community"]]
    if sum(map(len, model)) > len(model.membership):
        lists: list[list[str]] = [[] for _ in range(len(graph))]
        for node, position in zip(cover.members.tolist(), cover.owners().tolist(), strict=True):
            lists[node].append(str(position))
        columns["communities"] = [";".join(positions) or None for positions in lists]
    return {_PREFIX + name: column for name, column in columns.items()}


def _level_columns(tree: CommunityHierarchy | None, graph: CSRGraph) -> dict[str, list[Any]]:
    prefix = f"{_PREFIX}level_"
    # Empty columns replace the levels of an earlier tree.
    columns: dict[str, list[Any]] = {
        name: [None] * len(graph) for name in map(str, graph.node_attrs) if name.startswith(prefix)
    }
    for position, model in enumerate(() if tree is None else tree.levels):
        columns[f"{prefix}{position}"] = model.node_columns(graph)["community"]
    return columns
