"""Fill the page with a result's data. Its script draws the pictures, so no extra is needed."""

import base64
import hashlib
import json
import os
from importlib.resources import files
from string import Template
from typing import Any

from nx_hypercom import __version__
from nx_hypercom.fit.model import HyperbolicModel
from nx_hypercom.hierarchy.tree import CommunityHierarchy
from nx_hypercom.io.atomic import replacing
from nx_hypercom.io.report.hierarchy import describe_hierarchy
from nx_hypercom.io.report.model import describe_model
from nx_hypercom.io.report.statistics import add_statistics, describe_compared_cores
from nx_hypercom.io.report.temporal import describe_dynamic, describe_timelines
from nx_hypercom.io.writing import misleading_suffix
from nx_hypercom.stats.compared_cores import CoreComparison
from nx_hypercom.stats.evidence import CommunityEvidence
from nx_hypercom.stats.ratio_tests import LikelihoodRatioTests
from nx_hypercom.stats.stability import CoreStability
from nx_hypercom.temporal.timeline import Timeline
from nx_hypercom.temporal.timelines import Timelines
from nx_hypercom.temporal.tracked import DynamicCommunities
from nx_hypercom.utils.types import GraphLike

# Each kind of page has a title, and its scripts after the shared one.
_PAGES = {
    "model": ("Cores and tails", "communities.js", "model.js"),
    "tree": ("Levels of communities", "communities.js", "tree.js"),
    "cores": ("Cores of many graphs", "cores.js"),
    "dynamic": ("Communities over time", "dynamic.js"),
    "timeline": ("Cores over time", "timeline.js"),
}
Reported = (
    HyperbolicModel
    | CommunityHierarchy
    | CoreComparison
    | DynamicCommunities
    | Timeline
    | Timelines
)


def write_report(
    model: Reported,
    path: str | os.PathLike[str],
    *,
    graph: GraphLike | None = None,
    evidence: CommunityEvidence | None = None,
    tests: LikelihoodRatioTests | None = None,
    stability: CoreStability | None = None,
    note: str = "",
) -> None:
    """Write a result as one HTML file, which needs no network and no server.

    The page has an overview picture, a sortable table, the details of each community, and a search
    for a node. It ends with the package version, and with the call and the seed of each result.
    Before you share it, note that it holds the names of the nodes and shows the edges inside
    communities.

    Parameters
    ----------
    model : result
        A HyperbolicModel, CommunityHierarchy, CoreComparison, DynamicCommunities, Timeline or
        Timelines.
    path : str or path
        The file to write. If writing fails, a file that is already there stays as it was.
    graph : graph, optional
        The fitted graph. With it, the overview also shows the edges between communities.
    evidence : CommunityEvidence, optional
        The result of `community_evidence` for this model.
    tests : LikelihoodRatioTests, optional
        The result of `likelihood_ratio_test` for this model.
    stability : CoreStability, optional
        The result of `core_stability` for this model.
    note : str, optional
        Your own text for the end of the page, such as the source of the data.

    Raises
    ------
    TypeError
        If `model` is another kind of result.
    ValueError
        If the path ends like another format, or if a test belongs to another model.

    See Also
    --------
    save : Write a result so that it can be loaded again.
    write_graph : Write a graph with its communities, for Gephi or Cytoscape.

    Examples
    --------
    >>> import networkx as nx, nx_hypercom as hc, tempfile
    >>> G = nx.les_miserables_graph()
    >>> model = hc.detect_hyperbolic_communities(G, seed=1)
    >>> stability = hc.core_stability(model, seed=1)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     hc.write_report(model, f"{folder}/report.html", graph=G, stability=stability)
    """
    if not isinstance(model, Reported):
        raise TypeError(
            "model must be a HyperbolicModel, CommunityHierarchy, CoreComparison, "
            f"DynamicCommunities, Timeline or Timelines, not {type(model).__name__}"
        )
    if suffix := misleading_suffix(path, (".html", ".htm")):
        raise ValueError(f"a report is HTML, so path should end in .html, not {suffix}")
    options = {"evidence": evidence, "tests": tests, "stability": stability}
    given: dict[str, Any] = {name: each for name, each in options.items() if each is not None}
    if isinstance(model, HyperbolicModel):
        kind, data = "model", describe_model(model, graph)
        add_statistics(data, model, given)
    elif given or graph is not None:
        raise TypeError(
            f"{[*given, 'graph'][0]} goes with a HyperbolicModel, not with {type(model).__name__}"
        )
    elif isinstance(model, CommunityHierarchy):
        kind, data = "tree", describe_hierarchy(model)
    elif isinstance(model, CoreComparison):
        kind, data = "cores", describe_compared_cores(model)
    elif isinstance(model, DynamicCommunities):
        kind, data = "dynamic", describe_dynamic(model)
    else:
        kind, data = "timeline", describe_timelines(model)
    data["record"] = {
        "version": __version__,
        "calls": list(map(_describe_call, [model, *given.values()])),
        "note": str(note or ""),
    }
    with replacing(path) as stream:
        stream.write(_fill_page(kind, data).encode())


def _describe_call(result: Any) -> dict[str, Any]:
    if result.call is None:
        return {"kind": type(result).__name__}
    seed = result.call.seed  # as text, since JavaScript would round a large one
    return {
        "text": repr(result.call),
        "version": result.call.version,
        "seed": None if seed is None else str(seed),
    }


def _fill_page(kind: str, data: dict[str, Any]) -> str:
    title, *scripts = _PAGES[kind]
    page, style, *parts = (
        files(__package__).joinpath(name).read_text("utf-8")
        for name in ("report.html", "report.css", "report.js", *scripts)
    )
    script = "".join(parts)
    # Without a literal "<", no name can end the element that holds the data.
    content = json.dumps(data, separators=(",", ":")).replace("<", "\\u003c")
    digest = base64.b64encode(hashlib.sha256(script.encode()).digest()).decode()
    return Template(page).substitute(
        title=title, style=style, script=script, digest=digest, data=content
    )
