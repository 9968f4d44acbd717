import json

import networkx as nx
import pandas as pd
import pytest

import nx_hypercom as hc
from nx_hypercom.cli.main import main


@pytest.fixture(autouse=True)
def _files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    G = nx.ring_of_cliques(8, 6)
    nx.write_edgelist(G, "edges.txt", data=False)
    rows = [f"{u},{v},{1 if u // 6 == v // 6 else -2}\n" for u, v in G.edges]
    (tmp_path / "signed.csv").write_text("source,target,weight\n" + "".join(rows))


@pytest.fixture
def run(capsys):
    def run(line):
        assert main([*line.split(), "--json"]) == 0
        return json.loads(capsys.readouterr().out)

    return run


def test_the_tree_and_its_files(run, tmp_path):
    files = "--save t.json --nodes n.csv --plot t.png --report t.html -o t.gexf"
    printed, tree = run(f"hierarchy edges.txt --max-size 3 {files}"), hc.load("t.json")
    assert (printed["best"], printed["levels"]) == (tree.best, tree.to_records())
    assert printed["levels"][-1]["largest"] == 3
    assert pd.read_csv("n.csv").to_dict("records") == tree.to_node_records()
    assert "hyperbolic_level_1" in nx.read_gexf("t.gexf").nodes["0"]
    assert "Levels of communities" in (tmp_path / "t.html").read_text("utf-8")
    assert (tmp_path / "t.png").read_bytes().startswith(b"\x89PNG")


def test_one_cut_or_one_level(run):
    assert len(run("hierarchy edges.txt -k 5 -o five.txt --test")["communities"]) == 5
    assert len(hc.read_communities("five.txt")) == 5
    found = run("hierarchy edges.txt --communities five.txt --max-size 6 --level -1")
    assert [row["size"] for row in found["communities"]] == [6] * 8


def test_leiden_s_options_of_fit(run):
    assert len(run("fit edges.txt")["communities"]) == 8
    assert len(run("fit edges.txt --resolution 0.1")["communities"]) < 8
    assert max(row["size"] for row in run("fit --max-size 4")["communities"]) == 4


def test_negative_weights(run):
    assert run("fit signed.csv --negative drop")["n_edges"] == 120
    assert run("detect signed.csv --negative absolute")["n_edges"] == 128
    assert run("hierarchy signed.csv --negative signed")["levels"][0]["communities"] == 8


def test_detection_points_to_the_cut(capsys):
    assert main(["detect", "edges.txt", "-k", "2"]) == 0
    assert (
        "6 were dropped.\nTo divide the whole graph, run 'hierarchy -k 2'"
        in capsys.readouterr().out
    )


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("hierarchy edges.txt -k 49", "k must be from 1 to 48"),
        ("hierarchy edges.txt --level 12", "--level must be from 0 to"),
        ("hierarchy edges.txt --test", "--test is for one level"),
        ("hierarchy edges.txt -o groups.txt", "add -k or --level"),
        ("hierarchy edges.txt -k 2 --max-size 3", "does not go with -k"),
        ("fit edges.txt --single-community --resolution 2", "are for Leiden's communities"),
        ("fit signed.csv --weight", "--negative drop"),
    ],
)
def test_errors(line, message, capsys):
    assert main(line.split()) == 1
    assert message in capsys.readouterr().err
