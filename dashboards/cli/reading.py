"""The reader's options, for every command that opens a table."""

import argparse
import re
from typing import Any


def add_reading_options(parser: argparse.ArgumentParser) -> None:
    # Before Python 3.14, argparse takes a code such as -99,9 or -1e9 for an option.
    parser._negative_number_matcher = re.compile(r"-\.?\d")
    group = parser.add_argument_group("reading the file (each is detected unless given)")
    group.add_argument("--sheet", help="a workbook's sheet, by name")
    group.add_argument(
        "--delimiter", type=lambda text: text.replace("\\t", "\t"), help="such as ';' or '\\t'"
    )
    group.add_argument("--decimal", choices=[".", ","], metavar="MARK", help="'.' or ','")
    group.add_argument("--encoding", help="such as cp1252")
    group.add_argument("--header", type=int, metavar="LINE", help="the header's line; 0 for none")
    group.add_argument("--day-first", action=argparse.BooleanOptionalAction, help="the date order")
    group.add_argument(
        "--missing",
        nargs="+",
        action="extend",
        metavar="CODE",
        help="more values that mean 'not measured', such as -200",
    )
    group.add_argument(
        "--keep-codes", action="store_true", default=None, help="take values such as -9999 as real"
    )
    # An abbreviation that --keep-outliers would otherwise make ambiguous.
    group.add_argument(
        "--keep", dest="keep_codes", action="store_true", default=None, help=argparse.SUPPRESS
    )
    group.add_argument(
        "--kind",
        dest="kinds",
        type=_kind,
        nargs="+",
        action="extend",
        metavar="COLUMN=KIND",
        help="number, category, date, time or duration",
    )


def _kind(text: str) -> tuple[str, str]:
    name, _, kind = text.rpartition("=")
    if not name:
        raise argparse.ArgumentTypeError(f"write it as in zip=category, not {text!r}")
    return name, kind


def reading_options(given: argparse.Namespace) -> dict[str, Any]:
    from dashboards.session.tables import READING_OPTIONS

    options = {name: getattr(given, name) for name in READING_OPTIONS}
    options["kinds"] = given.kinds and dict(given.kinds)
    return {name: value for name, value in options.items() if value is not None}
