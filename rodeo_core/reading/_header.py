"""Finding the header among a grid's first rows."""

import re
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ._cells import Grid, spread
from ._notes import Notes, quoted
from ._spellings import Kind, is_value, kind_of
from ._table import TableError

_SEARCHED = 200
_UNIT = re.compile(
    r"[(\[].*[)\]]|.*[/°%²³^µμ€$£].*|[kcmMGnhd]?(?:g|m|s|l|L|Pa|W|Wh|V|A|Hz|J|N|bar|mol|m[23])"
    r"|(?i:units?|min|h|hrs?|days?|years?|sec|pp[mb]|psi|rpm|lbs?|ft|in|deg ?[cf]?|usd|eur|pcs)"
    r"|[CFK]|mmHg|cm ?Hg|ct|(?i:[ymd]{2,4}[-.][ymd]{2}[-.][ymd]{2,4}.*)"
)


@dataclass(frozen=True)
class Shape:
    """What a typical data row looks like."""

    kinds: list[Kind]  # "missing" for a column that is nearly always empty

    @classmethod
    def of(cls, grid: Grid) -> "Shape":
        # The top is left out, as a short table's header would outvote its data.
        skipped = min(len(grid) // 2, _SEARCHED)
        most = max(10, min(100, 20_000 // len(grid.columns)))
        rows = grid.rows(skipped + spread(len(grid) - skipped, most))
        kinds: list[Kind] = []
        for cells in zip(*rows, strict=True):
            counts = Counter(kind_of(cell) for cell in cells if cell)
            if counts.total() < len(rows) / 10:
                counts.clear()
            spelled_missing = counts.pop("missing", 0)
            usual = max(counts, key=lambda kind: (counts[kind], kind != "text"), default=None)
            kinds.append(usual or ("text" if spelled_missing else "missing"))
        return cls(kinds)

    @property
    def value_columns(self) -> list[int]:
        return [j for j, kind in enumerate(self.kinds) if kind not in ("missing", "text")]

    def values_in(self, row: list[str]) -> int:
        return sum(kind_of(row[j]) == self.kinds[j] for j in self.value_columns)

    def labels_in(self, row: list[str]) -> int:
        return sum(kind_of(row[j]) not in ("missing", self.kinds[j]) for j in self.value_columns)

    def is_labels(self, row: list[str]) -> bool:
        return self.labels_in(row) > self.values_in(row)

    def is_wide(self, row: list[str]) -> bool:
        used = [cell for cell, kind in zip(row, self.kinds, strict=True) if kind != "missing"]
        return _filled(used) > len(used) / 2 or (len(used) == 2 and bool(used[1]))


def split_header(
    grid: Grid, shape: Shape, given: int | None, notes: Notes
) -> tuple[list[str] | None, int, Grid]:
    """The header's cells if there is one, its number of fields, and the rows below it."""
    if given == 0:
        return None, 0, grid
    if given:
        at = int(np.searchsorted(grid.lines, given))
        if at == len(grid) or grid.lines[at] != given:
            raise TableError(
                f"{notes.place(given).capitalize()} is empty or past the end. "
                "Set another header line."
            )
        rows = _rows_from(at, grid)
        notes.skipped("above the header", grid.lines[:at])
        below = at + 1 + _count_units(rows[1:], grid.lines[at + 1 :], shape, True, notes)
        return rows[0], grid.fields[at], grid.select(slice(below, None))

    rows = _rows_from(0, grid)
    at = _table_start(rows, grid, shape)
    named = _is_header(rows[at], rows[at + 1 :], grid.lines[at], shape, notes)
    if not named:
        while at and shape.values_in(rows[at - 1]) and not shape.labels_in(rows[at - 1]):
            at -= 1  # Data rows with many gaps
    _report_preamble(rows[:at], grid.lines[:at], _filled(rows[at]), shape, notes)
    if not named:
        return None, 0, grid.select(slice(at, None))
    names = rows[at]
    adjacent = at and grid.lines[at - 1] + 1 == grid.lines[at]
    upper = rows[at - 1] if adjacent and grid.fields[at - 1] == grid.fields[at] else []
    if _filled(upper) > 1 and shape.is_labels(upper):
        # Names merged over two rows sit in the upper one.
        names = [name or merged for name, merged in zip(names, upper, strict=True)]
    below = at + 1 + _count_units(rows[at + 1 :], grid.lines[at + 1 :], shape, False, notes)
    return names, grid.fields[at], grid.select(slice(below, None))


def _rows_from(start: int, grid: Grid) -> list[list[str]]:
    count = min(len(grid) - start, _SEARCHED, max(10, 200_000 // len(grid.columns)))
    return grid.rows(start + np.arange(count))


def _report_preamble(
    rows: list[list[str]], lines: np.ndarray, width: int, shape: Shape, notes: Notes
) -> None:
    data = [row for row in rows if _filled(row) >= width and shape.values_in(row)]
    if data:
        notes.doubt(
            f"Skipped {notes.place(lines)} above the header, though "
            f"{quoted(', '.join(data[0]))} looks like data. If it is, set the header line."
        )
    elif rows:
        notes.skipped("above the table", lines, " ".join(filter(None, rows[0])))


def _filled(row: list[str]) -> int:
    return sum(map(bool, row))


def _table_start(rows: list[list[str]], grid: Grid, shape: Shape) -> int:
    """The header, or else the first data row."""
    wide = [i for i, row in enumerate(rows) if shape.is_wide(row)] or [0]
    start = wide[0]
    labels = [i for i in wide if shape.is_labels(rows[i])]
    if not labels and start and shape.is_labels(rows[start - 1]) and _filled(rows[start - 1]) > 1:
        return start - 1  # A header with many blanks
    for i in labels:
        if start < i < len(rows) - 1 and _is_better_header(i, start, rows, grid, shape):
            start = i
    return start


def _is_better_header(i: int, start: int, rows: list[list[str]], grid: Grid, shape: Shape) -> bool:
    """Whether the rows from `start` only introduce a table that has its names in row `i`."""
    row, above = rows[i], rows[start:i]
    if row in above or _is_units(row, shape) or shape.values_in(row) > shape.values_in(above[0]):
        return False
    if all(_filled(other) <= 2 and other[0].endswith(":") for other in above):
        return True
    holds_data = any(shape.values_in(other) and not shape.labels_in(other) for other in above)
    sure = shape.labels_in(row) > 1 or not holds_data
    after_gap = grid.lines[i] > grid.lines[i - 1] + 1 and grid.lines[i + 1] == grid.lines[i] + 1
    if after_gap and i < len(grid) - i and _is_names(row, rows[i + 1 :], shape):
        return bool(sure or i - start < 10)
    fuller = all(len(set(other) - {""}) < len(set(row) - {""}) for other in above)
    fits = grid.fields[i] == grid.fields[i + 1] and grid.fields[i] not in grid.fields[start:i]
    completes = len(above) == 1 and any(
        name and not upper for name, upper in zip(row[1:], above[0][1:], strict=True)
    )
    return (fuller or fits or completes) and sure and _is_names(row, rows[i + 1 :], shape)


def _is_names(row: list[str], below: list[list[str]], shape: Shape) -> bool:
    """Whether this is more than a data row with a stray word."""
    recurs = any(cell and cell == other[j] for other in below for j, cell in enumerate(row))
    return not recurs and not shape.values_in(row)


def _is_header(
    row: list[str], below: list[list[str]], line: int, shape: Shape, notes: Notes
) -> bool:
    place, example = notes.place(line), quoted(", ".join(filter(None, row)))
    if shape.is_labels(row) or (not below and not any(map(is_value, row))):
        return True
    if _has_suffixes(row, shape) and not any(_has_suffixes(other, shape) for other in below):
        return True
    if not shape.value_columns:
        if all(any(other[j] == cell for other in below) for j, cell in enumerate(row)):
            notes.doubt(
                f"The names on {place} ({example}) also occur as values. "
                "If they are data, set the header line to 0."
            )
        return True
    numbers = {j: row[j] for j in shape.value_columns if kind_of(row[j]) == "number"}
    numbered, sure = _are_numbered_names(numbers, below)
    if numbered or shape.labels_in(row):
        if not sure:
            notes.doubt(
                f"The header was taken from {place} ({example}), though it holds numbers. "
                "If it is data, set the header line to 0."
            )
        return True
    sentence = f"No header was found, as {place} ({example}) looks like data"
    if "text" in shape.kinds:
        notes.doubt(f"{sentence}. If it is the header, set the header line to {line}.")
    else:
        notes.add(f"{sentence}. The columns were numbered.")
    return False


def _has_suffixes(row: list[str], shape: Shape) -> bool:
    """Whether all its numbers end like the names "1st", "2b" or "90%"."""
    cells = [row[j] for j in shape.value_columns if shape.kinds[j] == "number" and row[j]]
    return any(map(is_value, cells)) and all(cell[-1].isalpha() or "%" in cell for cell in cells)


def _are_numbered_names(numbers: dict[int, str], below: list[list[str]]) -> tuple[bool, bool]:
    """Whether the numbers are names such as years or 0, 1, 2, and whether that is certain."""
    if not numbers or not all(re.fullmatch("[0-9]{1,6}", cell) for cell in numbers.values()):
        return False, False
    whole = [int(cell) for cell in numbers.values()]
    steps = {b - a for a, b in pairwise(whole)}
    years = all(1900 <= number <= 2100 for number in whole) and len(set(whole)) == len(whole)
    counting = whole[0] == 0 and steps == {1}
    if not (years or counting or (len(whole) > 2 and len(steps) == 1 and 0 not in steps)):
        return False, False
    unlike = [_is_unlike(int(cell), [row[j] for row in below[:50]]) for j, cell in numbers.items()]
    if years:
        successive = steps in ({1}, {-1}) and not any(
            len({row[j][:2] for j in numbers}) == 1 and row[min(numbers)][:2] in ("19", "20")
            for row in below[:1]
        )
        return all(unlike) or successive, all(unlike)
    return all(unlike) or (counting and len(whole) > 3), counting and all(unlike)


def _is_unlike(number: int, cells: list[str]) -> bool:
    cells = [cell for cell in cells if kind_of(cell) == "number"]
    whole = [int(cell) for cell in cells if re.fullmatch("-?[0-9]+", cell)]
    if len(whole) <= len(cells) / 2:
        return True
    reach = max(50, max(whole) - min(whole)) if number < 1900 else 50
    return all(abs(value - number) > reach for value in whole)


def _is_units(row: list[str], shape: Shape) -> bool:
    cells = [row[j] for j in shape.value_columns if kind_of(row[j]) != "missing"]
    units = sum(bool(_UNIT.fullmatch(cell)) for cell in cells)
    return not shape.values_in(row) and units > len(cells) / 2


def _is_second_header(row: list[str], below: list[list[str]], shape: Shape) -> bool:
    """Whether it has no values, and words where numbers or a few usual answers belong."""
    if shape.values_in(row):
        return False
    usual = []
    for j, cell in enumerate(row):
        if shape.kinds[j] == "text" and kind_of(cell) == "text":
            answers = [other[j] for other in below if other[j]]
            if 1 < len(set(answers)) <= len(answers) / 5:
                usual.append(cell in answers)
    labels = shape.labels_in(row)
    return labels > 1 or labels + usual.count(False) > max(1, usual.count(True))


def _count_units(
    rows: list[list[str]], lines: np.ndarray, shape: Shape, given: bool, notes: Notes
) -> int:
    """How many rows under the header describe the columns rather than hold data."""
    count = 0
    for row, line in zip(rows[:-1][:2], lines, strict=False):
        example = ", ".join(filter(None, row))
        rule = all(re.fullmatch(r"|:?[-=]{3,}:?", cell) for cell in row)
        # A dash stands for "no unit", unless it is how this file spells a missing value.
        unitless = set(row) <= {"-", ""} and not any("-" in other for other in rows[count + 1 :])
        if rule or unitless or _is_units(row, shape):
            notes.skipped("units or a rule under the header", line, example)
        elif _is_second_header(row, rows[count + 1 :], shape):
            if given:
                notes.skipped("words under the header", line, example)
            else:
                notes.doubt(
                    f"Skipped {notes.place(line)} ({quoted(example)}), which has words where "
                    f"values belong. If it is the header, set the header line to {line}."
                )
        else:
            break
        count += 1
    return count
