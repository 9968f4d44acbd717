"""KONECT's first line, which states direction and sides: "% bip unweighted"."""

import re
from dataclasses import replace

from nx_hypercom.graph.csr import as_list
from nx_hypercom.tables.table import Table
from nx_hypercom.tables.text import Text

_BANNER = re.compile(r"\s*+%[ \t]*(sym|asym|bip)\b")


def konect_kind(text: Text) -> str | None:
    banner = _BANNER.match(text.content)
    return banner and banner[1]


def as_konect(table: Table, kind: str) -> Table:
    """The columns are fixed, and the two sides of "bip" each count from 1."""
    table.reading.facts.insert(0, f"KONECT {kind}")
    columns = list(table.columns)
    for at, side in enumerate(("row", "column")[: len(columns)] if kind == "bip" else ()):
        names = [f"{side} {value}" for value in as_list(columns[at].values)]
        columns[at] = replace(columns[at], values=names, pooled=None)
    header = ["source", "target", "weight", "time", *[""] * len(columns)][: len(columns)]
    return replace(table, columns=columns, header=header, header_is_open=False)
