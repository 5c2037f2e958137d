"""The `cdrodeo` command.

A subcommand is a module with `SUMMARY`, `add_arguments(parser)` and `run(given)`, listed in
`_SUBCOMMANDS`. It imports the core and the app inside `run`, so that `--help` answers at once.
"""

import argparse
import sys
from collections.abc import Sequence
from importlib import metadata

from dashboards.cli import app, predict, relevance, report, site
from dashboards.cli.terminal import tell

_SUBCOMMANDS = {"relevance": relevance, "predict": predict, "report": report, "site": site}


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    # argparse's subparsers cannot share the first word with an optional FILE.
    if words and words[0] in _SUBCOMMANDS:
        name = words.pop(0)
        command = _SUBCOMMANDS[name]
        parser = argparse.ArgumentParser(prog=f"cdrodeo {name}", description=command.SUMMARY)
    else:
        command, parser = app, _main_parser()
    command.add_arguments(parser)
    try:
        command.run(parser.parse_args(words))
    except (ValueError, OSError) as error:
        tell(f"cdrodeo: {error}")
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


def _main_parser() -> argparse.ArgumentParser:
    others = [f"  cdrodeo {name:12} {command.SUMMARY}" for name, command in _SUBCOMMANDS.items()]
    parser = argparse.ArgumentParser(
        prog="cdrodeo",
        description=app.SUMMARY,
        epilog="\n".join(["other commands (each has its own --help):", *others]),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"cdrodeo {_version()}")
    return parser


def _version() -> str:
    try:
        return metadata.version("cdrodeo")
    except metadata.PackageNotFoundError:
        return "(not installed, so of unknown version)"
