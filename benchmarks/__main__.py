"""Run benchmark cases, each in a process of its own, and print one Markdown table a suite."""

import argparse
import importlib
import inspect
import os
import platform
import subprocess
import sys
from collections.abc import Callable, Iterator
from importlib.metadata import version
from pathlib import Path

from benchmarks.measure import Figure, Skipped

SUITES = sorted(path.stem for path in (Path(__file__).parent / "suites").glob("[a-z]*.py"))


def cases(suite: str) -> dict[str, Callable[[], Iterator[Figure]]]:
    """A case is a public generator function of the suite's module that takes no arguments."""
    module = importlib.import_module(f"benchmarks.suites.{suite}")
    return {
        name: function
        for name, function in vars(module).items()
        if inspect.isgeneratorfunction(function)
        and function.__module__ == module.__name__
        and not name.startswith("_")
    }


def run_case(suite: str, name: str, targets: bool) -> bool:
    met = True
    try:
        for figure in cases(suite)[name]():
            print(figure.row(targets), flush=True)
            met &= figure.met is not False
    except (Skipped, ModuleNotFoundError) as reason:
        print(Figure(name, f"skipped: {reason}").row(targets))
    return met


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", help=f"SUITE or SUITE.CASE, of {', '.join(SUITES)}")
    parser.add_argument("--here", action="store_true", help="run one case in this process")
    parser.add_argument("--manual", action="store_true", help="leave the targets out of the tables")
    arguments = parser.parse_args()
    if arguments.here:
        os.environ["HYPERCOM_COMPILE"] = "always"  # so that a small warm-up compiles
        return int(not run_case(*arguments.names[0].split("."), targets=not arguments.manual))
    libraries = ", ".join(f"{name} {version(name)}" for name in ("networkx", "igraph", "numba"))
    print(f"{os.cpu_count()} cores, Python {platform.python_version()}, {libraries}")
    failures = 0
    for suite, _, only in (name.partition(".") for name in arguments.names or SUITES):
        if suite not in SUITES or (only and only not in cases(suite)):
            parser.error(f"there is no benchmark {suite}.{only or '*'}")
        titles = ["case", "nx-hypercom", "peer", *["target", "met"] * (not arguments.manual)]
        print(f"\n## {suite}\n\n| {' | '.join(titles)} |\n{'|---' * len(titles)}|", flush=True)
        for case in [only] if only else cases(suite):
            command = [sys.executable, "-m", "benchmarks", "--here", f"{suite}.{case}"]
            failures += subprocess.run(command + ["--manual"] * arguments.manual).returncode != 0
    return int(failures > 0)


if __name__ == "__main__":
    sys.exit(main())
