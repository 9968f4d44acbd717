"""Communities and baskets in JSON, as Python prints them, and in Infomap's .tree."""

import json
import re
from itertools import takewhile
from typing import Any

from nx_hypercom.tables.cells import label_of, listed
from nx_hypercom.tables.groups import Groups, from_labels, from_lists
from nx_hypercom.tables.names import ROLE_OF, stem_of
from nx_hypercom.tables.rows import lines_of
from nx_hypercom.tables.text import Text


def read_listing(text: Text, key: str) -> Groups | None:
    """A list of lists, {label: members}, {member: label}, or one of those under `key`."""
    if not re.match(r"\s*([\[{(]|frozenset\()", text.content):
        return None
    try:
        data, kind = json.loads(text.content), "JSON"
    except (ValueError, RecursionError):
        data = [
            listed(line.strip().rstrip(",")) for line in text.content.split("\n") if line.strip()
        ]
        kind = "printed lists"
        if None in data and not re.match(r'\s*(\{\s*"|\[\s*[\[{])', text.content):
            return None  # a name that begins with a bracket
        if len(data) == 1 and data[0] and all(listed(item) is not None for item in data[0]):
            data = list(map(listed, data[0]))
    text.facts.append(kind)
    data = data.get(key, data) if isinstance(data, dict) else data
    keys, values = (_labels(data), list(data.values())) if isinstance(data, dict) else (None, data)
    if values and all(isinstance(value, list) and _are_plain(value) for value in values):
        return from_lists(list(map(_labels, values)), keys)
    if keys and _are_plain(values):
        return from_labels(values, keys)
    raise text.error(f"JSON must hold the {key} as a list of lists, or as one object of labels")


def read_titled_lines(text: Text) -> Groups | None:
    """Lines like "Community 1: 4 5 6" or "Cluster 2: ['ann', 'bo']"; or "2 [4, 5, 6]"."""
    title = re.compile(r"(\w++ #?\d++):\s*+(.*)")
    if not title.match(text.content):
        title = re.compile(r'(\w++)[:,;\t ]++"?([\[{].*[\]}])"?')
    if not title.match(text.content):
        return None
    lines = [title.fullmatch(line.strip()) for line in text.content.split("\n") if line.strip()]
    rows = [line.groups() for line in lines if line]
    if len(rows) < len(lines):
        return None
    text.facts.append("a group a line, after its title")
    cells = [listed(row) or re.split("," if "," in row else r"\s+", row) for _, row in rows]
    return from_lists(
        [_labels(cell for cell in map(_strip, row) if cell != "") for row in cells],
        [name for name, _ in rows],
    )


def _strip(cell: Any) -> Any:
    return cell.strip() if isinstance(cell, str) else cell


def _are_plain(values: list[Any]) -> bool:
    return not any(isinstance(value, list | dict) for value in values)


def _labels(values: Any) -> list[Any]:
    return [label_of(value) if isinstance(value, str) else value for value in values]


def read_infomap_tree(text: Text) -> Groups | None:
    """The top modules of rows like: 2:1:3 0.01 "name" 7."""
    row = r'^(\d++)(?::\d++)++ ++\S++ ++"(.*)"(?: ++\d++)*+[ \t]*+$'
    if not re.match(rf"(?:#.*\n)*{row}", text.content, re.MULTILINE):
        return None
    text.facts.append("Infomap tree, top modules")
    modules, names = zip(*re.findall(row, text.content, re.MULTILINE), strict=True)
    return from_labels(_labels(modules), _labels(names))


def find_infomap_columns(text: Text) -> tuple[int, int]:
    """Where a .clu file has the node and its module: as its last comment says, or else first."""
    comments = takewhile(lambda line: line.startswith("#"), lines_of(text))
    roles = [ROLE_OF.get(stem_of(word)) for word in ["", *comments][-1].lstrip("#").split()]
    if "node" in roles and "group" in roles:
        return roles.index("node") + 1, roles.index("group") + 1
    return 1, 2
