"""Cells as text, in Arrow arrays, before they are given a type."""

import re
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from ._notes import LISTED, Notes, listing, quoted


@dataclass(frozen=True)
class Grid:
    """A file's trimmed cells, "" where empty. Each row keeps its number in the file."""

    columns: list[pa.Array]
    lines: np.ndarray
    fields: np.ndarray  # How many fields each row had before it was padded.
    delimiter: str | None = None
    stored: dict[int, np.ndarray] = field(default_factory=dict)  # A workbook's true numbers
    merged: tuple[tuple[int, int, int], ...] = ()  # Of merged cells: column, first and last line

    def __len__(self) -> int:
        return len(self.lines)

    def rows(self, positions: np.ndarray | list[int]) -> list[list[str]]:
        taken = pa.array(positions, pa.int64())
        columns = [column.take(taken).to_pylist() for column in self.columns]
        return [list(row) for row in zip(*columns, strict=True)]

    def filled(self) -> np.ndarray:
        """The number of cells in each row that are not empty."""
        counts = np.zeros(len(self), np.int32)
        for column in self.columns:
            counts += ~is_empty(column)
        return counts

    def select(self, rows: slice | np.ndarray) -> Self:
        if isinstance(rows, slice):
            columns = [column[rows] for column in self.columns]
        elif rows.all():
            return self
        else:
            mask = pa.array(rows)
            columns = [column.filter(mask) for column in self.columns]
        stored = {j: numbers[rows] for j, numbers in self.stored.items()}
        return replace(
            self, columns=columns, lines=self.lines[rows], fields=self.fields[rows], stored=stored
        )

    def column(self, j: int, name: str = "") -> "Column":
        return Column(name, self.columns[j], self.lines, self.stored.get(j))


@dataclass(frozen=True)
class Column:
    name: str
    cells: pa.Array
    lines: np.ndarray
    stored: np.ndarray | None = None  # NaN where the cell is text

    def written(self) -> pa.Array:
        """The cells, with 0 for stored numbers, whose spelling says nothing about the file's."""
        if self.stored is None:
            return self.cells
        return pc.if_else(pa.array(np.isnan(self.stored)), self.cells, "0")

    def first(self, mask: np.ndarray) -> str:
        return quoted(self.cells[int(mask.argmax())].as_py())

    def count_unread(self, mask: np.ndarray, notes: Notes) -> None:
        """Keep count of the cells that said something, and yet became gaps."""
        if mask.any():
            count, example = notes.unread.get(self.name, (0, self.first(mask)))
            notes.unread[self.name] = count + int(mask.sum()), example

    def report_lost(self, mask: np.ndarray, reason: str, notes: Notes) -> None:
        """Note each value under `mask` as read as missing."""
        self.count_unread(mask, notes)
        rows = np.flatnonzero(mask)
        if len(rows):
            values = [
                f"{quoted(self.cells[int(i)].as_py())} ({notes.place(self.lines[i])})"
                for i in rows[:LISTED]
            ]
            verb = "was" if len(rows) == 1 else "were"
            remark = f"{listing(values, len(rows))} {verb} read as missing: {reason}"
            notes.on_column(self.name, remark)


def flags(mask: pa.Array) -> np.ndarray:
    return mask.to_numpy(zero_copy_only=False)


def is_empty(cells: pa.Array) -> np.ndarray:
    return pc.binary_length(cells).to_numpy() == 0


def matches(cells: pa.Array, pattern: str) -> np.ndarray:
    if len(cells) <= 200:  # Arrow compiles the pattern on every call, which wide tables feel.
        fullmatch = re.compile(pattern).fullmatch
        return np.array([bool(fullmatch(cell)) for cell in cells.to_pylist()], bool)
    return flags(pc.match_substring_regex(cells, f"^(?:{pattern})$"))


def contains(cells: pa.Array, characters: bytes) -> bool:
    """False if no cell has any of the characters. Many times faster than asking each cell."""
    buffer = cells.buffers()[2]
    if buffer is None or not len(cells):
        return False
    offsets = np.frombuffer(cells.buffers()[1], np.int32, len(cells) + 1, 4 * cells.offset)
    text = buffer[int(offsets[0]) : int(offsets[-1])].to_pybytes()
    return any(character in text for character in characters)


def spread(count: int, most: int) -> np.ndarray:
    """Up to `most` evenly spaced positions among `count`."""
    return np.linspace(0, count - 1, min(count, most)).round().astype(np.int64)


def sample(cells: pa.Array, most: int = 1000) -> pa.Array:
    return cells if len(cells) <= most else cells.take(spread(len(cells), most))
