"""What the reader returns and raises."""

from dataclasses import dataclass, field

import pandas as pd


class TableError(ValueError):
    """The input cannot be read. The message names the cause and what to do."""


@dataclass(frozen=True)
class Table:
    """A file's table, with `notes` on all that was skipped, converted or guessed.

    `doubts` repeats the notes where the file is ambiguous. `sheets` and `sheet` are a workbook's.
    """

    frame: pd.DataFrame
    notes: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    sheets: list[str] = field(default_factory=list)
    sheet: str | None = None
