"""The package's imports point one way, and its folders keep to each other's public names."""

import ast
import re
from collections import Counter, defaultdict
from pathlib import Path

import networkx as nx

import nx_hypercom
import nx_hypercom_backends

ROOT = Path(nx_hypercom.__file__).parent
BACKEND_ROOT = Path(nx_hypercom_backends.__file__).parent
FILES = sorted(ROOT.glob("*/**/*.py"))
BACKENDS = sorted(BACKEND_ROOT.rglob("*.py"))
GROUND_FLOOR = ["utils", "runtime", "containers", "tables", "graph", "nulls", "models", "inputs"]


def folder_of(file):
    return file.relative_to(ROOT).parts[0] if file in FILES else "backends"


def nodes_of(file):
    return list(ast.walk(ast.parse(file.read_text("utf-8"))))


def module_of(file):
    root = ROOT if file in FILES else BACKEND_ROOT
    return ".".join(file.relative_to(root.parent).with_suffix("").parts).removesuffix(".__init__")


def imported(file):
    """All that a file imports, also within functions and for type checkers."""
    for node in nodes_of(file):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield node.module
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


USES = nx.DiGraph((module_of(file), name) for file in FILES for name in imported(file))
OWN_USES = USES.subgraph(map(module_of, FILES))


def test_no_files_import_each_other_in_a_cycle():
    assert OWN_USES.number_of_edges() > 500
    assert [part for part in nx.strongly_connected_components(OWN_USES) if len(part) > 1] == []


def test_no_files_of_the_backends_import_each_other_in_a_cycle():
    uses = nx.DiGraph((module_of(file), name) for file in BACKENDS for name in imported(file))
    assert uses.subgraph(map(module_of, BACKENDS)).number_of_edges() > 20
    assert list(nx.simple_cycles(uses)) == []


def test_folders_stand_on_each_other_without_cycles():
    assert not {name.split(".")[0] for name in USES} & {"igraph", "nx_hypercom_backends"}
    uses = nx.DiGraph((u.split(".")[1], v.split(".")[1]) for u, v in OWN_USES.edges)
    uses.remove_edges_from(list(nx.selfloop_edges(uses)))
    assert list(nx.simple_cycles(uses)) == []
    for level, folder in enumerate(GROUND_FLOOR):
        assert set(uses[folder]) <= set(GROUND_FLOOR[:level]), folder
    assert set(uses["plot"]) <= set(GROUND_FLOOR)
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


def test_the_fit_leaves_the_number_of_sides_to_its_geometries():
    def asks(file):
        return any(getattr(node, "attr", None) == "two_sided" for node in nodes_of(file))

    folders = {folder_of(file) for file in FILES if asks(file)}
    assert "models" in folders
    assert not folders & {"fit", "cluster", "temporal", "io", "plot", "cli"}
