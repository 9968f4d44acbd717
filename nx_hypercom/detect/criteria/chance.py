"""Whether a graph scores higher on some measure than its rewired copies do."""

import math
from collections.abc import Callable

import numpy as np

from nx_hypercom.detect.search.task import Task
from nx_hypercom.models.network import Network
from nx_hypercom.models.rewiring import rewire_network
from nx_hypercom.runtime.interrupt import Stop
from nx_hypercom.runtime.parallel import parallel_map

LEVEL = 1e-3  # the chance that a graph without groups passes
_COPIES = (6, 30)  # most graphs are decided by the first few


def exceeds_copies(
    network: Network, measure: Callable[[Network, int], float], task: Task, if_all_equal: bool
) -> bool:
    """By a t-test. `measure` takes a network and a seed."""
    from scipy.special import stdtr

    def work(number: int, _: Stop) -> float:
        root = task.spawn(number).root
        return measure(rewire_network(network, root), root)

    own, copies, size = measure(network, task.root), np.zeros(0), 10 * len(network.links.indices)
    for count, level in zip(_COPIES, (LEVEL / 10, LEVEL), strict=True):
        numbers = range(len(copies), count)
        found = parallel_map(
            work, numbers, n_jobs=task.n_jobs, size=size * count, shared_memory=True
        )
        copies = np.append(copies, found)
        if np.abs(copies - own).max() < 1e-9:
            return if_all_equal
        if own <= copies.max() + 1e-9:
            return False
        spread = max(copies.std(ddof=1), 1e-12) * math.sqrt(1 + 1 / count)
        if stdtr(count - 1, (copies.mean() - own) / spread) < level:
            return True
    return False
