"""A synthetic graph whose communities resemble those of a fitted model."""

from typing import Any

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ids, as_ints
from nx_hypercom.containers.pairs import count_pairs
from nx_hypercom.fit.community import HyperbolicCommunity
from nx_hypercom.fit.fitted import ModelParts
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.generate.hygen import shapes_from_shares
from nx_hypercom.generate.planting import plant
from nx_hypercom.generate.same_degrees import draw_same_degrees
from nx_hypercom.generate.shared_members import most_pairs
from nx_hypercom.generate.two_sided import plant_two_sided
from nx_hypercom.generate.weighing import draw_weights
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.inputs.graphs import check_graph_fits, check_output, from_csr
from nx_hypercom.models.kind import require_one_side
from nx_hypercom.models.shape import HyperbolicShape
from nx_hypercom.utils.errors import check_choice, check_integer
from nx_hypercom.utils.seeds import Seed, generator, root_seed
from nx_hypercom.utils.types import OutputGraph

_ENOUGH_TO_FIT = 30


def hygen_like(
    model: HyperbolicModel,
    *,
    n_communities: int | None = None,
    method: str = "auto",
    output: str = "networkx",
    seed: Seed = None,
    progress: bool = False,
) -> OutputGraph:
    """Draw a surrogate graph: a random graph that resembles a fitted one, without its labels.

    With ``method="degrees"`` each node keeps its communities, and its degrees inside and outside
    them; the nodes are numbered at random and the edges drawn anew. Where communities overlap,
    internal degrees are kept only roughly. It is the closer surrogate and hides less: a node
    can be known by its degrees, and most edges of a dense core come back.

    With the other methods each new community has a donor in `model`. It takes the donor's
    densities, and the donor's quantile in the fitted distributions of size (generalised extreme
    value), core share (normal) and H / gamma (exponential); so large communities keep their
    thinner cores. Blocks stay blocks, and a corner shape is scaled to its new size. The share of
    overlap and the mean degree between communities carry over; nodes in no community do not. No
    method is a guarantee of privacy.

    A bipartite or directed model gives a graph of its own kind. Its shapes are always copied, and
    its communities overlap only with "degrees". A weighted model gives each edge a "weight" from
    the same region of the donor: its area, its other pairs, or the background.

    Parameters
    ----------
    model : HyperbolicModel
        The fitted or detected model of the real graph.
    n_communities : int, optional
        By default as many as `model` has that are not empty. Not for "degrees".
    method : {"auto", "distributions", "resample", "degrees"}
        "resample" copies the donors' shapes; "auto" does so below 30 communities.
    output, seed
        As in `hygen_graph`.
    progress : bool
        Whether to show a progress bar on standard error.

    Returns
    -------
    graph
        With its ground truth, as from `hygen_graph` or `hygen_two_sided`.

    Raises
    ------
    ValueError
        If `model` has no members, or the graph would not fit in memory.

    See Also
    --------
    hygen_graph : Generate a graph from parameters.

    Examples
    --------
    >>> import networkx as nx, nx_hypercom as hc
    >>> model = hc.fit_hyperbolic_communities(nx.karate_club_graph(), "club")
    >>> len(hc.hygen_like(model, n_communities=6, seed=1))
    102
    """
    if not isinstance(model, HyperbolicModel):
        raise TypeError(f"model must be a HyperbolicModel, not {type(model).__name__}")
    check_choice("method", method, ("auto", "distributions", "resample", "degrees"))
    check_output(output)
    if method == "degrees":
        if n_communities not in (None, len(model)):
            raise ValueError(
                f"method='degrees' keeps the model's {len(model):,} communities; leave out "
                f"n_communities={n_communities}, or choose another method"
            )
        return draw_same_degrees(model, output, root_seed(seed), progress)
    parts = model.parts()
    if method == "distributions":
        require_one_side(
            parts.outline.kind, "method='distributions'", "use 'resample' or 'degrees'"
        )
    positions = np.flatnonzero(parts.ranked.sizes)
    originals = [model[position] for position in positions.tolist()]
    if not originals:
        raise ValueError("model must have a community with members to imitate, but has none")
    count = (
        len(originals)
        if n_communities is None
        else check_integer("n_communities", n_communities, 0)
    )
    places = sum(map(len, originals))
    check_graph_fits(places * count / len(originals), 0, output)

    root = root_seed(seed)
    rng = generator(root, 0)
    turns = [rng.permutation(len(originals)) for _ in range(count // len(originals) + 1)]
    donors = np.concatenate(turns)[:count]
    if (
        method == "resample"
        or parts.outline.kind.two_sided
        or (method == "auto" and len(originals) < _ENOUGH_TO_FIT)
    ):
        shapes = [originals[donor].shape for donor in donors]
    else:
        shapes = _fitted_shapes(originals, donors, rng)

    def weigh(graph: CSRGraph, members: list[Ids]) -> CSRGraph:
        return draw_weights(graph, members, shapes, positions[donors], parts, generator(root, 3))

    inside = np.array([community.density for community in originals])[donors]
    remainder = np.array([community.outside_density for community in originals])[donors]
    between = int(parts.regions.edges[-1])
    if parts.outline.kind.two_sided:
        graph, members = _plant_copies(
            parts, positions[donors], shapes, (inside, remainder), output, root
        )
        built = from_csr(weigh(graph, members), output)
        return (built, members) if output == "scipy" else built
    sizes = as_ints([shape.n for shape in shapes])
    total, covered = int(sizes.sum()), len({node for community in originals for node in community})
    doubles = min(round(total * (1 - covered / places)), most_pairs(sizes))
    if model.background == "global":
        between = max(0, model.n_edges - sum(community.n_edges for community in originals))
    n = total - doubles
    apart = count_pairs(n) - int(count_pairs(sizes).sum())
    noise = min(1.0, between * n / model.n_nodes / apart) if apart > 0 else 0.0
    return plant(shapes, (inside, remainder, noise), doubles, True, output, root, progress, weigh)


def _plant_copies(
    parts: ModelParts,
    donors: Array,
    shapes: list[Any],
    densities: tuple[Floats, Floats],
    output: str,
    root: int,
) -> tuple[CSRGraph, list[Ids]]:
    """Two-sided communities; in a directed one, each node has the two ranks of its original."""
    copies, places = parts.ranked.take(donors), None
    sizes, splits = copies.dimensions
    n = float(sizes.sum())
    if copies.kind.geometry.directed:
        mirrors, n = copies.find_mirrors(), n / 2
        places = [
            mirrors[end - count : end]
            for end, count in zip(copies.offsets[1:], splits, strict=True)
        ]
    apart = int(splits.sum()) * int((sizes - splits).sum()) - int(splits @ (sizes - splits))
    between = parts.regions.edges[-1] * n / len(parts.outline.node_table)
    return plant_two_sided(
        shapes, (*densities, min(1.0, between / max(apart, 1))), places, output, root
    )


def _fitted_shapes(
    originals: list[HyperbolicCommunity], donors: Array, rng: np.random.Generator
) -> list[HyperbolicShape]:
    from scipy import stats

    def drawn(values: Floats, fitted: Any, low: float, high: float, chosen: Array) -> Floats:
        """For each of `chosen`, a draw from its own slice of the truncated distribution."""
        if np.ptp(values) < 1e-12:
            return values[chosen]
        ranks = np.argsort(np.lexsort((rng.random(len(values)), values)))
        start, end = fitted.cdf([low, high])
        shares = (ranks[chosen] + rng.random(len(chosen))) / len(values)
        return np.clip(fitted.ppf(start + (end - start) * shares), low, high)

    observed = np.array([len(community) for community in originals], float)
    fitted = _extreme_value(observed + rng.random(len(observed)) - 0.5)
    sizes = drawn(observed, fitted, observed.min() - 0.49, observed.max() + 0.49, donors)
    cores, tails = np.ones(len(donors)), np.ones(len(donors))
    is_corner = np.array([community.family == "corner" for community in originals])
    is_shaped = np.array([not community.shape.is_block for community in originals]) & ~is_corner
    if is_shaped.any():
        shaped = [community for community, kept in zip(originals, is_shaped, strict=True) if kept]
        wanted = is_shaped[donors]
        chosen = (np.cumsum(is_shaped) - 1)[donors[wanted]]
        shares = np.array([community.core_share for community in shaped])
        cores[wanted] = drawn(shares, stats.norm(shares.mean(), shares.std()), 0, 1, chosen)
        ratios = np.array([community.height / max(community.gamma, 1) for community in shaped])
        tails[wanted] = drawn(ratios, stats.expon(scale=ratios.mean()), 0, 1, chosen)
    shapes = shapes_from_shares(as_ints(np.round(sizes)), cores, tails)
    for at in np.flatnonzero(is_corner[donors]).tolist():
        donor, n = originals[donors[at]].shape, shapes[at].n
        gamma, height = ((rank + 1) * n / donor.n - 1 for rank in (donor.gamma, donor.height))
        shapes[at] = donor.resize(n, gamma, height).canonical()
    return shapes


def _extreme_value(sizes: Floats) -> Any:
    """Fit all quantiles by relative error; maximum likelihood often fails on tied, skewed sizes."""
    from scipy import optimize, stats

    sizes, levels = np.sort(sizes), (np.arange(len(sizes)) + 0.5) / len(sizes)

    def line(shape: float) -> tuple[Array, float]:
        terms = np.column_stack([1 / sizes, stats.genextreme.ppf(levels, shape) / sizes])
        location_and_scale = np.linalg.lstsq(terms, np.ones(len(sizes)))[0]
        return location_and_scale, float(((terms @ location_and_scale - 1) ** 2).sum())

    shape = optimize.minimize_scalar(lambda c: line(c)[1], bounds=(-3, 1), method="bounded").x
    return stats.genextreme(shape, *line(shape)[0])
