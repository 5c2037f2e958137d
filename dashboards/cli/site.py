"""`cdrodeo site`."""

import argparse
from pathlib import Path

from dashboards._writing import naming_failures, write_whole
from dashboards.cli.seals import is_untouched, sealed
from dashboards.cli.terminal import show_progress, tell

SUMMARY = "Write the lessons as pages that need no server."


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
    if others := [name for name in taken if not is_untouched(folder / name)]:
        raise ValueError(
            f"This would overwrite {', '.join(others)} in {folder}, which this command did not "
            "write, or which changed since. Nothing was written. Name another folder, or move "
            "what is in the way."
        )
    with naming_failures(folder):
        folder.mkdir(parents=True, exist_ok=True)
    write_whole({folder / name: sealed(name, text) for name, text in files.items()})
    tell(f"Wrote the lessons. Open {folder / 'index.html'}.")
