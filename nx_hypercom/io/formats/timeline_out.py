"""Snapshots and their communities as one dynamic GEXF file, for Gephi's timeline."""

import datetime
import numbers
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from itertools import groupby, pairwise
from typing import Any

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.graph.weights import edge_weights
from nx_hypercom.io.formats.gexf import OWN_IDS
from nx_hypercom.io.formats.gexf_out import open_gexf
from nx_hypercom.io.formats.xml_out import xml_text
from nx_hypercom.io.typed import write_nodes
from nx_hypercom.utils.errors import brief

History = dict[int, Any]  # a value for each step at which a node or an edge is present


def _find_intervals(times: Sequence[Any], losses: list[str]) -> tuple[str, list[tuple[str, str]]]:
    """The time format, and each step's first and last moment; Gephi allows no overlap."""
    midnight = datetime.time()
    times = [
        datetime.datetime.combine(t, midnight) if type(t) is datetime.date else t for t in times
    ]
    dated = all(isinstance(time, datetime.datetime) for time in times)
    is_timed = dated or all(isinstance(time, numbers.Real) for time in times)
    if not (is_timed and all(a < b for a, b in pairwise(times))):
        losses.append(f"times such as {brief(times[0])} are written as 0, 1, 2 and so on")
        times, dated = list[Any](range(len(times))), False
    last = times[-1] - times[-2] if len(times) > 1 else datetime.timedelta(days=1) if dated else 1
    steps = list(pairwise([*times, times[-1] + last]))
    if not dated:
        return "double", [(str(float(a)), str(float(b - (b - a) / 1000))) for a, b in steps]
    # "dateTime" would be the exact word, but networkx cannot read it.
    instant = datetime.timedelta(milliseconds=1)
    return "date", [
        (a.isoformat(), (b - instant).isoformat(timespec="milliseconds")) for a, b in steps
    ]


def timeline_lines(
    times: Sequence[Any],
    graphs: Iterable[CSRGraph],
    memberships: Sequence[Mapping[Hashable, int]] | None,
    losses: list[str],
) -> Iterator[str]:
    nodes: dict[Hashable, History] = defaultdict(dict)
    edges: dict[tuple[Hashable, Hashable], History] = defaultdict(dict)
    names: dict[Hashable, Any] = {}
    directions, unused = set[bool](), set[Hashable]()
    for step, graph in enumerate(graphs):
        table, own = graph.node_table, memberships[step] if memberships else {}
        if missing := [node for node in own if node not in table]:
            raise ValueError(
                f"the communities of step {step} hold {missing[0]!r}, which its graph lacks"
            )
        names.update(zip(table.labels, table.given_names or table.labels, strict=True))
        for node in table.labels:
            nodes[node][step] = own.get(node, -1)
        sources, weights = graph.sources(), edge_weights(graph, "weight", signed=True)
        once = graph.directed | (sources <= graph.indices)
        ends = table.take(sources[once]), table.take(graph.indices[once])
        for u, v, weight in zip(*ends, weights[once].tolist(), strict=True):
            history = edges[(v, u) if not graph.directed and (v, u) in edges else (u, v)]
            history[step] = history.get(step, 0.0) + weight
        directions |= {graph.directed} if len(sources) else set()
        unused |= {*graph.node_attrs, *graph.edge_attrs} - {"weight", "label", "name"}
    if len(directions) > 1:
        raise ValueError("the snapshots must be all directed or all undirected")
    texts, changed = write_nodes(list(nodes))
    losses += changed + [
        f"left out the attribute(s) {', '.join(sorted(map(repr, unused)))}"
    ] * bool(unused)
    ids, (kind, intervals) = (
        dict(zip(nodes, map(xml_text, texts), strict=True)),
        _find_intervals(times, losses),
    )

    def write_runs(history: History, tag: str) -> str:
        """One tag for each run of successive steps that have the same value."""
        tags = []
        for (_, value), run in groupby(enumerate(history), lambda x: (x[1] - x[0], history[x[1]])):
            steps = [step for _, step in run]
            span = f'start="{intervals[steps[0]][0]}" end="{intervals[steps[-1]][1]}"'
            tags.append(f"<{tag.format(xml_text(value))} {span}/>")
        return "".join(tags)

    def write_history(history: History, attribute: str | None) -> str:
        values = write_runs(history, f'attvalue for="{attribute}" value="{{}}"')
        spells = f"<spells>{write_runs(dict.fromkeys(history), 'spell')}</spells>"
        return f"<attvalues>{values}</attvalues>{spells}" if attribute else spells

    community = "community" if memberships else None
    # Spells run on through equal steps, so they do not show when each snapshot begins.
    starts = f"Snapshots begin at {', '.join(start for start, _ in intervals)}"
    yield from open_gexf(
        [OWN_IDS], True in directions, f'mode="dynamic" timeformat="{kind}"', starts
    )
    for part, name, type_ in (("node", community, "integer"), ("edge", "weight", "double")):
        if name:
            attribute = f'<attribute id="{name}" title="{name}" type="{type_}"/>'
            yield f'<attributes class="{part}" mode="dynamic">{attribute}</attributes>'
    yield "<nodes>"
    for node, history in nodes.items():
        label = xml_text(str(names[node]))
        yield f'<node id="{ids[node]}" label="{label}">{write_history(history, community)}</node>'
    yield "</nodes>\n<edges>"
    for at, ((u, v), history) in enumerate(edges.items()):
        fields = f'id="{at}" source="{ids[u]}" target="{ids[v]}"'
        yield f"<edge {fields}>{write_history(history, 'weight')}</edge>"
    yield "</edges>\n</graph>\n</gexf>"
