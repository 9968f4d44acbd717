"""What the dispatcher keeps in a networkx graph's cache."""

from collections.abc import Hashable
from dataclasses import replace
from itertools import chain
from typing import TYPE_CHECKING, Any

from nx_hypercom_backends.networkx.kinds import is_plain

if TYPE_CHECKING:
    from nx_hypercom.graph.csr import CSRGraph


class LiveGraph:
    """Stands for a networkx graph and converts it only when a function runs.

    networkx clears no cache when an attribute is assigned, nor a view's when its parent
    changes. So only the bare structure of a plain graph is kept; all else is read afresh.
    """

    __networkx_backend__ = "hypercom"

    def __init__(self, source: Any) -> None:
        self.source = source
        self._structure: CSRGraph | None = None
        self._degrees: list[int] = []

    def structure(self) -> "CSRGraph":
        """The nodes and edges of a plain graph."""
        from nx_hypercom.inputs.graphs import as_csr

        # networkx clears its cache only after an update that succeeds, and one may stop halfway.
        rows = self.source._adj.values()
        degrees = list(map(len, rows))
        if self.source.is_multigraph():
            degrees += map(len, chain.from_iterable(map(dict.values, rows)))
        if self._structure is None or degrees != self._degrees:
            self._structure, self._degrees = as_csr(self.source), degrees
        return self._structure

    def is_directed(self) -> bool:
        return self.source.is_directed()

    def is_multigraph(self) -> bool:
        return self.source.is_multigraph()

    def __reduce__(self) -> tuple[Any, ...]:
        # None reads as a cache miss, so a pickled graph opens without this package.
        return type(None), ()


def converted(G: Any, weight: Hashable = None) -> "CSRGraph":
    """The graph of a backend call, with the attribute `weight` if that is not None."""
    from nx_hypercom.graph.hooks import weight_attrs
    from nx_hypercom.inputs.graphs import as_csr
    from nx_hypercom.runtime.memory import bulk_allocation
    from nx_hypercom_backends.networkx.rows import weight_column

    if not isinstance(G, LiveGraph) or not is_plain(G.source):
        return as_csr(G, edge_attrs=weight_attrs(weight))
    if weight is None:
        return G.structure()
    with bulk_allocation():
        return replace(G.structure(), edge_attrs=weight_column(G.source, weight))
