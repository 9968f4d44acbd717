"""Progress bars on standard error."""

import contextlib
import sys
from collections.abc import Callable, Iterator


@contextlib.contextmanager
def progress_bar(
    show: bool, label: str, total: int | None = None
) -> Iterator[Callable[[], object]]:
    """Yield a function to call after each finished step."""
    if not show:
        yield lambda: None
        return
    from tqdm import tqdm

    with tqdm(total=total, desc=label, file=sys.stderr, leave=False) as bar:
        yield bar.update
