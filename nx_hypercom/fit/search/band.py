"""The edges between the corners of a box of shapes, which the searches keep in a list.

A box's band is at the front of the list. Its halves only reorder that part, so the band is still
there when the search comes back for the second half.
"""

import numpy as np

from nx_hypercom.containers.arrays import Array, Ints
from nx_hypercom.runtime.jit import jit

Band = tuple[Ints, Ints]  # the `pair_keys` of each edge's two ranks, and its weight if it has one


@jit
def weigh_marked(weights: Ints, marks: Array, length: int) -> int:
    total = 0
    for edge in range(length):
        total += weights[np.uint64(edge)] * marks[np.uint64(edge)]
    return total


@jit
def narrow_band(band: Band, marks: Array, length: int, keep: bool) -> None:
    """Move the edges whose mark is `keep` to the front."""
    for values in band:
        kept = np.uint64(0)  # unsigned indices spare the check for negative ones
        for edge in range(np.uint64(min(length, len(values)))):
            value = values[edge]
            values[edge] = values[kept]
            values[kept] = value
            kept += np.uint64(marks[edge] == keep)
