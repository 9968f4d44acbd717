"""Fit every snapshot of one community, or of many."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from numbers import Integral
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import as_ids, as_ints
from nx_hypercom.fit.building import make_communities
from nx_hypercom.fit.geometries.table import find_geometry_fit
from nx_hypercom.fit.method import Method, read_method, uses_seed
from nx_hypercom.fit.ranking import rank_cover
from nx_hypercom.fit.shapes import rank_cover_again, search_cover
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.inputs.kinds import check_options, convert_graph, make_network
from nx_hypercom.inputs.sequence import (
    GraphSequence,
    as_sequence,
    each_labelled,
    keyed,
)
from nx_hypercom.inputs.sides import SHARED_NUMBERS, split_by_direction
from nx_hypercom.inputs.tabular import COUNT
from nx_hypercom.models.network import KindOptions, Network
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.runtime.parallel import batches, check_jobs, parallel_map
from nx_hypercom.tables.frames import frame_names, is_frame
from nx_hypercom.temporal.timeline import Period, Timeline, Timelines
from nx_hypercom.utils.calls import record_call
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.errors import check_integer, warn
from nx_hypercom.utils.seeds import Seed
from nx_hypercom.utils.types import GraphsLike

_ENTRIES_AT_ONCE = 10_000_000  # cumulative windows would not all fit in memory


@dispatchable(graphs=None)
@partial(record_call, uses_seed=uses_seed)
def hyperbolic_timeline(
    graphs: GraphsLike,
    *,
    min_size: int = 20,
    group: Any = None,
    weight: Hashable = None,
    directed: bool = False,
    bipartite: bool | None = None,
    rows: Iterable[Hashable] | None = None,
    negative: str = "error",
    shape: str = "auto",
    ranking: str = "degree",
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    **periods: Any,
) -> Any:
    """Fit each snapshot as one community, and follow its core through time.

    A snapshot's members are its nodes with an edge to another.

    Parameters
    ----------
    graphs : GraphSequence, list or dict of graphs, dict of GraphSequences, or events
        Events are a data frame, or rows if `every` or `group` is given.
    min_size : int
        Snapshots with fewer members are marked and not fitted.
    group : name or position, optional
        The column of the events that names their community.
    weight, directed, bipartite, rows, negative : optional
        As in `fit_hyperbolic_communities`. For events, `weight` names a column, or True or "count"
        counts them; with ``bipartite=True`` their first nodes are the rows. Each snapshot's weights
        are taken relative to its own median.
    shape, ranking, seed : optional
        As in `fit_hyperbolic_communities`. With "auto", each snapshot chooses its own family.
    n_jobs : int, optional
        The number of threads; by default one for each core. The result does not depend on it.
    progress : bool
        Whether to show a progress bar on standard error.
    **periods
        `every`, `window` and `columns` of `snapshots`, for events.

    Returns
    -------
    Timeline
        Or `Timelines`, one for each group.

    See Also
    --------
    dynamic_communities : Follow many communities.
    snapshots

    References
    ----------
    Metzler, "Structural Building Blocks in Graph Data", doctoral thesis, Universität des
    Saarlandes, 2020, chapter 8.

    Examples
    --------
    >>> import nx_hypercom as hc
    >>> graphs = hc.hygen_sequence([300, 5, 400], core=0.2, tail=0.1, seed=1)
    >>> hc.hyperbolic_timeline(graphs).status
    ('fitted', 'too small', 'fitted')
    """
    min_size = check_integer("min_size", min_size, 0)
    check_jobs(n_jobs)
    method = read_method(shape, ranking, seed)
    options = check_options(KindOptions(weight, directed, bipartite, rows, negative))
    if group is not None or periods or is_frame(graphs) or _are_events(graphs):
        name = "weight" if weight is True else weight
        in_column = options.weight not in (None, COUNT) and options.weight is not True
        in_column |= is_frame(graphs) and options.weight is not None and name in frame_names(graphs)
        periods["weight"] = name if in_column else False
        periods |= {"group": group, "directed": directed or (bool(bipartite) and rows is None)}
        options = options._replace(weight=None if options.weight is None else "weight")
    graphs = as_sequence(graphs, periods, "hyperbolic_timeline")
    grouped = isinstance(graphs, Mapping) and (
        group is not None
        or any(isinstance(value, GraphSequence | list) for value in graphs.values())
    )
    sequences = {
        name: keyed(value) for name, value in (graphs if grouped else {None: graphs}).items()
    }
    stream = (graph for _, items in sequences.values() for graph in _each_network(items, options))
    ignored: dict[str, None] = {}
    fits = _fit_all(stream, max(min_size, 1), method, ignored, n_jobs, progress)
    found = {
        name: Timeline(
            tuple(replace(p, time=t) for t, p in zip(times, islice(fits, len(times)), strict=True))
        )
        for name, (times, _) in sequences.items()
    }
    found = {name: replace(line, ignored=tuple(ignored)) for name, line in found.items()}
    return Timelines(found) if grouped else found[None]


def _are_events(graphs: Any) -> bool:
    return (
        isinstance(graphs, list | tuple) and len(graphs) > 0 and isinstance(graphs[0], list | tuple)
    )


def _each_network(items: Sequence[Any], options: KindOptions) -> Iterator[Network]:
    """A snapshot need not hold all of the `rows`. Of like warnings, only the first is given."""
    rows = None if options.rows is None else list(options.rows)
    if isinstance(items, GraphSequence) and options.weight == COUNT:
        options = options._replace(weight="weight")  # where it keeps the repeats
    quiet, graphs = (
        False,
        partial(each_labelled, items, convert=partial(convert_graph, options=options)),
    )
    of_events = isinstance(items, GraphSequence) and options.bipartite and rows is None
    if rename := bool(of_events) and _sides_share_numbers(graphs()):
        warn(SHARED_NUMBERS)
    for given in graphs():
        graph = split_by_direction(given, rename=True) if rename else given
        own = options._replace(rows=rows and [node for node in rows if node in graph])
        network, warned = make_network(graph, own, quiet)
        quiet |= warned
        yield network


def _sides_share_numbers(graphs: Iterator[CSRGraph]) -> bool:
    rows, columns = set(), set()
    for graph in graphs:
        if graph.directed:
            rows.update(graph.node_table.take(np.flatnonzero(np.diff(graph.indptr))))
            columns.update(graph.node_table.take(np.unique(graph.indices)))
    return bool(rows & columns) and all(isinstance(node, Integral) for node in rows | columns)


def _fit_all(
    networks: Iterator[Network],
    min_size: int,
    method: Method,
    ignored: dict[str, None],
    n_jobs: int | None,
    progress: bool,
) -> Iterator[Period]:
    while True:
        held, entries = [], 0
        for network in networks:
            method.check_kind(network.outline.kind)
            held.append(network)
            ignored.update(dict.fromkeys(network.outline.ignored))
            if (entries := entries + len(network.links.indices) + 100) > _ENTRIES_AT_ONCE:
                break
        if not held:
            return
        costs = np.array([len(network.links.indices) for network in held])
        tasks = [held[run.start : run.stop] for run in batches(costs)]
        work = partial(_fit_some, min_size=min_size, method=method)
        for fits in parallel_map(
            work, tasks, n_jobs=n_jobs, progress=progress, label="periods", size=entries / 4
        ):
            yield from fits


def _fit_some(networks: list[Network], stop: Stop, min_size: int, method: Method) -> list[Period]:
    return [_fit(network, min_size, method, stop) for network in networks if not stop[0]]


def _fit(network: Network, min_size: int, method: Method, stop: Stop) -> Period:
    outline = network.outline
    active = as_ids(np.flatnonzero(outline.sum_by_node(outline.degrees)))
    n, edges = len(active), outline.n_edges
    if n < min_size:
        return Period(None, n, edges)
    ranked = rank_cover_again(rank_cover(network, Cover(as_ints([0, n]), active)), stop, method)
    own = next(make_communities(outline, ranked, search_cover(ranked, stop, method.family), None))
    fields = find_geometry_fit(outline.kind).describe_period(own, ranked)
    return Period(
        None, n, edges, own.core, log_likelihood=own.log_likelihood, family=own.family, **fields
    )
