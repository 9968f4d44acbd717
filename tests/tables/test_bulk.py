"""The quick way through a table reads what the careful one does, or declines."""

import io

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

import nx_hypercom as hc
from nx_hypercom.tables import delimited
from nx_hypercom.tables.bulk import parse_quickly
from nx_hypercom.tables.cells import label_of
from nx_hypercom.tables.rows import split_rows
from nx_hypercom.tables.text import decoded

PLAIN = ["7", "12", "007", "ann", "Zoë", '"bo cy"']
ODD = [
    "",
    " x",
    "x\t",
    "#",
    "//",
    '"q""r"',
    '""',
    '" a,b "',
    'a"b',
    '"a"b',
    '"',
    "7.0",
    "x\u2003",
    "a b",
    "{}",
    "#a",
]
rows = st.lists(st.lists(st.sampled_from(PLAIN * 6 + ODD), min_size=1, max_size=3), max_size=4)


@settings(max_examples=1500)
@given(rows, st.sampled_from(" \t,|"))
def test_quick_and_careful_agree(rows, delimiter):
    text = decoded("t", "\n".join(map(delimiter.join, [["1", "2"], *rows])))
    columns = parse_quickly(text.content, delimiter, 2)
    if all(len(row) <= 2 and set(row) <= set(PLAIN) for row in rows):
        assert columns is not None
    if columns is not None:
        quick = {
            (row, at): cell
            for at, column in enumerate(columns)
            for row, cell in zip(column.rows.tolist(), column.tolist(), strict=True)
        }
        assert quick == {
            (row, at): label_of(cell)
            for row, (_, cells) in enumerate(split_rows(text, delimiter))
            for at, cell in enumerate(cells)
            if cell
        }


def test_many_long_names_give_one_graph_both_ways(monkeypatch):
    ends = np.random.default_rng(1).integers(3000, size=(6000, 3)).tolist()
    content = "from,to,weight\n" + "".join(
        f"{'n' * (u % 40)}{u},{'n' * (v % 40)}{v},{w}.5\n" for u, v, w in ends
    )
    found = []
    for limit in (0, 10**9):
        monkeypatch.setattr(delimited, "_LARGE", limit)
        G = hc.read_graph(io.StringIO(content), directed=True)
        found.append((list(G), list(G.edges(data="weight"))))
    assert found[0] == found[1]
