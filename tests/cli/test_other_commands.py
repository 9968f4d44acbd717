import csv
import json
import shlex

import pytest

import nx_hypercom as hc
from nx_hypercom.cli.main import COMMANDS, build_parser, main
from support import run_python


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    graphs = hc.synfix_sequence(4, z_out=2, movers=0, seed=1)
    rows = [f"{u},{v},2024-0{t + 1}-20,f{u % 2}" for t, G in enumerate(graphs) for u, v in G.edges]
    (tmp_path / "events.csv").write_text("\n".join(["from,to,date,forum", *rows]))
    (tmp_path / "baskets.csv").write_text(
        "=tea,milk,sugar\n" * 30 + "nori,rice,wasabi\n" * 20 + "milk\n"
    )
    (tmp_path / "visits.csv").write_text(",rose,iris,lily\nbee,1,1,1\nfly,1,1,0\nant,1,0,0\n")


def printed(capsys, line):
    assert (
        main(
            [*shlex.split(line), "--json", "--plot", "p.png", "--save", "r.json", "--csv", "t.csv"]
        )
        == 0
    )
    facts = json.loads(capsys.readouterr().out)
    assert main(shlex.split(line)) == 0
    assert str(hc.load("r.json")).splitlines()[0] in capsys.readouterr().out
    return facts


def test_nested_reads_an_incidence_table_as_two_sides(capsys):
    facts = printed(capsys, "nested visits.csv -k 1")
    assert (facts["errors"], facts["subgraphs"][0]["step"]) == (0, [3, 2, 1])


def test_tensor(capsys):
    assert len(printed(capsys, "tensor events.csv -k 2 --missed-edge-cost 5")["slices"]) == 4
    layered = printed(
        capsys, "tensor events.csv --layers --columns from,to,forum -k 2 --centroid free"
    )
    assert (layered["error"], [row["slice"] for row in layered["slices"]]) == (0, ["f0", "f1"])


def test_timeline(capsys):
    assert [row["size"] for row in printed(capsys, "timeline events.csv")["periods"]] == [128] * 4
    assert [
        g["periods"]
        for g in printed(capsys, "timeline events.csv --group forum --every 1e9")["groups"]
    ] == [1, 1]


def test_dynamic(capsys):
    assert printed(capsys, "dynamic events.csv")["births"] == [[0, 1, 2, 3], [], [], []]
    assert printed(capsys, "dynamic visits.csv --graphs -k 1")["times"] == ["visits.csv"]


@pytest.mark.parametrize("method", ["leiden", "cliques", "fitness"])
def test_baskets_and_formulas_in_csv(capsys, method):
    facts = printed(capsys, f"baskets baskets.csv --item nori --method {method}")
    assert {row["item"] for row in facts["recommendations"]} == {"rice", "wasabi"}
    with open("t.csv", encoding="utf-8-sig") as table:
        cells = [cell for row in csv.reader(table) for cell in row]
    assert "'=tea" in cells
    assert not any(cell.startswith("=") for cell in cells)


def test_help_has_working_examples_and_loads_no_numba():
    for module in COMMANDS:
        for example in module.EXAMPLES.splitlines():
            assert build_parser().parse_args(shlex.split(example)[1:]).run is module.run
    done = run_python(
        """
        import contextlib, sys
        from nx_hypercom.cli.main import main
        for arguments in (["--version"], ["--help"], ["fit", "--help"]):
            with contextlib.suppress(SystemExit):
                main(arguments)
        assert not {"numba", "numpy", "networkx"} & set(sys.modules)
        """
    )
    assert done.stdout.startswith(f"nx-hypercom {hc.__version__}\n")
    assert "examples:" in done.stdout


def test_a_wrong_option_is_one_line(capsys):
    with pytest.raises(SystemExit, match="2"):
        main(["fit", "--shape", "round"])
    assert capsys.readouterr().err.count("\n") == 1
