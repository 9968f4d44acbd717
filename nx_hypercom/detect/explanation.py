"""Why detection rejects the communities that Leiden's method finds."""

from nx_hypercom.algorithms.modularity.multilevel import measure_modularity
from nx_hypercom.detect.search.task import Task
from nx_hypercom.detect.selector import find_leiden_start, measure_gains
from nx_hypercom.fit.fitting import fit_cover
from nx_hypercom.graph.cover import Cover, renumber_communities
from nx_hypercom.models.network import KindOptions, Network
from nx_hypercom.utils.display import counted


def explain_no_communities(network: Network, name: str, task: Task) -> str:
    """`name` is the criterion that the user asked for."""
    graph, outline = network.to_weighted(), network.outline
    membership = find_leiden_start(network, task)
    cover = Cover.from_membership(renumber_communities(membership, least_size=2))
    lost = -measure_gains(network, name, [fit_cover(network, cover, n_jobs=task.n_jobs)])[0]
    reason = f"needs {lost:,.0f} bits more than no communities"
    if lost < 0:
        reason = f"gains {-lost:,.0f} bits, but rewired copies of the graph divide about as well"
    keywords = "".join(
        f", {name}={'rows' if name == 'rows' else repr(value)}"
        for name, value in outline.options._asdict().items()
        if value != KindOptions._field_defaults[name]
    )
    return (
        "No community beats chance. The best partition by modularity "
        f"({counted(len(cover), 'community', 'communities')}, modularity "
        f"{max(measure_modularity(graph, membership), 0):.3f}) {reason}.\n"
        "To fit cores to Leiden's communities anyway, call\n"
        f"    hc.fit_hyperbolic_communities(G, hc.leiden_communities(G{keywords}){keywords})\n"
        "To find one core in the whole graph, call\n"
        f"    hc.fit_hyperbolic_communities(G{keywords})"
    )
