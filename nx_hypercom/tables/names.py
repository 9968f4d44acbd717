"""What a column's name says of its role."""

import functools
import re
from collections.abc import Iterator, Sequence
from itertools import permutations

_WORDS = {
    "source": "source sourcenode src from fromnode sender origin head subject",
    "target": "target targetnode dst dest destination to tonode tail receiver recipient object",
    "weight": "weight weights w value count strength score",
    "time": "time timestamp date datetime ts t when created createdat onset",
    "period": "year month day week quarter period step",
    "layer": "layer relation type predicate tag kind",
    "node": "node nodea nodeb vertex id name user usera userb person member nodes members",
    "group": "community cluster group class department module partition membership club "
    "modularityclass category block team label communities clusters groups modules",
    "order": "order transaction basket invoice receipt cart tid bill",
    "item": "item items products product article sku stockcode itemdescription",
    "quantity": "quantity qty",
}
ROLE_OF = {word: role for role, words in _WORDS.items() for word in words.split()}
# These words keep their meaning inside a longer name, such as "edge_weight".
_TELLING = {"weight", "time", "timestamp", "date", "layer", "relation", "community", "cluster"}
_NO_ENDS = ("layer", "time", "weight")
_DIRECTIONS = [("source", "target"), ("src", "dst"), ("from", "to"), ("sender", "receiver")]
_NUMBERINGS = [("1", "2"), ("0", "1"), ("a", "b"), ("u", "v"), ("i", "j")]


def words_of(name: str) -> list[str]:
    """The words and numbers of "fromNode_2", in lower case."""
    return [word.lower() for word in re.findall(r"[A-Z]+(?![a-z])|[^\W\d_][^\W\d_A-Z]*|\d+", name)]


def stem_of(name: str) -> str:
    """A name without case, punctuation, numbering or a trailing "id" or "name"."""
    letters = re.sub(r"[\W\d_]", "", name.lower())
    return re.sub(r"(?<=..)(id|name|no|number)$", "", letters)


@functools.lru_cache(maxsize=1024)
def role_of(name: str) -> str | None:
    """By the whole name, or else by a telling word of it."""
    telling = [ROLE_OF[word] for word in words_of(name) if word in _TELLING]
    return ROLE_OF.get(stem_of(name)) or next(iter(telling), None)


def named(names: Sequence[str], among: Sequence[int], role: str) -> list[int]:
    """The columns that are called after `role`; those with nothing else in their name, if any."""
    found = [at for at in among if role_of(names[at]) == role]
    return [at for at in found if stem_of(names[at]) in ROLE_OF] or found


def paired(names: Sequence[str], among: Sequence[int]) -> Iterator[tuple[int, int]]:
    """Columns named as the two ends of an edge, such as src_ip and dst_ip, or gene1 and gene2."""
    yield from zip(named(names, among, "source"), named(names, among, "target"), strict=False)
    # In "layer_from, node_from, layer_to, node_to", the layers are no ends.
    words = {at: words_of(names[at]) for at in among[:50] if role_of(names[at]) not in _NO_ENDS}
    for u, v in permutations(words, 2):
        marks = [pair for pair in zip(words[u], words[v], strict=False) if pair[0] != pair[1]]
        if len(marks) == 1 and len(words[u]) == len(words[v]):
            # Numbered columns may be anything, unless there are just two and they come early.
            twins = sum(stem_of(names[at]) == stem_of(names[u]) for at in words) <= 2
            if marks[0] in _DIRECTIONS or (marks[0] in _NUMBERINGS and twins and u in among[:2]):
                yield u, v


def numbered(names: Sequence[str], among: Sequence[int]) -> list[int]:
    """The columns that list one group's members, as "Item 1", "Item 2" and so on do."""
    counted = [at for at in among if names[at][-1:].isdigit() and re.search(r"[^\W\d]", names[at])]
    stems = {stem_of(names[at]) for at in counted}
    return (
        [at for at in among if stem_of(names[at]) in stems]
        if len(counted) > len(stems) == 1
        else []
    )


def is_layered(header: Sequence[object]) -> bool:
    """Whether a header has a column of layers and none of times."""
    names, columns = list(map(str, header)), range(len(header))
    layer, time, period = (named(names, columns, role) for role in ("layer", "time", "period"))
    return bool(layer) and not (time or period)
