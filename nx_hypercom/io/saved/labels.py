"""Node labels in JSON, so that each comes back equal and of its own type."""

import contextlib
import datetime
import decimal
import fractions
import math
import uuid
from collections.abc import Callable, Iterable
from typing import Any

import numpy as np

from nx_hypercom.graph.nodes import NodeTable
from nx_hypercom.utils.errors import brief, import_extra

# A label that JSON lacks is written as {tag: text}. A datetime is a date, so it comes first.
_AS_TEXT: dict[str, tuple[type, Callable[[Any], str], Callable[[str], Any]]] = {
    "float": (float, repr, float),
    "complex": (complex, repr, complex),
    "bytes": (bytes, bytes.hex, bytes.fromhex),
    "datetime": (datetime.datetime, lambda t: t.isoformat(), datetime.datetime.fromisoformat),
    "date": (datetime.date, datetime.date.isoformat, datetime.date.fromisoformat),
    "datetime64": (np.datetime64, str, np.datetime64),
    "decimal": (decimal.Decimal, str, decimal.Decimal),
    "fraction": (fractions.Fraction, str, fractions.Fraction),
    "uuid": (uuid.UUID, str, uuid.UUID),
}


def encode_label(label: Any) -> Any:
    if isinstance(label, np.generic) and not isinstance(label, np.datetime64 | np.timedelta64):
        label = label.item()
    if label is None or isinstance(label, str | int):
        return label
    if isinstance(label, float) and math.isfinite(label):
        return label
    if isinstance(label, tuple):
        return encode_labels(label)
    if isinstance(label, frozenset):
        return {"frozenset": sorted(encode_labels(label), key=repr)}
    if type(label).__name__ == "Period" and hasattr(label, "freqstr"):  # of pandas
        return {"period": [int(label.ordinal), label.freqstr]}
    for tag, (kind, write, _) in _AS_TEXT.items():
        if isinstance(label, kind):
            return {tag: write(label)}
    raise TypeError(
        f"cannot save the label {brief(label)} of type {type(label).__name__}; relabel the "
        "nodes or the times with strings, numbers, dates or tuples of those"
    )


def decode_label(value: Any) -> Any:
    if isinstance(value, list):
        return tuple(decode_labels(value))
    if not isinstance(value, dict):
        return value
    ((tag, content),) = value.items()
    if tag == "period":
        return import_extra("pandas", "frames").Period(ordinal=content[0], freq=content[1])
    return frozenset(decode_labels(content)) if tag == "frozenset" else _AS_TEXT[tag][2](content)


def encode_labels(labels: Iterable[Any]) -> list[Any]:
    return [label if type(label) in (int, str) else encode_label(label) for label in labels]


def decode_labels(values: Iterable[Any]) -> list[Any]:
    return list(map(decode_label, values))


def encode_nodes(table: NodeTable) -> dict[str, Any]:
    data = {
        "labels": len(table) if table.are_indices else encode_labels(table.labels),
        "names": None if table.names is None else encode_labels(table.names),
    }
    if table.aliases is not None:
        with contextlib.suppress(TypeError):  # such objects could not be matched after loading
            data["aliases"] = encode_labels(table.aliases)
    if table.captions is not None:
        data["captions"] = list(table.captions)
    return data


def decode_nodes(data: dict[str, Any]) -> NodeTable:
    labels = data["labels"]
    nodes = range(labels) if isinstance(labels, int) else decode_labels(labels)
    saved = data["names"], data.get("aliases"), data.get("captions")
    names = [None if some is None else decode_labels(some) for some in saved]
    if any(some is not None and len(some) != len(nodes) for some in names):
        raise ValueError("the nodes and their names differ in number")
    return NodeTable(nodes, *names)
