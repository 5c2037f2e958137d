"""`cdrodeo [FILE]`."""

import argparse
from pathlib import Path

from dashboards.cli.reading import add_reading_options, reading_options

SUMMARY = "Open the CDRodeo app in a browser."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", nargs="?", type=Path, metavar="FILE", help="a table to open")
    parser.add_argument("--port", type=int, help="default: 5006, or any free port if that is taken")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    add_reading_options(parser)


def run(given: argparse.Namespace) -> None:
    from dashboards.session.tables import Upload, open_upload

    table = None
    if given.file is not None:
        table = open_upload(Upload.of(given.file, reading_options(given)))
    from dashboards.server import serve  # A refused file need not wait for Panel.
    from dashboards.session.hosting import own_the_process

    own_the_process()
    serve(table, given.port, show=not given.no_browser)
