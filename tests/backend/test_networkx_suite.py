import importlib
import json
import os
import random
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

from nx_hypercom_backends.info import NETWORKX_FUNCTIONS
from nx_hypercom_backends.networkx.expected_failures import PINNED

SUITES = (
    "community",
    "tests.test_core",
    "tests.test_cluster",
    "tests.test_cuts",
    "tests.test_richclub",
)
SUITES += ("centrality.tests.test_betweenness_centrality", "components.tests.test_connected")
SUITES += (
    "centrality.tests.test_closeness_centrality",
    "centrality.tests.test_harmonic_centrality",
)
SUITES += ("tests.test_distance_measures", "tests.test_efficiency", "shortest_paths.tests")


def test_networkx_tests_pass_and_each_function_ran(tmp_path):
    environment = {
        "NETWORKX_TEST_BACKEND": "hypercom",
        "NETWORKX_FALLBACK_TO_NX": "True",
        "BACKEND_CALLS": str(tmp_path / "calls.json"),
        "PYTHONPATH": str(Path(__file__).parents[1]),
    }
    command = [sys.executable, "-m", "pytest", "-q", "-p", "count_backend_calls", "--pyargs"]
    command += [f"networkx.algorithms.{suite}" for suite in SUITES]
    done = subprocess.run(
        command, cwd=tmp_path, env=os.environ | environment, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-5000:]
    installed = {
        name for name in NETWORKX_FUNCTIONS if hasattr(nx, name) or hasattr(nx.community, name)
    }
    assert set(json.loads((tmp_path / "calls.json").read_text())) == installed


@pytest.mark.parametrize("test_id", PINNED)
def test_an_expected_failure_fails_on_networkx_itself_with_other_seeds(test_id, monkeypatch):
    file, name = test_id.split("::")
    name, _, parameter = name.rstrip("]").partition("[")
    module = importlib.import_module(f"networkx.algorithms.community.tests.{file[:-3]}")
    if not hasattr(module, name):
        pytest.skip("this networkx does not have the test")
    arguments, seed, failures = [parameter] if parameter else [], random.Random.seed, 0
    for shift in range(1, 30):
        monkeypatch.setattr(
            random.Random, "seed", lambda self, a=0, s=shift: seed(self, (a or 0) + s)
        )
        try:
            getattr(module, name)(*arguments)
        except AssertionError:
            failures += 1
    assert failures
