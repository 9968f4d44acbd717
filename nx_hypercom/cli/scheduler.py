"""The command `fit` on a Dask cluster, from Parquet to Parquet."""

import argparse
import os
from typing import Any

import nx_hypercom as hc
from nx_hypercom.cli import options
from nx_hypercom.cli.output import name_flag
from nx_hypercom.cli.progress import shows_progress
from nx_hypercom.utils.errors import import_extra

_NOT_HERE = ["bipartite", "test", "json", "csv", "plot", "save", "report", "stability"]
_NOT_HERE += ["draw_network", "single_community", "max_size", "thousands"]


def fit_on_cluster(arguments: argparse.Namespace) -> None:
    _check_options(arguments)
    dd, distributed = import_extra("dask.dataframe", "dask"), import_extra("distributed", "dask")
    from nx_hypercom.cluster.result import clear_folders, find_old_files, list_table_folders

    paths = list_table_folders(arguments.output) if arguments.output else []
    paths += filter(None, [arguments.nodes])
    _check_apart([arguments.graph, arguments.communities], paths)
    find_old_files(paths, arguments.overwrite)
    with distributed.Client(arguments.scheduler):
        # With Arrow's types, a gap does not round the integers beside it.
        edges, membership = (
            path and dd.read_parquet(_locate(path), dtype_backend="pyarrow")
            for path in (arguments.graph, arguments.communities)
        )
        fit = hc.fit_distributed(
            edges,
            membership,
            **_name_columns(arguments),
            directed=bool(arguments.directed),
            resolution=1.0 if arguments.resolution is None else arguments.resolution,
            **options.method(arguments),
            progress=shows_progress(arguments),
        )
        clear_folders(paths, arguments.overwrite)
        if arguments.output:
            fit.to_parquet(_locate(arguments.output))
        if arguments.nodes:
            fit.nodes.to_parquet(_locate(arguments.nodes), write_index=False)
        print(f"fitted {len(fit.communities):,} communities; wrote {', '.join(paths)}")


def _check_options(arguments: argparse.Namespace) -> None:
    from nx_hypercom.io.formats.table_out import PARQUET_SUFFIXES
    from nx_hypercom.io.writing import misleading_suffix

    if not (arguments.graph and (arguments.output or arguments.nodes)):
        raise ValueError("--scheduler needs a Parquet file or folder of edges, and -o FOLDER")
    given = [name for name in _NOT_HERE if getattr(arguments, name, None)]
    given += ["background global"] * (arguments.background != "local")
    given += ["negative"] * (arguments.negative != "error")
    given += ["missing"] * (arguments.missing != "error")
    if given:
        raise ValueError(f"{name_flag(arguments, given[0])} does not go with --scheduler")
    for name in filter(None, [arguments.graph, arguments.communities]):
        if misleading_suffix(name, PARQUET_SUFFIXES) or name.endswith(".txt"):
            raise ValueError(f"--scheduler reads only Parquet, so not {name}")
    for name in filter(None, [arguments.output, arguments.nodes]):
        if name == "-" or misleading_suffix(name, PARQUET_SUFFIXES):
            raise ValueError(f"--scheduler writes folders of Parquet files, so not {name}")


def _check_apart(inputs: list[str | None], outputs: list[str]) -> None:
    taken = [f"{_locate(path).rstrip('/')}/" for path in inputs if path]
    for path in outputs:
        place = f"{_locate(path).rstrip('/')}/"
        if any(place.startswith(other) or other.startswith(place) for other in taken):
            raise ValueError(f"{path} would overwrite or mix with another file of this command")
        taken.append(place)


def _name_columns(arguments: argparse.Namespace) -> dict[str, Any]:
    ends, members = arguments.columns or [], arguments.community_columns or []
    if len(ends) not in (0, 2, 3) or len(members) not in (0, 2):
        raise ValueError(
            "--columns names the source, the target and perhaps the weight, and "
            "--community-columns names the node and the community"
        )
    weight = [*ends[2:], "weight"][0] if arguments.weight is True else arguments.weight or None
    named = zip(("source", "target"), ends, strict=False)
    return dict([*named, *zip(("node", "community"), members, strict=False)], weight=weight)


def _locate(path: str) -> str:
    """The workers have other working folders."""
    return path if "://" in path else os.path.realpath(path)
