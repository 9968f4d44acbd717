"""Edge lists: two nodes a row, and perhaps a weight."""

import ast
from collections import Counter

import numpy as np

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.io.merging import merged_graph
from nx_hypercom.io.rows import is_number
from nx_hypercom.io.table import Table, read_table
from nx_hypercom.io.text import Text
from nx_hypercom.io.values import name_column, names_of, number_nodes, numbers_of
from nx_hypercom.io.writing import ISOLATED
from nx_hypercom.runtime.arrays import Floats

SOURCE_NAMES = {"source", "sourcenode", "src", "from", "fromnode", "sender", "origin", "head"}
TARGET_NAMES = {"target", "targetnode", "dst", "dest", "destination", "to", "tonode", "tail"}
TARGET_NAMES |= {"receiver", "recipient"}
NODE_NAMES = {"node", "nodea", "nodeb", "vertex", "id", "name", "user", "usera", "userb", "person"}
WEIGHT_NAMES = {"weight", "weights", "w", "value", "count", "strength", "score"}
TIME_NAMES = {"time", "timestamp", "date", "datetime", "ts", "t", "when", "created", "createdat"}
EDGE_NAMES = SOURCE_NAMES | TARGET_NAMES | NODE_NAMES | WEIGHT_NAMES | TIME_NAMES

UNIX_TIMES_FROM = 10**8  # 1973


def edge_table(text: Text, delimiter: str | None, header: bool | None) -> Table:
    table = read_table(text, EDGE_NAMES, delimiter, header)
    if header is None and table.header is None and len(table) >= 20 and len(table.columns) > 1:
        _refuse_likely_header(table)
    return table


def _refuse_likely_header(table: Table) -> None:
    """Names that only the first row has, where every other row shares one, may be a header."""
    first, second = table.columns[:2]
    if isinstance(first, np.ndarray) or any(c.isdigit() for c in first[0] + second[0]):
        return
    uses = Counter([*first, *second])
    alone = [
        row for row, (u, v) in enumerate(zip(first, second, strict=True)) if uses[u] == uses[v] == 1
    ]
    if alone == [0] and sum(count == 1 for count in uses.values()) <= 2 + len(uses) // 10:
        raise table.error(
            f"{first[0]!r} and {second[0]!r} may be column names or an edge; "
            "say which with header=True or header=False (--header, --no-header)",
            0,
        )


def end_columns(table: Table, taken: tuple[int | None, ...] = ()) -> tuple[int, int]:
    """The columns of the two nodes: those the header names, else the first two left over."""
    source, target = table.named(SOURCE_NAMES), table.named(TARGET_NAMES)
    if source is not None and target is not None:
        return source, target
    unused = {*taken, table.named(WEIGHT_NAMES), table.named(TIME_NAMES)}
    if table.header and not table.header[0]:  # the index that pandas writes
        unused.add(0)
    free = [column for column in range(len(table.columns) + 5) if column not in unused]
    return free[0], free[1]


def read_edge_list(
    text: Text, directed: bool, weight: int | str | None, delimiter: str | None, header: bool | None
) -> CSRGraph:
    table = edge_table(text, delimiter, header)
    isolated = _isolated_nodes(text)
    if not len(table) and not isolated:
        raise text.error("found no edges")
    column = None if weight is None or weight == "auto" else table.choose("weight", weight)
    source, target = end_columns(table, (column,))
    ends = [name_column(table, source, "first node"), name_column(table, target, "second node")]
    nodes, (sources, targets, *_) = number_nodes(ends + ([names_of(isolated)] if isolated else []))
    weights = None
    if weight == "auto":
        weights = _found_weights(table)
    elif column is not None:
        weights = numbers_of(table, column, "weight")
    return merged_graph(text, nodes, sources, targets, weights, directed)


def _isolated_nodes(text: Text) -> list[str]:
    start = text.content.find(ISOLATED, 0, 1000)
    return [] if start < 0 else text.content[start + len(ISOLATED) :].partition("\n")[0].split()


def _found_weights(table: Table) -> Floats | None:
    column = table.named(WEIGHT_NAMES)
    if column is not None:
        table.note_unused([*end_columns(table), column], "they are neither nodes nor weights")
        return numbers_of(table, column, "weight")
    used = list(end_columns(table))
    spare = [column for column in range(len(table.columns)) if column not in used]
    if not spare:
        return None
    cells = table.columns[spare[0]]
    if isinstance(cells, list) and cells[0].startswith("{"):
        return _attribute_weights(table, cells)
    if table.header is not None or not is_number(str(cells[0])):
        table.note_unused(used, "weight= (--weight) reads one as weights")
        return None
    weights = numbers_of(table, spare[0], "weight")
    table.note_unused([*used, spare[0]], "the third was taken for the weights")
    if weights.min() >= UNIX_TIMES_FROM or (
        (weights % 1 == 0).all() and 1900 <= weights.min() <= weights.max() <= 2100
    ):
        raise table.error(
            f"the third column ({cells[0]}) may be a weight or a time; pass weight=3 or "
            "weight=None (--weight 3, --weight none)",
            0,
        )
    return weights


def _attribute_weights(table: Table, cells: list[str]) -> Floats | None:
    """The weights in the dicts that networkx's write_edgelist puts after each edge."""
    found = {}
    for cell in dict.fromkeys(cells):
        try:
            weight = ast.literal_eval(cell or "{}").get("weight")
            found[cell] = None if weight is None else float(weight)
        except (ValueError, SyntaxError, AttributeError, TypeError, RecursionError):
            raise table.error(f"cannot read the attributes {cell}", cells.index(cell)) from None
    if all(weight is None for weight in found.values()):
        return None
    return np.array([1.0 if found[cell] is None else found[cell] for cell in cells])
