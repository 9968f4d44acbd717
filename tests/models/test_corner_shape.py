from itertools import combinations, product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_hypercom as hc
from nx_hypercom.models import corner_area
from twins import corner as twin

bends = st.sampled_from(twin.BENDS).map(float)


@st.composite
def sides(draw, least=-1, most=40):
    """The members, γ and H."""
    n = draw(st.integers(1, most))
    gamma = draw(st.integers(least, n - 1))
    return n, gamma, draw(st.integers(-1, gamma))


def test_the_bends_are_those_of_the_manual():
    assert list(corner_area.BENDS) == twin.BENDS


@given(sides(least=0), bends)
def test_a_shape_holds_the_pairs_of_its_formula(side, bend):
    shape, n = hc.CornerShape(*side, bend), side[0]
    pairs = [pair for pair in combinations(range(n), 2) if twin.in_area(*side, bend, *pair)]
    assert [pair for pair in combinations(range(n), 2) if shape.contains(*pair[::-1])] == pairs
    assert shape.degrees().tolist() == [sum(i in pair for pair in pairs) for i in range(n)]
    assert (shape.area, shape.is_block) == (len(pairs), len(pairs) == n * (n - 1) // 2)
    assert shape.canonical().degrees().tolist() == shape.degrees().tolist()


@given(sides(most=14), sides(most=14), bends)
def test_a_two_sided_shape_holds_the_cells_of_its_formula(rows, columns, bend):
    numbers = rows[0], columns[0], rows[2], columns[2], bend, rows[1], columns[1]
    shape, cells = (
        hc.TwoSidedCornerShape(*numbers),
        list(product(range(rows[0]), range(columns[0]))),
    )
    area = np.reshape([twin.in_two_sided_area(*numbers, *cell) for cell in cells], numbers[:2])
    assert [shape.contains(*cell) for cell in cells] == area.ravel().tolist()
    assert shape.row_degrees().tolist() == area.sum(axis=1).tolist()
    assert shape.column_degrees().tolist() == area.sum(axis=0).tolist()
    assert (shape.area, shape.is_block) == (area.sum(), area.all())
    assert area[: shape.row_core_size, : shape.column_core_size].all()
    assert (shape.row_core_size, shape.column_core_size) == (rows[1] + 1, columns[1] + 1)


@given(sides(least=0, most=3000), st.integers(0, corner_area.LAST_BEND))
def test_the_three_counts_of_a_flank(side, bend):
    n, gamma, height = side
    flank = corner_area.find_flank(gamma, height, gamma, n - 1, bend)
    ends = [
        twin.row_end(gamma, height, twin.BENDS[bend], gamma, n - 1, i) for i in range(gamma + 1)
    ]
    cells, rows = sum(ends) - gamma * len(ends), gamma - height
    assert corner_area.count_flank(flank) == cells
    assert cells - rows - (n - gamma) <= corner_area.count_flank_at_least(flank) <= cells
    assert cells - 1e-6 <= corner_area.estimate_flank(flank) <= cells + rows + (n - gamma)


@pytest.mark.parametrize("bend", [2.0**-20, 0.75, 8.0])
def test_the_largest_community_does_not_overflow(bend):
    n, gamma = 2**31 - 2, 2**30
    shape = hc.CornerShape(n, gamma, 5, bend)
    for i in (6, 1000, gamma // 2, gamma - 1):
        end = twin.row_end(gamma, 5, bend, gamma, n - 1, i)
        assert (shape.contains(i, end), shape.contains(i, end + 1)) == (True, False)


def test_a_hyperbola_is_the_corner_shape_with_its_bend():
    hyperbola = hc.HyperbolicShape(101, 20, 0)
    assert hyperbola.bend == 0.25
    assert hc.CornerShape.nearest(101, 20, 0) == hc.CornerShape(101, 20, 0, 0.25)
    assert hc.CornerShape(101, 20, 0, 0.25).reach().tolist() == hyperbola.reach().tolist()
    assert hc.CornerShape.nearest(10, 14.2, -3, 0.8) == hc.CornerShape(10, 9, -1, 0.75)


@pytest.mark.parametrize(
    ("make", "numbers", "message"),
    [
        (hc.CornerShape, (10, 10, 0), "gamma must be below n"),
        (hc.CornerShape, (10, 4, 5), "height must be at most gamma"),
        (hc.CornerShape, (10, 4, -2), "height must be at least -1"),
        (hc.CornerShape, (10, 4, 0, 0.1), "not 0.1; the nearest is 0.09375"),
        (hc.CornerShape, (10, 4, 0, -1), "bend must be a finite number of at least 0"),
        (hc.TwoSidedCornerShape, (5, 6, 2, 0, 0, 1, 3), "row_gamma must be between 2 and 4"),
        (hc.TwoSidedCornerShape, (5, 6, 0, 0, 0, 1, 6), "column_gamma must be between 0 and 5"),
        (hc.TwoSidedCornerShape, (5, 0, 0, -1, 0, 1, -1), "n_columns must be at least 1"),
    ],
)
def test_impossible_shapes(make, numbers, message):
    with pytest.raises(ValueError, match=message):
        make(*numbers)
