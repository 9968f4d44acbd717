"""What the dispatcher keeps in a networkx graph's cache."""

from collections.abc import Hashable
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from nx_hypercom.graph.csr import CSRGraph


class LiveGraph:
    """Stands for a networkx graph and converts it only when a function runs.

    networkx does not clear a view's cache when its parent changes, nor any cache when a
    node attribute is assigned. So this package's own functions read `source` afresh, and
    networkx's reuse a conversion unless the source is a view.
    """

    __networkx_backend__ = "hypercom"

    def __init__(self, source: Any) -> None:
        self.source = source
        self.conversions: dict[Hashable, CSRGraph] = {}

    def is_directed(self) -> bool:
        return self.source.is_directed()

    def is_multigraph(self) -> bool:
        return self.source.is_multigraph()

    def __reduce__(self) -> tuple[Any, ...]:
        # None reads as a cache miss, so a pickled graph opens without this package.
        return type(None), ()


def converted(G: Any, weight: Hashable = None) -> "CSRGraph":
    """The graph of a backend call, with the attribute `weight` if that is not None."""
    from nx_hypercom.graph.convert import as_csr
    from nx_hypercom.graph.hooks import weight_attrs

    edge_attrs = weight_attrs(weight)
    if not isinstance(G, LiveGraph) or hasattr(G.source, "_graph"):
        return as_csr(G, edge_attrs=edge_attrs)
    if weight is None and G.conversions:
        return next(iter(G.conversions.values()))
    if weight not in G.conversions:
        G.conversions[weight] = as_csr(G, edge_attrs=edge_attrs)
    return G.conversions[weight]


def original(G: Any) -> Any:
    """The user's own object, which can answer for its nodes without a conversion."""
    return G.source if isinstance(G, LiveGraph) else G
