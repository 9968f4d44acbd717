"""Formats that we know and do not read, so that none is taken for a table."""

import re

from nx_hypercom.tables.text import suffix_of

# The name of each, its usual endings, and how it begins.
_FOREIGN: list[tuple[str, str, bytes | None]] = [
    (
        "Graphviz DOT",
        ".dot .gv",
        rb"(\s|//.*\n)*+(strict\s+)?(di)?graph(\s+(\w+|\"[^\"]*\"))?\s*\{",
    ),
    ("LGL", ".lgl", rb"(# \S+\r?\n([^\s\d#]\S*( [\d.e+-]+)?\r?\n)+){2}# "),
    ("UCINET's binary data set", ".##h .##d", None),
    ("NetDraw VNA", ".vna", rb"(?i)\s*\*node (data|properties)"),
    ("GDF", ".gdf", rb"\s*nodedef>"),
    ("LEDA", ".gw .leda .lgr", rb"(#.*\n)*LEDA\.GRAPH"),
    ("DIMACS", ".dimacs .col .clq", rb"(c\b.*\n)*p (edge|col|sp|max|min|tw) +\d+ +\d+"),
    ("graph6 or sparse6", ".g6 .s6", rb">>(graph|sparse)6<<"),
    ("Tulip", ".tlp", rb"\s*\(tlp "),
    ("Trivial Graph Format", ".tgf", None),
    ("networkx's multiline adjacency list", ".multiline_adjlist", None),
    ("XGMML", ".xgmml", None),
    ("Cytoscape CX", ".cx .cx2 .cys", None),
    ("RDF", ".ttl .nt .rdf .owl", rb"\s*@prefix "),
    ("ARFF", ".arff", rb"(?i)(%.*\n|\s)*@relation "),
    ("YAML", ".yaml .yml", None),
    ("Gephi project", ".gephi", None),
    ("graph-tool", ".gt", "⛾ gt".encode()),
    ("MATLAB", "", rb"MATLAB \d"),
    ("R data", ".rds .rda .rdata", rb"RD[XA]\d\n|X\n\0"),
    ("pickle", ".pkl .pickle .gpickle", rb"\x80[\x02-\x05]"),
    ("a dict as Python prints it", "", rb"\s*\{'(data|directed|nodes|elements)': "),
    ("HDF5", ".h5 .hdf5", rb"\x89HDF"),
    ("Arrow or Feather", ".arrow .feather", rb"ARROW1|FEA1"),
    ("SQLite", ".sqlite", rb"SQLite format"),
    ("old Excel workbook", "", rb"\xd0\xcf\x11\xe0"),
    ("OpenDocument workbook", ".ods", None),
    ("zip archive or workbook", ".zip .docx", rb"PK\x03\x04"),
    ("tar archive", ".tar .tgz", rb"(?s).{257}ustar"),
    ("Zstandard or 7-Zip archive", ".zst .7z", rb"\x28\xb5\x2f\xfd|7z\xbc\xaf"),
    ("HTML", ".html .htm", rb"(?i)\s*<(!doctype html|html)"),
    ("PDF", ".pdf", rb"%PDF-"),
    ("Git LFS pointer", "", rb"version https://git-lfs"),
]
# Users give the first few of these endings to plain tables too, so there the content decides.
_OFTEN_TABLES = {".col", ".gw", ".dimacs"}
SUFFIXES = {suffix for _, suffixes, _ in _FOREIGN for suffix in suffixes.split()} - _OFTEN_TABLES


def refuse_foreign(name: str, data: bytes | str, by_suffix: bool) -> None:
    head = data[:4000].encode(errors="replace") if isinstance(data, str) else data[:4000]
    suffix = suffix_of(name) if by_suffix else ""
    for kind, suffixes, start in _FOREIGN:
        if suffix in SUFFIXES.intersection(suffixes.split()) or (start and re.match(start, head)):
            raise ValueError(
                f"{name}: this format, {kind}, is not read; unpack the file or save it as CSV or "
                "GraphML, or load it with its own library and pass the graph or the frame"
            )
