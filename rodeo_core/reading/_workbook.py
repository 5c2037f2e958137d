"""Reading a sheet of an xlsx or xls workbook."""

import io
import unicodedata
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np
import pyarrow as pa
from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from . import _limits
from ._cells import Grid
from ._failures import refusing_damage
from ._finish import finish
from ._frame import to_frame
from ._notes import Notes, listing, quoted
from ._options import Options
from ._spellings import is_value
from ._table import Table, TableError
from ._xlsx_survey import Archive


def read_workbook(content: bytes, options: Options) -> Table:
    notes = Notes("row")
    with refusing_damage("workbook"):
        archive = Archive(content) if content.startswith(b"PK") else None
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        worksheets = [s for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        sheets = [sheet.name for sheet in worksheets]
        if options.sheet is not None:
            name = _named_sheet(sheets, options.sheet)
            grid = _load(book, archive, name)
        else:
            worksheets.sort(key=lambda sheet: sheet.visible != SheetVisibleEnum.Visible)
            name, grid = _first_table(book, archive, [sheet.name for sheet in worksheets])
    if options.sheet is None and len(sheets) > 1:
        others = listing([quoted(other) for other in sheets if other != name])
        notes.add(f"Read sheet {quoted(name)}. The workbook also has {others}.")
    table = finish(to_frame(grid, options, notes), options, notes)
    return replace(table, sheets=sheets, sheet=name)


def _named_sheet(sheets: list[str], wanted: str | int) -> str:
    if isinstance(wanted, str):
        for name in sheets:
            if name.casefold() == wanted.casefold():
                return name
    elif 0 <= wanted < len(sheets):
        return sheets[wanted]
    shown = listing([quoted(name) for name in sheets] or ["none"])
    raise TableError(f"The workbook has no sheet {quoted(str(wanted))}. Choose among {shown}.")


def _first_table(
    book: CalamineWorkbook, archive: Archive | None, names: list[str]
) -> tuple[str, Grid]:
    """The first sheet with a real table, or else the one that comes closest."""
    best = None
    for name in names:
        grid = _load(book, archive, name)
        filled = grid.filled()
        rows = grid.rows(np.flatnonzero(filled)[:200])
        values = [sum(map(is_value, row[:100])) for row in rows]
        with_values = sum(count > 0 for count in values)
        # A cover sheet is pairs of a label and a value at most.
        tabular = with_values >= 20 or sum(count > 1 for count in values) >= 3
        if tabular and (filled > 1).sum() >= 3:
            return name, grid
        if best is None or filled.sum() + sum(values) > best[0]:
            best = filled.sum() + sum(values), name, grid
    if best is None:
        raise TableError("The workbook has no worksheet. Save the table as CSV.")
    return best[1:]


def _load(book: CalamineWorkbook, archive: Archive | None, name: str) -> Grid:
    errors = archive.survey(name).errors if archive else []
    sheet = book.get_sheet_by_name(name)
    _limits.check_sheet(name, sheet.height, sheet.width)
    rows: list[list[Any]] = sheet.to_python()
    top, left = sheet.start or (0, 0)
    for row, column in errors:  # calamine gives them as empty cells.
        if 0 < row - top <= len(rows) and 0 < column - left <= len(rows[0]):
            rows[row - top - 1][column - left - 1] = "#ERROR!"
    columns, stored = [], {}
    for j, cells in enumerate(zip(*rows, strict=True)):
        columns.append(pa.array([_text(cell) for cell in cells], pa.string()))
        numbers = np.array(
            [cell if type(cell) in (int, float) else np.nan for cell in cells], float
        )
        if not np.isnan(numbers).all():
            stored[j] = numbers
    lines = np.arange(len(rows)) + top + 1
    merged = tuple(
        (column - left, first + 1, last + 1)
        for (first, column), (last, _) in sheet.merged_cell_ranges or ()
        if last > first and 0 <= column - left < len(columns)
    )
    return Grid(columns, lines, np.full(len(rows), len(columns)), stored=stored, merged=merged)


def _text(cell: Any) -> str:
    if isinstance(cell, str):
        return unicodedata.normalize("NFC", cell).strip()
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, timedelta) and not cell.days:
        return f"0 days {cell}"  # unlike a time of day
    return repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
