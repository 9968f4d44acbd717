"""HyGen: random graphs of hyperbolic communities."""

from collections.abc import Iterable
from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Floats, Ints, as_ints
from nx_hypercom.generate.parameters import is_distribution, is_sequence, values_of, whole
from nx_hypercom.generate.planting import default_noise, plant
from nx_hypercom.generate.shared_members import most_pairs
from nx_hypercom.inputs.graphs import check_graph_fits, check_output
from nx_hypercom.models.shape import HyperbolicShape
from nx_hypercom.utils.dispatch import dispatchable
from nx_hypercom.utils.errors import brief, check_integer, check_number, warn
from nx_hypercom.utils.seeds import Seed, generator, root_seed
from nx_hypercom.utils.types import OutputGraph

_DEFAULT_COUNT = 10
_DEFAULT_SIZES = (20, 1000)
_ANY_SIZE = 1e15  # memory is the real limit, and it has the better message


@dispatchable(graphs=None, returns_graph=True)
def hygen_graph(
    n_communities: int | None = None,
    *,
    shapes: Iterable[Any] | None = None,
    size: Any = None,
    core: Any = None,
    tail: Any = None,
    density_in: Any = 0.8,
    density_out: float | None = None,
    overlap: float = 0.0,
    shuffle: bool = True,
    output: str = "networkx",
    seed: Seed = None,
    progress: bool = False,
) -> OutputGraph:
    """Draw a simple undirected graph whose communities each have a core and a tail.

    `size`, `core`, `tail` and `density_in` each take a number, a sequence with a value for
    each community, or a frozen scipy distribution, which is truncated to the valid range.
    Where a core is too large for its tail, the tail is raised to the least that is feasible.

    Parameters
    ----------
    n_communities : int, optional
        By default the length of `shapes` or of a sequence given, else 10.
    shapes : iterable of HyperbolicShape or (n, gamma, height), optional
        The communities exactly, in place of `size`, `core` and `tail`.
    size : optional
        Members of a community. By default a generalised extreme value distribution
        (location 80, scale 35, shape 0.2) between 20 and 1,000.
    core : optional
        The share of members in the core. By default normal, with mean 0.15 and deviation 0.05.
    tail : optional
        The height as a share of gamma. By default exponential, with mean 0.1.
    density_in : optional
        The density of the areas.
    density_out : float, optional
        The density of all other pairs, those in a community's tail too. By default each
        node gets about one such edge, whatever the graph's size.
    overlap : float
        The share of nodes that belong to a second community; this leaves fewer nodes.
    shuffle : bool
        If false, nodes are numbered by community and rank.
    output : {"networkx", "igraph", "scipy", "csr"}
        The kind of graph to return: that of a library, a sparse matrix, or a `CSRGraph`.
    seed : None, int, random.Random, RandomState or Generator
        The source of randomness. One seed always gives the same result.
    progress : bool
        Whether to show a progress bar on standard error.

    Returns
    -------
    graph
        With the graph attributes "partition" (a list of sets, which overlap if `overlap`
        does) and "shapes", and the node attributes "community" and "rank"; a node in two
        communities also has "second_community" and "second_rank". For "scipy", a pair: the
        ``csr_array``, and for each community an array of its nodes by rank.

    Raises
    ------
    ValueError
        If a parameter is impossible, or the graph would not fit in memory.

    See Also
    --------
    hygen_like, hygen_two_sided, hygen_sequence

    References
    ----------
    Metzler, "Structural Building Blocks in Graph Data", doctoral thesis, Universität des
    Saarlandes, 2020, chapters 5 and 7.

    Examples
    --------
    >>> import nx_hypercom as hc
    >>> G = hc.hygen_graph(shapes=[(100, 20, 2), (30, 0, 0)], density_in=1, density_out=0, seed=1)
    >>> G.number_of_edges()
    816
    >>> [c.shape for c in hc.fit_hyperbolic_communities(G, "community")] == G.graph["shapes"]
    True
    """
    check_output(output)
    overlap, root = check_number("overlap", overlap, 0, 1), root_seed(seed)
    rng = generator(root, 0)
    if n_communities is not None:
        n_communities = check_integer("n_communities", n_communities, 0)
        check_graph_fits(n_communities, 0, output)
    size, core, tail, density_in = (
        list(v) if is_sequence(v) else v for v in (size, core, tail, density_in)
    )
    if shapes is None:
        lengths = [len(v) for v in (size, core, tail, density_in) if isinstance(v, list)]
        count = [*lengths, _DEFAULT_COUNT][0] if n_communities is None else n_communities
        planted = _drawn_shapes(count, size, core, tail, output, rng)
    elif any(value is not None for value in (size, core, tail)):
        raise ValueError("give either shapes, or size, core and tail, not both")
    else:
        planted = _given_shapes(shapes, n_communities)

    sizes = as_ints([shape.n for shape in planted])
    total = int(sizes.sum())
    check_graph_fits(total, 0, output)
    doubles = round(total * overlap / (1 + overlap)) if overlap < 1 else total // 2
    if doubles > (most := most_pairs(sizes)):
        raise ValueError(
            f"overlap must be at most {most / (total - most):.3g} for communities of these "
            f"sizes, not {overlap}"
        )
    inside = values_of("density_in", density_in, len(planted), 0, 1, rng)
    noise = default_noise(total - doubles) if density_out is None else density_out
    noise = check_number("density_out", noise, 0, 1)
    return plant(
        planted,
        (inside, np.full(len(planted), noise), noise),
        doubles,
        shuffle,
        output,
        root,
        progress,
    )


def _given_shapes(shapes: Iterable[Any], count: int | None) -> list[HyperbolicShape]:
    planted = []
    listed: Any = shapes if is_sequence(shapes) else [shapes]
    for shape in listed:
        if is_sequence(shape) and len(shape) == 3:
            shape = HyperbolicShape(*shape)
        if not isinstance(shape, HyperbolicShape):
            raise TypeError(
                f"shapes must hold HyperbolicShape or (n, gamma, height) items, not {brief(shape)}"
            )
        planted.append(shape)
    if count is not None and count != len(planted):
        raise ValueError(f"n_communities is {count}, but shapes holds {len(planted)}")
    return planted


def _drawn_shapes(
    count: int, size: Any, core: Any, tail: Any, output: str, rng: np.random.Generator
) -> list[HyperbolicShape]:
    limits: tuple[float, float] = (1, _ANY_SIZE)
    if any(value is None for value in (size, core, tail)):
        from scipy import stats  # takes half a second to import

        if size is None:
            size, limits = stats.genextreme(-0.2, 80, 35), _DEFAULT_SIZES
            check_graph_fits(100 * count, 0, output)
        core = stats.norm(0.15, 0.05) if core is None else core
        tail = stats.expon(scale=0.1) if tail is None else tail
    sizes = whole("size", size, values_of("size", size, count, *limits, rng))
    check_graph_fits(sizes.sum(dtype=float), 0, output)
    cores = values_of("core", core, count, 0, 1, rng)
    tails = values_of("tail", tail, count, 0, 1, rng)
    planted = shapes_from_shares(sizes, cores, tails)
    if not (is_distribution(core) or is_distribution(tail)):
        for shape, share in zip(planted, tails, strict=True):
            if shape.height > share * shape.gamma + 1:
                warn(
                    f"tail={share:g} is too thin for its core; planting {shape}. "
                    "A CornerShape in shapes= can have a large core with a thin tail."
                )
                break
    return planted


def shapes_from_shares(sizes: Ints, cores: Floats, tails: Floats) -> list[HyperbolicShape]:
    """The feasible shapes nearest to these shares of core members and ratios H / γ."""
    gammas = np.maximum(np.round(cores * sizes) - 1, 0)
    rows = zip(sizes.tolist(), gammas.tolist(), (tails * gammas).tolist(), strict=True)
    return [HyperbolicShape.nearest(*row).canonical() for row in rows]
