"""Find product groups in shopping baskets, their cores, and what goes with what."""

import argparse
from typing import Any

import nx_hypercom as hc
from nx_hypercom.cli import options
from nx_hypercom.cli.output import check_outputs, emit, leading_rows
from nx_hypercom.runtime.display import text_table

EXAMPLES = """\
  nx-hypercom baskets groceries.csv --item "whole milk"
  nx-hypercom baskets orders.csv --method cliques --min-weight 0.05 --csv rules.csv"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="a basket a line, or an order and an item a row"
    )
    parser.add_argument(
        "--method",
        choices=("leiden", "cliques", "fitness"),
        default="leiden",
        help="disjoint groups (default), or overlapping by weighted triangles or local fitness",
    )
    parser.add_argument(
        "--min-weight",
        type=float,
        default=0.02,
        metavar="X",
        help="least Jaccard index of an edge (default: 0.02)",
    )
    parser.add_argument(
        "--min-support",
        type=lambda text: int(text) if text.isdecimal() else float(text),
        metavar="X",
        help="a count, or a share like 0.01 (default: set for each group)",
    )
    parser.add_argument(
        "--min-confidence", type=float, default=0.0, metavar="X", help="(default: 0)"
    )
    parser.add_argument("--item", action="append", help="say what goes with this; may be repeated")
    reading = options.add_reading(parser, "the order and the item")
    options.add_layout(reading, "baskets")
    options.add_running(parser)
    options.add_all(options.add_output(parser))


def run(arguments: argparse.Namespace) -> None:
    from nx_hypercom.baskets.transactions import as_baskets
    from nx_hypercom.tables.cells import label_of

    check_outputs(arguments, arguments.file)
    reading = options.reading(arguments)
    baskets = as_baskets(hc.read_baskets(arguments.file, layout=arguments.layout, **reading))
    items = [label_of(item.strip()) for item in arguments.item or ()]
    for item in items:
        if item not in baskets.table:
            raise ValueError(f"--item {item!r} is in no basket")
    graph = hc.copurchase_graph(baskets, min_weight=arguments.min_weight, output="csr")
    groups = [group for group in _groups(graph, arguments) if len(group) > 1]
    model = hc.fit_hyperbolic_communities(graph, groups, **options.running(arguments))
    thresholds = {"min_support": arguments.min_support, "min_confidence": arguments.min_confidence}
    rules = hc.association_rules(baskets, communities=groups, **thresholds)
    facts: dict[str, Any] = {
        "n_baskets": len(baskets),
        "n_items": len(graph),
        "groups": model.to_records(),
    }
    text = leading_rows(arguments, model, rules)
    if items:
        facts["recommendations"] = [
            {"item": item, "cosine": score} for item, score in rules.recommend(items, 10)
        ]
        table = text_table(
            [
                {"item": str(row["item"]), "cosine": row["cosine"]}
                for row in facts["recommendations"]
            ]
        )
        text += f"\n\nGoes with {', '.join(map(str, items))}:\n{table or 'nothing by any rule'}"
    emit(arguments, rules, facts, "rules", text=text, picture=model)


def _groups(graph: Any, arguments: argparse.Namespace) -> Any:
    if arguments.method == "cliques":
        return hc.clique_percolation(graph, 3, intensity="auto")
    if arguments.method == "fitness":
        return hc.local_fitness_communities(graph, seed=arguments.seed)
    from nx_hypercom.modularity.multilevel import leiden_cover
    from nx_hypercom.runtime.seeds import root_seed

    return leiden_cover(graph, root_seed(arguments.seed), "weight").groups(graph.node_table)
