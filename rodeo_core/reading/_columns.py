"""Giving each column of text its type."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from rodeo_core._base.level_order import in_order
from rodeo_core.clocks import form_of
from rodeo_core.columns import BOOLEAN_LEVELS

from ._cells import Column, contains, flags, is_empty, matches, sample
from ._censored import report_limits, without_limit_signs
from ._clocks import clock_form, read_clocks
from ._codes import without_named
from ._dates import may_be_dates, read_dates, shown_order, with_stamps_spelled_out
from ._decimal_mark import DecimalMarks
from ._levels import level_key, merge_levels
from ._missing import missing_among_text, missing_among_values, report_missing
from ._notes import Notes, quoted
from ._numbers import may_be_numbers, read_numbers
from ._options import Options
from ._spellings import FALSE, TRUE
from ._table import Habits, Table, TableError

TEXT = pd.StringDtype(na_value=np.nan)


def read_columns(
    columns: list[Column], delimiter: str | None, options: Options, notes: Notes
) -> dict[str, Any]:
    known = pd.DataFrame() if options.like is None else options.like.frame
    habits = Habits() if options.like is None else options.like.habits
    if options.like is not None:
        notes.written = {column.name: pd.array(column.cells, TEXT) for column in columns}
    columns = [without_named(column, options, notes) for column in columns]
    kinds = wanted_kinds(options)
    written = [with_stamps_spelled_out(c, kinds.get(c.name) == "date") for c in columns]
    columns = [without_limit_signs(c, kinds.get(c.name) == "number") for c in written]
    marks = DecimalMarks.of(columns, options.decimal, delimiter)
    marks = replace(marks, habit=habits.decimal if habits.delimiter == delimiter else None)
    orders = _date_orders(columns, options.day_first, habits)
    notes.habits = Habits(delimiter, _agreed(marks.shown), orders, notes.habits.units)

    typed = {}
    for j, column in enumerate(columns):
        name, kind, is_set = column.name, kinds.get(column.name), column.name in options.kinds
        if options.like is not None and not is_set and kind in (None, "category"):
            typed[name] = _read_levels_like(written[j], known.get(name), notes)
            continue
        values = None if is_set else _read_booleans(column, notes)
        form = kind or clock_form(column)
        if values is not None:
            pass
        elif kind == "category":
            texts = _read_text(written[j], notes)
            values = pd.Categorical(texts, in_order(texts.dropna().unique()))
        elif form in ("time", "duration"):
            values = read_clocks(column, "time" if form == "time" else "duration", notes)
        elif not is_set and habits.units.get(name) == "s" and clock_form(column):
            values = read_clocks(column, "duration", notes) / np.timedelta64(1, "s")
        elif name in orders and not (is_set and kind == "number"):
            values = read_dates(column, orders[name], known.get(name), notes)
        elif kind is None and (code := _padded_code(column)):
            remark = f"values such as {code} begin with 0, so they were read as categories"
            notes.on_column(name, f"{remark}. If they are quantities, set the kind to number")
        elif kind == "number" if is_set else may_be_numbers(column.cells):
            mark = marks.choose(j, column, notes)
            values = read_numbers(column, mark, options.decimal is not None, notes, is_set)
            if values is not None and column is not written[j]:
                report_limits(written[j], values, notes)
            if values is not None and contains(column.cells, b"%"):
                notes.habits.units[name] = "%"
            if values is not None and options.like is not None:
                values = _on_the_scale_of(options.like, column, values, notes)
        if values is None and is_set:
            raise TableError(
                f"Column {quoted(name)} cannot be read as a {kind}: it holds values such as "
                f"{column.first(~missing_among_values(column.cells))}. Choose another kind."
            )
        typed[name] = _read_text(written[j], notes) if values is None else values
    return typed


def wanted_kinds(options: Options) -> dict[str, str]:
    """Those that were set, or else those of the first file."""
    by_type = {"b": "category", "O": "category", "M": "date"}
    known = () if options.like is None else options.like.frame.items()
    kinds = {name: form_of(v) or by_type.get(v.dtype.kind, "number") for name, v in known}
    return kinds | dict(options.kinds)


def _on_the_scale_of(first: Table, column: Column, values: np.ndarray, notes: Notes) -> np.ndarray:
    """Text gives 10% as 10, and a workbook's cell as 0.1."""
    before = first.frame.get(column.name)
    signed, was_signed = (h.units.get(column.name) == "%" for h in (notes.habits, first.habits))
    if signed == was_signed or before is None or before.dtype.kind not in "iuf":
        return values
    if signed and before.abs().quantile(0.75) <= 1:
        values, reading = values / 100, "has fractions, so 12% became 0.12"
    elif was_signed and column.stored is not None and pd.Series(values).abs().quantile(0.75) <= 1:
        values, reading = values * 100, "has percentages, so 0.12 became 12"
    else:
        return values
    notes.doubt(
        f"In column {quoted(column.name)}, the first file {reading}. "
        "If that is wrong, write the column alike in both files."
    )
    return values


def _padded_code(column: Column) -> str | None:
    """An example, if the column holds codes such as 02134. Months and hours have two digits."""
    if not matches(sample(column.cells), "0[0-9]{2,}").any():
        return None
    digits = matches(column.cells, "[0-9]+") | missing_among_values(column.cells)
    return column.first(matches(column.cells, "0[0-9]{2,}")) if digits.all() else None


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
    cells = pd.Series(pd.array(column.cells, TEXT))
    if model is None:
        return cells.mask(cells == "").array
    levels = pa.array(model.dropna().unique().astype(str).tolist(), pa.string())
    gaps = missing_among_text(pa.concat_arrays([column.cells, levels]))[: len(cells)]
    gaps = gaps & ~flags(pc.is_in(column.cells, levels))
    report_missing(column, gaps, notes)
    if model.dtype.kind == "b":
        words = dict.fromkeys(TRUE, "True") | dict.fromkeys(FALSE, "False")
        return cells.str.lower().map(words).astype(TEXT).fillna(cells).mask(gaps).array
    new = set(cells.unique()) - set(levels.to_pylist())
    usual = {level_key(level): level for level in levels.to_pylist()} if new else {}
    respelled = {text: usual.get(level_key(text), text) for text in new}
    return cells.map(respelled).astype(TEXT).fillna(cells).mask(gaps).array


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
    words = _commonest(column.cells, false) or "False", _commonest(column.cells, true) or "True"
    if words != BOOLEAN_LEVELS:
        notes.words[column.name] = words
    return pd.arrays.BooleanArray(true, missing) if missing.any() else true


def _commonest(cells: pa.Array, among: np.ndarray) -> str:
    counts = pc.value_counts(cells.filter(pa.array(among))).to_pylist()
    return max(((one["counts"], one["values"]) for one in counts), default=(0, ""))[1]


def _heads_runs(cells: pa.Array) -> bool:
    """Whether each text stands once, at the top of its rows, as merged cells are exported."""
    at = np.flatnonzero(~is_empty(cells))
    if len(at) < 2 or at[0] or np.diff(at, append=len(cells)).min() < 2:
        return False
    return len(pc.unique(cells)) == len(at) + 1


def _read_text(column: Column, notes: Notes) -> Any:
    missing = missing_among_text(column.cells)
    report_missing(column, missing, notes)
    if _heads_runs(column.cells):
        notes.doubt(
            f"In column {quoted(column.name)}, each label such as {column.first(~missing)} stands "
            "once above empty cells, which were read as missing. If they share it, fill it down."
        )
    cells = pc.if_else(pa.array(missing, pa.bool_()), pa.scalar(None, pa.string()), column.cells)
    return pd.array(merge_levels(column.name, cells, notes), TEXT)
