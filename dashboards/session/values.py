"""Values of a column, read from what a visitor typed or a link holds."""

import math
from contextlib import suppress
from typing import Any

import pandas as pd

from dashboards.ui.text import cell, number, short_cell
from rodeo_core.clocks import Clock, parse_clock
from rodeo_core.columns import MISSING_LEVEL, Column


def value_text(value: Any) -> str:
    """As links and keys hold it. A screen asks the value's column instead."""
    return MISSING_LEVEL if pd.isna(value) else cell(value)


def is_same(value: Any, other: Any) -> bool:
    """Whether `other` is this value of a table, perhaps after a trip through a link or a field."""
    if isinstance(value, float) and not isinstance(value, Clock) and not math.isnan(value):
        return bool(value == other)
    return value_text(value) == value_text(other) or bool(value == other)


def brief_text(column: Column, value: Any) -> str:
    """As the column writes it, with long decimals cut."""
    if pd.isna(value):
        return "missing"
    return column.write(value) if column.levels or column.unit_name else short_cell(value)


def bandwidth_text(column: Column, h: float) -> str:
    return str(Clock(h)) if column.form else f"{number(h)} {column.unit_name}".strip()


def parse_value(column: Column, text: str) -> Any:
    if column.gaps and not column.levels and text.strip() in ("", MISSING_LEVEL):
        return math.nan
    if column.levels:
        if text in column.labels:
            return column.levels[column.labels.index(text)]
        if text not in column.levels:
            raise ValueError(f"{column.name} has no level {text!r}.")
        return text
    if column.kind == "date":
        date = pd.to_datetime(text, errors="coerce", format="ISO8601")
        if pd.isna(date):
            raise ValueError("Type a date such as 2024-03-31.")
        return date
    if column.form:
        if math.isnan(days := parse_clock(text, column.form)):
            like = "19:35 or 7:35 PM" if column.form == "time" else "2:09:37, or 9:37 for minutes"
            raise ValueError(f"Type a {column.form} such as {like}.")
        return Clock(days, column.form)
    value = parse_number(text)
    if column.log and value <= 0:
        raise ValueError(f"{column.name} is on a log scale, so it must be above 0.")
    return value


def parse_bound(text: str) -> float:
    days = parse_clock(text, "duration")
    return parse_number(text) if math.isnan(days) else Clock(days)


def parse_codes(text: str) -> list[str]:
    """Parted by semicolons, since a comma may be a decimal mark."""
    return [code.strip() for code in text.split(";") if code.strip()]


def parse_number(text: str) -> float:
    with suppress(ValueError):
        if abs(value := float(text.replace("−", "-"))) < 1e100:
            return value
    raise ValueError("Type a number such as 1234.5, with a point and no commas.")
