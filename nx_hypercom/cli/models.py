"""What the commands fit and detect share: the tests of a model, and its output."""

import argparse
from dataclasses import replace
from typing import Any

import nx_hypercom as hc
from nx_hypercom.cli import options
from nx_hypercom.cli.output import (
    emit,
    leading_rows,
    report_ignored,
    write_figure,
    write_model_files,
    write_report,
)
from nx_hypercom.utils.errors import check_integer

_OF_THE_FIT = [
    f"hyperbolic_{name}"
    for name in ("community", "rank", "core", "coreness", "core_probability", "side", "role")
]


def add_test_options(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--test",
        action="store_true",
        help="test each community against the configuration model, and its shape as --against says",
    )
    parser.add_argument(
        "--against",
        choices=("degrees", "block", "powerlaw"),
        help="the null model for the shapes; it implies --test (default: block)",
    )
    text = "perturb the edges and their weights, and count how often each node stays in the core"
    parser.add_argument("--stability", action="store_true", help=text)
    text = "the samples of --test and --stability (default: 199)"
    parser.add_argument("--samples", type=int, default=199, metavar="N", help=text)


def check_drawing(arguments: argparse.Namespace, graph: Any) -> None:
    """Fail before the fit if the network could not be drawn as asked."""
    for option in ("labels", "color", "top"):
        value = getattr(arguments, f"draw_{option}")
        if value is not None and not arguments.draw_network:
            raise ValueError(f"--draw-{option} needs --draw-network FILE")
        if value == "hyperbolic_core_probability" and arguments.ranking != "likelihood":
            raise ValueError(f"--draw-{option} {value} needs --ranking likelihood")
        if isinstance(value, str) and value not in (*graph.node_attrs, *_OF_THE_FIT):
            known = ", ".join(map(str, graph.node_attrs)) or "none"
            raise ValueError(
                f"--draw-{option} {value} is no node attribute (the graph has {known})"
            )
    if arguments.draw_top is not None:
        check_integer("--draw-top", arguments.draw_top, 1)


def report_model(
    arguments: argparse.Namespace, model: Any, graph: Any, facts: dict[str, Any], footer: str = ""
) -> None:
    report_ignored(arguments, model)
    write_model_files(arguments, model, graph)
    if arguments.draw_network:
        _draw_network(arguments, model, graph)
    found: dict[str, Any] = {}
    sampling = {"n_samples": arguments.samples, "seed": arguments.seed} | options.running(arguments)
    if arguments.test:
        found["evidence"] = hc.community_evidence(model)
        found["tests"] = hc.likelihood_ratio_test(model, against=arguments.against, **sampling)
        facts = facts | {"against": arguments.against}
    if arguments.stability:
        found["stability"] = hc.core_stability(model, **sampling)
    if found:
        facts = facts | {"n_samples": arguments.samples}
    write_report(arguments, model, graph=graph, **found)
    text = leading_rows(arguments, model, *found.values()) + footer
    emit(arguments, model, facts, "communities", _join_rows(model, found) if found else None, text)


def _draw_network(arguments: argparse.Namespace, model: Any, graph: Any) -> None:
    # A file may hold these attributes from an earlier fit, which is not the one that is drawn.
    own = {f"hyperbolic_{name}": column for name, column in model.node_columns(graph).items()}
    look = {name: getattr(arguments, f"draw_{name}") for name in ("labels", "color", "top")}
    figure = model.plot_network(replace(graph, node_attrs=graph.node_attrs | own), **look)
    write_figure(figure, arguments.draw_network)


def _join_rows(model: Any, found: dict[str, Any]) -> list[dict[str, Any]]:
    rows = model.to_records()
    if "tests" in found:
        for row, test, own in zip(
            rows, found["tests"].to_records(), found["evidence"], strict=True
        ):
            row |= test | {"evidence_bits": own.bits, "evidence_p_value": own.p_value}
    if "stability" in found:
        for row, own in zip(rows, found["stability"], strict=True):
            row |= {
                "core_size_interval": own.core_size_interval,
                "borderline": own.borderline_names,
            }
    return rows
