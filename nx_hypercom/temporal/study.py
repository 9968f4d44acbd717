"""Fit every snapshot of one community, or of many."""

from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import Any

import numpy as np

from nx_hypercom.fit.building import make_communities
from nx_hypercom.fit.geometries.table import find_geometry_fit
from nx_hypercom.fit.method import Method, read_method, uses_seed
from nx_hypercom.fit.ranking import rank_cover
from nx_hypercom.fit.series import Covered, fit_series
from nx_hypercom.fit.shapes import rank_cover_again, search_cover
from nx_hypercom.graph.cover import Cover
from nx_hypercom.inputs.kinds import check_options
from nx_hypercom.inputs.later_events import are_events
from nx_hypercom.inputs.periods import short_time
from nx_hypercom.inputs.sequence import (
    GraphSequence,
    as_sequence,
    keyed,
)
from nx_hypercom.inputs.series import each_network
from nx_hypercom.inputs.tabular import COUNT
from nx_hypercom.models.network import KindOptions, Network, Outline
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.runtime.parallel import check_jobs
from nx_hypercom.tables.frames import frame_names, is_frame
from nx_hypercom.temporal.memory import NO_COMMUNITY
from nx_hypercom.temporal.timeline import Period, Timeline
from nx_hypercom.temporal.timelines import Timelines
from nx_hypercom.temporal.tracked import DynamicCommunities
from nx_hypercom.utils.calls import note_settings, record_call
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.display import preview
from nx_hypercom.utils.errors import brief, check_integer, warn
from nx_hypercom.utils.seeds import Seed
from nx_hypercom.utils.types import CommunitiesLike, GraphsLike

_EMPTY = Period(None, 0, 0)


@dispatchable(graphs=None)
@partial(record_call, uses_seed=uses_seed)
def hyperbolic_timeline(
    graphs: GraphsLike,
    *,
    communities: CommunitiesLike | DynamicCommunities | None = None,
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
    communities : DynamicCommunities or communities, optional
        Give each of these a timeline, in place of the whole snapshot. This is the result of
        `dynamic_communities` for the same snapshots, whose ids name the timelines. Or it is one
        set of communities for all snapshots, in any form of `fit_hyperbolic_communities`.
    min_size : int
        Snapshots or communities with fewer members are marked and not fitted.
    group : name or position, optional
        The column of the events that names their community.
    weight, directed, bipartite, rows, negative : optional
        As in `fit_hyperbolic_communities`. For events, `weight` names a column, and "count" counts
        them; True takes a column "weight", or else counts. With ``bipartite=True`` their first
        nodes are the rows. Each snapshot's weights are taken relative to its own median.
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
        Or `Timelines`, one for each group or community.

    Raises
    ------
    ValueError
        If `communities` come from other snapshots, or are given together with groups.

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
    note_settings(weight=options.weight)
    if group is not None or periods or are_events(graphs):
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
    if grouped and communities is not None:
        raise ValueError(
            "communities= divides one sequence of graphs, so it does not go with groups"
        )
    fit = partial(_fit_periods, min_size=max(min_size, 1))
    names: dict[Hashable, Any] = {}

    def stream() -> Iterator[Covered]:
        for own in sequences.values():
            for network, cover in _read_snapshots(*own, options, communities):
                table = network.outline.node_table
                names.update(zip(table.labels, table.given_names or (), strict=False))
                yield network, cover

    fits, ignored = fit_series(fit, stream(), method, n_jobs, progress)

    def make_timeline(times: Sequence[Any], steps: Iterable[Any], label: Hashable) -> Timeline:
        periods = [step.get(label, _EMPTY) for step in steps]
        named = {node: str(names[node]) for p in periods for node in p.core if node in names}
        timed = tuple(replace(p, time=t) for t, p in zip(times, periods, strict=True))
        return Timeline(timed, ignored, _names=tuple(named.items()))

    if communities is not None:
        labels = dict.fromkeys(label for step in fits for label in step)
        if labels and not any(period.core for step in fits for period in step.values()):
            warn(f"no community has min_size={min_size} members, so none was fitted; lower it")
        return Timelines(
            {label: make_timeline(sequences[None][0], fits, label) for label in labels}
        )
    rest = iter(fits)
    found = {
        name: make_timeline(times, islice(rest, len(times)), 0)
        for name, (times, _) in sequences.items()
    }
    return Timelines(found) if grouped else found[None]


def _read_snapshots(
    times: Sequence[Any], items: Sequence[Any], options: KindOptions, communities: Any
) -> Iterator[Covered]:
    if not isinstance(communities, DynamicCommunities):
        yield from each_network(items, options, communities)
        return
    positions = tuple(range(len(times)))
    if len(communities) != len(times) or (
        times != communities.times and positions not in (times, communities.times)
    ):
        raise ValueError(
            f"communities come from other snapshots: {_describe_times(communities.times)}, but the "
            f"graphs are {_describe_times(times)}; pass the same graphs, or cut the events alike"
        )
    for time, step, (network, _) in zip(
        times, communities.memberships, each_network(items, options), strict=True
    ):
        table, ids = network.outline.node_table, np.array(list(step.strongest().values()), int)
        nodes = table.look_up(list(step))
        if (nodes < 0).any():
            raise ValueError(
                f"communities come from other snapshots: node {brief(list(step)[nodes.argmin()])} "
                f"is not in the graph at {short_time(time)}"
            )
        labels, owners = np.unique(ids[ids != NO_COMMUNITY], return_inverse=True)
        yield (
            network,
            Cover.from_pairs(owners, nodes[ids != NO_COMMUNITY], len(labels), labels.tolist()),
        )


def _describe_times(times: Sequence[Any]) -> str:
    return f"{len(times):,} ({preview(list(map(short_time, times)), 3)})"


def _fit_periods(
    network: Network, cover: Cover, method: Method, stop: Stop, min_size: int
) -> dict[Hashable, Period]:
    """By the label or the position of each community."""
    outline = network.outline
    is_active = outline.sum_by_node(outline.degrees)[cover.members] > 0
    owners, members = cover.owners()[is_active], cover.members[is_active]
    active = Cover.from_pairs(owners, members, len(cover))
    ranked, periods = rank_cover(network, active), {}
    for at, label in enumerate(range(len(cover)) if cover.labels is None else cover.labels):
        own = ranked.part(range(at, at + 1))
        period = Period(None, int(active.sizes[at]), len(own.partners))
        is_fitted = period.size >= min_size and not stop[0]
        periods[label] = _add_fit(period, outline, own, method, stop) if is_fitted else period
    return periods


def _add_fit(
    period: Period, outline: Outline, ranked: RankedCover, method: Method, stop: Stop
) -> Period:
    ranked = rank_cover_again(ranked, stop, method)
    own = next(make_communities(outline, ranked, search_cover(ranked, stop, method.family), None))
    fields = find_geometry_fit(outline.kind).describe_period(own, ranked)
    return replace(
        period, core=own.core, log_likelihood=own.log_likelihood, family=own.family, **fields
    )
