"""What a command says on standard error while it works, unless it is told to be quiet."""

import argparse
import contextlib
import sys
import threading
import time
from collections.abc import Iterator

_REFRESH = 0.5  # seconds


def shows_progress(arguments: argparse.Namespace) -> bool:
    return sys.stderr.isatty() and not arguments.quiet


def print_note(arguments: argparse.Namespace, text: str) -> None:
    if not arguments.quiet:
        print(text, file=sys.stderr)


@contextlib.contextmanager
def show_step(arguments: argparse.Namespace, label: str) -> Iterator[None]:
    """Show the name of a step and its time so far, for work whose length is not known."""
    if not shows_progress(arguments):
        yield
        return
    start, done = time.monotonic(), threading.Event()

    def refresh() -> None:
        # The cursor returns to the start of the line, so that a warning overwrites it.
        while True:
            line = f"{label}: {time.monotonic() - start:.0f} s"
            print(line, end="\r", file=sys.stderr, flush=True)
            if done.wait(_REFRESH):
                print(" " * len(line), end="\r", file=sys.stderr, flush=True)
                return

    (clock := threading.Thread(target=refresh, daemon=True)).start()
    try:
        yield
    finally:
        done.set()
        clock.join()
