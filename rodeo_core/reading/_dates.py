"""Reading a column of text as dates and times."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from ._cells import Column, contains, flags, matches, sample
from ._missing import missing_among_values, report_missing
from ._notes import Notes, quoted
from ._spellings import DATE, YEAR_LAST

_MONTHS = (
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
)
_ISO = "[0-9]{4}-[0-9]{2}-[0-9]{2}(?:[T ][0-9]{2}:[0-9]{2}(?::[0-9]{2}(?:[.][0-9]{1,6})?)?)?"
_YEAR_LAST = re.compile(YEAR_LAST)
_USUAL_CENTURY = 1969  # the first of the hundred years that two digits stand for, as in POSIX
_SERIAL = "[0-9]{5}(?:[.][0-9]+)?"
_DATE_NAME = re.compile(
    r"(?<![a-z])(?i:date|datum|fecha|dob)(?![a-z])|Date(?![a-z])|(?i:birthdate)"
)


def with_stamps_spelled_out(column: Column, surely_dates: bool) -> Column:
    """20141013T0930 as 2014-10-13T09:30. Without its T, or as 41925, it may well be a number."""
    day = "([12][0-9]{3})([01][0-9])([0-3][0-9])"
    if not surely_dates and not (
        contains(column.cells, b"T") and matches(sample(column.cells), f"{day}T[0-9]{{4}}.*").any()
    ):
        return column
    cells = column.cells
    if ((serial := matches(cells, _SERIAL)) | missing_among_values(cells)).all():
        days = pc.if_else(pa.array(serial), cells, "0").cast(pa.float64()).to_numpy()
        stamps = pa.array(np.datetime_as_string(_from_serial(days)), pa.string())
        return replace(column, cells=pc.if_else(pa.array(serial), stamps, cells))
    for clock, spelled in (
        ("[T ]?([0-9]{2})([0-9]{2})([0-9]{2})", r"T\4:\5:\6"),
        ("[T ]?([0-9]{2})([0-9]{2})", r"T\4:\5"),
        ("$", ""),
    ):
        cells = pc.replace_substring_regex(cells, f"^{day}{clock}", rf"\1-\2-\3{spelled}")
    return replace(column, cells=cells)


def _from_serial(days: np.ndarray) -> np.ndarray:
    return np.datetime64("1899-12-30") + (86_400 * days).round().astype("timedelta64[s]")


def doubt_serial_numbers(name: str, values: pd.Series, notes: Notes) -> None:
    """Other programs count days from other years, so they are not converted unasked."""
    if values.dtype.kind not in "iuf" or not _DATE_NAME.search(name):
        return
    ends = np.array([values.min(), values.max()], float)
    if ends[0] >= 10_000 and 20_000 < ends[1] < 60_000:
        first, last = _from_serial(ends).astype("datetime64[D]")
        notes.doubt(
            f"Column {quoted(name)} was read as numbers, which may be a spreadsheet's dates from "
            f"{first} to {last}. If so, set its kind to date."
        )


def may_be_dates(cells: pa.Array) -> bool:
    some = sample(cells)
    dates = matches(some, DATE).sum()
    return bool(dates and dates >= (~missing_among_values(some)).sum() / 2)


def shown_order(cells: pa.Array) -> bool | None:
    """True if the values show that the day comes first, False if the month does, else None."""
    if not matches(sample(cells), f".*(?:{YEAR_LAST}).*").any():
        return None
    days = pc.unique(pc.struct_field(pc.extract_regex(cells, f"^{DATE}$"), "day")).drop_null()
    texts = [day for day in days.to_pylist() if _YEAR_LAST.fullmatch(day)]
    lead = sum(bool(_day(text, True)) - bool(_day(text, False)) for text in texts)
    return lead > 0 if lead else None


def read_dates(
    column: Column, day_first: bool | None, before: pd.Series | None, notes: Notes
) -> np.ndarray | None:
    """The column's dates, or None if too few cells hold one. `day_first` is guessed if None.

    Years of two digits are put near the dates read `before`, if there are any.
    """
    if matches(column.cells, _ISO).all():
        try:
            return column.cells.cast(pa.timestamp("us")).to_numpy()
        except pa.ArrowInvalid:
            pass  # A day that does not exist
    parts = pc.extract_regex(column.cells, f"^{DATE}$")
    days = pc.struct_field(parts, "day").dictionary_encode()
    texts = days.dictionary.to_pylist()
    unclear = [t for t in texts if _YEAR_LAST.fullmatch(t) and _day(t, True) != _day(t, False)]
    guessed = day_first is None
    if day_first is None:
        day_first = not unclear or "/" not in unclear[0]
    short = (_day(text, day_first) for text in texts if not re.search("[0-9]{4}", text))
    years = np.unique([day.year % 100 for day in short if day])
    century = _century(years, before)
    dates = pa.array([_day(text, day_first, century) for text in texts], pa.date32())
    midnights = dates.take(days.indices).to_numpy(zero_copy_only=False)
    values = midnights.astype("datetime64[us]") + _clock(parts)

    missing = missing_among_values(column.cells)
    stray = np.isnat(values) & ~missing
    count = (~np.isnat(values)).sum()
    if stray.sum() > min(count, max(2, count / 4)):
        remark = f"values such as {column.first(stray)} are not dates, so all was kept as text"
        notes.on_column(column.name, remark)
        return None
    order = "day first" if day_first else "month first"
    if unclear and guessed:
        notes.doubt(
            f"In column “{column.name}”, dates such as {quoted(unclear[0])} may have the day or "
            f"the month first, and were read {order}. If that is wrong, set the date order."
        )
    elif unclear:
        notes.on_column(column.name, f"dates were read {order}")
    if before is None and _are_unclear(years):
        full = century + (years - century) % 100
        notes.doubt(
            f"In column “{column.name}”, years of two digits were read as {full.min()} to "
            f"{full.max()}. If the century is wrong, write them with four digits."
        )
    if pc.any(pc.not_equal(pc.struct_field(parts, "zone"), "")).as_py():
        notes.on_column(column.name, "times were converted to UTC")
    report_missing(column, missing, notes)
    column.report_lost(stray, "not a date", notes)
    return values


def _are_unclear(years: np.ndarray) -> bool:
    return bool(((years >= 30) & (years < _USUAL_CENTURY % 100)).any())


def _century(years: np.ndarray, before: pd.Series | None) -> int:
    """The first of the hundred years in which these sorted years of two digits lie."""
    if before is not None and before.dtype.kind == "M" and before.notna().any():
        return int(before.min().year + before.max().year) // 2 - 49
    if not _are_unclear(years):
        return _USUAL_CENTURY
    # The years begin after their widest gap, and their middle is no later than 2040.
    gaps = np.diff(years, prepend=years[-1] - 100)
    first = 2000 + int(years[gaps.argmax()])
    return first if first + (100 - gaps.max()) / 2 <= 2040 else first - 100


def _day(text: str, day_first: bool, century: int = _USUAL_CENTURY) -> date | None:
    numbers = re.findall("[0-9]+", text)
    if name := re.search("[A-Za-z]{3,}", text):
        named = [str(i) for i, month in enumerate(_MONTHS, 1) if month.startswith(name[0].lower())]
        if not named:
            return None
        numbers = sorted(numbers, key=lambda number: len(number) == 4)
        year, month, day = numbers[-1], named[0], numbers[0] if len(numbers) > 1 else "1"
    elif len(numbers[0]) == 4:
        year, month, day = [*numbers, "1"][:3]
    else:
        day, month, year = numbers if day_first else (numbers[1], numbers[0], numbers[2])
    full = int(year) if len(year) == 4 else century + (int(year) - century) % 100
    try:
        return date(full, int(month), int(day))
    except ValueError:
        return None


def _clock(parts: pa.Array) -> np.ndarray:
    """The time from midnight UTC; NaT for a time that does not exist."""

    def number(name: str) -> np.ndarray:
        text = pc.replace_substring(pc.struct_field(parts, name).fill_null(""), ",", ".")
        return pc.utf8_lpad(text, 1, "0").cast(pa.float64()).to_numpy()

    hour, minute, second = number("hour"), number("minute"), number("second")
    half = pc.struct_field(parts, "half").fill_null("")
    afternoon = flags(pc.starts_with(half, "p", ignore_case=True))
    valid = (hour <= 24) & (minute < 60) & (second < 61)
    hour = np.where(flags(pc.equal(half, "")), hour, hour % 12 + 12 * afternoon)
    zones = pc.struct_field(parts, "zone").fill_null("").dictionary_encode()
    offsets = np.array([_minutes_east(zone) for zone in zones.dictionary.to_pylist()])
    minutes = 60 * hour + minute - offsets[zones.indices.to_numpy()]
    clock = ((60 * minutes + second) * 1e6).round().astype("timedelta64[us]")
    return np.where(valid, clock, np.timedelta64("NaT", "us"))


def _minutes_east(zone: str) -> int:
    if not zone.startswith(("+", "-")):
        return 0
    return int(zone[0] + "1") * (60 * int(zone[1:3]) + int(zone[3:].lstrip(":") or 0))
