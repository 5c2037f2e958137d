"""`cdrodeo relevance`."""

import argparse
import json
from pathlib import Path

from dashboards.cli.reading import add_reading_options, reading_options
from dashboards.cli.terminal import printable, show_progress, tell

SUMMARY = "Print which columns of a table matter for y."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE")
    parser.add_argument(
        "--y", required=True, action="append", metavar="COLUMN", help="the response"
    )
    for flag, meaning in (
        ("--x", "predictors (default: all usable)"),
        ("--log", "columns to put on a log scale"),
    ):
        parser.add_argument(flag, nargs="+", action="extend", metavar="COLUMN", help=meaning)
    parser.add_argument("--group", metavar="COLUMN", help="names each row's site, patient or batch")
    parser.add_argument("--max-rows", type=int, help="default: 100,000")
    parser.add_argument("--json", action="store_true", help="print a JSON list of objects")
    add_reading_options(parser)


def run(given: argparse.Namespace) -> None:
    if len(set(given.y)) > 1:
        raise ValueError(f"Give one response. --y names {' and '.join(map(repr, given.y))}.")
    from rodeo_core import StudentizedRodeo, monitor, read_table, select
    from rodeo_core.selection import USUAL_MAX_ROWS

    read = read_table(given.file, **reading_options(given))
    for note in read.notes:
        tell(note)
    max_rows = USUAL_MAX_ROWS if given.max_rows is None else given.max_rows
    chosen = select(read.frame, given.y[:1], _once_each(given.x), max_rows, group=given.group)
    for note in chosen.notes:
        tell(note)
    estimator = StudentizedRodeo(log=_once_each(given.log))
    estimator.fit(chosen.X, chosen.Y, groups=chosen.groups)
    tell(f"Walking through {len(chosen.Y):,} rows and {chosen.X.shape[1]} predictors.")
    with monitor(show_progress):
        found = estimator.relevance_map()
    for note in (*found.notes, *found.questions):
        tell(note)
    if found.questions:
        tell("To give a group, add --group COLUMN.")
    table = found.table.reset_index()
    if given.json:
        print(json.dumps(table.to_dict("records"), indent=2))
        return
    names = [printable(name) for name in table["column"]]
    width = max(map(len, ["column", *names]))
    print(f"{'column':{width}}  verdict        gain       z  share  95% interval  reason")
    for name, row in zip(names, table.itertuples(), strict=True):
        print(
            f"{name:{width}}  {row.verdict:11}  {row.gain:z6.3f}  {row.z:z6.1f}  {row.share:5.2f}  "
            f"{row.low:.2f} to {row.high:.2f}  {printable(row.reason)}"
        )
    tell(
        f"A column is relevant from z = {found.cut:.2f}. Its gain is the log score lost without "
        'it. "No evidence" is not proof.'
    )


def _once_each(names: list[str] | None) -> list[str] | None:
    return None if names is None else list(dict.fromkeys(names))
