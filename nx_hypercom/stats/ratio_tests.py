"""The result of `likelihood_ratio_test`."""

import math
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Any

from nx_hypercom.stats.subjects import PerCommunity
from nx_hypercom.utils.calls import CallRecord
from nx_hypercom.utils.display import Row, counted, describe_ignored

NULL_NAMES = {
    "block": "a uniform block",
    "degrees": "random graphs with the same degrees",
    "powerlaw": "a power law",
}


@dataclass(frozen=True)
class CommunityTest:
    """The test of one community.

    Attributes
    ----------
    statistic : float
        Twice the log-likelihood that the best shape gains over the null model. Against "degrees"
        it is the gain over a uniform block, with any weights rounded as in the rewired copies.
    p_value : float
        The share of graphs drawn from the null model that gain as much, the observed one
        counted among them; so it is at least ``1 / (n_samples + 1)``.
    p_value_chi2 : float or None
        The chi-square approximation, for comparison only. It ignores that nodes were sorted
        by degree, and so finds a core in nearly every random graph. None against "degrees".
    p_adjusted : float
        Benjamini and Hochberg's, over the communities of three or more members.
    size : int or None
        The number of members.
    label : hashable or None
        The community's label, if it has one.
    core : tuple or None
        The members of the fitted core.
    core_names : tuple or None
        As in the fitted community. Size and core are None if a saved file lacks them.
    null_mean : float or None
        Against "degrees", the mean statistic of the rewired copies.
    has_power : bool
        Against "degrees", False if too few other graphs have the same degrees for any result to be
        significant, as for a star or a clique. The p-value then says nothing, and is not adjusted.
    """

    statistic: float
    p_value: float
    p_value_chi2: float | None
    p_adjusted: float = 1.0
    size: int | None = None
    label: Hashable = None
    core: tuple[Any, ...] | None = None
    core_names: tuple[Any, ...] | None = None
    null_mean: float | None = None
    has_power: bool = True


@dataclass(frozen=True, repr=False)
class LikelihoodRatioTests(PerCommunity[CommunityTest]):
    """A sequence of `CommunityTest`, in the order of the communities.

    Attributes
    ----------
    remark : str
        Why the test does not apply to this graph, if it does not.
    call : CallRecord or None
        The function, the settings and the seed that made this result.
    """

    tests: tuple[CommunityTest, ...]
    against: str
    n_samples: int
    ignored: tuple[str, ...] = field(default=(), compare=False)
    call: CallRecord | None = field(default=None, compare=False, kw_only=True)
    remark: str = field(default="", compare=False, kw_only=True)

    @property
    def _columns(self) -> tuple[str, ...]:
        if self.against == "degrees":
            return "statistic", "null_mean", "p_value", "p_adjusted", "has_power"
        return "statistic", "p_value", "p_value_chi2", "p_adjusted"

    @property
    def _items(self) -> tuple[CommunityTest, ...]:
        return self.tests

    def _headline(self) -> str:
        found = sum(test.p_adjusted <= 0.05 for test in self)
        text = (
            f"{found:,} of {counted(len(self), 'community is', 'communities are')} significant "
            f"against {NULL_NAMES[self.against]} (5% false discovery rate)\n"
            f"Likelihood ratio tests, {counted(self.n_samples, 'sample')} each"
        )
        if self.against == "block":
            text += ". Uneven degrees alone can make them significant."
        if powerless := sum(not test.has_power for test in self):
            text += (
                f"\nFor {counted(powerless, 'community', 'communities')} the test has no power, "
                "because too few other graphs have the same degrees."
            )
        if self.remark:
            text = f"{self.remark}\n{text}"
        at_floor = [test for test in self if test.p_value == 1 / (self.n_samples + 1)]
        if at_floor and at_floor[0].p_adjusted > 0.05:
            needed = math.ceil((self.n_samples + 1) * at_floor[0].p_adjusted / 0.05)
            text += (
                f"\n{len(at_floor):,} {'has' if len(at_floor) == 1 else 'have'} the smallest "
                "possible p-value, but there are too few samples to pass the adjustment; "
                f"draw at least {needed:,}"
            )
        elif self.n_samples < 19:
            text += "\nWith fewer than 19 samples, no community can be significant."
        if any(test.size is None for test in self):
            text += "\nsizes, labels and cores were not saved; run the test again to see them"
        return text + describe_ignored(self.ignored)

    def _figures(self, item: CommunityTest) -> Row:
        p_values = {"p": item.p_value, "p adjusted": item.p_adjusted}
        if self.against != "degrees":
            return {"statistic": item.statistic, **p_values}
        power = {"has power": "yes" if item.has_power else "no"}
        return {"statistic": item.statistic, "null mean": item.null_mean, **p_values, **power}
