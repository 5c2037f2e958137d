"""`cdrodeo site`."""

import argparse
from pathlib import Path

from dashboards.cli.terminal import show_progress, tell

SUMMARY = "Write the lessons as pages that need no server."
_MARK = "lessons.js"  # a folder with this file was written by this command


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", type=Path, metavar="DIR", help="made if it does not exist")


def run(given: argparse.Namespace) -> None:
    folder: Path = given.folder
    if folder.exists() and not folder.is_dir():
        raise ValueError(f"{folder} is a file. Name a folder.")
    from dashboards.views.lessons.site import site_files
    from rodeo_core import monitor

    with monitor(show_progress):
        files = dict(site_files())
    taken = [name for name in files if (folder / name).exists()]
    if taken and _MARK not in taken:
        raise ValueError(f"{folder / taken[0]} would be overwritten. Name a folder of its own.")
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    tell(f"Wrote the lessons. Open {folder / 'index.html'}.")
