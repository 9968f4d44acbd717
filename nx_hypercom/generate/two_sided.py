"""Random bipartite and directed graphs whose communities have two-sided shapes."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from itertools import pairwise
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, as_ids, as_ints, offsets_of, owners_of
from nx_hypercom.containers.random import stream
from nx_hypercom.fit.places import find_places
from nx_hypercom.generate.parameters import is_sequence, values_of
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.inputs.graphs import check_graph_fits, check_output, from_csr
from nx_hypercom.models.edges import BERNOULLI
from nx_hypercom.models.kind import BIPARTITE, DIRECTED, Kind
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.models.two_sided_shape import TwoSidedShape
from nx_hypercom.nulls.sampling import join_edges, sample_runs
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.errors import brief, check_number
from nx_hypercom.utils.seeds import Seed, generator, root_seed
from nx_hypercom.utils.types import OutputGraph


@dispatchable(graphs=None, returns_graph=True)
def hygen_two_sided(
    shapes: Iterable[Any],
    *,
    directed: bool = False,
    density_in: Any = 0.8,
    density_out: float | None = None,
    output: str = "networkx",
    seed: Seed = None,
) -> OutputGraph:
    """Draw a bipartite or a directed graph whose communities each have a core and a tail.

    Parameters
    ----------
    shapes : iterable of TwoSidedShape or (n_rows, n_columns, row_height, column_height, bend)
        The shape of each community; it may be a `TwoSidedCornerShape`.
    directed : bool
        Each member is then both a row and a column, so a shape needs as many of each. A member's
        two ranks are independent.
    density_in : number, sequence with a value for each community, or frozen scipy distribution
        The density of the areas.
    density_out : float, optional
        The density of all other possible pairs. By default there is about one such edge for
        every two nodes, or for each node if the graph is directed.
    output : {"networkx", "igraph", "scipy", "csr"}
        The kind of graph to return: that of a library, a sparse matrix, or a `CSRGraph`.
    seed : None, int, random.Random, RandomState or Generator
        The source of randomness. One seed always gives the same result.

    Returns
    -------
    graph
        With the graph attributes "partition" and "shapes", and the node attributes "community"
        and "core". A bipartite graph's nodes also have "bipartite" (0 for a row) and "rank"; its
        rows are numbered first. A directed graph's nodes have "out_rank", "in_rank" and "role".
        For "scipy", a pair: the square adjacency matrix, and for each community an array of its
        rows and then its columns, by rank.

    Raises
    ------
    ValueError
        If a shape is impossible, or the graph would not fit in memory.

    See Also
    --------
    hygen_graph, TwoSidedShape

    Examples
    --------
    >>> import nx_hypercom as hc
    >>> B = hc.hygen_two_sided([(20, 50, 1, 2, 20)], density_in=1, density_out=0, seed=1)
    >>> (found,) = hc.fit_hyperbolic_communities(B, bipartite=True)
    >>> found.shape
    TwoSidedShape(n_rows=20, n_columns=50, row_height=1, column_height=2, bend=20)
    """
    check_output(output)
    root, planted = (
        root_seed(seed),
        [_as_shape(each) for each in (shapes if is_sequence(shapes) else [shapes])],
    )
    for shape in planted:
        if directed and shape.n_rows != shape.n_columns:
            raise ValueError(f"a directed community needs as many rows as columns, unlike {shape}")
    rng = generator(root, 0)
    inside = values_of("density_in", density_in, len(planted), 0, 1, rng)
    height, width = sum(s.n_rows for s in planted), sum(s.n_columns for s in planted)
    noise = min(0.05, (height + width) / 2 / max(height * width, 1))
    noise = noise if density_out is None else check_number("density_out", density_out, 0, 1)
    check_graph_fits(height + width, 0, output)
    places = [rng.permutation(shape.n_rows) for shape in planted] if directed else None
    densities = inside, np.full(len(planted), noise), noise
    graph, members = plant_two_sided(planted, densities, places, output, root)
    return (from_csr(graph, output), members) if output == "scipy" else from_csr(graph, output)


def _as_shape(shape: Any) -> TwoSidedShape:
    if is_sequence(shape) and len(shape) == 5:
        return TwoSidedShape(*shape)
    if not isinstance(shape, TwoSidedShape):
        raise TypeError(
            "shapes must hold TwoSidedShape or (n_rows, n_columns, row_height, column_height, "
            f"bend) items, not {brief(shape)}"
        )
    return shape


def plant_two_sided(
    shapes: Sequence[TwoSidedShape],
    densities: tuple[Floats, Floats, float],
    places: Sequence[Array] | None,
    output: str,
    root: int,
) -> tuple[CSRGraph, list[Ids]]:
    """The graph, and each community's rows and then its columns.

    `densities` are those of each area, of each community's other pairs, and of all else. A
    directed graph has `places`: for each column of each community, the row of the same node.
    """
    numbers = as_ints([(shape.n_rows, shape.n_columns) for shape in shapes]).reshape(-1, 2).T
    rows, columns = offsets_of(numbers[0]), offsets_of(numbers[1])
    (inside, remainder, outside), height, width = densities, int(rows[-1]), int(columns[-1])
    areas, cells = np.array([shape.area for shape in shapes], float), numbers[0] * 1.0 * numbers[1]
    expected = (
        areas @ inside + (cells - areas) @ remainder + (height * width - cells.sum()) * outside
    )
    check_graph_fits(height + width, expected, output)

    # Communities stand along the diagonal in rank order, so each row of the matrix is four runs.
    owner, state, rng = owners_of(rows), stream(root, 1), generator(root, 2)
    first, last = columns[owner], columns[owner + 1]
    border = first + np.concatenate([rows[:0], *(shape.row_degrees() for shape in shapes)])
    i, j = join_edges(
        sample_runs(0, first, outside, state),
        sample_runs(first, border, inside[owner], state),
        sample_runs(border, last, remainder[owner], state),
        sample_runs(last, width, outside, state),
    )
    row_nodes, column_nodes = rng.permutation(height), height + rng.permutation(width)
    if places is not None:
        column_nodes = row_nodes[np.concatenate([rows[:0], *places]) + first]
    members = [
        as_ids(np.append(row_nodes[slice(*down)], column_nodes[slice(*across)]))
        for down, across in zip(pairwise(rows), pairwise(columns), strict=True)
    ]
    u, v = row_nodes[i], column_nodes[j]
    table = NodeTable(range(height + width * (places is None)))
    graph = CSRGraph.from_edges(table, u[u != v], v[u != v], directed=places is not None)
    return add_two_sided_truth(graph, members, shapes, np.arange(len(table)) >= height), members


def add_two_sided_truth(
    graph: CSRGraph, members: list[Ids], shapes: Sequence[TwoSidedShape], is_column: Array
) -> CSRGraph:
    """Of several communities, a node's attributes name the first."""
    (sizes, splits), numbers = BIPARTITE.encode_shapes(shapes)
    offsets, nodes = offsets_of(sizes), np.concatenate([as_ids([]), *members])
    owners = owners_of(offsets)
    vertices = as_ids(2 * nodes + (np.arange(len(nodes)) >= (offsets[:-1] + splits)[owners]))
    kind = Kind(BERNOULLI, DIRECTED if graph.directed else BIPARTITE)
    ranked = RankedCover(offsets, vertices, np.zeros(len(nodes) + 1, np.int64), as_ids([]), kind)
    slots = np.unique(nodes, return_index=True)[1]
    attrs: dict[Hashable, Any] = {} if graph.directed else {"bipartite": is_column * 1}
    for name, values in find_places(ranked, numbers).items():
        if name not in ("side", "rank" * graph.directed) and not name.endswith("coreness"):
            column = np.full(len(graph), None)
            column[nodes[slots]] = values[slots]
            attrs[name] = column.tolist()
    truth: dict[Hashable, Any] = {
        "partition": [set(own.tolist()) for own in members],
        "shapes": list(shapes),
    }
    return replace(graph, node_attrs=attrs, graph=truth)
