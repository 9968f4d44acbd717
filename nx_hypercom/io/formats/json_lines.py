"""JSON Lines: an object for each row of a table."""

import json

from nx_hypercom.tables.table import Column, Table
from nx_hypercom.tables.text import Text

JSON_LINES_SUFFIXES = (".jsonl", ".ndjson")


def read_json_lines(text: Text) -> Table:
    """Cells keep their types, as in a frame."""
    cells: dict[str, tuple[list[object], list[int]]] = {}
    lines = [(at, line) for at, line in enumerate(text.exact.split("\n"), 1) if line.strip()]
    for row, (number, line) in enumerate(lines):
        try:
            record = json.loads(line)
            for name, value in record.items():
                values, rows = cells.setdefault(name, ([], []))
                if value is not None:
                    hash(value := tuple(value) if isinstance(value, list) else value)
                    values.append(value)
                    rows.append(row)
        except (ValueError, AttributeError, TypeError, RecursionError):
            raise text.error("each line must be a JSON object of plain values", number) from None
    text.facts.append("JSON Lines")
    return Table(text, [Column.of(*own) for own in cells.values()], len(lines), list(cells))
