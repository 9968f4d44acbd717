"""What the report shows of a hierarchy: the communities of all levels, and their parents."""

from typing import Any

from nx_hypercom.hierarchy.tree import CommunityHierarchy
from nx_hypercom.io.report.model import describe_model
from nx_hypercom.plot.tree import place_bars


def describe_hierarchy(tree: CommunityHierarchy) -> dict[str, Any]:
    rows, levels = tree.list_rows(), []
    for row, starts, model in zip(rows, place_bars(rows), tree.levels, strict=True):
        data = describe_model(model, None)
        places = zip(data.pop("communities"), row.parents.tolist(), starts.tolist(), strict=True)
        communities = [own | {"parent": parent, "start": start} for own, parent, start in places]
        levels.append({"significant": row.is_significant, "communities": communities})
    headline, *findings = tree.list_findings()
    shared = {name: data[name] for name in ("ignored", "weighted", "names", "degrees", "strengths")}
    return shared | {
        "headline": headline,
        "findings": findings,
        "best": tree.best,
        "levels": levels,
    }
