"""Excel workbooks, through openpyxl."""

import contextlib
import csv
import io
import warnings
import zipfile
from typing import Any

from nx_hypercom.tables.reading import Reading
from nx_hypercom.tables.text import Text, check_size, decoded, unpacked_limit
from nx_hypercom.utils.errors import import_extra


def read_workbook(name: str, data: bytes) -> Text:
    """The first sheet with content as text, in which titles and headers are found as anywhere."""
    openpyxl, content = import_extra("openpyxl", "files"), io.StringIO()
    with contextlib.suppress(zipfile.BadZipFile), zipfile.ZipFile(io.BytesIO(data)) as archive:
        check_size(name, sum(part.file_size for part in archive.infolist()), unpacked_limit(data))
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles, which are not read
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            for sheet in book:
                sheet.reset_dimensions()  # the size that a sheet states may be wrong
            sheet, *others = [s for s in book if any(map(_write_cells, s.values))] or [book.active]
            writer = csv.writer(content, delimiter="\t", lineterminator="\n")
            for row in map(_write_cells, sheet.values):
                if content.tell() <= unpacked_limit(data):
                    writer.writerow(row)
    except Exception as error:  # openpyxl passes on whatever zip and XML raise
        raise Reading(name).error(f"broken xlsx workbook: {error}") from None
    check_size(name, content.tell(), unpacked_limit(data))
    text = decoded(name, content.getvalue())
    text.delimiter = "\t"
    text.facts.append(f"xlsx sheet {sheet.title!r}")
    if others:
        text.warn(f"left out the sheets {[other.title for other in others]}")
    return text


def _write_cells(row: Any) -> list[str]:
    """Without the empty ones at the end."""
    left = len(row) - row.count(None)
    cells: list[str] = []
    while left:
        cell = row[len(cells)]
        cells.append("" if cell is None else str(cell))
        left -= cell is not None
    return cells
