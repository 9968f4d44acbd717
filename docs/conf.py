"""Build with ``sphinx-build -W docs docs/_build``."""

from typing import Any

import nx_hypercom

project = "nx-hypercom"
release = nx_hypercom.__version__
author = "The nx-hypercom developers"
copyright = author
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
exclude_patterns = ["_build"]
default_role = "py:obj"
myst_heading_anchors = 2
napoleon_use_ivar = True
napoleon_use_rtype = False
autodoc_typehints = "none"
autodoc_member_order = "bysource"
add_module_names = False
html_theme_options = {"page_width": "1100px", "description": "Communities with cores and tails"}


def _without_constructor(_app: Any, what: str, _name: str, found: Any, *_: Any) -> Any:
    """Results are made by functions, so their fields are no signature to call."""
    return ("", None) if what == "class" and found is not nx_hypercom.HyperbolicShape else None


def setup(app: Any) -> None:
    app.connect("autodoc-process-signature", _without_constructor)
