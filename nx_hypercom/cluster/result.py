"""The result of the fit, and writing Dask frames to folders of Parquet files."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

_LISTS = "core", "tail", "row_core", "column_core"
_BESIDE_PARQUET = "_metadata", "_common_metadata", "_SUCCESS"


@dataclass(frozen=True, eq=False)
class DistributedFit:
    """Two Dask frames, which are held on the workers.

    Attributes
    ----------
    communities : Dask DataFrame
        The columns of `HyperbolicModel.to_frame`. Its index and its `label` are your community ids.
    nodes : Dask DataFrame
        The columns of `HyperbolicModel.to_node_frame`, with your ids in `community`.
    """

    communities: Any
    nodes: Any

    def to_parquet(
        self,
        folder: str | os.PathLike[str],
        *,
        overwrite: bool = False,
        storage_options: Mapping[str, Any] | None = None,
    ) -> None:
        """Write both tables, each as a folder of Parquet files.

        Parameters
        ----------
        folder : str, path or URL
            It gets the folders "communities" and "nodes". All workers must be able to write there.
        overwrite : bool
            Whether to replace the Parquet files that these two folders hold.
        storage_options : dict, optional
            For the file system of a URL, as in Dask.

        Raises
        ------
        ValueError
            If one of the two folders is in use and `overwrite` is False, or if it holds other
            files than Parquet. Then nothing is written or removed.
        """
        import pyarrow as pa

        table = self.communities.reset_index()
        ids = pa.array(self.nodes._meta["node"]).type
        plain = pa.Schema.from_pandas(table._meta, preserve_index=False)
        schema = pa.schema(f.with_type(pa.list_(ids)) if f.name in _LISTS else f for f in plain)
        paths = list_table_folders(folder)
        clear_folders(paths, overwrite, storage_options)
        options = {"write_index": False, "storage_options": storage_options}
        table.to_parquet(paths[0], schema=schema, **options)
        self.nodes.to_parquet(paths[1], **options)

    def __repr__(self) -> str:
        return "<DistributedFit: the Dask frames .communities and .nodes>"


def unpack_lists(communities: Any) -> Any:
    """From Arrow's lists to Python's."""
    import pandas as pd

    names, index = [name for name in _LISTS if name in communities], communities.index
    return communities.assign(
        **{name: pd.Series(communities[name].tolist(), index, object) for name in names}
    )


def list_table_folders(folder: str | os.PathLike[str]) -> list[str]:
    return [f"{os.fspath(folder).rstrip('/')}/{name}" for name in ("communities", "nodes")]


def find_old_files(
    paths: list[str], overwrite: bool, storage_options: Mapping[str, Any] | None = None
) -> list[tuple[Any, str]]:
    """The files that writing to these folders would replace, each with its file system."""
    from fsspec.core import url_to_fs

    old = []
    for path in paths:
        system, place = url_to_fs(path, **storage_options or {})
        system.invalidate_cache()
        files = system.find(place) if system.exists(place) else []
        if files and not overwrite:
            raise ValueError(
                f"{path} exists already; name another folder, or pass overwrite=True (--overwrite)"
            )
        for file in files:
            parent, _, name = file.rpartition("/")
            if parent != place.rstrip("/") or not name.endswith((".parquet", *_BESIDE_PARQUET)):
                raise ValueError(
                    f"{path} is not overwritten, since it is no plain folder of Parquet files; "
                    f"remove {file} yourself, or name another folder"
                )
        old += [(system, file) for file in files]
    return old


def clear_folders(
    paths: list[str], overwrite: bool, storage_options: Mapping[str, Any] | None = None
) -> None:
    for system, file in find_old_files(paths, overwrite, storage_options):
        system.rm_file(file)
