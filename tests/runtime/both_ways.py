"""Print what every method gives. With the argument "interpreted", no kernel may be compiled."""

import hashlib
import sys
import warnings
from pathlib import Path

import networkx as nx

import nx_hypercom as hc
from every_method import METHODS, backend_results, fingerprint
from nx_hypercom.runtime import interpreter, jit

NESTED = Path(__file__).parents[1] / "samples" / "nested-v1.json"
GRAPHS = {
    "karate": nx.karate_club_graph(),
    "planted": hc.hygen_graph(2, size=22, core=0.2, density_out=0.02, overlap=0.1, seed=1),
    "directed": nx.gnp_random_graph(14, 0.3, seed=1, directed=True),
    "edgeless": nx.empty_graph(3),
}
# These are slow to interpret, and each also runs on the other graphs.
LEFT_OUT = {
    "karate": ["modules", "directed test", "directed stability"],
    "planted": [
        *("bipartite detection", "modules", "detect", "chances", "limited hierarchy", "hierarchy"),
        *("directed corner fit", "directed degree test"),
    ],
}


def refuse():
    raise AssertionError("a kernel was about to be compiled")


if __name__ == "__main__":
    warnings.simplefilter("ignore")
    if "interpreted" in sys.argv:
        interpreter._seconds_left[0], interpreter._LARGEST, jit._announce = 1e4, 10**6, refuse
    for name, G in GRAPHS.items():
        calls = METHODS | {"nested": lambda _: hc.load(NESTED)}  # its search is always compiled
        for method in LEFT_OUT.get(name, []):
            del calls[method]
        results = {method: fingerprint(call(G), Path("r.json")) for method, call in calls.items()}
        results["errors"] = hc.load(NESTED).log_likelihood
        for method, result in (results | dict(enumerate(backend_results(G)))).items():
            print(name, method, hashlib.sha256(repr(result).encode()).hexdigest())
