"""Parquet files, and folders of them as Spark, Dask and Hive write them."""

import contextlib
import io
import os
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from nx_hypercom.tables.cells import label_of
from nx_hypercom.tables.frames import frame_table
from nx_hypercom.tables.reading import Reading
from nx_hypercom.tables.table import Table
from nx_hypercom.tables.text import MAX_BYTES, check_size, read_bytes, unpacked_limit
from nx_hypercom.utils.display import counted
from nx_hypercom.utils.errors import import_extra

_HIVE_GAP = "__HIVE_DEFAULT_PARTITION__"
# Beside these, a folder also keeps files of rows that have been deleted or replaced.
_LOGS = {"_delta_log": "Delta Lake", ".hoodie": "Hudi"}


def is_parquet(data: bytes | str) -> bool:
    return isinstance(data, bytes) and data.startswith(b"PAR1") and data.endswith(b"PAR1")


def read_parquet(name: str, data: bytes) -> Table:
    reading = Reading(name, ["Parquet"])
    return _as_table(reading, _read_part(name, data))


def read_parquet_folder(folder: str | os.PathLike[str]) -> Table:
    """The parts in the order of their names. A folder such as "year=2024" adds a column."""
    pa, root = import_extra("pyarrow", "files"), Path(folder)
    reading, parts, size = Reading(os.fspath(folder)), [], 0
    for log, kind in _LOGS.items():
        if (root / log).exists():
            raise reading.error(
                f"this is a {kind} table, whose files may hold deleted rows; load it with its own "
                "library and pass the frame, or export it as plain Parquet"
            )
    files = _list_parts(root)
    keys = [
        dict(name.split("=", 1) for name in file.relative_to(root).parts[:-1] if "=" in name)
        for file in files
    ]
    constants = {key: _type_partition_values([own.get(key) for own in keys]) for key in _join(keys)}
    for at, file in enumerate(files):
        name, data = read_bytes(file)
        if not (is_parquet(data) and isinstance(data, bytes)):
            raise reading.error(f"a folder must hold only Parquet files, and {name} is none")
        part = _read_part(name, data)
        for key, values in constants.items():
            if key not in part.column_names:
                part = part.append_column(key, pa.repeat(values[at], len(part)))
        check_size(reading.name, size := size + part.nbytes, MAX_BYTES)
        parts.append(part)
    if not parts:
        raise reading.error("this folder holds no Parquet file")
    reading.facts.append(f"Parquet in {counted(len(parts), 'file')}")
    # Writers give an empty part whatever types they like.
    parts = [part for part in parts if len(part)] or parts[:1]
    try:
        whole = pa.concat_tables(parts, promote_options="permissive")
    except pa.ArrowException as error:
        raise reading.error(f"the files have columns of different types: {error}") from None
    del parts, part
    return _as_table(reading, whole)


def _list_parts(folder: Path) -> list[Path]:
    """Without marks such as "_SUCCESS", and without hidden files such as checksums."""
    parts = []
    for entry in sorted(folder.iterdir()):
        if not entry.name.startswith((".", "_")) or ("=" in entry.name and entry.is_dir()):
            parts += _list_parts(entry) if entry.is_dir() else [entry]
    return parts


def _join(keys: list[dict[str, str]]) -> list[str]:
    return list(dict.fromkeys(key for own in keys for key in own))


def _type_partition_values(texts: list[str | None]) -> Any:
    """Integers only if all are plainly written, so that "007" stays as it is."""
    import pyarrow as pa

    values = [None if text in (None, _HIVE_GAP) else unquote(str(text)) for text in texts]
    if all(text is None or repr(label_of(text)) == text for text in values):
        with contextlib.suppress(pa.ArrowInvalid):
            return pa.array(values, pa.string()).cast(pa.int64())
    return pa.array(values, pa.string())


def _read_part(name: str, data: bytes) -> Any:
    parquet = import_extra("pyarrow.parquet", "files")
    try:
        meta = parquet.read_metadata(io.BytesIO(data))
        groups = map(meta.row_group, range(meta.num_row_groups))
        chunks = [group.column(at) for group in groups for at in range(meta.num_columns)]
        size = sum(max(8 * chunk.num_values, chunk.total_uncompressed_size) for chunk in chunks)
        # As a dictionary, a long text that many rows repeat is held once.
        texts = {chunk.path_in_schema for chunk in chunks if chunk.physical_type == "BYTE_ARRAY"}
        if size <= unpacked_limit(data):
            file = parquet.ParquetFile(io.BytesIO(data), read_dictionary=list(texts))
            return file.read(use_threads=False)
    except (ValueError, OSError, NotImplementedError) as error:
        raise Reading(name).error(f"broken Parquet file: {error}") from None
    check_size(name, size, unpacked_limit(data))


def _as_table(reading: Reading, table: Any) -> Table:
    import pyarrow as pa

    import_extra("pandas", "files")
    for at, column in enumerate(table.columns):
        if pa.types.is_decimal(column.type):
            table = table.set_column(at, table.column_names[at], _convert_decimals(column))
    try:
        # A gap must not round integers to floats.
        frame = table.to_pandas(integer_object_nulls=True)
    except (ValueError, TypeError, NotImplementedError) as error:
        raise reading.error(f"broken Parquet file: {error}") from None
    del table
    pa.default_memory_pool().release_unused()
    return frame_table(frame, reading)


def _convert_decimals(column: Any) -> Any:
    """Whole numbers may be ids, so they stay exact: as text if they are too long for int64."""
    import pyarrow as pa

    with contextlib.suppress(pa.ArrowInvalid):
        return column.cast(pa.int64())
    with contextlib.suppress(pa.ArrowInvalid):
        return column.cast(pa.decimal256(76, 0)).cast(pa.string())
    return column.cast(pa.float64())
