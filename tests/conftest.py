import os
from pathlib import Path

import matplotlib
import networkx as nx
import pytest
from hypothesis import HealthCheck, settings

# The tests are about the compiled kernels; test_interpreter.py compares the two ways.
os.environ["HYPERCOM_COMPILE"] = "always"
matplotlib.use("agg")
# No deadline, because a first example compiles kernels.
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    folder = os.environ.get("HYPERCOM_DATA")
    if not folder:
        pytest.skip("HYPERCOM_DATA does not name the folder of public data")
    return Path(folder)


@pytest.fixture
def karate():
    return nx.karate_club_graph()


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    import matplotlib.pyplot as plt

    plt.close("all")
