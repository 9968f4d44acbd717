import gzip
import json
import shlex
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pandas as pd
import pytest

import nx_hypercom as hc
from nx_hypercom.cli.main import main


@pytest.fixture
def files(tmp_path, monkeypatch, karate):
    monkeypatch.chdir(tmp_path)
    edges = "# Nodes: 34\n" + "".join(f"{u}\t{v}\r\n{v}\t{u}\r\n" for u, v in karate.edges)
    (tmp_path / "edges.txt.gz").write_bytes(gzip.compress(edges.encode()))
    clubs = hc.fit_hyperbolic_communities(karate, "club")
    (tmp_path / "lines.txt").write_text("\n".join("\t".join(map(str, c)) for c in clubs))
    labels = nx.get_node_attributes(karate, "club")
    (tmp_path / "labels.csv").write_text("".join(f"{u},{club}\n" for u, club in labels.items()))
    (tmp_path / "stranger.txt").write_text("1 2 99\n")
    return tmp_path


def test_module_fits_the_karate_clubs():
    done = subprocess.run(
        [sys.executable, "-m", "nx_hypercom", "fit"], capture_output=True, text=True
    )
    assert done.returncode == 0
    assert done.stderr == "the model ignores edge weights (--weight uses them)\n"
    assert "-49.731  0, 1, 2, 3, 7" in done.stdout


@pytest.mark.parametrize("communities", ["lines.txt", "labels.csv"])
def test_files_in_and_out(files, capsys, communities):
    outputs = ["--json", "--plot", "p.png", "--save", "m.json", "--csv", "t.csv"]
    assert main(["fit", "edges.txt.gz", "--communities", communities, *outputs]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["communities"][0]["core"] == [0, 1, 2, 3, 7]
    assert printed["log_likelihood"] == hc.load("m.json").log_likelihood
    assert (files / "p.png").read_bytes().startswith(b"\x89PNG")
    assert len((files / "t.csv").read_text().splitlines()) == 3


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("nowhere.txt --communities lines.txt", "nowhere.txt: No such file"),
        ("edges.txt.gz --communities stranger.txt", "stranger.txt: node 99 is not in the graph"),
        ("--communities lines.txt", "needs the GRAPH"),
        ("--plot missing/p.png", "folder that exists"),
        ("--plot p.docx", "must end in"),
        ("edges.txt.gz --communities lines.txt --single-community", "does not go with"),
        ("--draw-network n.png --draw-color hyperbolic_core_probability", "--ranking likelihood"),
        ("edges.txt.gz --communities lines.txt --save lines.txt", "would overwrite"),
    ],
)
def test_an_error_is_one_line(files, capsys, arguments, message):
    assert main(["fit", *arguments.split()]) == 1
    printed = capsys.readouterr()
    assert message in printed.err
    assert (printed.out, printed.err.count("\n")) == ("", 1)


def test_without_communities_leiden_clusters_first(files, capsys, karate):
    assert main(["fit", "edges.txt.gz", "--json"]) == 0
    found = [c["core"] + c["tail"] for c in json.loads(capsys.readouterr().out)["communities"]]
    assert nx.community.modularity(karate, found, weight=None) == pytest.approx(0.4198, abs=1e-4)


def test_the_whole_graph_is_fitted_as_a_single_community(files, capsys, karate):
    assert main(["fit", "edges.txt.gz", "--single-community", "--json"]) == 0
    (found,) = json.loads(capsys.readouterr().out)["communities"]
    assert set(found["core"]) == set(hc.fit_hyperbolic_communities(karate)[0].core)
    assert len(found["core"] + found["tail"]) == 34


def test_generate_then_fit_and_test(files, capsys):
    assert (
        main(
            shlex.split("generate -k 3 --density-in 0.6 --density-out 0 -o g.txt.gz --truth t.txt")
        )
        == 0
    )
    drawn = hc.hygen_graph(3, density_in=0.6, density_out=0, seed=0)
    assert nx.number_of_isolates(drawn)
    assert hc.read_graph("g.txt.gz").adj == drawn.adj
    capsys.readouterr()
    assert (
        main(
            shlex.split("fit g.txt.gz --communities t.txt --test --samples 19 --json --save m.json")
        )
        == 0
    )
    rows = json.loads(capsys.readouterr().out)["communities"]
    assert [(c["p_value"], c["evidence_bits"] > 100) for c in rows] == [(0.05, True)] * 3
    assert main(shlex.split("generate --like m.json --method degrees -o twin.txt")) == 0
    assert nx.degree_histogram(hc.read_graph("twin.txt")) == nx.degree_histogram(drawn)
    capsys.readouterr()
    assert main(shlex.split("generate --like m.json -k 6")) == 0
    assert capsys.readouterr().out.startswith(f"# Nodes: {2 * len(drawn)} ")


@pytest.mark.parametrize("method", ["likelihood", "hycom"])
def test_detect_writes_communities_that_fit_reads(files, capsys, method):
    assert main(["detect", "edges.txt.gz", "--method", method, "--json", "-o", "found.txt"]) == 0
    printed = json.loads(capsys.readouterr().out)
    model = hc.fit_hyperbolic_communities(
        hc.read_graph("edges.txt.gz"), hc.read_communities("found.txt")
    )
    assert len(model) > 1
    assert printed["description_length"] == model.description_length


def test_detect_with_overlap_and_nobody_left_out(files, capsys):
    nx.write_edgelist(hc.hygen_graph(4, size=100, overlap=0.3, seed=1), "shared.txt", data=False)
    assert main(["detect", "shared.txt", "--overlap", "--assign-all", "--seed", "1", "--json"]) == 0
    printed = json.loads(capsys.readouterr().out)
    assert printed["left_out"] == 0
    assert sum(row["size"] for row in printed["communities"]) > 1.2 * len(
        hc.read_graph("shared.txt")
    )


@pytest.mark.parametrize("command", ["fit", "detect"])
def test_node_table_graph_file_and_report(files, command):
    outputs = shlex.split("--nodes n.csv -o g.gexf --report r.html --save m.json")
    assert main([command, "edges.txt.gz", *outputs]) == 0
    model, written = hc.load("m.json"), nx.read_gexf("g.gexf", node_type=int)
    assert nx.get_node_attributes(written, "hyperbolic_community") == model.membership
    assert pd.read_csv("n.csv").node.tolist() == model.to_node_frame().node.tolist()
    assert "34 nodes and 78 edges" in (files / "r.html").read_text("utf-8")


def test_a_generated_graph_file_has_the_edges_of_the_edge_list_and_the_truth(files):
    assert main(shlex.split("generate -k 3 -o g.graphml")) == 0
    assert main(shlex.split("generate -k 3 -o g.txt --truth t.txt")) == 0
    G = hc.read_graph("g.graphml")
    assert G.adj == hc.read_graph("g.txt").adj
    truth = {u: at for at, group in enumerate(hc.read_communities("t.txt")) for u in group}
    assert dict(G.nodes(data="community")) == dict(G.nodes(data="hyperbolic_community")) == truth


def test_a_long_table_is_cut_unless_all_is_asked_for(files, capsys):
    (files / "many.txt").write_text("0 1 2 3 4 5\n" + "".join(f"{u}\n" for u in range(6, 34)))
    command = shlex.split("fit edges.txt.gz --communities many.txt --layout lines")
    assert main(command) == 0
    assert capsys.readouterr().out.endswith("... and 28 more of 1 node; --all lists them\n")
    assert main([*command, "--all"]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 4 + 29  # one core lies on the bound


def test_the_kind_of_graph_reaches_the_clustering_and_the_fit(tmp_path, capsys):
    edges = list(nx.gnp_random_graph(24, 0.4, seed=1).edges)
    heavy = [(u, v, 20 if u // 12 == v // 12 else 1) for u, v in edges]
    weighted, repeated, saved = (str(tmp_path / name) for name in ("w.csv", "r.csv", "m.json"))
    Path(weighted).write_text(
        "source,target,weight\n" + "".join(f"{u},{v},{w}\n" for u, v, w in heavy)
    )
    Path(repeated).write_text("".join(f"{u},{v}\n" * w for u, v, w in heavy))

    def model_of(*arguments):
        assert main(["fit", *arguments, "--save", saved]) == 0
        return hc.load(saved)

    model = model_of(weighted, "--weight")
    assert sorted(map(sorted, model)) == [list(range(12)), list(range(12, 24))]
    assert model_of("--weight", weighted) == model_of(repeated, "--weight", "count") == model
    assert "ignores" not in capsys.readouterr().err
    assert model_of(weighted) != model
    assert "ignores edge weights (--weight uses them)" in capsys.readouterr().err
    assert model_of(weighted, "--directed", "--weight", "weight", "--test").directed
    assert main(["fit", repeated, "--weight"]) == 1
    assert "--weight count" in capsys.readouterr().err
    Path(repeated).write_text("".join(f"plant{u},bee{v}\n" for u, v in edges))
    assert all(node.startswith("plant") for node in model_of(repeated, "--bipartite").rows)
