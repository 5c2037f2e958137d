"""From FILE and the roles of its columns to a selection, for every command that answers."""

import argparse
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dashboards.cli.reading import add_reading_options, reading_options
from dashboards.cli.terminal import tell

if TYPE_CHECKING:
    from rodeo_core.reading import Table
    from rodeo_core.selection import Selection


@dataclass(frozen=True)
class Chosen:
    table: "Table"
    options: dict[str, Any]  # how the file was read
    selection: "Selection"
    log: list[str]
    max_rows: int


def add_table_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "--y", required=True, action="append", metavar="COLUMN", help="the response"
    )
    for flag, meaning in (
        ("--x", "predictors (default: all usable)"),
        ("--exclude", "columns to leave out"),
        ("--log", "columns to put on a log scale"),
    ):
        parser.add_argument(flag, nargs="+", action="extend", metavar="COLUMN", help=meaning)
    rows = parser.add_mutually_exclusive_group()
    rows.add_argument("--group", metavar="COLUMN", help="names each row's site, patient or batch")
    rows.add_argument(
        "--independent", action="store_true", help="look for no groups, series or map in the rows"
    )
    parser.add_argument("--max-rows", type=int, help="default: 100,000")
    add_reading_options(parser)


def choose(given: argparse.Namespace) -> Chosen:
    """Read the file and select from it, telling each note. Gaps in predictors cost no rows."""
    if len(set(given.y)) > 1:
        raise ValueError(f"Give one response. --y names {' and '.join(map(repr, given.y))}.")
    from rodeo_core import read_table, select
    from rodeo_core.pooled import compile_ahead
    from rodeo_core.selection import USUAL_MAX_ROWS

    max_rows = USUAL_MAX_ROWS if given.max_rows is None else given.max_rows
    if max_rows < 1:
        raise ValueError(f"--max-rows must be positive; got {max_rows}.")
    options = reading_options(given)
    compile_ahead()
    table = read_table(given.file, **options)
    for note in table.notes:
        tell(note)
    selection = select(
        table.frame,
        given.y[:1],
        given.x and list(dict.fromkeys(given.x)),
        max_rows,
        group=False if given.independent else given.group,
        missing="keep",
        exclude=given.exclude,
    )
    for note in selection.notes:
        tell(note)
    unused = set(table.frame) - {*selection.X, *selection.Y}
    log = [name for name in dict.fromkeys(given.log or ()) if name not in unused]
    return Chosen(table, options, selection, log, max_rows)


def tell_warnings(selection: "Selection") -> None:
    """Call this after the answer, where it will be read."""
    for warning in selection.warnings:
        tell(f"Warning: {warning}")
    for name in selection.copies:
        if name in selection.leaks:
            continue
        tell(
            f"Warning: {name!r} is nearly a copy of {selection.Y.columns[0]!r}, and can hide the "
            "columns that matter. To leave it out, name it after --exclude."
        )
