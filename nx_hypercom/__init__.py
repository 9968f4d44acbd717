"""Find, fit, test, generate and track communities with a dense core and a long tail."""

import importlib
import re
from pathlib import Path
from typing import Any

__version__ = "0.3.0"

# __init__.pyi lists the public names. Each is imported at first use, so that importing the
# package does not load numba.
_STUB = Path(__file__).with_suffix(".pyi").read_text("utf-8")
_MODULES = {name: module for module, name in re.findall(r"from (\S+) import \(?\s*(\w+) as", _STUB)}
__all__ = sorted(_MODULES)


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(importlib.import_module(_MODULES[name]), name)


def __dir__() -> list[str]:
    return sorted([*__all__, "__version__"])
