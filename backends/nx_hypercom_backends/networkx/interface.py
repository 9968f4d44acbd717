"""The object that networkx's dispatcher talks to."""

from typing import Any

import nx_hypercom
from nx_hypercom_backends.info import NETWORKX_FUNCTIONS, OWN_FUNCTIONS
from nx_hypercom_backends.networkx import (
    centrality,
    cores,
    distances,
    partitions,
    policy,
    propagation,
    quality,
    structure,
)
from nx_hypercom_backends.networkx.live import LiveGraph


class Backend:
    """Imports numba only when a function runs, so declining a call costs next to nothing."""

    def __getattr__(self, name: str) -> Any:
        if name in OWN_FUNCTIONS:
            return getattr(nx_hypercom, name).orig_func
        if name in NETWORKX_FUNCTIONS:
            modules = (partitions, quality, structure, cores, propagation, centrality, distances)
            return next(getattr(module, name) for module in modules if hasattr(module, name))
        raise AttributeError(f"the hypercom backend does not implement {name!r}")

    def convert_from_nx(self, graph: Any, *_args: Any, **options: Any) -> Any:
        # Only the dispatcher passes graph_name; a user who converts by hand wants a snapshot.
        if options.get("graph_name") is None:
            return nx_hypercom.to_csr(graph)
        return LiveGraph(graph)

    def convert_to_nx(self, result: Any, *, name: str | None = None) -> Any:
        if isinstance(result, LiveGraph):
            return result.source
        if getattr(result, "__networkx_backend__", None) != "hypercom":
            return result
        from nx_hypercom.inputs.graphs import from_csr

        return from_csr(result, "networkx")

    def can_run(self, name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
        if name in OWN_FUNCTIONS:
            return True
        if name not in NETWORKX_FUNCTIONS:
            return "the backend does not implement it"
        return policy.can_run(getattr(self, name), args, kwargs)

    def should_run(self, name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
        return policy.should_run(name, getattr(self, name), args, kwargs)

    def on_start_tests(self, items: list[Any]) -> None:
        from nx_hypercom_backends.networkx.expected_failures import mark_expected_failures

        mark_expected_failures(items)


backend = Backend()
