"""The package's imports point one way."""

import ast
from pathlib import Path

import networkx as nx

import nx_hypercom

ROOT = Path(nx_hypercom.__file__).parent


def imported(file):
    nodes = list(ast.walk(ast.parse(file.read_text())))
    plain = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    return plain + [node.module for node in nodes if isinstance(node, ast.ImportFrom)]


def test_folders_stand_on_each_other_without_cycles():
    uses = nx.DiGraph()
    for file in ROOT.glob("*/*.py"):
        for name in imported(file):
            top, folder, *_ = [*name.split("."), None]
            assert top not in ("igraph", "nx_hypercom_backends"), file
            if top == "nx_hypercom" and folder not in (None, file.parent.name):
                uses.add_edge(file.parent.name, folder)
    assert nx.is_directed_acyclic_graph(uses)
    assert (set(uses["runtime"]), set(uses["graph"])) == (set(), {"runtime", "tables"})
    assert set(uses["tables"]) == {"runtime"}
    # A result's plot() calls into plot/, which knows results only by their attributes.
    assert (set(uses.pred["io"]), set(uses["plot"])) == ({"cli"}, {"graph", "runtime"})
