"""Compare the cores of many graphs."""

from collections import Counter
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse as sp

from nx_hypercom.containers.arrays import Ids, as_ids
from nx_hypercom.fit.areas import ShapeFits
from nx_hypercom.fit.method import Method, read_method
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.fit.ranking import rank_cover
from nx_hypercom.fit.series import fit_series
from nx_hypercom.fit.shapes import rank_cover_again, search_cover
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.inputs.identity import Alignment
from nx_hypercom.inputs.kinds import check_options
from nx_hypercom.inputs.matrices import is_matrix
from nx_hypercom.inputs.sequence import keyed
from nx_hypercom.inputs.series import each_network
from nx_hypercom.models.family import BLOCK
from nx_hypercom.models.network import KindOptions, Network
from nx_hypercom.models.ranked import RankedCover
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.runtime.parallel import check_jobs
from nx_hypercom.stats.compared_cores import CoreComparison, mark_cores
from nx_hypercom.stats.permutation import permute_groups
from nx_hypercom.utils.calls import note_settings, record_call
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.display import counted
from nx_hypercom.utils.errors import brief, check_integer, warn
from nx_hypercom.utils.progress import progress_bar
from nx_hypercom.utils.seeds import Seed, generator, root_seed
from nx_hypercom.utils.types import CommunitiesLike, GraphsLike


@dispatchable(graphs=None)
@record_call
def compare_cores(
    graphs: GraphsLike | Iterable[HyperbolicModel] | Mapping[Any, HyperbolicModel],
    communities: CommunitiesLike | None = None,
    *,
    groups: Iterable[Hashable] | Mapping[Any, Hashable] | None = None,
    n_samples: int = 999,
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
) -> CoreComparison:
    """Find how often each node is in the core of many graphs, and test whether groups differ.

    Each graph is fitted on its own. Its core is the union of the cores of its communities, and with
    two sides it holds the rows and the columns. A node that a graph lacks is not in its core.

    With `groups`, the graphs are permuted among the groups. This assumes that the graphs are
    independent, as those of different subjects are. For successive periods of one network, use
    `Timeline.change_points`.

    Parameters
    ----------
    graphs : list or dict of graphs or matrices, 3-D array, GraphSequence, or fitted models
        One for each subject, site or year. Nodes are matched by label or by igraph's "name", and
        those of matrices by position. An array lists the graphs along its first axis. Models bring
        their own communities and settings.
    communities : optional
        The same communities for all graphs, in any form of `fit_hyperbolic_communities`. A node
        attribute is read from each graph. By default each graph is one community.
    groups : list, dict or pandas Series, optional
        The group of each graph, in turn or by the graph's key.
    n_samples : int
        The number of permutations.
    weight, directed, bipartite, rows, negative, shape, ranking : optional
        As in `fit_hyperbolic_communities`.
    seed : None, int, random.Random, RandomState or Generator
        The source of randomness. One seed always gives the same result.
    n_jobs : int, optional
        The number of threads; by default one for each core. The result does not depend on it.
    progress : bool
        Whether to show a progress bar on standard error.

    Returns
    -------
    CoreComparison
        Each node's `frequency`, the `consensus`, and with groups the p-values.

    Raises
    ------
    ValueError
        If there are fewer than two graphs, if their nodes cannot be matched, or if a group has only
        one graph.

    See Also
    --------
    agreement : Compare the communities and the cores of two models.
    hyperbolic_timeline : Follow a core through time.

    References
    ----------
    Westfall and Young, "Resampling-Based Multiple Testing", 1993.

    Examples
    --------
    >>> import networkx as nx, nx_hypercom as hc
    >>> first = nx.star_graph(9)
    >>> second = nx.relabel_nodes(first, {0: 1, 1: 0})
    >>> cores = hc.compare_cores([first] * 6 + [second] * 4, groups=[0] * 6 + [1] * 4, seed=1)
    >>> cores.frequency[1], cores.consensus, cores.p_value < 0.05
    (0.4, {0}, True)
    """
    n_samples, root = check_integer("n_samples", n_samples, 1), root_seed(seed)
    check_jobs(n_jobs)
    method = read_method(shape, ranking, root)
    options = check_options(KindOptions(weight, directed, bipartite, rows, negative))
    if isinstance(graphs, HyperbolicModel):
        raise TypeError("graphs must be a list of graphs or of models, not one model")
    sizes: Any = getattr(graphs, "shape", ())
    if len(sizes) == 3 and sizes[0] == sizes[1] != sizes[2] and bipartite is None:
        raise ValueError(
            f"the first axis of an array lists the graphs, but this one has the shape {sizes}; "
            "pass np.moveaxis(graphs, 2, 0), or bipartite=True if each graph has two sides"
        )
    keys, items = keyed(graphs)
    if len(keys) < 2:
        raise ValueError(f"compare_cores needs at least two graphs, not {len(keys)}")
    if (
        isinstance(communities, Mapping)
        and not isinstance(keys[0], int)
        and set(communities) == set(keys)
    ):
        raise TypeError("communities has the keys of the graphs; for their groups, pass groups=")
    labels = None if groups is None else _read_groups(groups, keys)
    if isinstance(items, list) and any(isinstance(item, HyperbolicModel) for item in items):
        fitted, ignored = _read_models(items)
        own = _find_shared_settings(items)
        given, defaults = (
            kind._asdict() | {"shape": fit.shape, "ranking": fit.ranking}
            for kind, fit in ((options, method), (KindOptions(), Method()))
        )
        if (
            communities is not None
            or rows is not None
            or any(value not in (defaults[name], own[name]) for name, value in given.items())
        ):
            raise TypeError(
                "models bring their own communities and settings; for others, pass graphs"
            )
        note_settings(**own)
    else:
        note_settings(weight=options.weight)
        _check_matrices(keys, items)
        series = each_network(items, options, communities)
        fitted, ignored = fit_series(_fit_core, series, method, n_jobs, progress)
    nodes, remark = _match_nodes(keys, [own.table for own in fitted])
    if blocks := sum(own.has_block for own in fitted):
        remark.append(
            f"In {counted(blocks, 'graph')} a community is a uniform block, so all its members "
            "count as core."
        )
    cores = tuple(tuple(own.table.take(own.core)) for own in fitted)
    result = CoreComparison(keys, nodes, cores, labels, remark="\n".join(remark), ignored=ignored)
    if labels is None:
        return result
    numbers = np.array(list(map(list(dict.fromkeys(labels)).index, labels)))
    with progress_bar(progress, "permuting") as advance:
        found = permute_groups(
            mark_cores(cores, nodes), numbers, n_samples, generator(root), advance
        )
    by_node = tuple(found.by_node.tolist()), tuple(found.adjusted.tolist())
    return replace(result, p_value=found.overall, n_samples=n_samples, _p_values=by_node)


class _FittedCore(NamedTuple):
    table: NodeTable
    core: Ids
    has_block: bool

    @classmethod
    def from_fits(cls, table: NodeTable, ranked: RankedCover, fits: ShapeFits) -> "_FittedCore":
        core = as_ids(list(dict.fromkeys(ranked.nodes[ranked.find_cores(fits.shapes)].tolist())))
        is_block = (fits.families == BLOCK) | (fits.area_pairs == ranked.pair_counts)
        return cls(table, core, bool((is_block & (ranked.sizes > 0)).any()))


def _fit_core(network: Network, cover: Cover, method: Method, stop: Stop) -> _FittedCore:
    table = network.outline.node_table
    ranked = rank_cover_again(rank_cover(network, cover), stop, method)
    return _FittedCore.from_fits(table, ranked, search_cover(ranked, stop, method.family))


def _read_models(models: list[Any]) -> tuple[list[_FittedCore], tuple[str, ...]]:
    alignment, fitted, ignored = Alignment(), [], dict[str, None]()
    for model in models:
        if not isinstance(model, HyperbolicModel):
            raise TypeError("graphs holds both graphs and models; pass only one of the two kinds")
        outline, ranked, _, fits, *_ = model.parts()
        fitted.append(_FittedCore.from_fits(alignment.labels_of(model.node_table), ranked, fits))
        ignored |= dict.fromkeys(outline.ignored)
    if len({(m.weight is None, m.directed, m.bipartite, m.family, m.ranking) for m in models}) > 1:
        warn("the models have different settings, which alone can make their cores differ")
    return fitted, tuple(ignored)


def _find_shared_settings(models: list[Any]) -> dict[str, Any]:
    """A setting in which the models differ is part of the data, and stands as Ellipsis."""
    first, *others = (model.list_settings() for model in models)
    return {
        name: value if all(other[name] == value for other in others) else ...
        for name, value in first.items()
    }


def _read_series(groups: Any, keys: Sequence[Any]) -> Any:
    """By its index if both sides have names, and in turn if either has none."""
    index, positions = list(groups.index), list(range(len(keys)))
    if list(keys) != positions:
        return groups.tolist() if index == positions and set(keys) != set(index) else groups
    if index != positions:
        raise ValueError(
            "groups has an index, but the graphs have no keys to match it with; pass the graphs as "
            "a dict, or list(groups) if both are in the same order"
        )
    return groups.tolist()


def _read_groups(groups: Any, keys: Sequence[Any]) -> tuple[Hashable, ...]:
    if getattr(groups, "ndim", 1) != 1:
        raise TypeError("groups must be one column, such as table.set_index('subject')['group']")
    if hasattr(groups, "to_dict"):
        groups = _read_series(groups, keys)
    if hasattr(groups, "items"):
        given = dict(groups.items())
        if missing := [key for key in keys if key not in given]:
            raise ValueError(
                f"groups has no entry for the graph {brief(missing[0])}; it must give each graph's "
                f"key a group, but its keys are {brief(list(given))}"
            )
        groups = [given[key] for key in keys]
    if isinstance(groups, str | Set) or not isinstance(groups, Iterable):
        raise TypeError(f"groups must list the group of each graph, not {brief(groups)}")
    labels = tuple(label.item() if isinstance(label, np.generic) else label for label in groups)
    if len(labels) != len(keys):
        raise ValueError(f"groups holds {len(labels):,} labels, but there are {len(keys):,} graphs")
    for key, label in zip(keys, labels, strict=True):
        if (
            not isinstance(label, Hashable)
            or label is None
            or str(label) in ("", "nan", "<NA>", "NaT")
        ):
            raise ValueError(f"the graph {brief(key)} needs a group, and {brief(label)} is none")
    sizes = Counter(labels)
    if len(sizes) == 1:
        raise ValueError(f"all graphs are in the group {brief(labels[0])}; a test needs two groups")
    if min(sizes.values()) == 1:
        raise ValueError(
            f"the group {brief(min(sizes, key=sizes.__getitem__))} has only one graph; each group "
            "needs at least two, to show how much its cores vary"
        )
    return labels


def _check_matrices(keys: Sequence[Any], items: Sequence[Any]) -> None:
    shapes = (
        {item.shape: key for key, item in zip(keys, items, strict=True) if is_matrix(item)}
        if isinstance(items, list)
        else {}
    )
    if len(shapes) > 1:
        (first, key), (second, other), *_ = shapes.items()
        raise ValueError(
            f"the nodes cannot be matched: the matrix {brief(key)} has the shape {first}, and "
            f"{brief(other)} has {second}; give each the same rows, or pass graphs with named nodes"
        )


def _match_nodes(
    keys: Sequence[Any], tables: list[NodeTable]
) -> tuple[tuple[Hashable, ...], list[str]]:
    """The nodes of all graphs, and a remark if some graphs lack some of them."""
    counts = Counter(node for table in tables for node in table.labels)
    is_numbered = any(table.are_indices for table in tables)
    for key, table in zip(keys, tables, strict=True):
        if not len(table):
            raise ValueError(f"the graph {brief(key)} has no nodes; leave it out")
        if is_numbered and len(table) < len(counts):
            raise ValueError(
                f"the nodes cannot be matched: some graphs have no node names, and the graph "
                f"{brief(key)} has {len(table):,} of {len(counts):,} nodes in all; give each graph "
                "the same nodes in the same order, or name the nodes"
            )
    if len(apart := _find_unmatched(tables, list(counts))):
        raise ValueError(
            f"the nodes cannot be matched: the graphs {brief(keys[0])} and {brief(keys[apart[0]])} "
            f"share none; one has {brief(list(tables[0].labels[:3]))} and the other "
            f"{brief(list(tables[apart[0]].labels[:3]))}"
        )
    lacking = sum(count < len(tables) for count in counts.values())
    subject = counted(lacking, "node is", "nodes are")
    remark = f"{subject} missing from some graphs, and there they count as outside the core."
    return tuple(counts), [remark] * bool(lacking)


def _find_unmatched(tables: list[NodeTable], nodes: list[Hashable]) -> Any:
    """The graphs that no chain of shared nodes ties to the first."""
    from scipy.sparse.csgraph import connected_components

    holds = sp.csr_array(mark_cores(tuple(tuple(table.labels) for table in tables), tuple(nodes)))
    components = connected_components(holds @ holds.T)[1]
    return np.flatnonzero(components != components[0])
