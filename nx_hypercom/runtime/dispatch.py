"""The only use of networkx's private dispatch decorator."""

from collections.abc import Callable
from typing import Any

import networkx as nx
from networkx.utils import backends


def dispatchable(
    *, graphs: str | None = "G", returns_graph: bool = False
) -> Callable[[Callable[..., Any]], Callable[..., Any]]:
    """Register a function with networkx, so that it takes ``backend=``.

    `graphs` names the first argument if that is a graph.
    """

    def register(function: Callable[..., Any]) -> Callable[..., Any]:
        # networkx refuses a name it already knows, as it would when a module is reloaded.
        known = backends._registered_algorithms.get(function.__name__)
        if known is not None and known.__module__ == function.__module__:
            del backends._registered_algorithms[function.__name__]
        return nx._dispatchable(function, graphs=graphs, returns_graph=returns_graph)

    return register
