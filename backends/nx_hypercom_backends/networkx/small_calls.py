"""When Louvain and Leiden on small graphs move to the backend.

One small call would not repay loading the compiled code, but thousands do. So networkx keeps them
until they have cost as much as that. The account is kept in edges, not in measured time, so that
every run of a script gives the same partitions.
"""

import random
from collections.abc import Hashable
from typing import Any


class SmallCalls:
    def __init__(self) -> None:
        self.lost = 0.0  # microseconds that the backend could have saved in this process
        self._declined: dict[Hashable, set[int]] = {}

    def decline(self, G: Any, seed: Any, lost: float) -> None:
        self.lost += lost
        self._declined.setdefault(_describe_call(G, seed), set()).add(_describe_edges(G))

    def was_declined(self, G: Any, seed: Any) -> bool:
        """Such a call stays on networkx, so that repeating it gives the same partition."""
        known = self._declined.get(_describe_call(G, seed))
        return known is not None and _describe_edges(G) in known


def _describe_call(G: Any, seed: Any) -> Hashable:
    state = seed.getstate() if type(seed) is random.Random else None
    return hash(frozenset(G)), hash(state)


def _describe_edges(G: Any) -> int:
    """By the degrees. Those of a view are not counted, which would filter all its edges."""
    rows = G._adj
    return (
        hash(frozenset(zip(rows, map(len, rows.values()), strict=True)))
        if type(rows) is dict
        else 0
    )
