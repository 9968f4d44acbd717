"""Small calls that reach every kernel."""

import contextlib
import io
import os
import subprocess
import sys
import tempfile
import warnings
from collections.abc import Callable
from functools import partial
from typing import Any

import joblib
import networkx as nx
import numpy as np

import nx_hypercom as hc
from nx_hypercom.algorithms.modularity.batches import LARGE
from nx_hypercom.cluster.blocks import Block
from nx_hypercom.cluster.members import Members, find_internal_edges
from nx_hypercom.containers.random import shuffle
from nx_hypercom.runtime.interpreter import always_compiling
from nx_hypercom.runtime.jit import skip_notice
from nx_hypercom.runtime.kernel_cache import has_folder
from nx_hypercom.runtime.parallel import count_workers
from nx_hypercom.utils.progress import with_progress

_MOST_PROCESSES = 8  # further ones would mostly compile the same inner kernels again


def compile_kernels(*, progress: bool = False, n_jobs: int | None = None) -> None:
    """Compile all kernels into the cache, so that no later call waits for that.

    It takes about a minute, once for each installation and kind of processor. Run it while
    building an image, or on a cluster's workers.

    Parameters
    ----------
    progress : bool
        Whether to show a progress bar on standard error.
    n_jobs : int, optional
        The number of processes that compile; by default one for each core.

    See Also
    --------
    to_csr : Avoid converting a graph again for each call.
    """
    skip_notice()
    helpers = min(count_workers(n_jobs), joblib.cpu_count(), _MOST_PROCESSES) - 1
    command = [sys.executable, "-c", f"from {__name__} import compile_share as run; run()"]
    settings: Any = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    settings["env"] = os.environ | {"PYTHONPATH": os.pathsep.join(sys.path)}
    with contextlib.ExitStack() as stack:
        claims = stack.enter_context(tempfile.TemporaryDirectory())
        others = [
            stack.enter_context(subprocess.Popen([*command, claims], **settings))
            for _ in range(helpers if has_folder(shuffle) and sys.executable else 0)
        ]
        for other in others:
            stack.callback(other.kill)
        compile_share(claims, progress)
        if sum(abs(other.wait()) for other in others):
            compile_share("", progress)


def compile_share(claims: str | None = None, progress: bool = False) -> None:
    """Make the calls that no other process has claimed in this folder; with "", all of them."""
    claims = sys.argv[1] if claims is None else claims
    with always_compiling(), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        G = hc.hygen_graph(3, size=110, density_out=0.01, overlap=0.2, output="csr", seed=1)
        calls = with_progress(progress, "compiling", _own_calls(G) + _backend_calls(G))
        for number, call in enumerate(calls):
            try:
                if claims:
                    os.mkdir(os.path.join(claims, str(number)))
            except FileExistsError:
                continue
            call()


def _own_calls(G: Any) -> list[Callable[[], Any]]:
    groups, rows = G.graph["partition"], "".join(f"n{u},n{u % 7}\n" for u in range(200_000))
    baskets = [["tea", "milk"], ["jam", "bread"]] * 20
    fit = partial(hc.fit_hyperbolic_communities, G, groups)
    detect = partial(hc.detect_hyperbolic_communities, G, seed=1)
    cluster = partial(hc.boolean_tensor_clustering, [G, G], 1, seed=1)
    return [
        lambda: fit().to_node_records(),
        lambda: fit(shape="corner", ranking="likelihood", seed=1).to_node_records(),
        lambda: [
            hc.CornerShape(9, 5, 0).contains(1, 7),
            hc.TwoSidedCornerShape(4, 4, 0, 0, 0, 1, 1).contains(2, 2),
        ],
        lambda: fit(background="global").edge_probability(0, 1),
        lambda: hc.likelihood_ratio_test(fit(), against="powerlaw", n_samples=1, seed=1),
        lambda: hc.likelihood_ratio_test(fit(), against="degrees", n_samples=1, seed=1),
        lambda: [hc.hygen_like(fit(), method=method, seed=1) for method in ("auto", "degrees")],
        lambda: [_use_kind(kind) for kind in ({}, {"directed": True}, {"bipartite": True})],
        partial(_run_leiden, None),
        partial(_run_leiden, 100),
        lambda: hc.bipartite_modules(np.tri(3, 5), seed=1),
        lambda: detect(overlap=True, assign_all=True),
        lambda: hc.community_hierarchy(G, initial=np.arange(len(G)) % 5, seed=1).cut(1),
        lambda: detect(method="hycom"),
        lambda: hc.detect_hyperbolic_communities(
            nx.les_miserables_graph(), assign_all=True, seed=1
        ),
        lambda: hc.membership_probabilities(G, groups, seed=1),
        lambda: [hc.agreement(each, each) for each in (groups, [[0, 1], [2, 3]])],
        lambda: hc.logistic_tropical_nested(G, 2, effort=0.005, seed=1).log_likelihood,
        lambda: hc.nestedness(G.matrix(), weight=True, n_samples=1, seed=1),
        lambda: [
            cluster(kernel=k, centroid=c) for k in ("sparse", "bitmap") for c in ("rank1", "auto")
        ],
        lambda: hc.hyperbolic_timeline(hc.hygen_sequence([50, 50], core=0.2, tail=0.1, seed=1)),
        lambda: hc.dynamic_communities([G, G], seed=1),
        lambda: [hc.clique_percolation(G, k, intensity=i) for k in (3, 4) for i in (None, "auto")],
        lambda: hc.compare_clusterings(G, {"fitness": hc.local_fitness_communities(G, seed=1)}),
        lambda: (hc.association_rules(baskets), hc.product_groups(baskets, seed=1)),
        _find_internal_edges,
        lambda: hc.read_graph(io.StringIO(rows), output="csr"),
    ]


def _find_internal_edges() -> Any:
    """The one kernel that only a cluster's workers run."""
    ends, offsets = np.array([1, 0], np.int32), np.arange(3)
    members = Members(0, offsets, ends)
    return find_internal_edges(Block(0, offsets, ends, None, None), members, members)


def _run_leiden(max_size: int | None) -> Any:
    G = nx.circulant_graph(LARGE // 20, range(1, 11))
    graphs = G, nx.karate_club_graph()
    return [hc.leiden_communities(own, max_size=max_size, n_iterations=1, seed=1) for own in graphs]


def _use_kind(options: dict[str, Any]) -> Any:
    weights = np.triu(np.arange(144).reshape(12, 12) % 5)
    model = hc.fit_hyperbolic_communities(weights, [range(9), range(4, 12)], weight=True, **options)
    hc.hygen_like(model, method="degrees", seed=1)
    hc.detect_hyperbolic_communities(weights, weight=True, seed=1, **options)
    shape = hc.TwoSidedShape(4, 4, 0, 0, 1)
    return model.description_length, shape.area, shape.contains(2, 2)


def _backend_calls(G: Any) -> list[Callable[[], Any]]:
    community, strip = nx.community, nx.circulant_graph(400, [1, 2, 3])
    strip.remove_edge(0, 1)  # its truss unravels edge by edge
    S, W = hc.to_csr(strip), hc.to_csr(nx.karate_club_graph())
    return [
        lambda: community.modularity(G, community.louvain_communities(G, seed=1)),
        lambda: community.greedy_modularity_communities(G),
        lambda: community.label_propagation_communities(G),
        lambda: list(community.fast_label_propagation_communities(G, seed=1)),
        lambda: community.asyn_fluidc(S, 2, seed=1),
        lambda: community.kernighan_lin_bisection(G, seed=1),
        lambda: nx.betweenness_centrality(G),
        lambda: [nx.eccentricity(W, weight=weight) for weight in (None, "weight")],
        lambda: (nx.k_truss(S, 4), nx.onion_layers(G), nx.rich_club_coefficient(S, Q=1, seed=1)),
        lambda: (nx.triangles(G), nx.transitivity(hc.to_csr(nx.DiGraph(strip)))),
    ]
