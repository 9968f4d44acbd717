"""The hooks that teach nx-hypercom a graph library.

An adapter is a module of functions marked with `hookimpl`, listed in the entry-point group
``nx_hypercom``. Each hook returns None for objects that are not its library's, and may leave
out arguments that it does not need.
"""

import functools
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, Literal, NamedTuple, TypeAlias

import pluggy

from nx_hypercom.graph.csr import CSRGraph

PROJECT = "nx_hypercom"
hookspec = pluggy.HookspecMarker(PROJECT)
hookimpl = pluggy.HookimplMarker(PROJECT)

# The attributes that a conversion must bring along; True asks for all of them.
Wanted: TypeAlias = Sequence[Hashable] | Literal[True]


def weight_attrs(weight: Hashable) -> Wanted:
    """The edge attributes that a call with this `weight` argument needs."""
    return [] if weight is None else [weight]


class Clustering(NamedTuple):
    """A library's clustering: its graph, and each community as nodes of that graph.

    `aliases` tells, for nodes that are indices, what another copy of the graph calls them.
    """

    graph: Any
    groups: Sequence[Sequence[Any]]
    aliases: Sequence[Hashable] | None = None


class Hooks:
    """What an adapter may implement. Only the first hook is needed to run every method."""

    @hookspec(firstresult=True)
    def hypercom_to_csr(
        self, graph: Any, edge_attrs: Wanted, node_attrs: Wanted
    ) -> CSRGraph | None:
        """Convert `graph` without changing it, with those wanted attributes that it has."""

    @hookspec(firstresult=True)
    def hypercom_from_csr(self, graph: CSRGraph, output: str) -> Any:
        """Build the library's own graph, if `output` is the library's name."""

    @hookspec(firstresult=True)
    def hypercom_read_clustering(self, clustering: Any) -> Clustering | None:
        """Unpack one of the library's clustering objects."""

    @hookspec(firstresult=True)
    def hypercom_make_clustering(self, graph: Any, groups: Sequence[Sequence[int]]) -> Any:
        """Build the library's clustering object from groups of node positions in `graph`."""

    @hookspec(firstresult=True)
    def hypercom_set_node_attrs(
        self, graph: Any, columns: Mapping[str, Sequence[Any]]
    ) -> bool | None:
        """Write columns in node order onto `graph` and return True. None marks a gap."""


@functools.cache
def plugins() -> pluggy.PluginManager:
    """The manager of all installed adapters."""
    manager = pluggy.PluginManager(PROJECT)
    manager.add_hookspecs(Hooks)
    if not manager.load_setuptools_entrypoints(PROJECT):
        raise ImportError("nx-hypercom finds its adapters only when installed: run 'pip install .'")
    return manager
