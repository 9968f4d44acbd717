import gc
import os
import sys
from types import SimpleNamespace

import pytest

from nx_hypercom.runtime import memory


@pytest.mark.parametrize(
    ("own", "files"),
    [
        ("0::/slurm/job/step", {"slurm/job/memory.max": 5000, "slurm/job/step/memory.max": "max"}),
        ("4:cpu:/x\n3:memory,hugetlb:/job", {"memory/job/memory.limit_in_bytes": 5000}),
        ("0::/seen/from/outside", {"memory.max": 5000}),
    ],
)
def test_the_limit_is_that_of_the_process_s_own_cgroup(own, files, tmp_path, monkeypatch):
    for name, content in {**files, "own": own, "other/memory.max": 1}.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(f"{content}\n")
    monkeypatch.setattr(memory, "_OWN_CGROUPS", tmp_path / "own")
    monkeypatch.setattr(memory, "_CGROUP_ROOT", tmp_path)
    assert memory.memory_limit() == 5000


def test_windows_and_macos_are_asked_in_their_own_ways(monkeypatch):
    kernel32 = SimpleNamespace(GlobalMemoryStatusEx=lambda status: status.__setitem__(1, 7000))
    libc = SimpleNamespace(sysctlbyname=lambda name, total, *_: total.__setitem__(0, 9000))
    monkeypatch.setattr(memory.ctypes, "windll", SimpleNamespace(kernel32=kernel32), raising=False)
    monkeypatch.setattr(memory.ctypes, "CDLL", lambda name: libc)
    monkeypatch.delattr(os, "sysconf", raising=False)
    found = []
    for platform in ("win32", "darwin", "another"):
        with monkeypatch.context() as patch:
            patch.setattr(sys, "platform", platform)
            found.append(memory._physical_memory())
    assert found == [7000, 9000, 2**38]


def test_no_order_of_two_threads_leaves_the_collector_off(monkeypatch):
    first, isenabled = memory.bulk_allocation(), gc.isenabled
    first.__enter__()

    def let_the_first_finish():
        answer = isenabled()
        first.__exit__(None, None, None)
        return answer

    with monkeypatch.context() as patch:
        patch.setattr(gc, "isenabled", let_the_first_finish)
        with memory.bulk_allocation():
            pass
    assert gc.isenabled()


def test_a_collector_that_the_user_turned_off_stays_off():
    gc.disable()
    try:
        with memory.bulk_allocation():
            pass
        assert not gc.isenabled()
    finally:
        gc.enable()
