"""One clean form for sparse and dense matrices."""

from typing import Any

import numpy as np
import scipy.sparse as sp


def is_matrix(value: Any) -> bool:
    return sp.issparse(value) or isinstance(value, np.ndarray)


def clean_matrix(matrix: Any) -> sp.csr_array:
    """A sorted CSR copy of a 2-D matrix, without repeated entries or stored zeros."""
    if matrix.dtype.kind not in "biuf":
        raise TypeError(f"a matrix must hold real numbers, not values of type {matrix.dtype}")
    if sp.issparse(matrix):
        cleaned = sp.csr_array(matrix.astype(np.float64))
    else:
        dense = np.asarray(np.ma.filled(matrix, 0))
        rows, columns = dense.nonzero()
        values = dense[rows, columns].astype(np.float64)
        cleaned = sp.csr_array((values, (rows, columns)), shape=dense.shape)
    cleaned.sum_duplicates()
    cleaned.eliminate_zeros()
    gaps = np.flatnonzero(np.isnan(cleaned.data))
    if len(gaps):
        row = np.searchsorted(cleaned.indptr, gaps[0], side="right") - 1
        raise ValueError(
            f"the matrix entry for edge ({row}, {cleaned.indices[gaps[0]]}) is NaN; "
            "write 0 where there is no edge"
        )
    return cleaned
