"""Open whatever a reader is given, as text or as a ready table."""

import os
import re
import sys
from dataclasses import replace
from typing import Any

from nx_hypercom.io.formats.foreign import refuse_foreign
from nx_hypercom.io.formats.json_lines import JSON_LINES_SUFFIXES, read_json_lines
from nx_hypercom.io.formats.konect import as_konect, konect_kind
from nx_hypercom.io.formats.parquet import is_parquet, read_parquet, read_parquet_folder
from nx_hypercom.io.formats.spreadsheets import read_workbook
from nx_hypercom.io.formulas import remove_guards
from nx_hypercom.io.writing import ISOLATED
from nx_hypercom.tables.delimited import text_table
from nx_hypercom.tables.frames import frame_table, is_frame
from nx_hypercom.tables.reading import Reading
from nx_hypercom.tables.rows import SPACES, find_delimiter
from nx_hypercom.tables.table import Table
from nx_hypercom.tables.text import Text, decoded, read_bytes

# As `write_graph` writes it, so that nothing need be guessed.
_OWN_HEADER = re.compile(rf"((?:{ISOLATED}.*\n)?)(?:# )?(source([,\t])target)(?=\3|\n)")


def opened(source: Any, encoding: str | None, by_suffix: bool = True) -> Text | Table:
    table = open_table(source)
    return unpacked(*read_bytes(source), encoding, by_suffix) if table is None else table


def open_table(source: Any) -> Table | None:
    """A frame, or a folder of Parquet files; None for a single file."""
    if is_frame(source):
        return frame_table(source)
    is_folder = isinstance(source, str | os.PathLike) and source != "-" and os.path.isdir(source)
    return read_parquet_folder(source) if is_folder else None


def unpacked(name: str, data: bytes | str, encoding: str | None, by_suffix: bool) -> Text | Table:
    if isinstance(data, bytes) and is_parquet(data):
        return read_parquet(name, data)
    if isinstance(data, bytes) and data.startswith(b"PK\x03\x04") and b"xl/workbook" in data:
        return read_workbook(name, data)
    refuse_foreign(name, data, by_suffix)
    text = decoded(name, data, encoding)
    return read_json_lines(text) if text.suffix in JSON_LINES_SUFFIXES else text


def as_table(
    source: Text | Table,
    delimiter: str | None,
    header: bool | None,
    *,
    ragged: bool = False,
    columns: Any = None,
) -> Table:
    if isinstance(source, Table):
        return source
    if source.content.lstrip().startswith(("<?xml", '{"', "{\n", "[{", "[\n", "[[")):
        raise source.error("this is XML or JSON, where a table is needed")
    if source.was_cleaned:
        source.facts.append("accents are composed (NFC), and no-break spaces are plain spaces")
    delimiter, kind = delimiter or source.delimiter, konect_kind(source)
    if kind and not header:
        return as_konect(text_table(source, delimiter, False), kind)
    if (own := _OWN_HEADER.match(source.content)) and header is not False:
        source.content = own[1] + source.content[own.start(2) :]
        delimiter, header = delimiter or own[3], True
    separator = delimiter or find_delimiter(source, ragged=ragged)
    if separator != SPACES and source.suffix not in (".txt", ".edges", ".edgelist"):
        source.content = remove_guards(source.content, separator)
    if separator != SPACES and (empty := _count_empty_columns(source, separator)):
        source.content = re.sub(f"(?m)^{re.escape(separator)}{{1,{empty}}}", "", source.content)
    table = text_table(source, separator, header, ragged=ragged, columns=columns)
    # Our files have no gaps, and those with comments leave the name NA bare for networkx.
    return replace(table, na_is_gap=False) if own and "# source" in own[0] else table


def _count_empty_columns(text: Text, separator: str) -> int:
    """At the left, as when a sheet's table begins in column B."""
    mark = re.escape(separator)
    if not re.match(f"\n*+{mark}", text.content):
        return 0
    return min(map(len, re.findall(f"(?m)^{mark}*+(?=.)", text.content)), default=0)


def reading_of(source: Text | Table) -> Reading:
    return source.reading if isinstance(source, Table) else source


def finish(reading: Reading, counts: str, verbose: bool) -> None:
    reading.finish(counts)
    if verbose:
        print(reading.summary, file=sys.stderr)
