"""Real installs into a new environment. They fetch packages: run them with ``-m install``."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

pytestmark = pytest.mark.install
ROOT = Path(__file__).parents[1]


def run(*command, cwd):
    env = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(command, cwd=cwd, env=env, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def scripts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("environment")
    run(sys.executable, "-m", "venv", folder, cwd=folder)
    return folder / ("Scripts" if os.name == "nt" else "bin")


def install_and_fit(scripts, requirement, cwd):
    run(scripts / "pip", "uninstall", "-y", "nx-hypercom", cwd=cwd)
    run(scripts / "pip", "install", requirement, cwd=cwd)
    assert "0, 1, 2, 3, 7" in run(scripts / "nx-hypercom", "fit", cwd=cwd)
    run(scripts / "nx-hypercom", "fit", "--report", "r.html", "--nodes", "n.csv", cwd=cwd)
    assert "Mr. Hi" in (cwd / "r.html").read_text("utf-8")
    assert "igraph" not in run(scripts / "pip", "list", cwd=cwd)
    home = run(scripts / "python", "-c", "import nx_hypercom; print(nx_hypercom.__file__)", cwd=cwd)
    assert "site-packages" in home


def test_wheel(scripts, tmp_path):
    run(scripts / "pip", "wheel", "--no-deps", "-w", tmp_path, ROOT, cwd=tmp_path)
    install_and_fit(scripts, next(tmp_path.glob("*.whl")), tmp_path)


def test_git_url(scripts, tmp_path):
    if not (shutil.which("git") and (ROOT / ".git").exists()):
        pytest.skip("this is no git checkout")
    install_and_fit(scripts, f"git+{ROOT.as_uri()}", tmp_path)


RELEASED = "a2e98e2"
WORK = """
import networkx as nx, nx_hypercom as hc
G = nx.karate_club_graph()
parts = [range(20), range(10, 34)]
print(hc.fit_hyperbolic_communities(G, parts, shape="hyperbolic").log_likelihood)
print(nx.triangles(G, backend="hypercom"))
"""


def test_an_upgrade_in_place_over_the_released_kernel_cache(scripts, tmp_path, monkeypatch):
    known = ["git", "cat-file", "-e", RELEASED]
    if not shutil.which("git") or subprocess.run(known, cwd=ROOT).returncode:
        pytest.skip("this checkout lacks the released commit")
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    monkeypatch.setenv("HYPERCOM_COMPILE", "always")
    run("git", "archive", "-o", tmp_path / "released.tar.gz", RELEASED, cwd=ROOT)
    run(scripts / "pip", "uninstall", "-y", "nx-hypercom", cwd=tmp_path)
    run(scripts / "pip", "install", "released.tar.gz", cwd=tmp_path)
    before = run(scripts / "python", "-c", WORK, cwd=tmp_path)
    run(scripts / "pip", "install", "--upgrade", ROOT, cwd=tmp_path)

    (package,) = scripts.parent.glob("**/site-packages/nx_hypercom")
    assert (package / "runtime" / "kernel_cache.py").exists()
    assert any(b"Oriented" in code.read_bytes() for code in package.rglob("*.nbc"))
    for file in package.rglob("*.py"):  # as a later release might
        file.write_text(file.read_text("utf-8").replace("Oriented", "Renamed"), "utf-8")
    assert run(scripts / "python", "-c", WORK, cwd=tmp_path) == before
