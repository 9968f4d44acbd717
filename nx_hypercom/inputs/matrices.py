"""One clean form for sparse and dense matrices."""

from typing import Any

import numpy as np
import scipy.sparse as sp

_EDGE_WIDTHS = (2, 3)  # two nodes, and perhaps a weight


def is_matrix(value: Any) -> bool:
    return sp.issparse(value) or isinstance(value, np.ndarray)


def may_list_edges(matrix: Any) -> bool:
    """Whether a rectangle may hold an edge in each row or column, or each node's nearest ones."""
    height, width = matrix.shape
    if width in _EDGE_WIDTHS or sp.issparse(matrix) or matrix.dtype.kind not in "iuf":
        return width in _EDGE_WIDTHS
    cells = np.asarray(matrix)
    if height in _EDGE_WIDTHS:
        return bool(
            cells[:2].max(initial=0) > 1 and cells[:2].min() >= 0 and not (cells[:2] % 1).any()
        )
    if cells.dtype.kind == "f" or not 0.9 * (height - 1) <= cells.max(initial=-1) < height:
        return False
    return 1 < width < height and bool(np.diff(np.sort(cells)).all())


def clean_matrix(matrix: Any, is_adjacency: bool = False) -> sp.csr_array:
    """A sorted CSR copy of a 2-D matrix, without repeated entries or stored zeros.

    On the diagonal of an adjacency matrix, NaN and infinity mean that there is no loop.
    """
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"a matrix must hold real numbers, not values of type {matrix.dtype}")
    if sp.issparse(matrix):
        cleaned = sp.csr_array(matrix, copy=True)
        cleaned.sum_duplicates()  # in the matrix's own type, in which True + True is True
        cleaned = cleaned.astype(np.float64, copy=False)
    else:
        dense = np.asarray(np.ma.filled(matrix, 0))
        rows, columns = dense.nonzero()
        values = dense[rows, columns].astype(np.float64)
        cleaned = sp.csr_array((values, (rows, columns)), shape=dense.shape)
    if is_adjacency and len(odd := np.flatnonzero(~np.isfinite(cleaned.data))):
        rows = np.searchsorted(cleaned.indptr, odd, side="right") - 1
        cleaned.data[odd[rows == cleaned.indices[odd]]] = 0
    cleaned.eliminate_zeros()
    gaps = np.flatnonzero(np.isnan(cleaned.data))
    if len(gaps):
        row = np.searchsorted(cleaned.indptr, gaps[0], side="right") - 1
        raise ValueError(
            f"the matrix entry for edge ({row}, {cleaned.indices[gaps[0]]}) is NaN; "
            "write 0 where there is no edge"
        )
    return cleaned


def symmetric_form(matrix: sp.csr_array, dtype: np.dtype[Any]) -> sp.csr_array | None:
    """A cleaned square matrix made exactly symmetric; None if more than rounding is in the way.

    The last quarter of the digits of `dtype` count as rounding: those of the entry itself or,
    since cancellation leaves small entries with larger errors, those of a typical one.
    """
    mirror = matrix.T.tocsr()
    rows, columns = (matrix != mirror).nonzero()
    if not len(rows):
        return matrix
    if dtype.kind != "f":
        return None
    here, there = matrix[rows, columns], mirror[rows, columns]
    scale = np.maximum(np.maximum(abs(here), abs(there)), np.median(abs(matrix.data)))
    rounding = max(float(np.finfo(dtype).eps), float(np.finfo(float).eps)) ** 0.75
    if not (np.isfinite(scale) & (abs(here - there) <= rounding * scale)).all():
        return None
    return matrix / 2 + mirror / 2
