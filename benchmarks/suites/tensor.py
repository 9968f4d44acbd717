"""Boolean tensor clustering."""

import warnings
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
import scipy.sparse as sp

import nx_hypercom as hc
from benchmarks import data
from benchmarks.measure import Figure, once, peak_mb, seconds
from benchmarks.quality import nmi


def _timed(tensor: Any, k: int, **options: Any) -> tuple[float, Any]:
    for kernel in ("sparse", "bitmap"):
        hc.boolean_tensor_clustering(hc.planted_tensor((4, 20, 20), 2)[0], 2, kernel=kernel)
    return once(partial(hc.boolean_tensor_clustering, tensor, k, seed=1, **options))


def lastfm() -> Iterator[Figure]:
    warnings.filterwarnings("ignore", ".*empty centroid")
    files = [data.path(f"lastfm/user_taggedartists{part}.dat.gz") for part in ("", "_2")]
    tags = hc.layers(np.vstack([np.loadtxt(f, int, skiprows=1, usecols=(0, 1, 2)) for f in files]))
    for k, target, published in (
        (8, 185_300, 186_072),
        (15, 184_500, 185_713),
        (30, 183_200, 185_399),
    ):
        time_taken, result = _timed(tags, k)
        ours = f"{result.error:,}, {seconds(time_taken)}, {peak_mb():.0f} MB"
        met = result.error <= target and time_taken <= 5 and peak_mb() <= 500
        yield Figure(
            f"Last.fm, {k} clusters of tags: error",
            ours,
            f"published: {published:,}",
            f"{target:,}, 5 s, 500 MB",
            met,
        )


def _k_means(tensor: Any, k: int) -> Any:
    from sklearn.cluster import KMeans

    layer, rows, columns = tensor.coords
    cells = (rows * tensor.shape[2] + columns).astype(np.int32)
    unfolded = sp.csr_array((tensor.data.astype(np.float32), (layer.astype(np.int32), cells)))
    return KMeans(k, random_state=1).fit_predict(unfolded)


def planted() -> Iterator[Figure]:
    for shape, k, limit in (((50, 700, 500), 7, 1), ((500, 800, 800), 20, 10)):
        tensor, truth = hc.planted_tensor(shape, k, seed=1)
        _k_means(hc.planted_tensor((4, 20, 20), 2)[0], 2)
        (time_taken, result), (peer_time, labels) = (
            _timed(tensor, k),
            once(partial(_k_means, tensor, k)),
        )
        quality, peer = (
            nmi(truth, result.labels),
            f"k-means: {nmi(truth, labels):.3f}, {seconds(peer_time)}",
        )
        case = "planted, {} slices of {} × {}".format(*shape) + f", {k} clusters: NMI"
        yield Figure(
            case,
            f"{quality:.3f}, {seconds(time_taken)}",
            peer,
            f"1.0, {limit} s",
            quality > 1 - 1e-9 and time_taken <= limit,
        )


def kinship() -> Iterator[Figure]:
    warnings.filterwarnings("ignore", ".*empty centroid")
    files = [data.path(f"kinship/{name}") for name in ("train.txt.gz", "valid.txt", "test.txt")]
    triples = np.vstack([np.loadtxt(file, str) for file in files])
    people = hc.layers(triples, columns=(1, 2, 0))  # for each person, terms by relatives
    order = np.random.default_rng(1).permutation(len(people))
    training, held_out = ([people[t] for t in part] for part in np.split(order, [78]))
    edges = [sum(G.size() for G in part) for part in (training, held_out)]
    for kind in ("rank1", "free"):
        result = _timed(training, 8, centroid=kind, diagonal=True)[1]
        ours = f"{result.error:,}; {result.error_on(held_out):,}"
        case = f"Kinship, 8 {kind} centroids: error on 78 people; on 26 held out"
        yield Figure(case, ours, "an empty centroid: {:,}; {:,}".format(*edges))
