"""Open whatever a reader is given, as text or as a ready table."""

import sys
from typing import Any

from nx_hypercom.io.formats.foreign import refuse_foreign
from nx_hypercom.io.formats.konect import as_konect, konect_kind
from nx_hypercom.io.formats.spreadsheets import read_parquet, read_workbook
from nx_hypercom.tables.delimited import text_table
from nx_hypercom.tables.frames import frame_table, is_frame
from nx_hypercom.tables.reading import Reading
from nx_hypercom.tables.table import Table
from nx_hypercom.tables.text import Text, decoded, read_bytes


def opened(source: Any, encoding: str | None, by_suffix: bool = True) -> Text | Table:
    return (
        frame_table(source)
        if is_frame(source)
        else unpacked(*read_bytes(source), encoding, by_suffix)
    )


def unpacked(name: str, data: bytes | str, encoding: str | None, by_suffix: bool) -> Text | Table:
    if isinstance(data, bytes) and data.startswith(b"PAR1") and data.endswith(b"PAR1"):
        return read_parquet(name, data)
    if isinstance(data, bytes) and data.startswith(b"PK\x03\x04") and b"xl/workbook" in data:
        return read_workbook(name, data)
    refuse_foreign(name, data, by_suffix)
    return decoded(name, data, encoding)


def as_table(
    source: Text | Table, delimiter: str | None, header: bool | None, *, ragged: bool = False
) -> Table:
    if isinstance(source, Table):
        return source
    if source.content.lstrip().startswith(("<?xml", '{"', "{\n", "[{", "[\n", "[[")):
        raise source.error("this is XML or JSON, where a table is needed")
    delimiter, kind = delimiter or source.delimiter, konect_kind(source)
    if kind and not header:
        return as_konect(text_table(source, delimiter, False), kind)
    return text_table(source, delimiter, header, ragged=ragged)


def reading_of(source: Text | Table) -> Reading:
    return source.reading if isinstance(source, Table) else source


def finish(reading: Reading, counts: str, verbose: bool) -> None:
    reading.finish(counts)
    if verbose:
        print(reading.summary, file=sys.stderr)
