import random
import threading
from functools import cache

import joblib
import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_hypercom as hc
from every_method import METHODS
from nx_hypercom.runtime.interrupt import interruptible
from nx_hypercom.runtime.parallel import batches, count_workers, parallel_map
from nx_hypercom.utils.seeds import generator, root_seed


@pytest.mark.parametrize(
    "make", [int, np.int32, random.Random, np.random.RandomState, np.random.default_rng]
)
def test_seeds_repeat_and_differ(make):
    assert root_seed(make(1)) == root_seed(make(1)) != root_seed(make(2))


def test_streams_differ_and_bad_seeds_are_refused():
    assert generator(1, 0).random() != generator(1, 1).random()
    assert root_seed(None) != root_seed(None)
    with pytest.raises(TypeError, match="seed must be"):
        root_seed(1.5)


@given(st.lists(st.integers(0, 100_000), max_size=80))
def test_batches_hold_each_item_once(costs):
    assert [i for run in batches(np.array(costs)) for i in run] == list(range(len(costs)))


def test_map_runs_tasks_side_by_side_and_keeps_their_order():
    both = threading.Barrier(2, timeout=30)
    assert parallel_map(lambda task, stop: (both.wait(), task)[1], "abcd", n_jobs=2) == list("abcd")


@pytest.mark.parametrize("n_jobs", [1, 2])
def test_map_passes_errors_on(n_jobs):
    with pytest.raises(ZeroDivisionError):
        parallel_map(lambda task, stop: 1 / task, [1, 0, 1], n_jobs=n_jobs)


def test_fit_is_the_same_on_threads_and_processes(capsys):
    G = nx.barabasi_albert_graph(12_000, 3, seed=1)
    cover = [range(start, 12_000, 7) for start in range(7)] + [range(4000)]
    expected = hc.fit_hyperbolic_communities(G, cover, n_jobs=1)
    assert capsys.readouterr().err == ""
    assert hc.fit_hyperbolic_communities(G, cover, n_jobs=3, progress=True) == expected
    assert "fitting shapes" in capsys.readouterr().err
    with joblib.parallel_config(backend="loky", n_jobs=2):
        assert hc.fit_hyperbolic_communities(G, cover) == expected


@cache
def results_without_a_backend():
    G = hc.hygen_graph(3, size=35, seed=1)
    return G, [method(G) for method in METHODS.values()]


@pytest.mark.filterwarnings("ignore:.*fork", "ignore:.*empty centroid")
@pytest.mark.parametrize("backend", ["sequential", "threading", "loky", "multiprocessing"])
def test_every_method_on_every_joblib_backend(backend):
    G, expected = results_without_a_backend()
    # The last backend starts new processes for every step, and pickles just as loky does.
    chosen = slice(None, None, 6 if backend == "multiprocessing" else 1)
    with joblib.parallel_config(backend=backend, n_jobs=2):
        assert [method(G) for method in list(METHODS.values())[chosen]] == expected[chosen]


@pytest.mark.parametrize("config", [{"n_jobs": 1}, {"n_jobs": 5}, {"backend": "sequential"}])
def test_parallel_config_reaches_the_thread_that_does_the_work(config):
    with joblib.parallel_config(**config):
        thread, count = interruptible(lambda stop: (threading.get_ident(), count_workers(None)))
    assert thread != threading.get_ident()
    assert count == config.get("n_jobs", 1)


def test_global_generators_as_in_networkx():
    for module, seed in ((random, None), (random, random), (np.random, np.random)):
        found = []
        for start in (1, 1, 2):
            module.seed(start)
            found.append(root_seed(seed))
        assert found[0] == found[1] != found[2]


def test_work_within_a_worker_obeys_the_outer_flag():
    def outer(stop):
        assert interruptible(lambda inner: inner is stop)
        stop[0] = 1
        with pytest.raises(KeyboardInterrupt):
            interruptible(lambda inner: "incomplete")
        return "done"

    assert interruptible(outer) == "done"
    assert interruptible(lambda stop: stop[0], size=0) == 0
