"""The package's imports point one way, and its folders keep to each other's public names."""

import ast
import re
from collections import Counter, defaultdict
from pathlib import Path

import networkx as nx

import nx_hypercom
import nx_hypercom_backends

ROOT = Path(nx_hypercom.__file__).parent


FILES = sorted(ROOT.glob("*/**/*.py"))
BACKENDS = sorted(Path(nx_hypercom_backends.__file__).parent.rglob("*.py"))
GROUND_FLOOR = {"runtime": set(), "tables": {"runtime"}, "graph": {"runtime", "tables"}}


def folder_of(file):
    return file.relative_to(ROOT).parts[0] if file in FILES else "backends"


def nodes_of(file):
    return list(ast.walk(ast.parse(file.read_text("utf-8"))))


def imported(file):
    """What a file imports when it runs, so not just for type checkers."""
    nodes = nodes_of(file)
    guards = [n for n in nodes if isinstance(n, ast.If) and ast.unparse(n.test) == "TYPE_CHECKING"]
    nodes = set(nodes) - {node for guard in guards for node in guard.body}
    plain = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    return plain + [node.module for node in nodes if isinstance(node, ast.ImportFrom)]


def test_folders_stand_on_each_other_without_cycles():
    uses = nx.DiGraph()
    for file in FILES:
        for name in imported(file):
            top, folder, *_ = [*name.split("."), None]
            assert top not in ("igraph", "nx_hypercom_backends"), file
            if top == "nx_hypercom" and folder not in (None, folder_of(file)):
                uses.add_edge(folder_of(file), folder)
    assert nx.is_directed_acyclic_graph(uses)
    assert {folder: set(uses[folder]) for folder in GROUND_FLOOR} == GROUND_FLOOR
    assert set(uses["coding"]) <= set(GROUND_FLOOR)
    assert set(uses.pred["io"]) == {"cli"}


def name_defined_by(node):
    if isinstance(node, ast.FunctionDef | ast.ClassDef):
        return node.name
    if isinstance(node, ast.Name | ast.Attribute) and isinstance(node.ctx, ast.Store):
        return getattr(node, "id", None) or node.attr
    return None


def test_no_folder_reads_another_s_private_members():
    owners, reads = defaultdict(set), []
    for file in FILES + BACKENDS:
        for node in nodes_of(file):
            for inner in ast.walk(node) if isinstance(node, ast.ClassDef) else ():
                owners[name_defined_by(inner)].add(folder_of(file))
            if isinstance(node, ast.Attribute) and ast.unparse(node.value) not in ("self", "cls"):
                reads.append((node.attr, file))
            if isinstance(node, ast.ImportFrom) and node.module.startswith("nx_hypercom"):
                assert not any(re.match(r"_[^_]", alias.name) for alias in node.names), file
    private = [(name, file) for name, file in reads if re.match(r"_[^_]", name) and owners[name]]
    assert len(private) > 5  # within a folder they are read, so the search does see them
    assert [
        (name, file.name) for name, file in private if folder_of(file) not in owners[name]
    ] == []


def test_no_two_classes_share_a_name():
    names = Counter(n.name for f in FILES for n in nodes_of(f) if isinstance(n, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []
