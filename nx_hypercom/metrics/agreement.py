"""How well two sets of communities agree."""

import math
from dataclasses import InitVar, dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import scipy.sparse as sp
from scipy.special import entr, gammaln

from nx_hypercom.containers.arrays import (
    Array,
    Floats,
    Ints,
    as_ints,
    offsets_of,
    owners_of,
    take_runs,
)
from nx_hypercom.containers.pairs import count_pairs, pair_keys
from nx_hypercom.graph.cover import Cover
from nx_hypercom.inputs.two_covers import two_covers
from nx_hypercom.utils.display import OneRecord, format_cell
from nx_hypercom.utils.types import CommunitiesLike

_PAIRS_AT_ONCE = 100_000
TAIL = 40.0  # a tail that is cut holds less than exp(-TAIL), which is below rounding
TIE = 1e-12  # entropies this close, relatively, are equal but for rounding


@dataclass(frozen=True, eq=False, repr=False)
class Agreement(OneRecord):
    """Scores that are each 1 where two sets of communities are the same.

    Attributes
    ----------
    ami : float
        Adjusted mutual information: about 0 by chance. NaN if either side overlaps.
    ari : float
        Adjusted Rand index: about 0 by chance. NaN if either side overlaps.
    onmi : float
        Overlapping normalised mutual information, from 0 to 1.
    f1 : float
        The mean F1 of each community with its best match, from 0 to 1.
    nmi : float
        Normalised mutual information, from 0 to 1. Many small clusters raise it by chance alone, so
        prefer `ami`. NaN if either side overlaps.
    core_f1 : float
        F1 between the nodes in any core of one side and those of the other, from 0 to 1. It is not
        corrected for chance. NaN unless both sides are fitted models.
    """

    ami: float
    ari: float
    onmi: float
    f1: float
    nmi: InitVar[float] = math.nan  # no field, so that `astuple` keeps its four values
    core_f1: InitVar[float] = math.nan

    def __post_init__(self, nmi: float, core_f1: float) -> None:
        vars(self)["nmi"] = nmi
        if not math.isnan(core_f1):  # tables show it only where it is defined
            vars(self)["core_f1"] = core_f1

    def _key(self) -> tuple[float | None, ...]:
        # NaN differs from itself, but a result should equal its copy.
        return tuple(None if math.isnan(score) else score for score in vars(self).values())

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, Agreement) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        names = {name: "core F1" if name == "core_f1" else name.upper() for name in vars(self)}
        scores = (f"{names[name]} {format_cell(score)}" for name, score in vars(self).items())
        why = "\nAMI, ARI and NMI are not defined, since communities overlap."
        return "Agreement: " + ", ".join(scores) + why * math.isnan(self.ami)


def agreement(found: CommunitiesLike, truth: CommunitiesLike) -> Agreement:
    """Score communities against known ones.

    The nodes scored are those that either side names; a model, an igraph clustering and a
    membership list name all the nodes of their graph. A node that one side leaves out is alone
    in a cluster of its own on that side for AMI, ARI and NMI, and in no community for ONMI and F1.

    Parameters
    ----------
    found, truth : communities
        Collections of nodes, a ``{node: label}`` dict or Series, a membership list, an igraph
        or cdlib clustering, or a result of this package. Empty communities are ignored, and
        one that is listed twice overlaps itself. The nodes of a membership list are 0 to n - 1,
        or, if the other side brings a graph, that graph's nodes in order. The labels -1, None and
        NaN mean no community.

    Returns
    -------
    Agreement
        `ami` and `nmi` (over the arithmetic mean of the entropies) and `ari` are as in
        scikit-learn, and NaN if either side overlaps. `onmi` is over the larger entropy. `f1` is
        the mean of the two directions of best matches. All are 0 if `found` has no community.
        For two models, `core_f1` compares their cores.

    Raises
    ------
    TypeError
        If an argument is no form of communities, or is the name of a node attribute.
    ValueError
        If the sides have no node in common, if a membership list lacks a node of the other side,
        or if it is unclear which node is which.

    See Also
    --------
    compare_clusterings : Measure clusterings without known groups.

    References
    ----------
    McDaid, Greene and Hurley, "Normalized Mutual Information to evaluate overlapping community
    finding algorithms", 2011. This defines `onmi`.

    Yang and Leskovec, "Overlapping community detection at scale: a nonnegative matrix factorization
    approach", 2013. This defines `f1`. https://doi.org/10.1145/2433396.2433471

    Examples
    --------
    >>> import nx_hypercom as hc
    >>> hc.agreement([{0, 1, 2}, {3, 4, 5}], ["a", "a", "a", "b", "b", "b"])
    Agreement: AMI 1.000, ARI 1.000, ONMI 1.000, F1 1.000, NMI 1.000
    >>> hc.agreement([{0, 1, 2, 3}, {3, 4, 5}], [{0, 1, 2}, {3, 4, 5}])
    Agreement: AMI nan, ARI nan, ONMI 0.730, F1 0.929, NMI nan
    AMI, ARI and NMI are not defined, since communities overlap.
    """
    first, second, n, cores = two_covers(found, truth)
    core_f1 = math.nan
    if cores is not None:
        core_f1 = 2 * len(np.intersect1d(*cores)) / max(sum(map(len, cores)), 1)
    if not len(first.members):
        return Agreement(0.0, 0.0, 0.0, 0.0, 0.0, core_f1)
    ami = ari = nmi = math.nan
    if all(np.bincount(cover.members).max(initial=0) <= 1 for cover in (first, second)):
        clusters = _counts(_complete(first, n), _complete(second, n), n)
        ami, ari, nmi = _ami(clusters), _ari(clusters), _nmi(clusters)
    if not len(second.members):
        return Agreement(ami, ari, 0.0, 0.0, nmi, core_f1)
    sides = [_match_best(*covers, n) for covers in ((first, second), (second, first))]
    f1, explained, entropies = np.transpose(sides)
    # Without any entropy, every community holds every node.
    onmi = min(explained.mean() / entropies.max(), 1.0) if entropies.max() else 1.0
    return Agreement(ami, ari, float(onmi), float(f1.mean()), nmi, core_f1)


def _match_best(first: Cover, second: Cover, n: int) -> tuple[float, float, float]:
    """The mean F1 and the information of each community's best match, and their entropy.

    A hub in all communities makes all pairs intersect, so the pairs are counted in parts.
    """
    sizes, f1, explained = first.sizes[first.sizes > 0], 0.0, 0.0
    offsets, room = offsets_of(sizes), max(_PAIRS_AT_ONCE, n + len(second.members))
    pairs = offsets_of(np.bincount(second.members, minlength=n)[first.members])[offsets]
    cuts = np.unique([*np.searchsorted(pairs, np.arange(0, pairs[-1], room)), 0, len(sizes)])
    for start, end in pairwise(cuts.tolist()):
        some = Cover(offsets_of(sizes[start:end]), first.members[offsets[start] : offsets[end]])
        counts = _counts(some, second, n)
        f1, explained = f1 + _f1(counts) * (end - start), explained + _explained(counts)
    return f1 / len(sizes), explained, float(_entropy(sizes, n).sum())


class _Counts(NamedTuple):
    """Community ``rows[i]`` of one side and ``columns[i]`` of the other share ``shared[i]``."""

    rows: Ints
    columns: Ints
    shared: Ints
    row_sizes: Ints
    column_sizes: Ints
    n: int


def _counts(first: Cover, second: Cover, n: int) -> _Counts:
    """The pairs that intersect, among the communities that are not empty."""
    sizes = [cover.sizes[cover.sizes > 0] for cover in (first, second)]
    a, b = (
        sp.csr_array((np.ones(len(c.members), np.int64), c.members, offsets_of(s)), (len(s), n))
        for c, s in zip((first, second), sizes, strict=True)
    )
    table = (a @ b.T).tocoo()
    return _Counts(as_ints(table.row), as_ints(table.col), table.data, sizes[0], sizes[1], n)


def _complete(cover: Cover, n: int) -> Cover:
    """With a cluster for each node that is left out."""
    alone = np.flatnonzero(np.bincount(cover.members, minlength=n) == 0)
    sizes = np.append(cover.sizes, np.ones_like(alone))
    return Cover(offsets_of(sizes), np.append(cover.members, alone.astype(np.int32)))


def _ari(counts: _Counts) -> float:
    # Python's integers, since products of pair counts overflow int64 from about 80,000 nodes.
    both, first, second = (
        int(count_pairs(sizes).sum())
        for sizes in (counts.shared, counts.row_sizes, counts.column_sizes)
    )
    if both == first == second:
        return 1.0
    pairs = count_pairs(counts.n)
    return 2 * (both * pairs - first * second) / ((first + second) * pairs - 2 * first * second)


def _nmi(counts: _Counts) -> float:
    sizes = counts.shared, counts.row_sizes, counts.column_sizes
    joint, first, second = (float(entr(own / counts.n).sum()) for own in sizes)
    return max(2 - 2 * joint / (first + second), 0.0) if joint else 1.0


def _ami(counts: _Counts) -> float:
    a, b, n = counts.row_sizes, counts.column_sizes, counts.n
    if len(counts.shared) == len(a) == len(b):
        return 1.0
    if {len(a), len(b)} & {1, n}:  # every shuffle gives the same information
        return 0.0
    # The entropies cancel, which leaves sums of k log k and keeps tiny clusters accurate.
    joint, first, second = (-entr(sizes).sum() for sizes in (counts.shared, a, b))
    expected = _expected_joint(a, b, n)
    return float((joint - expected) / ((first + second) / 2 - expected))


def _expected_joint(first: Ints, second: Ints, n: int) -> float:
    """The mean, over shuffles of the nodes, of the sum of k log k over all shared counts k."""
    log_factorial, k_log_k = gammaln(np.arange(n + 1) + 1), -entr(np.arange(n + 1))
    b, b_repeats = np.unique(second, return_counts=True)
    total = 0.0
    for a, a_repeats in zip(*np.unique(first, return_counts=True), strict=True):
        # Bernstein's bound holds for draws without replacement too.
        mean = a * (b / n)
        reach = TAIL / 3 + np.sqrt(TAIL**2 / 9 + 2 * TAIL * mean)
        low = np.maximum(np.maximum(a + b - n, 0), as_ints(mean - reach))
        high = np.minimum(np.minimum(a, b), as_ints(mean + reach))
        offsets = offsets_of(high - low + 1)
        pair, starts = owners_of(offsets), offsets[:-1]
        k = np.arange(offsets[-1]) + (low - starts)[pair]
        rest = b[pair] - k
        surprise = (
            log_factorial[k]
            + log_factorial[a - k]
            + log_factorial[rest]
            + log_factorial[n - a - rest]
        )
        weight = np.exp(np.minimum.reduceat(surprise, starts)[pair] - surprise)
        means = np.add.reduceat(weight * k_log_k[k], starts) / np.add.reduceat(weight, starts)
        total += float(a_repeats * (means @ b_repeats))
    return total


def _f1(counts: _Counts) -> float:
    sizes = counts.row_sizes[counts.rows] + counts.column_sizes[counts.columns]
    best = np.zeros(len(counts.row_sizes))
    np.maximum.at(best, counts.rows, 2 * counts.shared / sizes)
    return float(best.mean())


def _entropy(sizes: Array, n: int) -> Floats:
    """Of being in a community or not."""
    return np.asarray(entr(sizes / n) + entr((n - sizes) / n))


def _information(first: Array, second: Array, shared: Array | int, n: int) -> Floats:
    """The mutual information of two communities; 0 if one is more like the other's complement."""
    alike = entr(shared / n) + entr((n - first - second + shared) / n)
    unlike = entr((first - shared) / n) + entr((second - shared) / n)
    mutual = _entropy(first, n) + _entropy(second, n) - alike - unlike
    return np.where(alike >= unlike * (1 - TIE), np.maximum(mutual, 0), 0.0)


def _explained(counts: _Counts) -> float:
    """The sum, over the rows' communities, of the information in their best match."""
    rows, columns, shared, row_sizes, column_sizes, n = counts
    best = np.zeros(len(row_sizes))
    np.maximum.at(best, rows, _information(row_sizes[rows], column_sizes[columns], shared, n))

    # A disjoint community can be the best match, and then only its size matters.
    sizes, size_repeats = np.unique(row_sizes, return_counts=True)
    by_size, offsets = np.argsort(row_sizes), offsets_of(size_repeats)
    met = np.sort(pair_keys(column_sizes[columns], rows))
    for size, repeats in zip(*np.unique(column_sizes, return_counts=True), strict=True):
        gains = _information(sizes[sizes + size <= n], size, 0, n)
        useful = np.flatnonzero(gains)
        runs, slots = take_runs(offsets, useful)
        takers = by_size[slots]
        keys = pair_keys(np.full(len(takers), size), takers)
        misses_one = np.searchsorted(met, keys, "right") - np.searchsorted(met, keys) < repeats
        best[takers] = np.maximum(best[takers], gains[useful][owners_of(runs)] * misses_one)
    return float(best.sum())
