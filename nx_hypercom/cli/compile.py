"""Compile all kernels now, so that no later call waits for that."""

import argparse
import time

import nx_hypercom as hc
from nx_hypercom.cli.progress import shows_progress

EXAMPLES = "  nx-hypercom compile"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """It has none."""


def run(arguments: argparse.Namespace) -> None:
    from nx_hypercom.containers.random import shuffle
    from nx_hypercom.runtime.kernel_cache import has_folder

    if not has_folder(shuffle):
        raise ValueError("no cache folder is writable; name one in NUMBA_CACHE_DIR")
    start = time.perf_counter()
    hc.compile_kernels(progress=shows_progress(arguments))
    print(f"all kernels are compiled, in {time.perf_counter() - start:.0f} s")
