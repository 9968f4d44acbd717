"""The command `fit` on a Dask cluster, from Parquet to Parquet."""

import argparse
import os
from pathlib import Path

import nx_hypercom as hc
from nx_hypercom.cli import options
from nx_hypercom.utils.errors import import_extra

_NOT_HERE: tuple[str, ...] = (
    "directed",
    "bipartite",
    "test",
    "json",
    "csv",
    "plot",
    "save",
    "report",
)
_NOT_HERE += "stability", "draw_network"


def fit_on_cluster(arguments: argparse.Namespace) -> None:
    if not (arguments.graph and arguments.communities and (arguments.output or arguments.nodes)):
        raise ValueError("--scheduler needs a Parquet file of edges, --communities, and -o FOLDER")
    given = [name for name in _NOT_HERE if getattr(arguments, name, None)]
    if given or arguments.background != "local":
        flag = [*given, "background global"][0].replace("_", "-")
        raise ValueError(f"--{flag} does not go with --scheduler")
    if arguments.negative != "error":
        raise ValueError("--negative does not go with --scheduler")
    tables = [f"{arguments.output}/{name}" for name in ("communities", "nodes") if arguments.output]
    paths = [*tables, *filter(None, [arguments.nodes])]
    if taken := [path for path in paths if Path(path).exists()]:
        raise ValueError(f"{taken[0]} exists already; remove it, or name another")
    source, target, *weights = arguments.columns or ("source", "target")
    weight = next(iter(weights), "weight") if arguments.weight is True else arguments.weight or None
    dd, distributed = import_extra("dask.dataframe", "dask"), import_extra("distributed", "dask")
    with distributed.Client(arguments.scheduler):
        edges, membership = (
            dd.read_parquet(_locate(p)) for p in (arguments.graph, arguments.communities)
        )
        fit = hc.fit_distributed(
            edges,
            membership,
            source=source,
            target=target,
            weight=weight,
            **options.method(arguments),
        )
        if arguments.output:
            fit.to_parquet(_locate(arguments.output))
        if arguments.nodes:
            fit.nodes.to_parquet(_locate(arguments.nodes), write_index=False)
        print(f"fitted {len(fit.communities):,} communities; wrote {', '.join(paths)}")


def _locate(path: str) -> str:
    """The workers have other working folders."""
    return path if "://" in path else os.path.abspath(path)
