"""Giving each column of text its type."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ._cells import Column, flags, sample
from ._codes import without_named
from ._dates import may_be_dates, read_dates, shown_order
from ._decimal_mark import DecimalMarks
from ._levels import level_key, merge_levels
from ._missing import missing_among_text, missing_among_values, report_missing
from ._notes import Notes
from ._numbers import may_be_numbers, read_numbers
from ._options import Options
from ._spellings import FALSE, TRUE
from ._table import Habits

_TEXT = pd.StringDtype(na_value=np.nan)


def read_columns(
    columns: list[Column], delimiter: str | None, options: Options, notes: Notes
) -> dict[str, Any]:
    known = pd.DataFrame() if options.like is None else options.like.frame
    habits = Habits() if options.like is None else options.like.habits
    if options.like is not None:
        notes.written = {column.name: pd.array(column.cells, _TEXT) for column in columns}
    columns = [without_named(column, options, notes) for column in columns]
    marks = DecimalMarks.of(columns, options.decimal, delimiter)
    marks = replace(marks, habit=habits.decimal if habits.delimiter == delimiter else None)
    orders = _date_orders(columns, options.day_first, habits)
    notes.habits = Habits(delimiter, _agreed(marks.shown), orders)

    typed = {}
    for j, column in enumerate(columns):
        model = known.get(column.name)
        if options.like is not None and (model is None or model.dtype.kind in "bO"):
            typed[column.name] = _read_levels_like(column, model, notes)
            continue
        values = _read_booleans(column, notes)
        if values is None and column.name in orders:
            values = read_dates(column, orders[column.name], notes)
        elif values is None and may_be_numbers(column.cells):
            mark = marks.choose(j, column, notes)
            values = read_numbers(column, mark, options.decimal is not None, notes)
        typed[column.name] = _read_text(column, notes) if values is None else values
    return typed


def _date_orders(
    columns: list[Column], given: bool | None, habits: Habits
) -> dict[str, bool | None]:
    """For each column of dates, whether the day comes first; None if nothing shows it."""
    orders = {
        column.name: shown_order(column.cells) if given is None else given
        for column in columns
        if may_be_dates(column.cells)
    }
    usual = _agreed(orders.values())
    return {
        name: next((o for o in (own, usual, habits.day_first.get(name)) if o is not None), None)
        for name, own in orders.items()
    }


def _agreed(choices: Iterable[Any]) -> Any:
    shown = set(choices) - {None}
    return shown.pop() if len(shown) == 1 else None


def _read_levels_like(column: Column, model: pd.Series | None, notes: Notes) -> Any:
    """The cells as the levels of `model`, though these few may look like numbers or gaps."""
    cells = pd.Series(pd.array(column.cells, _TEXT))
    if model is None:
        return cells.mask(cells == "").array
    levels = pa.array(model.dropna().unique().astype(str).tolist(), pa.string())
    gaps = missing_among_text(pa.concat_arrays([column.cells, levels]))[: len(cells)]
    gaps = gaps & ~flags(pc.is_in(column.cells, levels))
    report_missing(column, gaps, notes)
    if model.dtype.kind == "b":
        words = dict.fromkeys(TRUE, "True") | dict.fromkeys(FALSE, "False")
        return cells.str.lower().map(words).astype(_TEXT).fillna(cells).mask(gaps).array
    new = set(cells.unique()) - set(levels.to_pylist())
    usual = {level_key(level): level for level in levels.to_pylist()} if new else {}
    respelled = {text: usual.get(level_key(text), text) for text in new}
    return cells.map(respelled).astype(_TEXT).fillna(cells).mask(gaps).array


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
    return pd.array(merge_levels(column.name, cells, notes), _TEXT)
