"""Parse the command line, run one command, and report any error in one line.

Commands import the methods only when they run, so that help answers without loading numba.
"""

import argparse
import os
import shlex
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from nx_hypercom import __version__
from nx_hypercom.cli import (
    baskets,
    compare,
    compile,
    detect,
    dynamic,
    fit,
    generate,
    hierarchy,
    nested,
    tensor,
    timeline,
)

COMMANDS = (
    fit,
    detect,
    hierarchy,
    compare,
    generate,
    nested,
    tensor,
    timeline,
    dynamic,
    baskets,
    compile,
)
PROGRAM = "nx-hypercom"


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{PROGRAM}: error: {message} (see '{self.prog} --help')\n")


def build_parser() -> argparse.ArgumentParser:
    layout = argparse.RawDescriptionHelpFormatter
    parser = _Parser(
        prog=PROGRAM,
        description="Communities with a dense core and a long tail.",
        epilog="example:\n  nx-hypercom fit edges.txt --communities groups.txt",
        formatter_class=layout,
    )
    parser.add_argument("--version", action="version", version=f"{PROGRAM} {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in COMMANDS:
        command = commands.add_parser(
            module.__name__.rpartition(".")[2],
            help=module.__doc__,
            description=module.__doc__,
            epilog=f"examples:\n{module.EXAMPLES}",
            formatter_class=layout,
        )
        module.add_arguments(command)
        text = "show only warnings and errors on standard error"
        command.add_argument("-q", "--quiet", action="store_true", help=text)
        command.set_defaults(run=module.run)
    return parser


def _report(kind: str, message: Any) -> None:
    print(f"{PROGRAM}: {kind}: {' '.join(str(message).splitlines())}", file=sys.stderr)


def main(argv: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if argv is None else argv)
    arguments = build_parser().parse_args(words)
    arguments.command_line = shlex.join([PROGRAM, *words])
    if vars(arguments).get("graph", "") is None and os.path.isfile(
        str(vars(arguments).get("weight"))
    ):
        arguments.graph, arguments.weight = arguments.weight, True  # as in: fit --weight edges.csv
    if vars(arguments).get("negative", "error") != "error":
        arguments.weight = arguments.weight or True
    if "against" in arguments:
        arguments.test |= arguments.against is not None
        arguments.against = arguments.against or "block"
    if hasattr(sys.stdout, "reconfigure"):  # a label must not crash a narrow console
        sys.stdout.reconfigure(errors="backslashreplace", newline="\n")
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: _report("warning", message)
            arguments.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:  # the reader, such as head, has seen enough
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except KeyboardInterrupt:
        _report("error", "interrupted")
        return 130
    except OSError as error:
        _report("error", f"{error.filename}: {error.strerror}" if error.filename else error)
        return 1
    except (ValueError, TypeError, ImportError, MemoryError) as error:
        _report("error", str(error) or "out of memory")
        return 1
    return 0
