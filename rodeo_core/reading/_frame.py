"""From a grid of text to a typed frame."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from . import _limits
from ._body import drop_footer, drop_interruptions, fill_merged
from ._cells import Grid, is_empty, matches
from ._columns import read_columns
from ._header import Shape, split_header
from ._names import numbered_names, unique_names
from ._notes import Notes, listing, quoted
from ._options import Options
from ._table import TableError


def to_frame(grid: Grid, options: Options, notes: Notes) -> pd.DataFrame:
    grid = _drop_empty_rows(grid, notes)
    shape = Shape.of(grid)
    header, header_fields, grid = split_header(grid, shape, options.header, notes)
    if len(grid):
        grid = drop_footer(drop_interruptions(grid, header, shape, notes), shape, notes)
    if not len(grid):
        raise TableError(
            "The table has a header but no data rows. "
            "Export it again, or set the header line to 0 if that line is data."
        )
    _limits.check_shape(len(grid), 1)
    grid = fill_merged(grid, notes)

    if header and _has_row_names(grid, header_fields):
        header, header_fields = ["", *header[:-1]], header_fields + 1
    _report_ragged_rows(grid, header_fields, notes)
    kept = _drop_empty_columns(grid, header, options.like is not None, notes)
    unnamed = header and kept[0] == 0 and header[0] in ("", "Unnamed: 0")
    if unnamed and options.like is None and len(kept) > 1 and _is_row_numbers(grid.columns[0]):
        kept.pop(0)
        notes.add("Skipped the unnamed first column, which numbers the rows.")
    names = unique_names([header[j] for j in kept], notes) if header else numbered_names(len(kept))
    columns = [grid.column(j, name) for j, name in zip(kept, names, strict=True)]
    typed = read_columns(columns, grid.delimiter, options.among(names), notes)
    return pd.DataFrame(typed, copy=False)


def _drop_empty_rows(grid: Grid, notes: Notes) -> Grid:
    used = grid.filled() > 0
    if not used.any():
        raise TableError("The table is empty. Save or export it again.")
    end = len(used) - int(used[::-1].argmax())
    grid, used = grid.select(slice(end)), used[:end]
    notes.skipped("empty", grid.lines[~used])
    return grid.select(used)


def _has_row_names(grid: Grid, header_fields: int) -> bool:
    """R writes no header field for its row names."""
    return bool(
        (grid.fields == header_fields + 1).all()
        and not is_empty(grid.columns[header_fields]).all()
        and len(pc.unique(grid.columns[0])) == len(grid)
    )


def _is_row_numbers(cells: pa.Array) -> bool:
    if not matches(cells, "[0-9]{1,9}").all():
        return False
    numbers = cells.cast(pa.int64())
    # Years are data even without a name.
    return bool(len(pc.unique(numbers)) == len(numbers) and pc.min(numbers).as_py() < 1000)


def _report_ragged_rows(grid: Grid, header_fields: int, notes: Notes) -> None:
    width = header_fields or int(np.bincount(grid.fields).argmax())
    long = np.zeros(len(grid), bool)
    for column in grid.columns[width:]:
        long |= ~is_empty(column)
    if long.any():
        example = (grid.delimiter or " ").join(grid.rows([int(long.argmax())])[0])
        notes.doubt(
            f"There are more than {width} fields on {notes.place(grid.lines[long])}, as in "
            f"{quoted(example)}. The rest went into added columns, and values may be shifted. "
            "Quote fields that hold the delimiter, or set the delimiter or the header line."
        )
    while width > 1 and is_empty(grid.columns[width - 1]).all():
        width -= 1
    if (short := grid.fields < width).any():
        notes.add(
            f"There are fewer than {width} fields on {notes.place(grid.lines[short])}. "
            "The last values were read as missing."
        )


def _drop_empty_columns(
    grid: Grid, header: list[str] | None, keep_named: bool, notes: Notes
) -> list[int]:
    kept, dropped = [], []
    for j, column in enumerate(grid.columns):
        if not is_empty(column).all() or (keep_named and header and header[j]):
            kept.append(j)
        elif header and header[j]:
            dropped.append(quoted(header[j]))
        elif j < grid.fields.max():
            dropped.append(str(j + 1))
    if dropped:
        notes.add(f"Skipped the empty column{'s' * (len(dropped) > 1)} {listing(dropped)}.")
    return kept
