"""What the reader returns and raises."""

from dataclasses import dataclass, field

import pandas as pd


class TableError(ValueError):
    """The input cannot be read. The message names the cause and what to do."""


@dataclass
class Habits:
    """How a file showed itself to be written. It settles doubts about a second file like it."""

    delimiter: str | None = None
    decimal: str | None = None
    day_first: dict[str, bool | None] = field(default_factory=dict)  # by column


@dataclass(frozen=True)
class Table:
    """A file's table, with `notes` on all that was skipped, converted or guessed.

    `doubts` repeats the notes where the file is ambiguous. `sheets` and `sheet` are a workbook's.
    `codes` lists, by column, the codes for "not measured" that became gaps. A table read `like`
    another also has its cells as they were `written`. `kinds` are those that were set.
    """

    frame: pd.DataFrame
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
    codes: dict[str, list[str]] = field(default_factory=dict)
    habits: Habits = field(default_factory=Habits, repr=False)
    written: pd.DataFrame | None = field(default=None, repr=False)
    kinds: dict[str, str] = field(default_factory=dict)
