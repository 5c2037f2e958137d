"""Reading a column of text as dates and times."""

import re
from dataclasses import replace
from datetime import date

import numpy as np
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


def with_stamps_spelled_out(column: Column, surely_dates: bool) -> Column:
    """20141013T0930 as 2014-10-13T09:30. Without its T, it may as well be a number."""
    day = "([12][0-9]{3})([01][0-9])([0-3][0-9])"
    if not surely_dates and not (
        contains(column.cells, b"T") and matches(sample(column.cells), f"{day}T[0-9]{{4}}.*").any()
    ):
        return column
    cells = column.cells
    for clock, spelled in (
        ("[T ]?([0-9]{2})([0-9]{2})([0-9]{2})", r"T\4:\5:\6"),
        ("[T ]?([0-9]{2})([0-9]{2})", r"T\4:\5"),
        ("$", ""),
    ):
        cells = pc.replace_substring_regex(cells, f"^{day}{clock}", rf"\1-\2-\3{spelled}")
    return replace(column, cells=cells)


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


def read_dates(column: Column, day_first: bool | None, notes: Notes) -> np.ndarray | None:
    """The column's dates, or None if too few cells hold one. `day_first` is guessed if None."""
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
    midnights = pa.array([_day(text, day_first) for text in texts], pa.date32()).take(days.indices)
    values = midnights.to_numpy(zero_copy_only=False).astype("datetime64[us]") + _clock(parts)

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
    if pc.any(pc.not_equal(pc.struct_field(parts, "zone"), "")).as_py():
        notes.on_column(column.name, "times were converted to UTC")
    report_missing(column, missing, notes)
    column.report_lost(stray, "not a date", notes)
    return values


def _day(text: str, day_first: bool) -> date | None:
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
    century = 0 if len(year) == 4 else 2000 if int(year) < 69 else 1900  # As POSIX has it
    try:
        return date(century + int(year), int(month), int(day))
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
