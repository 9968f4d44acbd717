"""A program written against a release keeps working."""

import json

import pytest

from released.surface import RECORD, current

# The one default that has changed, because the old one gave wrong cores.
OLD_DEFAULT, NEW_DEFAULT = "shape KEYWORD_ONLY 'hyperbolic'", "shape KEYWORD_ONLY 'auto'"
RELEASED = json.loads(RECORD.read_text().replace(OLD_DEFAULT, NEW_DEFAULT))


def breaks(old, new):
    """What a call that fitted the `old` parameters could meet in the `new` ones."""
    old, new = ({p.split()[0]: p.split(" ", 2)[1:] for p in side} for side in (old, new))
    found = []
    for position, (name, (kind, *default)) in enumerate(old.items()):
        if kind == "VAR_KEYWORD" and [kind] in new.values():
            continue
        if name not in new:
            found.append(f"{name} is gone")
        elif kind == "POSITIONAL_OR_KEYWORD" and (
            new[name][0] != kind or list(new).index(name) != position
        ):
            found.append(f"{name} has moved")
        elif default and new[name][1:] != default:
            found.append(f"{name} has another default")
    required = (name for name, (kind, *default) in new.items() if not default and "VAR" not in kind)
    return found + [f"{name} is new and required" for name in required if name not in old]


def test_every_released_name_argument_and_flag_is_there():
    now = current()
    assert [name for name in RELEASED if name not in now] == []
    problems = {name: breaks(old, now[name]) for name, old in RELEASED.items()}
    assert {name: found for name, found in problems.items() if found} == {}


@pytest.mark.parametrize(
    ("new", "problem"),
    [
        (["G POSITIONAL_OR_KEYWORD"], "k is gone"),
        (["G POSITIONAL_OR_KEYWORD", "k KEYWORD_ONLY 1"], "k has moved"),
        (["G POSITIONAL_OR_KEYWORD", "k POSITIONAL_OR_KEYWORD 2"], "k has another default"),
        (
            ["G POSITIONAL_OR_KEYWORD", "k POSITIONAL_OR_KEYWORD 1", "n KEYWORD_ONLY"],
            "n is new and required",
        ),
    ],
)
def test_the_check_sees_each_kind_of_break(new, problem):
    assert breaks(["G POSITIONAL_OR_KEYWORD", "k POSITIONAL_OR_KEYWORD 1"], new) == [problem]
