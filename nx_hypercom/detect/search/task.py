"""What one piece of work needs besides its graph."""

from typing import NamedTuple

from nx_hypercom.containers.random import Stream, stream
from nx_hypercom.utils.progress import Advance


class Task(NamedTuple):
    """Each task has its own seed, so its result does not depend on what ran before it."""

    root: int
    n_jobs: int | None = 1
    advance: Advance = lambda: None

    def spawn(self, number: int) -> "Task":
        """The subtask with this number."""
        return self._replace(root=int(stream(self.root, 1, number)[0]))

    def start_stream(self) -> Stream:
        return stream(self.root, 2)
