"""Name each cached kernel after a digest of all the source that it can depend on.

numba's own check does not survive an upgrade. It watches only the kernel's file, although
kernels, constants and intrinsics of other files are compiled in. And it unpickles an old index
before it compares stamps, which fails if a NamedTuple has been renamed since. With the digest in
the file's name, what another release left behind is never opened.
"""

import contextlib
import functools
import hashlib
import inspect
import os
import re
from pathlib import Path
from typing import Any

import numpy as np

# Only imports at the top level can give a kernel its globals. Parsing would slow the start.
_IMPORT = re.compile(rb"^(?:from ([\w.]+) )?import (\([^)]*\)|.*)", re.MULTILINE)


def cache_on_disk(kernel: Any) -> None:
    """Where no folder is writable, or numba's cache has changed, compile in each process."""
    with contextlib.suppress(AttributeError, ImportError, OSError, RuntimeError, TypeError):
        from numba.core.caching import FunctionCache, IndexDataCacheFile

        file = Path(inspect.getfile(kernel.py_func))
        digest = source_digest(kernel.py_func.__module__, file)
        cache = FunctionCache(kernel.py_func)
        name = f"{cache._impl.filename_base}.{digest}"
        cache._cache_file = IndexDataCacheFile(cache.cache_path, name, np.__version__)
        kernel._cache = cache
        _remove_outdated(Path(cache.cache_path), file.stem, digest)


def has_folder(kernel: Any) -> bool:
    return hasattr(getattr(kernel, "_cache", None), "_cache_file")


def is_on_disk(kernel: Any) -> bool:
    return has_folder(kernel) and os.path.exists(
        getattr(kernel._cache._cache_file, "_index_path", "")
    )


@functools.cache
def source_digest(module: str, file: Path) -> str:
    """Digest `file` and the files of its package that it imports, directly or not."""
    root, package = file.parents[module.count(".")], module.partition(".")[0]
    digests, waiting = {}, [file]
    while waiting:
        if (current := waiting.pop()) not in digests:
            digests[current], imported = _read(current, root, package)
            waiting += imported
    return hashlib.sha256(b"".join(map(digests.__getitem__, sorted(digests)))).hexdigest()[:16]


@functools.cache
def _read(file: Path, root: Path, package: str) -> tuple[bytes, list[Path]]:
    """A file's own digest, and the files that it imports from its package or from beside it."""
    source, modules = file.read_bytes(), []
    for parent, names in _IMPORT.findall(source):
        prefix = [parent.decode()] if parent else []
        modules += prefix + [".".join([*prefix, n.decode()]) for n in re.findall(rb"[\w.]+", names)]
    near = (name for name in modules if "." not in name or name.startswith(f"{package}."))
    files = (root / f"{name.replace('.', '/')}.py" for name in near)
    return hashlib.sha256(source).digest(), [found for found in files if found.is_file()]


@functools.cache
def _remove_outdated(folder: Path, module: str, digest: str) -> None:
    for file in folder.glob(f"{module}.*.nb[ic]"):
        if digest not in file.name:
            with contextlib.suppress(OSError):
                file.unlink()
