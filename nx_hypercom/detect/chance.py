"""Whether a graph has clearer groups, or a sharper shape, than its degrees and weights explain."""

import math
from collections.abc import Callable

import numpy as np

from nx_hypercom.algorithms.modularity.multilevel import leiden, measure_modularity
from nx_hypercom.containers.arrays import Array, Ids
from nx_hypercom.containers.random import stream
from nx_hypercom.fit.fitting import fit_cover
from nx_hypercom.fit.method import THESIS_METHOD
from nx_hypercom.fit.ranking import rank_cover
from nx_hypercom.graph.cover import Cover
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.inputs.networks import as_weighted
from nx_hypercom.models.network import Network
from nx_hypercom.nulls.rewiring import rewire
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.runtime.parallel import parallel_map
from nx_hypercom.stats.surprise import measure_evidence
from nx_hypercom.utils.seeds import generator

_LEVEL = 1e-3  # the chance that a graph without groups passes
_COPIES = (6, 30)  # most graphs are decided by the first few


def beats_chance(network: Network, membership: Ids, root: int, n_jobs: int | None) -> bool:
    """Whether a community has evidence, or the modularity exceeds that of rewired copies."""
    ranked = rank_cover(network, Cover.from_membership(membership), n_jobs)
    if measure_evidence(ranked, network.outline).max(initial=0) > -math.log(_LEVEL / 10):
        return True
    return _exceeds_copies(network, _find_best_modularity, root, n_jobs, if_all_equal=False)


def has_sharp_shape(network: Network, root: int, n_jobs: int | None) -> bool:
    """Whether one shape fits the whole graph better than it fits rewired copies.

    A shape without any noise, such as a star, is the only graph with its degrees. It counts too.
    """
    return _exceeds_copies(network, _fit_one_shape, root, n_jobs, if_all_equal=True)


def _find_best_modularity(network: Network, root: int) -> float:
    graph = as_weighted(network)
    return measure_modularity(graph, leiden(graph, root, n_jobs=1))


def _fit_one_shape(network: Network, _: int) -> float:
    whole = Cover.from_membership(np.where(network.outline.degrees > 0, 0, -1))
    return fit_cover(network, whole, THESIS_METHOD, n_jobs=1).log_likelihood


def _exceeds_copies(
    network: Network,
    measure: Callable[[Network, int], float],
    root: int,
    n_jobs: int | None,
    if_all_equal: bool,
) -> bool:
    from scipy.special import stdtr

    def work(number: int, _: Stop) -> float:
        return measure(rewire_network(network, root, number), root + number + 1)

    own, copies, size = measure(network, root), np.zeros(0), 10 * len(network.links.indices)
    for count, level in zip(_COPIES, (_LEVEL / 10, _LEVEL), strict=True):
        numbers = range(len(copies), count)
        found = parallel_map(work, numbers, n_jobs=n_jobs, size=size * count, shared_memory=True)
        copies = np.append(copies, found)
        if np.abs(copies - own).max() < 1e-9:
            return if_all_equal
        if own <= copies.max() + 1e-9:
            return False
        spread = max(copies.std(ddof=1), 1e-12) * math.sqrt(1 + 1 / count)
        if stdtr(count - 1, (copies.mean() - own) / spread) < level:
            return True
    return False


def rewire_network(network: Network, root: int, number: int) -> Network:
    """A copy with the same degrees. Weights move between edges whose ends are about as strong."""
    outline, links, weights = network
    n, sources, two_sided = len(links), links.sources(), outline.kind.two_sided
    once = sources % 2 == 0 if two_sided else sources < links.indices
    ends, whole = (sources[once], links.indices[once]), Cover.from_membership(np.zeros(n))
    copy = rewire(whole, ends, 0 * ends[0], outline.degrees, stream(root, 4, number), two_sided)
    if not len(weights):
        return Network(outline, copy)
    rng, (u, v, _) = generator(root, 5, number), copy.edges_once()
    typical = np.bincount(sources, weights, n) / np.maximum(outline.degrees, 1)

    def order_edges(first: Array, second: Array) -> Array:
        return np.argsort(typical[first] * typical[second], kind="stable")

    blocks = np.arange(len(u)) // math.isqrt(len(u))
    dealt = np.empty(len(u), np.int64)
    dealt[order_edges(u, v)] = weights[once][order_edges(*ends)][
        np.argsort(blocks + rng.random(len(u)))
    ]
    copy = CSRGraph.from_edges(copy.node_table, u, v, edge_attrs={"weight": dealt})
    return Network(outline, copy, np.array(copy.edge_attrs["weight"], np.int64))
