"""METIS: a line of neighbours for each node."""

import re

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.inputs.graphs import check_graph_fits
from nx_hypercom.io.formats.numbered import node_at, numbered_graph, weight_at
from nx_hypercom.tables.text import Text

_METIS_HEAD = re.compile(
    r"(?:\s*+%.*+\n)*+\s*+(\d++)[ \t]+(\d+)(?:[ \t]+([01]{1,3}))?(?:[ \t]+(\d+))?[ \t]*(?:\n|\Z)"
)


def looks_like_metis(text: Text) -> bool:
    """By the file's ending, or by a first row that counts the rows and cells after it."""
    head = _METIS_HEAD.match(text.content)
    if head is None or text.suffix in (".graph", ".metis"):
        return head is not None
    n, m, body = int(head[1][:20]), int(head[2][:20]), text.content[head.end() :]
    if n < 3 or abs(body.count("\n") - n) > 2 or int(head[3] or 0):
        return False
    return len(body.split()) == 2 * m and set(
        map(len, map(str.split, body.strip().split("\n")))
    ) != {2}


def read_metis(text: Text) -> CSRGraph:
    """Line i lists the neighbours of node i; an empty line is a node without any."""
    head = _METIS_HEAD.match(text.content)
    if head is None:
        raise text.error("a METIS file must start with its numbers of nodes and edges")
    n = int(head[1])
    m = int(head[2])
    (sized, node_weights, weighted) = map(int, (head[3] or "").zfill(3))
    check_graph_fits(n, m, "csr")
    skipped = sized + node_weights * int(head[4] or 1)
    if skipped:
        text.warn("left out the nodes' sizes and weights")
    edges, node = [], 0
    first_line = text.content.count("\n", 0, head.end()) + 1
    for line, content in enumerate(text.content[head.end() :].split("\n"), first_line):
        cells = content.split()[skipped:]
        if content.lstrip().startswith("%") or (node >= n and not cells):
            continue
        if node >= n or (weighted and len(cells) % 2):
            raise text.error(
                "a weight is missing" if node < n else f"found more than the {n} nodes stated", line
            )
        for at in range(0, len(cells), 1 + weighted):
            weight = weight_at(text, cells[at + 1], line) if weighted else 1.0
            edges.append((node, node_at(text, cells[at], n, line), weight))
        node += 1
    if len(edges) != 2 * m:
        raise text.error(
            f"METIS: {m:,} edges are stated, but {len(edges) / 2:,g} are listed from both ends; "
            "if this is an edge list, set format='edgelist' (--format)"
        )
    return numbered_graph(text, list(range(1, n + 1)), edges, bool(weighted), False)
