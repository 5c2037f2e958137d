"""`cdrodeo relevance`."""

import argparse
import json
from typing import TYPE_CHECKING

from dashboards.cli.choosing import add_table_arguments, choose, tell_warnings
from dashboards.cli.terminal import printable, show_progress, tell

if TYPE_CHECKING:
    import pandas as pd

SUMMARY = "Print which columns of a table matter for y."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_table_arguments(parser)
    parser.add_argument("--json", action="store_true", help="print a JSON list of objects")


def run(given: argparse.Namespace) -> None:
    chosen = choose(given)
    from rodeo_core import StudentizedRodeo, monitor

    selection = chosen.selection
    estimator = StudentizedRodeo(log=chosen.log)
    estimator.fit(selection.X, selection.Y, groups=selection.groups)
    tell(f"Walking through {len(selection.Y):,} rows and {selection.X.shape[1]} predictors.")
    with monitor(show_progress):
        found = estimator.relevance_map()
    for note in (*found.notes, *found.questions):
        tell(note)
    if found.questions:
        tell("To give a group, add --group COLUMN.")
    table = found.table.reset_index()
    if given.json:
        print(json.dumps(table.to_dict("records"), indent=2))
    else:
        _print_table(table)
        tell(
            f"A column is relevant from z = {found.cut:.2f}. Its gain is the log score lost "
            'without it. "No evidence" is not proof.'
        )
    tell_warnings(selection)


def _print_table(table: "pd.DataFrame") -> None:
    names = [printable(name) for name in table["column"]]
    width = max(map(len, ["column", *names]))
    print(f"{'column':{width}}  verdict        gain       z  share  95% interval  reason")
    for name, row in zip(names, table.itertuples(), strict=True):
        print(
            f"{name:{width}}  {row.verdict:11}  {row.gain:z6.3f}  {row.z:z6.1f}  {row.share:5.2f}  "
            f"{row.low:.2f} to {row.high:.2f}  {printable(row.reason)}"
        )
