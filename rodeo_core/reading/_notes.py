"""Collecting and wording what the reader tells its user."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ._table import Habits

LISTED = 10


@dataclass
class Notes:
    unit: str = "line"  # What the user's editor or spreadsheet numbers.
    all: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    codes: dict[str, list[str]] = field(default_factory=dict)
    limits: dict[str, dict[str, list[float]]] = field(default_factory=dict)
    unread: dict[str, tuple[int, str]] = field(default_factory=dict)  # how many, and an example
    words: dict[str, tuple[str, str]] = field(default_factory=dict)  # for False and True
    habits: Habits = field(default_factory=Habits)
    written: dict[str, Any] = field(default_factory=dict)
    _columns: dict[str, tuple[int, list[str]]] = field(default_factory=dict)

    def add(self, sentence: str) -> None:
        self.all.append(sentence)

    def doubt(self, sentence: str) -> None:
        self.all.append(sentence)
        self.doubts.append(sentence)

    def on_column(self, name: str, remark: str) -> None:
        """Note `remark` in one sentence for all the columns it applies to."""
        if remark not in self._columns:
            self._columns[remark] = len(self.all), []
            self.all.append("")
        position, names = self._columns[remark]
        names.append(quoted(name))
        self.all[position] = f"In column{'s' * (len(names) > 1)} {listing(names)}, {remark}."

    def skipped(self, what: str, lines: ArrayLike, example: str = "") -> None:
        if np.size(lines):
            shown = f": {quoted(example)}" if example else ""
            self.add(f"Skipped {self.place(lines)} ({what}){shown}.")

    def place(self, lines: ArrayLike) -> str:
        """Ascending numbers in words, such as "lines 1–3 and 7"."""
        numbers = np.atleast_1d(lines)
        starts = np.flatnonzero(np.diff(numbers, prepend=-1) != 1)
        ends = np.append(starts[1:], len(numbers))[:LISTED]
        spans = [
            f"{numbers[start]}–{numbers[end - 1]}" if end - start > 1 else f"{numbers[start]}"
            for start, end in zip(starts, ends, strict=False)
        ]
        shown = listing(spans, len(spans) + len(numbers) - ends[-1])
        return f"{self.unit}{'s' * (len(numbers) > 1)} {shown}"


def quoted(text: str) -> str:
    text = text.replace("\n", " ")
    return f"“{text if len(text) <= 60 else text[:59] + '…'}”"


def listing(items: Sequence[str], total: int | None = None) -> str:
    """The first few of `total` items in words."""
    shown = list(items[:LISTED])
    if rest := (total or len(items)) - len(shown):
        shown.append(f"{rest:,} more")
    return shown[0] if len(shown) == 1 else f"{', '.join(shown[:-1])} and {shown[-1]}"
