"""`cdrodeo report`."""

import argparse
from pathlib import Path

from dashboards._writing import write_whole
from dashboards.cli.choosing import add_table_arguments, choose, tell_assumptions
from dashboards.cli.terminal import show_progress, tell

SUMMARY = "Write the findings on a table as a page that opens offline."
_REPORT_TITLE = b"<title>CDRodeo report"


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_table_arguments(parser)
    parser.add_argument("-o", "--output", type=Path, help="default: report.html")


def run(given: argparse.Namespace) -> None:
    output: Path = given.output or Path("report.html")
    if output.is_dir() or not output.parent.is_dir():
        raise ValueError(f"Cannot write {output}: name a file in a folder that exists.")
    if output.exists() and given.file.exists() and output.samefile(given.file):
        raise ValueError(f"The report would overwrite the table {given.file}. Choose another name.")
    if not given.output and output.exists() and _REPORT_TITLE not in output.read_bytes():
        raise ValueError(f"{output} is not a CDRodeo report. To replace it, name it after -o.")
    chosen = choose(given)
    from dashboards.session import fits
    from dashboards.session.datasets import TableRequest, load
    from dashboards.session.estimators import FOR_TABLES
    from dashboards.session.tables import OpenTable, TableChoice, Upload
    from dashboards.views.report.document import report
    from dashboards.views.report.findings import gather
    from rodeo_core import monitor

    selection = chosen.selection
    table = OpenTable.of(given.file.name, chosen.table, Upload.of(given.file, chosen.options))
    group = () if given.group is None else (given.group,)
    choice = TableChoice(table, tuple(selection.X), tuple(selection.Y), tuple(chosen.log), group)
    if unknown := [name for name in chosen.log if name not in table.kinds]:
        raise ValueError(f"There is no column {unknown[0]!r} to put on a log scale.")
    request = TableRequest(
        choice, chosen.max_rows, independent=given.independent, overruled=chosen.overruled
    )
    fit = fits.fit(load(request), fits.Tuning(FOR_TABLES.name))
    assert fit is not None
    tell(f"Learning from {len(selection.Y):,} rows and {selection.X.shape[1]} predictors.")
    with monitor(show_progress):
        findings = gather(fit, {}, None, (None, None), 0.9, pooled=True, with_slices=False)
    write_whole({output: report(findings)})
    for omission in findings.omissions:
        tell(omission)
    tell(f"Wrote {output}.")
    tell_assumptions(chosen, findings.relevance.assumptions if findings.relevance else ())
