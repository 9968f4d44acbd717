"""The record of the call that made a result."""

import datetime
import functools
import inspect
import numbers
from collections.abc import Callable, Mapping
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any, ParamSpec, TypeVar

import numpy as np

from nx_hypercom import __version__
from nx_hypercom.utils.seeds import root_seed

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
_WITHOUT_EFFECT = ("n_jobs", "progress")  # on the result
_IN_EFFECT: ContextVar[dict[str, Any]] = ContextVar("settings of the call being recorded")


@dataclass(frozen=True, repr=False)
class CallRecord:
    """The function, the settings and the package version that made a result.

    Models, tests and results over time hold one as their attribute `call`. It is saved with them,
    and their HTML report shows it.

    Attributes
    ----------
    function : str
        The name of the function that was called.
    arguments : tuple of (str, object)
        Each argument's name and the value that was in effect. That includes defaults, and what
        the call took over from a model or from the data. Data, such as a graph or a list, is
        not kept and stands as ``...``. A seed that was used is always an integer: if the call had
        none, this is the one that was drawn, and passing it repeats the result.
    version : str
        The version of nx-hypercom that ran the call.
    criterion : str or None
        The criterion by which the call found communities, if it did. `arguments` keeps
        ``criterion="auto"``, because naming the criterion can give another result.

    Examples
    --------
    >>> import networkx as nx, nx_hypercom as hc
    >>> G = nx.les_miserables_graph()
    >>> model = hc.detect_hyperbolic_communities(G)
    >>> hc.detect_hyperbolic_communities(G, seed=model.call.seed) == model
    True
    """

    function: str
    arguments: tuple[tuple[str, Any], ...]
    version: str
    criterion: str | None = None

    @property
    def seed(self) -> int | None:
        """The seed that repeats the result, or None if the call drew no random numbers."""
        return dict(self.arguments).get("seed")

    def __repr__(self) -> str:
        shown = (f"{name}={'...' if v is ... else repr(v)}" for name, v in self.arguments)
        text = f"{self.function}({', '.join(shown)})"
        if self.criterion in (None, dict(self.arguments).get("criterion")):
            return text
        return f"{text}  # chose criterion={self.criterion!r}"


def note_settings(**settings: Any) -> None:
    """Record these values, which are in effect, in place of those that the call was given."""
    _IN_EFFECT.get({}).update(settings)


def record_call(
    function: Callable[Arguments, Result],
    uses_seed: Callable[[Mapping[str, Any]], bool] = lambda _: True,
) -> Callable[Arguments, Result]:
    """Fill the field `call` of the dataclass that `function` returns.

    A call whose keywords fail `uses_seed` leaves all random generators as they are.
    """
    signature = inspect.signature(function)

    @functools.wraps(function)
    def recording(*args: Arguments.args, **kwargs: Arguments.kwargs) -> Result:
        if "seed" in signature.parameters:
            seed: Any = kwargs.get("seed")
            kwargs["seed"] = root_seed(seed) if uses_seed(kwargs) else None
        token = _IN_EFFECT.set(in_effect := dict[str, Any]())
        try:
            result: Any = function(*args, **kwargs)
        finally:
            _IN_EFFECT.reset(token)
        bound = signature.bind(*args, **kwargs)
        bound.apply_defaults()
        given = dict(zip(signature.parameters, bound.args, strict=False)) | bound.kwargs | in_effect
        kept = ((name, _keep(v)) for name, v in given.items() if name not in _WITHOUT_EFFECT)
        criterion = getattr(result, "criterion", None)
        call = CallRecord(function.__name__, tuple(kept), __version__, criterion)
        return replace(result, call=call)

    # networkx's dispatcher takes the defaults from these attributes, not from the signature.
    for name in ("__defaults__", "__kwdefaults__"):
        setattr(recording, name, getattr(function, name))
    return recording


def _keep(value: Any) -> Any:
    """A setting as a plain Python value, and Ellipsis for data."""
    if value is None or isinstance(value, bool | np.bool_):
        return value if value is None else bool(value)
    if isinstance(value, str | datetime.timedelta | np.timedelta64 | datetime.tzinfo):
        return str(value)
    if isinstance(value, numbers.Real):
        return int(value) if isinstance(value, numbers.Integral) else float(value)
    return ...
