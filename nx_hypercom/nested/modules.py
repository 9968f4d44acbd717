"""Modules of a bipartite graph, by Barber's modularity."""

from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from nx_hypercom.algorithms.modularity.multilevel import iterate_leiden
from nx_hypercom.graph.cover import Cover, largest_first
from nx_hypercom.graph.weights import Weighted, symmetric_matrix
from nx_hypercom.inputs.communities import read_input
from nx_hypercom.inputs.kinds import check_options, convert_graph, read_weights
from nx_hypercom.inputs.sides import find_sides
from nx_hypercom.models.network import KindOptions
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.display import Row, Summarised, counted, preview
from nx_hypercom.utils.seeds import Seed, root_seed
from nx_hypercom.utils.types import GraphLike

# Small graphs get many tries, and large ones at least this many.
_ENTRIES, _TRIES = 8_000_000, (4, 2000)
_RESTARTS = 8


@dataclass(frozen=True, repr=False)
class BipartiteModules(Summarised, Sequence[frozenset[Hashable]]):
    """A sequence of node sets, the largest first, each with nodes of both sides.

    Attributes
    ----------
    modules : tuple of frozenset
        A node without edges is a module by itself.
    modularity : float
        Barber's.
    row_names, column_names : tuple of tuples
        For each module, the names of its nodes on that side, by falling strength.
    """

    modules: tuple[frozenset[Hashable], ...]
    modularity: float
    row_names: tuple[tuple[Any, ...], ...]
    column_names: tuple[tuple[Any, ...], ...]
    _frame_columns, _frame_index = ("module", "size", "rows", "columns"), "module"

    def __len__(self) -> int:
        return len(self.modules)

    def __getitem__(self, position: Any) -> Any:
        return self.modules[position]

    def to_records(self) -> list[dict[str, Any]]:
        """List the rows of `to_frame` as dicts, without needing pandas.

        Returns
        -------
        list of dict
            One dict for each module.
        """
        return [
            {
                "module": at,
                "size": len(rows + columns),
                "rows": list(rows),
                "columns": list(columns),
            }
            for at, (rows, columns) in enumerate(
                zip(self.row_names, self.column_names, strict=True)
            )
        ]

    def _headline(self) -> str:
        modules = counted(len(self), "module")
        return f"BipartiteModules: {modules}, Barber's modularity {self.modularity:.4f}"

    def _row(self, position: int) -> Row:
        rows, columns = self.row_names[position], self.column_names[position]
        sizes = {"#": position, "rows": len(rows), "columns": len(columns)}
        return sizes | {"leading rows": preview(rows, 2), "leading columns": preview(columns, 2)}


@dispatchable()
def bipartite_modules(
    G: GraphLike,
    *,
    rows: Iterable[Hashable] | None = None,
    weight: Hashable = None,
    seed: Seed = None,
    bipartite: bool = True,
) -> BipartiteModules:
    """Divide a bipartite graph into modules with the highest Barber's modularity that is found.

    Each module has nodes of both sides. The search repeats Leiden's method, each time after
    dissolving or joining some modules. Even a random graph has modules: `community_evidence`
    tests them.

    Parameters
    ----------
    G : matrix, data frame, or networkx or igraph graph
        With its sides stated as for ``fit_hyperbolic_communities(G, bipartite=True)``.
    rows : iterable, optional
        The nodes of one side, if `G` does not state them.
    weight : hashable, optional
        As in `fit_hyperbolic_communities`, but the weights count as they are, without a logarithm.
    seed : None, int, random.Random, RandomState or Generator
        The source of randomness. One seed always gives the same result.
    bipartite : bool
        Must be True; it is accepted so that the keywords of the fit can be passed on.

    Returns
    -------
    BipartiteModules
        It serves as `communities` wherever those are asked for.

    Raises
    ------
    ValueError
        If the sides are not stated, an edge lies within a side, or a weight is missing,
        negative or NaN.

    See Also
    --------
    detect_hyperbolic_communities : Find only the modules that are significant.
    nestedness

    References
    ----------
    Barber, "Modularity and community detection in bipartite networks", 2007.
    https://doi.org/10.1103/PhysRevE.76.066102

    Examples
    --------
    >>> import networkx as nx, nx_hypercom as hc
    >>> modules = hc.bipartite_modules(nx.davis_southern_women_graph(), seed=1)
    >>> len(modules), round(modules.modularity, 4)
    (4, 0.3455)
    """
    if not bipartite:
        raise ValueError("bipartite must be True: Barber's modularity needs two sides")
    options, root = check_options(KindOptions(weight, False, True, rows)), root_seed(seed)
    graph, _, _ = read_input(G, None, partial(convert_graph, options=options))
    is_column = find_sides(graph, options.rows)
    if options.weight is None:
        matrix = graph.simple.matrix(np.ones(len(graph.simple.indices)))
    else:
        matrix = symmetric_matrix(graph, read_weights(graph, options.weight))
        matrix = matrix / (matrix.data.max(initial=0) or 1)
    strengths = matrix.sum(axis=1)
    # Barber's modularity is the directed one, with all edges pointing from rows to columns.
    network = Weighted.from_matrix(matrix, (strengths * ~is_column, strengths * is_column), True)
    tries = int(np.clip(_ENTRIES // (matrix.nnz + 2000), *_TRIES))
    membership, modularity = iterate_leiden(network, tries, min(_RESTARTS, tries // 4), root)
    cover, table = Cover.from_membership(largest_first(membership)), graph.node_table
    order = cover.members[np.lexsort((-strengths[cover.members], cover.owners()))]
    groups = np.split(order, cover.offsets[1:-1])[: len(cover)]
    row_names, column_names = (
        tuple(tuple(table.named(table.take(own[is_column[own] == side]))) for own in groups)
        for side in (False, True)
    )
    return BipartiteModules(
        tuple(map(frozenset, cover.groups(table))), modularity, row_names, column_names
    )
