"""Association rules, and what goes with an item."""

import math
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, overload

from nx_hypercom.runtime.display import Row, Summarised, counted, data_frame, preview
from nx_hypercom.runtime.errors import check_choice, check_integer

_MEASURES = ("support", "confidence", "lift", "cosine")


class Rule(NamedTuple):
    """Baskets with all of `antecedent` tend to hold all of `consequent`.

    Attributes
    ----------
    antecedent, consequent : frozenset
    support : float
        The share of all baskets that hold both.
    confidence : float
        The share of those with the antecedent that hold the consequent.
    lift : float
        The confidence over the consequent's own support.
    cosine : float
        The support over the geometric mean of the two sides' supports.
    community : int or None
        The first group in which the rule was found.
    """

    antecedent: frozenset[Hashable]
    consequent: frozenset[Hashable]
    support: float
    confidence: float
    lift: float
    cosine: float
    community: int | None

    @classmethod
    def from_counts(
        cls, sides: tuple[Any, Any], both: int, left: int, right: int, n: int, community: int | None
    ) -> "Rule":
        """Work out a rule's measures from counts of baskets.

        Parameters
        ----------
        sides : (antecedent, consequent)
        both, left, right, n : int
            The baskets with both sides, with the antecedent, with the consequent, and in all.
        community : int or None

        Returns
        -------
        Rule
        """
        return cls(
            *sides,
            both / n,
            both / left,
            both * n / (left * right),
            both / math.sqrt(left * right),
            community,
        )


def _listed(items: frozenset[Hashable]) -> list[Hashable]:
    return sorted(items, key=repr)  # a set's own order changes from run to run


@dataclass(frozen=True, repr=False)
class AssociationRules(Summarised, Sequence[Rule]):
    """A sequence of `Rule`, by falling cosine.

    Attributes
    ----------
    n_baskets : int
    min_counts, max_sizes : tuple
        For each group, or for all items as one, the baskets that a rule needed and the most
        items that it could have (None for any number).
    """

    rules: tuple[Rule, ...]
    n_baskets: int
    min_counts: tuple[int, ...]
    max_sizes: tuple[int | None, ...]

    def __len__(self) -> int:
        return len(self.rules)

    def __iter__(self) -> Iterator[Rule]:
        return iter(self.rules)

    @overload
    def __getitem__(self, position: int) -> Rule: ...
    @overload
    def __getitem__(self, position: slice) -> tuple[Rule, ...]: ...
    def __getitem__(self, position: int | slice) -> Any:
        return self.rules[position]

    def recommend(
        self, items: Any, n: int | None = 5, *, by: str = "cosine"
    ) -> list[tuple[Hashable, float]]:
        """What goes with an item, or with a list or set of items.

        Parameters
        ----------
        items : item, or list or set of items
        n : int or None
            The most items to return; None returns all.
        by : {"cosine", "support", "confidence", "lift"}

        Returns
        -------
        list of (item, score)
            Each with the best score of a rule that leads to it; empty if none starts from `items`.
        """
        check_choice("by", by, _MEASURES)
        basket = frozenset(items if isinstance(items, list | set | frozenset) else [items])
        scores: dict[Hashable, float] = {}
        for rule in self:
            if (
                len(rule.consequent) == 1
                and rule.antecedent <= basket
                and not rule.consequent <= basket
            ):
                (item,) = rule.consequent
                scores[item] = max(scores.get(item, 0.0), getattr(rule, by))
        ranked = sorted(scores.items(), key=lambda pair: -pair[1])
        return ranked if n is None else ranked[: check_integer("n", n, 0)]

    def to_records(self) -> list[dict[str, Any]]:
        """One dict of plain values for each rule: the rows of `to_frame`."""
        return [
            r._asdict() | {"antecedent": _listed(r.antecedent), "consequent": _listed(r.consequent)}
            for r in self
        ]

    def to_frame(self) -> Any:
        """A pandas DataFrame with one row for each rule; the two sides are frozensets."""
        return data_frame([rule._asdict() for rule in self], Rule._fields)

    def _headline(self) -> str:
        baskets = counted(self.n_baskets, "basket")
        return f"AssociationRules: {counted(len(self), 'rule')} from {baskets}"

    def _row_count(self) -> int:
        return len(self)

    def _row(self, position: int) -> Row:
        rule = self[position]
        sides = {
            "if": preview(_listed(rule.antecedent), 4),
            "then": preview(_listed(rule.consequent), 4),
        }
        return sides | {name: getattr(rule, name) for name in _MEASURES}
