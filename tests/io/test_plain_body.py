import io

from hypothesis import given, settings
from hypothesis import strategies as st

from nx_hypercom.io.plain_body import plain_columns
from nx_hypercom.io.rows import split_rows
from nx_hypercom.io.text import read_text

CELLS = st.sampled_from(
    ["7", "12", "007", "ann", "bo cy"] * 6 + ["", " x", "x\t", "#", '"q"', "//"]
)


@settings(max_examples=300)
@given(st.lists(st.lists(CELLS, min_size=2, max_size=2), max_size=3), st.sampled_from(" \t,|"))
def test_the_quick_way_reads_what_the_careful_one_does(rows, delimiter):
    text = read_text(io.StringIO("\n".join(map(delimiter.join, [["1", "2"], *rows]))), None)
    columns = plain_columns(text, delimiter, 1)
    if all(cell in ("7", "ann") for row in rows for cell in row):
        assert columns is not None
    if columns is not None:
        quick = [list(map(str, row)) for row in zip(*columns, strict=True)]
        assert quick == [cells for _, cells in split_rows(text, delimiter)]
