"""Random copies of a network, of any kind, that keep what is no sign of communities."""

import math

import numpy as np

from nx_hypercom.containers.arrays import Array, Floats, Ints
from nx_hypercom.containers.pairs import find_answers
from nx_hypercom.containers.random import stream
from nx_hypercom.graph.csr import CSRGraph
from nx_hypercom.models.network import Network
from nx_hypercom.nulls.rewiring import rewire_pairs
from nx_hypercom.utils.seeds import generator


def rewire_network(network: Network, root: int) -> Network:
    """A copy in which each node has the same degrees, and as many answered edges.

    Weights move between pairs whose ends are about as strong. An edge and its answer take theirs
    along together.
    """
    outline, links, weights = network
    two_sided, copies = outline.kind.two_sided, outline.kind.geometry.copies
    sources = links.sources()
    once = sources % 2 == 0 if two_sided else sources < links.indices
    old_ends = sources[once], links.indices[once]
    u, v = old_ends[0] // copies, old_ends[1] // copies
    answers = find_answers(u, v)
    single, mutual = np.flatnonzero(answers < 0), np.flatnonzero(answers > np.arange(len(u)))
    pairs, count = np.append(single, mutual), len(single)
    x, y = rewire_pairs((u[pairs], v[pairs]), count, two_sided, stream(root, 4))
    ends = copies * np.append(x, y[count:]), copies * np.append(y, x[count:]) + copies - 1
    if not len(weights):
        return Network(outline, CSRGraph.from_edges(links.node_table, *ends).simple)
    given, mean, rng = weights[once], weights.mean(), generator(root, 5)
    sums, degrees = np.bincount(sources, weights, len(links)) + mean, outline.degrees
    # An edge's own weight is left out of its ends' means, or even independent weights would seem
    # to follow the nodes. One edge of the mean weight stands in for it.
    before = np.prod([(sums[end] - given) / degrees[end] for end in old_ends], axis=0)
    after, dealt = np.prod([sums[end] / (degrees[end] + 1) for end in ends], axis=0), given.copy()
    places = np.arange(len(u))
    for old, new in (
        (single[None], places[None, :count]),
        (np.array([mutual, answers[mutual]]), places[count:].reshape(2, -1)),
    ):
        givers, takers = sort_pairs(old, before), sort_pairs(new, after)
        dealt[takers] = given[givers[:, _shuffle_nearby(old.shape[1], rng)]]
    copy = CSRGraph.from_edges(links.node_table, *ends, edge_attrs={"weight": dealt})
    return Network(outline, copy, np.array(copy.edge_attrs["weight"], np.int64))


def sort_pairs(edges: Ints, expected: Floats) -> Ints:
    """Each column holds the edges of one pair. Sort within and among them by expected weight."""
    edges = np.take_along_axis(edges, np.argsort(expected[edges], axis=0, kind="stable"), axis=0)
    return edges[:, np.argsort(expected[edges].prod(axis=0), kind="stable")]


def _shuffle_nearby(count: int, rng: np.random.Generator) -> Array:
    """A random order in which each number stays within its block of about √count."""
    return np.argsort(np.arange(count) // math.isqrt(max(count, 1)) + rng.random(count))
