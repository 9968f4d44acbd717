"""The record of the call that made a result."""

import datetime
import functools
import inspect
import numbers
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, ParamSpec, TypeVar

import numpy as np

from nx_hypercom import __version__
from nx_hypercom.utils.seeds import root_seed

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
_WITHOUT_EFFECT = ("n_jobs", "progress")  # on the result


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
        Each argument's name and value, defaults included. Data, such as a graph or a list, is
        not kept and stands as ``...``. A seed that was used is always an integer: if the call had
        none, this is the one that was drawn, and passing it repeats the result.
    version : str
        The version of nx-hypercom that ran the call.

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

    @property
    def seed(self) -> int | None:
        """The seed that repeats the result, or None if the call drew no random numbers."""
        return dict(self.arguments).get("seed")

    def __repr__(self) -> str:
        shown = (f"{name}={'...' if v is ... else repr(v)}" for name, v in self.arguments)
        return f"{self.function}({', '.join(shown)})"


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
        result: Any = function(*args, **kwargs)
        bound = signature.bind(*args, **kwargs)
        bound.apply_defaults()
        given = dict(zip(signature.parameters, bound.args, strict=False)) | bound.kwargs
        kept = ((name, _keep(v)) for name, v in given.items() if name not in _WITHOUT_EFFECT)
        return replace(result, call=CallRecord(function.__name__, tuple(kept), __version__))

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
