"""From the rows of a Dask frame to distinct edges, their degrees and their median weight."""

from typing import Any

import numpy as np


def make_edges(rows: Any, weighted: bool) -> Any:
    """Columns u ≤ v, each pair once. With weights, also its sums from either end.

    A loop, or a row of weight 0, keeps its nodes in the frame, but `keep_edges` drops it.
    """
    ordered = rows.map_partitions(_order_ends, weighted, meta=_order_ends(rows._meta, weighted))
    return ordered.shuffle("u", ignore_index=True).map_partitions(
        _merge_repeats, weighted, meta=ordered._meta
    )


def _order_ends(rows: Any, weighted: bool) -> Any:
    if rows[["u", "v"]].isna().any(axis=None):
        raise ValueError("a row of edges lacks its source or its target")
    forward = (rows.u <= rows.v).to_numpy(bool)
    ordered = rows[[]].assign(u=rows.u.where(forward, rows.v), v=rows.v.where(forward, rows.u))
    if weighted:
        weights = rows.w.to_numpy(float, na_value=np.nan)
        if (wrong := ~(np.isfinite(weights) & (weights >= 0))).any():
            u, v, weight = (rows[name].iloc[[wrong.argmax()]].tolist()[0] for name in "uvw")
            raise ValueError(
                f"edge {(u, v)} has the weight {weight}; it must be finite and at least 0"
            )
        ordered = ordered.assign(forward=weights * forward, backward=weights * ~forward)
    return ordered.reset_index(drop=True)


def _merge_repeats(rows: Any, weighted: bool) -> Any:
    if weighted:
        return rows.groupby(["u", "v"], as_index=False, sort=False).sum()
    return rows.drop_duplicates(ignore_index=True)


def add_weights(edges: Any) -> Any:
    """As in a file, weights add up, unless all pairs that stand both ways have equal ones."""
    both_ways = (edges.forward > 0) & (edges.backward > 0)
    if (both_ways & (edges.forward != edges.backward)).any().compute():
        weights = edges.forward + edges.backward
    else:
        weights = edges.forward.where(edges.forward > 0, edges.backward)
    return edges.assign(w=weights)[["u", "v", "w"]]


def keep_edges(rows: Any) -> Any:
    return rows[_is_edge(rows)]


def _is_edge(rows: Any) -> Any:
    return (rows.u != rows.v) & (rows.w > 0) if "w" in rows.columns else rows.u != rows.v


def count_degrees(edges: Any) -> Any:
    """The columns node and degree; with weights also strength."""
    partial = edges.map_partitions(_list_ends, meta=_list_ends(edges._meta))
    gathered = partial.shuffle(
        "node", npartitions=max(edges.npartitions // 2, 1), ignore_index=True
    )
    return gathered.map_partitions(_sum_by_node, meta=partial._meta)


def _list_ends(rows: Any) -> Any:
    import pandas as pd

    amounts = {"degree": _is_edge(rows).astype("int64")}
    if "w" in rows.columns:
        amounts["strength"] = rows.w * amounts["degree"]
    return _sum_by_node(pd.concat([pd.DataFrame({"node": rows[end], **amounts}) for end in "uv"]))


def _sum_by_node(rows: Any) -> Any:
    return rows.groupby("node", as_index=False, sort=False).sum()


def find_median(edges: Any) -> float | None:
    """The exact median of the weights; None if they are all equal.

    Positive floats are ordered like their bits, so each pass fixes some more bits of the two middle
    ones.
    """
    import dask

    weights = keep_edges(edges).w
    count, least, most = dask.compute(weights.count(), weights.min(), weights.max())
    if not count or least == most:
        return None
    parts, ranks, prefixes = (
        weights.to_delayed(),
        np.array([(count - 1) // 2, count // 2]),
        np.zeros(2, np.int64),
    )
    for shift in range(48, -1, -16):
        counts = [dask.delayed(_count_digits)(part, prefixes.copy(), shift) for part in parts]
        while len(counts) > 1:
            counts = [dask.delayed(sum)(counts[at : at + 8]) for at in range(0, len(counts), 8)]
        for at, own in enumerate(counts[0].compute()):
            digit = np.searchsorted(np.cumsum(own), ranks[at], side="right")
            ranks[at], prefixes[at] = ranks[at] - own[:digit].sum(), prefixes[at] << 16 | digit
    return float(prefixes.view(np.float64).mean())


def _count_digits(weights: Any, prefixes: Any, shift: int) -> Any:
    bits = weights.to_numpy(float).view(np.int64) >> shift
    return np.array(
        [np.bincount(bits[bits >> 16 == own] & 0xFFFF, minlength=2**16) for own in prefixes]
    )


def measure_participation(edges: Any, homes: Any) -> Any:
    """The columns node and participation, given the columns node and community of the members."""
    edges = keep_edges(edges)
    arcs = edges.map_partitions(_list_arcs, meta=_list_arcs(edges._meta))
    arcs = arcs.merge(homes.rename(columns={"node": "other"}), on="other", how="left")
    sums = arcs.map_partitions(_sum_by_community, meta=_sum_by_community(arcs._meta))
    gathered = sums.shuffle("node", ignore_index=True)
    return gathered.map_partitions(_score_nodes, meta=_score_nodes(sums._meta))


def _list_arcs(rows: Any) -> Any:
    import pandas as pd

    weights = rows.w if "w" in rows.columns else 1.0
    ways = ({"node": rows[u], "other": rows[v], "w": weights} for u, v in ("uv", "vu"))
    return pd.concat(map(pd.DataFrame, ways), ignore_index=True)


def _sum_by_community(arcs: Any) -> Any:
    """A neighbour without a community counts as one of its own, so its row stays."""
    import pandas as pd

    arcs = arcs[["node", "community", "w"]]
    sums = arcs.groupby(["node", "community"], as_index=False, sort=False).sum()
    return pd.concat([sums, arcs[arcs.community.isna()]], ignore_index=True)


def _score_nodes(arcs: Any) -> Any:
    sums = _sum_by_community(arcs)
    shares = sums.w / sums.groupby("node", sort=False).w.transform("sum")
    squares = _sum_by_node(sums[["node"]].assign(participation=shares**2))
    return squares.assign(participation=(1 - squares.participation).clip(lower=0))
