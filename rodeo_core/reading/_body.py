"""The layout below the header: repeated headers, comments, totals, footnotes and merged cells."""

import re
from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from ._cells import Grid, contains, flags, matches
from ._decimal_mark import DecimalMarks
from ._header import Shape
from ._missing import missing_among_values
from ._notes import Notes, quoted
from ._numbers import read_numbers
from ._spellings import kind_of

_SEARCHED = 50
_TOTAL = re.compile(
    r"(?i)(?:grand |sub-?)?(?:total[es]?|totaal|sum(?:me|a)?|(?:ins)?gesamt|somme|итого|合[计計])"
    r"\b.{0,20}"
)
_STATISTIC = re.compile(r"(?i)(?:mean|average|avg|median|min|max|std|sd|count|mittelwert|all)\W*")
_FOOTNOTE = re.compile(r"(?i)(?:sources?|notes?|quelle|fuente) ?:|```|©|[*†]+ ?\w|\(\d+ rows?\b")


def drop_interruptions(grid: Grid, names: list[str] | None, shape: Shape, notes: Notes) -> Grid:
    repeated = np.full(len(grid), bool(names))
    for name, column in zip(names or [], grid.columns, strict=False):
        if repeated.any():
            repeated &= flags(pc.equal(column, name))
    if not shape.value_columns and len(grid.columns) == 1:
        repeated[:] = False  # A value may well equal its column's name.
    notes.skipped("the header again", grid.lines[repeated])

    first = grid.columns[0]
    comments = np.zeros(len(grid), bool)
    if grid.delimiter and contains(first, b"#"):
        comments = flags(pc.starts_with(first, "#")) & ~missing_among_values(first)
        alone = grid.filled() == 1 if len(grid.columns) > 1 else False
        irregular = grid.fields != np.bincount(grid.fields).argmax()
        bare = flags(pc.equal(first, "#")) & (grid.delimiter == " ")
        spaced = matches(first, "#+ .*") & (0 in shape.value_columns)
        comments &= bare | (irregular & (alone | (0 in shape.value_columns))) | (spaced & alone)
    comments &= ~repeated
    notes.skipped("a comment", grid.lines[comments])
    return grid.select(~(repeated | comments))


def drop_footer(grid: Grid, shape: Shape, notes: Notes) -> Grid:
    offset = max(0, len(grid) - _SEARCHED)
    rows = grid.rows(np.arange(offset, len(grid)))
    gaps = np.flatnonzero(np.diff(grid.lines[offset:]) > 1)
    apart = gaps[0] + 1 if 0 < len(gaps) <= 3 else len(rows)
    end = len(rows)
    found = []
    while end > 1:
        row = rows[end - 1]
        if _is_total(row, grid, offset + end - 1, shape, notes):
            found.append(("totals", end - 1))
        elif _is_footnote(row, rows[: end - 1], end > apart, shape):
            found.append(("below the table", end - 1))
        else:
            break
        end -= 1
    for what, i in reversed(found):
        notes.skipped(what, grid.lines[offset + i], " ".join(filter(None, rows[i])))
    return grid.select(slice(offset + end))


def fill_merged(grid: Grid, notes: Notes) -> Grid:
    """A workbook keeps the value of merged cells in the first alone."""
    sources = {j: np.arange(len(grid)) for j, _, _ in grid.merged}
    filled = np.zeros(len(grid), bool)
    for j, first, last in grid.merged:
        start, end = np.searchsorted(grid.lines, [first, last + 1])
        if end > start and grid.lines[start] == first:  # and so is no part of the header
            sources[j][start:end], filled[start:end] = start, True
    if not filled.any():
        return grid
    notes.add(f"The rows of merged cells share their value ({notes.place(grid.lines[filled])}).")
    columns = [c.take(sources[j]) if j in sources else c for j, c in enumerate(grid.columns)]
    stored = {j: numbers[sources.get(j, slice(None))] for j, numbers in grid.stored.items()}
    return replace(grid, columns=columns, stored=stored)


def _is_footnote(row: list[str], above: list[list[str]], apart: bool, shape: Shape) -> bool:
    cells = [(j, cell) for j, cell in enumerate(row) if cell]
    j, first = cells[0]
    if kind_of(first) != "text":
        return False
    has_values = shape.values_in(row) > 0
    if _FOOTNOTE.match(first):
        unusual = not any(_FOOTNOTE.match(other[j]) for other in above if shape.is_wide(other))
        return not has_values or (unusual and ":" in first)
    if len(row) == 1:
        return j in shape.value_columns and (apart or len(first.split()) > 3)
    if j in shape.value_columns:
        return (not has_values and (len(cells) == 1 or shape.labels_in(row) > 1 or apart)) or (
            apart and not shape.is_wide(row)
        )
    lengths = [len(other[j]) for other in above if shape.is_wide(other)]
    sentence = len(first.split()) > 2 and len(first) > max(lengths, default=0)
    remark = sentence or (apart and (" " in first or first.lower() in ("note", "notes", "source")))
    return not has_values and remark and (len(cells) == 1 or shape.labels_in(row) > 0)


def _is_total(row: list[str], grid: Grid, at: int, shape: Shape, notes: Notes) -> bool:
    words = [(j, cell) for j, cell in enumerate(row) if kind_of(cell) == "text"]
    numeric = [j for j in shape.value_columns if kind_of(row[j]) == shape.kinds[j] == "number"]
    if not numeric:
        return False
    if not words:
        blank = any(not row[j] and kind != "missing" for j, kind in enumerate(shape.kinds))
        return blank and at >= 5 and all(_sums_up(grid, j, at, 1e-9) for j in numeric)
    j, label = words[0]
    if not (_TOTAL.fullmatch(label) or _STATISTIC.fullmatch(label)):
        return False
    if j in shape.value_columns:
        return j <= min(numeric)
    if pc.any(pc.equal(grid.columns[j][:at], label)).as_py():
        return False  # A category
    others = [row[k] for k, kind in enumerate(shape.kinds) if k != j and kind in ("text", "date")]
    if j < min(numeric) and others and not any(others):
        return True
    mean = not _TOTAL.fullmatch(label)
    agreeing = (_sums_up(grid, k, at, 0.005, mean) for k in numeric[:20])
    if (j < min(numeric) and not any(others) and all(agreeing)) if mean else any(agreeing):
        return True
    if _TOTAL.fullmatch(label):
        place = notes.place(grid.lines[at])
        notes.add(f"Kept {place} ({quoted(label)}) as data: it is not the sum of the rows above.")
    return False


def _sums_up(grid: Grid, j: int, at: int, tolerance: float, mean: bool = False) -> bool:
    """Whether column j's value in row `at` is the sum, or the mean, of those above."""
    column, unheard = grid.select(slice(at + 1)).column(j), Notes()
    mark = DecimalMarks.of([column], None, grid.delimiter).choose(0, column, unheard)
    values = read_numbers(column, mark, False, unheard)
    if values is None:
        return False
    above = values[:-1][~np.isnan(values[:-1])].astype(float)
    if np.count_nonzero(above) < 2:
        return False
    with np.errstate(all="ignore"):
        expected = above.mean() if mean else above.sum()
        return bool(expected and abs(values[-1] - expected) <= tolerance * abs(expected))
