"""Each node's latest memberships, kept while it is away."""

from collections.abc import Hashable
from dataclasses import dataclass, field

import numpy as np
import scipy.sparse as sp

from nx_hypercom.graph.nodes import NodeTable


@dataclass(frozen=True)
class History:
    rows: dict[Hashable, int] = field(default_factory=dict)  # from 1; row 0 stays empty
    shares: sp.csr_array = field(default_factory=lambda: sp.csr_array((1, 0)))

    def of(self, table: NodeTable) -> sp.csr_array:
        """A row for each of these nodes, and a column for every id given out so far."""
        return self.shares[np.array([self.rows.get(node, 0) for node in table.labels], int)]

    def after(self, table: NodeTable, shares: sp.csr_array) -> "History":
        if not len(table):
            return self
        rows, old = dict(self.rows), self.shares
        present = [rows.setdefault(node, len(rows) + 1) for node in table.labels]
        source = np.arange(len(rows) + 1)
        source[present] = old.shape[0] + np.arange(len(present))
        widened = sp.csr_array(
            (old.data, old.indices, old.indptr), shape=(old.shape[0], shares.shape[1])
        )
        return History(rows, sp.vstack([widened, shares], format="csr")[source])
