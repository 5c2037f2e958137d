"""`cdrodeo predict`."""

import argparse
import sys
from pathlib import Path

from dashboards.cli.choosing import add_table_arguments, choose, tell_assumptions
from dashboards.cli.terminal import printable, printing_results, show_progress, tell

SUMMARY = "Predict y for the rows of a second table, as CSV."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_table_arguments(parser)
    parser.add_argument(
        "--rows", required=True, type=Path, metavar="NEW", help="the table of rows to predict"
    )
    parser.add_argument(
        "--level", type=float, default=0.9, help="the interval's probability (default: 0.9)"
    )


def run(given: argparse.Namespace) -> None:
    if not 0 < given.level < 1:
        raise ValueError(f"--level must lie between 0 and 1, as 0.9 does; got {given.level:g}.")
    from dashboards.session.new_rows import read_new_rows
    from dashboards.session.tables import Upload
    from dashboards.views.law.outcome import predictions_in_words
    from dashboards.views.spreadsheet import to_csv
    from rodeo_core import monitor, predict_rows

    upload = Upload.of(given.rows, {})
    chosen = choose(given)
    selection = chosen.selection
    new = read_new_rows(upload, chosen.table, chosen.options)
    for note in new.notes:
        tell(f"{upload.name}: {note}")
    if absent := [repr(name) for name in selection.X if name not in new.frame]:  # before the wait
        raise ValueError(
            f"{upload.name} lacks the column{'s' * (len(absent) > 1)} {', '.join(absent)}. "
            "Add what is lacking, or name it after --exclude."
        )
    tell(f"Learning from {len(selection.Y):,} rows and {selection.X.shape[1]} predictors.")
    with monitor(show_progress):
        model = chosen.fitted()
    with monitor(show_progress):
        predictions = predict_rows(model, new.frame, given.level)
    _write(to_csv(new.beside(predictions, model.columns_[-1].form)))
    for note in predictions.attrs["notes"]:
        tell(note)
    tell(predictions_in_words(model.columns_[-1], predictions, given.level))
    if outside := predictions["outside"].sum():
        tell(
            f"Warning: {outside:,} of the {len(predictions):,} new rows lie outside the data, "
            "where a prediction is a guess."
        )
    tell_assumptions(chosen, model.assumptions_, model.notes_)


@printing_results()
def _write(content: bytes) -> None:
    if sys.stdout.isatty():
        print("\n".join(map(printable, content.decode("utf-8-sig").splitlines())))
        return
    while content:  # Under `python -u`, a write may stop short without an error.
        content = content[sys.stdout.buffer.write(content) :]
