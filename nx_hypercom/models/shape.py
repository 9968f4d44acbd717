"""The shape of one community and its three parametrisations."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Floats, Ids, Ints
from nx_hypercom.graph.csr import MAX_NODES
from nx_hypercom.models import hyperbola as geometry
from nx_hypercom.models.family import Dimensions, Family
from nx_hypercom.utils.errors import check_integer, check_number


def check_members(n: int, least: int) -> int:
    if (n := check_integer("n", n, least)) > MAX_NODES:
        raise ValueError(f"n must be at most {MAX_NODES:,}, not {n:,}")
    return n


@dataclass(frozen=True)
class HyperbolicShape:
    """The area under a hyperbola in a community's degree-ordered adjacency matrix.

    Ranks 0 to `gamma` form the core, in which all pairs are linked. Ranks 0 to `height`
    are linked to every member. Between the two, the boundary is a hyperbola.

    Parameters
    ----------
    n : int
        The number of members.
    gamma, height : int
        With ``0 <= height <= gamma <= (n - 1 + height) / 2``. Both are 0 for a star, equal
        for core and periphery, and ``n - 1`` for a clique (so -1 for an empty community).

    Raises
    ------
    ValueError
        If no such shape exists.

    See Also
    --------
    CornerShape : A shape whose core may have any size.

    References
    ----------
    Metzler, "Structural Building Blocks in Graph Data", doctoral thesis, Universität des
    Saarlandes, 2020, chapter 4.

    Examples
    --------
    >>> from nx_hypercom import HyperbolicShape
    >>> shape = HyperbolicShape(10, 3, 1)
    >>> shape.area, shape.contains(2, 4), shape.contains(2, 5)
    (19, True, False)
    >>> shape.degrees().tolist()
    [9, 9, 4, 3, 3, 2, 2, 2, 2, 2]
    >>> HyperbolicShape.from_mixture(10, shape.x, shape.sigma) == shape
    True
    """

    n: int
    gamma: int
    height: int

    def __post_init__(self) -> None:
        n = check_members(self.n, 0)
        gamma = check_integer("gamma", self.gamma, min(0, n - 1))
        height = check_integer("height", self.height, min(0, n - 1))
        if height > gamma:
            raise ValueError(f"height must be at most gamma ({gamma}), not {height}")
        if 2 * gamma > n - 1 + height:
            raise ValueError(
                f"gamma must be at most (n - 1 + height) / 2, which is {(n - 1 + height) // 2} "
                f"for n={n} and height={height}, not {gamma}"
            )
        for name, value in (("n", n), ("gamma", gamma), ("height", height)):
            object.__setattr__(self, name, value)

    @classmethod
    def nearest(cls, n: int, gamma: float, height: float) -> "HyperbolicShape":
        """Round `gamma` into 0..n-1, then `height` into the range that this gamma allows.

        Parameters
        ----------
        n : int
            The number of members.
        gamma, height : float
            The wanted last rank of the core, and the wanted height.

        Returns
        -------
        HyperbolicShape
            A valid shape.
        """
        last = check_integer("n", n, 1) - 1
        core = min(max(math.floor(check_number("gamma", gamma) + 0.5), 0), last)
        tail = math.floor(check_number("height", height) + 0.5)
        return cls(n, core, min(max(tail, 0, 2 * core - last), core))

    @classmethod
    def from_hyperbolic(cls, n: int, p: float, theta: float) -> "HyperbolicShape":
        """The shape `nearest` to ``(i + p)(j + p) <= theta``; p = 1 is a power law.

        Parameters
        ----------
        n : int
            The number of members.
        p, theta : float
            The hyperbola's offset and threshold.

        Returns
        -------
        HyperbolicShape
            The nearest shape with whole numbers for gamma and the height.
        """
        last = check_integer("n", n, 1) - 1
        if p == math.inf:
            raise ValueError("p=inf does not say which straight line is meant; use from_mixture")
        p, theta = check_number("p", p), check_number("theta", theta, 0)
        gamma = math.sqrt(theta) - p
        if gamma < -0.5:
            raise ValueError(f"theta must be at least p**2 = {p * p:g} to hold a pair, not {theta}")
        return cls.nearest(n, gamma, theta / (last + p) - p if last + p > 0 else last)

    @classmethod
    def from_mixture(cls, n: int, x: float, sigma: float) -> "HyperbolicShape":
        """The shape `nearest` to ``(1 - |x|) i j + x (i + j) <= sigma``.

        Parameters
        ----------
        n : int
            The number of members.
        x : float
            The weight of the straight line, above -1 and up to 1.
        sigma : float
            The threshold.

        Returns
        -------
        HyperbolicShape
            The nearest shape with whole numbers for gamma and the height.
        """
        last = check_integer("n", n, 1) - 1
        x, sigma = check_number("x", x, -1, 1), check_number("sigma", sigma)
        if x == -1:
            raise ValueError("x must be above -1, where the area leaves the core's corner")
        bend = 1 - abs(x)
        least = 0.0 if x >= 0 else -x * x / bend
        if sigma < least - 1e-9 * (1 - least) / (bend or 1):
            raise ValueError(f"sigma must be at least {least:g} for x={x}, not {sigma}")
        root = math.sqrt(max(0.0, x * x + bend * sigma))
        # Two forms of one root, each free of cancellation on its side.
        gamma = sigma / (x + root) if x > 0 else (root - x) / bend
        slope = bend * last + x
        return cls.nearest(n, gamma, (sigma - x * last) / slope if slope > 0 else last)

    def resize(self, n: int, gamma: float, height: float) -> "HyperbolicShape":
        """The shape of the same family that is nearest to these numbers.

        :meta private:
        """
        return self.nearest(n, gamma, height)

    def canonical(self) -> "HyperbolicShape":
        """Return the shape that a fit reports for this area.

        Returns
        -------
        HyperbolicShape
            It can differ from this one, since (H + 1, H) holds the same pairs as (H, H).
        """
        if self.is_block:
            return HyperbolicShape(self.n, self.n - 1, self.n - 1)
        if self.gamma == self.height + 1:
            return HyperbolicShape(self.n, self.height, self.height)
        return self

    @property
    def is_block(self) -> bool:
        """Whether the area holds every pair."""
        return self.height >= self.n - 2

    @property
    def is_at_bound(self) -> bool:
        """Whether no hyperbola of this height has a larger core, unless it is a block."""
        return 2 * (self.gamma + 1) > self.n - 1 + self.height and not self.is_block

    @property
    def area(self) -> int:
        """The number of unordered pairs in the area."""
        return int(geometry.area(self.n, self.gamma, self.height))

    @property
    def bend(self) -> float:
        """The curve's bend on the scale of a `CornerShape`: (γ − H) / (n − 1 − γ)."""
        return (self.gamma - self.height) / max(self.n - 1 - self.gamma, 1)

    @property
    def _fraction(self) -> tuple[int, int]:
        """p as numerator and denominator. Many curves give a clique; it takes p = 0."""
        last = self.n - 1
        if self.height == last:
            return 0, 1
        return self.gamma**2 - last * self.height, last + self.height - 2 * self.gamma

    @property
    def p(self) -> float:
        """The hyperbola's centre is (-p, -p); infinite for a straight line."""
        above, below = self._fraction
        return above / below if below else math.inf

    @property
    def theta(self) -> float:
        """The area is ``(i + p)(j + p) <= theta``; infinite for a straight line."""
        above, below = self._fraction
        return (self.gamma * below + above) ** 2 / below**2 if below else math.inf

    @property
    def x(self) -> float:
        """The weight of the line in the mixture: 0.5 for a power law, 1 for a straight line."""
        above, below = self._fraction
        return above / (below + abs(above))

    @property
    def sigma(self) -> float:
        """The area is ``(1 - |x|) i j + x (i + j) <= sigma``."""
        above, below = self._fraction
        return self.gamma * (below * self.gamma + 2 * above) / (below + abs(above))

    def contains(self, i: int, j: int) -> bool:
        """Whether the pair of ranks lies in the area, in either order; never for i == j.

        Parameters
        ----------
        i, j : int
            Ranks from 0.

        Returns
        -------
        bool
            True if the shape links the two ranks.
        """
        i, j = sorted((check_integer("i", i), check_integer("j", j)))
        if i < 0 or j >= self.n:
            raise ValueError(f"ranks must lie between 0 and {self.n - 1}, not {i} and {j}")
        return i != j and self._holds(i, j)

    def _holds(self, i: int, j: int) -> bool:
        return bool(geometry.holds(self.n, self.gamma, self.height, i, j))

    def reach(self) -> Ids:
        """Find the last rank that each rank links to. It also links to all earlier ones.

        Returns
        -------
        array of int
            One entry for each rank.
        """
        return self._find_reach()

    def _find_reach(self) -> Ids:
        reach = np.empty(self.n, np.int32)
        geometry.fill_reach(self.gamma, self.height, reach)
        return reach

    def degrees(self) -> Ints:
        """The degree of each rank when the area is full and the rest empty.

        Returns
        -------
        array of int
            One degree for each rank.
        """
        return self.reach().astype(np.int64) + (np.arange(self.n) > self.gamma)


class Hyperbolas(Family):
    shape_class, parameters = HyperbolicShape, ("gamma", "height")

    def find_reaches(self, dimensions: Dimensions, shapes: Ints) -> Ids:
        return geometry.reaches(dimensions.sizes, shapes[0], shapes[1])

    def count_cores(self, dimensions: Dimensions, shapes: Ints) -> Any:
        return shapes[0] + 1, shapes[0] + 1

    def measure_parameter_costs(self, dimensions: Dimensions) -> Floats:
        return np.log(np.maximum((dimensions.sizes + 1.0) ** 2 // 4, 1))
