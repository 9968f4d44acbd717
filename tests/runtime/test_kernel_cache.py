"""A kernel is compiled again whenever anything that it was made from has changed."""

import pytest

from support import run_python

FILES = {
    "__init__.py": "",
    "outer.py": """
from nx_hypercom.runtime.jit import jit
from kernels import inner
from kernels.middle import (
    Pair,
    SHIFT,
)

@jit
def total(pair):
    return inner.one() + SHIFT + pair.left

def run():
    return total(Pair(left=1000, right=2000)), sum(total.stats.cache_hits.values())
""",
    "inner.py": "from nx_hypercom.runtime.jit import jit\n@jit\ndef one():\n    return 1\n",
    "middle.py": "from kernels.far import SHIFT, Ends as Pair\n",
    "far.py": "import typing\nSHIFT = 10\nclass Ends(typing.NamedTuple):\n left: int\n right: int",
}


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("nothing", "", (1011, 1)),
        ("return 1\n", "return 2\n", (1012, 0)),
        ("SHIFT = 10", "SHIFT = 20", (1021, 0)),
        ("Ends", "Renamed", (1011, 0)),
        (" left: int\n right: int", " right: int\n left: int", (1011, 0)),
    ],
)
def test_a_change_in_another_file(tmp_path, old, new, expected):
    (package := tmp_path / "kernels").mkdir()
    printed, counts = [], []
    for replacement in (old, new):
        for name, source in FILES.items():
            (package / name).write_text(source.replace(old, replacement))
        code = "import kernels.outer; print(kernels.outer.run())"
        done = run_python(code, flags=["-B"], PYTHONPATH=str(tmp_path), NUMBA_CACHE_DIR="")
        printed.append(done.stdout.strip())
        counts.append(len(list(package.rglob("*.nb[ic]"))))
    assert printed == ["(1011, 0)", str(expected)]
    assert counts == [4, 4]  # what is outdated does not pile up
