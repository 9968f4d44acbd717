"""The public function for communities that change."""

from collections.abc import Hashable
from typing import Any

import numpy as np

from nx_hypercom.graph.hooks import weight_attrs
from nx_hypercom.graph.weights import warn_if_no_edge_has
from nx_hypercom.inputs.sequence import GraphSequence, as_sequence, each_labelled, keyed
from nx_hypercom.inputs.tabular import COUNT
from nx_hypercom.runtime.parallel import check_jobs
from nx_hypercom.tables.frames import frame_names, is_frame
from nx_hypercom.temporal.step import TrackingSettings
from nx_hypercom.temporal.tracked import DynamicCommunities
from nx_hypercom.utils.calls import record_call
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.errors import check_integer, check_number
from nx_hypercom.utils.progress import progress_bar
from nx_hypercom.utils.seeds import Seed, root_seed
from nx_hypercom.utils.types import GraphsLike


@dispatchable(graphs=None)
@record_call
def dynamic_communities(
    graphs: GraphsLike,
    n_communities: int | None = None,
    *,
    alpha: float | None = None,
    min_size: int | None = None,
    weight: Hashable = "weight",
    seed: Seed = None,
    n_jobs: int | None = None,
    progress: bool = False,
    **periods: Any,
) -> DynamicCommunities:
    """Follow communities through snapshots, each informed by those before it.

    Earlier snapshots are remembered at several rates of decay, and the memory that has predicted
    best is used. Its communities are the prior with which each snapshot is factorised into soft
    memberships. Weights count by their logarithm, and loops not at all. Direction counts in the
    soft memberships, which keep senders and receivers apart.

    Like Leiden's method, this divides even random snapshots. Test a step's communities with
    `community_evidence` before you interpret them.

    Parameters
    ----------
    graphs : GraphSequence, list or dict of graphs or matrices, or events
        Events are a data frame, or rows if `every` is given.
        Nodes may come and go; they are aligned by label or by igraph's "name".
    n_communities : int, optional
        The largest number of communities at any step. By default the number is chosen from the
        data.
    alpha : float, optional
        The weight of a snapshot against the past, above 0 and up to 1. By default it is
        chosen from the data, and the past of a node that has moved is dropped.
    min_size : int, optional
        The fewest members of a community, absent ones included. A smaller group joins its
        neighbours or, if it has none, gets the id -1. By default 5, or less if all groups are
        small; with `n_communities`, no limit.
    weight : hashable or None
        The edge attribute, or the events' column; an edge without it weighs 1. As in the fit, True
        stands for "weight" or a matrix's entries, "count" counts repeated edges or events, and None
        or False ignores the weights. Unlike in the fit, the weights are used by default.
    seed : None, int, random.Random, RandomState or Generator
        The source of randomness. One seed always gives the same result.
    n_jobs : int, optional
        The number of threads; by default all cores.
    progress : bool
        Whether to show a progress bar on standard error.
    **periods
        `every`, `window`, `tz`, `directed` and `columns` of `snapshots`, for events.

    Returns
    -------
    DynamicCommunities
        The communities of each snapshot, under ids that stay the same over time.

    Raises
    ------
    ValueError
        If a weight is negative or NaN, or an option is out of range.

    See Also
    --------
    hyperbolic_timeline : Follow the core of one community.
    snapshots

    References
    ----------
    Afsariardchi, "Community Detection in Dynamic Networks", master's thesis, McGill University,
    2012, chapter 3.

    Examples
    --------
    >>> import nx_hypercom as hc
    >>> *earlier, latest = hc.synvar_sequence(3, seed=1)
    >>> found = hc.dynamic_communities(earlier, seed=1).update(latest)
    >>> found.births
    [(0, 1), (2,), (3,)]
    """
    if n_communities is not None:
        n_communities = check_integer("n_communities", n_communities, 1)
    if alpha is not None and (alpha := check_number("alpha", alpha, 0, 1)) == 0:
        raise ValueError("alpha must be above 0, or no snapshot would count")
    if min_size is not None:
        min_size = check_integer("min_size", min_size, 1)
    check_jobs(n_jobs)
    if isinstance(weight, bool | np.bool_):
        weight = "weight" if weight else None
    if periods or is_frame(graphs):
        in_column = is_frame(graphs) and weight in frame_names(graphs)
        in_column |= weight not in ("weight", COUNT, None)
        # False passes a column of weights over without a warning.
        periods["weight"] = weight if in_column else None if weight == "weight" else False
        weight = None if weight is None else "weight"
    times, items = keyed(as_sequence(graphs, periods, "dynamic_communities"))
    reading = None
    if isinstance(items, GraphSequence):
        weight, reading = "weight" if weight == COUNT else weight, items.event_reading()
    settings = TrackingSettings(n_communities, alpha, weight, root_seed(seed))
    result = DynamicCommunities((), (), (), settings, min_size, _reading=reading)
    witness = None  # a snapshot with edges, and with the weights if any has them
    with progress_bar(progress, "snapshots", len(times)) as advance:
        for time, graph in zip(times, each_labelled(items, weight_attrs(weight)), strict=True):
            result = result._extend(graph, time, n_jobs)
            if len(graph.indices) and (witness is None or weight in graph.edge_attrs):
                witness = graph
            advance()
    if witness is not None and not (weight == COUNT and witness.multigraph):
        warn_if_no_edge_has(witness, weight)
    return result
