"""From the partitions of users' Dask frames to checked arrays.

Types are taken from the values, since those that a Dask frame declares are often wrong: it does
not know the categories of a column, nor that a gap has turned integers into floats.
"""

from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from nx_hypercom.cluster.running import Held
from nx_hypercom.containers.arrays import Floats, Ids, as_ids
from nx_hypercom.inputs.records import number_integers

_FLAGS = dict.fromkeys(("source", "target"), "--columns") | {"weight": "--weight"}
_FLAGS |= dict.fromkeys(("node", "community"), "--community-columns")


@dataclass(frozen=True, eq=False)
class Encoded:
    """Cell i holds ``ids[codes[i]]``."""

    ids: Any  # an Arrow array, sorted and distinct
    codes: Ids

    def __sizeof__(self) -> int:
        return self.ids.nbytes + self.codes.nbytes


def take_partitions(argument: str, frame: Any, columns: Mapping[str, Hashable]) -> list[Held]:
    """`columns` has the name of the column that each keyword gave."""
    import dask.dataframe as dd

    if not isinstance(frame, dd.DataFrame):
        raise TypeError(
            f"{argument} must be a Dask DataFrame, not {type(frame).__name__}; "
            "dask.dataframe.from_pandas and read_parquet make one"
        )
    for keyword, name in columns.items():
        if name not in frame.columns:
            raise ValueError(
                f"{argument} has no column {name!r}, only {list(frame.columns)}; "
                f"name the right one with {keyword}= ({_FLAGS[keyword]})"
            )
    if len(set(columns.values())) < len(columns):
        raise ValueError(f"{' and '.join(columns)} must be different columns of {argument}")
    return list(frame[list(columns.values())].to_delayed())


def read_edges(rows: Any, source: Any, target: Any, weight: Any) -> tuple[Encoded, Floats | None]:
    """All sources followed by all targets, and the weights."""
    ends = [_read_nodes(rows[name], "edges") for name in (source, target)]
    return encode(ends, "the nodes"), None if weight is None else _read_weights(rows[weight], ends)


def read_members(rows: Any, node: Any, community: Any) -> tuple[Encoded, Encoded]:
    """The nodes, and their communities with the code -1 for none."""
    import pyarrow as pa

    nodes, labels = _read_nodes(rows[node], "membership"), _read_ids(rows[community])
    is_placed = np.array(labels.is_valid())
    if labels.type == pa.int64():
        is_placed = np.array(labels.fill_null(-1)) != -1
    placed, codes = encode([labels.filter(is_placed)], "the communities"), np.full(len(rows), -1)
    codes[is_placed] = placed.codes
    return encode([nodes], "the nodes"), Encoded(placed.ids, as_ids(codes))


def encode(columns: list[Any], what: str) -> Encoded:
    """The cells of some Arrow arrays, end to end."""
    import pyarrow as pa
    import pyarrow.compute as pc

    kind = find_common_type(columns, what)
    cells = pa.concat_arrays([column.cast(kind) for column in columns])
    if pa.types.is_integer(kind):
        ids, (codes,) = number_integers([cells.to_numpy()])
        return Encoded(pa.array(ids), codes)
    encoded = cells.dictionary_encode()
    order = pc.sort_indices(encoded.dictionary).to_numpy()
    places = np.empty(len(order), np.int32)
    places[order] = np.arange(len(order))
    return Encoded(encoded.dictionary.take(order), places[encoded.indices.to_numpy()])


def find_common_type(columns: list[Any], what: str) -> Any:
    """The Arrow type that holds all these ids unchanged."""
    import pyarrow as pa
    import pyarrow.compute as pc

    filled = [column for column in columns if len(column)]
    kinds = {column.type for column in filled}
    if len(kinds) < 2:
        return next(iter(kinds), pa.int64())
    if pa.large_string() in kinds:
        raise TypeError(f"{what} must be all integers or all strings")
    least = min(pc.min(column).as_py() for column in filled)
    greatest = max(pc.max(column).as_py() for column in filled)
    if least < 0 and greatest >= 2**63:
        raise ValueError(
            f"{what} run from {least} to {greatest}, which neither int64 nor uint64 can hold; "
            "give all their columns one type"
        )
    return pa.int64() if least < 0 else pa.uint64()


def _read_nodes(series: Any, argument: str) -> Any:
    if series.isna().any():
        raise ValueError(f"a row of {argument} lacks its node: column {series.name!r} has a gap")
    return _read_ids(series)


def _as_arrow(series: Any) -> Any:
    import pyarrow as pa

    values = pa.array(series, from_pandas=True)
    values = values.combine_chunks() if isinstance(values, pa.ChunkedArray) else values
    return values.dictionary_decode() if pa.types.is_dictionary(values.type) else values


def _read_ids(series: Any) -> Any:
    """As an Arrow array of int64, uint64 or text, in which gaps stay."""
    import pyarrow as pa

    rule = f"the column {series.name!r} must hold integers or strings"
    try:
        ids = _as_arrow(series)
    except (pa.ArrowException, OverflowError):
        raise TypeError(f"{rule}, and all of one kind; an integer may have 64 bits") from None
    if ids.null_count == len(ids):
        return pa.nulls(len(ids), pa.int64())
    if ids.type in (pa.string(), pa.large_string()):
        return ids.cast(pa.large_string())
    if ids.type == pa.uint64():
        return ids
    if pa.types.is_floating(ids.type):
        _check_not_rounded(series.name, ids.drop_null().to_numpy())
    elif not (pa.types.is_integer(ids.type) or pa.types.is_decimal(ids.type)):
        raise TypeError(f"{rule}, not {series.dtype}")
    try:
        return ids.cast(pa.int64())
    except pa.ArrowInvalid:
        raise ValueError(f"{rule}, but it has fractions or numbers beyond 64 bits") from None


def _check_not_rounded(name: Hashable, ids: Floats) -> None:
    if (largest := np.abs(ids).max()) >= 2.0 ** (np.finfo(ids.dtype).nmant + 1):
        raise ValueError(
            f"the column {name!r} holds floats as large as {largest:.0f}, so its ids may have been "
            "rounded, as pandas does beside a gap; read it with dtype_backend='pyarrow'"
        )


def _read_weights(series: Any, ends: list[Any]) -> Floats:
    import pyarrow as pa

    values, types = _as_arrow(series), pa.types
    kinds = types.is_integer, types.is_floating, types.is_decimal, types.is_boolean, types.is_null
    if not any(is_kind(values.type) for is_kind in kinds):
        raise TypeError(f"the column {series.name!r} must hold numbers, not {series.dtype}")
    weights = np.array(values.cast(pa.float64(), safe=False))
    if (wrong := ~(np.isfinite(weights) & (weights >= 0))).any():
        at = int(wrong.argmax())
        edge = tuple(end[at].as_py() for end in ends)
        raise ValueError(
            f"edge {edge} has the weight {weights[at]}; it must be finite and at least 0"
        )
    return weights
