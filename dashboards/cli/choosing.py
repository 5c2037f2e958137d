"""From FILE and the roles of its columns to a selection, for every command that answers."""

import argparse
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from dashboards.cli.reading import add_reading_options, reading_options
from dashboards.cli.terminal import tell

if TYPE_CHECKING:
    from dashboards.views.assumptions import Guess
    from rodeo_core import PooledRodeo
    from rodeo_core.assumptions import Assumption
    from rodeo_core.reading import Table
    from rodeo_core.selection import Selection


@dataclass(frozen=True)
class Chosen:
    table: "Table"
    options: dict[str, Any]  # how the file was read
    selection: "Selection"
    log: list[str]
    max_rows: int
    overruled: tuple[str, ...]  # keys of OVERRULES

    @property
    def columns(self) -> list[Any]:
        """All that the answer rests on."""
        groups = getattr(self.selection.groups, "name", None)
        return [*self.selection.X, *self.selection.Y, *filter(None, [groups])]

    def fitted(self) -> "PooledRodeo":
        from dashboards.session.fits import unfitted_pooled

        rows = self.selection
        return unfitted_pooled(self.log, self.overruled).fit(rows.X, rows.Y, groups=rows.groups)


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
    family = parser.add_mutually_exclusive_group()
    for among, flag, kind, meaning in (
        (family, "--continuous", "family", "take y for no count, rating or share, with no lumps"),
        (family, "--count", "count", "take y for a count (for classes: --kind COLUMN=category)"),
        (parser, "--no-auto-log", "scale", "put y on no log scale unless --log names it"),
        (parser, "--keep-outliers", "outliers", "learn from every row, even if y looks mistyped"),
    ):
        among.add_argument(flag, dest="overruled", action="append_const", const=kind, help=meaning)
    parser.add_argument("--max-rows", type=int, help="default: 100,000")
    add_reading_options(parser)


def choose(given: argparse.Namespace) -> Chosen:
    """Read the file and select from it, telling each note and warning. Gaps in x cost no rows."""
    if len(set(given.y)) > 1:
        raise ValueError(f"Give one response. --y names {' and '.join(map(repr, given.y))}.")
    from dashboards.views.assumptions import guessed_codes, untold
    from rodeo_core import read_table, select
    from rodeo_core.pooled import compile_ahead
    from rodeo_core.selection import USUAL_MAX_ROWS

    max_rows = USUAL_MAX_ROWS if given.max_rows is None else given.max_rows
    if max_rows < 1:
        raise ValueError(f"--max-rows must be positive; got {max_rows}.")
    options = reading_options(given)
    compile_ahead()
    table = read_table(given.file, **options)
    # The codes that bear on the answer are told with it.
    for note in untold(table.notes, guessed_codes(table, options, table.frame.columns)):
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
    _tell_warnings(selection)
    unused = set(table.frame) - {*selection.X, *selection.Y}
    log = [name for name in dict.fromkeys(given.log or ()) if name not in unused]
    return Chosen(table, options, selection, log, max_rows, tuple(given.overruled or ()))


def assumption_records(chosen: Chosen, assumptions: "Sequence[Assumption]") -> list[dict[str, Any]]:
    """Each guess with the flags that overrule it, in values that JSON can hold."""
    return [
        {"kind": one.kind, "text": one.text, "otherwise": one.otherwise, "flags": _flags(one)}
        for one in _guesses(chosen, assumptions)
    ]


def tell_assumptions(
    chosen: Chosen, assumptions: "Sequence[Assumption]", notes: Iterable[str] = ()
) -> None:
    """After the answer: the `notes` that say something more, then each guess and its flag."""
    from dashboards.views.assumptions import untold

    guesses = _guesses(chosen, assumptions)
    for note in untold(notes, guesses, chosen.selection.warnings):
        tell(note)
    if guesses:
        tell("")
        tell("Assumptions:")
    for guess in guesses:
        flag = f"To change this, add {' or '.join(_flags(guess))}."
        tell(" ".join(filter(None, ["-", guess.text, guess.otherwise, flag])))


def _guesses(chosen: Chosen, assumptions: "Sequence[Assumption]") -> "list[Guess]":
    from dashboards.views.assumptions import guessed_codes, guesses_of

    return [*guesses_of(assumptions), *guessed_codes(chosen.table, chosen.options, chosen.columns)]


def _flags(guess: "Guess") -> list[str]:
    from dashboards.views.assumptions import KINDS

    return [KINDS[kind].flag for kind in guess.overrules]


def _tell_warnings(selection: "Selection") -> None:
    for warning in selection.warnings:
        tell(f"Warning: {warning}")
    for name in selection.copies:
        if name in selection.leaks:
            continue
        tell(
            f"Warning: {name!r} is nearly a copy of {selection.Y.columns[0]!r}, and can hide the "
            "columns that matter. To leave it out, name it after --exclude."
        )
