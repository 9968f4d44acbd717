"""Which pairs of ranks a shape holds, in exact integers.

Measured from the core's corner (γ, γ), the pair i < j lies u = γ − i rows above it and
v = j − γ columns beyond it. With a = γ − H and b = n − 1 − γ, the hyperbola through
(γ, γ) and (H, n − 1) is 1/u − 1/v = 1/a − 1/b. So the pair is in the area when

    u ≥ 0  and  (v ≤ 0  or  (a·b − (b − a)·u)·v ≤ a·b·u).
"""

import math

import numpy as np

from nx_hypercom.containers.arrays import Ids, Ints
from nx_hypercom.models.family import POWER_LAW
from nx_hypercom.runtime.jit import jit, wrapping_jit

_EXACT_ROWS = 12


@wrapping_jit
def _at_most(p: int, q: int, r: int, s: int) -> bool:
    """Whether p·q ≤ r·s, although the products reach n³ and may pass 64 bits.

    Floats decide if the two are far apart. Otherwise the difference fits, and unsigned
    arithmetic, which wraps around, gives it exactly.
    """
    rough = float(p) * float(q) - float(r) * float(s)
    exact = np.int64(np.uint64(p) * np.uint64(q) - np.uint64(r) * np.uint64(s))
    return bool(exact <= 0 if abs(rough) < 2.0**62 else rough < 0)


@jit
def holds(n: int, gamma: int, height: int, i: int, j: int) -> bool:
    """Whether the ranks i < j lie in the area."""
    a, b, u, v = gamma - height, n - 1 - gamma, gamma - i, j - gamma
    return (u >= 0) & ((v <= 0) | _at_most(a * b - (b - a) * u, v, a * b, u))


@jit
def row_end(n: int, gamma: int, height: int, i: int) -> int:
    """The last rank that rank i links to among those after it; i itself if there is none."""
    if i > gamma:
        return i
    if i <= height:
        return n - 1
    a, b, u = gamma - height, n - 1 - gamma, gamma - i
    divisor = a * b - (b - a) * u
    v = int(float(a * b) * u / divisor + 0.5)  # the floor, or one above it
    return gamma + (v if _at_most(divisor, v, a * b, u) else v - 1)


@jit
def _rectangle_and_core(n: int, gamma: int, height: int) -> int:
    return gamma * (gamma + 1) // 2 + (height + 1) * (n - 1 - gamma)


@jit
def area(n: int, gamma: int, height: int) -> int:
    """The number of pairs in the area."""
    total = _rectangle_and_core(n, gamma, height)
    for i in range(height + 1, gamma):
        total += row_end(n, gamma, height, i) - gamma
    return total


@jit
def area_at_least(n: int, gamma: int, height: int) -> float:
    """A lower bound on `area` in constant time, short by about one pair a row at most."""
    total = _rectangle_and_core(n, gamma, height)
    # The curve is steep in its first rows, where an integral would be far off.
    first_flat = min(gamma, height + 1 + _EXACT_ROWS)
    for i in range(height + 1, first_flat):
        total += row_end(n, gamma, height, i) - gamma
    rows = gamma - first_flat
    if rows <= 0:
        return float(total)
    a, b = gamma - height, n - 1 - gamma
    x = (b - a) * rows / (a * b)
    bend = 0.5 + x / 3 + x * x / 4 if x < 1e-3 else (-math.log1p(-x) - x) / (x * x)
    # Trapezoids lie above a convex curve, and rounding down costs a row less than one pair.
    trapezoids = rows * rows * bend + rows / (1 - x) / 2
    return total + trapezoids * (1 - 1e-9) - rows


@jit
def fill_reach(gamma: int, height: int, reach: Ids) -> None:
    """Set reach[i] so that rank i links to exactly the other ranks up to it."""
    n = len(reach)
    filled = n
    for i in range(gamma + 1):
        reach[i] = row_end(n, gamma, height, i)
        while filled > reach[i] + 1:  # the area is symmetric
            filled -= 1
            reach[filled] = i - 1
    for j in range(gamma + 1, filled):
        reach[j] = gamma


@jit
def height_range(n: int, gamma: int, family: int) -> tuple[int, int]:
    """The least and greatest H that the family allows with this γ.

    The power-law family holds the shapes nearest to (i + 1)·(j + 1) ≤ θ for every θ.
    """
    low, high = max(0, 2 * gamma - (n - 1)), gamma
    if family == POWER_LAW:
        # γ is nearest for (γ + ½)² ≤ θ < (γ + 1½)², and H = θ/n − 1 is rounded likewise.
        first = (gamma * (gamma + 1) + n // 2) // n - 1
        last = ((gamma + 1) * (gamma + 2) + n // 2) // n - 1
        return min(max(first, low), high), min(max(last, low), high)
    return low, high


def reaches(sizes: Ints, gamma: Ints, height: Ints) -> Ids:
    """`fill_reach` for several shapes, end to end."""
    reach = np.empty(int(sizes.sum()), np.int32)
    _fill_reaches(sizes, gamma, height, reach)
    return reach


@jit
def _fill_reaches(sizes: Ints, gamma: Ints, height: Ints, reach: Ids) -> None:
    first = 0
    for shape in range(len(sizes)):
        fill_reach(gamma[shape], height[shape], reach[first : first + sizes[shape]])
        first += sizes[shape]
