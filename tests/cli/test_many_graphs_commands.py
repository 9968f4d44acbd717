import json

import networkx as nx
import pandas as pd
import pytest

import nx_hypercom as hc
from nx_hypercom.cli.main import main

FILES = " ".join(f"s{at}.txt" for at in range(10))


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for at in range(10):
        core = range(5) if at < 5 else range(10, 15)
        G = nx.Graph((u, v) for u in core for v in range(30) if u != v)
        nx.write_edgelist(G, f"s{at}.txt", data=False)
    rows = [f"s{at},{'young' if at < 5 else 'old'}\n" for at in range(10)]
    (tmp_path / "ages.csv").write_text("subject,age\n" + "".join(rows[::-1]))


@pytest.fixture
def run(capsys):
    def run(line):
        assert main([*line.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


@pytest.mark.parametrize("groups", ["ages.csv", ",".join(["young"] * 5 + ["old"] * 5)])
def test_compare_reads_groups_and_writes_its_files(run, groups, tmp_path):
    files = "--save c.json --csv c.csv --plot c.png --report c.html"
    found = run(f"compare {FILES} --groups {groups} {files}")
    assert found["groups"] == ["young"] * 5 + ["old"] * 5
    assert found["p_value"] == hc.load("c.json").p_value < 0.02
    table = pd.read_csv("c.csv")
    assert set(table.node[table.frequency_old == 1]) == set(range(10, 15))
    assert all((tmp_path / name).stat().st_size for name in ("c.png", "c.html"))


def test_compare_takes_communities_and_names_a_missing_group(run, capsys, tmp_path):
    (tmp_path / "groups.txt").write_text("0 20 21 22 23\n")
    found = run("compare s0.txt s1.txt --communities groups.txt --layout lines")
    assert [row["node"] for row in found["nodes"] if row["consensus"]] == [0]
    (tmp_path / "ages.csv").write_text("s0,young\ns1,old\n")
    assert main(["compare", *FILES.split(), "--groups", "ages.csv"]) == 1
    assert "must give s2.txt one group" in capsys.readouterr().err


def test_timeline_writes_the_changes_of_the_members(run, tmp_path):
    found = run(f"timeline {FILES} --graphs --transitions t.csv --plot-members m.png")
    assert found["change_points"] == ["s5.txt"]
    assert pd.read_csv("t.csv").n_entered.tolist() == [0] * 4 + [5] + [0] * 4
    assert (tmp_path / "m.png").stat().st_size
    (group,) = run("timeline s0.txt s1.txt --graphs --dynamic")["groups"]
    assert (group["fitted"], group["change_points"]) == (2, [])


def test_against_implies_the_test(run):
    found = run("fit s0.txt --single-community --against degrees --samples 19")
    assert (found["against"], found["communities"][0]["has_power"]) == ("degrees", False)
