"""What the reader returns and raises."""

from dataclasses import dataclass, field

import pandas as pd


class TableError(ValueError):
    """The input cannot be read. The message names the cause and what to do."""


@dataclass
class Habits:
    """How a file showed itself to be written. It settles doubts about a second file like it.

    Attributes
    ----------
    delimiter, decimal : str or None
        The character between fields and the decimal mark, if the file showed them.
    day_first : dict
        By column, whether its dates put the day before the month.
    units : dict
        By column, "%" if its numbers had that sign, or "s" if they were durations.
    """

    delimiter: str | None = None
    decimal: str | None = None
    day_first: dict[str, bool | None] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Table:
    """A file's table with notes on how it was read, as `read_table` returns it.

    Attributes
    ----------
    frame : DataFrame
        The rows, with a type for each column.
    notes : list of str
        All that was skipped, converted or guessed.
    doubts : list of str
        Those of the notes where the file is ambiguous.
    sheets : list of str
        The names of a workbook's sheets.
    sheet : str or None
        The sheet that was read.
    codes : dict of list of str
        By column, the codes for "not measured" that became gaps.
    habits : Habits
        How the file was written, for reading another `like` it.
    written : DataFrame or None
        The cells as they were written, if the table was read `like` another.
    kinds : dict of str
        By column, the kinds that were set rather than detected.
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
