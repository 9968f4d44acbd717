"""The public data sets, found through HYPERCOM_DATA."""

import os
from pathlib import Path
from typing import Any

import nx_hypercom as hc
from benchmarks.measure import Skipped

GRAPHS = {
    "ca-grqc": "ca-grqc/ca-GrQc.txt.gz",
    "com-dblp": "com-dblp/com-dblp.ungraph.txt.gz",
    "email-enron": "email-enron/email-Enron.txt.gz",
    "email-eu-core": "email-eu-core/email-Eu-core.txt",
    "facebook": "facebook/facebook_combined.txt.gz",
}


def path(name: str) -> Path:
    folder = os.environ.get("HYPERCOM_DATA")
    if not folder or not Path(folder, name).exists():
        raise Skipped(f"needs $HYPERCOM_DATA/{name}")
    return Path(folder, name)


def graph(name: str, output: str = "csr") -> Any:
    return hc.read_graph(path(GRAPHS[name]), output=output)


def dblp_communities() -> list[list[Any]]:
    return hc.read_communities(path("com-dblp/com-dblp.top5000.cmty.txt.gz"))
