"""A real cluster of two worker processes on the loopback address."""

import os
import threading
import time

import joblib
import networkx as nx
import pytest
from distributed import Client, LocalCluster, get_task_stream

import nx_hypercom as hc

G = hc.hygen_graph(60, seed=1)
CALLS = {
    "fit": lambda: hc.fit_hyperbolic_communities(G, "community"),
    "timeline": lambda: hc.hyperbolic_timeline(
        hc.hygen_sequence([400] * 6, core=0.2, tail=0.1, seed=1)
    ),
    "bootstrap": lambda: hc.likelihood_ratio_test(G, "community", n_samples=60, seed=1),
    "restarts": lambda: hc.logistic_tropical_nested(nx.karate_club_graph(), 3, seed=1),
}


@pytest.fixture(scope="module")
def client():
    options = {
        "host": "127.0.0.1",
        "dashboard_address": None,
        "worker_dashboard_address": "127.0.0.1:0",
    }
    with (
        LocalCluster(n_workers=2, threads_per_worker=1, processes=True, **options) as cluster,
        Client(cluster) as client,
    ):
        yield client


@pytest.mark.parametrize("name", CALLS)
def test_work_runs_on_the_workers_and_equals_the_local_result(client, name):
    expected = CALLS[name]()
    with get_task_stream(client) as tasks, joblib.parallel_config(backend="dask"):
        assert CALLS[name]() == expected
    assert len(tasks.data) > 1


def test_a_worker_killed_midway_changes_nothing(client):
    def work():
        return hc.likelihood_ratio_test(G, "community", n_samples=120, seed=1)

    expected, workers, killed = work(), client.run(os.getpid), []

    def kill_a_busy_worker():
        for _ in range(6000):
            for address, keys in client.processing().items():
                if any("count_reaching" in str(key) for key in keys):
                    os.kill(workers[address], 9)
                    killed.append(address)
                    return
            time.sleep(0.01)

    killer = threading.Thread(target=kill_a_busy_worker)
    killer.start()
    with joblib.parallel_config(backend="dask"):
        assert work() == expected
    killer.join()
    assert killed
    assert killed[0] not in client.run(os.getpid)
