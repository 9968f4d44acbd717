"""The names, arguments and flags that a program can use.

Run this file when a release is made, to record them in surface.json.
"""

import argparse
import dataclasses
import inspect
import json
from pathlib import Path

import nx_hypercom as hc
from nx_hypercom.cli.main import build_parser
from nx_hypercom.graph.hooks import Clustering, Hooks
from nx_hypercom_backends.info import NETWORKX_FUNCTIONS

RECORD = Path(__file__).with_name("surface.json")


def parameters(function):
    found = inspect.signature(function).parameters.values()
    return [
        f"{p.name} {p.kind.name}" + ("" if p.default is p.empty else f" {p.default!r}")
        for p in found
        if p.name not in ("self", "backend_kwargs")
    ]


def _members(name, kind, constructed):
    surface = {name: parameters(kind) if constructed else []}
    fields = [f.name for f in dataclasses.fields(kind)] if dataclasses.is_dataclass(kind) else []
    ours = [base for base in kind.__mro__ if base.__module__.startswith("nx_hypercom")]
    for member in {*fields, *(member for base in ours for member in vars(base))}:
        value = getattr(kind, member, None)
        if not member.startswith("_") and ":meta private:" not in (value.__doc__ or ""):
            is_method = inspect.isfunction(value) or inspect.ismethod(value)
            surface[f"{name}.{member}"] = parameters(value) if is_method else []
    for base in kind.__mro__:
        if base.__module__ in ("builtins", "collections.abc") and base is not object:
            surface[f"{name} is a {base.__name__}"] = []
    if hasattr(kind, "_fields"):
        surface[f"{name} unpacks to {', '.join(kind._fields)}"] = []
    return surface


def _flags():
    actions = build_parser()._actions
    (commands,) = (a.choices for a in actions if isinstance(a, argparse._SubParsersAction))
    surface = {}
    for command, parser in commands.items():
        for action in parser._actions:
            for flag in action.option_strings or [action.dest]:
                takes = "alone" if action.nargs == 0 else "VALUE"
                surface[f"nx-hypercom {command} {flag} {takes}"] = []
                surface |= {f"nx-hypercom {command} {flag} {c}": [] for c in action.choices or ()}
    return surface


def current():
    surface = _flags() | {f"backend {name}": [] for name in NETWORKX_FUNCTIONS}
    constructed = (hc.CSRGraph, hc.NodeTable, hc.HyperbolicShape, Clustering)
    public = {name: getattr(hc, name) for name in hc.__all__}
    for name, value in (public | {"Hooks": Hooks, "Clustering": Clustering}).items():
        if inspect.isclass(value):
            surface |= _members(name, value, value in constructed)
        else:
            surface[name] = [] if value is hc.hookimpl else parameters(value)
    return dict(sorted(surface.items()))


if __name__ == "__main__":
    lines = (f"{json.dumps(name)}: {json.dumps(value)}" for name, value in current().items())
    RECORD.write_text("{\n" + ",\n".join(lines) + "\n}\n")
