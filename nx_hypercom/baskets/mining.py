"""Mine association rules, over all items or within product groups."""

import math
from collections.abc import Hashable, Iterator, Sequence
from itertools import combinations, pairwise
from typing import Any

import numpy as np

from nx_hypercom.baskets.itemsets import MAX_ITEMSETS, Itemsets, least_count, mine
from nx_hypercom.baskets.rules import AssociationRules, Rule
from nx_hypercom.baskets.transactions import Baskets, as_baskets
from nx_hypercom.graph.communities import as_cover
from nx_hypercom.graph.csr import CSRGraph, group_by
from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.runtime.arrays import as_ids, offsets_of, owners_of, take_runs
from nx_hypercom.runtime.errors import check_number
from nx_hypercom.runtime.memory import TooLargeError, bulk_allocation
from nx_hypercom.runtime.progress import with_progress
from nx_hypercom.runtime.types import CommunitiesLike, RowsLike

MAX_RULES = 5_000_000
_DEFAULT_SUPPORT = 0.01
_SHARE_OF_RAREST, _LEAST_BASKETS = 0.25, 2
_RULES_PER_ITEM = 100  # a group's budget where its support is chosen for it


def association_rules(
    baskets: RowsLike,
    *,
    communities: CommunitiesLike | None = None,
    min_support: float | None = None,
    min_confidence: float = 0.0,
    max_size: int | None = None,
    columns: Sequence[Any] | None = None,
    progress: bool = False,
) -> AssociationRules:
    """Find the rules "who buys these also buys those".

    One support for all items either drowns in rules about best-sellers or has none about
    rare products. With `communities`, rules are mined within each group of items, at a
    support of a quarter of the baskets of its rarest item, and at least two. A group that
    would yield over 100 rules an item keeps only its shorter ones.

    Parameters
    ----------
    baskets, columns
        As in `copurchase_graph`.
    communities : optional
        Groups of items in any form of `fit_hyperbolic_communities`; they may overlap.
    min_support : float or int, optional
        A share of all baskets, or a count, for all groups. Without groups, 0.01 by default.
    min_confidence : float
    max_size : int, optional
        The most items in a rule, both sides together.
    progress : bool

    Returns
    -------
    AssociationRules

    Raises
    ------
    ValueError
        If a group holds an item that no basket has, or more than 5 million rules would have
        to be tried.

    Examples
    --------
    >>> import nx_hypercom as hc
    >>> rules = hc.association_rules([["tea", "milk"], ["tea", "milk", "jam"], ["tea"]])
    >>> rules.recommend("milk", 1, by="confidence")
    [('tea', 1.0)]
    """
    min_confidence = check_number("min_confidence", min_confidence, 0, 1)
    found = as_baskets(baskets, columns)
    if min_support is None and communities is None:
        min_support = _DEFAULT_SUPPORT
    least = None if min_support is None else least_count(min_support, len(found))
    rules: list[Rule] = []
    seen: set[frozenset[Hashable]] = set()
    settings, tried = [], 0
    groups = [found] if communities is None else _within_groups(found, communities)
    for position, group in enumerate(with_progress(progress, "groups", groups)):
        itemsets, *setting = _group_itemsets(group, least, max_size)
        settings.append(setting)
        if (tried := tried + _rule_count(itemsets)) > MAX_RULES:
            raise TooLargeError(
                f"the itemsets give more than the limit of {MAX_RULES:,} rules; "
                f"raise min_support, or set max_size"
            )
        with bulk_allocation():
            community = None if communities is None else position
            rules += _rules(itemsets, seen, found, min_confidence, community)
        seen.update(itemsets)
    rules.sort(key=lambda rule: (-rule.cosine, -rule.support, -rule.confidence))
    return AssociationRules(
        tuple(rules), len(found), *(tuple(s[column] for s in settings) for column in (0, 1))
    )


def _within_groups(baskets: Baskets, communities: Any) -> Iterator[Baskets]:
    """For each group, the baskets that touch it, with its items alone."""
    table = baskets.table
    cover = as_cover(communities, CSRGraph.from_edges(table, as_ids([]), as_ids([])))
    starts, holders = group_by(baskets.items, len(table), owners_of(baskets.offsets))
    for first, last in pairwise(cover.offsets.tolist()):
        members = cover.members[first:last]
        offsets, entries = take_runs(starts, members)
        order = np.argsort(holders[entries], kind="stable")
        sizes = np.unique(holders[entries], return_counts=True)[1]
        yield Baskets(offsets_of(sizes), owners_of(offsets)[order], NodeTable(table.take(members)))


def _rule_count(itemsets: Itemsets) -> int:
    return sum(2 ** len(itemset) - 2 for itemset in itemsets)


def _group_itemsets(
    group: Baskets, least: int | None, max_size: int | None
) -> tuple[Itemsets, Any, Any]:
    """The itemsets, with the count and the size that bounded them."""
    if least is not None:
        return mine(group, least, max_size, MAX_ITEMSETS), least, max_size
    rarest = min(group.item_counts().tolist(), default=0)
    least, budget = (
        max(_LEAST_BASKETS, math.ceil(_SHARE_OF_RAREST * rarest)),
        _RULES_PER_ITEM * len(group.table),
    )
    for size in [max_size, *(size for size in (4, 3) if max_size is None or size < max_size)]:
        try:
            itemsets = mine(group, least, size, budget + 1)
        except TooLargeError:
            continue
        if _rule_count(itemsets) <= budget:
            return itemsets, least, size
    size = min(max_size or 2, 2)
    return mine(group, least, size, MAX_ITEMSETS), least, size


def _rules(
    itemsets: Itemsets,
    seen: set[frozenset[Hashable]],
    baskets: Baskets,
    min_confidence: float,
    community: int | None,
) -> Iterator[Rule]:
    stored = {itemset: (itemset, count) for itemset, count in itemsets.items()}  # rules share sets
    for itemset, both in itemsets.items():
        if len(itemset) > 1 and itemset not in seen:
            items = sorted(itemset, key=baskets.table.find)
            for size in range(1, len(items)):
                for some in combinations(items, size):
                    antecedent, left = stored[frozenset(some)]
                    if both / left >= min_confidence:
                        consequent, right = stored[itemset - antecedent]
                        yield Rule.from_counts(
                            (antecedent, consequent), both, left, right, len(baskets), community
                        )
