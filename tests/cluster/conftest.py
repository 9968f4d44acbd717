import dask
import pytest

from nx_hypercom.cluster import blocks, fitting, members, numbering, partition, running


@pytest.fixture
def in_turn():
    with dask.config.set(scheduler="sync"):
        yield


@pytest.fixture
def small_tasks(monkeypatch):
    """So that a small graph has several blocks, levels, tasks and pieces of the membership."""
    monkeypatch.setattr(blocks, "ENTRIES_IN_A_BLOCK", 300)
    monkeypatch.setattr(numbering, "IDS_IN_A_TASK", 128)
    monkeypatch.setattr(fitting, "_ROWS_IN_A_TASK", 300)
    monkeypatch.setattr(partition, "ENTRIES_ON_A_WORKER", 200)
    monkeypatch.setattr(running, "MOST_SINGLE_ITEMS", 3)
    monkeypatch.setattr(members, "_SHARE_OF_A_PIECE", 500 / fitting.Cluster(False).free_memory)
