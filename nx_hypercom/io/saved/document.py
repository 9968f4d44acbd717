"""Save and load results as versioned JSON."""

import json
import os
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import nx_hypercom as hc
from nx_hypercom.io.atomic import replacing
from nx_hypercom.io.saved import dynamic, plain, statistics, temporal
from nx_hypercom.io.saved.calls import decode_call, encode_call
from nx_hypercom.io.saved.hierarchy import decode_hierarchy, encode_hierarchy
from nx_hypercom.io.saved.hyperbolic import decode_model, encode_model
from nx_hypercom.io.saved.nested import decode_nested, encode_nested
from nx_hypercom.io.saved.tensor import decode_tensor, encode_tensor
from nx_hypercom.io.writing import misleading_suffix
from nx_hypercom.tables.reading import FileWarning
from nx_hypercom.tables.text import Source, read_bytes
from nx_hypercom.utils.errors import warn

FORMAT, VERSION = "nx-hypercom", 4

# By the public name of each class, which stands in users' files.
_KINDS: dict[str, tuple[Callable[[Any], Any], Callable[[Any], Any]]] = {
    "HyperbolicModel": (encode_model, decode_model),
    "CommunityHierarchy": (encode_hierarchy, decode_hierarchy),
    "LikelihoodRatioTests": (statistics.encode_tests, statistics.decode_tests),
    "CommunityEvidence": (statistics.encode_evidence, statistics.decode_evidence),
    "CoreStability": (statistics.encode_stability, statistics.decode_stability),
    "CoreComparison": (statistics.encode_compared_cores, statistics.decode_compared_cores),
    "NestedFactorization": (encode_nested, decode_nested),
    "Nestedness": (statistics.encode_nestedness, statistics.decode_nestedness),
    "TensorClustering": (encode_tensor, decode_tensor),
    "Timeline": (temporal.encode_timeline, temporal.decode_timeline),
    "Timelines": (temporal.encode_timelines, temporal.decode_timelines),
    "DynamicCommunities": (dynamic.encode_dynamic, dynamic.decode_dynamic),
    "AssociationRules": (plain.encode_fields, plain.decode_rules),
    "CliqueCommunities": (plain.encode_cliques, plain.decode_cliques),
    "Comparison": (plain.encode_comparison, plain.decode_comparison),
    "CoverQuality": (plain.encode_fields, plain.fields_decoder(hc.CoverQuality)),
    "FitnessScan": (plain.encode_fields, plain.fields_decoder(hc.FitnessScan)),
    "BipartiteModules": (plain.encode_fields, plain.fields_decoder(hc.BipartiteModules)),
    "Agreement": (plain.encode_agreement, plain.fields_decoder(hc.Agreement)),
    "MembershipProbabilities": (plain.encode_chances, plain.decode_chances),
}


def save(result: Any, path: str | os.PathLike[str]) -> None:
    """Write a result as JSON; ".gz", ".bz2" and ".xz" compress, and "-" is standard output.

    If writing fails, a file already at `path` stays as it was.

    Parameters
    ----------
    result : a result of this package
        What to save, such as a model, a test or a timeline.
    path : str or path
        The file to write.

    Raises
    ------
    TypeError
        If `result` is not one of this package's, or a node is an object that JSON cannot
        describe. Strings, numbers, bytes, dates, UUIDs, tuples and frozensets all work.

    See Also
    --------
    load, write_report, write_graph

    Examples
    --------
    >>> import tempfile
    >>> import networkx as nx, nx_hypercom as hc
    >>> model = hc.fit_hyperbolic_communities(nx.karate_club_graph(), "club")
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     hc.save(model, f"{folder}/model.json")
    ...     hc.load(f"{folder}/model.json") == model
    True
    """
    if suffix := misleading_suffix(path, [".json"]):
        warn(f"{path} will hold JSON, whatever its ending {suffix} says", FileWarning)
    for name, (encode, _) in _KINDS.items():
        if isinstance(result, getattr(hc, name)):
            document = {"format": FORMAT, "version": VERSION, "type": name}
            document["package_version"] = hc.__version__
            if call := getattr(result, "call", None):
                document["call"] = encode_call(call)
            document["data"] = encode(result)
            content = json.dumps(document, separators=(",", ":"), allow_nan=False)
            with replacing(path) as stream:
                stream.write(content.encode() + b"\n")
            return
    raise TypeError(f"result must be one of {', '.join(_KINDS)}, not {type(result).__name__}")


def load(path: Source) -> Any:
    """Read a result that `save` wrote, in this release or an earlier one.

    Parameters
    ----------
    path : path, open file, or "-" for standard input
        The file that `save` wrote.

    Returns
    -------
    result
        Of the class that was saved.

    Raises
    ------
    ValueError
        If the file is cut short, damaged, foreign, or from a newer release.

    See Also
    --------
    save
    """
    name, content = read_bytes(path)
    try:
        document = json.loads(content)
    except (ValueError, RecursionError) as error:
        raise ValueError(
            f"{name} is cut short or is not a saved nx-hypercom result: invalid JSON ({error})"
        ) from None
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise ValueError(f"{name} is JSON, but not a result saved by nx-hypercom")
    version, kind = document.get("version"), document.get("type")
    if type(version) is not int or version < 1 or not isinstance(kind, str):
        raise ValueError(f"{name} is damaged: it has no valid format version and type")
    if version > VERSION or kind not in _KINDS:
        raise ValueError(
            f"{name} holds a {kind} in format version {version}, newer than this release reads "
            f"(version {VERSION}); upgrade nx-hypercom"
        )
    try:
        result = _KINDS[kind][1](document["data"])
        str(result)  # so that a damaged file fails now, and not when the result is shown
        return replace(result, call=decode_call(document["call"])) if "call" in document else result
    except KeyError as error:
        raise ValueError(f"{name} is damaged: it lacks the field {error}") from None
    except (ValueError, TypeError, IndexError, AttributeError, ArithmeticError) as error:
        raise ValueError(f"{name} is damaged: {error}") from None
