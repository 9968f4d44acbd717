import math
from types import SimpleNamespace

import numpy as np
import pytest

import nx_hypercom as hc
from nx_hypercom.tensor.patterns import Cells, Hyperbola, Rectangle
from twins import description as twin

AXES = SimpleNamespace(rows=range(20), shape=(20, 20), n_cells=380)


@pytest.mark.parametrize(
    ("pattern", "bits"),
    [
        (Rectangle(np.arange(3), np.arange(5)), twin.region(3, 20) + twin.region(5, 20)),
        (Cells(np.arange(7)), twin.region(7, 380)),
        (
            Hyperbola(np.arange(10), hc.HyperbolicShape(10, 3, 1)),
            twin.universal(10) + math.log2(3 * math.comb(20, 10)) + twin.shape(10, 3, 1),
        ),
    ],
)
def test_a_centroid_pays_for_all_that_names_its_cells(pattern, bits):
    assert pattern.cost(AXES) / math.log(2) == pytest.approx(bits)
