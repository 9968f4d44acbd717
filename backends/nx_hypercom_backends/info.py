"""What networkx reads about the backend.

This runs inside every ``import networkx``, so it imports the standard library alone.
"""

from typing import Any

OWN_FUNCTIONS = ("fit_hyperbolic_communities",)


def get_info() -> dict[str, Any]:
    return {
        "backend_name": "hypercom",
        "project": "nx-hypercom",
        "package": "nx_hypercom",
        "short_summary": "Community detection and core-and-tail models on numba kernels.",
        "functions": {name: {} for name in OWN_FUNCTIONS},
    }
