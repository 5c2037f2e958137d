"""Reading a column of text as times of day or durations."""

import re
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from rodeo_core.clocks import CLOCK, DAY_SECONDS, TIME, Form, parse_clock

from ._cells import Column, contains, matches, sample
from ._missing import missing_among_values, report_missing
from ._notes import Notes

_LASTS = re.compile(r"durat|dauer|elapsed|took|taken|length|spent|(\b|_)(lap|pace|split)", re.I)
_HAPPENS = re.compile(r"start|begin|arriv|depart|clock|of.?day|uhrzeit|(\b|_)(end|at)\b", re.I)


def clock_form(column: Column) -> Form:
    """What the column's values and name show it to be, if either."""
    if not contains(column.cells, b":"):
        return ""
    some = sample(column.cells)
    some = some.filter(pa.array(~missing_among_values(some)))
    found = [m for cell in some.to_pylist() if (m := re.fullmatch(CLOCK, cell))]
    if not found or len(found) < 0.9 * len(some):
        return ""
    firsts, seconds = {m["first"] for m in found}, {bool(m["third"]) for m in found}
    if any(m["half"] for m in found):
        return "time"
    if firsts == {"1"} and seconds == {False} and not any(m["fraction"] for m in found):
        return ""  # dilutions such as 1:20
    no_times = any(m["days"] or np.isnan(parse_clock(m[0], "time")) for m in found)
    if no_times or _LASTS.search(column.name):
        return "duration"
    if _HAPPENS.search(column.name):
        return "time"
    latest, padded = max(map(int, firsts)), all(len(first) == 2 for first in firsts)
    if len(seconds) > 1 or any(m["fraction"] and not m["third"] for m in found):
        return "duration"
    return "duration" if latest < (13 if True in seconds and not padded else 6) else "time"


def read_clocks(column: Column, form: Form, notes: Notes) -> Any:
    coded = pc.dictionary_encode(column.cells)
    distinct = [parse_clock(text, form) for text in coded.dictionary.to_pylist()]
    days = np.array(distinct)[coded.indices.to_numpy()]
    gaps, missing = np.isnan(days), missing_among_values(column.cells)
    if gaps.all() and not missing.all():
        return None
    what = "a time of day" if form == "time" else "a duration"
    if not gaps.all():
        short = form == "duration" and matches(sample(column.cells), "[0-9]+:[0-9.,]+").any()
        units = " (two parts are minutes and seconds)" * bool(short)
        notes.on_column(column.name, f"each value was read as {what}{units}")
    report_missing(column, missing, notes)
    column.report_lost(gaps & ~missing, f"not {what}", notes)
    micros = (np.nan_to_num(days) * DAY_SECONDS * 1e6).round().astype(np.int64)
    if form == "duration":
        return np.where(gaps, np.timedelta64("NaT", "us"), micros.astype("timedelta64[us]"))
    times = pa.array(micros % (DAY_SECONDS * 10**6), mask=gaps).cast(pa.time64("us"))
    return pd.array(times, TIME)
