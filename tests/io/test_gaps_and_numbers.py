"""Missing cells, stray cells and grouped digits."""

import io
import warnings

import numpy as np
import pandas as pd
import pytest

import nx_hypercom as hc
from nx_hypercom.cli.main import main
from nx_hypercom.tables import rows

pytestmark = pytest.mark.filterwarnings("error::nx_hypercom.FileWarning")


def read(text, reader=hc.read_graph, **options):
    return reader(io.StringIO(text), **options)


@pytest.mark.parametrize(
    "text",
    [
        '"from","to","weight"\n"a","b",1\nNA,"b",2\n"b","c",3\n',
        '"from" "to" "weight"\n"a" "b" 1\n"c" NA 2\n"b" "c" 3\n',
        "from,to,weight\na,b,1\na,#N/A,2\nb,c,3\n",
        "from\tto\tweight\na\tb\t1\n\\N\tc\t2\nb\tc\t3\n",
        "from,to,weight\na,b,1\n,b,2\nb,c,3\n",
        "from,to,weight\na,b,1\na,z,NA\nb,c,3\n",
    ],
)
def test_a_gap_is_an_error_unless_its_row_may_be_skipped(text):
    with pytest.raises(ValueError, match="line 3.*missing='skip'"):
        read(text)
    with pytest.warns(hc.FileWarning, match="left out 1 row"):
        G = read(text, missing="skip")
    assert (list(G), list(G.edges(data="weight"))) == (
        ["a", "b", "c"],
        [("a", "b", 1), ("b", "c", 3)],
    )


def test_na_is_a_name_only_where_it_may_be_one():
    with pytest.raises(ValueError, match="or NA"):
        read("1,2\n2,3\n3,NA\n4,5\n")
    for name in ("NA", "NULL"):
        with pytest.warns(hc.FileWarning, match=f"{name} in column 'to' is read as a name"):
            assert name in read(f"from,to\nZA,{name}\nZA,BW\n")
    both = '"from","to"\n"ZA","NA"\n"a,NA,b","BW"\n"ZA",NA\n'
    with pytest.warns(hc.FileWarning, match="left out 1 row"):
        assert list(read(both, missing="skip").edges) == [("ZA", "NA"), ("a,NA,b", "BW")]
    assert "NA" in hc.read_graph(pd.DataFrame({"from": ["ZA"], "to": ["NA"]}), missing="skip")


def test_every_reader_skips_rows_and_names_the_right_line_afterwards():
    log = "time,source,target\n1,a,b\n2,a,\n3,b,c\n"
    groups = '"node","community"\n"a","x"\nNA,"x"\n"b","y"\n"c","x"\n'
    orders = "order,item\n1,tea\n1,\n2,jam\n1,milk\n"
    for reader, text, expected in (
        (hc.read_events, log, [("a", "b", 1), ("b", "c", 3)]),
        (hc.read_triples, log.replace("time", "layer"), [("a", "b", 1), ("b", "c", 3)]),
        (hc.read_communities, groups, [["a", "c"], ["b"]]),
        (hc.read_baskets, orders, [["tea", "milk"], ["jam"]]),
    ):
        with pytest.raises(ValueError, match="line 3.*missing="):
            read(text, reader)
        with pytest.warns(hc.FileWarning) as said:
            assert read(text, reader, missing="skip") == expected
        assert any("left out 1 row" in str(each.message) for each in said)
    with (
        pytest.warns(hc.FileWarning),
        pytest.raises(ValueError, match="line 5.*'x' is not a finite"),
    ):
        read("from,to,weight\na,,1\na,b,1\nb,c,2\nc,d,x\n", missing="skip")
    with pytest.raises(ValueError, match="every row has a gap"):
        read("from,to,weight\na,,1\n,b,1\n", missing="skip")
    with pytest.raises(ValueError, match="missing must be one of"):
        read(log, missing="drop")


def test_a_frame_with_gaps():
    frame = pd.DataFrame({"source": [1, 2, np.nan], "target": [2, 3, 9], "weight": [1, 2, 3]})
    with pytest.warns(hc.FileWarning, match="left out 1 row"):
        assert list(hc.read_graph(frame, missing="skip").edges) == [(1, 2), (2, 3)]


def weigh(cells, separator=";", **options):
    lines = [separator.join([f"a{at}", f"b{at}", f'"{cell}"']) for at, cell in enumerate(cells)]
    text = "\n".join([separator.join(["source", "target", "weight"]), *lines])
    return [weight for *_, weight in read(text, **options).edges(data="weight")]


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ([" 5,020,000 ", "1,500", "950"], [5_020_000, 1500, 950]),
        (["1.234,5", "1.500", "0,25"], [1234.5, 1500, 0.25]),
        (["1,234.5", "0.125"], [1234.5, 0.125]),
        (["1 500", "2\u00a0000,5", "3\u202f000"], [1500, 2000.5, 3000]),
        (["1'500", "2’000.5"], [1500, 2000.5]),
        (["1,500", "2"], [1.5, 2]),
        (["1.500", "2.250"], [1.5, 2.25]),
    ],
)
def test_digits_that_can_be_read_in_one_way(cells, expected):
    assert weigh(cells) == expected


@pytest.mark.parametrize(("mark", "other", "separator"), [(",", ".", ","), (".", ",", ";")])
def test_digits_that_can_be_read_in_two_ways(mark, other, separator):
    cells = [f"1{mark}500", "12"]
    with pytest.raises(ValueError, match="thousands="):
        weigh(cells, separator)
    assert weigh(cells, separator, thousands=mark) == [1500, 12]
    assert weigh(cells, separator, thousands=other) == [1.5, 12]
    with pytest.raises(ValueError, match="not a finite number"):
        weigh([f"1{mark}5"], separator, thousands=mark)


def test_named_columns_ignore_a_stray_cell():
    text = (
        "site,plant,insect,,\nA,clover,bee,,\nA,flax,bee,,\nB,flax,fly,check id,\nB,sage,moth,,\n"
    )
    with pytest.raises(ValueError, match="line 4.*columns="):
        read(text)
    with pytest.warns(hc.FileWarning, match="1 row.*line 4"):
        assert read(text, columns=("plant", "insect")).size() == 4
    with pytest.warns(hc.FileWarning, match="line 2; a name that holds the separator"):
        read("from,to\nNg, A.,bo\nbo,cy\n", columns=("from", "to"))


def test_layers_are_not_taken_for_the_ends():
    lines = "1,1,1,2\n1,1,1,3\n1,2,1,3\n2,4,2,5\n2,5,2,6\n"
    with pytest.warns(hc.FileWarning, match="left out column"):
        assert len(read(f"layer_from,node_from,layer_to,node_to\n{lines}")) == 6
    with pytest.raises(ValueError, match="columns="):
        read("1 1 2 1\n1 1 3 1\n2 1 3 1\n4 2 5 2\n5 2 6 2\n")


def test_a_long_line_is_refused(monkeypatch):
    with pytest.raises(ValueError, match="a dict as Python prints it"):
        read(str({"data": [], "elements": {"nodes": [{"data": {"id": 1}}]}}))
    monkeypatch.setattr(rows, "MAX_LINE", 20)
    with pytest.raises(ValueError, match="line 2: a row of a table may have at most 20"):
        read(f"a b\nc {'d' * 20}\n")


def test_the_command_has_both_options(tmp_path):
    warnings.simplefilter("default")
    (edges := tmp_path / "e.csv").write_text('from,to,weight\na,b,"1,500"\nb,,1\nb,c,2\n')
    command = ["fit", str(edges), "--weight", "--nodes", str(tmp_path / "n.csv")]
    assert main([*command, "--missing", "skip"]) == main([*command, "--thousands", ","]) == 1
    assert main([*command, "--missing", "skip", "--thousands", ","]) == 0
    assert pd.read_csv(tmp_path / "n.csv").strength.max() == 1502
