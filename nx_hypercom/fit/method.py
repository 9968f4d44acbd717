"""How a model was fitted: the family of its shapes, and the ranking of its members."""

from collections.abc import Mapping
from typing import Any, NamedTuple

from nx_hypercom.models.family import AUTO, FAMILIES
from nx_hypercom.models.kind import Kind
from nx_hypercom.models.network import Outline
from nx_hypercom.utils.errors import check_choice
from nx_hypercom.utils.seeds import Seed, root_seed

SHAPES = ("auto", "hyperbolic", "corner", "powerlaw", "block")
RANKINGS = ("degree", "likelihood")


class Method(NamedTuple):
    """With these settings, the fit of a community depends on its own subgraph alone."""

    shape: str = "auto"
    ranking: str = "degree"
    seed: int | None = None  # only the ranking by likelihood has one

    @property
    def family(self) -> int:
        return FAMILIES[self.shape]

    def check_kind(self, kind: Kind) -> None:
        known = [name for name in SHAPES if FAMILIES[name] in (AUTO, *kind.geometry.families)]
        if self.shape not in known:
            raise ValueError(
                f"shape={self.shape!r} is not defined for the two-sided shapes of a {kind} graph; "
                f"use one of {', '.join(map(repr, known))}"
            )


DEFAULT_METHOD, THESIS_METHOD = Method(), Method("hyperbolic")


def list_settings(outline: Outline, method: Method) -> dict[str, Any]:
    """The keywords that lead to this reading of a graph and to this method, for a call's record."""
    rows = None if outline.options.rows is None else ...
    return outline.options._asdict() | {
        "rows": rows,
        "shape": method.shape,
        "ranking": method.ranking,
    }


def uses_seed(keywords: Mapping[str, Any]) -> bool:
    """Whether a fit with these keywords draws random numbers."""
    return isinstance(ranking := keywords.get("ranking"), str) and ranking == "likelihood"


def read_method(shape: str, ranking: str, seed: Seed) -> Method:
    """From the user's three keywords."""
    check_choice("shape", shape, SHAPES)
    check_choice("ranking", ranking, RANKINGS)
    return Method(shape, ranking, root_seed(seed) if ranking == "likelihood" else None)
