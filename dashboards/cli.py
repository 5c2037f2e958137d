"""The `cdrodeo` command."""

import argparse
import json
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from dashboards.session.tables import READING_OPTIONS, Upload, open_upload
from rodeo_core import StudentizedRodeo, monitor, read_table, select
from rodeo_core.selection import USUAL_MAX_ROWS


def main(arguments: Sequence[str] | None = None) -> int:
    words = list(sys.argv[1:] if arguments is None else arguments)
    try:
        if words[:1] == ["relevance"]:
            _print_relevance(_relevance_parser().parse_args(words[1:]))
        else:
            _serve(_app_parser().parse_args(words))
    except (ValueError, OSError) as error:
        _tell(f"cdrodeo: {error}")
        return 2
    except KeyboardInterrupt:
        return 130
    return 0


def _app_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cdrodeo",
        description="Open the CDRodeo app in a browser.",
        epilog="To rank a table's columns in the terminal: cdrodeo relevance FILE --y COLUMN",
    )
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a table to open")
    parser.add_argument("--port", type=int, help="default: 5006, or any free port if that is taken")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    return _with_reading_options(parser)


def _relevance_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="cdrodeo relevance", description="Print which columns of a table matter for y."
    )
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument("--y", required=True, metavar="COLUMN", help="the response")
    parser.add_argument("--x", nargs="+", metavar="COLUMN", help="predictors (default: all usable)")
    parser.add_argument("--log", nargs="+", metavar="COLUMN", help="columns to put on a log scale")
    parser.add_argument("--max-rows", type=int, default=USUAL_MAX_ROWS, help="default: %(default)s")
    parser.add_argument("--json", action="store_true", help="print a JSON list of objects")
    return _with_reading_options(parser)


def _with_reading_options(parser: argparse.ArgumentParser) -> argparse.ArgumentParser:
    group = parser.add_argument_group("reading the file (each is detected unless given)")
    group.add_argument("--sheet", help="a workbook's sheet, by name")
    group.add_argument(
        "--delimiter", type=lambda text: text.replace("\\t", "\t"), help="such as ';' or '\\t'"
    )
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="'.' or ','")
    group.add_argument("--encoding", help="such as cp1252")
    group.add_argument("--header", type=int, metavar="LINE", help="the header's line; 0 for none")
    group.add_argument("--day-first", action=argparse.BooleanOptionalAction, help="the date order")
    return parser


def _reading_options(given: argparse.Namespace) -> dict[str, Any]:
    options = {name: getattr(given, name) for name in READING_OPTIONS}
    return {name: value for name, value in options.items() if value is not None}


def _printable(text: str) -> str:
    """A file's text must not drive the terminal."""
    return "".join(char if char.isprintable() else repr(char)[1:-1] for char in text)


def _tell(message: str) -> None:
    print(_printable(message), file=sys.stderr)


def _show_progress(fraction: float) -> None:
    if sys.stderr.isatty():
        print(f"\r{fraction:4.0%}" if fraction < 1 else "\r    \r", end="", file=sys.stderr)


def _print_relevance(given: argparse.Namespace) -> None:
    read = read_table(given.file, **_reading_options(given))
    for note in read.notes:
        _tell(note)
    chosen = select(read.frame, [given.y], given.x, given.max_rows)
    for note in chosen.notes:
        _tell(note)
    estimator = StudentizedRodeo(log=given.log).fit(chosen.X, chosen.Y)
    _tell(f"Walking through {len(chosen.Y):,} rows and {chosen.X.shape[1]} predictors.")
    with monitor(_show_progress):
        table = estimator.relevance().reset_index()
    if given.json:
        print(json.dumps(table.to_dict("records"), indent=2))
        return
    names = [_printable(name) for name in table["column"]]
    width = max(map(len, ["column", *names]))
    print(f"{'column':{width}}  share  95% interval  verdict")
    for name, row in zip(names, table.itertuples(), strict=True):
        print(f"{name:{width}}  {row.share:5.2f}  {row.low:.2f} to {row.high:.2f}  {row.verdict}")
    _tell('Near-duplicate columns share credit, and "no evidence" is not proof.')


def _serve(given: argparse.Namespace) -> None:
    table = None
    if given.file is not None:
        table = open_upload(Upload.of(given.file, _reading_options(given)))
    from dashboards.server import serve  # Panel is slow to import, and `relevance` does not need it

    serve(table, given.port, show=not given.no_browser)


if __name__ == "__main__":
    sys.exit(main())
