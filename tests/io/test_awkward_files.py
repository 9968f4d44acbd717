"""Files as other programs write them: each is read rightly, or the reader names what to set."""

import datetime
import json
import warnings
from pathlib import Path

import pytest

import nx_hypercom as hc

FOLDER = Path(__file__).parents[1] / "samples" / "files"
CASES = json.loads((FOLDER / "expected.json").read_text("utf-8"))


def facts(reader, result):
    if reader == "read_graph":
        return list(result), {"edges": result.size(), "weight": result.size("weight")}
    if reader in ("read_events", "read_triples"):
        first = result[0][2]
        first = first.date().isoformat() if isinstance(first, datetime.datetime) else first
        return [node for row in result for node in row[:2]], {"events": len(result), "first": first}
    sizes = {"baskets": len(result), "communities": sorted(map(len, result))}
    return [member for group in result for member in group], sizes


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_file(case):
    def read(**options):
        return getattr(hc, case["reader"])(FOLDER / case["file"], **options)

    options, expected = case.get("options", {}), dict(case.get("expect", {}))
    if "error" in case:
        with pytest.raises(ValueError, match=case["error"]):
            read()
        if not options:
            return
    with warnings.catch_warnings(record=True) as said:
        warnings.simplefilter("always")
        members, found = facts(case["reader"], read(**options))
    assert case.get("warning", "") in " ".join(str(warning.message) for warning in said)
    assert expected.pop("has_node", members[0]) in members
    found |= {"nodes": len(set(members)), "items": len(set(members))}
    assert {name: found[name] for name in expected} == expected
