"""What the dispatcher keeps in a networkx graph's cache."""

from typing import Any


class LiveGraph:
    """Stands for a networkx graph and converts it only when a function runs.

    networkx does not clear a view's cache when its parent changes, nor any cache when a
    node attribute is assigned. Holding the source lets each function decide what is safe
    to reuse.
    """

    __networkx_backend__ = "hypercom"

    def __init__(self, source: Any) -> None:
        self.source = source

    def is_directed(self) -> bool:
        return self.source.is_directed()

    def is_multigraph(self) -> bool:
        return self.source.is_multigraph()

    def __reduce__(self) -> tuple[Any, ...]:
        # None reads as a cache miss, so a pickled graph opens without this package.
        return type(None), ()
