"""Matrix Market, .npy and .npz. Nodes count from 0, and a second side follows the first."""

import io
import re
import tokenize
import zipfile
from typing import Any

import numpy as np
import scipy.sparse as sp

from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.inputs.graphs import check_graph_fits
from nx_hypercom.inputs.matrices import clean_matrix, may_list_edges
from nx_hypercom.inputs.tabular import matrix_graph
from nx_hypercom.tables.frames import as_whole
from nx_hypercom.tables.matrix import Matrix
from nx_hypercom.tables.reading import Reading
from nx_hypercom.tables.table import Column, Table
from nx_hypercom.tables.text import Text

_SIZES = r"[ \t]*(\d+)[ \t]+(\d+)(?:[ \t]+(\d+))?[ \t]*$"


def read_matrix_market(text: Text) -> Any:
    from scipy.io import mmread

    top = re.match(
        r"\s*+%++\s*+MatrixMarket(.*)\n((?:\s*+%.*\n)*+)", text.content + "\n", re.IGNORECASE
    )
    if top is None:
        raise text.error("a Matrix Market file must begin with %%MatrixMarket")
    words, body = top[1].lower().split(), text.content[top.end() :].strip() + "\n"
    words = ["matrix"] * (words[:1] != ["matrix"]) + words
    words += ["coordinate", "real", "general"][len(words) - 1 :]
    # Network Repository comments the sizes out, and calls files with weights patterns.
    commented = re.search(f"%{_SIZES}", top[2], re.MULTILINE)
    if commented and int(commented[3] or -1) == body.count("\n"):
        body = f"{commented[0][1:]}\n{body}"
    if words[1] == "coordinate" and len(first := body.split("\n", 2)[1].split()) in (2, 3):
        words[2] = "pattern" if len(first) == 2 else "real"
    if (sizes := re.match(_SIZES, body, re.MULTILINE)) is None:
        raise text.error("the Matrix Market file does not state its size")
    height, width = int(sizes[1]), int(sizes[2])
    entries = int(sizes[3] or height * width // 3)
    check_graph_fits(height + width * (height != width), entries, "csr")
    if entries > len(text.content):
        raise text.error(f"the file is cut short: it cannot hold its {entries:,} entries")
    try:
        tidy = f"%%MatrixMarket {' '.join(words)}\n{body}"
        return mmread(io.BytesIO(tidy.encode()), spmatrix=False)
    except (ValueError, TypeError, OverflowError) as error:
        raise text.error(f"broken Matrix Market file: {error}") from None


def read_npz(reading: Reading, data: bytes) -> Any:
    try:
        unpacked = sum(entry.file_size for entry in zipfile.ZipFile(io.BytesIO(data)).infolist())
        check_graph_fits(0, unpacked / 24, "csr")
        matrix = sp.load_npz(io.BytesIO(data))
        check_graph_fits(sum(matrix.shape), 0, "csr")
        if hasattr(matrix, "check_format"):
            matrix.check_format()  # loading trusts the indices
        return matrix
    except (ValueError, TypeError, KeyError, NotImplementedError, zipfile.BadZipFile) as error:
        rule = "an .npz file must come from scipy's save_npz, and a dense array from numpy's save"
        raise reading.error(rule if "BytesIO" in str(error) else f"{rule}: {error}") from None


def read_npy(reading: Reading, data: bytes, format: str | None) -> Any:
    """A matrix; or a Table, if the array lists edges."""
    try:
        array = np.load(io.BytesIO(data), allow_pickle=False)
    except (ValueError, EOFError, MemoryError, SyntaxError, tokenize.TokenError) as error:
        raise reading.error(f"broken .npy file, or one of Python objects: {error}") from None
    if array.ndim != 2 or array.dtype.kind not in "biuf":
        found = f"the shape {array.shape} and the type {array.dtype}"
        raise reading.error(f"the array must have two dimensions and hold numbers, but has {found}")
    if format is None and array.shape[0] != array.shape[1] and may_list_edges(array):
        raise reading.error(
            f"this array of shape {array.shape} may be a matrix or may list edges; say which with "
            "format='table' or format='edgelist' (--format)"
        )
    if format != "edgelist":
        return array
    is_wide = array.shape[0] in (2, 3) and array.shape[1] > 3  # as PyTorch Geometric has it
    rows = np.arange(array.shape[is_wide], dtype=np.int32)
    columns = [Column(as_whole(own), rows, rows) for own in (array if is_wide else array.T)]
    return Table(reading, columns, len(rows))


def numbered_matrix_graph(reading: Reading, matrix: Any, bipartite: bool) -> CSRGraph:
    height, width = matrix.shape
    first = height if bipartite or height != width else 0
    try:
        entries = clean_matrix(matrix, is_adjacency=not first)
    except (ValueError, TypeError) as error:
        raise reading.error(str(error)) from None
    return matrix_graph(reading, Matrix(entries, [*range(height)], [*range(first, first + width)]))
