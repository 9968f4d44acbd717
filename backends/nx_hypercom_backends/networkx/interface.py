"""The object that networkx's dispatcher talks to."""

from typing import Any

import nx_hypercom
from nx_hypercom_backends.info import OWN_FUNCTIONS
from nx_hypercom_backends.networkx.live import LiveGraph


class Backend:
    """Imports numba only when a function runs, so declining a call costs next to nothing."""

    def __getattr__(self, name: str) -> Any:
        if name in OWN_FUNCTIONS:
            return getattr(nx_hypercom, name).orig_func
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
        from nx_hypercom.graph.convert import from_csr

        return from_csr(result, "networkx")

    def should_run(self, name: str, args: tuple[Any, ...], kwargs: dict[str, Any]) -> bool | str:
        if name in OWN_FUNCTIONS:
            return "the function runs the same kernels without the backend"
        return True


backend = Backend()
