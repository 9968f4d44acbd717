"""A pandas, polars or pyarrow frame as a Table."""

from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array, Ids, as_ids
from nx_hypercom.tables.names import paired
from nx_hypercom.tables.reading import Reading
from nx_hypercom.tables.table import Column, Table
from nx_hypercom.utils.errors import import_extra


def is_frame(value: Any) -> bool:
    return hasattr(type(value), "columns") and not isinstance(value, type)


def frame_names(frame: Any) -> list[Any]:
    return list(getattr(frame, "column_names", frame.columns))


def frame_table(frame: Any, reading: Reading | None = None) -> Table:
    """A file's `reading` makes the columns count from 1, as in all files."""
    pd = import_extra("pandas", "frames")
    if not isinstance(frame, pd.DataFrame):
        frame = _as_pandas(frame)
    series, header, index = [one for _, one in frame.items()], list(frame.columns), frame.index
    levels = index.nlevels * (index.name is not None or not index.equals(pd.RangeIndex(len(index))))
    series[:0] = [pd.Series(index.get_level_values(level)) for level in range(levels)]
    header[:0] = ["" if name is None else name for name in index.names[:levels]]
    # The ends of edges are data, also where groupby or set_index has made them the index.
    ends = next(paired(list(map(str, header)), range(len(header))), ())
    has_index = levels == 1 and 0 not in ends
    every_row = np.arange(len(index), dtype=np.int32)
    columns = [_column(one, every_row) for one in series]
    first_number = (reading is not None) - levels
    reading = reading or Reading("the data frame")
    return Table(reading, columns, len(index), header, has_index, first_number)


def _as_pandas(frame: Any) -> Any:
    narwhals, pd = import_extra("narwhals", "frames"), import_extra("pandas", "frames")
    if getattr(getattr(frame, "schema", None), "pandas_metadata", None):
        return frame.to_pandas()  # pyarrow has kept the index
    frame = narwhals.from_native(frame)
    frame = frame.collect() if isinstance(frame, narwhals.LazyFrame) else frame
    # Column by column, since to_pandas needs pyarrow. A gap must not round integers to floats.
    return pd.DataFrame(
        {
            one.name: one.to_numpy()
            if one.dtype.is_numeric() and not one.null_count()
            else pd.Series(one.to_list(), dtype=object if one.dtype.is_integer() else None)
            for one in frame.iter_columns()
        }
    )


def as_whole(values: Array) -> Array:
    """Integers, if these are floats only because of gaps or of another column."""
    with np.errstate(invalid="ignore"):
        is_whole = (
            values.dtype.kind == "f" and (abs(values) < 2**53).all() and not (values % 1).any()
        )
    return values.astype(np.int64) if is_whole else values


def _column(series: Any, every_row: Ids) -> Column:
    import pandas as pd

    rows, fill = every_row, getattr(series.dtype, "fill_value", 1)
    if pd.isna(fill) or not fill:  # a sparse column stays sparse
        rows = series.array.sp_index.to_int_index().indices
        series = pd.Series(series.array.sp_values)
    if (gaps := series.isna().to_numpy()).any():
        rows, series = rows[~gaps], series[~gaps]
    if isinstance(series.dtype, pd.PeriodDtype):
        series = series.dt.start_time
    if (zone := getattr(series.dtype, "tz", None)) is not None:
        series = series.dt.tz_convert(None)
    if series.dtype.kind in "biufM" and (values := series.to_numpy()).dtype.kind != "O":
        return Column(as_whole(values), every_row[: len(rows)], as_ids(rows), zone=zone)
    try:
        codes, distinct = series.factorize()
    except (TypeError, NotImplementedError):  # a collection in each cell
        cells = (sorted(c, key=repr) if isinstance(c, set) else c for c in series.tolist())
        return Column.of((tuple(c.tolist() if hasattr(c, "tolist") else c) for c in cells), rows)
    return Column(distinct.tolist(), as_ids(codes), as_ids(rows)).drop_cells([""])
