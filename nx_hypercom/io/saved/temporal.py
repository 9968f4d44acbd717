"""The saved forms of timelines."""

from typing import Any

from nx_hypercom.io.saved.fields import require
from nx_hypercom.io.saved.labels import decode_label, encode_label
from nx_hypercom.io.saved.plain import encode_fields, fields_decoder
from nx_hypercom.temporal.timeline import Period, Timeline
from nx_hypercom.temporal.timelines import Timelines


def encode_timeline(timeline: Timeline) -> dict[str, Any]:
    data = {"periods": list(map(encode_fields, timeline.periods)), "ignored": timeline.ignored}
    names = tuple(timeline.find_names().items())
    return data | ({"names": encode_label(names)} if names else {})


def decode_timeline(data: Any) -> Timeline:
    data = {"periods": data, "ignored": ()} if isinstance(data, list) else data  # before version 3
    periods = tuple(map(fields_decoder(Period), data["periods"]))
    require(all(len(p.core) <= p.size for p in periods), "a core is larger than its period")
    names = decode_label(data["names"]) if "names" in data else ()
    return Timeline(periods, tuple(data["ignored"]), _names=tuple(dict(names).items()))


def encode_timelines(timelines: Timelines) -> list[Any]:
    return [[encode_label(group), encode_timeline(line)] for group, line in timelines.items()]


def decode_timelines(data: list[Any]) -> Timelines:
    return Timelines({decode_label(group): decode_timeline(line) for group, line in data})
