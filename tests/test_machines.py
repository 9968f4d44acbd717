"""The package on other people's machines: threads, child processes, caches and Ctrl-C."""

import json
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

import nx_hypercom as hc
from every_method import METHODS, backend_results, fingerprint
from nx_hypercom.inputs import kinds
from support import run_python

TESTS = Path(__file__).parent
pytestmark = pytest.mark.filterwarnings("ignore:.*(empty centroid|beyond chance|is bipartite)")


def everything(G, **options):
    return [method(G, **options) for method in METHODS.values()] + backend_results(G)


def test_every_method_on_awkward_graphs_with_bounds_checking(tmp_path):
    # Cached kernels have no checks, so these are compiled afresh, and quickly.
    checked = {"NUMBA_BOUNDSCHECK": "1", "NUMBA_OPT": "1", "NUMBA_CACHE_DIR": str(tmp_path)}
    command = [sys.executable, TESTS / "awkward_graphs.py", tmp_path / "result.json"]
    done = subprocess.run(command, env=os.environ | checked, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout[-100:] + done.stderr


@pytest.mark.parametrize("name", METHODS)
def test_every_kind_of_result_draws_even_when_empty(name):
    for G in (nx.Graph(), nx.relabel_nodes(nx.barbell_graph(5, 1), {0: "$\\x$"})):
        result = METHODS[name](G)
        assert isinstance(str(result), str)
        if hasattr(result, "plot"):
            result.plot().canvas.draw()


@pytest.mark.parametrize(
    "name",
    [
        "timeline",
        "timelines",
        "dynamic",
        "weighted cliques",
        "fitness",
        "quality",
        "comparison",
        "rules",
    ],
)
def test_version_1_samples_open_whole(name, tmp_path):
    sample = TESTS / "samples" / f"{name.replace(' ', '-')}-v1.json"
    loaded = hc.load(sample)
    assert type(loaded) is type(METHODS[name](nx.barbell_graph(4, 1)))
    hc.save(loaded, tmp_path / "again.json")
    again, saved = (
        json.loads(file.read_text())["data"] for file in (tmp_path / "again.json", sample)
    )
    assert holds(again, saved)


def holds(new, old):
    """Whether `new` has all of `old`. It may have more fields."""
    if isinstance(old, dict):
        return all(holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        new = new["periods"] if isinstance(new, dict) else new  # a timeline was a bare list
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


def test_a_loaded_tracker_goes_on_as_if_never_saved(tmp_path):
    graphs = hc.synfix_sequence(3, z_out=7, seed=1)
    hc.save(hc.dynamic_communities(graphs[:2], seed=1), tmp_path / "d.json")
    assert hc.load(tmp_path / "d.json").update(graphs[2]) == hc.dynamic_communities(graphs, seed=1)


def test_several_threads_at_once_and_any_number_of_jobs():
    G = hc.hygen_graph(5, size=50, density_in=0.5, seed=1)
    expected = everything(G, n_jobs=1)
    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(lambda jobs: everything(G, n_jobs=jobs), (1, 2, 5))) == [expected] * 3


def test_a_thread_keeps_its_kind_of_graph_while_another_reads_the_same_graph(monkeypatch):
    class Overwritten(dict):
        """As if another thread stored its own reading right after each one."""

        def __setitem__(self, graph, built):
            super().__setitem__(graph, ("another key", None))

    monkeypatch.setattr(kinds, "_BUILT", Overwritten())
    graph = hc.to_csr(nx.DiGraph(nx.karate_club_graph().edges))
    assert hc.fit_hyperbolic_communities(graph, directed=True).directed


@pytest.mark.filterwarnings("ignore:.*fork")
@pytest.mark.parametrize("start", multiprocessing.get_all_start_methods()[:2])
def test_a_child_process_after_a_call_in_the_parent(start):
    G = hc.hygen_graph(60, seed=1)
    options = {"n_samples": 19, "seed": 1, "n_jobs": 2}
    expected = hc.likelihood_ratio_test(G, "community", **options)
    with multiprocessing.get_context(start).Pool(1) as pool:
        assert (
            pool.apply_async(hc.likelihood_ratio_test, (G, "community"), options).get(300)
            == expected
        )


def test_the_hash_seed_changes_nothing(tmp_path):
    code = f"""
        import networkx as nx, pathlib, every_method as m
        G, path = nx.les_miserables_graph(), pathlib.Path({str(tmp_path / "r.json")!r})
        print([m.fingerprint(method(G), path) for method in m.METHODS.values()])
        print([[sorted(c) for c in found] for found in m.backend_results(G)[:5]])
    """
    first, second = (
        run_python(code, PYTHONHASHSEED=seed, PYTHONPATH=str(TESTS)).stdout for seed in "12"
    )
    assert first == second
    assert (
        str(fingerprint(METHODS["detect"](nx.les_miserables_graph()), tmp_path / "r.json")) in first
    )


def test_no_writable_cache_folder(tmp_path):
    # numba tries to make a file in each folder. Root could, so the attempt is refused here.
    done = run_python(
        """
        import tempfile
        def refuse(*args, **kwargs):
            raise PermissionError("read-only")
        tempfile.TemporaryFile = refuse
        import nx_hypercom as hc
        from nx_hypercom.models.hyperbola import area
        from nx_hypercom.runtime.kernel_cache import has_folder
        print(hc.HyperbolicShape(100, 20, 2).area, has_folder(area))
        """
    )
    assert done.stdout.split() == ["787", "False"]


def noise(n, degree):
    return hc.to_csr(
        hc.hygen_graph(
            shapes=[(n, 0, 0)], density_in=0, density_out=degree / n, output="scipy", seed=1
        )[0]
    )


LONG = {
    "fit": lambda: (hc.fit_hyperbolic_communities, noise(1_000_000, 6)),
    "joint fit": lambda: (lambda G: METHODS["joint fit"](G), noise(150_000, 6)),
    "test": lambda: (lambda G: hc.likelihood_ratio_test(G, n_samples=9999), noise(20_000, 6)),
    "detect": lambda: (hc.detect_hyperbolic_communities, noise(200_000, 10)),
    "hycom": lambda: (METHODS["hycom"], hc.hygen_graph(3000, output="csr", seed=1)),
    "nested": lambda: (lambda G: hc.logistic_tropical_nested(G, 50, effort=10), noise(50_000, 10)),
    "tensor": lambda: (
        hc.boolean_tensor_clustering,
        hc.planted_tensor((200, 700, 700), 50, seed=1)[0],
    ),
    "timeline": lambda: (hc.hyperbolic_timeline, [noise(100_000, 6)] * 200),
    "dynamic": lambda: (hc.dynamic_communities, [noise(100_000, 10)] * 50),
    "cliques": lambda: (lambda G: hc.clique_percolation(G, 25), noise(900, 500)),
    "weighted cliques": lambda: (
        lambda G: hc.clique_percolation(G, 9, intensity=2),
        noise(900, 500),
    ),
    "nestedness": lambda: (hc.nestedness, noise(100_000, 10)),
    "betweenness": lambda: (nx.betweenness_centrality, noise(100_000, 10)),
    "fitness": lambda: (lambda G: hc.local_fitness_communities(G, 0.5), noise(200_000, 10)),
}


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
@pytest.mark.parametrize("name", LONG)
def test_ctrl_c_stops_the_call_and_its_kernels(name):
    method, argument = LONG[name]()
    METHODS.get(name, method)(hc.hygen_graph(3, overlap=0.1, output="csr", seed=1))
    timer = threading.Timer(1.0, signal.raise_signal, [signal.SIGINT])
    # A process started in the background inherits a SIGINT that is ignored.
    inherited = signal.signal(signal.SIGINT, signal.default_int_handler)
    timer.start()
    try:
        with pytest.raises(KeyboardInterrupt):
            list(map(method, [argument] * 20))  # a fast machine may finish a call in time
    finally:
        timer.cancel()
        signal.signal(signal.SIGINT, inherited)
    # Work that went on in the background would keep using the processor.
    loads = []
    while len(loads) < 25 and (not loads or loads[-1] > 0.05):
        before = time.process_time()
        time.sleep(0.2)
        loads.append(time.process_time() - before)
    assert np.min(loads) <= 0.05
