"""The command line between other programs: Parquet, JSON Lines, pipes and progress."""

import decimal
import json
import sys

import networkx as nx
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import nx_hypercom as hc
from nx_hypercom.cli.main import main
from nx_hypercom.io.formats import table_out

G = nx.ring_of_cliques(3, 5)


@pytest.fixture(autouse=True)
def edges(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    table = nx.to_pandas_edgelist(G)
    table.to_parquet("edges.parquet")
    return table


def test_a_folder_with_hive_partitions_and_decimals(edges, tmp_path):
    amounts = pa.array([decimal.Decimal(at + 1) / 4 for at in edges.index], pa.decimal128(9, 2))
    table = pa.table({"source": edges.source, "target": edges.target, "weight": amounts})
    pq.write_to_dataset(table, "parts", partition_cols=["source"])
    (tmp_path / "parts" / "_SUCCESS").touch()
    (tmp_path / "parts" / ".part.crc").write_text("x")
    found = hc.read_graph("parts")
    assert [found.edges[edge]["weight"] for edge in G.edges] == [(at + 1) / 4 for at in edges.index]
    assert found.size() == G.size()
    assert main(["fit", "parts", "--weight", "--nodes", "nodes.parquet"]) == 0
    assert pd.read_parquet("nodes.parquet").strength.sum() == 2 * found.size("weight")
    assert main(["fit", "parts", "--nodes", "parts/nodes.parquet"]) == 1


def test_ids_of_parquet_stay_exact(tmp_path):
    for name in ("source=007", "source=7", "source=a%2Fb"):
        (tmp_path / "parts" / name).mkdir(parents=True)
        pq.write_table(pa.table({"target": ["x"]}), f"parts/{name}/0.parquet")
    assert set(hc.read_graph("parts")) == {"007", "7", "a/b", "x"}
    large = [2**53 + 1, 2**53 + 3]
    pq.write_table(pa.table({"node": [1, 2, 3], "community": [*large, None]}), "groups.parquet")
    assert hc.read_communities("groups.parquet") == [[1], [2]]
    for ids, kind, back in ((large, 20, int), ([10**30 + 1, 10**30 + 2], 38, str)):
        ends = pa.array(ids, pa.decimal128(kind, 0))
        pq.write_table(pa.table({"source": ends[:1], "target": ends[1:]}), "one.parquet")
        assert set(hc.read_graph("one.parquet")) == set(map(back, ids))


def test_folders_that_are_refused(edges, tmp_path):
    (folder := tmp_path / "parts").mkdir()
    with pytest.raises(ValueError, match="holds no Parquet file"):
        hc.read_graph(folder)
    edges.to_parquet(folder / "0.parquet")
    edges.astype(str)[:0].to_parquet(folder / "1.parquet")
    assert hc.read_graph(folder).size() == G.size()
    edges.assign(weight=2).to_parquet(folder / "1.parquet")
    with pytest.raises(ValueError, match="the weight is missing"):
        hc.read_graph(folder)
    edges.astype(str).to_parquet(folder / "1.parquet")
    with pytest.raises(ValueError, match="columns of different types"):
        hc.read_graph(folder)
    edges.to_csv(folder / "2.csv")
    with pytest.raises(ValueError, match="2.csv is none"):
        hc.read_graph(folder)
    (folder / "_delta_log").mkdir()
    with pytest.raises(ValueError, match="Delta Lake"):
        hc.read_graph(folder)


def read_rows(path):
    if path.endswith(".parquet"):
        return pq.read_table(path).to_pylist()
    with open(path, encoding="utf-8") as lines:
        return list(map(json.loads, lines))


@pytest.mark.parametrize("ending", [".parquet", ".jsonl"])
def test_tables_keep_their_types_and_gaps(ending, tmp_path, monkeypatch):
    monkeypatch.setattr(table_out, "_CHUNK", 4)
    (tmp_path / "groups.txt").write_text("0 1 2 3 4\n5 6 7 8 9\n")
    files = ["--nodes", f"n{ending}", "--table", f"c{ending}", "-o", f"m{ending}"]
    assert main(["fit", "edges.parquet", "--communities", "groups.txt", *files]) == 0
    model = hc.fit_hyperbolic_communities(G, [range(5), range(5, 10)])
    assert read_rows(f"n{ending}") == model.to_node_records()
    assert [row["core"] for row in read_rows(f"c{ending}")] == [list(own.core) for own in model]
    members = [{"node": node, "community": at} for at, own in enumerate(model) for node in own]
    assert read_rows(f"m{ending}") == members


@pytest.mark.parametrize("ending", [".parquet", ".jsonl.gz"])
def test_a_generated_graph_is_read_back(ending):
    assert main(["generate", "-k", "2", "-o", f"g{ending}", "--truth", f"t{ending}"]) == 0
    drawn = hc.hygen_graph(2, seed=0)
    assert nx.utils.edges_equal(hc.read_graph(f"g{ending}").edges, drawn.edges)
    assert list(map(set, hc.read_communities(f"t{ending}"))) == drawn.graph["partition"]


def test_a_broken_json_line_is_named(tmp_path):
    (tmp_path / "e.jsonl").write_text('{"source": 1, "target": 2}\n\n[3, 4]\n')
    with pytest.raises(ValueError, match="line 3: each line must be a JSON object"):
        hc.read_graph("e.jsonl")


def test_a_table_without_rows_keeps_its_columns(tmp_path, capsys):
    (tmp_path / "b.txt").write_text("tea,milk,jam\njam,bread\n" * 10)
    assert main(["baskets", "b.txt", "--min-lift", "99", "--table", "t.parquet"]) == 0
    assert (len(rules := pd.read_parquet("t.parquet")), "lift" in rules) == (0, True)
    assert main(["fit", "--table", "t.parquet.gz"]) == 1
    assert "let --table end in .parquet" in capsys.readouterr().err


def test_what_parquet_and_json_cannot_hold():
    with pytest.warns(hc.FileWarning, match="'a' is written as text"):
        table_out.write_table({"a": [1, "x", None], "b": [(2**63,), (), (1,)]}, "t.parquet")
    assert pq.read_table("t.parquet").to_pydict() == {
        "a": ["1", "x", None],
        "b": [[2**63], [], [1]],
    }
    table_out.write_table({"x": [float("inf"), float("nan")]}, "t.jsonl")
    assert read_rows("t.jsonl") == [{"x": "inf"}, {"x": None}]


@pytest.mark.parametrize("flag", ["--nodes", "--csv", "-o"])
@pytest.mark.parametrize("ending", [".orc", ".feather", ".xlsx"])
def test_an_ending_that_is_not_written_is_refused(flag, ending, capsys):
    assert main(["fit", flag, f"out{ending}"]) == 1
    assert f"does not write {ending}" in capsys.readouterr().err


@pytest.mark.filterwarnings("default::nx_hypercom.FileWarning")
def test_a_pipe_has_plain_line_ends_and_names_changed_ids(edges, capfdbinary):
    ("@u" + edges.astype(str)).to_parquet("names.parquet")
    command = ["fit", "names.parquet", "--nodes", "-", "--quiet"]
    assert main(command) == 0
    out, err = capfdbinary.readouterr()
    assert (out[:5], out.count(b"\r"), out.count(b"\n'@u")) == (b"node,", 0, len(G))
    assert err.count(b"\n") == 1
    assert b"15 cell(s)" in err
    assert main([*command, "--no-formula-guard"]) == 0
    out, err = capfdbinary.readouterr()
    assert (out.count(b"\n@u"), err) == (len(G), b"")


def test_a_terminal_shows_each_step_unless_quiet(capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    command = ["fit", "edges.parquet", "--nodes", "nodes.csv"]
    assert main(command) == 0
    shown = capsys.readouterr().err
    assert all(f"{step}: 0 s\r" in shown for step in ("reading", "clustering", "writing"))
    assert "15 nodes" in shown
    assert main([*command, "-q"]) == 0
    assert capsys.readouterr().err == ""
