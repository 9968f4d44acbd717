"""What the report shows of communities and cores over time."""

from collections.abc import Hashable, Iterable
from typing import Any

from nx_hypercom.inputs.periods import short_time
from nx_hypercom.models.kind import BIPARTITE, DIRECTED
from nx_hypercom.plot.flows import lay_out_flows
from nx_hypercom.temporal.timeline import Timeline
from nx_hypercom.temporal.timelines import Timelines
from nx_hypercom.temporal.tracked import DynamicCommunities
from nx_hypercom.utils.display import counted

_DRAWN_MEMBERS = 30


def describe_dynamic(result: DynamicCommunities) -> dict[str, Any]:
    steps = [step.strongest() for step in result.memberships]
    numbers = _number_nodes(steps)
    ids = counted(len(set().union(*result.births)), "community", "communities")
    nodes = counted(len(numbers), "node")
    names: dict[Hashable, Any] = {}
    for step in result.memberships:
        names |= step.find_names()
    return {
        "headline": f"{ids} among {nodes} over {counted(len(steps), 'snapshot')}",
        "names": [str(names.get(node, node)) for node in numbers],
        "times": _name_times(result.times),
        "steps": [
            {"node": list(map(numbers.get, step)), "id": list(step.values())} for step in steps
        ],
        "flows": lay_out_flows(steps)._asdict(),
        **{name: getattr(result, name) for name in ("births", "deaths", "merges", "splits")},
    }


def describe_timelines(result: Timeline | Timelines) -> dict[str, Any]:
    lines: Any = result if isinstance(result, Timelines) else {None: result}
    numbers = _number_nodes(core for line in lines.values() for core in line.cores)
    count = counted(len(result), "group" if lines is result else "period")
    names = {node: name for line in lines.values() for node, name in line.find_names().items()}
    settings = dict(result.call.arguments if result.call else ())
    is_directed = settings.get("directed") and not settings.get("bipartite")
    return {
        "axes": (DIRECTED if is_directed else BIPARTITE).axes,
        "headline": f"The cores of {count}",
        "ignored": list(dict.fromkeys(what for line in lines.values() for what in line.ignored)),
        "names": [str(names.get(node, node)) for node in numbers],
        "groups": [
            {"name": str(name) if lines is result else None, **_describe_line(line, numbers)}
            for name, line in lines.items()
        ],
    }


def _describe_line(line: Timeline, numbers: dict[Hashable, int]) -> dict[str, Any]:
    figures = line.figures()
    jumps = line.anomalies() if figures["fitted"] else []
    periods = [
        {
            "time": time,
            **{name: getattr(period, name) for name in ("size", "edges", "status")},
            "core": list(map(numbers.get, period.core)),
            "sides": None
            if period.row_core is None
            else [list(map(numbers.get, c or ())) for c in (period.row_core, period.column_core)],
            "jumps": period.time in jumps,
        }
        for time, period in zip(_name_times(line.times), line.periods, strict=True)
    ]
    drawn = line.describe_members(_DRAWN_MEMBERS)
    members = list(map(numbers.get, drawn.nodes))
    return {"figures": figures, "periods": periods, "members": members, "changes": drawn.changes}


def _number_nodes(groups: Iterable[Iterable[Hashable]]) -> dict[Hashable, int]:
    nodes = dict.fromkeys(node for group in groups for node in group)
    return {node: number for number, node in enumerate(nodes)}


def _name_times(times: Iterable[Any]) -> list[str]:
    return [str(short_time(time)) for time in times]
