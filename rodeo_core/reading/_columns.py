"""Giving each column of text its type."""

from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ._cells import Column, flags, sample
from ._dates import may_be_dates, read_dates, shown_order
from ._decimal_mark import DecimalMarks
from ._missing import missing_among_text, missing_among_values, report_missing
from ._notes import Notes
from ._numbers import may_be_numbers, read_numbers
from ._options import Options
from ._spellings import FALSE, TRUE


def read_columns(
    columns: list[Column], delimiter: str | None, options: Options, notes: Notes
) -> dict[str, Any]:
    marks = DecimalMarks.of(columns, options.decimal, delimiter)
    orders = {
        j: shown_order(column.cells) if options.day_first is None else options.day_first
        for j, column in enumerate(columns)
        if may_be_dates(column.cells)
    }
    shown = set(orders.values()) - {None}
    file_order = shown.pop() if len(shown) == 1 else None

    typed = {}
    for j, column in enumerate(columns):
        values = _read_booleans(column, notes)
        if values is None and j in orders:
            values = read_dates(column, file_order if orders[j] is None else orders[j], notes)
        elif values is None and may_be_numbers(column.cells):
            mark = marks.choose(j, column, notes)
            values = read_numbers(column, mark, options.decimal is not None, notes)
        typed[column.name] = _read_text(column, notes) if values is None else values
    return typed


def _read_booleans(column: Column, notes: Notes) -> Any:
    if not pc.any(pc.is_in(pc.utf8_lower(sample(column.cells)), pa.array(TRUE + FALSE))).as_py():
        return None
    lower = pc.utf8_lower(column.cells)
    true, false = (flags(pc.is_in(lower, pa.array(words))) for words in (TRUE, FALSE))
    # "None" beside "Yes" and "No" is a third answer.
    missing = missing_among_values(lower) & (
        missing_among_text(column.cells) | flags(pc.equal(column.cells, "NA"))
    )
    if not (true | false | missing).all():
        return None
    worded = (true | false) & ~flags(pc.is_in(lower, pa.array(["true", "false"])))
    if worded.any():
        if not (true.any() and false.any()):
            return None  # NO alone may be Norway.
        notes.on_column(column.name, f"words such as {column.first(worded)} were read as booleans")
    report_missing(column, missing, notes)
    return pd.arrays.BooleanArray(true, missing) if missing.any() else true


def _read_text(column: Column, notes: Notes) -> Any:
    missing = missing_among_text(column.cells)
    report_missing(column, missing, notes)
    cells = pc.if_else(pa.array(missing, pa.bool_()), pa.scalar(None, pa.string()), column.cells)
    return pd.array(cells, dtype=pd.StringDtype(na_value=np.nan))
