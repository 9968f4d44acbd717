"""Find product groups in shopping baskets, their cores, and what goes with what."""

import argparse
from typing import Any

import nx_hypercom as hc
from nx_hypercom.cli import options
from nx_hypercom.cli.output import check_outputs, emit, leading_rows
from nx_hypercom.cli.progress import show_step
from nx_hypercom.utils.display import text_table

EXAMPLES = """\
  nx-hypercom baskets groceries.csv --item "whole milk"
  nx-hypercom baskets orders.csv --exclude bag --min-lift 2 --csv rules.csv"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "file", metavar="FILE", help="one basket per line, or one order and item per row"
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
        default=0.0,
        metavar="X",
        help="least Jaccard index of an edge (default: 0)",
    )
    parser.add_argument(
        "--min-support",
        type=lambda text: int(text) if text.isdecimal() else float(text),
        metavar="X",
        help="a count, or a share like 0.01 (default: keep the rules that beat chance)",
    )
    parser.add_argument(
        "--min-confidence", type=float, default=0.0, metavar="X", help="(default: 0)"
    )
    parser.add_argument("--min-lift", type=float, default=0.0, metavar="X", help="(default: 0)")
    parser.add_argument("--min-count", type=int, metavar="N", help="baskets (default: 5 or more)")
    parser.add_argument("--max-size", type=int, metavar="N", help="items of a rule (default: 3)")
    for flag, text in (
        ("--exclude", "leave this out"),
        ("--consequent", "only rules that lead here"),
    ):
        parser.add_argument(flag, action="append", metavar="ITEM", help=f"{text}; may be repeated")
    parser.add_argument("--item", action="append", help="say what goes with this; may be repeated")
    reading = options.add_reading(parser, "the order and the item", has_numbers=False)
    options.add_layout(reading, "baskets")
    options.add_running(parser)
    options.add_all(options.add_output(parser))


def run(arguments: argparse.Namespace) -> None:
    from nx_hypercom.baskets.transactions import as_baskets, unknown_item
    from nx_hypercom.tables.cells import label_of

    check_outputs(arguments, arguments.file)
    reading = options.reading(arguments)
    with show_step(arguments, "reading"):
        baskets = as_baskets(hc.read_baskets(arguments.file, layout=arguments.layout, **reading))
    items, exclude, consequent = (
        names and [label_of(name.strip()) for name in names]
        for names in (arguments.item, arguments.exclude, arguments.consequent)
    )
    for flag, listed in (("item", items), ("exclude", exclude), ("consequent", consequent)):
        for item in listed or ():
            if item not in baskets.table:
                raise ValueError(f"--{flag} {unknown_item(item, baskets.table.labels)}")
    baskets = baskets.without(exclude)
    grouping = {name: getattr(arguments, name) for name in ("method", "min_weight", "seed")}
    model = hc.product_groups(baskets, **grouping, **options.running(arguments))
    limits = ("min_support", "min_confidence", "min_lift", "min_count", "max_size")
    rules = hc.association_rules(
        baskets, consequent=consequent, **{name: getattr(arguments, name) for name in limits}
    )
    facts: dict[str, Any] = {
        "n_baskets": len(baskets),
        "n_items": model.n_nodes,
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
